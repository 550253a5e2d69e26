//! First rows that have numbers and yet are no agent: a count, or the header `0,1` of pandas.

use anyhow::{Result, bail};

use crate::base::words::counted;
use crate::positions::choices::{FirstRow, ReadingChoices, choose_among};
use crate::positions::decimals::{is_blank, looks_numeric};
use crate::positions::names;
use crate::positions::table::Row;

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

/// How sure it is that a first row is no agent.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Suspicion {
    None,
    /// It is nearly always an agent, and is read as one with a remark.
    Slight,
    Open,
    Certain,
}

/// Removes a first row of numbers that is no agent, and gives the names in it, if it has any.
pub(super) fn take_numbers(
    rows: &mut Vec<Row>,
    width: usize,
    choices: &ReadingChoices,
    notes: &mut Vec<String>,
) -> Result<Option<Vec<String>>> {
    let [first, rest @ ..] = rows.as_slice() else { return Ok(None) };
    let numbering = Numbering::of(first);
    let is_named_by_user = numbering.is_some() && choices.columns.iter().any(|name| name == "0");
    let of_numbering =
        numbering.as_ref().map_or(Suspicion::None, |found| found.suspicion(first, rest, width));
    let of_count = count_suspicion(first, rest, width);
    let (suspicion, kind) = match of_count > of_numbering {
        true => (of_count, "the number of rows"),
        false => (of_numbering, "a header that numbers the columns"),
    };
    match (choices.first_row, suspicion) {
        (Some(FirstRow::Agent), _) => return Ok(None),
        (Some(FirstRow::Header), _) | (None, Suspicion::Certain) => {}
        _ if is_named_by_user => {}
        (None, Suspicion::None) => return Ok(None),
        (None, Suspicion::Slight) => {
            notes.push(format!(
                "line {} is taken for an agent (if it is {kind}, say --first-row header)",
                first.line
            ));
            return Ok(None);
        }
        (None, Suspicion::Open) => {
            let as_header = format!("{}, from line {}", counted(rest.len(), "agent"), rest[0].line);
            let as_agent =
                format!("{}, the first at ({})", counted(rows.len(), "agent"), first.cells.join(", "));
            let readings = [("--first-row header".into(), as_header), ("--first-row agent".into(), as_agent)];
            return Err(choose_among(&format!("line {} could be {kind} or an agent", first.line), &readings));
        }
    }
    notes.push(format!("line {} is a header", first.line));
    let mut names = rows.remove(0).cells;
    let lacks_index = names.len() + 1 == width;
    if lacks_index {
        names.insert(0, String::new());
    }
    // Bare numbers say nothing of an index among the columns, so those are told by their shape.
    let says_more = |numbering: Numbering| lacks_index || is_named_by_user || !numbering.others.is_empty();
    Ok(numbering.is_some_and(says_more).then_some(names))
}

fn has_decimal_marks(rows: &[Row]) -> bool {
    rows.iter().flat_map(|row| &row.cells).any(|cell| looks_numeric(cell) && cell.contains(['.', ',']))
}

/// Of a row with the number of the other rows: alone, with the dimension, or with other parameters.
fn count_suspicion(first: &Row, rest: &[Row], width: usize) -> Suspicion {
    let is_count = match whole_numbers(first).unwrap_or_default()[..] {
        [count] => count == rest.len(),
        [one, other] => [(one, other), (other, one)]
            .iter()
            .any(|&(count, k)| count == rest.len() && (k == width || k > 1 && k + 1 == width)),
        _ => false,
    };
    let leads_with_count = rest.len() > 2 && first.cells[0].parse() == Ok(rest.len());
    match () {
        () if rest.is_empty() => Suspicion::None,
        () if is_count && first.cells.len() < width => Suspicion::Certain,
        () if is_count && (rest.len() >= SURELY_A_COUNT || has_decimal_marks(rest)) => Suspicion::Open,
        () if is_count || leads_with_count => Suspicion::Slight,
        () => Suspicion::None,
    }
}

/// A row whose numbers count up from 0, as pandas names columns, or from 1, as R does.
struct Numbering {
    is_from_zero: bool,
    /// The columns that have a name or nothing.
    others: Vec<usize>,
}

impl Numbering {
    fn of(row: &Row) -> Option<Self> {
        let (numbers, others): (Vec<_>, Vec<_>) =
            (0..row.cells.len()).partition(|&column| looks_numeric(row.cell(column)));
        let counts_from = |start: usize| {
            numbers.iter().zip(start..).all(|(&column, number)| row.cell(column) == number.to_string())
        };
        let is_long_enough = numbers.len() > 1
            || numbers.len() == 1 && others.iter().all(|&column| row.cell(column).is_empty());
        (is_long_enough && (counts_from(0) || counts_from(1)))
            .then(|| Self { is_from_zero: counts_from(0), others })
    }

    fn suspicion(&self, first: &Row, rest: &[Row], width: usize) -> Suspicion {
        let is_heading = |&column: &usize| {
            let name = first.cell(column);
            name.is_empty() && column == 0
                || name.starts_with("Unnamed: ")
                || names::is_only_id(name) && rest.iter().all(|row| row.cell(column) != name)
        };
        let is_above_numbers = |&column: &usize| {
            (is_heading(&column) || !is_blank(first.cell(column)))
                && rest.iter().all(|row| looks_numeric(row.cell(column)))
        };
        let (has_heading, tops_numbers) =
            (self.others.iter().any(is_heading), self.others.iter().any(is_above_numbers));
        let is_corner_empty = first.cells[0].is_empty();
        let numbers = first.cells.len() - self.others.len();
        let are_all_others_decimal = || {
            let is_decimal = |cell: &String| !looks_numeric(cell) || cell.contains(['.', ',']);
            rest.iter().flat_map(|row| &row.cells).all(is_decimal)
        };
        match () {
            () if rest.is_empty() => Suspicion::None,
            () if first.cells.len() + 1 == width && self.is_from_zero && self.others.is_empty() => {
                Suspicion::Certain
            }
            () if first.cells.len() < width => Suspicion::None,
            () if has_heading && tops_numbers || is_corner_empty && self.is_from_zero => Suspicion::Certain,
            () if tops_numbers || has_heading && (self.is_from_zero || is_corner_empty) => Suspicion::Open,
            // A line of agents so often begins at 0 or 1 that a remark would be noise.
            () if numbers == 1 => Suspicion::None,
            () if !self.is_from_zero => {
                if are_all_others_decimal() {
                    Suspicion::Slight
                } else {
                    Suspicion::None
                }
            }
            () if !self.others.is_empty() => {
                if has_decimal_marks(rest) {
                    Suspicion::Slight
                } else {
                    Suspicion::None
                }
            }
            () if numbers > 2 || has_decimal_marks(rest) => Suspicion::Open,
            () => Suspicion::Slight,
        }
    }
}
