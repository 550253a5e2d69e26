//! This project's own claims, on the questions that the paper leaves open.

use super::bounds::{Formula, Hypothesis};
use super::paper::{
    COINCIDENT, COLLINEAR, COPLANAR, MIRRORED, SIZES, SMALL_SIZES, log_n, self_stabilising_bound,
};
use super::probe::Probe;
use super::studies::{Placement, RECOVERY, STABILISES, Study, TIME, UNTIL_SILENT, detection};
use super::{Claim, Origin};

fn claim(id: &'static str, source: &'static str, statement: &'static str) -> Claim {
    Claim::new(Origin::Beyond, id, source, statement)
}

fn degenerate(protocol: &str) -> [Probe; 4] {
    [COLLINEAR, COINCIDENT, MIRRORED, COPLANAR]
        .map(|points| Probe::search(format!("{protocol} {points}"), &[]))
}

/// The leader's logarithmic terms are much like greenish's, so their ratio shows the gain early.
fn gain_over_leader(k: u32, tolerance: f64) -> Probe {
    let runs = |protocol: &str| Study::runs(format!("{protocol} -k {k}"), SIZES, 200);
    let exponent = f64::from(2 * k - 1) / f64::from(2 * k + 1) - f64::from(k) / f64::from(k + 1);
    runs("greenish").test(UNTIL_SILENT, Hypothesis::RelativeTo { other: runs("leader"), exponent, tolerance })
}

pub(super) fn claims() -> Vec<Claim> {
    const PATH: &str = "--points '0 3 -4' --range 4";
    let mostly = || Hypothesis::Chance(Formula::new("4/5", |_| 0.8));
    let noisy =
        |extra: &str| Study::runs(format!("vector -k 1 --noise 2{extra} --max-time 300"), [16, 256], 100);
    vec![
        claim(
            "any-positions",
            "general position",
            "The repaired leader protocol is right on collinear, coincident, mirrored and coplanar points",
        )
        .tested_by(degenerate("leader")),
        claim(
            "any-positions-detection",
            "general position",
            "Lemma 11 without its assumption: detection takes time O(k log n) on any positions",
        )
        .tested_by([detection(Placement::NearlyCollinear, ([8, 128], 200))
            .at_most(TIME, log_n())
            .known_to_fail()]),
        claim(
            "higher-greenish-correct",
            "k > 1",
            "Greenish in k dimensions is right, on degenerate positions too",
        )
        .tested_by([
            Probe::thorough_search("greenish -n 6 -k 2"),
            Probe::thorough_search("greenish -n 6 -k 3"),
        ])
        .tested_by(degenerate("greenish")),
        claim(
            "higher-greenish-time",
            "k > 1, our conjecture",
            "It takes time n^((2k−1)/(2k+1)), against the leader protocol's n^(k/(k+1))",
        )
        .tested_by([gain_over_leader(2, 0.04), gain_over_leader(3, 0.03).deep()]),
        claim("range-vector", "limited range", "Algorithm 3 self-stabilises on a connected network")
            .tested_by(
                ["--points '0 3 -4 7 10' --range 4", "--points '0,0 4,0 4,3 0,3' --range 4"]
                    .map(|network| Probe::search(format!("vector {network}"), &[])),
            ),
        claim(
            "range-self-stabilising",
            "limited range",
            "On a connected network, self-stabilising falls silent only with the right labels",
        )
        .tested_by([
            Probe::search(format!("self-stabilising {PATH} --start narrow"), &["consistent"]).known_to_fail()
        ])
        .repaired_by([Probe::search(format!("vector {PATH}"), &[])]),
        claim(
            "fault-recovery",
            "faults and movement",
            "After a fault, both self-stabilising protocols recover within their theorems' bounds",
        )
        .tested_by([
            Study::runs("vector -k 2 --fault-at 50 --corrupt 8 --move 8", SMALL_SIZES, 400)
                .at_most(RECOVERY, log_n()),
            Study::runs("self-stabilising -k 1 --start localised --fault-at 10 --move 1", [16, 512], 400)
                .at_most(RECOVERY, self_stabilising_bound(1)),
        ]),
        claim("noise-silence", "noise", "With noisy queries, Algorithm 2 still falls silent")
            .tested_by([noisy("").test(STABILISES, mostly()).known_to_fail()])
            .repaired_by([noisy(" --tolerance 40").test(STABILISES, mostly())]),
        claim(
            "control",
            "the tests' power",
            "A false claim, which must be rejected: the leader protocol on the line takes time O(n^(1/4))",
        )
        .tested_by([Study::runs("leader -k 1", SIZES, 200)
            .at_most(UNTIL_SILENT, Formula::power_log([1, 4], [0, 1]))
            .known_to_fail()]),
    ]
}
