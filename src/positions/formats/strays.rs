//! Rows of a table that look like agents and are none, and agents that look like a title. Both are refused.

use anyhow::{Result, bail};

use super::split::{Line, has_number, have_numbers_alike};
use crate::positions::decimals::looks_numeric;
use crate::positions::names;
use crate::positions::table::Row;

const SUMMARIES: [&str; 11] = [
    "total",
    "totals",
    "grand total",
    "sum",
    "mean",
    "average",
    "avg",
    "median",
    "std",
    "stddev",
    "centroid",
];
/// These may follow a summary. Alone, they may be agents.
const FURTHER_SUMMARIES: [&str; 9] =
    ["sd", "stdev", "sem", "var", "variance", "min", "max", "range", "count"];

/// Refuses rows such as `Mean` at the end.
pub(super) fn refuse_summary(rows: &[Row]) -> Result<()> {
    let is_among =
        |cell: &str, words: &[&str]| words.contains(&cell.trim_end_matches(':').to_lowercase().as_str());
    let at_end = rows
        .iter()
        .rev()
        .take_while(|row| is_among(row.cell(0), &SUMMARIES) || is_among(row.cell(0), &FURTHER_SUMMARIES));
    let leading =
        at_end.map(|row| (row.line, &row.cells[0])).filter(|(_, cell)| is_among(cell, &SUMMARIES)).last();
    // In another column than the first, a word such as "average" may be a value.
    let trailing = || {
        let row = rows.last().filter(|row| looks_numeric(row.cell(0)))?;
        Some((row.line, row.cells.last().filter(|cell| is_among(cell, &SUMMARIES[..3]))?))
    };
    match leading.or_else(trailing) {
        Some((line, cell)) => {
            bail!("line {line} looks like a summary and not an agent; remove it, or rename {cell:?}")
        }
        None => Ok(()),
    }
}

/// Refuses a header that stands twice, and several rows above the header that are just like those below it.
pub(super) fn refuse_second_table(rows: &[Row], header: usize) -> Result<()> {
    let (above, [names, below @ ..]) = rows.split_at(header) else { return Ok(()) };
    let is_header = |row: &Row| row.cells == names.cells && names::has_x_and_y(&row.cells);
    // Rows such as `Room,10,8` are settings.
    let may_be_id = |cell: &str| cell.contains(|c: char| c.is_ascii_digit()) || cell.chars().count() == 1;
    let is_like_an_agent = |row: &&Row| {
        has_number(row)
            && may_be_id(row.cell(0))
            && below.first().is_some_and(|first| have_numbers_alike(&first.cells, &row.cells))
    };
    let is_second = above.iter().skip_while(|row| !is_header(row)).any(has_number)
        || names::has_x_and_y(&names.cells) && above.iter().filter(is_like_an_agent).count() > 1;
    match is_second.then_some(names).or_else(|| below.iter().find(|row| is_header(row))) {
        Some(row) => bail!("line {} begins a second table; keep only one, or give both one header", row.line),
        None => Ok(()),
    }
}

/// Refuses files whose parts would all pass for rows of one table.
pub(super) fn refuse_several_parts(lines: &[Line<'_>]) -> Result<()> {
    if let Some(line) = lines.iter().filter(|line| line.text.starts_with("# name: ")).nth(1)
        && lines.iter().any(|line| line.text.trim_end() == "# type: matrix")
    {
        bail!(
            "line {} begins a second variable of Octave; save only the matrix of the positions",
            line.number
        );
    }
    let has_vertices = || lines.iter().filter(|line| line.text.starts_with("v ")).count() > 2;
    let is_no_vertex =
        |line: &&Line<'_>| ["f ", "l ", "vn ", "vt "].iter().any(|kind| line.text.starts_with(kind));
    if let Some(line) = lines.iter().find(is_no_vertex).filter(|_| has_vertices()) {
        bail!(
            "line {} is a part of an OBJ mesh that is no vertex; keep only the lines that begin with v",
            line.number
        );
    }
    Ok(())
}
