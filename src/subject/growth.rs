use std::fmt;

use serde::{Deserialize, Serialize};

/// How a mean time should grow with n.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Growth {
    Logarithmic,
    /// The exponent's numerator and denominator.
    Power(u32, u32),
}

impl Growth {
    pub fn at(self, n: f64) -> f64 {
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
