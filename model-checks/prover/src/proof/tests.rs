//! Nothing is proved by default. These tests need z3, so they run only with `--include-ignored`.

use super::{Case, Lemma, LemmaReport, Verdict};
use crate::Rational;
use crate::path::{Domain, assume, input, mark, require};
use crate::solver::Solver;

pub fn examined(lemma: &Lemma) -> LemmaReport {
    lemma.prove("test", &Solver::new(60, None), 2, &|| {}).unwrap()
}

fn of_any_number(reaches: &[&'static str], body: fn(Rational)) -> LemmaReport {
    let cases = vec![Case::new("any number", move || body(input("x", Domain::Real)))];
    examined(&Lemma { name: "test", k: 1, statement: "", cases, reaches: reaches.into() })
}

#[track_caller]
fn assert_unknown(report: LemmaReport, obstacle: &str) {
    assert!(report.verdict == Verdict::Unknown && report.obstacles[0].contains(obstacle), "{report:?}");
}

#[test]
#[ignore = "needs z3"]
fn the_solver_closes_a_true_inequality_and_refutes_a_false_one() {
    let report = of_any_number(&[], |x| require(x.squared() + Rational::ONE >= &x + &x, "it is a square"));
    assert_eq!((report.verdict, report.closed_by_solver), (Verdict::Proved, 1));
    let example = of_any_number(&[], |x| require(x.squared() + Rational::ONE > &x + &x, "it is positive"))
        .counterexample
        .unwrap();
    assert_eq!((example.values["x"].as_str(), example.replayed), (Some("1"), true));
}

#[test]
#[ignore = "needs z3"]
fn a_division_by_zero_is_refuted() {
    let example = of_any_number(&[], |x| drop(&x / (&x + Rational::fraction(2, 3)))).counterexample.unwrap();
    assert_eq!((example.values["x"].as_str(), example.replayed), (Some("-2/3"), true));
}

#[test]
#[ignore = "needs z3"]
fn an_irrational_counterexample_is_not_said_to_have_been_run() {
    let example = of_any_number(&[], |x| require(x.squared() != Rational::integer(2), "it is no root"))
        .counterexample
        .unwrap();
    assert!(!example.replayed && example.values["x"].as_str().unwrap().contains("1.41421"), "{example:?}");
}

#[test]
#[ignore = "needs z3"]
fn what_is_not_established_is_unknown() {
    assert_unknown(
        of_any_number(&[], |x| require(x.words().is_some(), "it is small")),
        "`words` has no symbolic meaning",
    );
    assert_unknown(of_any_number(&[], |x| assume(x.squared() + Rational::ONE < &x + &x)), "no inputs meet");
    let rational =
        |_| require(input("y", Domain::Rational).squared() != Rational::integer(2), "it is no root");
    assert_unknown(of_any_number(&[], rational), "outside the lemma");
    let dead_rule = |x: Rational| {
        if x.squared() + Rational::ONE < &x + &x {
            mark("rule");
        }
    };
    assert_unknown(of_any_number(&["rule"], dead_rule), "no possible path reaches rule");
    // This is true of rationals, so the path that fails is one that only the abstraction of `sqrt` has.
    assert_unknown(
        of_any_number(&[], |x| require(x.squared().sqrt().is_some(), "it has a root")),
        "do not fail when they are run",
    );
}
