//! Scenarios of ns-2: `$node_(0) set X_ 1.5` places a node, and other lines move it later.

use std::collections::HashSet;

use anyhow::{Result, bail};

use super::split::Line;
use crate::base::words::counted;
use crate::positions::table::{Row, Table};

/// A row for each coordinate, or `None` if no line sets one.
pub(super) fn table(lines: &[Line<'_>], notes: &mut Vec<String>) -> Result<Option<Table>> {
    let mut rows: Vec<_> = lines.iter().flat_map(|line| placements(line.text, line.number)).collect();
    // A node may also be placed by an event at time 0.
    let placed: HashSet<_> = rows.iter().map(|row| row.cells[0].clone()).collect();
    let at_start = |line: &Line<'_>| {
        let (event, command) = line.text.trim().split_once('"')?;
        let is_at_start = matches!(event.split_whitespace().collect::<Vec<_>>()[..], [_, "at", time] if time.parse() == Ok(0.0));
        is_at_start.then(|| placements(command.trim_end_matches('"'), line.number))
    };
    rows.extend(lines.iter().filter_map(at_start).flatten().filter(|row| !placed.contains(&row.cells[0])));
    if rows.is_empty() {
        return Ok(None);
    }
    if let Some(row) = rows.iter().find(|row| row.cells[0].contains(['$', '['])) {
        bail!(
            "line {} places nodes by a variable, and Tcl is not run; write out a line for each coordinate",
            row.line
        );
    }
    rows.sort_by_key(|row| row.line);
    notes.push(match lines.len() - rows.chunk_by(|one, next| one.line == next.line).count() {
        0 => "ns-2".into(),
        others => format!("ns-2, the starting positions only; skipped {}", counted(others, "other line")),
    });
    Ok(Some(Table::new(Some(["node", "axis", "value"].map(String::from).into()), rows)))
}

fn placements(commands: &str, line: usize) -> Vec<Row> {
    let placement = |command: &str| {
        let mut words = command.trim_start().strip_prefix('$')?.split_whitespace();
        let (node, "set", axis @ ("X_" | "Y_" | "Z_")) = (words.next()?, words.next()?, words.next()?) else {
            return None;
        };
        let id = node.strip_prefix("node_(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(node);
        Some(Row { line, cells: vec![id.into(), axis.into(), words.collect::<Vec<_>>().join(" ")] })
    };
    commands.split(';').map_while(placement).collect()
}
