//! From lines to rows of cells: the separator, the header, and what stands above it.

use anyhow::{Result, bail};

use super::split::{split, split_rows};
use crate::base::words::counted;
use crate::populations::positions::Line;
use crate::populations::positions::columns::{UNITS, is_coordinate_name};
use crate::populations::positions::decimals::looks_numeric;
use crate::populations::positions::table::{Row, Table, has_number, usual_width};

/// A header is looked for among so many rows, and a separator among so many from the end.
const SAMPLE: usize = 50;

impl Table {
    pub fn detect(lines: &[Line<'_>], notes: &mut Vec<String>) -> Result<Self> {
        let hint = lines.first().and_then(|line| separator_hint(line.text));
        let lines = &lines[usize::from(hint.is_some())..];
        let content: Vec<_> = lines.iter().copied().filter(|line| comment(line.text).is_none()).collect();
        if content.len() < lines.len() {
            notes.push(format!("skipped {}", counted(lines.len() - content.len(), "comment line")));
        }
        let is_separator = |&separator: &u8| separator != b',' || !are_commas_decimal(&content);
        let separator = hint.or_else(|| detect_separator(&content).filter(is_separator));
        let mut rows = split_rows(&content, separator)?;

        let width = usual_width(&rows);
        let header_row = find_header(&rows, width, separator);
        let is_data = |row: &Row| {
            row.cells.iter().all(|cell| looks_numeric(cell)) || row.cells.len() >= width && has_number(row)
        };
        let first = header_row
            .as_ref()
            .map_or_else(|| rows.iter().position(is_data).unwrap_or(rows.len()), |(place, _)| place + 1);
        let titles = first - usize::from(header_row.is_some());
        if let Some(row) = rows[..titles].iter().find(|row| {
            header_row.is_none() && row.cells.iter().filter(|cell| looks_numeric(cell)).count() * 2 > width
        }) {
            bail!("line {} has {} values where the others have {width}", row.line, row.cells.len());
        }
        if titles > 0 && first < rows.len() {
            notes.push(format!("skipped the title above line {}", rows[titles].line));
        }
        rows.drain(..first);
        if header_row.is_some() && rows.first().is_some_and(is_units) {
            notes.push(format!("skipped the units in line {}", rows.remove(0).line));
        }
        if let Some(row) = rows.last().filter(|row| is_summary(row)) {
            bail!(
                "line {} looks like a summary and not an agent; remove it, or rename {:?}",
                row.line,
                row.cells[0]
            );
        }

        let in_comment = || {
            let above = lines.iter().rfind(|line| rows.first().is_some_and(|row| line.number < row.line))?;
            let text = comment(above.text)?;
            // Names in a comment are often lined up with spaces, whatever separates the data.
            let names = [separator, None]
                .into_iter()
                .find_map(|separator| header_cells(&split(text, separator), text, width, separator))?;
            names.iter().any(|name| is_coordinate_name(name)).then_some(names)
        };
        let header = header_row.map(|(_, names)| names).or_else(in_comment);
        Self::new(header, rows, separator)
    }
}

/// The text of a comment line.
fn comment(text: &str) -> Option<&str> {
    let text = text.trim_start();
    // A spreadsheet's error stands for a value, and its row must not vanish.
    if ["#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"]
        .iter()
        .any(|error| text.starts_with(error))
    {
        return None;
    }
    let rest = ["#", "//", "%"].iter().find_map(|sign| text.strip_prefix(sign))?;
    Some(rest.trim_start_matches('#'))
}

/// The line `sep=;` that spreadsheets understand.
fn separator_hint(text: &str) -> Option<u8> {
    match text.trim_matches([' ', '"']).strip_prefix("sep=")?.as_bytes() {
        [separator] => Some(*separator),
        _ => None,
    }
}

/// The first separator that divides most of the last lines with digits, or else white space.
fn detect_separator(lines: &[Line<'_>]) -> Option<u8> {
    let with_digits = lines.iter().rev().filter(|line| line.text.contains(|c: char| c.is_ascii_digit()));
    let sample: Vec<_> = with_digits.take(SAMPLE).collect();
    let candidates = [b';', b'\t', b'|', b','];
    let dividing = |lines: usize| {
        let count = |separator: u8| sample.iter().filter(|line| divides(line.text, separator)).count();
        candidates.into_iter().find(|&separator| count(separator) >= lines)
    };
    // Half is enough where nothing does better, as under a title with a digit in it.
    dividing(sample.len() / 2 + 1).or_else(|| dividing(sample.len().div_ceil(2)))
}

/// Neither the commas of `1,5 2,5` nor the tab of `1 2\t3` do: they leave two numbers in one cell.
fn divides(text: &str, separator: u8) -> bool {
    let cells = split(text, Some(separator));
    let is_present =
        cells.len() > 1 || separator != b'\t' && text.trim_end().ends_with(char::from(separator));
    let holds_two = |cell: &String| {
        let is_one_number = looks_numeric(cell) && separator != b',';
        !is_one_number && cell.contains(char::is_whitespace) && cell.split_whitespace().all(looks_numeric)
    };
    let is_spaced = split(text, None).iter().skip(1).all(|cell| looks_numeric(cell));
    is_present && !(is_spaced && cells.iter().any(holds_two))
}

/// Whether a header without commas names coordinates, above rows that spaces alone divide to fit it.
fn are_commas_decimal(lines: &[Line<'_>]) -> bool {
    let rows = split_rows(&lines[..lines.len().min(SAMPLE)], None).unwrap_or_default();
    let titles = rows.iter().take_while(|row| !has_number(row)).count().saturating_sub(1);
    let [header, data @ ..] = &rows[titles..] else { return false };
    let width = usual_width(data);
    let fits = |names: Vec<String>| {
        names.len() == width
            && names.iter().any(|name| is_coordinate_name(name))
            && !names.concat().contains(',')
    };
    header_cells(&header.cells, "", width, None).is_some_and(fits) && data.iter().all(has_number)
}

fn is_units(row: &Row) -> bool {
    let bare = |cell: &String| cell.trim_matches(['(', ')', '[', ']']).to_lowercase();
    !has_number(row) && row.cells.iter().any(|cell| UNITS.contains(&bare(cell).as_str()))
}

fn is_summary(row: &Row) -> bool {
    ["total", "totals", "sum", "mean", "average"]
        .contains(&row.cells[0].trim_end_matches(':').to_lowercase().as_str())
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
    let named = candidates.iter().rfind(|(place, names)| {
        names.iter().any(|name| is_coordinate_name(name)) && full_rows_above(*place) <= 2
    });
    let is_missing_values = |names: &[String]| {
        names.iter().all(|name| ["nan", "na", "n/a", "null", "inf"].contains(&name.to_lowercase().as_str()))
    };
    let unnamed = || {
        candidates.iter().rfind(|(place, names)| full_rows_above(*place) == 0 && !is_missing_values(names))
    };
    named.or_else(unnamed).cloned()
}

/// The names of a header of the table's width. Between spaces, `X (m)` is one name, and in the
/// `text` of a comment, names may be several words with wider gaps between them.
fn header_cells(cells: &[String], text: &str, width: usize, separator: Option<u8>) -> Option<Vec<String>> {
    if separator.is_some() {
        let names_coordinates = cells.iter().any(|name| is_coordinate_name(name));
        return (cells.len() >= width || names_coordinates && cells.len() > 1).then(|| cells.to_vec());
    }
    let mut joined: Vec<String> = Vec::new();
    for cell in cells {
        match joined.last_mut() {
            Some(name) if cell.starts_with(['(', '[']) => *name = format!("{name} {cell}"),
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
    let is_all_coordinates =
        joined.iter().all(|name| is_coordinate_name(name)) && !joined.is_empty() && text.is_empty();
    let fitting = [&joined, &spaced].into_iter().find(|names| names.len() == width).cloned();
    fitting.or(is_all_coordinates.then_some(joined))
}
