//! Numbers, tables and the text of users, as messages show them.

use std::fmt::Display;

pub use spatial_pp_checks::engine::decimals::rounded;

/// Users' text without the characters that would steer a terminal or break XML.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c })
        .collect()
}

/// `1234567` as `1,234,567`.
pub fn grouped(number: impl Display) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 start`, `2 starts`, `2 classes`.
pub fn counted(number: impl Display, noun: &str) -> String {
    let number = grouped(number);
    let ending = if noun.ends_with('s') || noun.ends_with("ch") { "es" } else { "s" };
    format!("{number} {noun}{}", if number == "1" { "" } else { ending })
}

/// A list that fits into a message.
pub fn some_of(names: &[impl Display]) -> String {
    const SHOWN: usize = 10;
    let shown: Vec<_> = names.iter().take(SHOWN).map(|name| format!("{name:.60}")).collect();
    shown.join(", ")
        + &if names.len() > SHOWN { format!(" and {} more", names.len() - SHOWN) } else { String::new() }
}

/// Columns padded to their widest cell, the first `left` of them flush left.
pub fn table(rows: &[Vec<String>], left: usize) -> String {
    let width_of = |cell: &str| uncoloured(cell).chars().count();
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widths: Vec<_> = (0..columns)
        .map(|i| rows.iter().filter_map(|row| row.get(i)).map(|cell| width_of(cell)).max().unwrap_or(0))
        .collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(i, (cell, width))| {
            let padding = " ".repeat(width - width_of(cell));
            if i < left { format!("  {cell}{padding}") } else { format!("  {padding}{cell}") }
        });
        format!("{}\n", cells.collect::<String>().trim_end())
    };
    rows.iter().map(line).collect()
}

/// A CSV cell that a spreadsheet will not take for a formula.
pub fn spreadsheet_text(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<i64>().is_err();
    if is_formula { format!("'{text}") } else { text.into() }
}

/// `after 0-1 0-2`, or `at a start` if it is empty.
pub fn end_of_schedule(steps: &str) -> String {
    if steps.is_empty() { "at a start".into() } else { format!("after {steps}") }
}

pub fn capitalised(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// A word as the shell of this system needs it.
pub fn quoted(word: &str) -> String {
    if !word.is_empty()
        && word.chars().all(|c| c.is_alphanumeric() || "-_./,=:+".contains(c) || cfg!(windows) && c == '\\')
    {
        word.into()
    } else if cfg!(windows) {
        format!("\"{}\"", word.replace('"', "\"\""))
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

/// Without the sequences that colour a terminal, each of which runs from an escape to an `m`.
pub fn uncoloured(text: &str) -> String {
    let mut parts = text.split('\x1b');
    let first = parts.next().unwrap_or_default();
    [first].into_iter().chain(parts.map(|part| part.split_once('m').map_or(part, |(_, rest)| rest))).collect()
}
