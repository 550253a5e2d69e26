//! The test of an asymptotic bound, which `time`, the library's assertions and `verify` share.
//!
//! No finite sample can refute "O(f(n))", since any constant will do. What can be measured is the *drift*:
//! the factor by which time / f(n) changes between two sizes. `docs/statistics.md` has the method.

use std::fmt;

use serde::Serialize;

use super::fit::exponent_beside;
use super::{Estimate, Formula, Mean, MinorTerm, Sample, critical_value};
use crate::base::Result;
use crate::base::words::{counted, grouped, rounded};

/// Lower-order terms may make the time grow as f(n) to a power that is off by so much.
const POWER_ALLOWED: f64 = 0.2;
/// But they may not shift the exponent of n by more than this.
const EXPONENT_ALLOWED: f64 = 0.05;
/// The two sizes that are compared are at least in this ratio.
const LEAST_RANGE: f64 = 16.0;
/// With fewer, the mean of a skewed time is too far from normal for its interval.
const LEAST_TRIALS: usize = 30;

/// What data say of a statement about growth. They can never prove one.
///
/// The verdicts are ordered from best to worst, so that the verdict on several things is their maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Support {
    /// The data agree with it, and are enough to rule out a clear departure from it.
    Consistent,
    /// The data are too few, or some trials failed or did not finish.
    Inconclusive,
    /// The data depart from it by more than chance and lower-order terms explain.
    Contradicted,
}

impl fmt::Display for Support {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

impl Support {
    /// Judges a departure that should be at most `allowed`. A true statement is contradicted only by bad luck
    /// if its departure is within that, and a false one passes only by luck if its departure is twice that.
    pub(crate) fn of(departure: Estimate, allowed: f64) -> Self {
        match departure {
            Estimate { low, .. } if low > allowed => Self::Contradicted,
            Estimate { value, high, .. } if value <= allowed && high < 2.0 * allowed => Self::Consistent,
            _ => Self::Inconclusive,
        }
    }
}

/// The outcome of testing a bound on the mean time.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct BoundTest {
    /// The bound, as in "O(n^(1/2))".
    pub bound: String,
    /// What the data say of it.
    pub verdict: Support,
    /// What was measured, in words. It names the least departure that the test would have caught, or what would decide it.
    pub explanation: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Side {
    AtMost,
    AtLeast,
}

impl Side {
    pub fn of(self, formula: &Formula) -> String {
        format!("{}({})", if self == Self::AtMost { "O" } else { "Ω" }, formula.text)
    }
}

/// The trials at one size.
pub struct Column {
    pub n: f64,
    pub sample: Sample,
    /// How many of them failed or did not finish. Each counts with a time that is too short.
    pub censored: usize,
}

/// The number whose growth is tested.
#[derive(Clone, Copy, PartialEq)]
pub enum Statistic {
    Mean,
    /// The quantile 1 − 1/n over the mean.
    Tail,
    /// The quantile 1/n over the mean.
    LowerTail,
}

impl Statistic {
    pub fn name(self) -> &'static str {
        match self {
            Self::Mean => "the mean",
            Self::Tail => "the quantile 1 − 1/n over the mean",
            Self::LowerTail => "the quantile 1/n over the mean",
        }
    }

    /// Its logarithm, with an interval that misses on either side with probability `risk` / 2.
    pub fn logarithm(self, Column { n, sample, .. }: &Column, risk: f64) -> Estimate {
        let error = critical_value(risk, sample.values().len()) * sample.standard_error() / sample.mean();
        let mean = Estimate::around(sample.mean().ln(), error);
        match self {
            Self::Mean => mean,
            Self::Tail => sample.quantile_estimate(1.0 - 1.0 / n, risk).map(f64::ln).minus(mean),
            Self::LowerTail => sample.quantile_estimate(1.0 / n, risk).map(f64::ln).minus(mean),
        }
    }
}

/// The logarithm of the drift, counted so that a positive one speaks against the bound, and how much is allowed.
struct Drift {
    against: Estimate,
    allowed: f64,
}

pub struct Bound<'a> {
    pub side: Side,
    pub formula: &'a Formula,
    pub statistic: Statistic,
    pub minor_term: MinorTerm,
}

impl Bound<'_> {
    /// `columns` are in the order of their sizes. Each end of an interval is wrong with probability `risk` / 2.
    pub fn test(&self, columns: &[Column], risk: f64) -> Result<BoundTest> {
        columns.iter().try_for_each(|column| self.formula.require_positive(column.n))?;
        let (verdict, explanation) =
            self.judge(columns, risk).unwrap_or_else(|lack| (Support::Inconclusive, lack));
        Ok(BoundTest { bound: self.side.of(self.formula), verdict, explanation })
    }

    /// The same for times of which the longest are expected to be cut short. That can only hide faster growth, so a
    /// lower bound that the cut times meet stands, unless some were cut at the smaller of the two sizes compared.
    pub fn test_cut_times(&self, columns: &[Column], risk: f64) -> Result<BoundTest> {
        let whole = |column: &Column| Column { n: column.n, sample: column.sample.clone(), censored: 0 };
        let mut as_cut = self.test(&Vec::from_iter(columns.iter().map(whole)), risk)?;
        let censored: usize = columns.iter().map(|column| column.censored).sum();
        let stands = self.side == Side::AtLeast
            && as_cut.verdict == Support::Consistent
            && compared(columns).is_ok_and(|[first, _]| first.censored == 0);
        if censored == 0 || !stands {
            return self.test(columns, risk);
        }
        as_cut.explanation += &format!(
            ". The limit cut {} short, so the true growth is faster still",
            counted(censored, "time")
        );
        Ok(as_cut)
    }

    /// The smaller of the two sizes that are compared, and the factor by which the largest may depart from the bound through it.
    pub fn limit<'a>(&self, columns: &'a [Column], risk: f64) -> (&'a Column, Option<f64>) {
        let sign = if self.side == Side::AtMost { 1.0 } else { -1.0 };
        compared(columns).map_or((&columns[0], None), |pair| {
            (pair[0], Some((sign * self.drift(pair, risk).allowed).exp()))
        })
    }

    /// The error says why no test can be made.
    fn judge(&self, columns: &[Column], risk: f64) -> Result<(Support, String), String> {
        let [first, last] = compared(columns)?;
        let Drift { against, allowed } = self.drift([first, last], risk);
        let (verdict, found) =
            (Support::of(against, allowed), self.in_words([first, last], against, allowed));
        let censored: usize = columns.iter().map(|column| column.censored).sum();
        // Times that are too short at the larger size can only hide a growth that is too fast.
        let stands_anyway = verdict == Support::Contradicted
            && self.side == Side::AtMost
            && self.statistic == Statistic::Mean
            && first.censored == 0;
        if censored > 0 && !stands_anyway {
            return Err(format!(
                "{} failed or did not finish, so the times are not known; raise --max-time, or use --until correct if the protocol never falls silent",
                counted(censored, "trial")
            ));
        }

        // So much can terms in 1/n change a mean, such as two factors (n − 1)/n for agents that cannot meet themselves.
        let slack = 2.0 * (first.n / (first.n - 1.0)).ln();
        let could_turn = |shift: f64| Support::of(against.map(|drift| drift + shift), allowed) != verdict;
        if self.statistic == Statistic::Mean && slack > allowed && (could_turn(slack) || could_turn(-slack)) {
            return Err(format!(
                "{found}. But at n = {}, lower-order terms rule: a term in 1/n alone could turn the verdict; begin at a larger size, such as -n 20,100,500",
                first.n
            ));
        }

        let width = against.high - against.value;
        if let Some(doubt) = self.doubt(verdict, columns, risk) {
            return Ok((
                Support::Inconclusive,
                format!("{found}. But {doubt}; a larger size would decide it"),
            ));
        }
        Ok(match verdict {
            Support::Contradicted => (verdict, found),
            Support::Consistent => {
                let (caught, [a, b]) = (allowed + against.value - against.low, [first.n.ln(), last.n.ln()]);
                let further = if self.side == Side::AtMost { "faster" } else { "slower" };
                let crossing = if against.high > allowed {
                    ". The interval crosses that limit, by less than would count against it"
                } else {
                    ""
                };
                let (of_n, of_log) = (caught / (b - a), caught / (b / a).ln());
                (
                    verdict,
                    format!(
                        "{found}{crossing}. Between these sizes, growth {further} than the bound by a factor n^{of_n:.2}, or (log n)^{of_log:.1}, would have been caught"
                    ),
                )
            }
            Support::Inconclusive => {
                let room = if against.value <= allowed {
                    2.0 * allowed - against.value
                } else {
                    against.value - allowed
                };
                let trials = (2.0 * last.sample.values().len() as f64 * (width / room).powi(2)).ceil();
                let more = if trials < 1e4 {
                    format!("About {} trials at each size, or a", grouped(rounded(trials, 2)))
                } else {
                    "A".into()
                };
                (verdict, format!("{found}. {more} wider range of sizes, would probably decide it"))
            }
        })
    }

    /// Why lower-order terms may have caused this verdict, if the data show a sign of that.
    fn doubt(&self, verdict: Support, columns: &[Column], risk: f64) -> Option<String> {
        let [.., smaller, middle, last] = columns else { return None };
        let [lower, upper] = [[smaller, middle], [middle, last]]
            .map(|pair| self.drift(pair, risk))
            .map(|drift| drift.against.map(|against| against / drift.allowed));
        // The fit sees through a lower-order term that hides a larger exponent.
        let mean = |column: &Column| Mean {
            n: column.n,
            value: column.sample.mean(),
            standard_error: column.sample.standard_error(),
        };
        let means: Vec<_> = columns.iter().map(mean).collect();
        let fitted = exponent_beside(self.minor_term, &means).filter(|_| self.statistic == Statistic::Mean);
        let of_bound =
            ((self.formula.at)(last.n) / (self.formula.at)(middle.n)).ln() / (last.n / middle.n).ln();
        let by_fit = |exponent: Estimate| {
            format!(
                "a fit of {} gives b = {exponent:.2}, and the bound grows as n^{of_bound:.2} there",
                self.minor_term.model()
            )
        };
        match (verdict, self.side) {
            (Support::Consistent, _) if upper.value > 1.0 && upper.low > 0.0 => Some(
                "between the two largest sizes, it departs from the bound by more than is allowed".into(),
            ),
            (Support::Consistent, Side::AtMost) => {
                fitted.filter(|exponent| exponent.low > of_bound + EXPONENT_ALLOWED).map(by_fit)
            }
            (Support::Contradicted, _) if upper.low <= 1.0 && lower.minus(upper).low > 0.0 => {
                Some("the departure fades as n grows".into())
            }
            (Support::Contradicted, Side::AtLeast) => {
                fitted.filter(|exponent| exponent.high >= of_bound - EXPONENT_ALLOWED).map(by_fit)
            }
            _ => None,
        }
    }

    fn drift(&self, [first, last]: [&Column; 2], risk: f64) -> Drift {
        let of_bound = ((self.formula.at)(last.n) / (self.formula.at)(first.n)).ln();
        let growth = self.statistic.logarithm(last, risk).minus(self.statistic.logarithm(first, risk));
        let against = growth
            .map(|growth| if self.side == Side::AtMost { growth - of_bound } else { of_bound - growth });
        // A bound that grows more slowly than log n is measured on the scale of log n.
        let scale = of_bound.abs().max((last.n.ln() / first.n.ln()).ln());
        Drift { against, allowed: (POWER_ALLOWED * scale).min(EXPONENT_ALLOWED * (last.n / first.n).ln()) }
    }

    fn in_words(&self, [first, last]: [&Column; 2], against: Estimate, allowed: f64) -> String {
        let sign = if self.side == Side::AtMost { 1.0 } else { -1.0 };
        let of_bound = ((self.formula.at)(last.n) / (self.formula.at)(first.n)).ln();
        let range =
            format!("from n = {} to {}, {}", grouped(first.n), grouped(last.n), self.statistic.name());
        let limit = if self.side == Side::AtMost { "up to" } else { "down to" };
        if of_bound < allowed {
            let factor = |drift: f64| (sign * drift).exp();
            return format!(
                "{range}, divided by the bound, changes by a factor {:.2}; {limit} {:.2} is allowed",
                against.map(factor),
                factor(allowed)
            );
        }
        let power = |drift: f64| 1.0 + sign * drift / of_bound;
        format!(
            "{range} grows as the bound to the power {:.2}; {limit} {:.2} is allowed",
            against.map(power),
            power(allowed)
        )
    }
}

/// The largest size, and a smaller one to compare it with. That is as large as it can be, since lower-order terms
/// fade, while it leaves at least half of the whole range between them.
fn compared(columns: &[Column]) -> Result<[&Column; 2], String> {
    let (Some(smallest), Some(last)) = (columns.first(), columns.last()) else {
        return Err("there are no trials".into());
    };
    if last.n < LEAST_RANGE * smallest.n {
        let wanted = grouped(LEAST_RANGE * smallest.n);
        return Err(format!(
            "a bound speaks of growth, so the largest size must be at least {LEAST_RANGE} times the smallest; add a size such as {wanted}"
        ));
    }
    if columns.len() < 3 {
        let wanted = grouped((smallest.n * last.n).sqrt().round());
        return Err(format!(
            "two sizes cannot tell growth from lower-order terms; add a size such as {wanted}"
        ));
    }
    if columns.iter().any(|column| column.sample.values().len() < LEAST_TRIALS) {
        return Err(format!("the test needs at least {LEAST_TRIALS} trials at each size"));
    }
    let highest = (last.n / LEAST_RANGE).min((smallest.n * last.n).sqrt());
    let first = columns.iter().rfind(|column| column.n <= highest).unwrap_or(smallest);
    match [first, last].into_iter().find(|column| column.sample.mean() <= 0.0) {
        Some(column) => {
            Err(format!("the mean is 0 at n = {}, so it has no rate of growth", grouped(column.n)))
        }
        None => Ok([first, last]),
    }
}
