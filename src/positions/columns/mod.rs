//! The one place that decides which columns are the coordinates, and which is the id.

mod by_name;
mod by_shape;
mod index;

use std::collections::HashSet;

use anyhow::{Result, bail, ensure};

use super::choices::{choose_among, option};
use super::table::Table;
use super::{angles, names};

pub(super) struct Choice {
    pub coordinates: Vec<usize>,
    pub id: Option<usize>,
}

pub(super) fn choose(table: &Table, wanted: &[String], notes: &mut Vec<String>) -> Result<Choice> {
    let numeric: Vec<_> = (0..table.width).filter(|&column| table.is_numeric(column)).collect();
    let coordinates = match &table.header {
        _ if !wanted.is_empty() => {
            wanted.iter().map(|name| find(table, name.trim())).collect::<Result<Vec<_>>>()?.concat()
        }
        Some(header) => by_name::coordinates(table, header, &numeric)?,
        None => by_shape::coordinates(table, &numeric, notes)?,
    };
    for (place, &column) in coordinates.iter().enumerate() {
        let name = table.column_name(column);
        ensure!(!coordinates[..place].contains(&column), "--columns names column {name} twice");
        ensure!(!names::is_angle(&name), angles::refusal(format!("column {name}")));
    }

    let is_in_tuple = |column: &usize| table.tuples.iter().any(|tuple| tuple.columns.contains(column));
    let is_free =
        |column: &usize| !coordinates.contains(column) && (table.header.is_none() || !is_in_tuple(column));
    let others: Vec<_> = (0..table.width).filter(is_free).collect();
    let called = |test: fn(&str) -> bool| others.iter().find(|&&column| test(table.heading(column)));
    let is_whole = || table.column(0).all(|cell| cell.parse::<i64>().is_ok());
    let leading = others.first().filter(|&&column| column == 0 && (!numeric.contains(&0) || is_whole()));
    let unnamed = others.iter().find(|column| table.header.is_none() && !numeric.contains(column));
    let id = called(names::is_id).or(leading).or(called(names::may_be_id)).or(unnamed).copied();
    Ok(Choice { coordinates, id: id.filter(|_| table.keys.is_none()) })
}

/// A refusal that shows where each candidate would put the first agent.
fn undecided(table: &Table, reason: &str, candidates: &[Vec<usize>]) -> anyhow::Error {
    choose_among(reason, &readings(table, candidates))
}

fn readings(table: &Table, candidates: &[Vec<usize>]) -> Vec<(String, String)> {
    let reading = |columns: &Vec<usize>| {
        let cells: Vec<_> =
            columns.iter().map(|&column| format!("{:.24}", table.rows[0].cell(column))).collect();
        let joint = if cells.concat().contains(',') { "; " } else { ", " };
        let tuple = table
            .tuples
            .iter()
            .find(|tuple| !tuple.name.is_empty() && tuple.columns.clone().eq(columns.iter().copied()));
        let names = tuple.map_or_else(
            || columns.iter().map(|&column| handle(table, column)).collect(),
            |tuple| vec![tuple.name.clone()],
        );
        (option("--columns", &names.join(",")), format!("puts the first agent at ({})", cells.join(joint)))
    };
    let mut readings: Vec<_> = candidates.iter().filter(|columns| !columns.is_empty()).map(reading).collect();
    let mut seen = HashSet::new();
    readings.retain(|reading| seen.insert(reading.clone()));
    readings
}

/// What `--columns` takes for this column: its name if that will do, or else its number.
fn handle(table: &Table, column: usize) -> String {
    let name = table.column_name(column);
    if !name.contains(',') && find(table, &name).is_ok_and(|found| found == [column]) {
        return name;
    }
    numbered(table)
        .iter()
        .position(|columns| columns.contains(&column))
        .map_or(name, |place| (place + 1).to_string())
}

/// The columns as a user counts them. Under a header a tuple is one, and otherwise each number is.
fn numbered(table: &Table) -> Vec<Vec<usize>> {
    let mut all = Vec::new();
    for column in 0..table.width {
        match table.tuples.iter().find(|tuple| table.header.is_some() && tuple.columns.contains(&column)) {
            Some(tuple) if tuple.columns.start == column => all.push(tuple.columns.clone().collect()),
            Some(_) => {}
            None => all.push(vec![column]),
        }
    }
    all
}

/// The column of this name or number, or all coordinates under this path.
fn find(table: &Table, wanted: &str) -> Result<Vec<usize>> {
    let tests: [&dyn Fn(&str) -> bool; 4] = [
        &|name| name == wanted,
        &|name| name.to_lowercase() == wanted.to_lowercase(),
        &|name| names::is_same_path(name, wanted),
        &|name| wanted.parse::<usize>().is_err() && names::is_same_core(name, wanted),
    ];
    let matching = |test: &dyn Fn(&str) -> bool| -> Vec<_> {
        (0..table.width)
            .filter(|&column| !table.heading(column).is_empty() && test(table.heading(column)))
            .collect()
    };
    for test in tests {
        if let Some(tuple) = table.tuples.iter().find(|tuple| !tuple.name.is_empty() && test(&tuple.name)) {
            return Ok(tuple.columns.clone().collect());
        }
        match matching(test).as_slice() {
            [] => {}
            [column] => return Ok(vec![*column]),
            _ => bail!("--columns: several columns are called {wanted:?}; give its number"),
        }
    }
    let axis_under = |axis: &str| matching(&|name| names::is_same_path(name, &format!("{wanted}.{axis}")));
    let under = ["x", "y", "z"].map(axis_under).concat();
    let by_number =
        wanted.parse::<usize>().ok().and_then(|number| numbered(table).get(number.checked_sub(1)?).cloned());
    match by_number.or((!under.is_empty()).then_some(under)) {
        Some(columns) => Ok(columns),
        None => {
            let all = table.column_names(&(0..table.width).collect::<Vec<_>>());
            bail!("--columns: there is no column {wanted:?}; the file has {}", all.join(", "))
        }
    }
}
