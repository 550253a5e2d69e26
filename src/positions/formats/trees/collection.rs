//! Whether one list or map holds agents, and their records if it does.

use std::collections::HashSet;
use std::rc::Rc;

use super::found::{Collection, SAMPLE, ids_beside};
use super::node::{Content, Node};
use super::records::{AgentRecord, TOO_LARGE, cell, fields};
use super::{columns, flat};
use crate::base::values::MAX_K;
use crate::positions::compound::{self, holds_number};
use crate::positions::decimals::looks_numeric;
use crate::positions::names;

/// What makes a node a record.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Strictness<'a> {
    /// It has this field.
    Having(&'a str),
    /// It has something that could be a position.
    Positions,
    /// It has any number.
    Numbers { are_axes_named: bool },
}

#[derive(PartialEq)]
enum Sign {
    Sure,
    /// The path of a vector with an unknown name. It counts if the other records have it too.
    Possible(String),
}

impl Collection {
    /// `key` is the node's key in `parent`.
    pub fn of(node: &Node, parent: Option<&Node>, key: &str, strictness: Strictness<'_>) -> Option<Self> {
        if let (Strictness::Numbers { are_axes_named }, true) = (strictness, node.is_flat()) {
            return flat::is_called_for(node, parent, key)
                .then(|| flat::collection(node, parent, key, are_axes_named))?;
        }
        if node.is_map() {
            let wanted = if let Strictness::Having(wanted) = strictness { Some(wanted) } else { None };
            return match columns::turned(node, wanted) {
                Some((records, left_out)) => Some(Self { records, left_out, ..Self::default() }),
                None => of_entries(node.entries(), key, strictness),
            };
        }
        let items = node.items();
        // YAML is often written as a list of maps that each have one key, the agent's name.
        let is_named = |item: &Node| matches!(item.entries(), [(_, value)] if value.text().is_none() || value.is_blank());
        if items.iter().all(is_named)
            && items.iter().any(|item| item.entries()[0].0 != items[0].entries()[0].0)
        {
            let entries: Vec<_> = items.iter().flat_map(Node::entries).cloned().collect();
            return of_entries(&entries, key, strictness).filter(|found| found.records.len() == items.len());
        }
        let named = with_column_names(items, parent);
        let items = named.as_deref().unwrap_or(items);
        let sample: Vec<_> = items
            .iter()
            .filter(|item| !item.is_blank())
            .take(SAMPLE)
            .map(|item| sign(item, strictness))
            .collect();
        let first = sample.iter().flatten().next()?;
        let alike = sample.iter().flatten().filter(|&sign| sign == first || *sign == Sign::Sure).count();
        if alike * 2 < sample.len() || alike < 2 && *first != Sign::Sure {
            return None;
        }
        Some(Self::with_ids(items, ids_beside(parent, |count| count == items.len())))
    }

    /// One agent that stands apart, such as `leader` beside `followers`.
    pub fn of_one(node: &Node, key: &str, strictness: Strictness<'_>) -> Option<Self> {
        let is_agent = sign(node, strictness) == Some(Sign::Sure)
            && !matches!(strictness, Strictness::Numbers { .. })
            && (names::speaks_of_agents(key) && (node.is_map() || !key.ends_with('s'))
                || node.is_map() && !names::is_landmark(key) && !names::speaks_of_position(key));
        is_agent.then(|| Self::named(node, key))
    }

    pub fn named(node: &Node, key: &str) -> Self {
        Self::whole(vec![AgentRecord { key: Some(key.into()), node: node.clone() }])
    }

    /// Every item or value, whatever it is.
    pub fn of_all(node: &Node) -> Self {
        let items = node.items().iter().map(|item| AgentRecord { key: None, node: item.clone() });
        Self::whole(items.chain(node.entries().iter().map(keyed)).collect())
    }
}

fn keyed((key, node): &(Rc<str>, Node)) -> AgentRecord {
    AgentRecord { key: Some(Rc::clone(key)), node: node.clone() }
}

fn sign(node: &Node, strictness: Strictness<'_>) -> Option<Sign> {
    let is_tuple = |cell: &str| compound::tuple(cell).is_some() || compound::is_bare_tuple(cell);
    if !node.is_map() {
        let is_row = || {
            let cells: Vec<_> = node.items().iter().take(MAX_K + 2).map(cell).collect();
            let (numbers, tuples) = (
                cells.iter().filter(|cell| looks_numeric(cell)).count(),
                cells.iter().filter(|cell| is_tuple(cell)).count(),
            );
            cells.len() <= MAX_K + 1
                && (numbers > 0 && node.is_flat()
                    || tuples == 1
                        && cells.len() > 1
                        && node.items()[0].text().is_some_and(|id| !is_tuple(id)))
        };
        return (!matches!(strictness, Strictness::Having(_)) && node.text().map_or_else(is_row, is_tuple))
            .then_some(Sign::Sure);
    }
    let fields = fields(node, SAMPLE);
    // What has a list of agents is a group of them, even if it has a position of its own.
    let is_group = |(key, value): &(Rc<str>, Node)| {
        key.ends_with('s')
            && names::speaks_of_agents(key)
            && value.len() > 1
            && value.children().next().is_some_and(|first| sign(first, Strictness::Positions).is_some())
    };
    if node.entries().iter().take(SAMPLE).any(is_group) {
        return None;
    }
    let mut filled = fields.iter().filter(|(_, cell)| cell != TOO_LARGE);
    match strictness {
        Strictness::Having(wanted) => {
            let wanted = names::words(wanted);
            let fits = |(path, cell): &(String, String)| {
                let path = names::words(path);
                match wanted.strip_prefix(path.as_slice()) {
                    Some([]) => true,
                    Some([index]) => index.parse::<usize>().is_ok() && is_tuple(cell),
                    _ => matches!(path.strip_prefix(wanted.as_slice()), Some([axis]) if axis == "x"),
                }
            };
            filled.any(fits).then_some(Sign::Sure)
        }
        Strictness::Numbers { .. } => {
            filled.find(|(_, cell)| holds_number(cell)).map(|(path, _)| Sign::Possible(path.clone()))
        }
        Strictness::Positions => {
            let is_coordinate = |path: &String| {
                names::axis(path).is_some() || names::has_coordinates(std::slice::from_ref(path))
            };
            let is_vector = |(path, cell): &&(String, String)| {
                (is_tuple(cell) && names::axis(path).is_none() || looks_numeric(cell) && is_coordinate(path))
                    && !names::is_no_position(path)
            };
            let vectors: Vec<_> = filled.filter(is_vector).collect();
            match vectors.iter().any(|(path, _)| {
                names::leads_to_position(path) || names::is_angle(path) && !path.contains('.')
            }) {
                true => Some(Sign::Sure),
                false => vectors.first().map(|(path, _)| Sign::Possible(path.clone())),
            }
        }
    }
}

/// A map from the agents' names to their records. It may hold settings too.
fn of_entries(entries: &[(Rc<str>, Node)], own_key: &str, strictness: Strictness<'_>) -> Option<Collection> {
    // Under `anchors`, even `north_edge` is one.
    let are_agents = names::speaks_of_agents(own_key);
    let is_setting = |key: &str| names::is_setting(key) && !(are_agents && names::words(key).len() > 1);
    // `anchor_positions` beside `tag_positions` are two lists, and no two agents.
    let is_list = |key: &str| key.ends_with("positions");
    let signs: Vec<_> = entries
        .iter()
        .map(|(key, value)| sign(value, strictness).filter(|_| !is_setting(key) && !is_list(key)))
        .collect();
    let telling = || {
        entries
            .iter()
            .zip(&signs)
            .filter(|((key, _), _)| are_agents || !names::is_landmark(key))
            .filter_map(|((_, value), sign)| Some((value, sign.as_ref()?)))
    };
    let (model, first) = telling().find(|(_, sign)| **sign == Sign::Sure).or_else(|| telling().next())?;
    let count = signs.iter().flatten().filter(|&sign| sign == first).count();
    if count < 2 || count == 2 && telling().count() < 2 && signs.len() > 2 {
        return None;
    }
    // An agent whose position is missing or mistyped must not pass for a setting.
    let model_keys: HashSet<_> = model.entries().iter().map(|(key, _)| key).collect();
    let is_like_model = |value: &Node| match &model.content {
        Content::Map(_) => value.entries().iter().any(|(key, _)| model_keys.contains(key)),
        Content::List(_) => !value.is_map() && value.is_flat() && value.len() == model.len(),
        Content::Text(_) => value.text().is_some_and(|text| text.contains(|c: char| c.is_ascii_digit())),
    };
    let series = |key: &str| {
        Some(key.trim_end_matches(|c: char| c.is_ascii_digit()))
            .filter(|stem| stem.len() < key.len())
            .map(String::from)
    };
    let all_series: HashSet<_> = entries
        .iter()
        .zip(&signs)
        .filter(|(_, sign)| sign.is_some())
        .filter_map(|((key, _), _)| series(key))
        .collect();
    let mut found = Collection::default();
    for (entry @ (key, value), sign) in entries.iter().zip(&signs) {
        let is_of_series = series(key).is_some_and(|stem| all_series.contains(&stem));
        let is_same_kind =
            sign.as_ref() == Some(first) && (value.is_map() == model.is_map() || !names::is_landmark(key));
        if is_same_kind
            || !names::is_no_agent(key) && (value.is_blank() || is_like_model(value) || is_of_series)
        {
            found.records.push(keyed(entry));
            found.doubtful.extend((!are_agents && names::is_landmark(key)).then(|| Rc::clone(key)));
        } else {
            found.left_out.push(Rc::clone(key));
        }
    }
    Some(found)
}

/// Lists as maps, if the first of them names their items, or a list called `columns` beside them does.
fn with_column_names(items: &[Node], parent: Option<&Node>) -> Option<Vec<Node>> {
    let are_names = |list: &Node| {
        !list.is_map()
            && list.is_flat()
            && list.children().filter_map(Node::text).all(|name| !holds_number(name))
    };
    let first = items.first()?;
    let beside =
        parent.into_iter().flat_map(|parent| parent.entries().iter().take(SAMPLE)).find(|(key, list)| {
            ["columns", "fields", "header"].contains(&&**key)
                && list.len() == first.items().len()
                && are_names(list)
        });
    let own =
        || (are_names(first) && first.children().all(|name| !name.is_blank())).then(|| (first, &items[1..]));
    let (header, rows) = beside.map(|(_, list)| (list, items)).or_else(own)?;
    let header: Vec<Rc<str>> = header.children().filter_map(Node::text).map(Rc::from).collect();
    let record = |row: &Node| Node {
        line: row.line,
        content: Content::Map(header.iter().cloned().zip(row.items().iter().cloned()).collect()),
    };
    rows.iter()
        .all(|row| row.is_blank() || row.items().len() == header.len())
        .then(|| rows.iter().map(record).collect())
}
