//! Every theorem, lemma and fact of the paper that speaks of a protocol, in the paper's order.
//! Lemma 5 is a Chernoff bound, and has no row. Section 3 has a file of its own.
//!
//! A bound "with high probability" has logarithmic factors that the mean lacks, and testing the mean against it would
//! leave slack. So it is tested as two sharper statements: one on the mean, and one on the tail.

use super::formulas::{constant, greenish_bound, log_log_n, log_n, power, root_of_log};
use super::proved::ProvedBound;
use super::shorthand::{
    IN_THREE_DIMENSIONS, LARGE_SIZES, SIZES, SMALL_SIZES, claim, generic, on_a_line, timed,
};
use super::stages::{epidemic_stage, first_meeting, greenish_stage, ith_green};
use super::tails::far_tail;
use crate::claims::claim::{Claim, ClaimKind};
use crate::claims::hypotheses::Hypothesis::{AtLeast, AtMost, Exactly, LowerTail, Own, Tail};
use crate::claims::probe::Probe;
use crate::claims::studies::{FAR_EXCESS, Study, TAIL, TIME, UNTIL_SILENT};
use crate::library::time;
use crate::paper;
use crate::paper::predictions::one_contact_mean;
use crate::populations::{Grid, Population};
use crate::statistics::Formula;

pub(super) fn claims() -> Vec<Claim> {
    [epidemic(), leader(), greenish(), super::self_stabilising::claims(), vector()]
        .into_iter()
        .flatten()
        .collect()
}

/// From the k agents that are green at the start to twice as many.
fn first_doubling(k: usize, extent: crate::claims::studies::Extent) -> Study {
    let span: super::stages::Span = match k {
        2 => |_| [2.0, 4.0],
        3 => |_| [3.0, 6.0],
        _ => |_| [6.0, 12.0],
    };
    epidemic_stage(k, &format!("doubling from m = {k}"), span, extent).without_logarithmic_end()
}

fn from_root_n() -> Study {
    epidemic_stage(2, "doubling from m = √n", |n| [n.sqrt(), 2.0 * n.sqrt()], (SIZES, 400))
        .without_logarithmic_end()
}

pub(super) fn epidemic_runs(contacts: usize) -> Study {
    Study::runs(time(paper::epidemic(contacts)), SIZES, 400)
}

pub(super) fn leader_runs(k: u32) -> Study {
    let (sizes, trials) = [(LARGE_SIZES, 200), (SIZES, 200), (SMALL_SIZES, 100)][k as usize - 1];
    Study::runs(timed(paper::leader(), k), sizes, trials)
}

fn within(runs: Study, bound: ProvedBound) -> Probe {
    let rival = Own(Box::new(bound.too_small()));
    runs.test(UNTIL_SILENT, Own(Box::new(bound))).but_not(rival)
}

fn epidemic() -> Vec<Claim> {
    let first = |k| first_doubling(k, (SIZES, 400));
    let later = |k, words, span| epidemic_stage(k, words, span, (SIZES, 400));
    let one_contact = || epidemic_runs(1).at_most(UNTIL_SILENT, log_n()).but_not(AtMost(log_log_n()));
    vec![
        claim("epidemic-doubling", "Lemma 1, k ≥ 2", "the time to double the green agents", "In the k-contact epidemic with k ≥ 2, m green agents become 2m in time O(n^(1−1/k) (log n)^(1/k) / √m) with high probability, for m below n^(1/k) log n")
        .tested_by([
            first(2).at_most(TIME, power(1, 2)).unlike(first(3)),
            first(2).has_thin_tail(TIME, root_of_log(2)),
            from_root_n().at_most(TIME, power(1, 4)).but_not(AtMost(power(1, 6))),
            first(3).at_most(TIME, power(2, 3)).but_not(AtMost(power(1, 2))),
            first(3).has_thin_tail(TIME, root_of_log(3)),
            later(3, "doubling from m = n^(1/3)", |n| [n.cbrt(), 2.0 * n.cbrt()])
                .without_logarithmic_end()
                .at_most(TIME, power(1, 2))
                .unlike(first(3)),
        ]),
        claim("epidemic-doubling-one-contact", "Lemma 1, k = 1", "the time to double the green agents", "In the one-contact epidemic, m green agents become 2m in time O(log n / √m) with high probability").of_kind(ClaimKind::Fault)
        .tested_by([later(1, "doubling from m = n/4", |n| [n / 4.0, n / 2.0])
            .at_most(TIME, Formula::new("log n / √m", |n| n.ln() / (n / 4.0).sqrt()))
            .known_to_fail()])
        .repaired_by([one_contact()]),
        claim("epidemic-finish", "Lemma 2", "the time to finish the epidemic", "In the k-contact epidemic, n^(1/k) log n green agents turn everybody green in time O(n^(1−1/k))")
        .tested_by([
            later(2, "from √n log n to n", |n| [n.sqrt() * n.ln(), n])
                .at_most(TIME, power(1, 2))
                .unlike(epidemic_runs(3)),
            later(3, "from n^(1/3) log n to n", |n| [n.cbrt() * n.ln(), n])
                .at_most(TIME, power(2, 3))
                .unlike(first(6)),
        ]),
        claim("epidemic-correct", "Section 2.1", "the epidemic reaches everybody", "The k-contact epidemic turns everybody green, and falls silent")
        .with_theorems("epidemic", "It proves this for every n up to 2^32, and for k up to 4.")
        .tested_by([
            Probe::thorough_search(paper::epidemic(3), generic(6, 2)),
            Probe::thorough_search(paper::epidemic(3), generic(8, 2)).deep(),
        ]),
        claim("epidemic-time", "Theorem 3", "the time of the epidemic", "The k-contact epidemic stabilises in time O(n^(1−1/k) (log n)^(1/k)) with high probability")
        .with_theorems("time-epidemic", "It proves this for every n up to 2^32, and for k up to 4, with an explicit constant.")
        .tested_by([1, 2, 3].map(|k| within(epidemic_runs(k), ProvedBound::of_epidemic(k))))
        .tested_by([
            epidemic_runs(1)
                .test(UNTIL_SILENT, Exactly(Formula::new("(n − 1) H(n − 1) / n", one_contact_mean)))
                .but_not(Exactly(log_n())),
            one_contact(),
            far_tail(time(paper::epidemic(1)), constant()),
            epidemic_runs(2).at_most(UNTIL_SILENT, power(1, 2)).unlike(epidemic_runs(3)),
            far_tail(time(paper::epidemic(2)), root_of_log(2)),
            // Only at such sizes does it show that a growing factor is needed. --deep takes four times the largest.
            Study::far_tail(time(paper::epidemic(2)), [256, 1024], 300).test(FAR_EXCESS, AtLeast(root_of_log(4))).but_not(AtLeast(Formula::power_log([0, 1], [3, 2]))).deep(),
            epidemic_runs(3).at_most(UNTIL_SILENT, power(2, 3)).but_not(AtMost(power(1, 2))),
            far_tail(time(paper::epidemic(3)), root_of_log(3)),
        ]),
    ]
}

fn leader() -> Vec<Claim> {
    let (line, plane) = (|| on_a_line([0, 3, -5]), || Population::points([[0, 0], [3, 0], [0, 4]]));
    let printed =
        |points, properties| Probe::search(paper::leader().printed(), points, properties).known_to_fail();
    let repaired = |points| Probe::search(paper::leader(), points, &[]);
    let thorough = |(n, k)| Probe::thorough_search(paper::leader(), generic(n, k));
    vec![
        claim("leader-printed-labels", "Algorithm 1 as printed", "every label is right", "Under the pseudocode of Algorithm 1, every green label agrees with the true distances").of_kind(ClaimKind::Fault)
        .with_theorems("printed-leader", "It refutes this on the line and in the plane, with three agents.")
        .tested_by([printed(line(), &["consistent"]), printed(plane(), &["consistent"])])
        .repaired_by([repaired(line()), repaired(plane())]),
        claim("leader-printed-finishes", "Algorithm 1 as printed", "every agent gets a label", "Under the pseudocode of Algorithm 1, every agent turns green").of_kind(ClaimKind::Fault)
        .tested_by([printed(plane(), &["finishes"])])
        .repaired_by([repaired(plane())]),
        claim("leader-correct", "Theorem 4, as in the prose", "labels are right and final", "Leader-based localisation stabilises silently, with labels that are right and final")
        .with_theorems("leader", IN_THREE_DIMENSIONS)
        .tested_by([(6, 1), (6, 2), (5, 3)].map(thorough))
        .tested_by([Probe::thorough_search(paper::leader(), Grid::new(4, 2, 3))])
        .tested_by([(8, 2), (7, 3)].map(thorough).map(Probe::deep)),
        claim("leader-time", "Theorem 4, as in the prose", "the time of localisation", "Leader-based localisation in k dimensions stabilises in time O(n (log n / n)^(1/(k+1))) with high probability")
        .with_theorems("time-leader", "It proves this for every n, in general position and up to three dimensions, with an explicit constant.")
        .tested_by([1, 2, 3].map(|k| within(leader_runs(k), ProvedBound::of_leader(k as usize))))
        .tested_by([
            leader_runs(1).at_most(UNTIL_SILENT, power(1, 2)).but_not(AtMost(greenish_bound())),
            far_tail(timed(paper::leader(), 1), root_of_log(2)).deep(),
            leader_runs(2).at_most(UNTIL_SILENT, power(2, 3)).but_not(AtMost(power(1, 2))),
            far_tail(timed(paper::leader(), 2), root_of_log(3)),
            leader_runs(3).at_most(UNTIL_SILENT, power(3, 4)).but_not(AtMost(power(1, 2))),
            far_tail(timed(paper::leader(), 3), root_of_log(4)).deep(),
        ]),
        claim("leader-ith-green", "Lemma 6", "the time to position the i-th agent", "In leader-based localisation, the i-th green agent is positioned in time O(n^(1−1/i) (log n)^(1/i)) with high probability")
        .tested_by([
            ith_green(1, ([32, 512], 2000)).at_most(TIME, constant()).unlike(first_doubling(2, TAIL)),
            ith_green(1, TAIL).test(TIME, Tail(log_n())).but_not(Tail(root_of_log(2))),
            ith_green(2, (SIZES, 400)).at_most(TIME, power(1, 2)).unlike(ith_green(3, (SIZES, 400))),
            ith_green(2, TAIL).has_thin_tail(TIME, root_of_log(2)),
            ith_green(3, (SIZES, 400)).at_most(TIME, power(2, 3)).but_not(AtMost(power(1, 2))),
            ith_green(3, TAIL).has_thin_tail(TIME, root_of_log(3)),
        ]),
    ]
}

fn greenish() -> Vec<Claim> {
    let first =
        || greenish_stage("doubling from m = 2", |_| [2.0, 4.0], (SIZES, 400)).without_logarithmic_end();
    let runs = || Study::runs(timed(paper::greenish(), 1), LARGE_SIZES, 200);
    // Here two greenish agents are most likely to have the same offset from their contacts. --deep takes four times the sizes.
    let equally_spaced = || {
        let points = Population::points((0..4 * LARGE_SIZES[1] as i64).map(|x| [x]));
        Study::runs(time(paper::greenish()).population(points), LARGE_SIZES, 100)
            .named("greenish, on equally spaced points")
    };
    vec![
        claim("greenish-exceptions", "Section 2.3", "when two greenish agents stay so", "On the line, two greenish agents that meet stay greenish only if they have the same contact, or the same offset from their contacts")
        .tested_by(
            [generic(6, 1), on_a_line([0, 1, 2, 3, 5, 8])].map(|population| {
                Probe::requested_search(paper::greenish(), population, &["two-exceptions"])
            }),
        ),
        claim("greenish-doubling", "Lemma 7", "the time to double the green agents", "In the faster protocol for the line, m green agents become 2m in time O((n log n / m)^(1/3)) with high probability, for m up to n^0.9")
        .tested_by([
            first().at_most(TIME, power(1, 3)).unlike(first_doubling(2, (SIZES, 400))),
            first().has_thin_tail(TIME, root_of_log(3)),
            greenish_stage("doubling from m = √n", |n| [n.sqrt(), 2.0 * n.sqrt()], (SIZES, 400))
                .without_logarithmic_end()
                .at_most(TIME, power(1, 6))
                .unlike(from_root_n()),
        ]),
        claim("greenish-finish", "Lemma 8", "the time to finish on the line", "In the faster protocol for the line, n^0.9 green agents turn everybody green in time O(n^0.1 log n)")
            .tested_by([greenish_stage("from n^0.9 to n", |n| [n.powf(0.9), n], (SIZES, 200))
                .at_most(TIME, Formula::power_log([1, 10], [1, 1]))
                .unlike(epidemic_runs(2))]),
        claim("greenish-correct", "Theorem 9", "labels are right and final", "The faster protocol for the line stabilises silently, with labels that are right and final")
        .with_theorems("greenish-k1", "It proves this for every n and all positions on the line.")
        .tested_by([
            Probe::thorough_search(paper::greenish(), generic(6, 1)),
            Probe::thorough_search(paper::greenish(), Grid::new(5, 1, 5)),
            Probe::thorough_search(paper::greenish(), generic(8, 1)).deep(),
        ]),
        claim("greenish-time", "Theorem 9", "the time of localisation on the line", "The faster protocol for the line stabilises in time O((n log n)^(1/3)) with high probability").tested_by([
            runs().at_most(UNTIL_SILENT, greenish_bound()).unlike(leader_runs(1)),
            runs().at_most(UNTIL_SILENT, power(1, 3)).but_not(AtMost(power(1, 5))),
            far_tail(timed(paper::greenish(), 1), root_of_log(3)),
            equally_spaced().at_most(UNTIL_SILENT, power(1, 3)).but_not(AtMost(power(1, 5))).deep(),
        ]),
    ]
}

fn vector() -> Vec<Claim> {
    let fact =
        |property| [(5, 1), (4, 2)].map(|(n, k)| Probe::search(paper::vector(), generic(n, k), property));
    let runs = |k: u32| Study::runs(timed(paper::vector(), k), SIZES, 400);
    let optimal = |k: u32| {
        [
            runs(k).at_most(UNTIL_SILENT, log_n()).but_not(AtMost(log_log_n())),
            runs(k).test(UNTIL_SILENT, AtLeast(log_n())).but_not(AtLeast(Formula::power_log([0, 1], [3, 2]))),
            far_tail(timed(paper::vector(), k), constant()),
            runs(k).over(TAIL).test(UNTIL_SILENT, LowerTail(constant())).unlike(first_meeting()),
        ]
    };
    const UPPER_BOUND: &str =
        "It proves the upper bound for every n, in up to three dimensions. The lower bound is only measured.";
    let exact = Formula::new("2 (n − 1) H(n − 1) / n", |n| 2.0 * one_contact_mean(n));
    vec![
        claim("vector-never-decreases", "Fact 1", "no label decreases", "With vector queries, no label ever decreases")
            .with_theorems("vector", IN_THREE_DIMENSIONS)
            .tested_by(fact(&["never-decreases"])),
        claim("vector-largest-offset", "Fact 2", "the largest offset is constant", "With vector queries, the largest offset of a label from its agent's position never changes")
        .with_theorems("vector", IN_THREE_DIMENSIONS)
        .tested_by(fact(&["largest-offset-constant"])),
        claim("vector-holders-agree", "Fact 3", "its holders agree with each other", "With vector queries, the labels that have the largest offset differ as their agents' positions do")
            .with_theorems("vector", IN_THREE_DIMENSIONS)
            .tested_by(fact(&["holders-agree"])),
        claim("vector-spreads", "Fact 4", "the largest offset spreads", "With vector queries, an initiator takes over the largest offset from a responder that has it")
            .with_theorems("vector", IN_THREE_DIMENSIONS)
            .tested_by(fact(&["largest-offset-spreads"])),
        claim("vector-correct", "Theorems 14, 15", "vector queries self-stabilise", "Algorithms 2 and 3, which use vector queries, self-stabilise silently")
            .with_theorems("vector", IN_THREE_DIMENSIONS)
            .tested_by(
                [(5, 1), (4, 2), (3, 3)].map(|(n, k)| Probe::thorough_search(paper::vector(), generic(n, k))),
            )
            .tested_by([Probe::thorough_search(paper::vector(), Grid::new(3, 1, 3))])
            .tested_by([Probe::thorough_search(paper::vector(), generic(7, 1)).deep()]),
        claim("vector-time-line", "Theorem 14", "the time of Algorithm 2", "Algorithm 2 stabilises on the line in time Θ(log n) with high probability")
            .with_theorems("time-vector", UPPER_BOUND)
            .tested_by([within(runs(1), ProvedBound::of_vector(1))])
            .tested_by([runs(1).test(UNTIL_SILENT, Exactly(exact)).unlike(runs(3))])
            .tested_by(optimal(1)),
        claim("vector-time", "Theorem 15", "the time of Algorithm 3", "Algorithm 3 stabilises in time Θ(log n) with high probability, in any fixed dimension")
            .with_theorems("time-vector", UPPER_BOUND)
            .tested_by([within(runs(3), ProvedBound::of_vector(3))])
            .tested_by(optimal(3)),
    ]
}
