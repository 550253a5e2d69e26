//! From a line to its cells.

use anyhow::{Result, bail, ensure};

use crate::base::words::counted;
use crate::positions::compound::{self, CLOSING, OPENING};
use crate::positions::decimals::looks_numeric;
use crate::positions::table::{MAX_COLUMNS, Row};

/// A quoted cell may have so many lines.
const MAX_CELL_LINES: usize = 50;

/// A line that holds something, with its number from 1.
#[derive(Clone, Copy)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

/// A separator of `None` is white space.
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

/// Trimmed cells, without empty ones at the end, and without a comment after the last. Numbers in
/// brackets stay together.
pub(super) fn split(text: &str, separator: Option<u8>) -> Vec<String> {
    let (mut cells, mut cell, mut is_quoted) = (Vec::new(), String::new(), false);
    let (text, mut tuple_end) = (without_outer_brackets(text), 0);
    let mut characters = text.char_indices().peekable();
    while let Some((place, c)) = characters.next().filter(|_| cells.len() <= MAX_COLUMNS) {
        if !is_quoted && let Some(length) = tuple_length(&text[place..]) {
            tuple_end = place + length;
        }
        let separates = separator.map_or(c.is_whitespace(), |separator| c == char::from(separator));
        match c {
            _ if place < tuple_end => cell.push(c),
            '"' if is_quoted && characters.next_if(|&(_, next)| next == '"').is_some() => cell.push('"'),
            '"' if is_quoted || cell.trim_end().is_empty() => is_quoted = !is_quoted,
            _ if is_quoted => cell.push(c),
            '#' if ends_a_number(&cells, &cell, separator) => break,
            ' ' if is_within_point(&cell, &text[place + 1..]) => cell.push(c),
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

/// Whether a space stands among the first words of `POINT M (1 2 3)`, which say what its numbers are.
fn is_within_point(before: &str, after: &str) -> bool {
    before.starts_with("POINT") && ["(", "M (", "Z (", "ZM ("].iter().any(|rest| after.starts_with(rest))
}

/// The length of the numbers in brackets that the text begins with, if it does.
fn tuple_length(text: &str) -> Option<usize> {
    let end = text.strip_prefix(OPENING)?.find(|c| OPENING.contains(&c) || CLOSING.contains(&c))? + 2;
    compound::tuple(&text[..end]).map(|_| end)
}

/// A line of a printed list without the list's own brackets: `points = [(1, 2),` gives `(1, 2)`, and
/// `("a", 1, 2),` gives `"a", 1, 2`.
fn without_outer_brackets(line: &str) -> &str {
    let is_joint = |c: char| c.is_whitespace() || c == ',' || c == ';';
    if !line.trim_end_matches(is_joint).ends_with(CLOSING) {
        let is_rule = line.contains("---") && line.chars().all(|c| "-|:+ ".contains(c));
        // A semicolon may end a row of numbers that spaces divide.
        let ended = line
            .trim()
            .strip_suffix(';')
            .filter(|rest| !rest.contains(';') && rest.contains(' ') && compound::is_bare_tuple(rest));
        return if is_rule || line.chars().all(|c| OPENING.contains(&c) || is_joint(c)) {
            ""
        } else {
            ended.unwrap_or(line)
        };
    }
    let mut text = line.trim_end_matches(is_joint);
    let first_tuple = text
        .match_indices(OPENING)
        .map(|(place, _)| place)
        .find(|&place| tuple_length(&text[place..]).is_some());
    if let Some(place) = first_tuple.filter(|&place| text[..place].trim_end().ends_with(OPENING)) {
        text = &text[place..];
    }
    // The bracket of a number such as `1)` closes nothing.
    let closing = text[text.find(OPENING).unwrap_or(0)..].matches(CLOSING).count();
    for _ in text.matches(OPENING).count()..closing {
        text = text.strip_suffix(CLOSING).unwrap_or(text).trim_end_matches(is_joint);
    }
    let inner = text.trim_start().strip_prefix(OPENING).and_then(|rest| rest.strip_suffix(CLOSING));
    let is_one_record = |inner: &&str| {
        let opens_first = inner.find(CLOSING).is_none_or(|closing| inner[..closing].contains(OPENING));
        opens_first
            && inner.contains(',')
            && inner.contains(|c: char| c.is_ascii_digit())
            && compound::tuple(text.trim_start()).is_none()
    };
    inner.filter(is_one_record).unwrap_or(text)
}

/// Whether a `#` here follows a number and a space, and so begins a comment.
fn ends_a_number(cells: &[String], cell: &str, separator: Option<u8>) -> bool {
    match separator {
        None => cell.is_empty() && cells.last().is_some_and(|last| looks_numeric(last)),
        Some(_) => cell.ends_with(' ') && looks_numeric(cell.trim()),
    }
}

/// The text of a comment line.
pub(super) fn comment(text: &str) -> Option<&str> {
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

/// Whether two rows have their numbers in the same places.
pub(super) fn have_numbers_alike(one: &[String], other: &[String]) -> bool {
    one.iter().map(|cell| looks_numeric(cell)).eq(other.iter().map(|cell| looks_numeric(cell)))
}

pub(super) fn has_number(row: &Row) -> bool {
    row.cells.iter().any(|cell| compound::holds_number(cell))
}

/// Refuses the first row that has not so many cells, unless `may_be_short` allows it.
pub(super) fn require_width(
    rows: &[Row],
    width: usize,
    advice: &str,
    may_be_short: impl Fn(&Row) -> bool,
) -> Result<()> {
    match rows.iter().find(|row| row.cells.len() > width || row.cells.len() < width && !may_be_short(row)) {
        None => Ok(()),
        Some(row) => bail!(
            "line {} has {} where the table has {width}{}",
            row.line,
            counted(row.cells.len(), "value"),
            if row.cells.len() > width { advice } else { "" }
        ),
    }
}
