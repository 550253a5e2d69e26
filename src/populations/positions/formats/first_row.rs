//! First rows that are all numbers and yet no agent: a count, or the header `0,1` of pandas.

use anyhow::{Result, bail};

use crate::base::words::counted;
use crate::populations::positions::choices::{FirstRow, ReadingChoices, choose_among};
use crate::populations::positions::decimals::looks_numeric;
use crate::populations::positions::table::Row;

/// From so many rows on, a first row that has their number is no accident.
const SURELY_A_COUNT: usize = 6;

fn whole_numbers(row: &Row) -> Option<Vec<usize>> {
    row.cells.iter().map(|cell| cell.parse().ok()).collect()
}

/// Removes up to two first rows that each have one whole number, where the others are wider.
pub(super) fn take_counts(rows: &mut Vec<Row>, width: usize) -> Vec<(usize, usize)> {
    let count = |row: &Row| {
        whole_numbers(row)
            .filter(|numbers| numbers.len() == 1 && width > 1)
            .map(|numbers| (row.line, numbers[0]))
    };
    let counts: Vec<_> = rows.iter().take(2).map_while(count).collect();
    rows.drain(..counts.len());
    counts
}

/// One must be the number of rows, and another may be the dimension. Above a header, they may be anything.
pub(super) fn check_counts(
    counts: &[(usize, usize)],
    rows: usize,
    width: usize,
    has_header: bool,
    notes: &mut Vec<String>,
) -> Result<()> {
    let Some(&(line, count)) = counts.iter().find(|(_, count)| *count == rows).or(counts.last()) else {
        return Ok(());
    };
    if count == rows && counts.iter().all(|&(_, other)| other == rows || other == width || other + 1 == width)
    {
        notes.push(format!("the count in line {line}"));
    } else if has_header {
        notes.push(format!("skipped the number in line {line}"));
    } else {
        let (line, count) = counts.iter().find(|(_, count)| *count != rows).unwrap_or(&counts[0]);
        bail!(
            "line {line} has 1 value where the table has {width}; as a count it announces {count} rows, but the file has {rows}"
        );
    }
    Ok(())
}

/// Removes a first row of numbers that is no agent, and gives the names in it, if it has any.
pub(super) fn take_numbers(
    rows: &mut Vec<Row>,
    width: usize,
    choices: &ReadingChoices,
    notes: &mut Vec<String>,
) -> Result<Option<Vec<String>>> {
    let [first, rest @ ..] = rows.as_slice() else { return Ok(None) };
    let numbers = whole_numbers(first).unwrap_or_default();
    let is_from_zero = |cells: &[String]| {
        !cells.is_empty() && cells.iter().zip(0..).all(|(cell, place)| *cell == format!("{place}"))
    };
    let has_index = first.cells[0].is_empty() && is_from_zero(&first.cells[1..]);
    let is_numbering = is_from_zero(&first.cells);
    let is_count = match numbers[..] {
        [count] => count == rest.len(),
        [one, other] => [(one, other), (other, one)]
            .iter()
            .any(|&(count, k)| count == rest.len() && (k == width || k + 1 == width)),
        _ => false,
    };
    let is_short = first.cells.len() < width;
    let is_certain = has_index || is_count && is_short || is_numbering && first.cells.len() + 1 == width;
    let has_fractions = || {
        rest.iter().flat_map(|row| &row.cells).any(|cell| looks_numeric(cell) && cell.contains(['.', ',']))
    };
    let kind = if is_count { "the number of rows" } else { "the numbers of the columns" };

    match choices.first_row {
        Some(FirstRow::Agent) => return Ok(None),
        Some(FirstRow::Header) => {}
        None if is_certain || is_numbering && choices.columns.iter().any(|name| name == "0") => {}
        None if is_short || rest.is_empty() || !is_count && !is_numbering => return Ok(None),
        None if is_count && (rest.len() >= SURELY_A_COUNT || has_fractions())
            || is_numbering && (width > 2 || width == 2 && has_fractions()) =>
        {
            let readings = [
                (
                    "--first-row header".into(),
                    format!("{}, from line {}", counted(rest.len(), "agent"), rest[0].line),
                ),
                (
                    "--first-row agent".into(),
                    format!("{}, the first at ({})", counted(rows.len(), "agent"), first.cells.join(", ")),
                ),
            ];
            return Err(choose_among(&format!("line {} could be {kind} or an agent", first.line), &readings));
        }
        // A line of agents so often begins at 0 that a remark would be noise.
        None if is_numbering && width == 1 => return Ok(None),
        None => {
            notes.push(format!(
                "line {} is taken for an agent (if it is {kind}, say --first-row header)",
                first.line
            ));
            return Ok(None);
        }
    }
    notes.push(format!("line {} is a header", first.line));
    let mut names = rows.remove(0).cells;
    if is_numbering && is_short {
        names.insert(0, String::new());
    }
    // Bare numbers say nothing of an index among the columns, so those are told by their shape.
    let is_needed = has_index || is_numbering && (is_short || choices.columns.iter().any(|name| name == "0"));
    Ok(is_needed.then_some(names))
}
