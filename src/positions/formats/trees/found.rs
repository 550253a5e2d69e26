//! The records of agents that one list or map holds.

use std::rc::Rc;

use super::node::Node;
use super::records::AgentRecord;
use crate::positions::names;

/// A list is judged by so many items, and a record by so many fields. What stands beside a list is among so many keys.
pub(super) const SAMPLE: usize = 200;

/// The last word of the key of a list that names the agents of another.
pub(super) const LISTS_OF_IDS: [&str; 6] = ["ids", "names", "labels", "id", "name", "index"];

/// A list of names beside the positions, of a length that `fits`.
pub(super) fn ids_beside(parent: Option<&Node>, fits: impl Fn(usize) -> bool) -> Option<&[Node]> {
    let is_ids = |(key, list): &&(Rc<str>, Node)| {
        let is_called = || names::words(key).last().is_some_and(|word| LISTS_OF_IDS.contains(&word.as_str()));
        !list.is_map() && fits(list.len()) && is_called() && list.is_flat()
    };
    parent?.entries().iter().take(SAMPLE).find(is_ids).map(|(_, list)| list.items())
}

#[derive(Default)]
pub(super) struct Collection {
    pub records: Vec<AgentRecord>,
    /// The keys of a map that were not taken for agents or for their columns. More agents may lie under them.
    pub left_out: Vec<Rc<str>>,
    /// The keys of those records that may be no agents.
    pub doubtful: Vec<Rc<str>>,
    /// How it was read, where that is not plain.
    pub note: Option<String>,
}

impl Collection {
    pub fn whole(records: Vec<AgentRecord>) -> Self {
        Self { records, ..Self::default() }
    }

    pub fn with_ids(items: &[Node], ids: Option<&[Node]>) -> Self {
        let key = |place: usize| ids?[place].text().map(Rc::from);
        Self::whole(
            items
                .iter()
                .enumerate()
                .map(|(place, item)| AgentRecord { key: key(place), node: item.clone() })
                .collect(),
        )
    }
}
