//! Strongly connected components, by Tarjan's algorithm without recursion.

use super::graph::{Node, StateGraph};
use crate::search::Cut;

const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;

/// Calls `visit` on each component of a complete graph, after all those that it leads to. The
/// second argument says whether the component is a bottom one: whether no edge leaves it.
pub(crate) fn for_each_component(
    graph: &StateGraph,
    visit: impl FnMut(&[Node], bool) -> Result<(), Cut>,
) -> Result<(), Cut> {
    for_each_component_from(graph, graph.nodes(), |_| false, visit)
}

/// The same for what can be reached from `roots`, if no edge leaves a node that `is_end`.
pub(crate) fn for_each_component_from(
    graph: &StateGraph,
    roots: impl Iterator<Item = Node>,
    is_end: impl Fn(Node) -> bool,
    mut visit: impl FnMut(&[Node], bool) -> Result<(), Cut>,
) -> Result<(), Cut> {
    let successors = |node| if is_end(node) { &[] } else { graph.successors(node) };
    // For an open node, the earliest place in `open`, counted from 1, that it is known to reach.
    let mut lowest = vec![UNSEEN; graph.len()];
    let mut open: Vec<Node> = Vec::new();
    // The nodes being visited: the place of each in `open`, and how many of its edges are done.
    let mut calls: Vec<(u32, u32)> = Vec::new();

    for root in roots {
        let mut entering = Some(root).filter(|&root| lowest[root as usize] == UNSEEN);
        loop {
            if let Some(node) = entering.take() {
                open.push(node);
                lowest[node as usize] = open.len() as u32;
                calls.push((open.len() as u32, 0));
            }
            let Some((place, done)) = calls.last_mut() else { break };
            let node = open[*place as usize - 1];
            if let Some(&next) = successors(node).get(*done as usize) {
                if lowest[next as usize] == UNSEEN {
                    entering = Some(next);
                } else {
                    lowest[node as usize] = lowest[node as usize].min(lowest[next as usize]);
                    *done += 1;
                }
                continue;
            }
            if lowest[node as usize] == *place {
                let members = &open[*place as usize - 1..];
                let stays =
                    |&member: &Node| successors(member).iter().all(|&next| lowest[next as usize] != FINISHED);
                let is_bottom = members.iter().all(stays);
                #[cfg(test)]
                let is_bottom = is_bottom && !super::planted::overlooks(members);
                visit(members, is_bottom)?;
                for member in open.drain(*place as usize - 1..) {
                    lowest[member as usize] = FINISHED;
                }
            }
            calls.pop();
        }
    }
    Ok(())
}
