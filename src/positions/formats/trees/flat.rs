//! A list or a map of plain numbers. They lie on a line, unless something beside them says how many each agent has.

use std::rc::Rc;

use super::found::{Collection, LISTS_OF_IDS, SAMPLE, ids_beside};
use super::node::{Content, Node};
use super::records::AgentRecord;
use crate::base::words::counted;
use crate::positions::decimals::looks_numeric;
use crate::positions::names;

/// Plain numbers are positions if they are the whole file, are called so, or are the data of a matrix.
pub(super) fn is_called_for(node: &Node, parent: Option<&Node>, key: &str) -> bool {
    key.is_empty()
        || key.ends_with('s') && (names::speaks_of_position(key) || names::speaks_of_agents(key))
        || key == "data" && parent.is_some_and(|parent| matrix_width(parent, node.len()).is_some())
}

/// `are_axes_named` says that `--columns x,y` will divide the list, unless it is a matrix.
pub(super) fn collection(
    node: &Node,
    parent: Option<&Node>,
    key: &str,
    are_axes_named: bool,
) -> Option<Collection> {
    let is_number = |child: &Node| child.is_blank() || child.text().is_some_and(looks_numeric);
    if !node.is_flat() || !node.children().all(is_number) {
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
    let numbers = node.items();
    let parent = parent.filter(|_| !numbers.is_empty());
    let by_others = || stated_dimension(parent?, key, numbers.len()).filter(|_| !are_axes_named);
    let Some((source, k)) = parent.and_then(|parent| matrix_width(parent, numbers.len())).or_else(by_others)
    else {
        return Some(Collection::of_all(node));
    };
    let point = |numbers: &[Node]| Node { line: numbers[0].line, content: Content::List(numbers.into()) };
    let points: Vec<_> = numbers.chunks(k).map(point).collect();
    let note =
        Some(format!("a flat list, with {} for each agent as {source:.60} says", counted(k, "number")));
    Some(Collection {
        note,
        ..Collection::with_ids(&points, ids_beside(parent, |count| count == points.len()))
    })
}

fn whole(node: &Node) -> Option<usize> {
    node.text()?.parse().ok()
}

/// The key that gives the number of columns, and that number: `cols` of OpenCV, or `shape` of NumPy.
fn matrix_width(parent: &Node, numbers: usize) -> Option<(&str, usize)> {
    let value = |wanted: &str| {
        parent.entries().iter().take(SAMPLE).find(|(key, _)| &**key == wanted).map(|(_, value)| value)
    };
    let (source, rows, columns) = match value("shape").map(Node::items) {
        Some([rows, columns]) => ("shape", rows, columns),
        _ => ("cols", value("rows")?, value("cols")?),
    };
    let width = whole(columns)?;
    (numbers > 0 && whole(rows)?.checked_mul(width) == Some(numbers)).then_some((source, width))
}

/// A key such as `dim`, `num_anchors` or `anchor_ids` that is about this list and fits its length, and the dimension.
fn stated_dimension<'a>(parent: &'a Node, list: &str, numbers: usize) -> Option<(&'a str, usize)> {
    const DIMENSIONS: [&str; 5] = ["dim", "dims", "ndim", "dimension", "dimensions"];
    const COUNTS: [&str; 6] = ["n", "nb", "num", "number", "of", "count"];
    let nouns: Vec<_> = names::words(list).into_iter().filter(|word| names::speaks_of_agents(word)).collect();
    // `num_tags` says nothing of `anchor_positions`, and `num_steps` nothing of any.
    let is_own_noun = |word: &String| {
        names::speaks_of_position(word)
            || names::speaks_of_agents(word)
                && (nouns.is_empty()
                    || nouns.iter().any(|noun| noun.trim_end_matches('s') == word.trim_end_matches('s')))
    };
    let states = |(key, value): &'a (Rc<str>, Node)| {
        let words = names::words(key);
        let is_of = |kind: &[&str]| {
            let (own, others): (Vec<_>, Vec<_>) =
                words.iter().partition(|word| kind.contains(&word.as_str()));
            !own.is_empty() && others.into_iter().all(is_own_noun)
        };
        let agents = match () {
            () if is_of(&DIMENSIONS) => numbers.checked_div(whole(value)?)?,
            () if is_of(&COUNTS) => whole(value)?,
            () if is_of(&LISTS_OF_IDS) => value.items().len(),
            () => return None,
        };
        Some((&**key, (1..=3).find(|&k| agents.checked_mul(k) == Some(numbers))?))
    };
    let mut all = parent.entries().iter().take(SAMPLE).filter_map(states);
    let first = all.next()?;
    all.all(|other| other.1 == first.1).then_some(first)
}
