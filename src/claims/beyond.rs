//! This project's own claims, on the questions that the paper leaves open.

use super::bounds::Hypothesis;
use super::of_the_paper::{SIZES, SMALL_SIZES, generic, log_n, on_a_line, self_stabilising_bound, timed};
use super::probe::Probe;
use super::stages::{Arrangement, detection};
use super::studies::{RECOVERY, STABILISES, Study, TIME, UNTIL_SILENT};
use super::{Claim, Origin};
use crate::populations::{Grid, Population};
use crate::statistics::Formula;
use crate::subject::{Setup, paper};

fn claim(id: &'static str, source: &'static str, statement: &'static str) -> Claim {
    Claim::new(Origin::Beyond, id, source, statement)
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
fn gain_over_leader(k: u32, tolerance: f64) -> Probe {
    let runs = |protocol| Study::runs(timed(protocol, k), SIZES, 200);
    let exponent = f64::from(2 * k - 1) / f64::from(2 * k + 1) - f64::from(k) / f64::from(k + 1);
    runs(paper::greenish())
        .test(UNTIL_SILENT, Hypothesis::RelativeTo { other: runs(paper::leader()), exponent, tolerance })
}

pub(super) fn claims() -> Vec<Claim> {
    let path = || on_a_line([0, 3, -4]);
    let mostly = || Hypothesis::Chance(Formula::new("4/5", |_| 0.8));
    let noisy = |setup: Setup| Study::runs(timed(setup.noise(2), 1).max_time(300.0), [16, 256], 100);
    vec![
        claim(
            "any-positions",
            "general position",
            "The repaired leader protocol is right on collinear, coincident, mirrored and coplanar points",
        )
        .with_theorems("leader")
        .tested_by(degenerate(paper::leader))
        .tested_by(
            [Grid::new(5, 1, 5), Grid::new(4, 2, 3), Grid::new(4, 3, 2)]
                .map(|grid| Probe::thorough_search(paper::leader(), grid)),
        )
        .tested_by(
            [Grid::new(5, 2, 4), Grid::new(5, 3, 3)]
                .map(|grid| Probe::thorough_search(paper::leader(), grid).deep()),
        ),
        claim(
            "any-positions-detection",
            "general position",
            "Lemma 11 without its assumption: detection takes time O(k log n) on any positions",
        )
        .tested_by([detection(Arrangement::NearlyCollinear, ([8, 128], 200))
            .at_most(TIME, log_n())
            .known_to_fail()]),
        claim(
            "higher-greenish-correct",
            "k > 1",
            "Greenish in k dimensions is right, on degenerate positions too",
        )
        .with_theorems("greenish-k2")
        .tested_by([
            Probe::thorough_search(paper::greenish(), generic(6, 2)),
            Probe::thorough_search(paper::greenish(), generic(6, 3)),
        ])
        .tested_by(degenerate(paper::greenish))
        .tested_by([
            Probe::thorough_search(paper::greenish(), Grid::new(5, 2, 3)),
            Probe::thorough_search(paper::greenish(), Grid::new(5, 2, 4)).deep(),
        ]),
        claim(
            "higher-greenish-time",
            "k > 1, our conjecture",
            "It takes time n^((2k−1)/(2k+1)), against the leader protocol's n^(k/(k+1))",
        )
        .tested_by([gain_over_leader(2, 0.04), gain_over_leader(3, 0.03).deep()]),
        claim("range-vector", "limited range", "Algorithm 3 self-stabilises on a connected network")
            .tested_by(
                [on_a_line([0, 3, -4, 7, 10]), Population::points([[0, 0], [4, 0], [4, 3], [0, 3]])]
                    .map(|network| Probe::search(paper::vector().range(4), network, &[])),
            ),
        claim(
            "range-self-stabilising",
            "limited range",
            "On a connected network, self-stabilising falls silent only with the right labels",
        )
        .tested_by([Probe::search(
            paper::self_stabilising().range(4).start("narrow"),
            path(),
            &["consistent"],
        )
        .known_to_fail()])
        .repaired_by([Probe::search(paper::vector().range(4), path(), &[])]),
        claim(
            "fault-recovery",
            "faults and movement",
            "After a fault, both self-stabilising protocols recover within their theorems' bounds",
        )
        .tested_by([
            Study::runs(timed(paper::vector(), 2).fault_at(50.0).corrupt(8).relocate(8), SMALL_SIZES, 400)
                .at_most(RECOVERY, log_n()),
            Study::runs(
                timed(paper::self_stabilising().start("localised"), 1).fault_at(10.0).relocate(1),
                [16, 512],
                400,
            )
            .at_most(RECOVERY, self_stabilising_bound(1)),
        ]),
        claim("noise-silence", "noise", "With noisy queries, Algorithm 2 still falls silent")
            .tested_by([noisy(paper::vector()).test(STABILISES, mostly()).known_to_fail()])
            .repaired_by([noisy(paper::vector().tolerance(40)).test(STABILISES, mostly())]),
        claim(
            "control",
            "the tests' power",
            "A false claim, which must be rejected: the leader protocol on the line takes time O(n^(1/4))",
        )
        .tested_by([Study::runs(timed(paper::leader(), 1), SIZES, 200)
            .at_most(UNTIL_SILENT, Formula::power_log([1, 4], [0, 1]))
            .known_to_fail()]),
    ]
}
