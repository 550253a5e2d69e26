//! The test of a bound on samples whose means and errors are known. The figures were worked out apart from the code.

use crate::statistics::Side::{AtLeast, AtMost};
use crate::statistics::Support::{Consistent, Contradicted, Inconclusive};
use crate::statistics::{Bound, Column, Estimate, Formula, MinorTerm, Sample, Side, Statistic, Support};

const SIZES: [f64; 4] = [1e2, 1e3, 1e4, 1e5];

/// Half of the trials lie above the mean by the share `spread`, and half below.
fn column(n: f64, mean: f64, spread: f64, trials: usize) -> Column {
    let values = [1.0 + spread, 1.0 - spread].into_iter().cycle().take(trials).map(|factor| factor * mean);
    Column { n, sample: Sample::new(values), censored: 0 }
}

fn columns(mean: impl Fn(f64) -> f64, spread: f64) -> [Column; 4] {
    SIZES.map(|n| column(n, mean(n), spread, 100))
}

fn power(exponent: f64, spread: f64) -> [Column; 4] {
    columns(|n| n.powf(exponent), spread)
}

#[track_caller]
fn assert_judged(columns: &[Column], (side, bound): (Side, &str), verdict: Support, words: &[&str]) {
    let formula = Formula::parse(bound).unwrap();
    let bound =
        Bound { side, formula: &formula, statistic: Statistic::Mean, minor_term: MinorTerm::Logarithm };
    let test = bound.test(columns, 0.05).unwrap();
    assert!(
        test.verdict == verdict && words.iter().all(|words| test.explanation.contains(words)),
        "{test:?}"
    );
}

const UPPER: (Side, &str) = (AtMost, "sqrt(n)");
const LOWER: (Side, &str) = (AtLeast, "sqrt(n)");

#[test]
fn each_verdict_has_its_figures() {
    let words = [
        "n = 1,000 to 100,000, the mean",
        "power 1.04 [0.99, 1.09]; up to 1.10",
        "faster than the bound by a factor n^0.07, or (log n)^0.7",
    ];
    assert_judged(&power(0.52, 0.4), UPPER, Consistent, &words);
    assert_judged(&power(0.48, 0.4), LOWER, Consistent, &["power 0.96 [0.91, 1.01]; down to 0.90", "slower"]);
    assert_judged(&power(0.6, 0.1), UPPER, Contradicted, &["power 1.20 [1.19, 1.21]"]);
    assert_judged(&power(0.4, 0.1), LOWER, Contradicted, &["power 0.80 [0.79, 0.81]"]);
    assert_judged(&power(0.56, 0.5), UPPER, Inconclusive, &["About 1,900 trials"]);
    assert_judged(&power(0.548, 0.93), UPPER, Inconclusive, &["About 240 trials"]);
    assert_judged(&power(0.551, 0.5), UPPER, Inconclusive, &[". A wider range"]);
    assert_judged(
        &power(0.01, 0.1),
        (AtMost, "1"),
        Consistent,
        &["by a factor 1.05 [1.02, 1.08]; up to 1.11"],
    );
    assert_judged(&power(-0.01, 0.1), (AtLeast, "1"), Consistent, &["[0.93, 0.98]; down to 0.90"]);
    assert_judged(&columns(f64::ln, 0.1), (AtMost, "log(n)"), Consistent, &["power 1.00", "up to 1.20"]);
}

#[test]
fn an_interval_that_touches_a_threshold_decides_nothing() {
    let judged = |[low, value, high]: [f64; 3]| Support::of(Estimate { value, low, high }, 3.0);
    let intervals = [[3.1, 4.0, 5.0], [3.0, 4.0, 5.0], [1.0, 3.0, 5.9], [1.0, 3.0, 6.0]];
    assert_eq!(intervals.map(judged), [Contradicted, Inconclusive, Consistent, Inconclusive]);
}

#[test]
fn a_verdict_that_lower_order_terms_may_have_caused_is_withdrawn() {
    let bent = |factors: [f64; 4], spread| {
        [0, 1, 2, 3].map(|i| column(SIZES[i], SIZES[i].sqrt() * factors[i], spread, 100))
    };
    assert_judged(&bent([1.0, 1.0, 0.8, 1.0], 0.1), UPPER, Inconclusive, &["between the two largest sizes"]);
    // The same bend within the noise, and a bend within the allowance, withdraw nothing.
    assert_judged(&bent([1.0, 1.0, 0.85, 1.0], 0.7), UPPER, Consistent, &[]);
    assert_judged(&bent([1.0, 1.0, 0.97, 1.0], 0.05), UPPER, Consistent, &[]);
    assert_judged(&bent([1.0, 1.0, 1.5, 1.5], 0.1), UPPER, Inconclusive, &["the departure fades"]);
    assert_judged(&bent([1.0, 1.0, 3.0, 4.0], 0.1), UPPER, Contradicted, &[]);
    assert_judged(&bent([1.0, 1.0, 1.25, 1.56], 0.5), UPPER, Contradicted, &[]);

    let hidden = |exponent: f64, logs: f64| columns(|n| n.powf(exponent) + logs * n.ln(), 0.01);
    assert_judged(&hidden(0.6, 20.0), UPPER, Inconclusive, &["gives b = 0.60", "grows as n^0.50"]);
    assert_judged(&hidden(0.53, 20.0), UPPER, Consistent, &[]);
    assert_judged(&hidden(0.47, 5.0), LOWER, Inconclusive, &["gives b = 0.47"]);
    assert_judged(&hidden(0.42, 5.0), LOWER, Contradicted, &[]);
}

#[test]
fn censored_trials_can_only_contradict_an_upper_bound() {
    let censored = |exponent: f64, place: usize| {
        let mut columns = power(exponent, 0.1);
        columns[place].censored = 1;
        columns
    };
    assert_judged(&censored(0.6, 3), UPPER, Contradicted, &[]);
    for (columns, bound) in [(censored(0.6, 1), UPPER), (censored(0.5, 3), UPPER), (censored(0.4, 3), LOWER)]
    {
        assert_judged(&columns, bound, Inconclusive, &["1 trial failed or did not finish"]);
    }
}

#[test]
fn it_needs_three_sizes_a_wide_range_and_thirty_trials() {
    let at =
        |sizes: &[f64], trials| sizes.iter().map(|&n| column(n, n.sqrt(), 0.01, trials)).collect::<Vec<_>>();
    assert_judged(&at(&[20.0, 80.0, 320.0], 30), UPPER, Consistent, &["from n = 20 to 320"]);
    assert_judged(&at(&[10.0, 40.0, 160.0], 29), UPPER, Inconclusive, &["at least 30 trials"]);
    assert_judged(&at(&[10.0, 40.0, 159.0], 30), UPPER, Inconclusive, &["such as 160"]);
    assert_judged(&at(&[10.0, 1000.0], 30), UPPER, Inconclusive, &["such as 100"]);
    assert_judged(&at(&[10.0, 40.0, 80.0, 1000.0], 30), UPPER, Consistent, &["from n = 40 to"]);
    assert_judged(&columns(|_| 0.0, 0.1), UPPER, Inconclusive, &["the mean is 0"]);
}

#[test]
fn sizes_at_which_lower_order_terms_rule_decide_nothing() {
    let at = |sizes: [f64; 3]| sizes.map(|n| column(n, (n - 1.0).powi(2) / n, 0.01, 100));
    assert_judged(&at([2.0, 4.0, 32.0]), (AtMost, "n"), Inconclusive, &["at n = 2,", "a larger size"]);
    for side in [AtMost, AtLeast] {
        assert_judged(&at([20.0, 100.0, 500.0]), (side, "n"), Consistent, &[]);
    }
    // No term in 1/n explains these.
    assert_judged(&at([8.0, 32.0, 128.0]), (AtMost, "1"), Contradicted, &[]);
    assert_judged(&at([8.0, 32.0, 128.0]), (AtMost, "n^2"), Consistent, &[]);
}

#[test]
fn a_tail_is_a_quantile_over_the_mean() {
    let column = Column { n: 4.0, sample: Sample::new((1..=100).map(f64::from)), censored: 0 };
    let ratio = |statistic: Statistic| (statistic.logarithm(&column, 0.05).value.exp() * 50.5).round();
    assert_eq!([Statistic::Tail, Statistic::LowerTail].map(ratio), [75.0, 25.0]);
}

#[test]
fn times_that_were_cut_support_only_a_lower_bound_and_only_if_the_smaller_size_is_whole() {
    let formula = Formula::parse("sqrt(n)").unwrap();
    let bound = |side| Bound {
        side,
        formula: &formula,
        statistic: Statistic::Mean,
        minor_term: MinorTerm::Logarithm,
    };
    let verdict = |side, exponent, cut: usize| {
        let mut columns = power(exponent, 0.1);
        columns[cut].censored = 5;
        bound(side).test_cut_times(&columns, 0.05).unwrap().verdict
    };
    assert_eq!(verdict(AtLeast, 0.5, 3), Consistent);
    assert_eq!(
        [verdict(AtMost, 0.5, 3), verdict(AtLeast, 0.4, 3), verdict(AtLeast, 0.5, 1)],
        [Inconclusive; 3]
    );
    let limits = [AtMost, AtLeast].map(|side| bound(side).limit(&power(0.5, 0.1), 0.05).1.unwrap());
    assert!((limits[0] - 100_f64.powf(0.05)).abs() < 1e-9 && (limits[0] * limits[1] - 1.0).abs() < 1e-9);
}
