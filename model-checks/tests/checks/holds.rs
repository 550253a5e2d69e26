//! The protocols as they should be, with their counts on record.

use spatial_pp_checks::{Problem, Verdict, World};
use spatial_pp_spec::protocols::buffer::Buffer;
use spatial_pp_spec::protocols::election::{Election, Pairing};
use spatial_pp_spec::protocols::epidemic::Epidemic;
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::Leader;
use spatial_pp_spec::protocols::self_stabilising::SelfStabilising;
use spatial_pp_spec::protocols::vector::{TolerantVector, VectorProtocol};

use crate::support::{at, generated, instance, search, stabilising};

/// The number of configurations, once every property holds and every rule has fired.
fn holds_thoroughly<P: Problem>(problem: P, world: World) -> usize {
    let report = search(instance(problem, world));
    assert_eq!(report.verdict(), Verdict::Holds);
    assert!(
        report.rules.iter().all(|rule| rule.witness.is_some())
            && report.properties.iter().all(|property| !property.is_vacuous)
    );
    report.configurations
}

#[test]
fn the_epidemic_holds() {
    assert_eq!(holds_thoroughly(Epidemic { contacts: 3 }, generated(6, 1)), 755);
}

#[test]
fn leader_and_greenish_hold_in_general_position() {
    assert_eq!(holds_thoroughly(Leader { dimension: 2 }, generated(6, 2)), 13_469);
    assert_eq!(holds_thoroughly(Leader { dimension: 3 }, generated(5, 3)), 1_403);
    assert_eq!(holds_thoroughly(Greenish { dimension: 1 }, generated(6, 1)), 1_758);
    assert_eq!(holds_thoroughly(Greenish { dimension: 2 }, generated(5, 2)), 1_027);
}

#[test]
fn leader_and_greenish_hold_on_placements_in_a_small_grid() {
    // Nearly all of these have coincident, collinear or mirrored points.
    for code in (0..9_i64.pow(4)).step_by(163) {
        let points = [0, 1, 2, 3].map(|agent| [code / 9_i64.pow(agent) % 3, code / 9_i64.pow(agent) / 3 % 3]);
        let world = || at(&[&points[..], &[[1, 1]]].concat());
        assert_eq!(
            search(instance(Leader { dimension: 2 }, world())).verdict(),
            Verdict::Holds,
            "{points:?}"
        );
        assert_eq!(
            search(instance(Greenish { dimension: 2 }, world())).verdict(),
            Verdict::Holds,
            "{points:?}"
        );
    }
}

#[test]
fn vector_holds_from_every_order_of_offsets() {
    assert_eq!(holds_thoroughly(VectorProtocol, generated(3, 2)), 9 * 9 * 9);
    assert_eq!(holds_thoroughly(TolerantVector { tolerance: 1.into() }, generated(4, 1)), 4 * 4 * 4 * 4);
}

#[test]
fn the_parts_of_a_round_hold() {
    assert_eq!(holds_thoroughly(Election { log_n: 2, pairing: Pairing::Always }, generated(2, 1)), 13);
    assert_eq!(
        holds_thoroughly(Election { log_n: 2, pairing: Pairing::WhileTossing }, generated(4, 1)),
        2_689
    );
    assert_eq!(holds_thoroughly(Buffer { half: 2 }, generated(5, 1)), 6_016);
}

#[test]
fn self_stabilising_holds_from_arbitrary_starts() {
    let two_tosses = SelfStabilising {
        election: Election { log_n: 2, ..stabilising(1).election },
        deadline: 4,
        ..stabilising(1)
    };
    assert_eq!(holds_thoroughly(two_tosses, at(&[[0], [3]])), 14_995);
    assert_eq!(search(instance(stabilising(2), at(&[[0, 0], [3, 1]]))).verdict(), Verdict::Holds);
}
