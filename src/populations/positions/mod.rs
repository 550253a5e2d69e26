//! Position files as people have them. What is read is always said, and what is ambiguous is refused.
//! `docs/positions.md` has the rules.

mod columns;
mod decimals;
mod decode;
mod formats;
mod table;

use std::collections::HashSet;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use spatial_pp_spec::Vector;

pub use decimals::DecimalMark;

use self::formats::{tsplib, xyz};
use self::table::Table;
use crate::base::files;
use crate::base::words::printable;

const MAX_BYTES: u64 = 256 << 20;
/// Reading holds every cell as text, which takes up to this many times the file's size.
const MEMORY_FACTOR: u64 = 24;

#[derive(Debug)]
pub struct Positions {
    pub points: Vec<Vector>,
    pub ids: Option<Vec<String>>,
    /// How the file was understood.
    notes: Vec<String>,
}

/// A line that holds something, with its number from 1.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: usize,
    text: &'a str,
}

impl Positions {
    pub fn summary(&self, path: &Path) -> String {
        format!(
            "read {}: n = {}, k = {}; {}",
            path.display(),
            self.points.len(),
            self.points[0].len(),
            self.notes.join("; ")
        )
    }
}

pub fn read(path: &Path, columns: &[String], mark: Option<DecimalMark>) -> Result<Positions> {
    let bytes = files::read_file(path, MAX_BYTES, MEMORY_FACTOR, "position files")?;
    let is_named_xyz = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xyz"));
    parse(&bytes, is_named_xyz, columns, mark).with_context(|| path.display().to_string())
}

fn parse(
    bytes: &[u8],
    is_named_xyz: bool,
    wanted: &[String],
    mark: Option<DecimalMark>,
) -> Result<Positions> {
    let mut notes = Vec::new();
    let text = decode::text(bytes, &mut notes)?;
    let lines: Vec<_> = text
        .lines()
        .zip(1..)
        .map(|(text, number)| Line { number, text })
        .filter(|line| !line.text.trim().is_empty())
        .collect();
    let table = if tsplib::is_tsplib(&lines) {
        tsplib::table(&lines, &mut notes)?
    } else if let Some(table) = xyz::table(&lines, is_named_xyz, &mut notes)? {
        table
    } else {
        Table::detect(&lines, &mut notes)?
    };
    ensure!(!table.rows.is_empty(), "the file holds no positions");

    let choice = columns::choose(&table, wanted, &mut notes)?;
    let points = decimals::read_points(&table, &choice.coordinates, mark, &mut notes)?;
    let ids = choice.id.map(|column| table.column(column).map(printable).collect::<Vec<_>>());
    let are_usable = |ids: &Vec<String>| {
        ids.iter().all(|id| !id.is_empty()) && ids.iter().collect::<HashSet<_>>().len() == ids.len()
    };
    let ids = ids.filter(are_usable);
    notes.push(match (choice.id.map(|column| table.column_name(column)), &ids) {
        (Some(column), Some(_)) => format!("ids from column {column}"),
        (Some(column), None) => format!("agents numbered from 0, since column {column} has repeats or gaps"),
        (None, _) => "agents numbered from 0".into(),
    });
    Ok(Positions { points, ids, notes })
}

#[cfg(test)]
mod tests;
