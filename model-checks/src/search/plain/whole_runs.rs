//! The properties of whole runs, decided as a textbook would: build the graph of the plain model, and
//! let petgraph find its strongly connected components.
//!
//! Under the random scheduler a run ends, with probability 1, in a component that no move leaves. It
//! then visits each configuration of that *bottom* component for ever.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, EdgeRef, Reversed};
use stateright::Model;

use super::model::PlainModel;
use crate::Pair;
use crate::any::{AnyInstance, AnyProperty, AnySnapshot, AnyState, Kind, Premise, Scope};
use crate::contract::{catching, place_of};
use crate::schedule::Action;
use crate::search::Cut;
use crate::search::findings::Lead;
use crate::search::repeats::repeated_outcomes;

pub(super) struct Runs<'a> {
    model: &'a PlainModel,
    /// In breadth-first order, so the starts come first, and none is nearer than an earlier one.
    configurations: IndexSet<Vec<AnyState>>,
    pub starts: usize,
    graph: DiGraph<(), Action>,
}

impl<'a> Runs<'a> {
    /// If a limit is reached, the graph is partial.
    pub fn explore(model: &'a PlainModel) -> (Self, Result<(), Cut>) {
        let mut runs = Self { model, configurations: IndexSet::new(), starts: 0, graph: DiGraph::new() };
        let outcome = runs.fill();
        (runs, outcome)
    }

    fn fill(&mut self) -> Result<(), Cut> {
        let PlainModel { instance, watch } = self.model;
        // These are the model's initial states, taken one by one so that the limits bind.
        for (count, start) in instance.starts.all(&instance.world).enumerate() {
            watch.tick("starts", count)?;
            if instance.takes(AnySnapshot::new(&instance.world, &start)) {
                self.node_of(start)?;
            }
            self.starts = self.len();
        }
        let (mut actions, mut done) = (Vec::new(), 0);
        while let Some(states) = self.configurations.get_index(done).cloned() {
            watch.tick("plain model", done)?;
            catching(|| self.model.actions(&states, &mut actions))
                .map_err(|panic| blame(instance, &states, panic))?;
            for action in actions.drain(..) {
                let next = catching(|| self.model.next_state(&states, action));
                if let Some(next) = next.map_err(|panic| blame(instance, &states, panic))? {
                    let target = self.node_of(next)?;
                    self.graph.add_edge(NodeIndex::new(done), target, action);
                }
            }
            done += 1;
        }
        Ok(())
    }

    fn node_of(&mut self, states: Vec<AnyState>) -> Result<NodeIndex, Cut> {
        if let Some(known) = self.configurations.get_index_of(&states) {
            return Ok(NodeIndex::new(known));
        }
        self.model.watch.admit(self.len())?;
        self.configurations.insert(states);
        Ok(self.graph.add_node(()))
    }

    pub fn len(&self) -> usize {
        self.configurations.len()
    }

    pub fn moves(&self) -> usize {
        self.graph.edge_count()
    }

    pub fn configurations(&self) -> impl Iterator<Item = &Vec<AnyState>> {
        self.configurations.iter()
    }

    pub fn states(&self, node: NodeIndex) -> &[AnyState] {
        &self.configurations[node.index()]
    }

    fn snapshot(&self, node: NodeIndex) -> AnySnapshot<'_> {
        AnySnapshot::new(&self.model.instance.world, self.states(node))
    }

    /// A configuration that passes the test, as near to a start as any.
    pub fn nearest(&self, test: &dyn Fn(&[AnyState]) -> bool) -> Result<Option<NodeIndex>, Cut> {
        for node in self.graph.node_indices() {
            self.model.watch.tick("properties", node.index())?;
            if test(self.states(node)) {
                return Ok(Some(node));
            }
        }
        Ok(None)
    }

    /// For each rule, a shortest schedule whose last interaction fires it.
    pub fn witnesses(&self) -> Result<Vec<Option<Vec<Action>>>, Cut> {
        let (instance, rules) = (&self.model.instance, self.model.instance.problem.rules());
        let (mut witnesses, mut missing) = (vec![None; rules.len()], rules.len());
        for node in self.graph.node_indices() {
            self.model.watch.tick("properties", node.index())?;
            for meeting in instance.meetings(self.states(node)).filter(|meeting| meeting.changes_anything()) {
                let place = meeting.rule.and_then(|rule| place_of(rules, rule));
                if let Some(place) = place.filter(|&place| witnesses[place].is_none()) {
                    witnesses[place] = Some([self.lead_to(node).schedule, vec![meeting.action()]].concat());
                    missing -= 1;
                }
            }
            if missing == 0 {
                break;
            }
        }
        Ok(witnesses)
    }

    pub fn bottom_components(&self) -> Vec<Vec<NodeIndex>> {
        let mut components = kosaraju_scc(&self.graph);
        components.iter_mut().for_each(|members| members.sort());
        components.retain(|members| {
            members
                .iter()
                .flat_map(|&node| self.graph.neighbors(node))
                .all(|next| members.binary_search(&next).is_ok())
        });
        components
    }

    /// A shortest way to a violation of a property of whole runs.
    pub fn violation(&self, kind: &Kind, bottoms: &[Vec<NodeIndex>]) -> Result<Option<Lead>, Cut> {
        self.model.watch.poll("whole runs", self.len())?;
        let failing = match kind {
            Kind::InTheEnd(test) => {
                bottoms.iter().flatten().copied().filter(|&node| test(self.snapshot(node)).is_err()).min()
            }
            Kind::FallsSilent => bottoms.iter().filter(|members| members.len() > 1).flatten().copied().min(),
            Kind::Reaches { from, to } => {
                let (nodes, backwards) = (self.graph.node_indices(), Reversed(&self.graph));
                let mut search = Dfs::empty(backwards);
                search.stack.extend(nodes.clone().filter(|&node| to(self.snapshot(node))));
                while search.next(backwards).is_some() {}
                nodes.into_iter().find(|&node| !search.discovered[node.index()] && from(self.snapshot(node)))
            }
            Kind::Within(scope) => return Ok(self.violation_within(scope)),
            _ => None,
        };
        Ok(failing.map(|node| {
            let cycle = if kind.concerns_the_end() { self.cycle_through(node) } else { Vec::new() };
            Lead { cycle, ..self.lead_to(node) }
        }))
    }

    /// Searches the configurations paired with one bit, which says whether the scope is open.
    fn violation_within(&self, Scope { from, inside, test, forbidden }: &Scope) -> Option<Lead> {
        let instance = &self.model.instance;
        let enter = |node, was_open: bool| {
            (node, inside(self.snapshot(node)) && (was_open || from(self.snapshot(node))))
        };
        let fires_forbidden = |node| {
            let rule = |action| instance.meeting(self.states(node), action).rule;
            self.steps(node).any(|(action, _)| rule(action).is_some_and(|rule| forbidden.contains(&rule)))
        };
        let ((start, _), schedule) = shortest_path(
            self.start_nodes().map(|start| enter(start, false)),
            |(node, is_open)| self.steps(node).map(move |(action, next)| (action, enter(next, is_open))),
            |(node, is_open)| is_open && (test(self.snapshot(node)).is_err() || fires_forbidden(node)),
        )?;
        Some(Lead { start: self.states(start).to_vec(), schedule, cycle: Vec::new() })
    }

    /// Whether the property says anything about this configuration.
    pub fn meets_premise(&self, property: &AnyProperty, states: &[AnyState]) -> bool {
        let instance = &self.model.instance;
        let here = AnySnapshot::new(&instance.world, states);
        match (&property.kind, &property.premise) {
            (_, Some(Premise::Pair(premise))) => {
                (0..states.len()).any(|v| (0..v).any(|u| premise([&states[u], &states[v]])))
            }
            (_, Some(Premise::Meeting(premise))) => {
                instance.meetings(states).any(|meeting| premise(&meeting))
            }
            (Kind::EveryMeeting(_), _) => instance.pairs().next().is_some(),
            (Kind::EveryStep { from, .. }, _) => instance.pairs().next().is_some() && from(here),
            (Kind::AtSilence(_), _) => instance.is_silent(states),
            (Kind::Reaches { from, .. }, _) => from(here),
            (Kind::Within(Scope { from, inside, .. }), _) => from(here) && inside(here),
            _ => true,
        }
    }

    pub fn lead_to(&self, goal: NodeIndex) -> Lead {
        let (start, schedule) =
            shortest_path(self.start_nodes(), |node| self.steps(node), |node| node == goal)
                .expect("every configuration was reached from a start");
        Lead { start: self.states(start).to_vec(), schedule, cycle: Vec::new() }
    }

    /// A shortest schedule from a configuration of a bottom component back to it; empty if it is silent.
    fn cycle_through(&self, goal: NodeIndex) -> Vec<Action> {
        let way_back = |(action, next)| {
            let (_, rest) = shortest_path([next], |node| self.steps(node), |node| node == goal)?;
            Some([vec![action], rest].concat())
        };
        self.steps(goal).filter_map(way_back).min_by_key(Vec::len).unwrap_or_default()
    }

    fn start_nodes(&self) -> impl Iterator<Item = NodeIndex> {
        self.graph.node_indices().take(self.starts)
    }

    /// In the order of the pairs. Petgraph lists the newest edge first.
    fn steps(&self, node: NodeIndex) -> impl Iterator<Item = (Action, NodeIndex)> {
        let newest_first: Vec<_> =
            self.graph.edges(node).map(|edge| (*edge.weight(), edge.target())).collect();
        newest_first.into_iter().rev()
    }
}

/// The error for a panic in some meeting of this configuration.
fn blame(instance: &AnyInstance, states: &[AnyState], panic: String) -> Cut {
    let again = |pair: Pair| repeated_outcomes(instance, pair, pair.map(|agent| &states[agent]), 0).err();
    instance.pairs().find_map(again).unwrap_or(Cut::Breach(panic))
}

/// Breadth-first search. It gives the source that it set out from, and the actions on the way.
fn shortest_path<N: Copy + Eq + Hash, I: Iterator<Item = (Action, N)>>(
    sources: impl IntoIterator<Item = N>,
    steps: impl Fn(N) -> I,
    is_goal: impl Fn(N) -> bool,
) -> Option<(N, Vec<Action>)> {
    let mut queue: VecDeque<_> = sources.into_iter().collect();
    let mut came_from: HashMap<N, Option<(Action, N)>> = queue.iter().map(|&source| (source, None)).collect();
    while let Some(mut node) = queue.pop_front() {
        if is_goal(node) {
            let mut schedule = Vec::new();
            while let Some((action, previous)) = came_from[&node] {
                schedule.push(action);
                node = previous;
            }
            schedule.reverse();
            return Some((node, schedule));
        }
        for (action, next) in steps(node) {
            came_from.entry(next).or_insert_with(|| {
                queue.push_back(next);
                Some((action, node))
            });
        }
    }
    None
}
