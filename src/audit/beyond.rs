//! This project's own claims, on the questions that the paper leaves open.

use super::formulas::{greenish_bound, log_log_n, log_n, power, round_bound};
use super::limit_law::follows_law;
use super::of_the_paper::{epidemic_runs, leader_runs};
use super::shorthand::{IN_THREE_DIMENSIONS, SIZES, SMALL_SIZES, generic, on_a_line, timed};
use super::stages::{Arrangement, detection};
use crate::claims::claim::{Claim, ClaimKind, Origin};
use crate::claims::hypotheses::Hypothesis::{AtMost, Chance, RelativeTo};
use crate::claims::probe::Probe;
use crate::claims::studies::{RECOVERY, STABILISES, Study, TIME, UNTIL_SILENT};
use crate::paper;
use crate::populations::{Grid, Population};
use crate::statistics::Formula;
use crate::subject::Setup;

fn claim(id: &'static str, source: &'static str, topic: &'static str, statement: &'static str) -> Claim {
    Claim::of(Origin::Beyond, id, source, topic, statement)
}

/// Five agents on points that are collinear, coincident, mirrored and coplanar.
fn degenerate(protocol: fn() -> Setup) -> [Probe; 4] {
    let populations = [
        Population::points([[0, 0], [4, 0], [-3, 0], [9, 0], [1, 5]]),
        Population::points([[0, 0], [0, 0], [4, 1], [4, 1], [1, 5]]),
        Population::points([[0, 0], [6, 0], [2, 3], [2, -3], [4, 3]]),
        Population::points([[0, 0, 7], [8, 0, 7], [8, 6, 7], [0, 6, 7], [3, 2, 9]]),
    ];
    populations.map(|population| Probe::search(protocol(), population, &[]))
}

/// The leader's logarithmic terms are much like greenish's, so their ratio shows the gain early.
fn gain_over_leader(k: u32, margin: f64) -> Probe {
    let runs = |protocol| Study::runs(timed(protocol, k), SIZES, 200);
    let exponent = f64::from(2 * k - 1) / f64::from(2 * k + 1) - f64::from(k) / f64::from(k + 1);
    let relative = |exponent| RelativeTo { other: runs(paper::leader()), exponent, margin };
    runs(paper::greenish()).test(UNTIL_SILENT, relative(exponent)).but_not(relative(0.0))
}

/// The rival is the law for one contact more.
fn has_limit_law(runs: Study, contacts: usize) -> Probe {
    runs.test(UNTIL_SILENT, follows_law(contacts, contacts)).but_not(follows_law(contacts, contacts + 1))
}

pub(super) fn claims() -> Vec<Claim> {
    let path = || on_a_line([0, 3, -4]);
    let mostly = || Chance(Formula::new("4/5", |_| 0.8));
    let noisy = |setup: Setup| Study::runs(timed(setup.noise(2), 1).max_time(300.0), [16, 256], 100);
    vec![
        claim("any-positions", "general position", "leader does not need it", "The repaired leader protocol is right on collinear, coincident, mirrored and coplanar points")
        .with_theorems("leader", IN_THREE_DIMENSIONS)
        .tested_by(degenerate(paper::leader))
        .tested_by(
            [Grid::new(5, 1, 5), Grid::new(4, 2, 3), Grid::new(4, 3, 2)]
                .map(|grid| Probe::thorough_search(paper::leader(), grid)),
        )
        .tested_by(
            [Grid::new(5, 2, 4), Grid::new(5, 3, 3)]
                .map(|grid| Probe::thorough_search(paper::leader(), grid).deep()),
        ),
        claim("any-positions-detection", "general position", "Lemma 11 without it", "On any positions, general or not, an inconsistency among green agents is detected in time O(k log n)").of_kind(ClaimKind::Stricter)
        .tested_by([detection(Arrangement::NearlyCollinear, ([16, 256], 1000)).at_most(TIME, log_n()).known_to_fail()])
        .repaired_by([detection(Arrangement::NearlyCollinear, ([16, 256], 1000)).at_most(TIME, Formula::new("n − 1", |n| n - 1.0)).but_not(AtMost(power(3, 4)))]),
        claim("limit-law", "our conjecture", "the limit law of the time", "With c ≥ 2 contacts, the epidemic's time over n^(1−1/c) tends to half the explosion time of a birth process; so does that of the leader protocol, with c = k + 1")
        .with_note("In the birth process, c agents are born at time 0. The number born later is a unit Poisson process whose clock is the elementary symmetric polynomial of degree c in the ages of all who are born. It has infinitely many births by a finite time, its explosion time.")
        .tested_by([has_limit_law(epidemic_runs(2), 2), has_limit_law(epidemic_runs(3), 3), has_limit_law(leader_runs(1), 2)])
        .tested_by([has_limit_law(leader_runs(2).over((SIZES, 400)), 3).deep()]),
        claim("higher-greenish-correct", "higher dimensions", "greenish is right in k dimensions", "The faster protocol, extended to k dimensions, gives right labels, on degenerate positions too")
        .with_theorems("greenish-k2", "It proves this for every n and all positions in the plane.")
        .tested_by([
            Probe::thorough_search(paper::greenish(), generic(6, 2)),
            Probe::thorough_search(paper::greenish(), generic(6, 3)),
        ])
        .tested_by(degenerate(paper::greenish))
        .tested_by([
            Probe::thorough_search(paper::greenish(), Grid::new(5, 2, 2)),
            Probe::thorough_search(paper::greenish(), Grid::new(5, 2, 4)).deep(),
        ]),
        claim("higher-greenish-time", "higher dimensions, our conjecture", "greenish gains in k dimensions", "The faster protocol, extended to k dimensions, takes time n^((2k−1)/(2k+1)), against the leader protocol's n^(k/(k+1))")
        .tested_by([gain_over_leader(2, 0.025), gain_over_leader(3, 0.02).deep()]),
        claim("range-vector", "limited range", "Algorithm 3 still works", "Algorithm 3 self-stabilises on a connected network, in which only agents within a range meet")
            .tested_by(
                [on_a_line([0, 3, -4, 7, 10]), Population::points([[0, 0], [4, 0], [4, 3], [0, 3]])]
                    .map(|network| Probe::search(paper::vector().range(4), network, &[])),
            ),
        claim("range-self-stabilising", "limited range", "Section 3 on a network", "On a connected network, in which only agents within a range meet, the self-stabilising protocol falls silent only with right labels").of_kind(ClaimKind::Stricter)
        .tested_by([Probe::search(
            paper::self_stabilising().range(4).start("narrow"),
            path(),
            &["consistent"],
        )
        .known_to_fail()])
        .repaired_by([Probe::search(paper::vector().range(4), path(), &[])]),
        claim("fault-recovery", "faults and movement", "the time to recover", "After a fault, Algorithm 3 and the self-stabilising protocol recover within the bounds of Theorems 15 and 13")
        .tested_by([
            Study::runs(timed(paper::vector(), 2).fault_at(50.0).corrupt(8).relocate(8), SIZES, 400).at_most(RECOVERY, log_n()).but_not(AtMost(log_log_n())),
            Study::runs(timed(paper::self_stabilising().start("localised"), 1).fault_at(10.0).relocate(1), SMALL_SIZES, 400)
                .at_most(RECOVERY, round_bound(1)).but_not(AtMost(log_n())),
        ]),
        claim("noise-silence", "noise", "Algorithm 2 falls silent", "With noisy queries, Algorithm 2 still falls silent").of_kind(ClaimKind::Stricter)
            .tested_by([noisy(paper::vector()).test(STABILISES, mostly()).known_to_fail()])
            .repaired_by([noisy(paper::vector().tolerance(40)).test(STABILISES, mostly()).unlike(noisy(paper::vector().tolerance(2)))]),
        claim("control", "the tests' power", "a false bound, which must fail", "The leader protocol on the line takes time O(n^(1/4))").of_kind(ClaimKind::Control)
        .tested_by([leader_runs(1).at_most(UNTIL_SILENT, power(1, 4)).known_to_fail()])
        .repaired_by([leader_runs(1).at_most(UNTIL_SILENT, power(1, 2)).but_not(AtMost(greenish_bound()))]),
    ]
}
