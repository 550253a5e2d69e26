//! Scenarios of ns-2: `$node_(0) set X_ 1.5` places a node, and other lines move it later.

use super::split::Line;
use crate::base::words::counted;
use crate::populations::positions::table::{Row, Table};

/// A row for each coordinate, or `None` if no line sets one.
pub(super) fn table(lines: &[Line<'_>], notes: &mut Vec<String>) -> Option<Table> {
    let placement = |line: &Line<'_>| {
        let mut words = line.text.trim_start().strip_prefix('$')?.split(';').next()?.split_whitespace();
        let (node, "set", axis @ ("X_" | "Y_" | "Z_")) = (words.next()?, words.next()?, words.next()?) else {
            return None;
        };
        let id = node.strip_prefix("node_(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(node);
        Some(Row {
            line: line.number,
            cells: vec![id.into(), axis.into(), words.collect::<Vec<_>>().join(" ")],
        })
    };
    let rows: Vec<_> = lines.iter().filter_map(placement).collect();
    notes.extend(match lines.len() - rows.len() {
        _ if rows.is_empty() => return None,
        0 => ["ns-2".into()],
        others => [format!("ns-2, the starting positions only, and not {}", counted(others, "other line"))],
    });
    Some(Table::new(Some(["node", "axis", "value"].map(String::from).into()), rows))
}
