//! The one place that decides which columns are the coordinates, and which is the id.

mod by_name;
mod by_shape;
mod index;
mod lookup;
mod refusals;

use anyhow::{Result, ensure};

use self::lookup::find;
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
