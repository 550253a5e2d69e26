//! Lines that begin with `#`: comments, rows that are commented out, or agents with ids such as `#1`.

use std::collections::HashSet;

use anyhow::Result;

use super::separator;
use super::split::{Line, comment, split};
use crate::base::words::counted;
use crate::positions::choices::{HashRows, choose_among};
use crate::positions::compound::holds_number;
use crate::positions::decimals::looks_numeric;

/// The lines that are no comments.
pub(super) fn content<'a>(
    lines: &[Line<'a>],
    hint: Option<u8>,
    choice: Option<HashRows>,
    notes: &mut Vec<String>,
) -> Result<Vec<Line<'a>>> {
    let plain: Vec<_> = lines.iter().copied().filter(|line| comment(line.text).is_none()).collect();
    let is_hashed = |line: &Line<'_>| {
        comment(line.text).is_some()
            && line
                .text
                .trim_start()
                .strip_prefix('#')
                .is_some_and(|rest| rest.starts_with(char::is_alphanumeric))
    };
    let hashed: Vec<_> = lines.iter().copied().filter(is_hashed).collect();
    let (others, doubtful) =
        if hashed.is_empty() { Default::default() } else { rows_alike(&plain, &hashed, hint) };

    let (are_numbers, shapes) = (
        others.iter().all(|(_, id)| looks_numeric(id)),
        others.iter().filter_map(|(_, id)| shape(id)).collect::<HashSet<_>>(),
    );
    let is_agent = |line: usize, id: &str| match choice {
        Some(choice) => Some(choice == HashRows::Agents),
        None if looks_numeric(id) && id.parse::<u64>().is_err() => Some(false),
        None if others.is_empty() => Some(true),
        None if are_numbers => (looks_numeric(id) || line < others[0].0).then_some(false),
        None if id.parse::<u64>().is_ok() => Some(true),
        None => shape(id).is_some_and(|shape| shapes.contains(&shape)).then_some(false),
    };
    let mut agents = HashSet::new();
    for (line, id) in &doubtful {
        match is_agent(*line, id.trim_start_matches('#')) {
            Some(true) => _ = agents.insert(*line),
            Some(false) => {}
            None => {
                let readings = [
                    ("--hash-rows agents".into(), counted(others.len() + doubtful.len(), "agent")),
                    ("--hash-rows comments".into(), counted(others.len(), "agent")),
                ];
                return Err(choose_among(
                    &format!("line {line} could be a comment or an agent called {id:.40}"),
                    &readings,
                ));
            }
        }
    }
    if !agents.is_empty() {
        // An agent of the same series must not pass for a comment because its position is blank or mistyped.
        let series: HashSet<_> = doubtful
            .iter()
            .filter(|(line, _)| agents.contains(line))
            .filter_map(|(_, id)| shape(id))
            .collect();
        let id = |line: &Line<'_>| shape(line.text.trim_start().split([',', ';', '|', '\t', ' ']).next()?);
        agents.extend(
            hashed
                .iter()
                .filter(|line| id(line).is_some_and(|id| series.contains(&id)))
                .map(|line| line.number),
        );
        notes.push(format!("{} whose id begins with #", counted(agents.len(), "agent")));
    }
    let skipped = lines.len() - plain.len() - agents.len();
    if skipped > 0 {
        let remark = match doubtful.iter().filter(|(line, _)| !agents.contains(line)).count() {
            count if count > 0 && choice.is_none() => {
                format!(", of which {count} could be agents (if so, say --hash-rows agents)")
            }
            _ => String::new(),
        };
        notes.push(format!("skipped {}{remark}", counted(skipped, "comment line")));
    }
    Ok(lines
        .iter()
        .copied()
        .filter(|line| comment(line.text).is_none() || agents.contains(&line.number))
        .collect())
}

/// The number and the first cell of each row.
type Firsts = Vec<(usize, String)>;

/// The plain and the hashed lines that have their numbers in the same places as the last row of the table.
fn rows_alike(plain: &[Line<'_>], hashed: &[Line<'_>], hint: Option<u8>) -> (Firsts, Firsts) {
    let with_digits = |lines: &[Line<'_>]| {
        lines.iter().filter(|line| line.text.contains(|c: char| c.is_ascii_digit())).count()
    };
    let basis =
        if with_digits(plain) < 2 && with_digits(hashed) > with_digits(plain) { hashed } else { plain };
    let separator = hint.or_else(|| separator::detect(basis));
    let pattern = |cells: &[String]| {
        let mut places: Vec<_> = cells.iter().skip(1).map(|cell| holds_number(cell)).collect();
        places.truncate(places.iter().rposition(|&is_number| is_number)? + 1);
        Some(places)
    };
    let model = basis.iter().rev().find_map(|line| pattern(&split(line.text, separator)));
    let alike = |lines: &[Line<'_>]| {
        let first = |line: &Line<'_>| {
            let mut cells = split(line.text, separator);
            (model.is_some() && pattern(&cells) == model).then(|| (line.number, cells.swap_remove(0)))
        };
        lines.iter().filter_map(first).collect()
    };
    (alike(plain), alike(hashed))
}

/// What the ids of one series share: `a1` and `a22` have one shape, and so have all single letters.
fn shape(id: &str) -> Option<String> {
    let letters = id.replace(|c: char| c.is_ascii_digit(), "");
    if letters.len() < id.len() { Some(letters) } else { (id.chars().count() == 1).then(|| "?".into()) }
}
