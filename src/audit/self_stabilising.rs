//! The claims of the paper's Section 3.

use spatial_pp_checks::judge::approximate;

use super::formulas::{constant, log_log_n, log_n, power, root_of_log, round_bound};
use super::shorthand::{SIZES, SMALL_SIZES, claim, generic, on_a_line, timed};
use super::stages::{Arrangement, buffer_until_white, detection, round};
use crate::claims::claim::{Claim, ClaimKind};
use crate::claims::hypotheses::Hypothesis::{AtLeast, AtMost, Chance, Exactly, Tail};
use crate::claims::probe::Probe;
use crate::claims::studies::{
    FAR_RATIO, HAPPENS, INTERACTIONS, LAG, SUCCEEDS, Study, TAIL, TIME, UNIQUE_LEADER, UNTIL_CORRECT,
    UNTIL_SILENT,
};
use crate::library::{expect, time};
use crate::paper;
use crate::paper::self_stabilising;
use crate::populations::{Grid, Population};
use crate::statistics::Formula;
use crate::subject::Setup;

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

fn one_in_five() -> Formula {
    Formula::new("1/5", |_| 0.2)
}

fn election() -> Vec<Claim> {
    let runs = |sizes, trials| Study::runs(time(paper::election().printed()), sizes, trials);
    let with_five_tosses = || Study::runs(time(paper::election().printed().log_n(5)), SMALL_SIZES, 1000);
    let exact = Formula::new("what `expect` gives", |n| {
        let expected = expect(paper::election().printed()).on(generic(n as usize, 2));
        expected
            .ok()
            .and_then(|expected| expected.chance_of("unique_leader").map(approximate))
            .unwrap_or(f64::NAN)
    });
    vec![
        claim("election-correct", "Section 3.2", "every agent decides", "In the leader election, every agent becomes a leader or a follower, and heads and tails stay equal in number")
        .tested_by(
            [paper::election().printed(), paper::election()]
                .map(|setup| Probe::thorough_search(setup, generic(5, 2))),
        ),
        claim("election-time", "Lemma 10", "the time of the election", "In the leader election, every agent has decided after time O(log n) with high probability").tested_by([
            runs(SIZES, 400).at_most(UNTIL_CORRECT, log_n()).but_not(AtMost(log_log_n())),
            runs(SIZES, 400).has_thin_tail(UNTIL_CORRECT, constant()),
            runs(SIZES, 400).has_exponential_tail(UNTIL_CORRECT),
        ]),
        // Just above a power of two, rounding log n up halves the chance to lead.
        claim("election-unique", "Lemma 10", "a unique leader has constant chance", "The leader election ends with a unique leader with constant probability")
            .tested_by([runs([3, 5], 20_000)
                .test(UNIQUE_LEADER, Exactly(exact))
                .but_not(Exactly(Formula::new("1/e", |_| (-1.0_f64).exp())))])
            .tested_by([[32, 512], [33, 513]].map(|sizes| {
                runs(sizes, 2000).test(UNIQUE_LEADER, Chance(one_in_five())).unlike(with_five_tosses())
            })),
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
    let alarm = |extent| detection(Arrangement::General, extent);
    let soon = || {
        alarm(([16, 256], 1000))
            .at_most(TIME, constant())
            .unlike(detection(Arrangement::NearlyCollinear, TAIL))
    };
    let all_white = |extent| buffer_until_white(None, extent);
    let nearly_always = || {
        all_white(([16, 128], 3000))
            .test(HAPPENS, Chance(Formula::new("1 − 1/n", |n| 1.0 - 1.0 / n)))
            .unlike(buffer_until_white(Some(4), TAIL))
    };
    vec![
        claim("detection-time", "Lemma 11", "the time to detect a wrong label", "Among green agents in general position, an inconsistency is detected in time O(k log n) with high probability")
        .tested_by([soon(), alarm(TAIL).test(TIME, Tail(log_n())).but_not(Tail(root_of_log(2)))]),
        claim("detection-interactions", "Lemma 11, its proof", "\"interactions\", read literally", "Among green agents in general position, an inconsistency is detected after O(k log n) interactions").of_kind(ClaimKind::Fault)
        .tested_by([alarm(([16, 256], 1000)).at_most(INTERACTIONS, log_n()).known_to_fail()])
        .repaired_by([soon()]),
        claim("buffer-time", "Lemma 12", "the time of a reset", "Within time O(log n) of a reset signal, all agents are white at once with high probability")
        .tested_by([
            nearly_always(),
            all_white((SMALL_SIZES, 200)).at_most(TIME, log_n()).but_not(AtMost(log_log_n())),
            all_white(TAIL).has_thin_tail(TIME, constant()),
        ]),
        claim("buffer-every-schedule", "Section 3.4", "a reset reaches all on every schedule", "On every schedule, a reset reaches every agent").of_kind(ClaimKind::Stricter)
        .tested_by([Probe::requested_search(paper::buffer(), generic(3, 2), &["reset-reaches-everybody"])
            .known_to_fail()])
        .repaired_by([Probe::thorough_search(paper::buffer(), generic(5, 2)), nearly_always()]),
        claim("self-stabilising-reset", "Sections 3.3, 3.4", "anomalies, and only they, reset", "In the self-stabilising protocol, an anomaly starts a reset, which spreads and can restart everybody; a clean round raises no alarm")
        .tested_by([pair(), trio()].map(|population| Probe::search(self_stabilising(), population, RESET))),
    ]
}

/// The bound of Theorem 13 on the line.
fn theorem_13() -> Formula {
    Formula::new("n^(1/2) (log n)^(3/2)", |n| n.sqrt() * n.ln().powf(1.5))
}

fn from_anywhere(setup: Setup, k: u32) -> Study {
    Study::runs(timed(setup, k), SMALL_SIZES, 400)
}

/// The rival is that the printed protocol, from arbitrary starts, falls silent as promptly.
fn prompt_silence(k: u32) -> Probe {
    from_anywhere(self_stabilising(), k).at_most(LAG, log_n()).unlike(from_anywhere(printed(), k))
}

const FACTORS: &str = "The bound is a product, and too loose to test whole. A round is an election and a localisation, up to the next reset. It succeeds \
    with a constant chance, and lasts about as long as its deadline. So O(log n) rounds suffice with high probability, and the mean is \
    O(1) rounds. Silence must then follow the last label soon. Lemma 12 covers the time between two rounds. Whole runs begin in random corrupt states.";

fn factors(k: u32) -> [Probe; 5] {
    const EXTENT: crate::claims::studies::Extent = ([32, 512], 600);
    let usual = || round(k as usize, "", |_, _| {}, EXTENT);
    let few_tosses =
        round(k as usize, " with 5 tosses at every n", |protocol, _| protocol.election.log_n = 5, EXTENT);
    let long_deadline =
        round(k as usize, " with a deadline of 4n", |protocol, n| protocol.deadline = 4 * n as u32, EXTENT);
    let too_fast = if k == 1 { log_n() } else { power(1, 3) };
    let on_the_line = |probe: Probe| if k == 1 { probe } else { probe.deep() };
    [
        usual().test(SUCCEEDS, Chance(one_in_five())).unlike(few_tosses),
        usual().at_most(TIME, round_bound(k)).unlike(long_deadline),
        on_the_line(prompt_silence(k)),
        on_the_line(from_anywhere(self_stabilising(), k).has_exponential_tail(UNTIL_SILENT)),
        on_the_line(
            from_anywhere(self_stabilising(), k)
                .at_most(UNTIL_SILENT, round_bound(k))
                .but_not(AtMost(too_fast)),
        ),
    ]
}

fn as_printed() -> Vec<Claim> {
    const SOURCE: &str = "Theorem 13 as printed";
    let localised = || Study::runs(timed(printed().start("localised"), 1), [64, 2048], 400);
    vec![
        claim("self-stabilising-printed-correct", SOURCE, "it self-stabilises", "With a deadline for blue agents only, as in Section 3.3, the protocol of Section 3 self-stabilises from every configuration").of_kind(ClaimKind::Fault)
        .tested_by([Probe::search(printed(), pair(), &["stabilises"]).known_to_fail()])
        .repaired_by([Probe::search(self_stabilising(), pair(), &[]), Probe::search(printed(), trio(), &["stabilises"])]),
        claim("self-stabilising-printed-silence", SOURCE, "the time until silence", "As printed, the self-stabilising protocol falls silent in time O(n (log n / n)^(1/(k+1)) log n) with high probability").of_kind(ClaimKind::Fault)
        .tested_by([
            localised().at_most(UNTIL_SILENT, theorem_13()).known_to_fail(),
            from_anywhere(printed(), 1).at_most(LAG, theorem_13()).known_to_fail(),
            localised().test(UNTIL_SILENT, AtLeast(power(1, 1))).but_not(AtLeast(Formula::power_log([1, 1], [1, 1]))),
        ])
        .repaired_by([Probe::search(self_stabilising(), trio(), &["localised-is-silent"]), prompt_silence(1)]),
        claim("self-stabilising-printed-labels", SOURCE, "the time until labels are final", "As printed, the self-stabilising protocol has its final labels within time O(n (log n / n)^(1/(k+1)) log n) with high probability")
        .tested_by([from_anywhere(printed(), 1).at_most(UNTIL_CORRECT, round_bound(1)).but_not(AtMost(log_n()))]),
    ]
}

fn repaired() -> Vec<Claim> {
    const SOURCE: &str = "Theorem 13, repaired";
    // Both are costly, and --deep takes four times these largest sizes.
    let from_slowest_start = || {
        let name = "self-stabilising, k = 1, from the slowest start that a search finds";
        Study::from_slowest_start(name, self_stabilising(), 1, ([16, 128], 400), 2)
    };
    let far_tail = || Study::far_tail(timed(self_stabilising(), 1), [16, 64], 60);
    vec![
        claim("self-stabilising-correct", SOURCE, "it self-stabilises", "The repaired protocol of Section 3 self-stabilises silently from every configuration").of_kind(ClaimKind::Repaired)
        .with_theorems("self-stabilising", "It proves this for every n and all positions on the line and in the plane, from any states with at most k contacts, k + 1 open axes and k coordinates in a label, if the deadline is at least log n + 2. It gives no bound on the time.")
        .tested_by([
            Probe::search(self_stabilising(), pair(), &[]),
            Probe::thorough_search(self_stabilising().log_n(2).deadline(4), pair()),
            Probe::search(self_stabilising(), Grid::new(2, 1, 3), &[]),
            Probe::search(self_stabilising(), trio(), &[]),
            Probe::search(self_stabilising(), Population::points([[0, 0], [3, 0], [0, 4]]), &[]).deep(),
            Probe::search(self_stabilising().start("medium"), on_a_line([0, 3, -5, 10]), &[]).deep(),
        ]),
        claim("self-stabilising-time", SOURCE, "the time until silence", "The repaired self-stabilising protocol falls silent in time O(n (log n / n)^(1/(k+1)) log n) with high probability").of_kind(ClaimKind::Repaired)
        .with_note(FACTORS)
        // The wait for silence is a part of the whole time, so a protocol whose wait exceeds the bound breaks it.
        .tested_by([from_anywhere(self_stabilising(), 1)
            .at_most(LAG, theorem_13())
            .unlike(from_anywhere(printed(), 1))])
        .tested_by([
            from_slowest_start().at_most(TIME, round_bound(1)).but_not(AtMost(log_n())).deep(),
            far_tail().at_most(FAR_RATIO, log_n()).but_not(AtMost(constant())).deep(),
        ])
        .tested_by(factors(1))
        .tested_by(factors(2)),
    ]
}
