mod bounds;

use spatial_pp_checks::Random;

use super::fit::exponent_beside;
use super::{Estimate, Fit, Formula, Mean, MinorTerm, Sample, critical_value};

fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-3, "{found} is not {expected}");
}

#[test]
fn a_sample_by_hand() {
    let sample = Sample::new([4.0, 1.0, 3.0, 2.0].into_iter());
    assert_eq!([0.0, 0.5, 0.51, 1.0].map(|level| sample.quantile(level)), [1.0, 2.0, 3.0, 4.0]);
    assert_close(sample.standard_deviation(), (5.0_f64 / 3.0).sqrt());
    assert_close(critical_value(0.05, 4), 3.182);
    assert_close(sample.mean_estimate(0.05).high, 2.5 + 2.054);
    assert_eq!(Sample::new([1.0].into_iter()).mean_estimate(0.05).high, f64::INFINITY);
}

#[test]
fn a_chance_has_the_exact_interval() {
    assert_eq!(Estimate::of_chance(5, 10, 0.05).to_string(), "0.500 [0.187, 0.813]");
    assert_close(Estimate::of_chance(0, 10, 0.05).high, 1.0 - 0.025_f64.powf(0.1));
    assert_eq!((Estimate::of_chance(0, 10, 0.05).low, Estimate::of_chance(10, 10, 0.05).high), (0.0, 1.0));
}

#[test]
fn intervals_cover_the_truth_as_often_as_they_say() {
    let (mut random, mut covered) = (Random::new(1, &[]), [0, 0]);
    for _ in 0..1000 {
        let sample = Sample::new((0..100).map(|_| random.below(1 << 30) as f64 / f64::from(1 << 30)));
        let estimates = [(sample.mean_estimate(0.1), 0.5), (sample.quantile_estimate(0.8, 0.1), 0.8)];
        for (count, (estimate, truth)) in covered.iter_mut().zip(estimates) {
            *count += u32::from(estimate.low <= truth && truth <= estimate.high);
        }
    }
    assert!((870..=930).contains(&covered[0]) && (880..=960).contains(&covered[1]), "{covered:?}");
}

#[test]
fn the_fit_sees_through_a_logarithmic_term() {
    let mean = |n: f64| {
        let value = 0.8 * n.powf(2.0 / 3.0) + 2.0 * n.ln();
        Mean { n, value, standard_error: value / 500.0 }
    };
    let fit = Fit::of(&[1e2, 1e3, 1e4].map(mean), true).unwrap();
    assert_close(fit.exponent().value, 0.667);
    assert!(fit.straight.high < 0.64 && fit.exponent().high - fit.exponent().low < 0.02);
    assert!(Fit::of(&[mean(1e3)], true).is_none());

    let noisier = [1e2, 1e3, 1e4].map(|n| Mean { standard_error: mean(n).value / 70.0, ..mean(n) });
    assert!(Fit::of(&noisier, true).unwrap().with_log_term.unwrap().low > 0.6);
}

#[test]
fn a_constant_term_misleads_the_fit_with_a_logarithm_and_not_its_own() {
    let means = [128.0, 1024.0, 4096.0].map(|n: f64| Mean {
        n,
        value: 0.7 * n.powf(0.25) + 0.5,
        standard_error: 0.002,
    });
    assert_close(exponent_beside(MinorTerm::Constant, &means).unwrap().value, 0.25);
    assert!(exponent_beside(MinorTerm::Logarithm, &means).unwrap().low > 0.3);
}

#[test]
fn formulas_are_read_as_a_mathematician_writes_them() {
    let at_100 = |text| (Formula::parse(text).unwrap().at)(100.0);
    let log = 100_f64.ln();
    let cases = [
        ("n^(1/2)", 10.0),
        ("n log n / 2", 50.0 * log),
        ("log(n)^2", log * log),
        ("log n^2", 2.0 * log),
        ("2^3^2 - 1 - sqrt(n)", 501.0),
        ("3n^-1 + 0.5", 0.53),
        ("1e3 log10(n) + ln(n) - log2(8)", 1997.0 + log),
    ];
    for (text, value) in cases {
        assert!((at_100(text) - value).abs() < 1e-9, "{text}");
    }
    let error = |text| Formula::parse(text).err().unwrap().to_string();
    assert_eq!(
        error("n * (m)"),
        "the formula needs n, a number, log, sqrt or a bracket here:\n  n * (m)\n       ^"
    );
    assert!(error("n^1/2").contains("n^(1/2)") && error("log3(n)").contains("a bracket or a space"));
    assert!(error("log(n").contains("closing bracket") && error("n 2").contains("an operator"));
}
