//! From paths of the graph to schedules of real agents. Where a node stands for a class, the agents that make a
//! move are not those of the class's own configuration, but any that are in the same states.

use super::expansion::Move;
use super::graph::{Node, StateGraph};
use super::liveness::shortest_cycle;
use super::system::{Configuration, System};
use crate::schedule::Action;
use crate::search::Cut;
use crate::search::findings::Lead;

/// A cycle of classes may need several laps to bring every agent back. It is left out if they are longer than this.
const LONGEST_CYCLE: usize = 100_000;

/// The way along `path`, and for a lasso once round a cycle at its end.
pub(super) fn lead(system: &System, graph: &StateGraph, path: &[Node], is_lasso: bool) -> Result<Lead, Cut> {
    let mut walk = Walk::starting_at(system, graph, path[0]);
    let (start, schedule) = (system.states(&walk.agents), walk.along(path)?);
    let cycle = if is_lasso { walk.round(path[path.len() - 1])? } else { Vec::new() };
    Ok(Lead { start, schedule, cycle })
}

/// A shortest schedule to `node`, and then an interaction that fires the rule at this place.
pub(super) fn witness(system: &System, graph: &StateGraph, node: Node, rule: usize) -> Option<Vec<Action>> {
    let path = graph.path_to(node);
    let mut walk = Walk::starting_at(system, graph, path[0]);
    let mut schedule = walk.along(&path).ok()?;
    schedule.push(walk.step(node, |change| system.rules[change.place as usize] == Some(rule))?);
    Some(schedule)
}

struct Walk<'a> {
    system: &'a System,
    graph: &'a StateGraph,
    agents: Configuration,
}

impl<'a> Walk<'a> {
    fn starting_at(system: &'a System, graph: &'a StateGraph, start: Node) -> Self {
        Self { system, graph, agents: graph.configuration(start).into() }
    }

    fn along(&mut self, path: &[Node]) -> Result<Vec<Action>, Cut> {
        let (graph, groups) = (self.graph, self.system.groups());
        let step = |step: &[Node]| {
            let leads_there = |change: &Move| {
                let mut next = Configuration::from_slice(graph.configuration(step[0]));
                change.apply_to_class(groups, &mut next);
                *next == *graph.configuration(step[1])
            };
            self.step(step[0], leads_there).ok_or_else(|| Cut::Disagreement("an edge".into()))
        };
        path.windows(2).map(step).collect()
    }

    /// Makes the first of the moves out of `node` that is `wanted`.
    fn step(&mut self, node: Node, wanted: impl Fn(&Move) -> bool) -> Option<Action> {
        let class = self.graph.configuration(node);
        let change = self.system.moves(class).into_iter().find(wanted)?;
        let in_place_of = |agent: usize, taken: Option<usize>| {
            let mut peers = self.system.groups().with(agent).iter().copied();
            peers.find(|&peer| self.agents[peer] == class[agent] && Some(peer) != taken)
        };
        let u = in_place_of(change.pair()[0], None)?;
        let v = in_place_of(change.pair()[1], Some(u))?;
        change.made_by([u, v]).apply(&mut self.agents);
        Some(Action { pair: [u, v], coins: self.system.tosses(change.place).0 })
    }

    /// The interactions that lead from here, in the class of `node`, back to the very same configuration.
    fn round(&mut self, node: Node) -> Result<Vec<Action>, Cut> {
        let before = self.agents.clone();
        let mut lap = self.along(&[vec![node], shortest_cycle(self.graph, node)].concat())?;
        // After one lap, the heir of each agent has the state that the agent had. So the heirs can run the next lap.
        let mut free: Vec<_> =
            (0..before.len()).filter(|&agent| self.agents[agent] != before[agent]).collect();
        let mut heirs: Vec<_> = (0..before.len()).collect();
        for agent in free.clone() {
            let peers = self.system.groups().with(agent);
            let place =
                free.iter().position(|&heir| self.agents[heir] == before[agent] && peers.contains(&heir));
            heirs[agent] = free.remove(place.ok_or_else(|| Cut::Disagreement("a cycle".into()))?);
        }
        let (mut cycle, mut holders) = (lap.clone(), heirs.clone());
        while holders.iter().enumerate().any(|(agent, &holder)| before[holder] != before[agent]) {
            if cycle.len() > LONGEST_CYCLE {
                return Ok(Vec::new());
            }
            lap.iter_mut()
                .flat_map(|action| &mut action.pair)
                .chain(&mut holders)
                .for_each(|agent| *agent = heirs[*agent]);
            cycle.extend(&lap);
        }
        Ok(cycle)
    }
}
