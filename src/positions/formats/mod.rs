//! The formats of position files. Each yields a table of records.

mod delimited;
mod first_cell;
mod first_row;
mod hash_rows;
mod ns2;
mod parsed;
mod printed;
mod separator;
mod split;
mod strays;
mod trees;
mod tsplib;
mod xyz;

use anyhow::{Result, ensure};

use self::split::Line;
use super::choices::ReadingChoices;

pub(super) use self::parsed::Parsed;

pub(super) fn read(
    text: &str,
    extension: &str,
    choices: &ReadingChoices,
    notes: &mut Vec<String>,
) -> Result<Parsed> {
    let plainer = printed::plainer(text);
    let text = plainer.as_deref().unwrap_or(text);
    let lines = || {
        text.lines()
            .zip(1..)
            .map(|(text, number)| Line { number, text })
            .filter(|line| !line.text.trim().is_empty())
    };
    let is_markup = text
        .trim_start()
        .strip_prefix('<')
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_alphabetic() || "?!".contains(c)));
    ensure!(
        !(is_markup && text.trim_end().ends_with('>') && text.contains(['/'])),
        "XML and HTML are not read; save the positions as CSV, JSON or YAML"
    );
    ensure!(
        extension != "toml" || !text.contains("\n[["),
        "TOML is not read; save the positions as CSV, JSON or YAML"
    );
    let is_tsplib = tsplib::is_tsplib(lines());
    if !is_tsplib && let Some(parsed) = trees::read(text, extension, choices, notes)? {
        return Ok(parsed);
    }
    ensure!(choices.records.is_empty(), "--records is for JSON and YAML, and this file is neither");
    let lines: Vec<_> = lines().collect();
    let (format, table) = if is_tsplib {
        ("tsplib", tsplib::table(&lines, notes)?)
    } else if let Some(table) = ns2::table(&lines, notes)? {
        ("ns-2", table)
    } else if let Some(table) = xyz::table(&lines, extension == "xyz", notes)? {
        ("xyz", table)
    } else {
        ("table", delimited::table(&lines, choices, notes)?)
    };
    Ok(Parsed { table, format, records: Vec::new(), parts: Vec::new() })
}
