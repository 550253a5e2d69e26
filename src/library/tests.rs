//! The calibration of the test of a bound: how often it is wrong on data whose growth is known.
//! It fails unless `docs/evidence.md` and `docs/statistics.md` have the rows that it works out.

use rand::SeedableRng;
use rand::distr::Distribution;
use rand::rngs::Xoshiro256PlusPlus;

use super::time;
use crate::base::words::grouped;
use crate::paper;
use crate::statistics::RISK;
use crate::statistics::{Bound, Column, Formula, MinorTerm, Sample, Side, Statistic, Support};

const SIZES: &[f64] = &[1e2, 1e3, 1e4, 1e5];

/// Noise with mean 1, from a uniform number in (0, 1).
type Noise = fn(f64) -> f64;
/// About as wide as a time of the paper's protocols, and skewed like it.
const MILD: Noise = |uniform| 1.0 + 0.14 * (-(-uniform.ln()).ln() - 0.5772);
const EXPONENTIAL: Noise = |uniform| -uniform.ln();

/// The shares of so many experiments that are consistent, inconclusive and contradicted, in per cent.
fn rates(experiments: u64, verdict: impl Fn(u64) -> Support) -> [f64; 3] {
    let verdicts: Vec<_> = (0..experiments).map(verdict).collect();
    let share = |wanted| {
        100.0 * verdicts.iter().filter(|&&verdict| verdict == wanted).count() as f64 / experiments as f64
    };
    [Support::Consistent, Support::Inconclusive, Support::Contradicted].map(share)
}

fn synthetic(
    [truth, bound]: [&str; 2],
    sizes: &[f64],
    noise: Noise,
    trials: usize,
    experiments: u64,
) -> [f64; 3] {
    let [truth, formula] = [truth, bound].map(|text| Formula::parse(text).unwrap());
    rates(experiments, |seed| {
        let mut uniform = rand::distr::Open01.sample_iter(Xoshiro256PlusPlus::seed_from_u64(seed));
        let columns = sizes.iter().map(|&n| {
            let mean = (truth.at)(n);
            Column {
                n,
                sample: Sample::new(uniform.by_ref().take(trials).map(|draw| mean * noise(draw))),
                censored: 0,
            }
        });
        Bound {
            side: Side::AtMost,
            formula: &formula,
            statistic: Statistic::Mean,
            minor_term: MinorTerm::Logarithm,
        }
        .test(&columns.collect::<Vec<_>>(), RISK)
        .unwrap()
        .verdict
    })
}

#[test]
fn at_the_edges_of_what_it_allows_the_test_errs_as_seldom_as_it_says() {
    for noise in [MILD, EXPONENTIAL] {
        let ([_, _, rejected], [accepted, _, _]) = (
            synthetic(["n^1.05", "n"], SIZES, noise, 100, 400),
            synthetic(["n^1.1", "n"], SIZES, noise, 100, 400),
        );
        assert!((0.5..5.0).contains(&rejected) && accepted < 5.0, "{rejected} {accepted}");
    }
}

#[test]
fn a_late_bend_is_no_pass() {
    assert_eq!(
        synthetic(["3000 * sqrt(n) + 1000000 + (n^2) / 1000", "n^(1/2)"], SIZES, MILD, 200, 50)[0],
        0.0
    );
}

fn cell(rates: [f64; 3]) -> String {
    rates.map(|rate| ((rate * 10.0).round() / 10.0).to_string()).join(" / ")
}

#[track_caller]
fn assert_published(rows: impl IntoIterator<Item = String>) {
    let manual = [include_str!("../../docs/evidence.md"), include_str!("../../docs/statistics.md")].concat();
    let missing: Vec<_> = rows.into_iter().filter(|row| !manual.contains(row)).collect();
    assert!(missing.is_empty(), "the manual lacks these rows:\n{}", missing.join("\n"));
}

#[test]
#[ignore = "it takes half a minute, and .ci/run runs it"]
fn calibration_on_synthetic_times() {
    let cases = [
        ("sqrt(n)", "sqrt(n)"),
        ("sqrt(n) + 5 log n", "sqrt(n)"),
        ("sqrt(n) - log n", "sqrt(n)"),
        ("log n - 2", "log n"),
        ("log n - 3", "log n"),
        ("n^0.55", "sqrt(n)"),
        ("n^0.6", "sqrt(n)"),
        ("n log n", "n"),
        ("log n", "log(log(n))"),
        ("log(n)^2", "log n"),
        ("n^0.6 + 20 log n", "sqrt(n)"),
    ];
    let large = cases.map(|(truth, bound)| (truth, bound, SIZES));
    let small = [("(1 - 1/n) * (log(n - 0.5) + 0.577)", "log n"), ("n - 2 + 1/n", "n")].into_iter().flat_map(
        |(truth, bound)| {
            [&[2.0, 4.0, 32.0], &[8.0, 32.0, 128.0], &[16.0, 64.0, 256.0]]
                .map(|sizes| (truth, bound, &sizes[..]))
        },
    );
    assert_published(large.into_iter().chain(small).map(|(truth, bound, sizes)| {
        let cells = [(MILD, 200), (EXPONENTIAL, 200), (EXPONENTIAL, 30)]
            .map(|(noise, trials)| cell(synthetic([truth, bound], sizes, noise, trials, 500)));
        let range = format!("{} to {}", sizes[0], grouped(sizes[sizes.len() - 1]));
        format!("| `{truth}` | `{bound}` | {range} | {} |", cells.join(" | "))
    }));
}

#[test]
#[ignore = "it takes minutes"]
fn calibration_on_real_times() {
    let mut rows = Vec::new();
    for contacts in 2..=4 {
        let law = paper::limit_law::sample(contacts, 100_000, 1);
        let figures = [law.mean(), law.standard_deviation()]
            .into_iter()
            .chain([0.1, 0.5, 0.9, 0.99].map(|level| law.quantile(level)));
        let figures: Vec<_> = figures.map(|figure| format!("{figure:.3}")).collect();
        rows.push(format!("| {contacts} | {} |", figures.join(" | ")));
    }
    let real = [
        (paper::leader(), "leader", ["sqrt(n)", "(n log n)^(1/3)", "n^(1/3)"]),
        (paper::vector(), "vector", ["log n", "log(log(n))", "sqrt(log n)"]),
        (paper::epidemic(3), "epidemic", ["n^(2/3)", "sqrt(n)", "sqrt(n log n)"]),
    ];
    for (setup, name, bounds) in real {
        let timings: Vec<_> = (0..40)
            .map(|seed| {
                time(setup.clone())
                    .dimension(1)
                    .sizes([100, 1000, 10_000])
                    .trials(50)
                    .seed(seed)
                    .run()
                    .unwrap()
            })
            .collect();
        let of_lower = rates(40, |seed| timings[seed as usize].at_least(bounds[0]).unwrap().verdict);
        rows.push(format!("| `{name}` | at least `{}` | {} |", bounds[0], cell(of_lower)));
        for bound in bounds {
            let of_upper = rates(40, |seed| timings[seed as usize].at_most(bound).unwrap().verdict);
            rows.push(format!("| `{name}` | at most `{bound}` | {} |", cell(of_upper)));
        }
    }
    assert_published(rows);
}
