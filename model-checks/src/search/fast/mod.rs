//! The fast engine. It numbers each agent's states, remembers the result of each meeting, and keeps
//! the configurations in a compact graph.

pub(crate) mod components;
pub(crate) mod graph;
mod liveness;
#[cfg(test)]
pub(super) mod planted;
pub(crate) mod system;

use std::sync::Arc;
use std::time::Duration;

use self::graph::{Edges, Graph, Node};
use self::liveness::shortest_cycle;
use self::system::{Expansion, System};
use super::findings::{Findings, Lead};
use super::{Cut, Limits, Watch};
use crate::{Instance, Pair, Problem};

/// After a cut, so much more time is given to the test that the rules toss no coins.
const LAST_AUDIT: Duration = Duration::from_millis(200);

/// For each bit of a mask, the first node that set it.
#[derive(Default)]
struct Firsts {
    seen: u32,
    nodes: [Option<Node>; u32::BITS as usize],
}

impl Firsts {
    #[inline]
    fn note(&mut self, node: Node, bits: u32) {
        if bits & !self.seen != 0 {
            for (_, first) in self.nodes.iter_mut().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1) {
                first.get_or_insert(node);
            }
            self.seen |= bits;
        }
    }
}

pub(super) fn search<P: Problem>(instance: &Arc<Instance<P>>, watch: &Watch) -> Findings<P::State> {
    let (mut system, mut findings) = (System::new(instance), Findings::nothing(instance));
    let (mut violated, mut fired, mut moves) = (Firsts::default(), Firsts::default(), 0);
    let (graph, outcome) = Graph::explore(&mut system, Edges::Distinct, watch, |node, expansion| {
        violated.note(node, expansion.violated);
        fired.note(node, expansion.fired);
        moves += expansion.moves.len();
    });
    (findings.census.configurations, findings.census.moves) = (graph.len(), moves);

    let mut paths: Vec<_> =
        violated.nodes.iter().map(|first| first.map(|node| graph.path_to(node))).collect();
    match outcome.and_then(|()| liveness::analyse(&mut system, &graph, watch)) {
        Ok(analysis) => {
            (findings.census.bottom_components, findings.vacuous) =
                (analysis.bottom_components, analysis.vacuous);
            for (path, of_whole_runs) in paths.iter_mut().zip(analysis.violations) {
                *path = of_whole_runs.or(path.take());
            }
        }
        Err(cut) => {
            // A violation that was found before a cut must not be the luck of a coin.
            let brief = Watch::new(&Limits { time: Some(LAST_AUDIT), ..Limits::default() });
            let flaw = (violated.seen != 0).then(|| system.audit(&brief).err()).flatten();
            findings.cut = Some(flaw.filter(|flaw| matches!(flaw, Cut::Breach(_))).unwrap_or(cut));
        }
    }
    if matches!(findings.cut, Some(Cut::Breach(_))) {
        return findings;
    }

    for (place, (property, path)) in instance.properties.iter().zip(paths).enumerate() {
        let is_lasso = findings.cut.is_none() && property.kind.concerns_the_end();
        match path.map(|path| lead(&mut system, &graph, &path, is_lasso)).transpose() {
            Ok(lead) => findings.violations[place] = lead,
            Err(cut) => findings.cut = findings.cut.or(Some(cut)),
        }
    }
    for (rule, (found, first)) in findings.witnesses.iter_mut().zip(fired.nodes).enumerate() {
        *found = first.and_then(|node| witness(&mut system, &graph, node, rule));
    }
    findings
}

fn lead<P: Problem>(
    system: &mut System<P>,
    graph: &Graph,
    path: &[Node],
    is_lasso: bool,
) -> Result<Lead<P::State>, Cut> {
    let last = path[path.len() - 1];
    let cycle = if is_lasso { [vec![last], shortest_cycle(graph, last)].concat() } else { Vec::new() };
    Ok(Lead {
        start: system.states(graph.configuration(path[0])),
        schedule: schedule_along(system, graph, path)?,
        cycle: schedule_along(system, graph, &cycle)?,
    })
}

/// The interactions along a path of the graph.
fn schedule_along<P: Problem>(
    system: &mut System<P>,
    graph: &Graph,
    path: &[Node],
) -> Result<Vec<Pair>, Cut> {
    let mut expansion = Expansion::default();
    let mut pair_between = |step: &[Node]| {
        let (from, to) = (graph.configuration(step[0]), graph.configuration(step[1]));
        system.expand(from, &mut expansion)?;
        let change = expansion.moves.iter().find(|change| *change.applied_to(from) == *to);
        change.map(|change| change.pair()).ok_or_else(|| Cut::Disagreement("an edge".into()))
    };
    path.windows(2).map(&mut pair_between).collect()
}

fn witness<P: Problem>(system: &mut System<P>, graph: &Graph, node: Node, rule: usize) -> Option<Vec<Pair>> {
    let (mut schedule, mut expansion) =
        (schedule_along(system, graph, &graph.path_to(node)).ok()?, Expansion::default());
    system.expand(graph.configuration(node), &mut expansion).ok()?;
    schedule.push(expansion.moves.iter().find(|change| change.rule == Some(rule as u8))?.pair());
    Some(schedule)
}
