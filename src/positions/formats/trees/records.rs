//! From the agents' records to a table, in which the path of a field is the name of its column.

use std::collections::HashMap;
use std::rc::Rc;

use anyhow::{Result, bail, ensure};

use super::node::{Content, Node};
use crate::base::values::MAX_K;
use crate::positions::compound::is_bare_tuple;
use crate::positions::decimals::{is_blank, looks_numeric};
use crate::positions::names;
use crate::positions::table::{Commas, MAX_COLUMNS, Row, Table, make_room};

/// A field lies at most so many keys deep in its record.
const MAX_PATH: usize = 8;
/// The cell of a field that is too large to be a position.
pub(super) const TOO_LARGE: &str = "[…]";

#[derive(Clone)]
pub(super) struct AgentRecord {
    /// Its key, if it is a value of a map.
    pub key: Option<Rc<str>>,
    pub node: Node,
}

/// A short list of text becomes a tuple, as a table would have it.
pub(super) fn cell(node: &Node) -> String {
    match node.text() {
        Some(text) => text.into(),
        None if node.is_blank() => String::new(),
        None if !node.is_map() && node.len() <= MAX_K && node.is_flat() => {
            format!(
                "[{}]",
                node.items()
                    .iter()
                    .filter_map(Node::text)
                    .map(|text| format!("{text}; "))
                    .collect::<String>()
                    .trim_end()
            )
        }
        None => TOO_LARGE.into(),
    }
}

pub(super) fn joined(path: &str, key: &str) -> String {
    if path.is_empty() { format!("{key:.100}") } else { format!("{path}.{key:.100}") }
}

/// The path and the cell of each field of a map, the outer ones first, and at most `limit` of them.
pub(super) fn fields(record: &Node, limit: usize) -> Vec<(String, String)> {
    let (mut fields, mut level) = (Vec::new(), vec![(String::new(), record)]);
    for depth in 1..=MAX_PATH {
        let mut deeper = Vec::new();
        let entries = level
            .iter()
            .flat_map(|(path, map)| map.entries().iter().map(move |(key, value)| (joined(path, key), value)));
        for (path, value) in entries.take(limit - fields.len()) {
            if value.is_map() && depth < MAX_PATH {
                deeper.push((path, value))
            } else {
                fields.push((path, cell(value)))
            }
        }
        level = deeper;
    }
    fields
}

pub(super) fn table(records: &[AgentRecord]) -> Result<Table> {
    let has_maps = records.iter().any(|record| record.node.is_map());
    if let Some(odd) =
        records.iter().find(|record| has_maps && !record.node.is_map() && !record.node.is_blank())
    {
        bail!("line {}: the other agents are maps of fields, and this one is not", odd.node.line);
    }
    let keys = records.iter().map(|record| record.key.as_deref().map(String::from)).collect();
    let table = Table {
        keys,
        commas: Commas::Suspect,
        ..if has_maps { of_maps(records)? } else { of_lists(records)? }
    };
    // Keys that only number the rows, as those of pandas do, say less than the records.
    let are_row_numbers = table.keys.iter().flatten().zip(0_usize..).all(|(key, row)| key.parse() == Ok(row));
    let names = table.header.as_deref().unwrap_or_default();
    ensure!(
        table.keys.is_none()
            || !are_row_numbers
            || table.rows.len() > 3
            || names.first().is_none_or(|name| name != "0"),
        "rows and columns are both numbered from 0, so either could be the agents; call the columns x and y"
    );
    let says_more = names.iter().any(|name| names::is_id(name) || names::is_time(name));
    Ok(if are_row_numbers && says_more { Table { keys: None, ..table } } else { table })
}

/// Lists of numbers are tuples. Other lists, such as `["a", 1, 2]`, are rows.
fn of_lists(records: &[AgentRecord]) -> Result<Table> {
    let is_numbers = |node: &Node| {
        node.children().all(|item| item.text().is_some_and(|text| looks_numeric(text) || is_blank(text)))
    };
    let are_tuples = records
        .iter()
        .any(|record| !record.node.is_blank() && record.node.len() <= MAX_K && is_numbers(&record.node));
    let are_bare = records.iter().filter_map(|record| record.node.text()).any(is_bare_tuple);
    let row = |record: &AgentRecord| {
        let cells = match &record.node.content {
            Content::List(items) if !are_tuples => items.iter().map(cell).collect(),
            Content::Text(text) if are_bare && !is_blank(text) && !text.ends_with([')', ']']) => {
                vec![format!("[{text}]")]
            }
            _ => vec![cell(&record.node)],
        };
        Row { line: record.node.line, cells }
    };
    let table = Table::new(None, records.iter().map(row).collect());
    make_room(table.rows.len(), table.width)?;
    Ok(table)
}

fn of_maps(records: &[AgentRecord]) -> Result<Table> {
    let all_fields = || records.iter().map(|record| (record.node.line, fields(&record.node, MAX_COLUMNS)));
    // For each path, when it was first seen and how many records have it.
    let mut seen = HashMap::<String, (usize, usize)>::new();
    for (path, _) in all_fields().flat_map(|(_, fields)| fields) {
        let order = seen.len();
        seen.entry(path).or_insert((order, 0)).1 += 1;
    }
    // Keys that differ from record to record, such as the names of neighbours, would each make a column.
    const FEW: usize = 64;
    let are_few = seen.len() <= FEW;
    let mut paths: Vec<_> = seen
        .into_iter()
        .filter(|(path, (_, count))| are_few || count * 8 >= records.len() || names::leads_to_position(path))
        .collect();
    paths.sort_unstable_by_key(|(_, (order, _))| *order);
    let header: Vec<_> = paths.into_iter().map(|(path, _)| path).collect();
    make_room(records.len(), header.len())?;

    let columns: HashMap<_, _> = header.iter().map(String::as_str).zip(0..).collect();
    let row = |(line, fields): (usize, Vec<(String, String)>)| {
        let mut cells = vec![String::new(); header.len()];
        for (path, cell) in fields {
            let Some(&column) = columns.get(path.as_str()) else { continue };
            ensure!(
                cells[column].is_empty() || cells[column] == cell,
                "line {line}: the record has {path} twice"
            );
            cells[column] = cell;
        }
        Ok(Row { line, cells })
    };
    let rows = all_fields().map(row).collect::<Result<_>>()?;
    Ok(Table::new(Some(header), rows))
}
