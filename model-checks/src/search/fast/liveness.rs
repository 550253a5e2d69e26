//! The properties that speak of the whole graph.
//!
//! Under the random scheduler a run ends in a bottom component with probability 1, and then visits
//! each of its configurations for ever. Stateright's `eventually` knows no such fairness.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;

use super::components::for_each_component;
use super::graph::{Node, StateGraph};
use super::system::System;
use crate::any::{AnySnapshot, Kind, Scope};
use crate::search::{Cut, Watch};

/// What a complete graph says of the instance's properties.
pub(super) struct Analysis {
    /// For each property of whole runs, a shortest path from a start to a violation.
    pub violations: Vec<Option<Vec<Node>>>,
    /// For each property, whether it has a premise that no reachable configuration meets.
    pub vacuous: Vec<bool>,
    pub bottom_components: usize,
}

pub(super) fn analyse(system: &System, graph: &StateGraph, watch: &Watch) -> Result<Analysis, Cut> {
    let instance = &system.instance;
    let (first_violations, bottom_components) = judge_components(system, graph, watch)?;
    let mut analysis = Analysis { violations: Vec::new(), vacuous: Vec::new(), bottom_components };
    for (place, (property, first)) in instance.properties.iter().zip(first_violations).enumerate() {
        analysis.violations.push(match &property.kind {
            Kind::Within(scope) => search_within(system, graph, watch, scope)?,
            _ => first.map(|node| graph.path_to(node)),
        });
        let never = |premise: &dyn Fn(AnySnapshot<'_>) -> bool| {
            !graph.nodes().any(|node| premise(system.snapshot(graph.configuration(node))))
        };
        analysis.vacuous.push(match &property.kind {
            Kind::Within(Scope { from, inside, .. }) => never(&|here| from(here) && inside(here)),
            Kind::Reaches { from, .. } => never(&**from),
            Kind::EveryStep { from, .. } => instance.world.pair_count() == 0 || never(&**from),
            Kind::AtSilence(_) => graph.nodes().all(|node| !graph.successors(node).is_empty()),
            Kind::EveryPair(_) | Kind::EveryMeeting(_) => system.exercised >> place & 1 == 0,
            Kind::Always(_) | Kind::Declarations | Kind::InTheEnd(_) | Kind::FallsSilent => false,
        });
        watch.poll("premises", graph.len())?;
    }
    Ok(analysis)
}

/// For each property, the nearest node at which the components show it to fail; and the number of
/// bottom components.
fn judge_components(
    system: &System,
    graph: &StateGraph,
    watch: &Watch,
) -> Result<(Vec<Option<Node>>, usize), Cut> {
    let properties = &system.instance.properties;
    let at = |node: Node| system.snapshot(graph.configuration(node));
    let mut first: Vec<Option<Node>> = vec![None; properties.len()];
    // For each `Reaches` property, the nodes from which its goal can be reached.
    let mut reaching = vec![Vec::new(); properties.len()];
    let (mut components, mut bottom_components) = (0, 0);

    for_each_component(graph, |members, is_bottom| {
        components += 1;
        bottom_components += usize::from(is_bottom);
        watch.tick("components", components)?;
        let nodes = members.iter().copied();
        for ((property, first), reaching) in properties.iter().zip(&mut first).zip(&mut reaching) {
            let failing = match &property.kind {
                Kind::InTheEnd(test) if is_bottom => {
                    nodes.clone().filter(|&node| test(at(node)).is_err()).min()
                }
                Kind::FallsSilent if is_bottom && !graph.successors(members[0]).is_empty() => {
                    nodes.clone().min()
                }
                Kind::Reaches { from, to } => {
                    reaching.resize(graph.len(), false);
                    let leads_on = |node| graph.successors(node).iter().any(|&next| reaching[next as usize]);
                    let reaches = nodes.clone().any(|node| leads_on(node) || to(at(node)));
                    members.iter().for_each(|&node| reaching[node as usize] = reaches);
                    nodes.clone().filter(|&node| !reaches && from(at(node))).min()
                }
                _ => None,
            };
            *first = first.iter().copied().chain(failing).min();
        }
        Ok(())
    })?;
    Ok((first, bottom_components))
}

fn search_within(
    system: &System,
    graph: &StateGraph,
    watch: &Watch,
    Scope { from, inside, test, forbidden }: &Scope,
) -> Result<Option<Vec<Node>>, Cut> {
    let problem = &*system.instance.problem;
    let is_forbidden = |rule: usize| forbidden.contains(&problem.rules()[rule]);
    let sources = graph.nodes().filter(|&node| from(system.snapshot(graph.configuration(node))));
    // By length from a start; then the node, and the node before it inside the scope.
    let mut queue: BinaryHeap<_> =
        sources.map(|node| Reverse((graph.path_to(node).len(), node, node))).collect();
    let mut parents = FxHashMap::default();

    while let Some(Reverse((length, node, parent))) = queue.pop() {
        let configuration = graph.configuration(node);
        if parents.contains_key(&node) || !inside(system.snapshot(configuration)) {
            continue;
        }
        parents.insert(node, parent);
        watch.tick("rounds", parents.len())?;
        if test(system.snapshot(configuration)).is_err()
            || system
                .moves(configuration)
                .iter()
                .filter_map(|change| system.rules[change.place as usize])
                .any(is_forbidden)
        {
            let inner = trace_back(&parents, node);
            return Ok(Some([&graph.path_to(inner[0]), &inner[1..]].concat()));
        }
        let unvisited = graph.successors(node).iter().filter(|next| !parents.contains_key(next));
        queue.extend(unvisited.map(|&next| Reverse((length + 1, next, node))));
    }
    Ok(None)
}

/// The nodes after `start` on a shortest way back to it; none if there is no way.
pub(super) fn shortest_cycle(graph: &StateGraph, start: Node) -> Vec<Node> {
    let (mut parents, mut queue) = (FxHashMap::from_iter([(start, start)]), VecDeque::from([start]));
    while let Some(node) = queue.pop_front() {
        for &next in graph.successors(node) {
            if next == start {
                return [&trace_back(&parents, node)[1..], &[start]].concat();
            }
            if let Entry::Vacant(unseen) = parents.entry(next) {
                unseen.insert(node);
                queue.push_back(next);
            }
        }
    }
    Vec::new()
}

fn trace_back(parents: &FxHashMap<Node, Node>, last: Node) -> Vec<Node> {
    super::graph::path_from_root(last, |node| parents[&node])
}
