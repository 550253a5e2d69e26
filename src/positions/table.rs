//! Records as rows of cells, which is what every format yields.

use std::collections::HashSet;
use std::hash::Hash;
use std::ops::Range;

use anyhow::{Result, ensure};

use super::decimals::{is_blank, looks_numeric, rough_value};
use crate::base::machine;

pub(super) const MAX_COLUMNS: usize = 1000;

pub(super) struct Row {
    pub line: usize,
    /// Blank cells at the end may be missing.
    pub cells: Vec<String>,
}

/// Columns that stood together in one pair of brackets.
pub(super) struct Tuple {
    pub name: String,
    pub columns: Range<usize>,
}

/// What the format suggests of a comma within a cell.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Commas {
    /// Semicolons separate cells where commas are taken by the numbers.
    Decimal,
    #[default]
    Either,
    /// JSON and YAML have numbers of their own, so text with a comma is often a pair.
    Suspect,
}

#[derive(Default)]
pub(super) struct Table {
    pub header: Option<Vec<String>>,
    pub rows: Vec<Row>,
    pub width: usize,
    pub tuples: Vec<Tuple>,
    /// The name of each row, if the records were the values of a map.
    pub keys: Option<Vec<String>>,
    pub commas: Commas,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

impl Table {
    pub fn new(header: Option<Vec<String>>, rows: Vec<Row>) -> Self {
        let widest = || rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
        Self { width: header.as_ref().map_or_else(widest, Vec::len), header, rows, ..Self::default() }
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(column))
    }

    /// Empty if the file gives none.
    pub fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |names| &names[column])
    }

    /// The heading, or else the number from 1.
    pub fn column_name(&self, column: usize) -> String {
        match self.heading(column) {
            "" => (column + 1).to_string(),
            name => name.into(),
        }
    }

    pub fn column_names(&self, columns: &[usize]) -> Vec<String> {
        columns.iter().map(|&column| self.column_name(column)).collect()
    }

    /// Whether at least half of the cells that are not blank pass the test, and at least one.
    pub fn is_mostly(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        let filled = self.column(column).filter(|cell| !is_blank(cell));
        filled.clone().filter(|cell| test(cell)).count() * 2 >= filled.count().max(1)
    }

    pub fn is_constant(&self, column: usize) -> bool {
        self.column(column).all(|cell| cell == self.rows[0].cell(column))
    }

    pub fn has_fractions(&self, column: usize) -> bool {
        self.column(column).filter_map(rough_value).any(|value| value.fract() != 0.0)
    }

    pub fn is_numeric(&self, column: usize) -> bool {
        self.is_mostly(column, looks_numeric)
    }
}

/// The number of different values.
pub(super) fn distinct<T: Eq + Hash>(values: impl IntoIterator<Item = T>) -> usize {
    values.into_iter().collect::<HashSet<_>>().len()
}

/// Records that share few fields make a table that is far larger than their file.
pub(super) fn make_room(rows: usize, width: usize) -> Result<()> {
    const MAX_CELLS: usize = 1 << 27;
    const BYTES_PER_CELL: usize = 64;
    // So few are not worth asking the system for its memory.
    const FEW_CELLS: usize = 1 << 16;
    let cells = rows.saturating_mul(width);
    ensure!(width <= MAX_COLUMNS, "the records have more than {MAX_COLUMNS} columns");
    ensure!(
        cells <= FEW_CELLS || cells <= MAX_CELLS.min(machine::memory() / BYTES_PER_CELL),
        "{rows} records of {width} columns are too many to hold; keep only the ids and the positions"
    );
    Ok(())
}
