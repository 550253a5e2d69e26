//! Every theorem, lemma and fact of the paper that speaks of a protocol, in the paper's order.
//! Lemma 5 is a Chernoff bound, and has no row. Section 3 has a file of its own.

use super::bounds::Hypothesis;
use super::probe::Probe;
use super::stages::{epidemic_stage, greenish_stage, ith_green};
use super::studies::{Study, TIME, UNTIL_SILENT};
use super::{Claim, Origin};
use crate::library::{Time, time};
use crate::populations::{Grid, Population};
use crate::statistics::Formula;
use crate::subject::{Setup, paper};

pub(super) const SIZES: [usize; 2] = [128, 4096];
/// For runs that take many rounds, or numbers beyond a machine word.
pub(super) const SMALL_SIZES: [usize; 2] = [32, 1024];

pub(super) fn generic(n: usize, dimension: usize) -> Population {
    Population::generic(n, dimension)
}

pub(super) fn on_a_line<const N: usize>(places: [i64; N]) -> Population {
    Population::points(places.map(|x| [x]))
}

/// The paper's protocol in this dimension, on generated points.
pub(super) fn timed(setup: Setup, dimension: u32) -> Time {
    time(setup).dimension(dimension as usize)
}

pub(super) fn claim(id: &'static str, source: &'static str, statement: &'static str) -> Claim {
    Claim::new(Origin::Paper, id, source, statement)
}

pub(super) fn log_n() -> Formula {
    Formula::power_log([0, 1], [1, 1])
}

/// n (log n / n)^(1/contacts): the time of an epidemic with so many contacts.
fn epidemic_bound(contacts: u32) -> Formula {
    Formula::power_log([contacts - 1, contacts], [1, contacts])
}

/// The same for k + 1 contacts, times log n rounds.
pub(super) fn self_stabilising_bound(k: u32) -> Formula {
    Formula::power_log([k, k + 1], [k + 2, k + 1])
}

pub(super) fn claims() -> Vec<Claim> {
    [epidemic(), leader(), greenish(), super::self_stabilising::claims(), vector()]
        .into_iter()
        .flatten()
        .collect()
}

fn epidemic() -> Vec<Claim> {
    let scale = (SIZES, 400);
    let doubling = |k: usize, words: &'static str, span: fn(f64) -> [f64; 2]| {
        let bound = Formula::new(format!("{} / √m", epidemic_bound(k as u32).text), move |n| {
            (epidemic_bound(k as u32).at)(n) / span(n)[0].sqrt()
        });
        epidemic_stage(k, words, span, scale).at_most(TIME, bound)
    };
    vec![
        claim(
            "epidemic-doubling",
            "Lemma 1, k ≥ 2",
            "m green agents become 2m in time O(n^(1−1/k) (log n)^(1/k) / √m) whp, for m < n^(1/k) log n",
        )
        .tested_by([
            doubling(2, "doubling from m = 2", |_| [2.0, 4.0]),
            doubling(2, "doubling from m = √n", |n| [n.sqrt(), 2.0 * n.sqrt()]),
            doubling(3, "doubling from m = 3", |_| [3.0, 6.0]),
            doubling(3, "doubling from m = n^(1/3)", |n| [n.cbrt(), 2.0 * n.cbrt()]),
        ]),
        claim(
            "epidemic-doubling-one-contact",
            "Lemma 1, k = 1",
            "The same for k = 1: m green agents become 2m in time O(log n / √m) whp",
        )
        .tested_by([doubling(1, "doubling from m = n/4", |n| [n / 4.0, n / 2.0]).known_to_fail()])
        .repaired_by([Study::runs(time(paper::epidemic(1)), SIZES, 400).at_most(UNTIL_SILENT, log_n())]),
        claim(
            "epidemic-finish",
            "Lemma 2",
            "n^(1/k) log n green agents turn everybody green in time O(n^(1−1/k))",
        )
        .tested_by([
            epidemic_stage(2, "from √n log n to n", |n| [n.sqrt() * n.ln(), n], scale)
                .at_most(TIME, Formula::power_log([1, 2], [0, 1])),
            epidemic_stage(3, "from n^(1/3) log n to n", |n| [n.cbrt() * n.ln(), n], scale)
                .at_most(TIME, Formula::power_log([2, 3], [0, 1])),
        ]),
        claim(
            "epidemic-correct",
            "Section 2.1",
            "The k-contact epidemic turns everybody green, and falls silent",
        )
        .tested_by([
            Probe::thorough_search(paper::epidemic(3), generic(6, 2)),
            Probe::thorough_search(paper::epidemic(3), generic(8, 2)).deep(),
        ]),
        claim(
            "epidemic-time",
            "Theorem 3",
            "The k-contact epidemic stabilises in time O(n^(1−1/k) (log n)^(1/k)) whp",
        )
        .tested_by([1, 2, 3].map(|k| {
            Study::runs(time(paper::epidemic(k as usize)), SIZES, 400)
                .at_most(UNTIL_SILENT, epidemic_bound(k))
        })),
    ]
}

fn leader() -> Vec<Claim> {
    let (line, plane) = (|| on_a_line([0, 3, -5]), || Population::points([[0, 0], [3, 0], [0, 4]]));
    let printed =
        |points, properties| Probe::search(paper::leader().printed(), points, properties).known_to_fail();
    let repaired = |points| Probe::search(paper::leader(), points, &[]);
    let thorough = |(n, k)| Probe::thorough_search(paper::leader(), generic(n, k));
    vec![
        claim(
            "leader-printed-labels",
            "Algorithm 1 as printed",
            "Following the pseudocode, every green label agrees with the true distances",
        )
        .with_theorems("printed-leader")
        .tested_by([printed(line(), &["consistent"]), printed(plane(), &["consistent"])])
        .repaired_by([repaired(line()), repaired(plane())]),
        claim(
            "leader-printed-finishes",
            "Algorithm 1 as printed",
            "Following the pseudocode, every agent turns green",
        )
        .tested_by([printed(plane(), &["finishes"])])
        .repaired_by([repaired(plane())]),
        claim(
            "leader-correct",
            "Theorem 4, as in the prose",
            "Leader-based localisation stabilises silently, with labels that are right and final",
        )
        .with_theorems("leader")
        .tested_by([(6, 1), (6, 2), (5, 3)].map(thorough))
        .tested_by([Probe::thorough_search(paper::leader(), Grid::new(4, 2, 3))])
        .tested_by([(8, 2), (7, 3)].map(thorough).map(Probe::deep)),
        claim(
            "leader-time",
            "Theorem 4, as in the prose",
            "It stabilises in time O(n (log n / n)^(1/(k+1))) whp",
        )
        .tested_by([(1, SIZES), (2, SIZES), (3, SMALL_SIZES)].map(|(k, sizes)| {
            Study::runs(timed(paper::leader(), k), sizes, 200).at_most(UNTIL_SILENT, epidemic_bound(k + 1))
        })),
        claim(
            "leader-ith-green",
            "Lemma 6",
            "The i-th green agent is positioned in time O(n^(1−1/i) (log n)^(1/i)) whp",
        )
        .tested_by(
            [(1, 2000), (2, 800), (3, 400)].map(|(i, trials)| {
                ith_green(i, (SMALL_SIZES, trials)).at_most(TIME, epidemic_bound(i as u32))
            }),
        ),
    ]
}

fn greenish() -> Vec<Claim> {
    let doubling = |words: &'static str, span: fn(f64) -> [f64; 2], scale| {
        greenish_stage(words, span, scale)
            .at_most(TIME, Formula::new("(n log n / m)^(1/3)", move |n| (n * n.ln() / span(n)[0]).cbrt()))
    };
    vec![
        claim(
            "greenish-exceptions",
            "Section 2.3",
            "Two greenish agents stay so only if they have the same contact, or the same offset from theirs",
        )
        .tested_by(
            [generic(6, 1), on_a_line([0, 1, 2, 3, 5, 8])].map(|population| {
                Probe::requested_search(paper::greenish(), population, &["two-exceptions"])
            }),
        ),
        claim(
            "greenish-doubling",
            "Lemma 7",
            "On the line, m green agents become 2m in time O((n log n / m)^(1/3)) whp, for m up to n^0.9",
        )
        .tested_by([
            doubling("doubling from m = 2", |_| [2.0, 4.0], (SIZES, 400)),
            doubling("doubling from m = √n", |n| [n.sqrt(), 2.0 * n.sqrt()], (SIZES, 200)),
        ]),
        claim("greenish-finish", "Lemma 8", "n^0.9 green agents turn everybody green in time O(n^0.1 log n)")
            .tested_by([greenish_stage("from n^0.9 to n", |n| [n.powf(0.9), n], (SIZES, 200))
                .at_most(TIME, Formula::power_log([1, 10], [1, 1]))]),
        claim(
            "greenish-correct",
            "Theorem 9",
            "The faster protocol stabilises silently, with labels that are right and final",
        )
        .with_theorems("greenish-k1")
        .tested_by([
            Probe::thorough_search(paper::greenish(), generic(6, 1)),
            Probe::thorough_search(paper::greenish(), Grid::new(5, 1, 5)),
            Probe::thorough_search(paper::greenish(), generic(8, 1)).deep(),
        ]),
        claim("greenish-time", "Theorem 9", "It stabilises in time O((n log n)^(1/3)) whp")
            .tested_by([Study::runs(timed(paper::greenish(), 1), SIZES, 200)
                .at_most(UNTIL_SILENT, Formula::power_log([1, 3], [1, 3]))]),
    ]
}

fn vector() -> Vec<Claim> {
    let fact =
        |property| [(5, 1), (4, 2)].map(|(n, k)| Probe::search(paper::vector(), generic(n, k), property));
    let runs = |k: u32| Study::runs(timed(paper::vector(), k), SIZES, 400);
    let optimal = |k: u32| {
        [runs(k).at_most(UNTIL_SILENT, log_n()), runs(k).test(UNTIL_SILENT, Hypothesis::AtLeast(log_n()))]
    };
    vec![
        claim("vector-never-decreases", "Fact 1", "No label ever decreases")
            .with_theorems("vector")
            .tested_by(fact(&["never-decreases"])),
        claim(
            "vector-largest-offset",
            "Fact 2",
            "The largest offset M of a label from its position never changes",
        )
        .with_theorems("vector")
        .tested_by(fact(&["largest-offset-constant"])),
        claim("vector-holders-agree", "Fact 3", "Labels with offset M differ as their positions do")
            .with_theorems("vector")
            .tested_by(fact(&["holders-agree"])),
        claim("vector-spreads", "Fact 4", "An initiator takes over offset M from a responder that has it")
            .with_theorems("vector")
            .tested_by(fact(&["largest-offset-spreads"])),
        claim("vector-correct", "Theorems 14, 15", "Algorithms 2 and 3 self-stabilise silently")
            .with_theorems("vector")
            .tested_by(
                [(5, 1), (4, 2), (3, 3)].map(|(n, k)| Probe::thorough_search(paper::vector(), generic(n, k))),
            )
            .tested_by([Probe::thorough_search(paper::vector(), Grid::new(3, 1, 3))])
            .tested_by([Probe::thorough_search(paper::vector(), generic(7, 1)).deep()]),
        claim("vector-time-line", "Theorem 14", "Algorithm 2 takes time Θ(log n) whp").tested_by(optimal(1)),
        claim("vector-time", "Theorem 15", "Algorithm 3 takes time Θ(log n) whp, in any fixed dimension")
            .tested_by(optimal(3)),
    ]
}
