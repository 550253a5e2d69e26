//! Many runs: trials, shards, and estimates with intervals. `docs/timing.md` and `docs/statistics.md` explain the methods.

mod bounds;
mod fit;
mod forecast;
mod formula;
mod keys;
mod sample;
mod series;
mod shard;
pub mod summary;
pub mod tail;
mod trials;

use std::fmt;

use statrs::distribution::{Beta, ContinuousCDF, StudentsT};

pub use bounds::{Bound, BoundTest, Column, Side, Statistic, Support};
pub use fit::{Fit, Mean, MinorTerm};
pub use formula::Formula;
pub use keys::TRIAL_COLUMNS;
pub use sample::Sample;
pub use series::{Chart, Series, Style};
pub use shard::{Part, Shard};
pub use summary::{Extra, SizeSummary, Timing};
pub use trials::{Experiment, Trial, trial_stream};

/// Intervals are 95% ones.
pub const RISK: f64 = 0.05;

/// An estimate and its confidence interval, whose ends may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The estimate itself.
    pub value: f64,
    /// The lower end of the interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

impl Estimate {
    pub(crate) fn around(value: f64, half_width: f64) -> Self {
        let half_width = if half_width.is_nan() { f64::INFINITY } else { half_width };
        Self { value, low: value - half_width, high: value + half_width }
    }

    /// The estimate of a function that is increasing or decreasing.
    pub(crate) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        let [value, a, b] = [self.value, self.low, self.high].map(function);
        Self { value, low: a.min(b), high: a.max(b) }
    }

    /// The difference of two independent estimates. Their errors add in squares.
    pub(crate) fn minus(self, other: Self) -> Self {
        let value = self.value - other.value;
        let (below, above) = (
            (self.value - self.low).hypot(other.high - other.value),
            (self.high - self.value).hypot(other.value - other.low),
        );
        Self { value, low: value - below, high: value + above }
    }

    /// A probability, with Clopper and Pearson's exact interval, wrong with probability `risk` at most.
    pub(crate) fn of_chance(successes: usize, trials: usize, risk: f64) -> Self {
        let (s, f) = (successes as f64, (trials - successes) as f64);
        let end = |a: f64, b: f64, level: f64| Beta::new(a, b).ok().map(|beta| beta.inverse_cdf(level));
        Self {
            value: s / trials as f64,
            low: end(s, f + 1.0, risk / 2.0).unwrap_or(0.0),
            high: end(s + 1.0, f, 1.0 - risk / 2.0).unwrap_or(1.0),
        }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().unwrap_or(3);
        write!(f, "{:.digits$} [{:.digits$}, {:.digits$}]", self.value, self.low, self.high)
    }
}

/// How many standard errors a two-sided interval spans each way, from so many observations.
pub fn critical_value(risk: f64, observations: usize) -> f64 {
    StudentsT::new(0.0, 1.0, observations as f64 - 1.0)
        .map_or(f64::INFINITY, |t| t.inverse_cdf(1.0 - risk / 2.0))
}

#[cfg(test)]
mod tests;
