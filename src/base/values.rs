//! Numbers on the command line and in position files, within the limits that keep them cheap.

use spatial_pp_checks::Pair;
use spatial_pp_checks::engine::Action;
use spatial_pp_spec::{Rational, Vector};

use super::Result;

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
pub fn check_point(point: &Vector) -> Result<()> {
    let is_allowed = point.len() <= MAX_K && point.iter().all(is_within_limits);
    super::ensure!(is_allowed, "a position is beyond the limits on dimension, digits or magnitude");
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

/// Groups of words: `1,2 3,4`, or `1, 2; 3, 4`, or `(1, 2) (3, 4)`, or `[[1, 2], [3, 4]]`.
pub fn groups(text: &str) -> Result<Vec<Vec<&str>>, String> {
    const OPENING: [char; 2] = ['(', '['];
    const CLOSING: [char; 2] = [')', ']'];
    fn words(group: &str) -> Vec<&str> {
        if group.contains(',') {
            group.split(',').map(str::trim).collect()
        } else {
            group.split_whitespace().collect()
        }
    }
    let text = text.trim();
    if !text.contains(OPENING) && !text.contains(CLOSING) {
        return Ok(if text.contains(';') {
            text.split(';').filter(|group| !group.trim().is_empty()).map(words).collect()
        } else {
            text.split_whitespace().map(words).collect()
        });
    }
    let inner = text.strip_prefix(OPENING).filter(|rest| rest.trim_start().starts_with(OPENING));
    let (mut rest, mut groups) =
        (inner.and_then(|inner| inner.strip_suffix(CLOSING)).unwrap_or(text), Vec::new());
    loop {
        rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
        if rest.is_empty() {
            return Ok(groups);
        }
        let group = rest.strip_prefix(OPENING).and_then(|rest| rest.split_once(CLOSING));
        let (group, after) = group.filter(|(group, _)| !group.contains(OPENING)).ok_or_else(|| {
            format!("at {:?}, a pair of brackets such as (3, 0) is needed", format!("{rest:.20}"))
        })?;
        groups.push(words(group));
        rest = after;
    }
}

/// `0-1 0-2:HT`, or without coins `[[0, 1], [0, 2]]` as in our JSON.
pub fn schedule(text: &str) -> Result<Vec<Action>, String> {
    let pair = |agents: Vec<&str>| {
        let numbers: Option<Vec<usize>> = agents.iter().map(|agent| agent.parse().ok()).collect();
        let pair: Option<Pair> = numbers.and_then(|numbers| numbers.try_into().ok());
        pair.ok_or_else(|| format!("{:?} is not a pair of agent numbers such as 0-1", agents.join("-")))
    };
    if text.contains(['(', '[']) {
        let listed = groups(text)?.into_iter().filter(|agents| !agents.is_empty());
        return listed.map(|agents| pair(agents).map(Action::from)).collect();
    }
    let action = |word: &str| {
        let (agents, coins) = word.split_once(':').unwrap_or((word, ""));
        let coins = coins.parse().map_err(|rule| format!("in {word:?}, {rule}"))?;
        Ok(Action { pair: pair(agents.split('-').collect())?, coins })
    };
    text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()).map(action).collect()
}
