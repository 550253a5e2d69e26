//! Which columns a user means by a name or a number.

use anyhow::{Result, bail};

use crate::positions::names;
use crate::positions::table::Table;

/// The columns as a user counts them. Under a header a tuple is one, and otherwise each number is.
pub(super) fn numbered(table: &Table) -> Vec<Vec<usize>> {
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
pub(super) fn find(table: &Table, wanted: &str) -> Result<Vec<usize>> {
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
