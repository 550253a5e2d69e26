use std::collections::HashSet;
use std::hash::BuildHasher;

use nalgebra::{DMatrix, DVector};
use num_traits::ToPrimitive;
use proptest::prelude::*;
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::{Leader, State};
use spatial_pp_spec::{Contact, Contacts, Label, Projection, Protocol, Rational, Vector};

use crate::support::{contact, label, number, play, point, roots, seeded};

/// Points in 1 to 6 dimensions. On the smallest grid most sets are dependent, and on the largest
/// the arithmetic leaves machine words.
fn points(count: std::ops::Range<usize>) -> impl Strategy<Value = Vec<Vector>> {
    (1..=6_usize, prop::sample::select(vec![1_i128, 1, 9, 1 << 40]), prop::sample::select(vec![1, 1, 10]))
        .prop_flat_map(move |(k, side, parts)| {
            let point =
                prop::collection::vec((-side..=side).prop_map(move |x| Rational::fraction(x, parts)), k);
            prop::collection::vec(point.prop_map(Vector::from_iter), count.clone())
        })
}

fn contacts_of(target: &Vector, anchors: &[Vector]) -> Vec<Contact> {
    anchors
        .iter()
        .map(|anchor| Contact {
            label: anchor.clone().into(),
            squared_distance: anchor.squared_distance(target),
        })
        .collect()
}

fn float(x: &Rational) -> f64 {
    x.to_big().to_f64().unwrap()
}

fn localise<P: Protocol<State = State>>(
    protocol: &P,
    positions: &[Vector],
    draws: &[(usize, usize)],
) -> Vec<State> {
    let n = positions.len();
    let random = draws.iter().map(|&(u, v)| [u % n, v % n]);
    let everybody = (0..n * n * n).map(|i| [i % n, i / n % n]);
    let mut states = vec![State::new_follower(); n];
    states[0] = State::NEW_LEADER;
    play(
        protocol,
        positions,
        &mut states,
        &random.chain(everybody).filter(|[u, v]| u != v).collect::<Vec<_>>(),
    );
    states
}

/// The reflection in the plane normal to `normal`, which is rational; two of them make a rotation.
fn reflection(normal: &[i64]) -> DMatrix<Rational> {
    let normal = DVector::from(&point(normal));
    let twice = Rational::integer(2) / normal.dot(&normal);
    let entry = |i: usize, j: usize| Rational::from(i64::from(i == j)) - &twice * &normal[i] * &normal[j];
    DMatrix::from_fn(normal.len(), normal.len(), entry)
}

proptest! {
    #![proptest_config(seeded(120))]

    #[test]
    fn multilateration_recovers_the_point_or_its_height(points in points(2..10)) {
        let (target, anchors) = points.split_first().unwrap();
        let contacts = contacts_of(target, anchors);
        let projection = Projection::new(contacts.iter(), target.len()).unwrap();
        let (foot, height) = (projection.foot(), projection.squared_height());
        prop_assert!(foot.is_at(&height, &target.clone().into()));
        for contact in &contacts {
            prop_assert!(foot.is_at(&(&contact.squared_distance - &height), &contact.label), "Pythagoras");
        }
        prop_assert_eq!(projection.position(), height.is_zero().then(|| target.clone().into()));
        prop_assert!(height.is_zero() || projection.independent_contacts() <= target.len());
    }

    #[test]
    fn projection_agrees_with_floating_point_where_that_is_well_conditioned(points in points(3..8)) {
        let (target, base, others) = (&points[0], &points[1], &points[2..]);
        let edges = DMatrix::from_fn(target.len(), others.len(), |axis, i| float(&(&others[i][axis] - &base[axis])));
        let offset = DVector::from_iterator(target.len(), (target - base).iter().map(float));
        let svd = edges.clone().svd(true, true);
        let scale = svd.singular_values.max().max(offset.norm());
        if svd.singular_values.min() > 1e-3 * scale {
            let expected = &edges * svd.solve(&offset, 0.0).unwrap();
            let contacts = contacts_of(target, &points[1..]);
            let projection = Projection::new(contacts.iter(), target.len()).unwrap();
            prop_assert_eq!(projection.independent_contacts(), svd.singular_values.len() + 1);
            for axis in 0..target.len() {
                let square = float(&projection.foot().coordinate(axis).signed_square());
                prop_assert!((square.abs().sqrt().copysign(square) - float(&base[axis]) - expected[axis]).abs() < 1e-8 * scale);
            }
        }
    }

    #[test]
    fn labels_are_right_and_do_not_change_under_rigid_motion(
        points in points(2..8),
        draws in prop::collection::vec(any::<(usize, usize)>(), 0..60),
        normals in prop::collection::vec(prop::collection::vec(1..5_i64, 6), 0..3),
        shift in prop::collection::vec(-50..50_i64, 6),
    ) {
        let dimension = points[0].len();
        let carry = |position: &Vector| {
            let turned = normals.iter().fold(DVector::from(position), |p, normal| reflection(&normal[..dimension]) * p);
            &Vector::from(turned) + &point(&shift)
        };
        let moved: Vec<_> = points.iter().map(carry).collect();
        let runs = [&points, &moved].map(|at| [localise(&Leader { dimension }, at, &draws), localise(&Greenish { dimension }, at, &draws)]);
        prop_assert_eq!(&runs[0], &runs[1]);
        for states in &runs[0] {
            for (u, v) in (0..points.len()).flat_map(|u| (0..u).map(move |v| (u, v))) {
                prop_assert!(states[u].label().unwrap().is_at(&points[u].squared_distance(&points[v]), states[v].label().unwrap()));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn greenish_agents_place_each_other_in_any_frame(
        k in 2..=5_usize,
        anchors in prop::collection::vec(prop::collection::vec(prop::sample::select(vec![0, 0, 1, 2, -3]), 5), 10),
        places in prop::collection::vec(prop::collection::vec(100..100_000_i64, 5), 2),
        units in prop::collection::vec(1..4_i64, 5),
    ) {
        // Along each axis the unit is the root of 1, 2 or 3: the diagonal of so many rational axes.
        let rational = |at: &[i64]| point(&(0..k).flat_map(|axis| vec![at[axis]; units[axis] as usize]).collect::<Vec<_>>());
        let labelled = |at: &[i64]| roots(&(0..k).map(|axis| at[axis] * at[axis].abs() * units[axis]).collect::<Vec<_>>());
        let measured = |agent: usize, anchors: &[Vec<i64>]| -> Vec<_> {
            let squared_distance = |at| rational(at).squared_distance(&rational(&places[agent]));
            anchors.iter().map(|at| Contact { label: labelled(at), squared_distance: squared_distance(at) }).collect()
        };
        let rank = |anchors| Projection::new(measured(0, anchors).iter(), k).unwrap().independent_contacts();
        let sets = [&anchors[..k], &anchors[k..2 * k]];
        if sets.map(rank) == [k, k] && rank(&anchors[..2 * k]) == k + 1 {
            let mut states = [0, 1].map(|agent| State::Blue(measured(agent, sets[agent]).into()));
            play(&Greenish { dimension: k }, &[rational(&places[0]), rational(&places[1])], &mut states, &[[0, 1]]);
            prop_assert_eq!(states, [0, 1].map(|agent| State::Green(labelled(&places[agent]))));
        }
    }
}

#[test]
fn dependent_contacts_give_no_mirror_images() {
    let blue = |at: [i64; 3], anchors: [[i64; 3]; 3]| {
        State::Blue(contacts_of(&point(&at), &anchors.map(|x| point(&x))).into())
    };
    let places = [[3, 3, 4], [-1, 5, 9]];
    let mut states = [
        blue(places[0], [[0, 0, 0], [1, 0, 0], [2, 0, 0]]),
        blue(places[1], [[1, 1, 1], [2, 7, 3], [6, 2, 8]]),
    ];
    assert_eq!(play(&Greenish { dimension: 3 }, &places.map(|x| point(&x)), &mut states, &[[0, 1]]), [None]);
}

#[test]
fn contacts_that_fit_no_position_are_a_misfit() {
    let fits = |contacts: &[Contact], dimension| Projection::new(contacts.iter(), dimension).is_ok();
    assert!(!fits(&[], 2));
    assert!(!fits(&[contact(label(&[0, 0]), -1)], 2), "a negative square");
    assert!(!fits(&[contact(label(&[0, 0]), 1), contact(label(&[9, 0]), 1)], 2), "circles that do not meet");
    assert!(
        !fits(&[contact(label(&[1, 1]), 1), contact(label(&[1, 1]), 2)], 2),
        "one label at two distances"
    );
    assert!(!fits(&[contact(roots(&[2]), 1), contact(roots(&[3]), 1)], 2), "no common frame");
    let above_the_line = [contact(label(&[0]), 25), contact(label(&[6]), 25)];
    assert!(fits(&above_the_line, 2) && !fits(&above_the_line, 1));
}

#[test]
fn a_frame_is_found_though_no_label_has_all_of_it() {
    // (√2, 0) and (0, √3) and the origin; the point is (2√2, √3).
    let contacts =
        [contact(roots(&[2, 0]), 5), contact(roots(&[0, 3]), 8), contact(Label::origin().clone(), 11)];
    assert_eq!(Projection::new(contacts.iter(), 2).unwrap().position(), Some(roots(&[8, 3])));
    // The wider label's frame has no unit in common with the other's, and fits on no axis.
    let apart = [contact(roots(&[2]), 2), contact(label(&[0, 0]), 8)];
    assert_eq!(Projection::new(apart.iter(), 2).unwrap().position(), Some(roots(&[8])));
}

#[test]
fn distances_between_frames_are_decided_exactly() {
    assert!(roots(&[2]).is_at(&number("18"), &roots(&[-8])));
    assert!(roots(&[2, 2]).is_at(&number("6"), &label(&[1, -1])), "the roots cancel");
    assert!(!roots(&[2, 2]).is_at(&number("6"), &label(&[1, 1])));
    assert!(!roots(&[2, 3]).is_at(&number("7"), &label(&[1, -1])));
    assert!(!roots(&[2]).is_at(&number("0.1715728752538099"), &label(&[1])), "(√2 − 1)² is irrational");
}

#[test]
fn labels_and_contacts_compare_by_value() {
    let same = [
        label(&[3, 0]),
        roots(&[9]),
        serde_json::from_str(&serde_json::to_string(&label(&[3])).unwrap()).unwrap(),
    ];
    assert_eq!(same.iter().collect::<HashSet<_>>().len(), 1);
    let hasher = std::hash::RandomState::new();
    assert_ne!(hasher.hash_one(label(&[3])), hasher.hash_one(label(&[-3])));
    assert_eq!(&point(&[1, 2]) + &point(&[3, 5]), point(&[4, 7]));
    assert!(label(&[3]) != label(&[-3]) && label(&[-3]) < label(&[3]));
    assert_eq!(
        format!("{:?} {} {}", roots(&[2, -9]), label(&[3]).in_dimension(2), point(&[1, 2])),
        "(√2, -3) (3, 0) (1, 2)"
    );

    let (a, b) = (contact(label(&[1]), 4), contact(label(&[2]), 4));
    let mut inserted = Contacts::default();
    assert_eq!([&b, &a, &b].map(|each| inserted.insert(each.clone())), [true, true, false]);
    assert_eq!(inserted, vec![a.clone(), b, a].into());
}
