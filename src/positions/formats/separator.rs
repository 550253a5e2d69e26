//! What separates the cells of a table.

use super::split::{Line, split};
use crate::positions::decimals::looks_numeric;

/// A separator is looked for among so many lines from the end.
const SAMPLE: usize = 50;

/// The line `sep=;` that spreadsheets understand.
pub(super) fn hint(text: &str) -> Option<u8> {
    match text.trim_matches([' ', '"']).strip_prefix("sep=")?.as_bytes() {
        [separator] => Some(*separator),
        _ => None,
    }
}

/// The first separator that divides most of the last lines with digits, or else white space.
pub(super) fn detect(lines: &[Line<'_>]) -> Option<u8> {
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

/// The comma of a header such as `id,position`, whose rows may have spaces within a cell.
pub(super) fn of_header(line: &Line<'_>) -> Option<u8> {
    let names = split(line.text, Some(b','));
    (names.len() > 1
        && !line.text.trim().contains([' ', '\t'])
        && crate::positions::names::has_coordinates(&names))
    .then_some(b',')
}
