//! The tests behind `verify` must be able to fail.

use spatial_pp_checks::Limits;

use super::formulas::{constant, log_log_n, log_n, power};
use super::limit_law::follows_law;
use super::shorthand::generic;
use super::{all, findings, theorems, verify};
use crate::claims::claim::ClaimKind;
use crate::claims::evidence::{Means, Standing};
use crate::claims::hypotheses::Hypothesis::{
    AtLeast, AtMost, Chance, Exactly, LowerTail, RelativeTo, Tail, TailShape,
};
use crate::claims::probe::Probe;
use crate::claims::studies::{STABILISES, Study, TAIL, UNIQUE_LEADER, UNTIL_SILENT};
use crate::library::time;
use crate::paper;
use crate::paper::predictions::one_contact_mean;
use crate::statistics::Formula;

fn verdict_within(limits: Limits, probe: Probe) -> Standing {
    probe.run("test", 1, &mut verify().limits(limits).context()).unwrap().verdict
}

fn verdict(probe: Probe) -> Standing {
    verdict_within(Limits::default(), probe)
}

fn runs(contacts: usize) -> Study {
    Study::runs(time(paper::epidemic(contacts)), [32, 512], 200)
}

/// The first statement passes with the second as its rival, and the second is contradicted.
#[track_caller]
fn assert_told_apart(
    study: impl Fn() -> Study,
    statements: impl Fn() -> [crate::claims::hypotheses::Hypothesis; 2],
) {
    let ([right, wrong], [_, wrong_again]) = (statements(), statements());
    assert_eq!(verdict(study().test(UNTIL_SILENT, right).but_not(wrong)), Standing::Consistent);
    assert_eq!(verdict(study().test(UNTIL_SILENT, wrong_again)), Standing::Contradicted);
}

#[test]
fn each_kind_of_statement_can_fail() {
    let large = |contacts| runs(contacts).over(([128, 4096], 200));
    assert_told_apart(|| large(1), || [AtMost(log_n()), AtMost(log_log_n())]);
    assert_told_apart(|| large(1), || [AtLeast(log_n()), AtLeast(power(1, 4))]);
    assert_told_apart(|| runs(1), || [Exactly(Formula::new("", one_contact_mean)), Exactly(log_n())]);
    assert_told_apart(|| large(2), || [2, 3].map(|contacts| follows_law(2, contacts)));
    assert_told_apart(
        || runs(3),
        || [1.0 / 7.0, 0.0].map(|exponent| RelativeTo { other: runs(2), exponent, margin: 0.04 }),
    );
    assert_told_apart(super::stages::first_meeting, || [Tail(log_n()), Tail(constant())]);
    assert_eq!(
        verdict(super::stages::first_meeting().test(UNTIL_SILENT, LowerTail(constant()))),
        Standing::Contradicted
    );
}

#[test]
fn a_true_statement_does_not_pass_while_a_rival_does() {
    let logarithmic = || runs(1).at_most(UNTIL_SILENT, log_n());
    assert_eq!(verdict(logarithmic().unlike(runs(2))), Standing::Consistent);
    assert_eq!(verdict(logarithmic().unlike(runs(2)).but_not(AtMost(power(1, 2)))), Standing::Inconclusive);
    assert_eq!(verdict(logarithmic()), Standing::Inconclusive);
}

#[test]
fn a_heavy_tail_is_rejected_though_the_mean_is_bounded() {
    // The time is 1, but with probability 3/n it is √n.
    let spiky = || {
        Study::of_numbers(TAIL.0, TAIL.1, |n, random| if random.below(n as u64) < 3 { n.sqrt() } else { 1.0 })
    };
    assert_eq!(
        verdict(spiky().at_most(UNTIL_SILENT, constant()).but_not(AtLeast(log_n()))),
        Standing::Consistent
    );
    assert_eq!(verdict(spiky().has_thin_tail(UNTIL_SILENT, log_n())), Standing::Contradicted);
}

#[test]
fn the_shape_of_a_tail_is_told_whatever_its_place_and_width() {
    fn wait(random: &mut spatial_pp_checks::Random) -> f64 {
        -((random.below(1 << 40) + 1) as f64 / (1_u64 << 40) as f64).ln()
    }
    let judged = |draw, most| {
        let gumbel = Study::of_numbers([8, 16], 0, |_, random| -wait(random).ln());
        let heavy = Study::of_numbers([8, 16], 0, |_, random| wait(random).powf(1.5));
        let rival = if most < 1.0 { gumbel } else { heavy }.named("rival");
        verdict(Study::of_numbers([8, 16], 12_000, draw).test(UNTIL_SILENT, TailShape(most)).unlike(rival))
    };
    assert_eq!(judged(|_, random| 100.0 + wait(random).sqrt(), 0.76), Standing::Consistent);
    assert_eq!(judged(|_, random| 100.0 - wait(random).ln() / 50.0, 0.76), Standing::Contradicted);
    assert_eq!(judged(|_, random| 100.0 + wait(random), 1.15), Standing::Consistent);
    assert_eq!(judged(|_, random| 100.0 + wait(random).powf(1.4), 1.15), Standing::Contradicted);
}

#[test]
fn the_right_spread_with_the_wrong_shape_is_not_the_limit_law() {
    let two_points =
        Study::of_numbers([128, 4096], 400, |n, random| n.sqrt() * (1.0 + 0.36 * random.below(2) as f64));
    assert_eq!(verdict(two_points.test(UNTIL_SILENT, follows_law(2, 2))), Standing::Contradicted);
}

#[test]
fn a_chance_that_is_too_small_is_rejected() {
    let (election, least) = (
        || Study::runs(time(paper::election()), [16, 64], 400),
        |least: f64| Chance(Formula::new("", move |_| least)),
    );
    assert_eq!(verdict(election().test(UNIQUE_LEADER, least(0.2)).but_not(least(0.6))), Standing::Consistent);
    assert_eq!(verdict(election().test(UNIQUE_LEADER, least(0.6))), Standing::Contradicted);
    let at_one_size = election().over(([16; 2], 400));
    assert_eq!(verdict(at_one_size.test(UNIQUE_LEADER, least(0.6))), Standing::Contradicted);
}

#[test]
fn trials_that_were_stopped_support_no_bound() {
    let stopped = || Study::runs(time(paper::epidemic(3)).max_time(2.0), [16, 256], 30);
    assert_eq!(verdict(stopped().at_most(UNTIL_SILENT, log_n()).unlike(runs(3))), Standing::Inconclusive);
    assert_eq!(
        verdict(stopped().test(UNTIL_SILENT, Exactly(Formula::new("", |_| 2.0))).unlike(runs(3))),
        Standing::Inconclusive
    );
    assert_eq!(
        verdict(stopped().test(STABILISES, Chance(Formula::new("", |_| 0.8)))),
        Standing::Contradicted
    );
}

#[test]
fn every_statistical_claim_has_a_rival() {
    for claim in
        all().iter().filter(|claim| claim.probes.iter().any(|probe| probe.means() == Means::Statistics))
    {
        assert!(
            claim.probes.iter().chain(&claim.repair).any(|probe| probe.has_rivals() && !probe.is_deep),
            "{}",
            claim.wording.id
        );
    }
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
fn a_statement_stands_alone_and_only_what_is_meant_to_fail_is_expected_to() {
    for claim in all() {
        assert!(
            !["It ", "Its ", "The same"].iter().any(|word| claim.wording.statement.starts_with(word)),
            "{}",
            claim.wording.id
        );
        let should_fail =
            [ClaimKind::Fault, ClaimKind::Stricter, ClaimKind::Control].contains(&claim.wording.kind);
        assert_eq!(!claim.repair.is_empty(), should_fail, "{}", claim.wording.id);
    }
}

/// A grid that is too small for some rule to fire would leave its claim inconclusive, whatever the seed.
#[test]
fn every_grid_of_the_catalogue_gets_its_expected_verdict() {
    let mut context = verify().context();
    for claim in all() {
        for probe in claim.probes.iter().filter(|probe| probe.is_on_a_grid() && !probe.is_deep) {
            let evidence = probe.run(&claim.wording.id, 1, &mut context).unwrap();
            assert_eq!(evidence.verdict, evidence.recorded, "{}: {}", evidence.method, evidence.result);
        }
    }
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
        assert!(claims.iter().any(|claim| cites(&claim.wording.source)), "{kind} {number}");
    }
}

#[test]
fn every_fault_has_a_finding_in_the_manual_and_every_finding_names_claims_that_exist() {
    let (claims, findings) = (all(), findings::all());
    let named = Vec::from_iter(findings.iter().flat_map(|finding| finding.claims.clone()));
    assert!(named.iter().all(|id| claims.iter().any(|claim| claim.wording.id == *id)), "{named:?}");
    for claim in claims.iter().filter(|claim| claim.wording.kind == ClaimKind::Fault) {
        assert!(named.contains(&&*claim.wording.id), "{}", claim.wording.id);
    }
    assert_eq!(findings.len(), include_str!("../../docs/findings.md").matches("\n### ").count());
    assert!(findings.iter().all(|finding| !finding.explanation.contains(['`', '*', '<', '['])));
}

#[test]
fn a_claim_quotes_its_theorems_with_their_dimensions_and_verdicts() {
    assert!(all().iter().all(|claim| claim.proof.is_some() != claim.wording.theorems.is_empty()));
    let [leader, printed] = ["leader", "printed-leader"].map(|name| theorems::named(name).remove(0));
    assert!(leader.is_proved && !printed.is_proved && leader.ids == ["leader-k1", "leader-k2", "leader-k3"]);
    assert!(
        leader.statement.contains("positions on the line or in the plane or in space, labels"),
        "{}",
        leader.statement
    );
}
