//! Rows of cells, which is what every format yields.

use anyhow::{Result, bail};

use super::decimals::looks_numeric;
use crate::base::words::counted;

pub(super) struct Row {
    pub line: usize,
    pub cells: Vec<String>,
}

pub(super) struct Table {
    pub header: Option<Vec<String>>,
    pub rows: Vec<Row>,
    /// `None` for white space.
    pub separator: Option<u8>,
}

impl Table {
    /// Rows may lack cells at their end only under a header, where it is clear which.
    pub fn new(header: Option<Vec<String>>, rows: Vec<Row>, separator: Option<u8>) -> Result<Self> {
        let width = header.as_ref().map_or_else(|| usual_width(&rows), Vec::len);
        let may_be_short = header.is_some() && separator.is_some();
        if let Some(row) =
            rows.iter().find(|row| row.cells.len() > width || row.cells.len() < width && !may_be_short)
        {
            let advice = if separator == Some(b',') && row.cells.len() > width {
                "; decimal commas need quotes or another separator"
            } else {
                ""
            };
            bail!(
                "line {} has {} where the table has {width}{advice}",
                row.line,
                counted(row.cells.len(), "value")
            );
        }
        Ok(Self { header, rows, separator })
    }

    pub fn width(&self) -> usize {
        self.header.as_ref().map_or_else(|| self.rows[0].cells.len(), Vec::len)
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cells.get(column).map_or("", String::as_str))
    }

    pub fn column_name(&self, column: usize) -> String {
        let name = self.header.as_ref().map(|names| names[column].clone()).filter(|name| !name.is_empty());
        name.unwrap_or_else(|| (column + 1).to_string())
    }
}

pub(super) fn has_number(row: &Row) -> bool {
    row.cells.iter().any(|cell| looks_numeric(cell))
}

/// The commonest width among rows with numbers; the larger on a tie, as rows more often lose cells.
pub(super) fn usual_width(rows: &[Row]) -> usize {
    let mut counts = std::collections::BTreeMap::new();
    rows.iter()
        .filter(|row| has_number(row))
        .for_each(|row| *counts.entry(row.cells.len()).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(width, _)| width)
}
