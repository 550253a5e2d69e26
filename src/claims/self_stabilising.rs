//! The claims of the paper's Section 3.

use super::Claim;
use super::bounds::Hypothesis;
use super::of_the_paper::{
    SIZES, SMALL_SIZES, claim, generic, log_n, on_a_line, self_stabilising_bound, timed,
};
use super::probe::Probe;
use super::stages::{Arrangement, buffer_until_white, detection};
use super::studies::{HAPPENS, INTERACTIONS, Study, TIME, UNIQUE_LEADER, UNTIL_CORRECT, UNTIL_SILENT};
use crate::library::time;
use crate::populations::{Grid, Population};
use crate::statistics::Formula;
use crate::subject::paper::self_stabilising;
use crate::subject::{Setup, paper};

fn pair() -> Population {
    on_a_line([0, 3])
}

fn trio() -> Population {
    on_a_line([0, 3, -5])
}

fn printed() -> Setup {
    self_stabilising().printed()
}

pub(super) fn claims() -> Vec<Claim> {
    [election(), reset(), as_printed(), repaired()].into_iter().flatten().collect()
}

fn election() -> Vec<Claim> {
    let runs = |sizes, trials| Study::runs(time(paper::election().printed()), sizes, trials);
    let one_in_five = || Hypothesis::Chance(Formula::new("1/5", |_| 0.2));
    vec![
        claim(
            "election-correct",
            "Section 3.2",
            "Every agent becomes leader or follower, and heads and tails stay equal in number",
        )
        .tested_by(
            [paper::election().printed(), paper::election()]
                .map(|setup| Probe::thorough_search(setup, generic(5, 2))),
        ),
        claim("election-time", "Lemma 10", "Every agent has decided after time O(log n) whp")
            .tested_by([runs(SIZES, 400).at_most(UNTIL_CORRECT, log_n())]),
        // Just above a power of two, rounding log n up halves the chance to lead.
        claim("election-unique", "Lemma 10", "The leader is unique with constant probability").tested_by(
            [[32, 1024], [33, 1025]].map(|sizes| runs(sizes, 2000).test(UNIQUE_LEADER, one_in_five())),
        ),
    ]
}

fn reset() -> Vec<Claim> {
    const RESET: &[&str] = &[
        "anomaly-resets",
        "red-spreads",
        "leaves-clean",
        "clean-restart",
        "no-false-alarm",
        "balanced-coins",
    ];
    let alarm = || detection(Arrangement::General, ([16, 512], 3000));
    let whp = || Hypothesis::Chance(Formula::new("1 − n^(−1/4)", |n| 1.0 - n.powf(-0.25)));
    let all_white = || buffer_until_white((SMALL_SIZES, 200));
    vec![
        claim(
            "detection-time",
            "Lemma 11",
            "Among green agents in general position, an inconsistency is detected in time O(k log n) whp",
        )
        .tested_by([alarm().at_most(TIME, log_n())]),
        claim(
            "detection-interactions",
            "Lemma 11, its proof",
            "Read literally: an inconsistency is detected after O(k log n) interactions",
        )
        .tested_by([alarm().at_most(INTERACTIONS, log_n()).known_to_fail()])
        .repaired_by([alarm().at_most(TIME, log_n())]),
        claim(
            "buffer-time",
            "Lemma 12",
            "Within time O(log n) of a reset signal, all agents are white at once whp",
        )
        .tested_by([all_white().test(HAPPENS, whp()), all_white().at_most(TIME, log_n())]),
        claim(
            "buffer-every-schedule",
            "Section 3.4",
            "Read as an invariant, which is more than Lemma 12 says: a reset reaches everybody",
        )
        .tested_by([Probe::requested_search(paper::buffer(), generic(3, 2), &["reset-reaches-everybody"])
            .known_to_fail()])
        .repaired_by([
            Probe::thorough_search(paper::buffer(), generic(5, 2)),
            all_white().test(HAPPENS, whp()),
        ]),
        claim(
            "self-stabilising-reset",
            "Sections 3.3, 3.4",
            "An anomaly starts a reset, which spreads and can restart everybody; a clean round raises none",
        )
        .tested_by([pair(), trio()].map(|population| Probe::search(self_stabilising(), population, RESET))),
    ]
}

fn from_anywhere(setup: Setup, k: u32) -> Study {
    Study::runs(timed(setup, k), SMALL_SIZES, 400)
}

fn as_printed() -> Vec<Claim> {
    const SOURCE: &str = "Theorem 13 as printed";
    let localised = || Study::runs(timed(printed().start("localised"), 1), [64, 2048], 400);
    let (bound, linear) =
        (|| self_stabilising_bound(1), || Hypothesis::AtLeast(Formula::power_log([1, 1], [0, 1])));
    vec![
        claim(
            "self-stabilising-printed-correct",
            SOURCE,
            "With Section 3.3's deadline for blue agents only, it self-stabilises from every configuration (the deadlock needs n = 2)",
        )
        .tested_by([Probe::search(printed(), pair(), &["stabilises"]).known_to_fail()])
        .repaired_by([Probe::search(self_stabilising(), pair(), &[]), Probe::search(printed(), trio(), &["stabilises"])]),
        claim(
            "self-stabilising-printed-silence",
            SOURCE,
            "It falls silent in time O(n (log n / n)^(1/(k+1)) log n) whp",
        )
        .tested_by([
            localised().at_most(UNTIL_SILENT, bound()).known_to_fail(),
            localised().test(UNTIL_SILENT, linear()),
        ])
        .repaired_by([
            Probe::search(self_stabilising(), trio(), &["localised-is-silent"]),
            from_anywhere(self_stabilising(), 1).at_most(UNTIL_SILENT, bound()),
            from_anywhere(self_stabilising(), 1).test(UNTIL_SILENT, linear()).known_to_fail(),
        ]),
        claim(
            "self-stabilising-printed-labels",
            SOURCE,
            "Its labels, at least, are final within that time whp",
        )
        .tested_by([from_anywhere(printed(), 1).at_most(UNTIL_CORRECT, bound())]),
    ]
}

fn repaired() -> Vec<Claim> {
    const SOURCE: &str = "Theorem 13, repaired";
    vec![
        claim(
            "self-stabilising-correct",
            SOURCE,
            "The repaired protocol self-stabilises silently from every configuration",
        )
        .with_theorems("self-stabilising")
        .tested_by([
            Probe::search(self_stabilising(), pair(), &[]),
            Probe::thorough_search(self_stabilising().log_n(2).deadline(4), pair()),
            Probe::search(self_stabilising(), Grid::new(2, 1, 3), &[]),
            Probe::search(self_stabilising(), trio(), &[]),
            Probe::search(self_stabilising(), Population::points([[0, 0], [3, 0], [0, 4]]), &[]).deep(),
            Probe::search(self_stabilising().start("medium"), on_a_line([0, 3, -5, 10]), &[]).deep(),
        ]),
        claim(
            "self-stabilising-time",
            SOURCE,
            "It falls silent in time O(n (log n / n)^(1/(k+1)) log n) whp",
        )
        .tested_by(
            [1, 2].map(|k| {
                from_anywhere(self_stabilising(), k).at_most(UNTIL_SILENT, self_stabilising_bound(k))
            }),
        ),
    ]
}
