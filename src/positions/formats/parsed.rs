//! What the reader of a format gives.

use crate::positions::table::Table;

pub struct Parsed {
    pub table: Table,
    pub format: &'static str,
    /// The paths of the records in JSON or YAML.
    pub records: Vec<String>,
    /// Options that take one record for a whole population, with their readings, in case its columns are ambiguous.
    pub parts: Vec<(String, String)>,
}

/// A user who gives a graph expects it to count.
pub(super) fn unused_edges(key: &str) -> String {
    format!("the edges ({key:.40}) are not used, so any two agents can meet, unless --range keeps them apart")
}
