//! Tables that have a row for each coordinate become tables that have a row for each agent.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use anyhow::{Result, ensure};

use super::choices::{choose_among, option};
use super::names::{self, AxisName};
use super::table::{Row, Table};
use crate::base::words::counted;

const AXES: [&str; 3] = ["x", "y", "z"];
const ON_ITS_SIDE: &str = "a row for each axis, and a column for each agent";
/// The column that names the axes is looked for in so many rows.
const SAMPLE: usize = 60;

pub(super) fn by_agent(table: Table, wanted: &[String], notes: &mut Vec<String>) -> Result<Table> {
    let names_axes = (2..=3).contains(&wanted.len())
        && wanted.iter().zip(AXES).all(|(name, axis)| name.trim().eq_ignore_ascii_case(axis));
    if names_axes && is_bare_matrix(&table) {
        if table.width == 1 {
            return in_groups(&table, wanted.len(), notes);
        }
        if table.rows.len() == wanted.len() && table.width > 3 {
            notes.push(ON_ITS_SIDE.into());
            return Ok(turned(&table, &(0..table.width).collect::<Vec<_>>()));
        }
    }
    if (0..table.width).any(|column| names::axis(table.heading(column)).is_some()) || table.width < 2 {
        return Ok(table);
    }
    if is_on_its_side(&table) {
        let agents: Vec<_> = (1..table.width).filter(|&column| table.is_numeric(column)).collect();
        match wanted.first() {
            Some(name) if names::axis(name).is_none() => return Ok(table),
            None if agents.len() <= 3 => return Err(sideways_refusal(&table, &agents)),
            _ => notes.push(ON_ITS_SIDE.into()),
        }
        return Ok(turned(&table, &agents));
    }
    if !table.tuples.is_empty() {
        return Ok(table);
    }
    let Some(column) = (0..table.width - 1).find(|&column| has_axes(&table, column)) else {
        return Ok(table);
    };
    Ok(gathered(&table, column, notes)?.unwrap_or(table))
}

/// A flat list, in which every `k` numbers are one agent.
fn in_groups(table: &Table, k: usize, notes: &mut Vec<String>) -> Result<Table> {
    let count = table.rows.len();
    ensure!(
        count.is_multiple_of(k),
        "--columns: the list has {count} numbers, which do not make agents of {k} each"
    );
    let agent =
        |rows: &[Row]| Row { line: rows[0].line, cells: rows.iter().map(|row| row.cell(0).into()).collect() };
    notes.push(format!("a flat list, with {k} numbers for each agent"));
    let header = AXES[..k].iter().map(ToString::to_string).collect();
    Ok(Table { commas: table.commas, ..Table::new(Some(header), table.rows.chunks(k).map(agent).collect()) })
}

/// Whether a table has numbers only, and no names.
fn is_bare_matrix(table: &Table) -> bool {
    table.header.is_none() && table.keys.is_none() && (0..table.width).all(|column| table.is_numeric(column))
}

/// The option that takes the rows of a table without names for axes, if they could be, and what it gives.
pub(super) fn sideways_reading(table: &Table) -> Option<(String, String)> {
    ((2..=3).contains(&table.rows.len()) && is_bare_matrix(table)).then(|| rows_as_axes(table, table.width))
}

fn rows_as_axes(table: &Table, agents: usize) -> (String, String) {
    (
        format!("--columns {}", AXES[..table.rows.len()].join(",")),
        format!("{}, one for each column", counted(agents, "agent")),
    )
}

fn is_on_its_side(table: &Table) -> bool {
    let is_axis =
        |(row, axis): (&Row, usize)| names::axis(row.cell(0)) == Some(AxisName { stem: String::new(), axis });
    table.width > 2 && table.rows.len() > 1 && table.rows.iter().zip(0..).all(is_axis)
}

/// With up to three numbers each, the rows could be agents called x, y and z.
fn sideways_refusal(table: &Table, columns: &[usize]) -> anyhow::Error {
    let numbers: Vec<_> = columns.iter().map(|column| (column + 1).to_string()).collect();
    let names = if table.header.is_some() { table.column_names(columns) } else { numbers };
    let readings = [
        rows_as_axes(table, columns.len()),
        (
            option("--columns", &names.join(",")),
            format!("{}, one for each row", counted(table.rows.len(), "agent")),
        ),
    ];
    choose_among("the rows could be axes or agents", &readings)
}

fn turned(table: &Table, agents: &[usize]) -> Table {
    let agent = |&column: &usize| Row {
        line: table.rows[0].line,
        cells: table.column(column).map(String::from).collect(),
    };
    let header = AXES[..table.rows.len()].iter().map(ToString::to_string).collect();
    let keys = table.header.as_ref().map(|_| table.column_names(agents));
    Table { keys, commas: table.commas, ..Table::new(Some(header), agents.iter().map(agent).collect()) }
}

fn position_axis(cell: &str) -> Option<AxisName> {
    names::axis(cell).filter(|name| !names::is_no_position(&name.stem) && !names::is_no_agent(&name.stem))
}

fn has_axes(table: &Table, column: usize) -> bool {
    let axes: Vec<_> = table.column(column).take(SAMPLE).filter_map(position_axis).collect();
    axes.len() >= 4 && axes.len() * 4 >= table.rows.len().min(SAMPLE)
}

/// The last column has the values, and the others tell the agents apart. `None` if they leave too few rows for each.
fn gathered(table: &Table, of_axes: usize, notes: &mut Vec<String>) -> Result<Option<Table>> {
    let (of_values, mut used, mut is_given) = (table.width - 1, 0, [false; 3]);
    let (mut rows, mut places) = (Vec::<Row>::new(), HashMap::new());
    for row in &table.rows {
        let Some(AxisName { stem, axis }) = position_axis(row.cell(of_axes)) else { continue };
        let mut key: Vec<_> = (0..of_values).map(|column| row.cell(column).to_owned()).collect();
        key[of_axes] = stem;
        let place = match places.entry(key) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                let cells = new.key().iter().cloned().chain(AXES.map(|_| String::new())).collect();
                rows.push(Row { line: row.line, cells });
                *new.insert(rows.len() - 1)
            }
        };
        let agent = &mut rows[place];
        ensure!(
            agent.cells[of_values + axis].is_empty(),
            "line {} gives {} again for the agent of line {}; each agent needs an id of its own, and one position",
            row.line,
            AXES[axis],
            agent.line
        );
        agent.cells[of_values + axis] = row.cell(of_values).into();
        (used, is_given[axis]) = (used + 1, true);
    }
    if used * 2 < rows.len() * 3 {
        return Ok(None);
    }
    notes.push("a row for each coordinate".into());
    notes.extend(
        (used < table.rows.len())
            .then(|| format!("skipped {} without one", counted(table.rows.len() - used, "row"))),
    );

    let headings = (0..of_values).map(|column| if column == of_axes { "" } else { table.heading(column) });
    let mut header: Vec<String> = headings.chain(AXES).map(String::from).collect();
    // A column that only joins the others, such as `=`, says nothing.
    let varies = |column: usize| rows.iter().any(|row| row.cells[column] != rows[0].cells[column]);
    let is_kept: Vec<_> = (0..of_values).map(varies).chain(is_given).collect();
    for cells in rows.iter_mut().map(|row| &mut row.cells).chain([&mut header]) {
        let mut is_kept = is_kept.iter();
        cells.retain(|_| is_kept.next() == Some(&true));
    }
    Ok(Some(Table { commas: table.commas, ..Table::new(Some(header), rows) }))
}
