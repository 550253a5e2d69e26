//! The coordinates of a table without a header. Every number must be a coordinate or an id.

use std::collections::HashSet;

use anyhow::{Result, bail, ensure};

use super::undecided;
use crate::populations::positions::compound::{self, CLOSING, OPENING};
use crate::populations::positions::decimals::{looks_numeric, rough_value};
use crate::populations::positions::table::Table;

/// From so many rows on, a first column that counts up by one is no accident.
const SURELY_COUNTING: usize = 6;

enum FirstColumn {
    Id,
    Coordinate,
    /// Taken for a coordinate, with a remark.
    CountingCoordinate,
    Either,
}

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
    let is_bracketed = !table.tuples.is_empty();
    // A word that every row begins with, as in `node 1 0.5 2`, is no id.
    let first = coordinates[0];
    let lacks_ids = table.keys.is_none() && (0..first).all(|column| table.is_constant(column));
    if lacks_ids && coordinates.len() > 1 + usize::from(is_bracketed) {
        match first_column(table, first, &coordinates[1..]) {
            FirstColumn::Id if !is_bracketed && first == 0 || coordinates.len() > 3 => {
                _ = coordinates.remove(0)
            }
            FirstColumn::Id | FirstColumn::Either => {
                let candidates = [coordinates[1..].to_vec(), coordinates];
                return Err(undecided(
                    table,
                    &format!("column {} could be ids or a coordinate", first + 1),
                    &candidates,
                ));
            }
            FirstColumn::CountingCoordinate => {
                notes.push(format!(
                    "column {} counts up, and is taken for a coordinate (if it is not, say --columns {})",
                    first + 1,
                    coordinates[1] + 1
                ));
            }
            FirstColumn::Coordinate => {}
        }
    }
    if let [x, y, last] = coordinates[..]
        && lacks_ids
        && !is_bracketed
        && coordinates == numeric
        && is_index(table, last)
        && has_fractions(table, x)
        && has_fractions(table, y)
    {
        let reason = format!("column {} could be ids or a coordinate", last + 1);
        return Err(undecided(table, &reason, &[vec![x, y], coordinates]));
    }
    if coordinates.len() > 3 {
        let count = coordinates.len();
        let parts = [0..2, 0..3, count - 2..count, count - 3..count, 0..count];
        let reason =
            format!("there are {count} columns of numbers and no header, and some may not be coordinates");
        return Err(undecided(table, &reason, &parts.map(|part| coordinates[part].to_vec())));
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

/// Whether a column numbers at least four rows from 0 or from 1.
fn is_index(table: &Table, column: usize) -> bool {
    let counts_from =
        |start: usize| table.column(column).zip(start..).all(|(cell, number)| cell.parse() == Ok(number));
    table.rows.len() > 3 && (counts_from(0) || counts_from(1))
}

fn has_fractions(table: &Table, column: usize) -> bool {
    table.column(column).filter_map(rough_value).any(|value| value.fract() != 0.0)
}

fn are_distinct_whole_numbers(table: &Table, column: usize) -> bool {
    let values: Option<HashSet<i64>> = table.column(column).map(|cell| cell.parse().ok()).collect();
    values.is_some_and(|values| values.len() == table.rows.len())
}

fn first_column(table: &Table, first: usize, others: &[usize]) -> FirstColumn {
    let rows = table.rows.len();
    let whole = |cell: &str| {
        rough_value(cell).filter(|value| value.fract() == 0.0 && value.abs() < 1e15).map(|value| value as i64)
    };
    let Some(values) = table.column(first).map(whole).collect::<Option<Vec<_>>>().filter(|_| rows > 1) else {
        return FirstColumn::Coordinate;
    };
    let is_written_whole = table.column(first).all(|cell| cell.parse::<i64>().is_ok());
    let distinct = |column: usize| table.column(column).collect::<HashSet<_>>().len();
    // The columns of a lattice repeat their values, and its whole numbers are no sign of ids.
    let are_others_measured =
        || others.iter().all(|column| has_fractions(table, *column) && distinct(*column) * 2 > rows);

    if values.windows(2).all(|pair| pair[1] == pair[0] + 1) {
        let is_id = is_written_whole && (rows >= SURELY_COUNTING || values[0] == 1 && others.len() > 1);
        return match others.len() {
            2 if rows == 2 && is_written_whole && are_others_measured() => FirstColumn::Either,
            _ if rows == 2 => FirstColumn::Coordinate,
            _ if is_id => FirstColumn::Id,
            3.. => FirstColumn::Id,
            // Without the first column, all agents would be in one place.
            2 if others.iter().all(|&column| distinct(column) == 1) => FirstColumn::Coordinate,
            2 => FirstColumn::Either,
            _ if is_written_whole && (values[0] == 1 || are_others_measured()) => FirstColumn::Either,
            _ => FirstColumn::CountingCoordinate,
        };
    }
    let (least, most) = (values.iter().min().unwrap_or(&0), values.iter().max().unwrap_or(&0));
    let different = values.iter().collect::<HashSet<_>>().len();
    let is_dense = different > 1 && most - least < 2 * different as i64;
    let is_rising = is_written_whole && values.is_sorted_by(|one, next| one < next);
    let are_shuffled_ids = is_written_whole && is_dense && different == rows && rows >= SURELY_COUNTING;
    let goes_round = different > 2
        && different < rows
        && values.iter().zip(0..).all(|(value, row)| value - least == row % different as i64);
    let places = || {
        table
            .rows
            .iter()
            .map(|row| others.iter().map(|&column| row.cell(column)).collect::<Vec<_>>())
            .collect::<HashSet<_>>()
            .len()
    };
    let are_repeated_ids =
        goes_round && others.len() == 2 && places() >= different && places() * different > rows;
    if are_shuffled_ids
        || are_repeated_ids
        || others.len() == 2 && rows > 3 && *least >= 0 && (is_dense || is_rising) && are_others_measured()
    {
        FirstColumn::Either
    } else {
        FirstColumn::Coordinate
    }
}
