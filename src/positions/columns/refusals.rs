//! The refusal of a table whose coordinates are in doubt.

use std::collections::HashSet;

use super::lookup::{find, numbered};
use crate::positions::choices::{choose_among, option};
use crate::positions::table::Table;

/// A refusal that shows where each candidate would put the first agent.
pub(super) fn undecided(table: &Table, reason: &str, candidates: &[Vec<usize>]) -> anyhow::Error {
    choose_among(reason, &readings(table, candidates))
}

pub(super) fn readings(table: &Table, candidates: &[Vec<usize>]) -> Vec<(String, String)> {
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
pub(super) fn handle(table: &Table, column: usize) -> String {
    let name = table.column_name(column);
    if !name.contains(',') && find(table, &name).is_ok_and(|found| found == [column]) {
        return name;
    }
    numbered(table)
        .iter()
        .position(|columns| columns.contains(&column))
        .map_or(name, |place| (place + 1).to_string())
}
