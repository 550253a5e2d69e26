use statrs::distribution::{Binomial, DiscreteCDF};

use super::{Estimate, critical_value};

/// At least one observation, sorted, so that nothing depends on the order in which trials ended.
#[derive(Clone)]
pub struct Sample(Vec<f64>);

impl Sample {
    pub fn new(values: impl Iterator<Item = f64>) -> Self {
        let mut values: Vec<_> = values.collect();
        values.sort_by(f64::total_cmp);
        Self(values)
    }

    pub fn values(&self) -> &[f64] {
        &self.0
    }

    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<f64>() / self.0.len() as f64
    }

    /// Not a number for a single observation.
    pub fn standard_deviation(&self) -> f64 {
        let mean = self.mean();
        (self.0.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (self.0.len() as f64 - 1.0)).sqrt()
    }

    pub fn standard_error(&self) -> f64 {
        self.standard_deviation() / (self.0.len() as f64).sqrt()
    }

    pub fn mean_estimate(&self, risk: f64) -> Estimate {
        Estimate::around(self.mean(), critical_value(risk, self.0.len()) * self.standard_error())
    }

    /// The logarithm of the standard deviation. Its error comes from the fourth moment, so the data need not be normal.
    pub fn log_spread(&self, risk: f64) -> Estimate {
        let mean = self.mean();
        let squares = Self::new(self.0.iter().map(|value| (value - mean).powi(2)));
        let error = squares.standard_error() / squares.mean() / 2.0;
        Estimate::around(self.standard_deviation().ln(), critical_value(risk, self.0.len()) * error)
    }

    /// The logarithm of the *mean excess* over a quantile: how far beyond it the observations lie that exceed it.
    /// That is the same at every quantile for an exponential tail, and falls for a lighter one.
    pub fn log_mean_excess(&self, level: f64, risk: f64) -> Estimate {
        let threshold = self.quantile(level);
        let excess =
            Self(self.0.iter().filter(|&&value| value > threshold).map(|value| value - threshold).collect());
        let error = critical_value(risk, excess.0.len()) * excess.standard_error() / excess.mean();
        Estimate::around(excess.mean().ln(), error)
    }

    /// The least observation that has this share of the sample at or below it.
    pub fn quantile(&self, level: f64) -> f64 {
        self.0[((level * self.0.len() as f64).ceil() as usize).clamp(1, self.0.len()) - 1]
    }

    /// Between two order statistics, which presumes nothing of the distribution.
    pub fn quantile_estimate(&self, level: f64, risk: f64) -> Estimate {
        let count = self.0.len();
        let below = Binomial::new(level, count as u64).expect("a level is a probability");
        // Observation i, counted from 0, lies above the quantile if at most i lie below it.
        let places: Vec<_> = (0..count as u64).collect();
        let low = places.partition_point(|&i| below.cdf(i) <= risk / 2.0).checked_sub(1);
        let high = Some(places.partition_point(|&i| below.sf(i) > risk / 2.0)).filter(|&i| i < count);
        Estimate {
            value: self.quantile(level),
            low: low.map_or(0.0, |i| self.0[i]),
            high: high.map_or(f64::INFINITY, |i| self.0[i]),
        }
    }
}
