//! The error of labels that need not be exact.

use std::sync::Arc;

use spatial_pp_checks::engine::any::{AnySnapshot, AnyState, hide};
use spatial_pp_checks::judge::{accurate_labels, label_error};
use spatial_pp_checks::{Snapshot, World};
use spatial_pp_spec::protocols::leader::{Leader, State};
use spatial_pp_spec::{Label, Rational, Vector};

use crate::support::at;

const LEADER: Leader = Leader { dimension: 1 };

fn green(signed_square: i64) -> State {
    State::Green(Label::from_signed_squares(&[signed_square.into()]))
}

#[test]
fn the_error_takes_roots_and_needs_every_label() {
    let (world, roots) = (at(&[[0], [1]]), [green(0), green(8)]);
    let error = label_error(&LEADER, Snapshot::new(&world, &roots)).unwrap();
    assert!((error - (8_f64.sqrt() - 1.0)).abs() < 1e-12, "{error}");
    assert_eq!(label_error(&LEADER, Snapshot::new(&world, &[green(0), State::new_follower()])), None);

    let (world, states) = (at(&[[0], [1], [2]]), [green(0), green(1), State::new_follower()]);
    let fault = accurate_labels(&LEADER, Snapshot::new(&world, &states), &Rational::ONE).unwrap_err();
    assert_eq!(fault.agents, [2]);
}

/// Two agents on either side of a crowd have the same label. Only their own pair is wrong, and the sample lacks it.
#[test]
fn labels_that_seem_accurate_are_compared_in_every_pair() {
    let (mut points, mut states) = (vec![0; 1024], vec![green(0); 1024]);
    (points[0], points[1], states[0], states[1]) = (1000, -1000, green(1_000_000), green(1_000_000));
    let world = World::new(points.iter().map(|&x| Vector::from_integers(&[x])).collect()).unwrap();
    let all = Snapshot::new(&world, &states);
    assert_eq!(label_error(&LEADER, all), Some(0.0));
    assert_eq!(
        [2, 3].map(|most| accurate_labels(&LEADER, all, &Rational::integer(most)).is_ok()),
        [false, true]
    );
}

#[test]
fn a_run_is_stuck_and_not_wrong_only_if_the_labels_that_it_has_are_accurate() {
    let (problem, world) = (hide(Arc::new(LEADER)), at(&[[0], [1], [2]]).with_accuracy(Some(Rational::ONE)));
    let is_consistent = |(second, third)| {
        let states = AnyState::all(vec![green(0), second, third]);
        let all = AnySnapshot::new(&world, &states);
        problem.is_consistent(all, problem.is_correct(all))
    };
    let blue = State::new_follower;
    let cases = [(green(1), green(4)), (green(1), blue()), (green(100), blue()), (green(1), green(100))];
    assert_eq!(cases.map(is_consistent), [true, true, false, false]);
}
