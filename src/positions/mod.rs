//! Position files as people have them. What is read is always said, and what is ambiguous is refused.
//! `docs/positions.md` has the rules.
//!
//! Each of the `formats` yields a `table` of records, and chooses no coordinates. `compound` and
//! `reshape` give it a cell for each number and a row for each record. Then `columns` decides what is a
//! coordinate or an id, and `agents` which rows count, with `repeats` for logs.

mod agents;
mod angles;
mod choices;
mod columns;
mod compound;
mod decimals;
mod decode;
mod formats;
mod lengths;
mod names;
mod repeats;
mod reshape;
mod table;
mod units;

use std::path::Path;

use anyhow::{Result, anyhow, ensure};
use serde::Serialize;
use spatial_pp_spec::Vector;

pub use choices::{DecimalMark, FirstRow, HashRows, ReadingChoices, RepeatedIds};

use self::choices::Ambiguity;
use self::table::{Commas, Table};
use self::units::Conversion;
use crate::base::Error;
use crate::base::files::{self, Allowance};
use crate::base::words::some_of;

/// Reading holds every cell as text, which takes many times the file's size.
pub const ALLOWANCE: Allowance = Allowance { bytes: 256 << 20, memory_factor: 24, kind: "position files" };

#[derive(Debug)]
pub struct Positions {
    pub points: Vec<Vector>,
    pub ids: Option<Vec<String>>,
    pub input: Input,
}

/// How a file was understood. This is `input` in the JSON of a command.
#[derive(Clone, Debug, Serialize)]
pub struct Input {
    file: String,
    format: &'static str,
    n: usize,
    k: usize,
    /// Where the agents are in JSON or YAML.
    records: Vec<String>,
    columns: Vec<String>,
    id_column: Option<String>,
    unused: Vec<String>,
    left_out: Vec<String>,
    notes: Vec<String>,
}

impl Input {
    pub fn summary(&self) -> String {
        format!("read {}: n = {}, k = {}; {}", self.file, self.n, self.k, self.notes.join("; "))
    }
}

pub fn read(path: &Path, choices: &ReadingChoices) -> Result<Positions, Error> {
    parse(&files::read_file(path, ALLOWANCE)?, &path.display().to_string(), choices)
}

/// Any other file of this `kind`, in whichever encoding it was saved.
pub fn read_text(path: &Path, kind: &'static str) -> Result<String, Error> {
    let bytes = files::read_file(path, Allowance { kind, ..ALLOWANCE })?;
    decode::text(&bytes, &mut Vec::new())
        .map_err(|refusal| Error::Input(format!("{}: {refusal:#}", path.display())))
}

/// The ending of `name` is a hint at the format.
pub fn parse(bytes: &[u8], name: &str, choices: &ReadingChoices) -> Result<Positions, Error> {
    interpret(bytes, name, choices).map_err(|refusal| Error::Input(format!("{name}: {refusal:#}")))
}

fn interpret(bytes: &[u8], name: &str, choices: &ReadingChoices) -> Result<Positions> {
    let mut notes = Vec::new();
    let text = decode::text(bytes, &mut notes)?;
    if choices.columns.is_empty() {
        angles::refuse_system_4326(&text)?;
    }
    let formats::Parsed { mut table, format, records, parts } =
        formats::read(&text, &files::extension(Path::new(name)), choices, &mut notes)?;
    drop(text);
    ensure!(!table.rows.is_empty(), "the file holds no positions");
    compound::name_by_keys(&mut table);
    compound::spread_tuples(&mut table, choices.decimal)?;
    let table = reshape::by_agent(table, &choices.columns, &mut notes)?;
    ensure!(!table.rows.is_empty(), "the file holds no positions");

    let choice = columns::choose(&table, &choices.columns, &mut notes).map_err(|mut refusal| {
        if let Some(Ambiguity { readings, .. }) = refusal.downcast_mut() {
            readings.splice(..0, parts);
        }
        refusal
    })?;
    let columns = table.column_names(&choice.coordinates);
    notes.push(format!(
        "coordinates from column{} {}",
        if columns.len() > 1 { "s" } else { "" },
        columns.join(", ")
    ));
    let mut of_agents = Vec::new();
    let agents = agents::select(&table, &choice, choices, &mut of_agents)?;
    let is_unused = |column: &usize| {
        !choice.coordinates.contains(column) && Some(*column) != agents.id_column.or(choice.id)
    };
    let unused = table.column_names(&(0..table.width).filter(is_unused).collect::<Vec<_>>());
    notes.extend((!unused.is_empty()).then(|| format!("not used: {}", some_of(&unused))));
    let points = points(&table, &agents.rows, &choice.coordinates, choices, &mut notes)?;
    notes.append(&mut of_agents);

    let input = Input {
        file: name.into(),
        format,
        n: points.len(),
        k: columns.len(),
        records,
        columns,
        id_column: agents.id_column.map(|column| table.column_name(column)),
        unused,
        left_out: agents.blank,
        notes,
    };
    Ok(Positions { points, ids: agents.ids, input })
}

fn points(
    table: &Table,
    rows: &[usize],
    columns: &[usize],
    choices: &ReadingChoices,
    notes: &mut Vec<String>,
) -> Result<Vec<Vector>> {
    let cells = table.rows.iter().flat_map(|row| columns.iter().map(|&column| (row.line, row.cell(column))));
    if let ([column], None) = (columns, choices.decimal) {
        compound::doubt_pairs(table, *column, notes)?;
    }
    let mark =
        choices.decimal.map_or_else(|| decimals::detect_mark(cells, table.commas == Commas::Decimal), Ok)?;
    if mark == DecimalMark::Comma {
        notes.push("decimal commas".into());
    }
    let conversion = Conversion::of(table, columns, &choices.units, notes)?;
    let coordinate = |row: usize, axis: usize| {
        let (line, cell) = (table.rows[row].line, table.rows[row].cell(columns[axis]));
        let value = decimals::read(cell, mark).map_err(|error| {
            anyhow!(
                "line {line}, column {}: {:?} {error}",
                table.column_name(columns[axis]),
                format!("{cell:.40}")
            )
        })?;
        Ok(conversion.apply(value, row, axis))
    };
    rows.iter().map(|&row| (0..columns.len()).map(|axis| coordinate(row, axis)).collect()).collect()
}

#[cfg(test)]
mod tests;
