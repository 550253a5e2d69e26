//! The kinds of statistical statement, and how each is judged. `docs/statistics.md` has the methods.

use super::look::Look;
use super::studies::{FAR_EXCESS, FAR_RATIO, Quantity, Study};
use crate::base::Result;
use crate::base::words::counted;
use crate::statistics::{
    Bound, BoundTest, Chart, Column, Estimate, Formula, Series, Side, Statistic, Style, Support,
};

/// An exact mean counts as tested only if its interval is at most this wide, each way, as a share of the mean.
const WIDEST: f64 = 0.06;
/// A tail passes only if the logarithm of its ratio of mean excesses is surely less than so much above the bound.
const TAIL_SLACK: f64 = 0.12;

pub(crate) enum Hypothesis {
    /// The mean is O(f).
    AtMost(Formula),
    /// The mean is Ω(f).
    AtLeast(Formula),
    /// The quantile 1 − 1/n, divided by the mean, is O(f). This bounds the size of the tail, and says little of its shape.
    Tail(Formula),
    /// The quantile 1/n, divided by the mean, is Ω(f).
    LowerTail(Formula),
    /// At the largest size, the mean excess over the 95% quantile is at most this many times that over the median.
    /// The ratio depends on neither location nor scale. It is 1 for an exponential wait, and 0.87 for Gumbel's law.
    TailShape(f64),
    /// The mean is exactly this, at every size.
    Exactly(Formula),
    /// The quantity is 1 with at least this probability, at every size.
    Chance(Formula),
    /// The mean over another study's grows with this exponent, to within a margin.
    RelativeTo {
        other: Study,
        exponent: f64,
        margin: f64,
    },
    Own(Box<dyn OwnHypothesis>),
}

/// A statement that brings its own test. The methods are those of [`Hypothesis`].
pub(crate) trait OwnHypothesis {
    fn about(&self, quantity: &str) -> String;
    fn intervals(&self) -> f64;
    fn principle(&self) -> &'static str;
    fn judge(&self, columns: &[Column], look: &mut Look<'_>) -> Result<Judgement>;
}

pub(crate) struct Judgement {
    pub support: Support,
    pub result: String,
    pub chart: Chart,
}

impl Hypothesis {
    /// The statement, as one about this quantity.
    pub fn about(&self, quantity: &str) -> String {
        match self {
            Self::AtMost(bound) => format!("the mean {quantity} is {}", Side::AtMost.of(bound)),
            Self::AtLeast(bound) => format!("the mean {quantity} is {}", Side::AtLeast.of(bound)),
            Self::Tail(bound) => format!(
                "with probability 1 − 1/n, the {quantity} is {} times its mean",
                Side::AtMost.of(bound)
            ),
            Self::LowerTail(bound) => format!(
                "with probability 1 − 1/n, the {quantity} is {} times its mean",
                Side::AtLeast.of(bound)
            ),
            Self::TailShape(most) => format!(
                "the tail of the {quantity} is no heavier than exponential (its mean excess over the 95% quantile is at most {most} times that over the median)"
            ),
            Self::Exactly(mean) => format!("the mean {quantity} is exactly {}", mean.text),
            Self::Own(own) => own.about(quantity),
            Self::Chance(least) => format!("the {quantity} is at least {}", least.text),
            Self::RelativeTo { other, exponent, margin } => {
                format!(
                    "the mean {quantity}, over that of {}, grows as n^({exponent:.3} ± {margin})",
                    other.name
                )
            }
        }
    }

    /// What its test does, for a reader of the report.
    pub fn principles(&self, quantity: Quantity) -> Vec<&'static str> {
        const GROWTH: &str = "No sample can prove a bound O(f) or Ω(f). Its test measures how the quantity, divided by f, changes between two \
            sizes, and gives lower-order terms an allowance, which ends at the limit in the plot. It passes if the estimate is within the \
            limit and the whole interval within twice the allowance, so an interval may cross the limit. It fails if the whole interval is beyond the limit.";
        const PRODUCT: &str = "A bound with high probability is tested as two sharper statements. One bounds the usual time, and the other \
            the factor by which a rare run exceeds that. The two bounds multiply to the claim's.";
        const SPLITTING: &str = "The time that is exceeded with chance 1/n² is estimated by splitting, which follows many weighted copies of a run and multiplies those that lag.";
        match self {
            Self::AtMost(_) | Self::AtLeast(_) if [FAR_EXCESS, FAR_RATIO].contains(&quantity) => {
                vec![GROWTH, PRODUCT, SPLITTING]
            }
            Self::AtMost(_) | Self::AtLeast(_) => vec![GROWTH],
            Self::Tail(_) | Self::LowerTail(_) => vec![GROWTH, PRODUCT],
            Self::TailShape(_) => vec![
                "A tail that is no heavier than exponential exceeds O(log n) times its mean only with a chance that is a power of 1/n.",
            ],
            Self::Exactly(_) => vec![
                "An exact mean passes if it lies in the interval at each size, and no interval reaches further than 6% each way.",
            ],
            Self::Chance(_) => vec![
                "A chance passes if its whole interval is above the bound at each size, and fails if one interval is wholly below.",
            ],
            Self::RelativeTo { .. } => vec![
                "Two protocols are compared by the growth of the ratio of their means, in which much of their lower-order terms cancels.",
            ],
            Self::Own(own) => vec![own.principle()],
        }
    }

    /// How many two-sided intervals a judgement rests on.
    pub fn intervals(&self) -> f64 {
        match self {
            Self::Exactly(_) | Self::Chance(_) => 3.0,
            Self::Own(own) => own.intervals(),
            _ => 1.0,
        }
    }

    pub fn judge(&self, study: &Study, look: &mut Look<'_>) -> Result<Judgement> {
        let (columns, risk, quantity) = (look.columns(study)?, look.risk, look.quantity.1);
        let minor_term = study.minor_term;
        let bound = |side, formula, statistic| {
            bounded(&Bound { side, formula, statistic, minor_term }, &columns, quantity, risk)
        };
        let mut censored: usize = columns.iter().map(|column| column.censored).sum();
        let judgement = match self {
            Self::AtMost(formula) => return bound(Side::AtMost, formula, Statistic::Mean),
            Self::AtLeast(formula) => return bound(Side::AtLeast, formula, Statistic::Mean),
            Self::Tail(formula) => return bound(Side::AtMost, formula, Statistic::Tail),
            Self::LowerTail(formula) => return bound(Side::AtLeast, formula, Statistic::LowerTail),
            Self::TailShape(most) => tail_shape(&columns[2], *most, quantity, risk),
            // A trial that was stopped counts here as one in which the event did not happen.
            Self::Chance(least) => {
                let sizes = if columns[0].n == columns[2].n { 1 } else { columns.len() };
                return Ok(chance(&columns[..sizes], least, risk));
            }
            Self::Exactly(mean) => exactly(&columns, mean, quantity, risk),
            Self::Own(own) => own.judge(&columns, look)?,
            Self::RelativeTo { other, exponent, margin } => {
                let theirs = look.columns(other)?;
                censored += theirs.iter().map(|column| column.censored).sum::<usize>();
                relative([&columns, &theirs], [*exponent, *margin], quantity, risk)
            }
        };
        Ok(match censored {
            0 => judgement,
            _ => Judgement {
                support: Support::Inconclusive,
                result: format!("{} did not stabilise", counted(censored, "trial")),
                ..judgement
            },
        })
    }
}

pub(crate) fn chart(quantity: &str, is_log_log: bool, series: Vec<Series>) -> Chart {
    Chart { title: String::new(), axes: ["agents".into(), quantity.into()], is_log_log, series }
}

pub(crate) fn plotted(name: &str, columns: &[Column], estimate: impl Fn(&Column) -> Estimate) -> Series {
    Series::of_estimates(name, columns.iter().map(|column| (column.n, estimate(column))))
}

/// The formula's curve, times `scale`.
fn curve(name: String, columns: &[Column], formula: &Formula, scale: f64) -> Series {
    let (first, last) = (columns[0].n, columns[columns.len() - 1].n);
    let sizes = (0..=20).map(|step| first * (last / first).powf(f64::from(step) / 20.0));
    Series::new(name, Style::Dashed, sizes.map(|n| [n, scale * (formula.at)(n)]))
}

pub(crate) fn listed(estimates: impl Iterator<Item = Estimate>) -> String {
    estimates.map(|estimate| estimate.to_string()).collect::<Vec<_>>().join(", ")
}

fn bounded(bound: &Bound<'_>, columns: &[Column], quantity: &str, risk: f64) -> Result<Judgement> {
    let BoundTest { verdict, mut explanation, .. } = bound.test(columns, risk)?;
    let estimate = |column: &Column| bound.statistic.logarithm(column, risk).map(f64::exp);
    let axis = match bound.statistic {
        Statistic::Mean => quantity,
        tail => {
            let side = if tail == Statistic::Tail { "1 − " } else { "" };
            let Column { n, sample, .. } = &columns[2];
            let beyond = sample.values().len() / *n as usize;
            explanation += &format!(
                ". The data reach the quantile {side}1/{n}, with {} beyond it",
                counted(beyond, "trial")
            );
            "multiple of the mean"
        }
    };
    let (first, limit) = bound.limit(columns, risk);
    let scale = estimate(first).value / (bound.formula.at)(first.n);
    let mut series = vec![
        plotted(bound.statistic.name(), columns, estimate),
        curve(bound.side.of(bound.formula), columns, bound.formula, scale),
    ];
    let last = columns[columns.len() - 1].n;
    series.extend(limit.map(|factor| {
        Series::new(
            "limit of the test",
            Style::Line,
            [[first.n, estimate(first).value], [last, scale * (bound.formula.at)(last) * factor]],
        )
    }));
    Ok(Judgement { support: verdict, result: explanation, chart: chart(axis, true, series) })
}

fn tail_shape(Column { n, sample, .. }: &Column, most: f64, quantity: &str, risk: f64) -> Judgement {
    // The two estimates share observations, which makes the interval wider than it need be.
    let ratio = sample.log_mean_excess(0.95, risk).minus(sample.log_mean_excess(0.5, risk));
    let trials = sample.values().len();
    let depths = (0..=40).map(|step| 2_f64.ln() + f64::from(step) / 40.0 * (trials as f64 / 20.0).ln());
    let (median, unit) = (sample.quantile(0.5), sample.log_mean_excess(0.5, risk).value.exp());
    let measured = depths.clone().map(|depth| [depth, sample.quantile(1.0 - (-depth).exp())]);
    let exponential = depths.map(|depth| [depth, median + unit * (depth - 2_f64.ln())]);
    Judgement {
        support: Support::of(ratio.map(|log| log - most.ln() + TAIL_SLACK), TAIL_SLACK),
        result: format!(
            "at n = {n} the ratio is {:.2}, from {} beyond the 95% quantile. A ratio of {:.2} would have been caught",
            ratio.map(f64::exp),
            counted(trials / 20, "trial"),
            most * (ratio.high - ratio.value).exp()
        ),
        chart: Chart {
            title: String::new(),
            axes: ["−ln(share of the trials beyond)".into(), quantity.into()],
            is_log_log: false,
            series: vec![
                Series::new("measured", Style::Line, measured),
                Series::new("an exponential tail", Style::Dashed, exponential),
            ],
        },
    }
}

fn exactly(columns: &[Column], mean: &Formula, quantity: &str, risk: f64) -> Judgement {
    let exact: Vec<_> = columns.iter().map(|column| [column.n, (mean.at)(column.n)]).collect();
    let ratios: Vec<_> = columns
        .iter()
        .zip(&exact)
        .map(|(column, [_, exact])| column.sample.mean_estimate(risk).map(|mean| mean / exact))
        .collect();
    let widest = ratios.iter().map(|ratio| ratio.high - ratio.value).fold(0.0, f64::max);
    let support = match () {
        () if ratios.iter().any(|ratio| ratio.high < 1.0 || ratio.low > 1.0) => Support::Contradicted,
        () if widest <= WIDEST && ratios.iter().all(|ratio| ratio.value.is_finite()) => Support::Consistent,
        () => Support::Inconclusive,
    };
    let series = vec![
        plotted("measured", columns, |column| column.sample.mean_estimate(risk)),
        Series::new("exact", Style::Dashed, exact),
    ];
    Judgement {
        support,
        result: format!(
            "measured over exact: {}. An error of {:.1}% at any size would have been caught",
            listed(ratios.into_iter()),
            200.0 * widest
        ),
        chart: chart(quantity, true, series),
    }
}

fn chance(columns: &[Column], least: &Formula, risk: f64) -> Judgement {
    let estimate = |Column { sample, .. }: &Column| {
        Estimate::of_chance(
            sample.values().iter().filter(|&&value| value > 0.5).count(),
            sample.values().len(),
            risk,
        )
    };
    let judged = |column: &Column| match (estimate(column), (least.at)(column.n)) {
        (chance, least) if chance.high < least => Support::Contradicted,
        (chance, least) if chance.low >= least => Support::Consistent,
        _ => Support::Inconclusive,
    };
    let support = columns.iter().map(judged).max().unwrap_or(Support::Inconclusive);
    let caught = if support == Support::Consistent {
        format!(". Any chance below {} would have failed to pass", least.text)
    } else {
        String::new()
    };
    Judgement {
        support,
        result: format!("the chances are {}{caught}", listed(columns.iter().map(estimate))),
        chart: chart(
            "probability",
            false,
            vec![plotted("measured", columns, estimate), curve(least.text.clone(), columns, least, 1.0)],
        ),
    }
}

fn relative(
    [own, theirs]: [&[Column]; 2],
    [exponent, margin]: [f64; 2],
    quantity: &str,
    risk: f64,
) -> Judgement {
    let growth = |columns: &[Column]| {
        Statistic::Mean.logarithm(&columns[2], risk).minus(Statistic::Mean.logarithm(&columns[0], risk))
    };
    let gap = growth(own).minus(growth(theirs)).map(|gap| gap / (own[2].n / own[0].n).ln());
    let support = Support::of(gap.map(|gap| gap - exponent), margin)
        .max(Support::of(gap.map(|gap| exponent - gap), margin));
    let means = |name, columns| plotted(name, columns, |column| column.sample.mean_estimate(risk));
    Judgement {
        support,
        result: format!(
            "the ratio of the means grows with exponent {gap:.3}. An exponent that is off by {:.3} would have been caught",
            margin + gap.high - gap.value
        ),
        chart: chart(quantity, true, vec![means("mean", own), means("mean of the other protocol", theirs)]),
    }
}
