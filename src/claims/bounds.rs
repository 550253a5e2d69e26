//! Statistical tests of asymptotic claims.

use std::time::Instant;

use spatial_pp_checks::Limits;

use super::Standing;
use super::probe::{Context, Evidence};
use super::studies::{Observation, Study};
use crate::base::Error;
use crate::base::words::grouped;
use crate::statistics::{Chart, Estimate, Formula, MARGIN, Sample, Series, Style, excess, mean_excess};

/// An unclear test doubles its trials, and looks again, up to so many looks in all.
const LOOKS: u32 = 4;

/// Which of an study's numbers is meant, and what it is called.
pub(super) type Quantity = (usize, &'static str);

pub(super) enum Hypothesis {
    /// O(f) with high probability: of the mean, and of the quantile 1 − n^(−1/4).
    AtMost(Formula),
    /// Ω(f), of the mean.
    AtLeast(Formula),
    /// The quantity is 1 with at least this probability, at every size.
    Chance(Formula),
    /// Its mean over another study's grows with this exponent, to within a tolerance.
    RelativeTo { other: Study, exponent: f64, tolerance: f64 },
}

pub(super) struct Statistical {
    pub study: Study,
    pub quantity: Quantity,
    pub hypothesis: Hypothesis,
}

struct Judgement {
    verdict: Standing,
    result: String,
    series: Vec<Series>,
}

impl Statistical {
    pub fn run(&self, context: &mut Context, evidence: &mut Evidence) -> Result<(), Error> {
        let sizes = self.study.sizes(context.is_deep);
        // No test draws more than three intervals at a look.
        let risk = context.risk / f64::from(3 * LOOKS);
        let mut limits = Limits::default();
        (limits.time, limits.since) = (context.limits.time, Some(Instant::now()));
        evidence.method = format!("{}: {}", self.study.name, self.quantity.1);
        for look in 0..LOOKS {
            let trials = self.study.trials << look;
            let mut samples = |study: &Study| {
                let observed = sizes
                    .iter()
                    .map(|&n| study.observe(n, trials, &limits, context))
                    .collect::<Result<Vec<_>, _>>()?;
                let is_cut = observed.iter().flatten().any(|each: &Observation| !each.is_finished);
                Ok::<_, Error>((
                    observed
                        .iter()
                        .map(|all| Sample::new(all.iter().map(|each| each.values[self.quantity.0])))
                        .collect::<Vec<_>>(),
                    is_cut,
                ))
            };
            let ((own, mut is_cut), n) = (samples(&self.study)?, sizes.map(|n| n as f64));
            let (claim, mut judgement) = match &self.hypothesis {
                Hypothesis::AtMost(bound) => {
                    (format!("is O({})", bound.text), at_most(&n, &own, bound, risk))
                }
                Hypothesis::AtLeast(bound) => {
                    (format!("is Ω({})", bound.text), at_least(&n, &own, bound, risk))
                }
                Hypothesis::Chance(least) => {
                    (format!("has probability at least {}", least.text), chance(&n, &own, least, risk))
                }
                Hypothesis::RelativeTo { other, exponent, tolerance } => {
                    let (theirs, is_other_cut) = samples(other)?;
                    is_cut |= is_other_cut;
                    (
                        format!("over that of {} grows as n^({exponent:.3} ± {tolerance})", other.name),
                        relative(&n, [&own, &theirs], *exponent, *tolerance, risk),
                    )
                }
            };
            if is_cut
                && judgement.verdict == Standing::Consistent
                && !matches!(self.hypothesis, Hypothesis::Chance(_))
            {
                (judgement.verdict, judgement.result) =
                    (Standing::Inconclusive, "some trials did not stabilise".into());
            }
            let list = sizes.map(|n| n.to_string()).join(",");
            evidence.method = format!(
                "{}: {} {claim}; {} trials at n = {}",
                self.study.name,
                self.quantity.1,
                grouped(trials),
                list.replace(',', ", ")
            );
            if self.study.is_command {
                evidence.command = format!(
                    "spp time {} -n {list} --trials {trials} --seed {}",
                    self.study.name, context.seed
                );
            }
            let is_chance = matches!(self.hypothesis, Hypothesis::Chance(_));
            let axes = ["agents".into(), if is_chance { "probability" } else { self.quantity.1 }.into()];
            evidence.plots = vec![Chart {
                title: format!("{:.58}", self.study.name),
                axes,
                is_log_log: !is_chance,
                series: judgement.series,
            }];
            (evidence.verdict, evidence.result) = (judgement.verdict, judgement.result);
            if evidence.verdict != Standing::Inconclusive {
                break;
            }
        }
        Ok(())
    }
}

fn decide(is_surely_right: bool, is_surely_wrong: bool) -> Standing {
    match (is_surely_right, is_surely_wrong) {
        (_, true) => Standing::Contradicted,
        (true, _) => Standing::Consistent,
        _ => Standing::Inconclusive,
    }
}

fn plotted(name: &str, n: &[f64; 3], estimates: impl Iterator<Item = Estimate>) -> Series {
    Series::of_estimates(name, n.iter().copied().zip(estimates))
}

/// The formula's curve, times `scale`.
fn curve(name: String, n: &[f64; 3], formula: &Formula, scale: f64) -> Series {
    let sizes = (0..=20).map(|step| n[0] * (n[2] / n[0]).powf(f64::from(step) / 20.0));
    Series::new(name, Style::Dashed, sizes.map(|size| [size, scale * (formula.at)(size)]))
}

fn at_most(n: &[f64; 3], samples: &[Sample], bound: &Formula, risk: f64) -> Judgement {
    let tails: Vec<_> = n
        .iter()
        .zip(samples)
        .map(|(n, sample)| sample.quantile_estimate(1.0 - n.powf(-0.25), risk))
        .collect();
    let between = |first: f64, last: f64| excess(n, bound, first, last);
    let tail = Estimate {
        value: between(tails[0].value, tails[2].value),
        low: between(tails[0].high, tails[2].low),
        high: between(tails[0].low, tails[2].high),
    };
    let mean = mean_excess(n, samples, bound, risk);
    Judgement {
        verdict: decide(mean.high < MARGIN && tail.high < MARGIN, mean.low > MARGIN || tail.low > MARGIN),
        result: format!("excess exponent of the mean {mean:.2}, of the tail {tail:.2}"),
        series: vec![
            plotted("mean", n, samples.iter().map(|sample| sample.mean_estimate(risk))),
            plotted("quantile 1 − n^(−1/4)", n, tails.iter().copied()),
            curve(
                format!("{}, through the first quantile", bound.text),
                n,
                bound,
                tails[0].value / (bound.at)(n[0]),
            ),
        ],
    }
}

fn at_least(n: &[f64; 3], samples: &[Sample], bound: &Formula, risk: f64) -> Judgement {
    let mean = mean_excess(n, samples, bound, risk);
    let scale = samples[2].mean() / (bound.at)(n[2]);
    Judgement {
        verdict: decide(mean.low > -MARGIN, mean.high < -MARGIN),
        result: format!(
            "excess exponent of the mean {mean:.2}; at the largest size the mean is {scale:.2} · {}",
            bound.text
        ),
        series: vec![
            plotted("mean", n, samples.iter().map(|sample| sample.mean_estimate(risk))),
            curve(bound.text.clone(), n, bound, scale),
        ],
    }
}

fn chance(n: &[f64; 3], samples: &[Sample], least: &Formula, risk: f64) -> Judgement {
    let estimate = |sample: &Sample| {
        Estimate::of_chance(
            sample.values().iter().filter(|&&value| value > 0.5).count(),
            sample.values().len(),
            risk,
        )
    };
    let chances: Vec<_> = samples.iter().map(estimate).collect();
    let against = || chances.iter().zip(n.map(&least.at));
    Judgement {
        verdict: decide(
            against().all(|(chance, least)| chance.low >= least),
            against().any(|(chance, least)| chance.high < least),
        ),
        result: format!(
            "probabilities {}",
            chances.iter().map(|chance| format!("{chance:.2}")).collect::<Vec<_>>().join(", ")
        ),
        series: vec![
            plotted("measured", n, chances.iter().copied()),
            curve(least.text.clone(), n, least, 1.0),
        ],
    }
}

fn relative(n: &[f64; 3], samples: [&[Sample]; 2], exponent: f64, tolerance: f64, risk: f64) -> Judgement {
    let [own, theirs] =
        samples.map(|samples| mean_excess(n, samples, &Formula::power_log([0, 1], [0, 1]), risk));
    let gap =
        Estimate::around(own.value - theirs.value, (own.high - own.value).hypot(theirs.high - theirs.value));
    let (low, high) = (exponent - tolerance, exponent + tolerance);
    let means =
        |name, samples: &[Sample]| plotted(name, n, samples.iter().map(|sample| sample.mean_estimate(risk)));
    Judgement {
        verdict: decide(low < gap.low && gap.high < high, gap.high < low || high < gap.low),
        result: format!("the ratio of the means grows with exponent {gap:.3}"),
        series: vec![means("mean", samples[0]), means("mean of the other protocol", samples[1])],
    }
}
