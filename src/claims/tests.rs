//! The tests behind `verify` must be able to fail.

use spatial_pp_checks::Limits;

use super::bounds::Hypothesis;
use super::of_the_paper::{generic, log_n};
use super::probe::Probe;
use super::studies::{STABILISES, Study, UNIQUE_LEADER, UNTIL_SILENT};
use super::{Context, Standing, all};
use crate::library::time;
use crate::statistics::Formula;
use crate::subject::paper;

fn verdict_within(limits: Limits, probe: Probe) -> Standing {
    probe.run("test", false, &mut Context::new(1, false, 2, limits)).unwrap().verdict
}

fn verdict(probe: Probe) -> Standing {
    verdict_within(Limits::default(), probe)
}

fn runs(contacts: usize) -> Study {
    Study::runs(time(paper::epidemic(contacts)), [32, 512], 200)
}

fn power(exponent: [u32; 2]) -> Formula {
    Formula::power_log(exponent, [0, 1])
}

#[test]
fn a_slow_protocol_is_rejected() {
    assert_eq!(verdict(runs(1).at_most(UNTIL_SILENT, log_n())), Standing::Consistent);
    assert_eq!(verdict(runs(2).at_most(UNTIL_SILENT, log_n())), Standing::Contradicted);
}

#[test]
fn a_wrong_exponent_is_rejected_on_either_side() {
    let at_least = |exponent| {
        Study::runs(time(paper::epidemic(3)), [512, 4096], 200)
            .test(UNTIL_SILENT, Hypothesis::AtLeast(power(exponent)))
    };
    assert_eq!([[2, 3], [1, 1]].map(at_least).map(verdict), [Standing::Consistent, Standing::Contradicted]);
    let at_most = |exponent| runs(3).at_most(UNTIL_SILENT, power(exponent));
    assert_eq!([[2, 3], [1, 3]].map(at_most).map(verdict), [Standing::Consistent, Standing::Contradicted]);

    let relative = |exponent| {
        let hypothesis = Hypothesis::RelativeTo { other: runs(2), exponent, tolerance: 0.08 };
        runs(3).test(UNTIL_SILENT, hypothesis)
    };
    assert_eq!([1.0 / 6.0, 0.0].map(relative).map(verdict), [Standing::Consistent, Standing::Contradicted]);
}

#[test]
fn a_heavy_tail_is_rejected_though_the_mean_is_bounded() {
    // The time is 1, but with probability 1.5·n^(−1/4) it is n^(1/4).
    let spiky = Study::of_numbers([81, 6561], 1000, |n, random| {
        if random.below(1000) as f64 / 1000.0 < 1.5 * n.powf(-0.25) { n.powf(0.25) } else { 1.0 }
    });
    assert_eq!(verdict(spiky.at_most(UNTIL_SILENT, power([0, 1]))), Standing::Contradicted);
}

#[test]
fn a_chance_that_is_too_small_is_rejected() {
    let unique = |least: f64| {
        let study = Study::runs(time(paper::election()), [16, 64], 400);
        study.test(UNIQUE_LEADER, Hypothesis::Chance(Formula::new("", move |_| least)))
    };
    assert_eq!([0.2, 0.6].map(unique).map(verdict), [Standing::Consistent, Standing::Contradicted]);
}

#[test]
fn trials_that_were_stopped_support_no_bound() {
    let stopped = || Study::runs(time(paper::epidemic(3)).max_time(2.0), [32, 128], 20);
    assert_eq!(verdict(stopped().at_most(UNTIL_SILENT, log_n())), Standing::Inconclusive);
    let mostly = Hypothesis::Chance(Formula::new("", |_| 0.8));
    assert_eq!(verdict(stopped().test(STABILISES, mostly)), Standing::Contradicted);
}

#[test]
fn a_search_holds_only_if_it_is_complete_and_not_vacuous() {
    assert_eq!(verdict(Probe::thorough_search(paper::leader(), generic(4, 2))), Standing::Holds);
    assert_eq!(verdict(Probe::thorough_search(paper::leader(), generic(2, 2))), Standing::Inconclusive);
    let localised = paper::self_stabilising().start("localised");
    assert_eq!(verdict(Probe::search(localised, generic(2, 1), &["clean-restart"])), Standing::Inconclusive);
    assert_eq!(verdict(Probe::search(paper::leader().printed(), generic(3, 2), &[])), Standing::Refuted);

    let mut limits = Limits::default();
    limits.configurations = Some(5);
    assert_eq!(
        verdict_within(limits, Probe::search(paper::leader(), generic(4, 2), &[])),
        Standing::Inconclusive
    );
}

#[test]
fn every_numbered_statement_about_a_protocol_has_a_claim() {
    let numbered =
        |kind: &'static str, numbers: &'static [u32]| numbers.iter().map(move |n| (kind, n.to_string()));
    let statements = numbered("Lemma", &[1, 2, 6, 7, 8, 10, 11, 12])
        .chain(numbered("Theorem", &[3, 4, 9, 13, 14, 15]))
        .chain(numbered("Fact", &[1, 2, 3, 4]));
    let claims = all();
    for (kind, number) in statements {
        let cites = |source: &str| source.split([' ', ',']).take(2).eq([kind, &number]);
        assert!(claims.iter().any(|claim| cites(claim.source)), "{kind} {number}");
    }
}
