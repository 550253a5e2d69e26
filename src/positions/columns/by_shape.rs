//! The coordinates of a table without a header. Every number must be a coordinate or an id.

use std::collections::HashSet;

use anyhow::{Result, bail, ensure};

use super::index;
use super::refusals::{readings, undecided};
use crate::positions::choices::choose_among;
use crate::positions::compound::{self, CLOSING, OPENING};
use crate::positions::decimals::looks_numeric;
use crate::positions::reshape;
use crate::positions::table::Table;

const LISTED_COLUMNS: usize = 40;

pub(super) fn coordinates(table: &Table, numeric: &[usize], notes: &mut Vec<String>) -> Result<Vec<usize>> {
    for column in (0..table.width).filter(|column| !numeric.contains(column)) {
        let hides_number = |cell: &str| hides_number(cell, column == 0);
        if let Some(row) = table
            .rows
            .iter()
            .find(|row| hides_number(row.cell(column)))
            .filter(|_| table.is_mostly(column, hides_number))
        {
            bail!(
                "line {}: {:?} is neither a number nor a name; write it as a plain number, or name the coordinates with --columns",
                row.line,
                format!("{:.40}", row.cell(column))
            );
        }
    }
    ensure!(!numeric.is_empty(), "the file has no column of numbers, so no coordinates");
    let mut coordinates = numeric.to_vec();
    if let Some(first) = table.tuples.first() {
        coordinates = first.columns.clone().collect();
        let is_id =
            |&column: &usize| column < first.columns.start && are_distinct_whole_numbers(table, column);
        let loose: Vec<_> = numeric
            .iter()
            .copied()
            .filter(|column| !coordinates.contains(column) && !is_id(column))
            .collect();
        if !loose.is_empty() {
            let mut candidates: Vec<Vec<_>> =
                table.tuples.iter().map(|tuple| tuple.columns.clone().collect()).collect();
            candidates.extend((table.tuples.len() == 1).then(|| numeric.to_vec()));
            return Err(undecided(
                table,
                "each row has more numbers than those in its first brackets",
                &candidates,
            ));
        }
    }
    // A word that every row begins with, as in `node 1 0.5 2`, is no id.
    if table.keys.is_none() && (0..coordinates[0]).all(|column| table.is_constant(column)) {
        coordinates = index::without_index(table, coordinates, notes)?;
    } else {
        index::refuse_index_beside_a_pair(table, &coordinates, 0)?;
    }
    if coordinates.len() > 3 {
        let count = coordinates.len();
        let parts = [0..2, 0..3, count - 2..count, count - 3..count, 0..count];
        let cell = |&column: &usize| format!("{}: {:.20}", column + 1, table.rows[0].cell(column));
        let first_row: Vec<_> = coordinates.iter().take(LISTED_COLUMNS).map(cell).collect();
        let reason = format!(
            "there are {count} columns of numbers and no header, and some may not be coordinates. Any can be named by number; by column, the first row is {}",
            first_row.join(", ")
        );
        let mut readings = readings(table, &parts.map(|part| coordinates[part].to_vec()));
        readings.extend(reshape::sideways_reading(table));
        return Err(choose_among(&reason, &readings));
    }
    Ok(coordinates)
}

/// Whether a cell is a number with something stuck to it, such as `(1.5` or `1.5m`. `7:` may be an id.
fn hides_number(cell: &str, is_first: bool) -> bool {
    let after_key =
        cell.rsplit(|c| c == '=' || c == ':' && cell.starts_with(char::is_alphabetic)).next().unwrap_or(cell);
    let bare = after_key
        .trim_start_matches(OPENING)
        .trim_end_matches(|c: char| CLOSING.contains(&c) || ",;: ".contains(c));
    let number = bare.trim_end_matches(|c: char| c.is_alphabetic() || " °".contains(c));
    let is_unbalanced =
        cell.contains(OPENING) != cell.contains(CLOSING) && !(is_first && cell.ends_with(')'));
    let is_whole = number.trim_end_matches('.').bytes().all(|byte| byte.is_ascii_digit());
    looks_numeric(number) && (is_unbalanced || !is_whole) || compound::is_bare_tuple(cell)
}

pub(super) fn are_distinct_whole_numbers(table: &Table, column: usize) -> bool {
    let values: Option<HashSet<i64>> = table.column(column).map(|cell| cell.parse().ok()).collect();
    values.is_some_and(|values| values.len() == table.rows.len())
}
