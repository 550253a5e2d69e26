//! The properties that speak of the whole graph.
//!
//! Under the random scheduler a run ends in a bottom component with probability 1, and then visits
//! each of its configurations for ever. Stateright's `eventually` knows no such fairness.

use std::cmp::Reverse;
use std::collections::hash_map::Entry;
use std::collections::{BinaryHeap, VecDeque};

use rustc_hash::FxHashMap;
use spatial_pp_spec::Rule;

use super::components::for_each_component;
use super::graph::{Graph, Node};
use super::system::{Expansion, System};
use crate::property::{Condition, Kind, Test};
use crate::search::{Cut, Watch};
use crate::{Problem, Snapshot};

/// What the graph says of one property.
#[derive(Clone, Default)]
pub(super) struct Conclusion {
    /// A shortest path from a start to a violation.
    pub violation: Option<Vec<Node>>,
    /// The property has a premise that no reachable configuration meets.
    pub is_vacuous: bool,
}

/// One conclusion for each of the instance's properties, from a complete graph.
pub(super) fn analyse<P: Problem>(
    system: &mut System<P>,
    graph: &Graph,
    watch: &Watch,
) -> Result<Vec<Conclusion>, Cut> {
    let instance = system.instance.clone();
    let first_violations = judge_components(system, graph, watch)?;
    let mut conclusions = Vec::new();
    for (property, first) in instance.properties.iter().zip(first_violations) {
        let violation = match property.kind {
            Kind::Within { from, inside, test, forbidden } => {
                search_within(system, graph, watch, (from, inside), test, forbidden)?
            }
            _ => first.map(|node| graph.path_to(node)),
        };
        let never = |premise: &dyn Fn(&P, Snapshot<'_, P::State>) -> bool| {
            !graph.nodes().any(|node| premise(&instance.problem, system.snapshot(graph.configuration(node))))
        };
        let is_vacuous = match property.kind {
            Kind::Within { from, inside, .. } => {
                never(&|problem, here| from(problem, here) && inside(problem, here))
            }
            Kind::Reaches { from, .. } => never(&from),
            Kind::EveryStep { from, .. } => instance.world.pair_count() == 0 || never(&from),
            Kind::AtSilence(_) => graph.nodes().all(|node| !graph.successors(node).is_empty()),
            Kind::EveryPair(_) | Kind::EveryMeeting(_) => system.exercised >> conclusions.len() & 1 == 0,
            Kind::Always(_) | Kind::Declarations | Kind::InTheEnd(_) | Kind::FallsSilent => false,
        };
        watch.poll("premises", graph.len())?;
        conclusions.push(Conclusion { violation, is_vacuous });
    }
    Ok(conclusions)
}

/// For each property, the nearest node at which the components show it to fail.
fn judge_components<P: Problem>(
    system: &System<P>,
    graph: &Graph,
    watch: &Watch,
) -> Result<Vec<Option<Node>>, Cut> {
    let (problem, properties) = (&*system.instance.problem, &system.instance.properties);
    let at = |node: Node| system.snapshot(graph.configuration(node));
    let mut first: Vec<Option<Node>> = vec![None; properties.len()];
    // For each `Reaches` property, the nodes from which its goal can be reached.
    let mut reaching = vec![Vec::new(); properties.len()];
    let mut components = 0;

    for_each_component(graph, |members, is_bottom| {
        components += 1;
        watch.tick("components", components)?;
        let nodes = members.iter().copied();
        for ((property, first), reaching) in properties.iter().zip(&mut first).zip(&mut reaching) {
            let failing = match property.kind {
                Kind::InTheEnd(test) if is_bottom => {
                    nodes.clone().filter(|&node| test(problem, at(node)).is_err()).min()
                }
                Kind::FallsSilent if is_bottom && members.len() > 1 => nodes.clone().min(),
                Kind::Reaches { from, to } => {
                    reaching.resize(graph.len(), false);
                    let leads_on = |node| graph.successors(node).iter().any(|&next| reaching[next as usize]);
                    let reaches = nodes.clone().any(|node| leads_on(node) || to(problem, at(node)));
                    members.iter().for_each(|&node| reaching[node as usize] = reaches);
                    nodes.clone().filter(|&node| !reaches && from(problem, at(node))).min()
                }
                _ => None,
            };
            *first = first.iter().copied().chain(failing).min();
        }
        Ok(())
    })?;
    Ok(first)
}

fn search_within<P: Problem>(
    system: &mut System<P>,
    graph: &Graph,
    watch: &Watch,
    (from, inside): (Condition<P>, Condition<P>),
    test: Test<P>,
    forbidden: &[Rule],
) -> Result<Option<Vec<Node>>, Cut> {
    let problem = system.instance.problem.clone();
    let is_forbidden = |rule: u8| forbidden.contains(&P::RULES[usize::from(rule)]);
    let sources = graph.nodes().filter(|&node| from(&problem, system.snapshot(graph.configuration(node))));
    // By length from a start; then the node, and the node before it inside the scope.
    let mut queue: BinaryHeap<_> =
        sources.map(|node| Reverse((graph.path_to(node).len(), node, node))).collect();
    let (mut parents, mut expansion) = (FxHashMap::default(), Expansion::default());

    while let Some(Reverse((length, node, parent))) = queue.pop() {
        let configuration = graph.configuration(node);
        if parents.contains_key(&node) || !inside(&problem, system.snapshot(configuration)) {
            continue;
        }
        parents.insert(node, parent);
        watch.tick("rounds", parents.len())?;
        system.expand(configuration, &mut expansion)?;
        if test(&problem, system.snapshot(configuration)).is_err()
            || expansion.moves.iter().filter_map(|change| change.rule).any(is_forbidden)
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
pub(super) fn shortest_cycle(graph: &Graph, start: Node) -> Vec<Node> {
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
