//! Numbers as people write them: with a decimal point or comma, and perhaps with thousands grouped.

use anyhow::{Result, anyhow, bail};
use spatial_pp_spec::{Rational, Vector};

use super::table::Table;
use crate::base::values;

const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DecimalMark {
    Point,
    Comma,
}

/// The number with a point and no grouping, if its groups are in order under this convention.
fn plain(cell: &str, mark: DecimalMark) -> Option<String> {
    let (decimal, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let cell = cell.trim_start_matches('\'').replace(['−', '–'], "-");
    let (whole, fraction) =
        cell.split_once(decimal).map_or((cell.as_str(), None), |(whole, fraction)| (whole, Some(fraction)));
    let groups: Vec<_> = whole.split(|c| c == thousands || GAPS.contains(&c)).collect();
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let lead = groups[0].trim_start_matches(['-', '+']);
    let leads_well = (1..=3).contains(&lead.len()) && is_digits(lead) && !lead.starts_with('0');
    let is_grouped_well = groups.len() == 1
        || leads_well && groups[1..].iter().all(|group| group.len() == 3 && is_digits(group));
    // Fortran writes exponents with a D.
    let text = groups.concat()
        + &fraction.map_or(String::new(), |fraction| format!(".{}", fraction.replace(['D', 'd'], "e")));
    (is_grouped_well && !fraction.is_some_and(|fraction| fraction.contains(['.', ',']))).then_some(text)
}

fn read(cell: &str, mark: DecimalMark) -> Result<Rational, String> {
    values::number(&plain(cell, mark).ok_or("is not a number")?)
}

/// By its shape alone, so that a number beyond the limits is still refused as a number.
pub(super) fn looks_numeric(cell: &str) -> bool {
    let is_decimal = |text: &str| {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        let unsigned = |text: &str| text.strip_prefix(['-', '+']).unwrap_or(text).to_owned();
        is_digits(&unsigned(mantissa).replacen('.', "", 1)) && is_digits(&unsigned(exponent))
    };
    let is_number = |text: String| text.splitn(2, '/').all(is_decimal);
    [DecimalMark::Point, DecimalMark::Comma].into_iter().any(|mark| plain(cell, mark).is_some_and(is_number))
}

pub(super) fn read_points(
    table: &Table,
    columns: &[usize],
    mark: Option<DecimalMark>,
    notes: &mut Vec<String>,
) -> Result<Vec<Vector>> {
    let mark = mark.map_or_else(|| detect_mark(table, columns), Ok)?;
    if mark == DecimalMark::Comma {
        notes.push("decimal commas".into());
    }
    let coordinate = |row: &super::table::Row, column: usize| {
        let (cell, place) = (row.cells.get(column).map_or("", String::as_str), || {
            format!("line {}, column {}", row.line, table.column_name(column))
        });
        if cell.is_empty() {
            bail!("{}: the coordinate is empty", place());
        }
        read(cell, mark).map_err(|error| anyhow!("{}: {:?} {error}", place(), format!("{cell:.40}")))
    };
    table.rows.iter().map(|row| columns.iter().map(|&column| coordinate(row, column)).collect()).collect()
}

/// One convention holds for the whole file, so any cell that fits only one of them decides.
fn detect_mark(table: &Table, columns: &[usize]) -> Result<DecimalMark> {
    let cells = table
        .rows
        .iter()
        .flat_map(|row| columns.iter().filter_map(|&column| Some((row.line, row.cells.get(column)?))));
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
        // Semicolons separate cells where commas are taken.
        Some(_) if table.separator == Some(b';') => Ok(DecimalMark::Comma),
        Some((line, cell)) => bail!(
            "line {line}: {cell:?} could be a fraction or thousands; say which with --decimal comma or --decimal point"
        ),
    }
}
