//! Numbers on the command line and in position files, within the limits that keep them cheap.

use spatial_pp_spec::{Rational, Vector};

/// The most coordinates that a position may have.
pub const MAX_K: usize = 32;
const MAX_DIGITS: usize = 100;
const MAX_EXPONENT: usize = 100;

/// Any exact number: `-12`, `0.7`, `1.5e-3`, `22/7`. An error completes the sentence "`text` …".
pub fn number(text: &str) -> Result<Rational, String> {
    if text.bytes().filter(u8::is_ascii_digit).count() > MAX_DIGITS {
        return Err(format!("has more than {MAX_DIGITS} digits"));
    }
    let too_large = || format!("is beyond the limits of 1e-{MAX_EXPONENT} and 1e{MAX_EXPONENT}");
    let value: Rational = text.parse().map_err(|error| match error {
        spatial_pp_spec::NumberError::ExponentTooLarge => too_large(),
        error => error.to_string(),
    })?;
    if is_within_limits(&value) { Ok(value) } else { Err(too_large()) }
}

fn is_within_limits(value: &Rational) -> bool {
    let power = |exponent: usize| std::iter::repeat_n(Rational::integer(10), exponent).product::<Rational>();
    value.words().is_some() || {
        let limit = power(MAX_EXPONENT);
        value.abs() <= limit
            && value.abs() * limit >= Rational::ONE
            && value.denominator() <= power(4 * MAX_DIGITS)
    }
}

/// Holds a stored position to the limits of a typed one.
pub fn check_point(point: &Vector) -> anyhow::Result<()> {
    let is_allowed = point.len() <= MAX_K && point.iter().all(is_within_limits);
    anyhow::ensure!(is_allowed, "a position is beyond the limits on dimension, digits or magnitude");
    Ok(())
}

/// A number that is not negative.
pub fn amount(text: &str) -> Result<Rational, String> {
    let value = number(text.trim()).map_err(|error| format!("it {error}"))?;
    if value.is_negative() { Err("it cannot be negative".into()) } else { Ok(value) }
}

/// A whole number, which may be written `1e6`.
pub fn count(text: &str) -> Result<usize, String> {
    let value = amount(text)?;
    if value.denominator() != Rational::ONE {
        return Err("it must be a whole number".into());
    }
    value.words().and_then(|(count, _)| count.try_into().ok()).ok_or_else(|| "it is too large".into())
}

pub fn positive_count(text: &str) -> Result<usize, String> {
    count(text).and_then(|count| if count > 0 { Ok(count) } else { Err("it must be at least 1".into()) })
}

/// A length of time, parallel or real.
pub fn duration(text: &str) -> Result<f64, String> {
    amount(text).map(|value| spatial_pp_checks::judge::approximate(&value).min(1e18))
}

/// `0-1 0-2 0-2`
pub fn schedule(text: &str) -> Result<Vec<[usize; 2]>, String> {
    let pair = |word: &str| {
        let parsed = word.split_once('-').and_then(|(u, v)| Some([u.parse().ok()?, v.parse().ok()?]));
        parsed.ok_or_else(|| format!("{word:?} is not a pair of agent numbers such as 0-1"))
    };
    text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()).map(pair).collect()
}
