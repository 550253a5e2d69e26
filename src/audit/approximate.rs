//! This project's claims on noise and movement, and on the two protocols that cope with them.

use spatial_pp_checks::Until;
use spatial_pp_spec::Rational;

use super::formulas::log_n;
use super::of_the_paper::leader_runs;
use super::shorthand::{on_a_line, timed};
use crate::beyond;
use crate::claims::claim::{Claim, ClaimKind, Origin};
use crate::claims::hypotheses::Hypothesis::Chance;
use crate::claims::probe::Probe;
use crate::claims::studies::{PASSES, STABILISES, Study, TIME};
use crate::library::{Time, time};
use crate::paper;
use crate::populations::Population;
use crate::simulation::RMS_ERROR;
use crate::statistics::{Formula, Trial};
use crate::subject::Setup;

/// Generated populations of more than 12 agents lie in a square of side 10⁶. This is a hundredth of that.
const HUNDREDTH: i64 = 10_000;

fn springs() -> Setup {
    paper::in_spp(beyond::springs())
}

fn claim(id: &'static str, source: &'static str, topic: &'static str, statement: &'static str) -> Claim {
    Claim::of(Origin::Beyond, id, source, topic, statement)
}

/// The test that four runs in five pass.
fn mostly(study: Study) -> Probe {
    study.test(PASSES, Chance(Formula::new("4/5", |_| 0.8)))
}

/// Whether runs of n agents are correct by this time.
fn in_time(runs: Time, n: usize, limit: f64) -> Study {
    Study::passing(runs.max_time(limit), "it is correct in time", ([n; 2], 60), Trial::is_timed)
}

/// Whether the error at the end is within a quarter of this.
fn ends_near(setup: Setup, error: f64) -> Study {
    let runs = timed(setup, 2).until(Until::Silent).max_time(250.0);
    let is_near =
        move |trial: &Trial| trial.measure(RMS_ERROR).is_some_and(|own| (own / error - 1.0).abs() <= 0.25);
    Study::passing(runs, &format!("its last error is within a quarter of {error:.0}"), ([32; 2], 60), is_near)
}

fn of_noise() -> Vec<Claim> {
    let noisy = |setup: Setup| in_time(timed(setup.noise(HUNDREDTH), 2), 16, 400.0);
    let repair = || [mostly(noisy(springs())).unlike(noisy(springs().accuracy(HUNDREDTH / 4)))];
    let stays = |setup: Setup, offset: &'static str| {
        let has_stayed = move |trial: &Trial| matches!(trial.measures.get(offset), Some((Some(first), last)) if (last - first).abs() <= 1.0);
        let runs = timed(setup.noise(1), 1).until(Until::Silent).max_time(100.0);
        Study::passing(
            runs,
            &format!("its {} ends within 1 of where it began", offset.replace('_', " ")),
            ([16; 2], 60),
            has_stayed,
        )
    };
    vec![
        claim(
            "noise-leader",
            "noise",
            "leader with noisy distances",
            "With noisy distances, the leader protocol still gives every agent a label",
        )
        .of_kind(ClaimKind::Stricter)
        .tested_by([Probe::search(
            paper::leader().noise(Rational::fraction(1, 100)),
            on_a_line([0, 3, -4]),
            &["finishes"],
        )
        .known_to_fail()])
        .repaired_by(repair()),
        claim(
            "noise-self-stabilising",
            "noise",
            "Section 3 with noisy distances",
            "With noisy distances, a population that the self-stabilising protocol has localised stays so",
        )
        .of_kind(ClaimKind::Stricter)
        .tested_by([Probe::search(
            paper::self_stabilising().noise(Rational::fraction(1, 100)).start("fresh"),
            on_a_line([0, 3]),
            &["stays-localised"],
        )
        .known_to_fail()])
        .repaired_by(repair()),
        claim(
            "averaging-drift",
            "noise",
            "averaging ends the drift",
            "With the mean in place of the maximum, labels from noisy vector queries do not drift",
        )
        .tested_by([mostly(stays(paper::in_spp(beyond::averaging()), "mean_offset"))
            .unlike(stays(paper::vector(), "largest_offset"))]),
    ]
}

fn of_springs() -> Vec<Claim> {
    let stepping = |step: i128| springs().set("step", Rational::fraction(1, step));
    let of_noise = |noise: i64, step: f64| noise as f64 * (step / (3.0 * (2.0 - step))).sqrt();
    let noise_test = |noise: i64, step: i128, [other_noise, other_step]: [i64; 2]| {
        let error = of_noise(noise, 1.0 / step as f64);
        mostly(ends_near(stepping(step).noise(noise), error))
            .unlike(ends_near(stepping(other_step.into()).noise(other_noise), error))
    };
    let moving = |speed: i64| ends_near(springs().speed(speed), 1.2 * HUNDREDTH as f64);
    let ten = || {
        Population::points([
            [35, 7],
            [34, 7],
            [27, 24],
            [27, 37],
            [38, 0],
            [11, 4],
            [30, 8],
            [44, 13],
            [1, 44],
            [44, 49],
        ])
    };
    let unfolds = |extra_axes: i64| {
        let setup = springs().set("extra-axes", extra_axes).accuracy(Rational::fraction(1, 100));
        Study::runs(time(setup).population(ten()).max_time(300.0), [10; 2], 400).named(&format!(
            "springs on ten fixed points, until time 300, with --set extra-axes={extra_axes}"
        ))
    };
    let accurate = |setup: Setup| in_time(timed(setup.accuracy(HUNDREDTH), 2), 32, 500.0);
    let triangle = || Population::points([[0, 0], [24, 0], [12, 20]]);
    vec![
        claim("springs-time", "springs", "its time", "Springs reaches an error of a thousandth of the population's width in time O(log n)")
            .tested_by([Study::runs(timed(springs(), 2), [32, 512], 40).at_most(TIME, log_n()).unlike(leader_runs(2))])
            .tested_by([mostly(in_time(timed(springs(), 2), 2048, 110.0)).unlike(in_time(timed(paper::leader(), 2), 2048, 110.0)).deep()]),
        claim("springs-error", "springs", "its last error", "With noise E and step s, the error of springs settles near E·(s / (6 − 3s))^(1/2). With speed V and whole steps, it settles near 1.2 V")
            .tested_by([noise_test(HUNDREDTH, 1, [HUNDREDTH, 2]), noise_test(HUNDREDTH, 2, [2 * HUNDREDTH, 2]).deep()])
            .tested_by([mostly(moving(HUNDREDTH)).unlike(moving(HUNDREDTH / 2)).deep()]),
        claim("springs-folds", "springs", "an extra axis opens folds", "With an extra axis, springs seldom stays folded on ten points on which it often does without")
            .tested_by([unfolds(1).test(STABILISES, Chance(Formula::new("19/20", |_| 0.95))).unlike(unfolds(0))]),
        claim("springs-range", "limited range", "springs on a network", "Springs unfolds where only agents within two fifths of the population's width meet").of_kind(ClaimKind::Stricter)
            .tested_by([mostly(accurate(springs().range(40 * HUNDREDTH))).known_to_fail()])
            .repaired_by([mostly(accurate(springs().near(60 * HUNDREDTH))).unlike(accurate(springs().range(40 * HUNDREDTH)))]),
        claim("springs-any-start", "springs", "it self-stabilises", "Springs becomes accurate from any labels").of_kind(ClaimKind::Stricter)
            .tested_by([Probe::search(springs().start("origin"), triangle(), &["stabilises"]).known_to_fail()])
            .repaired_by([mostly(accurate(springs())).unlike(accurate(springs().start("line")))]),
    ]
}

pub(super) fn claims() -> Vec<Claim> {
    of_noise().into_iter().chain(of_springs()).collect()
}
