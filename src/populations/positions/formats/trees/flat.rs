//! A list or a map of plain numbers. They lie on a line, unless something beside them says how many each agent has.

use std::rc::Rc;

use super::collection::{Collection, ids_beside};
use super::node::{Content, Node};
use super::records::AgentRecord;
use crate::populations::positions::decimals::looks_numeric;
use crate::populations::positions::names;

/// What stands beside a list is looked for among so many keys.
const SAMPLE: usize = 200;

/// Plain numbers are positions if they are the whole file, are called so, or are the data of a matrix.
pub(super) fn collection(node: &Node, parent: Option<&Node>, key: &str) -> Option<Collection> {
    let is_number = |child: &Node| child.is_blank() || child.text().is_some_and(looks_numeric);
    let numbers = node.items();
    let is_called = key.is_empty()
        || key.ends_with('s') && (names::speaks_of_position(key) || names::speaks_of_agents(key));
    let stated = || stated_dimension(parent?, numbers.len());
    if !(is_called || key == "data" && stated().is_some()) || !node.children().all(is_number) {
        return None;
    }
    // Keys such as `a_x` and `a_y` are a row for each coordinate, so they must be cells.
    if node.entries().iter().any(|(key, _)| names::axis(key).is_some()) {
        let row = |(key, value): &(Rc<str>, Node)| {
            let cells = [Node { line: value.line, content: Content::Text(Rc::clone(key)) }, value.clone()];
            AgentRecord { key: None, node: Node { line: value.line, content: Content::List(cells.into()) } }
        };
        return (node.len() > 3).then(|| Collection::whole(node.entries().iter().map(row).collect()));
    }
    let ids = ids_beside(parent, |count| dimension_for(count, numbers.len()).is_some());
    let Some(k) = ids.and_then(|ids| dimension_for(ids.len(), numbers.len())).or_else(stated) else {
        return Some(Collection::of_all(node));
    };
    let point = |numbers: &[Node]| Node { line: numbers[0].line, content: Content::List(numbers.into()) };
    Some(Collection::with_ids(&numbers.chunks(k).map(point).collect::<Vec<_>>(), ids))
}

fn dimension_for(agents: usize, numbers: usize) -> Option<usize> {
    (1..=3).find(|&k| numbers > 0 && agents.checked_mul(k) == Some(numbers))
}

/// From a key such as `dim`, `num_anchors` or `shape` that fits the length of the list.
fn stated_dimension(parent: &Node, numbers: usize) -> Option<usize> {
    let whole = |node: &Node| node.text()?.parse::<usize>().ok();
    let states = |(key, value): &(Rc<str>, Node)| {
        let words = names::words(key);
        let has = |list: &[&str]| words.iter().any(|word| list.contains(&word.as_str()));
        match value.items() {
            [agents, k] if has(&["shape"]) => {
                dimension_for(whole(agents)?, numbers).filter(|&own| whole(k) == Some(own))
            }
            _ if has(&["dim", "dims", "ndim", "dimension", "dimensions"]) => {
                whole(value).filter(|&k| (1..=3).contains(&k) && numbers > 0 && numbers.is_multiple_of(k))
            }
            _ if has(&["n", "nb", "num", "number", "count", "rows"]) => dimension_for(whole(value)?, numbers),
            _ => None,
        }
    };
    // Another count, such as that of the tags, may fit by accident. Then nothing is known.
    let mut all = parent.entries().iter().take(SAMPLE).filter_map(states);
    let first = all.next()?;
    all.all(|other| other == first).then_some(first)
}
