//! From a line to its cells.

use anyhow::{Result, ensure};

use crate::populations::positions::Line;
use crate::populations::positions::decimals::looks_numeric;
use crate::populations::positions::table::Row;

const MAX_COLUMNS: usize = 1000;
/// A quoted cell may have so many lines.
const MAX_CELL_LINES: usize = 50;

pub(super) fn split_rows(lines: &[Line<'_>], separator: Option<u8>) -> Result<Vec<Row>> {
    let (mut rows, mut lines) = (Vec::new(), lines.iter());
    while let Some(line) = lines.next() {
        let mut text = line.text.to_owned();
        // A quoted cell may go on over several lines.
        if let Some(separator) = separator.filter(|&separator| ends_inside_quotes(&text, separator)) {
            for more in lines.by_ref().take(MAX_CELL_LINES) {
                text = format!("{text} {}", more.text);
                if !ends_inside_quotes(&text, separator) {
                    break;
                }
            }
            ensure!(
                !ends_inside_quotes(&text, separator),
                "line {} opens a quote that is never closed",
                line.number
            );
        }
        let cells = split(&text, separator);
        ensure!(cells.len() <= MAX_COLUMNS, "line {} has more than {MAX_COLUMNS} columns", line.number);
        if !cells.is_empty() {
            rows.push(Row { line: line.number, cells });
        }
    }
    Ok(rows)
}

fn ends_inside_quotes(text: &str, separator: u8) -> bool {
    let (mut is_inside, mut may_open) = (false, true);
    for byte in text.bytes() {
        match byte {
            b'"' if is_inside || may_open => (is_inside, may_open) = (!is_inside, true),
            b' ' => {}
            _ => may_open = byte == separator,
        }
    }
    is_inside
}

/// Trimmed cells, without empty ones at the end, and without a comment after the last.
pub(super) fn split(text: &str, separator: Option<u8>) -> Vec<String> {
    let (mut cells, mut cell, mut is_quoted) = (Vec::new(), String::new(), false);
    let mut characters = text.chars().peekable();
    while let Some(c) = characters.next().filter(|_| cells.len() <= MAX_COLUMNS) {
        let separates = separator.map_or(c.is_whitespace(), |separator| c == char::from(separator));
        match c {
            '"' if is_quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' if is_quoted || cell.trim().is_empty() => is_quoted = !is_quoted,
            _ if is_quoted => cell.push(c),
            '#' if ends_a_number(&cells, &cell, separator) => break,
            _ if separates && separator.is_none() && cell.is_empty() => {}
            _ if separates => cells.push(std::mem::take(&mut cell).trim().to_owned()),
            _ => cell.push(c),
        }
    }
    cells.push(cell.trim().to_owned());
    while cells.last().is_some_and(String::is_empty) {
        cells.pop();
    }
    cells
}

/// Whether a `#` here follows a number and a space, and so begins a comment.
fn ends_a_number(cells: &[String], cell: &str, separator: Option<u8>) -> bool {
    match separator {
        None => cell.is_empty() && cells.last().is_some_and(|last| looks_numeric(last)),
        Some(_) => cell.ends_with(' ') && looks_numeric(cell.trim()),
    }
}
