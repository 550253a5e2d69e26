//! Numbers as people write them: with a decimal point or comma, and perhaps with thousands grouped.

use anyhow::{Result, bail};
use spatial_pp_spec::Rational;

use super::choices::DecimalMark;
use crate::base::values;

const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The number with a point and no grouping, if its groups are in order under this convention.
fn plain(cell: &str, mark: DecimalMark) -> Option<String> {
    let (decimal, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let cell = cell.trim_start_matches('\'').replace(['−', '–'], "-");
    let (whole, fraction) =
        cell.split_once(decimal).map_or((cell.as_str(), None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<_> = whole.split(|c| c == thousands || GAPS.contains(&c)).collect();
    let lead = groups[0].trim_start_matches(['-', '+']);
    let leads_well = (1..=3).contains(&lead.len()) && is_digits(lead) && !lead.starts_with('0');
    let is_grouped_well = groups.len() == 1
        || leads_well && groups[1..].iter().all(|group| group.len() == 3 && is_digits(group));
    // Fortran writes exponents with a D.
    let text = groups.concat()
        + &fraction.map_or(String::new(), |fraction| format!(".{}", fraction.replace(['D', 'd'], "e")));
    (is_grouped_well && !fraction.is_some_and(|fraction| fraction.contains(['.', ',']))).then_some(text)
}

pub(super) fn read(cell: &str, mark: DecimalMark) -> Result<Rational, String> {
    values::number(&plain(cell, mark).ok_or("is not a number")?)
}

/// By its shape alone, so that a number beyond the limits is still refused as a number.
pub(super) fn looks_numeric(cell: &str) -> bool {
    // Most text is told by its first character, at no cost.
    if !cell.starts_with(|c: char| c.is_ascii_digit() || "+-−–.,'".contains(c)) {
        return false;
    }
    if cell
        .strip_prefix('-')
        .unwrap_or(cell)
        .split('.')
        .enumerate()
        .all(|(place, part)| place < 2 && is_digits(part))
    {
        return true;
    }
    let is_decimal = |text: &str| {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = |text: &str| text.strip_prefix(['-', '+']).unwrap_or(text).to_owned();
        is_digits(&unsigned(mantissa).replacen('.', "", 1)) && is_digits(&unsigned(exponent))
    };
    let is_number = |text: String| text.splitn(2, '/').all(is_decimal);
    [DecimalMark::Point, DecimalMark::Comma].into_iter().any(|mark| plain(cell, mark).is_some_and(is_number))
}

/// Whether a cell is empty, or has one of the words that programs write for a missing value.
pub(super) fn is_blank(cell: &str) -> bool {
    ["", "-", "?", "~", "na", "n/a", "#n/a", "nan", ".nan", "null", "none"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word))
}

/// Good enough to tell what a column is, and never used for a position.
pub(super) fn rough_value(cell: &str) -> Option<f64> {
    let value = |mark| plain(cell, mark)?.parse().ok();
    looks_numeric(cell).then(|| value(DecimalMark::Point).or_else(|| value(DecimalMark::Comma)))?
}

/// One convention holds for the whole file, so any cell that fits only one of them decides.
pub(super) fn detect_mark<'a>(
    cells: impl Iterator<Item = (usize, &'a str)>,
    has_semicolons: bool,
) -> Result<DecimalMark> {
    let mut undecided = None;
    for (line, cell) in cells.filter(|(_, cell)| cell.contains(['.', ','])) {
        match [DecimalMark::Point, DecimalMark::Comma].map(|mark| read(cell, mark).is_ok()) {
            [true, false] => return Ok(DecimalMark::Point),
            [false, true] => return Ok(DecimalMark::Comma),
            [true, true] if cell.contains(',') => undecided = undecided.or(Some((line, cell))),
            _ => {}
        }
    }
    match undecided {
        None => Ok(DecimalMark::Point),
        Some(_) if has_semicolons => Ok(DecimalMark::Comma),
        Some((line, cell)) => bail!(
            "line {line}: {cell:?} could be a fraction or thousands; say which with --decimal comma or --decimal point"
        ),
    }
}
