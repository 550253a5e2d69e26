//! Tables of text: the header, and what stands above and below the rows.

use std::collections::{BTreeMap, HashSet};

use anyhow::{Result, bail};

use super::split::{Line, comment, has_number, require_width, split, split_rows};
use super::{first_cell, first_row, hash_rows, separator, strays};
use crate::base::words::counted;
use crate::positions::choices::ReadingChoices;
use crate::positions::decimals::{is_blank, looks_numeric};
use crate::positions::table::{Commas, Row, Table};
use crate::positions::{compound, lengths, names};

/// A header is looked for among so many rows.
const SAMPLE: usize = 50;

pub(super) fn table(lines: &[Line<'_>], choices: &ReadingChoices, notes: &mut Vec<String>) -> Result<Table> {
    strays::refuse_several_parts(lines)?;
    let hint = lines.first().and_then(|line| separator::hint(line.text));
    let lines = &lines[usize::from(hint.is_some())..];
    let content = hash_rows::content(lines, hint, choices.hash_rows, notes)?;
    let is_separator = |&separator: &u8| separator != b',' || !are_commas_decimal(&content);
    let separator = hint
        .or_else(|| separator::detect(&content).filter(is_separator))
        .or_else(|| separator::of_header(content.first()?));
    let mut rows = one_tuple_each(split_rows(&content, separator)?);
    // Pandas writes an agent whose position is missing as a bare separator.
    let is_bare =
        |line: &&Line<'_>| separator.is_some_and(|separator| line.text.bytes().all(|byte| byte == separator));
    let bare = content.iter().filter(is_bare).count();
    notes.extend((bare > 0).then(|| format!("skipped {}", counted(bare, "empty row"))));
    let width = usual_width(&rows);
    let counts = first_row::take_counts(&mut rows, width);

    let mut header = take_header(&mut rows, width, separator, notes)?;
    if header.is_none() {
        header = rows.first().and_then(|first| header_in_comment(lines, first.line, width, separator));
    }
    strays::refuse_summary(&rows)?;
    first_row::check_counts(&counts, rows.len(), width, header.is_some(), notes)?;
    if header.is_none() && counts.is_empty() {
        header = first_row::take_numbers(&mut rows, width, choices, notes)?;
    }
    if let Some(names) = &mut header {
        fit_header(names, &mut rows);
    }

    // A row may lack cells at its end only where it is clear which.
    let is_padded = |row: &Row| {
        let line = content
            .binary_search_by_key(&row.line, |line| line.number)
            .map_or("", |place| content[place].text);
        separator.is_some_and(|separator| line.trim_end_matches(' ').ends_with(char::from(separator)))
    };
    let may_be_short =
        |row: &Row| header.is_some() && (separator.is_some() || !has_number(row)) || is_padded(row);
    let advice =
        if separator == Some(b',') { "; decimal commas need quotes or another separator" } else { "" };
    require_width(&rows, header.as_ref().map_or_else(|| usual_width(&rows), Vec::len), advice, may_be_short)?;
    let commas = if separator == Some(b';') { Commas::Decimal } else { Commas::Either };
    let mut table = Table { commas, ..Table::new(header, rows) };
    if table.header.is_none() {
        let is_loose = separator == Some(b',') && !content.iter().any(|line| line.text.starts_with('"'));
        first_cell::split(&mut table, is_loose, notes);
    }
    Ok(table)
}

/// Tuples that run on, as in `(1, 2) (3, 4)`, are one agent each, unless every line has the same number.
fn one_tuple_each(rows: Vec<Row>) -> Vec<Row> {
    let are_tuples = rows.iter().flat_map(|row| &row.cells).all(|cell| compound::tuple(cell).is_some());
    if !are_tuples || rows.len() > 1 && rows.iter().all(|row| row.cells.len() == rows[0].cells.len()) {
        return rows;
    }
    rows.into_iter()
        .flat_map(|Row { line, cells }| cells.into_iter().map(move |cell| Row { line, cells: vec![cell] }))
        .collect()
}

/// Removes the title, the header and its units from the rows.
fn take_header(
    rows: &mut Vec<Row>,
    width: usize,
    separator: Option<u8>,
    notes: &mut Vec<String>,
) -> Result<Option<Vec<String>>> {
    let found = find_header(rows, width, separator);
    if let Some((place, _)) = found {
        strays::refuse_second_table(rows, place)?;
    }
    let is_data = |row: &Row| {
        row.cells.iter().all(|cell| looks_numeric(cell))
            || row.cells.len() >= width && (has_number(row) || is_faulty_agent(&row.cells))
    };
    let first = found
        .as_ref()
        .map_or_else(|| rows.iter().position(is_data).unwrap_or(rows.len()), |(place, _)| place + 1);
    let titles = first - usize::from(found.is_some());
    let is_mostly_numbers =
        |row: &&Row| row.cells.iter().filter(|cell| looks_numeric(cell)).count() * 2 > width;
    if let Some(row) = rows[..titles].iter().find(is_mostly_numbers).filter(|_| found.is_none()) {
        bail!("line {} has {} where the others have {width}", row.line, counted(row.cells.len(), "value"));
    }
    if titles > 0 && first < rows.len() {
        notes.push(format!("skipped the title above line {}", rows[titles].line));
    }
    rows.drain(..first);
    let Some((_, mut names)) = found else { return Ok(None) };
    if rows.first().is_some_and(is_units) {
        let row = rows.remove(0);
        notes.push(format!("units in line {}", row.line));
        add_units(&mut names, &row.cells, separator);
    }
    Ok(Some(names))
}

fn header_in_comment(
    lines: &[Line<'_>],
    first_row: usize,
    width: usize,
    separator: Option<u8>,
) -> Option<Vec<String>> {
    let above =
        lines.iter().rev().skip_while(|line| line.number >= first_row).map_while(|line| comment(line.text));
    let comments: Vec<_> = above.take(SAMPLE).collect();
    // Names in a comment are often lined up with spaces, whatever separates the data.
    let cells = |text: &str| {
        [separator, None]
            .into_iter()
            .find_map(|separator| header_cells(&split(text, separator), text, width, separator))
    };
    let header = |(place, text): (usize, &&str)| {
        let labelled = text.split_once(':').map(|(_, names)| names);
        // Higher up, one word such as "position" may well be part of a sentence.
        let is_header = |names: &Vec<String>| match (place, labelled) {
            (0, None) => names::has_coordinates(names),
            _ => names.iter().filter(|name| names::axis(name).is_some() || names::is_angle(name)).count() > 1,
        };
        Some((place, labelled.into_iter().chain([*text]).filter_map(cells).find(is_header)?))
    };
    let (place, mut names) = comments.iter().enumerate().find_map(header)?;
    names.iter_mut().for_each(|name| name.truncate(name.trim_end_matches(',').len()));
    if let Some(below) = place.checked_sub(1).map(|below| comments[below]) {
        let cells = split(below, separator.filter(|&separator| below.contains(char::from(separator))));
        add_units(&mut names, &cells, separator);
    }
    Some(names)
}

fn add_units(names: &mut [String], cells: &[String], separator: Option<u8>) {
    // Between spaces, the columns without a unit leave no cell, and they are usually the first.
    let skipped = if separator.is_none() { names.len().saturating_sub(cells.len()) } else { 0 };
    // A sentence such as "all in m" is no row of units.
    let count = cells.iter().filter(|cell| lengths::is_unit(&bare_unit(cell))).count();
    if cells.len() > names.len()
        || count < cells.len() && cells.iter().any(|cell| cell == "in") && separator.is_none()
    {
        return;
    }
    for (name, unit) in names.iter_mut().skip(skipped).zip(cells.iter().map(|cell| bare_unit(cell))) {
        if lengths::is_unit(&unit) {
            *name = format!("{name} ({unit})");
        }
    }
}

/// Mends two ways in which a header and its rows differ in width.
fn fit_header(names: &mut Vec<String>, rows: &mut [Row]) {
    let spread = |row: &Row| -> Vec<String> {
        row.cells
            .iter()
            .flat_map(|cell| compound::tuple(cell).unwrap_or_else(|| vec![cell]))
            .map(String::from)
            .collect()
    };
    // The header names each number of a tuple.
    if rows.first().is_some_and(|row| row.cells.len() < names.len() && spread(row).len() == names.len()) {
        rows.iter_mut().for_each(|row| row.cells = spread(row));
    }
    // R gives the column of row names no heading. Decimal commas, too, make a row longer, but leave no fractions.
    let firsts = || rows.iter().map(|row| row.cell(0));
    let are_row_names = || {
        let counts = firsts().zip(1..).all(|(cell, number)| cell.parse() == Ok(number));
        let has_points = rows.iter().any(|row| row.cells[1..].iter().any(|cell| cell.contains('.')));
        let are_names =
            firsts().all(|cell| !looks_numeric(cell) || has_points && cell.parse::<u64>().is_ok());
        (counts && (has_points || names.len() > 1) || are_names && names.len() > 1)
            && firsts().collect::<HashSet<_>>().len() == rows.len()
    };
    if rows.iter().all(|row| row.cells.len() == names.len() + 1) && are_row_names() {
        names.insert(0, String::new());
    }
}

/// The commonest width among rows with numbers; the larger on a tie, as rows more often lose cells.
fn usual_width(rows: &[Row]) -> usize {
    let mut counts = BTreeMap::new();
    rows.iter()
        .filter(|row| has_number(row))
        .for_each(|row| *counts.entry(row.cells.len()).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(width, _)| width)
}

/// Whether these are the cells of an agent, though none is a number: `a,NA,NA` or `1.5m,2m`.
fn is_faulty_agent(cells: &[String]) -> bool {
    let is_missing = |cell: &String| is_blank(cell) || cell.eq_ignore_ascii_case("inf");
    cells.iter().skip(usize::from(cells.len() > 1)).all(is_missing)
        || cells.iter().all(|cell| looks_numeric(cell.trim_end_matches(char::is_alphabetic)))
}

/// Whether a header without commas names coordinates, above rows that spaces alone divide to fit it.
fn are_commas_decimal(lines: &[Line<'_>]) -> bool {
    let rows = split_rows(&lines[..lines.len().min(SAMPLE)], None).unwrap_or_default();
    let titles = rows.iter().take_while(|row| !has_number(row)).count().saturating_sub(1);
    let [header, data @ ..] = &rows[titles..] else { return false };
    let width = usual_width(data);
    let fits = |names: Vec<String>| {
        names.len() == width && names::has_coordinates(&names) && !names.concat().contains(',')
    };
    header_cells(&header.cells, "", width, None).is_some_and(fits)
        && data.iter().all(|row| has_number(row) && !row.cells[0].ends_with(','))
}

fn is_units(row: &Row) -> bool {
    let cells = || row.cells.iter().map(|cell| bare_unit(cell)).filter(|cell| !cell.is_empty());
    // A dash stands for no unit. Beside an id, it is a position that is missing.
    let are_dashes = cells().count() > 0 && cells().all(|cell| cell.chars().all(|c| "-–—".contains(c)));
    !has_number(row) && (are_dashes || cells().any(|cell| lengths::is_unit(&cell)))
}

fn bare_unit(cell: &str) -> String {
    cell.trim_matches(['(', ')', '[', ']']).to_lowercase()
}

/// The first row that names coordinates, or else the last row of names above the first numbers.
fn find_header(rows: &[Row], width: usize, separator: Option<u8>) -> Option<(usize, Vec<String>)> {
    let is_all_numbers =
        |row: &Row| row.cells.len() == width && row.cells.iter().all(|cell| looks_numeric(cell));
    let above_data = rows.iter().take(SAMPLE).take_while(|row| !is_all_numbers(row)).enumerate();
    let candidates: Vec<_> = above_data
        .filter(|(_, row)| !has_number(row))
        .filter_map(|(place, row)| Some((place, header_cells(&row.cells, "", width, separator)?)))
        .collect();
    let full_rows_above =
        |place: usize| rows[..place].iter().filter(|row| row.cells.len() >= width && has_number(row)).count();
    let named = candidates
        .iter()
        .rfind(|(place, names)| names::has_coordinates(names) && full_rows_above(*place) <= 2);
    let unnamed = || {
        candidates.iter().rfind(|(place, names)| {
            full_rows_above(*place) == 0
                && !is_faulty_agent(names)
                && !names.iter().any(|name| name.ends_with(':'))
        })
    };
    named.or_else(unnamed).cloned()
}

/// The names of a header of the table's width. Between spaces, `X (m)` and `x in m` are one name each, and in the
/// `text` of a comment, names may be several words with wider gaps between them.
fn header_cells(cells: &[String], text: &str, width: usize, separator: Option<u8>) -> Option<Vec<String>> {
    if separator.is_some() {
        let spaced =
            cells.iter().flat_map(|cell| cell.split_whitespace()).map(String::from).collect::<Vec<_>>();
        if cells.len() == 1
            && spaced.len() == width
            && spaced.iter().filter(|name| names::axis(name).is_some()).count() > 1
        {
            return Some(spaced);
        }
        let names_coordinates = names::has_coordinates(cells);
        return (cells.len() >= width || names_coordinates && cells.len() > 1).then(|| cells.to_vec());
    }
    let mut joined: Vec<String> = Vec::new();
    let begins_unit = |place: usize| matches!(&cells[place..], [word, unit, ..] if word == "in" && lengths::is_unit(unit.trim_end_matches(',')));
    let is_in_a_unit = |place: usize| begins_unit(place) || begins_unit(place.saturating_sub(1));
    for (place, cell) in cells.iter().enumerate() {
        match joined.last_mut() {
            Some(name) if cell.starts_with(['(', '[']) || is_in_a_unit(place) => {
                *name = format!("{name} {cell}")
            }
            _ => joined.push(cell.clone()),
        }
    }
    let spaced: Vec<_> = text
        .replace('\t', "  ")
        .split("  ")
        .map(str::trim)
        .filter(|name| !name.is_empty())
        .map(String::from)
        .collect();
    let is_coordinate = |name: &String| names::has_coordinates(std::slice::from_ref(name));
    let is_all_coordinates = joined.iter().all(is_coordinate) && !joined.is_empty();
    let lacks_row_names =
        joined.len() + 1 == width && joined.iter().filter(|name| names::axis(name).is_some()).count() > 1;
    // A comment that does not fit may be about anything.
    let is_header_anyway = text.is_empty() && (is_all_coordinates || lacks_row_names);
    let fitting = [&joined, &spaced].into_iter().find(|names| names.len() == width).cloned();
    fitting.or(is_header_anyway.then_some(joined))
}
