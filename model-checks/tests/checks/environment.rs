//! The judge, the world, generated populations and the random stream.

use std::collections::HashSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spatial_pp_checks::Tosses;
use spatial_pp_checks::engine::Coins;
use spatial_pp_checks::{Random, World, generate_positions, judge};
use spatial_pp_spec::{Contact, Label, Projection, Rational, Vector};

use crate::support::at;
use crate::table::Table;

fn label(signed_squares: &[i64]) -> Label {
    Label::from_signed_squares(&Vector::from_integers(signed_squares))
}

fn judged(world: &World, labels: &[Label]) -> Result<(), String> {
    judge::all_labels(world, labels.iter().enumerate()).map_err(|fault| fault.message)
}

#[test]
fn the_judge_adds_roots_exactly() {
    let verdict =
        |other: [i64; 2], x: &[i64], y: &[i64]| judged(&at(&[[0, 0], other]), &[label(x), label(y)]);
    // √8 − √2 = √2, and √2 + √8 = √18.
    assert_eq!(verdict([1, 1], &[2], &[8]), Ok(()));
    assert_eq!(verdict([3, 3], &[-2], &[8]), Ok(()));
    // (√2 − √3)² + (√2 + √3)² = 10: the mixed terms cancel across axes.
    assert_eq!(verdict([3, 1], &[2, 2], &[3, -3]), Ok(()));
    assert_eq!(
        verdict([3, 1], &[2, 2], &[3, 3]).unwrap_err(),
        "agents 0 and 1 are ≈3.16228 (√10) apart, but their labels are ≈0.44949 apart"
    );
    // 2√6 + 2√24 − 2√54 = 0, with terms of different sizes.
    assert_eq!(
        verdict([6, 0], &[2, 3, 6], &[3, 8, -9]).unwrap_err(),
        "agents 0 and 1 are 6 apart, but their labels are ≈5.56776 (√31) apart"
    );
    assert_eq!(
        verdict([1, 0], &[2], &[8]).unwrap_err(),
        "agents 0 and 1 are 1 apart, but their labels are ≈1.41421 (√2) apart"
    );
    assert_eq!(verdict([2, 1], &[2, 3], &[8]), Ok(()));
    // −2√6 + 2√54 − 2√24 = 0 too, with the larger term second and of the other sign.
    assert!(verdict([6, 0], &[2, 6, 3], &[3, -9, 8]).unwrap_err().contains("are ≈5.56776 (√31) apart"));
    assert_eq!(
        verdict([1, 0], &[2], &[3, 1]).unwrap_err(),
        "agents 0 and 1 are 1 apart, but their labels are ≈1.0493 apart"
    );
}

#[test]
fn the_judge_sees_one_mirrored_label_among_collinear_ones() {
    let points = [[0, 0], [1, 0], [2, 0], [3, 0], [1, 1], [2, 1]];
    let mut labels = points.map(|point| Label::from(Vector::from_integers(&point)));
    assert_eq!(judged(&at(&points), &labels), Ok(()));
    labels[5] = Vector::from_integers(&[2, -1]).into();
    assert_eq!(
        judged(&at(&points), &labels).unwrap_err(),
        "agents 4 and 5 are 1 apart, but their labels are ≈2.23607 (√5) apart"
    );
}

#[test]
fn approximations_keep_sign_and_size() {
    assert_eq!(judge::approximate(&Rational::fraction(-3, 4)), -0.75);
    assert_eq!(judge::approximate(&"1e60".parse().unwrap()), 1e60);
    assert_eq!(judge::approximate_root(&label(&[-9]).coordinate(0)), -3.0);
}

fn points(count: usize, dimension: usize) -> impl Strategy<Value = Vec<Vector>> {
    let point = prop::collection::vec(-2_i64..=2, dimension).prop_map(|point| Vector::from_integers(&point));
    prop::collection::vec(point, count)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn the_linear_judge_agrees_with_comparing_all_pairs(truth in points(6, 3), other in points(1, 3), wrong in 0..7_usize) {
        let mut claimed = truth.clone();
        if let Some(point) = claimed.get_mut(wrong) {
            *point = other[0].clone();
        }
        let agree = |u: usize, v: usize| truth[u].squared_distance(&truth[v]) == claimed[u].squared_distance(&claimed[v]);
        let expected = (0..6).all(|u| (0..6).all(|v| agree(u, v)));
        let labels: Vec<_> = claimed.iter().cloned().map(Label::from).collect();
        prop_assert_eq!(judged(&World::new(truth).unwrap(), &labels).is_ok(), expected);
    }

    #[test]
    fn an_affine_basis_is_as_large_as_the_span(spanning in points(3, 3), weights in points(5, 2)) {
        let mix = |weight: &Vector| -> Vector {
            let along = |axis: usize, i: usize| &weight[i] * (&spanning[i + 1][axis] - &spanning[0][axis]);
            (0..3).map(|axis| &spanning[0][axis] + along(axis, 0) + along(axis, 1)).collect()
        };
        let coplanar: Vec<_> = weights.iter().map(mix).collect();
        let contact = |at: &Vector| Contact { label: at.clone().into(), squared_distance: at.squared_distance(&coplanar[0]) };
        let contacts: Vec<_> = coplanar.iter().map(contact).collect();
        let rank = Projection::new(contacts.iter(), 3).unwrap().independent_contacts();
        prop_assert_eq!(judge::affine_basis(coplanar.iter().enumerate()).len(), rank);
    }

    #[test]
    fn links_are_the_pairs_within_range(positions in points(7, 2), radius in 0_i64..4) {
        let world = World::new(positions).unwrap().with_range(radius.into()).unwrap();
        let all = (0..7).flat_map(|u| (u + 1..7).map(move |v| [u, v]));
        let expected: Vec<_> = all.filter(|pair| world.can_meet(pair.map(|agent: u32| agent as usize))).collect();
        prop_assert_eq!(world.network().unwrap().links(), expected);
    }
}

#[test]
fn a_range_can_cut_agents_off() {
    let world = at(&[[0], [9], [2], [4], [10]]).with_range(2.into()).unwrap();
    assert_eq!((world.disconnection().unwrap().agents, world.pair_count()), (vec![1, 4], 6));
    assert_eq!(
        world.with_moved(&[(1, Vector::from_integers(&[6]))]).unwrap().disconnection().unwrap().agents,
        [4]
    );
}

#[test]
fn small_generated_populations_are_generic() {
    for (seed, k) in (0..12).zip([1, 2, 3].into_iter().cycle()) {
        let points = generate_positions(7, k, seed);
        let pairs = (0..7).flat_map(|u| (0..u).map(move |v| (u, v)));
        assert_eq!(
            pairs.map(|(u, v)| points[u].squared_distance(&points[v])).collect::<HashSet<_>>().len(),
            21
        );
        assert!(
            points.windows(k + 1).all(|some| judge::affine_basis(some.iter().enumerate()).len() == k + 1)
        );
    }
}

/// A seed in somebody's paper must mean the same run in every release.
#[test]
fn the_random_stream_is_on_record() {
    let mut random = Random::new(1, &[2, 3]);
    assert_eq!(
        (random.below(1_000_000), random.distinct_pair(1000), random.geometric(0.001)),
        (766_172, [512, 617], 672)
    );
    assert_eq!(generate_positions(2, 2, 1), [[5, 9], [1, 9]].map(|point| Vector::from_integers(&point)));
}

#[test]
fn pairs_are_uniform_and_waits_geometric() {
    let (mut random, mut counts) = (Random::new(1, &[]), [[0_u32; 4]; 4]);
    for _ in 0..120_000 {
        let [u, v] = random.distinct_pair(4);
        counts[u as usize][v as usize] += 1;
    }
    assert!((0..4).all(|u| (0..4).all(|v| counts[u][v].abs_diff(if u == v { 0 } else { 10_000 }) < 400)));
    let waits: Vec<_> = (0..40_000).map(|_| random.geometric(0.25)).collect();
    assert!(waits.iter().sum::<u64>().abs_diff(160_000) < 2800);
    assert!(waits.iter().filter(|&&wait| wait == 1).count().abs_diff(10_000) < 350);
    assert_eq!(random.geometric(1.0), 1);
}

#[test]
fn drawn_coins_know_the_rarest_way_in_which_they_could_have_fallen() {
    let likely = Table { chances: vec![Rational::fraction(9, 10)], ..Table::of(&[([0, 0], [1, 1])], 0) };
    let mut coins = Coins::drawn(&Random::new(1, &[]));
    likely.world().step(&likely, &mut [0, 0], [0, 1], None, &coins);
    assert!((coins.rarest() - 0.1).abs() < 1e-12);

    // A choice among 3 tosses a coin of 1/3, and after tails one of 1/2. A choice among 5 begins with 2/5.
    let rarest = |given: &str, count| {
        let mut coins = Coins::drawn(&Random::new(1, &[]));
        (0..2).for_each(|_| _ = coins.begin(given.parse().unwrap()).uniform(count));
        (coins.rarest() * 300.0).round()
    };
    assert_eq!(
        [rarest("H", 3), rarest("TH", 3), rarest("HH", 5), rarest("TH", 5), rarest("TTT", 5)],
        [100.0, 100.0, 60.0, 60.0, 60.0]
    );
    assert_eq!(
        ["HX", &"H".repeat(65), &"H".repeat(64)].map(|text| text.parse::<Tosses>().is_ok()),
        [false, false, true]
    );
}
