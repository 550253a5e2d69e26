//! Rationals as text. A decimal is read as the rational that it spells.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigInt;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Rational;

const MAX_LENGTH: usize = 20_000;
const MAX_EXPONENT: u32 = 1_000;

/// Why a text is not a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NumberError {
    /// It is neither a decimal nor a fraction.
    Malformed,
    /// It is a fraction whose denominator is 0.
    ZeroDenominator,
    /// It has more than 20,000 characters.
    TooLong,
    /// Its exponent of ten is beyond ±1,000.
    ExponentTooLarge,
}

impl fmt::Display for NumberError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed => write!(f, "is not a number"),
            Self::ZeroDenominator => write!(f, "divides by zero"),
            Self::TooLong => write!(f, "has more than {MAX_LENGTH} digits"),
            Self::ExponentTooLarge => write!(f, "has an exponent beyond ±{MAX_EXPONENT}"),
        }
    }
}

impl std::error::Error for NumberError {}

/// Reads `-12`, `0.7`, `1.5e-3` and `22/7`.
impl FromStr for Rational {
    type Err = NumberError;

    fn from_str(text: &str) -> Result<Self, NumberError> {
        if text.len() > MAX_LENGTH {
            return Err(NumberError::TooLong);
        }
        let Some((numerator, denominator)) = text.split_once('/') else {
            return decimal(text);
        };
        let (numerator, denominator) = (decimal(numerator)?, decimal(denominator)?);
        if denominator.is_zero() {
            return Err(NumberError::ZeroDenominator);
        }
        Ok(numerator / denominator)
    }
}

fn decimal(text: &str) -> Result<Rational, NumberError> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (negative, mantissa) = split_sign(mantissa);
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let value = natural(&[whole, fraction].concat())? / power_of_ten(fraction.len() as u32);

    let (shrinks, exponent) = split_sign(exponent);
    let scale = match natural(exponent)?.words() {
        Some((exponent, _)) if exponent <= MAX_EXPONENT.into() => power_of_ten(exponent as u32),
        _ => return Err(NumberError::ExponentTooLarge),
    };
    let value = if shrinks { value / scale } else { value * scale };
    Ok(if negative { -value } else { value })
}

fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['-', '+']).unwrap_or(text))
}

fn natural(digits: &str) -> Result<Rational, NumberError> {
    if !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(NumberError::Malformed);
    }
    let big = |_| digits.parse::<BigInt>().map(Rational::from);
    let parsed = digits.parse().map(Rational::integer).or_else(big);
    parsed.map_err(|_| NumberError::Malformed)
}

pub(super) fn power_of_ten(exponent: u32) -> Rational {
    let big = || BigInt::from(10).pow(exponent).into();
    10_i128.checked_pow(exponent).map_or_else(big, Rational::integer)
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.to_big(), f)
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Rational {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Rational {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map_err(|error| serde::de::Error::custom(format!("{text:.40} {error}")))
    }
}
