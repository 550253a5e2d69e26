//! A map with a list for each coordinate: `{"x": [1, 2], "y": [3, 4]}`. Pandas writes maps from ids to values instead.

use std::collections::HashMap;
use std::rc::Rc;

use super::node::{Content, Node};
use super::records::AgentRecord;
use crate::positions::names;

type Entry = (Rc<str>, Node);

/// `xs` and `ids` name the columns x and id.
fn singular(key: &str) -> &str {
    key.strip_suffix('s').filter(|one| names::axis(one).is_some() || names::is_id(one)).unwrap_or(key)
}

/// The records, and the keys that were no columns. `None` if the map is not of this form.
pub(super) fn turned(node: &Node, wanted: Option<&str>) -> Option<(Vec<AgentRecord>, Vec<Rc<str>>)> {
    let entries = node.entries();
    // Pandas numbers the columns that have no name. With four rows they cannot be the agents.
    let is_numbered =
        |((key, column), place): (&Entry, usize)| key.parse() == Ok(place) && column.entries().len() > 3;
    let are_numbered = entries.len() <= 3 && entries.iter().zip(0..).all(is_numbered);
    let is_first = |(key, column): &&Entry| {
        let has_axes = || {
            column.entries().iter().any(|(key, _)| names::axis(key).is_some_and(|name| name.stem.is_empty()))
        };
        let is_wanted = || {
            wanted.is_some_and(|wanted| names::is_same_path(key, wanted)) && !names::speaks_of_position(key)
        };
        column.len() > 1
            && (are_numbered || is_wanted() || is_first_axis(key, entries))
            && column.is_flat()
            && !has_axes()
    };
    let (_, model) = entries.iter().find(is_first)?;
    let is_column = |(key, column): &&Entry| {
        column.is_map() == model.is_map()
            && column.is_flat()
            && (column.len() == model.len() || names::axis(singular(key)).is_some())
    };
    let (columns, others): (Vec<_>, Vec<_>) = entries.iter().partition(is_column);

    let (mut rows, mut places) = (Vec::<(Option<Rc<str>>, Vec<Entry>)>::new(), HashMap::new());
    for (place, (key, column)) in columns.into_iter().enumerate() {
        let name: Rc<str> = if are_numbered { ["x", "y", "z"][place] } else { singular(key) }.into();
        for (row, item) in column.items().iter().enumerate() {
            rows.resize_with(rows.len().max(row + 1), Default::default);
            rows[row].1.push((Rc::clone(&name), item.clone()));
        }
        for (id, item) in column.entries() {
            let row = *places.entry(id).or_insert_with(|| {
                rows.push((Some(Rc::clone(id)), Vec::new()));
                rows.len() - 1
            });
            rows[row].1.push((Rc::clone(&name), item.clone()));
        }
    }
    let record = |(key, fields): (_, Vec<Entry>)| AgentRecord {
        key,
        node: Node { line: fields[0].1.line, content: Content::Map(fields.into()) },
    };
    Some((
        rows.into_iter().map(record).collect(),
        others.into_iter().map(|(key, _)| Rc::clone(key)).collect(),
    ))
}

fn is_first_axis(key: &str, entries: &[Entry]) -> bool {
    let Some(name) = names::axis(singular(key)).filter(|name| name.axis == 0) else {
        return names::is_angle(key);
    };
    if names::words(key).iter().any(|word| word == "east") {
        // Agents, too, are called `east` and `north_door`, but not all of them after an axis.
        let is_column = |key: &str| {
            names::axis(key).is_some_and(|name| name.stem.is_empty())
                || names::is_height(key)
                || names::is_id(singular(key))
        };
        return entries.len() <= 5 && entries.iter().all(|(key, _)| is_column(key));
    }
    !name.stem.contains(|c: char| c.is_ascii_digit()) && !names::is_landmark(&name.stem)
}
