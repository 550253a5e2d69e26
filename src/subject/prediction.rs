//! What is known of a protocol's time before it is measured.

use std::fmt;

use serde::{Deserialize, Serialize};

/// How the mean parallel time until silence should grow with n. See [`Setup::with_growth`](super::Setup::with_growth).
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Growth {
    /// As log n.
    Logarithmic,
    /// As a power of n, whose exponent has this numerator and this denominator.
    Power(u32, u32),
}

impl Growth {
    pub(crate) fn at(self, n: f64) -> f64 {
        match self {
            Self::Logarithmic => n.ln(),
            Self::Power(numerator, denominator) => n.powf(f64::from(numerator) / f64::from(denominator)),
        }
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Logarithmic => write!(f, "log n"),
            Self::Power(1, 1) => write!(f, "n"),
            Self::Power(numerator, denominator) => write!(f, "n^({numerator}/{denominator})"),
        }
    }
}

/// The mean parallel time until silence that theory gives for one population. See [`Setup::with_mean`](super::Setup::with_mean).
#[derive(Clone, Debug)]
pub struct Prediction {
    pub(crate) mean: f64,
    /// `None` if it is exact.
    pub(crate) source: Option<String>,
}

impl Prediction {
    /// A mean that is exact, wherever the agents are.
    pub fn exact(mean: f64) -> Self {
        Self { mean, source: None }
    }

    /// An estimate for generated positions. `source` completes the sentence "The predicted mean is …".
    pub fn approximate(mean: f64, source: impl Into<String>) -> Self {
        Self { mean, source: Some(source.into()) }
    }
}
