use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;
use spatial_pp_spec::Rule;

use super::counterexample::{self, schedule_along};
use super::fast::graph::{Edges, Graph, Node};
use super::fast::liveness::{self, Conclusion, shortest_cycle};
use super::fast::system::{Expansion, System};
use super::plain::model::{PopulationModel, Tally};
use super::{Counterexample, Cut, Limits, Watch};
use crate::property::Kind;
use crate::{Instance, Pair, Problem};

/// Ordered from best to worst, so that the verdict on several things is their maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Holds,
    Inconclusive,
    Violated,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Inconclusive => "inconclusive",
            Self::Violated => "violated",
        })
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PropertyReport<S> {
    pub name: &'static str,
    pub statement: &'static str,
    pub verdict: Verdict,
    /// It holds only because no reachable configuration meets its premise.
    pub is_vacuous: bool,
    pub counterexample: Option<Counterexample<S>>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleReport {
    pub name: Rule,
    /// A shortest schedule whose last interaction fires the rule.
    pub witness: Option<Vec<Pair>>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report<S> {
    pub configurations: usize,
    pub starts: u64,
    pub start_description: String,
    pub cut: Option<Cut>,
    pub properties: Vec<PropertyReport<S>>,
    pub rules: Vec<RuleReport>,
}

impl<S> Report<S> {
    pub fn verdict(&self) -> Verdict {
        self.properties.iter().map(|property| property.verdict).max().unwrap_or(Verdict::Inconclusive)
    }

    /// The same report with the counterexamples' states in another form.
    pub fn map_states<T, E>(self, convert: impl Fn(S) -> Result<T, E>) -> Result<Report<T>, E> {
        let Self { configurations, starts, start_description, cut, properties, rules } = self;
        let example = |Counterexample { start, schedule, cycle_from, fault }: Counterexample<S>| {
            let start = start.into_iter().map(&convert).collect::<Result<_, E>>()?;
            Ok(Counterexample { start, schedule, cycle_from, fault })
        };
        let property =
            |PropertyReport { name, statement, verdict, is_vacuous, counterexample }: PropertyReport<S>| {
                let counterexample = counterexample.map(example).transpose()?;
                Ok(PropertyReport { name, statement, verdict, is_vacuous, counterexample })
            };
        let properties = properties.into_iter().map(property).collect::<Result<_, E>>()?;
        Ok(Report { configurations, starts, start_description, cut, properties, rules })
    }
}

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

/// Searches every schedule of the instance.
pub fn check<P: Problem>(instance: &Arc<Instance<P>>, limits: &Limits) -> Report<P::State> {
    let (watch, mut system) = (Watch::new(limits), System::new(instance));
    let (mut violated, mut fired) = (Firsts::default(), Firsts::default());

    let (graph, conclusions, tally) = std::thread::scope(|scope| {
        let stateright = || PopulationModel::new(instance, &watch).search();
        let beside = (!limits.single_thread).then(|| scope.spawn(stateright));
        let (graph, outcome) = Graph::explore(&mut system, Edges::Distinct, &watch, |node, expansion| {
            violated.note(node, expansion.violated);
            fired.note(node, expansion.fired);
        });
        let conclusions = outcome
            .and_then(|()| liveness::analyse(&mut system, &graph, &watch))
            .map_err(|cut| watch.stop(cut));
        let tally = match beside {
            Some(thread) => thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => stateright(),
        };
        (graph, conclusions, tally)
    });
    // A violation that was found before a cut must not be the luck of a coin.
    let brief = Watch::new(&Limits { time: Some(Duration::from_millis(200)), ..Limits::default() });
    let flaw = (conclusions.is_err() && violated.seen != 0).then(|| system.audit(&brief).err()).flatten();
    let flaw = flaw.filter(|cut| matches!(cut, Cut::Breach(_)));
    let own = Tally { configurations: graph.len(), violated: violated.seen, fired: fired.seen };
    if tally.as_ref() != Some(&own) {
        watch.stop(Cut::Disagreement(format!("what they saw: {tally:?} and {own:?}")));
    }

    let is_complete = conclusions.is_ok();
    let conclusions = conclusions.unwrap_or_else(|_| vec![Conclusion::default(); instance.properties.len()]);
    let mut counterexamples = Vec::new();
    for ((property, conclusion), local) in instance.properties.iter().zip(&conclusions).zip(violated.nodes) {
        // A violation is real even if the search was cut, since its schedule is run afresh.
        let path = conclusion.violation.clone().or_else(|| local.map(|node| graph.path_to(node)));
        let path = path.filter(|_| flaw.is_none() && !matches!(watch.cut(), Some(Cut::Breach(_))));
        let example = path.map(|path| {
            let is_lasso = is_complete && matches!(property.kind, Kind::InTheEnd(_) | Kind::FallsSilent);
            let cycle = if is_lasso { shortest_cycle(&graph, path[path.len() - 1]) } else { Vec::new() };
            counterexample::build(&mut system, &graph, property, &path, &cycle)
        });
        counterexamples.push(example.and_then(|example| example.map_err(|cut| watch.stop(cut)).ok()));
    }
    let rules = P::RULES.iter().zip(fired.nodes).enumerate().map(|(place, (name, first))| RuleReport {
        name,
        witness: first.and_then(|node| witness(&mut system, &graph, node, place)),
    });
    let rules = rules.collect();

    let cut = flaw.or(watch.cut().cloned());
    let unrefuted = if cut.is_some() { Verdict::Inconclusive } else { Verdict::Holds };
    let properties = instance.properties.iter().zip(conclusions).zip(counterexamples).map(
        |((property, conclusion), counterexample)| PropertyReport {
            name: property.name,
            statement: property.statement,
            verdict: if counterexample.is_some() { Verdict::Violated } else { unrefuted },
            is_vacuous: conclusion.is_vacuous && counterexample.is_none(),
            counterexample,
        },
    );
    Report {
        configurations: graph.len(),
        starts: instance.starts.count(),
        start_description: instance.starts.description.clone(),
        properties: properties.collect(),
        cut,
        rules,
    }
}

fn witness<P: Problem>(system: &mut System<P>, graph: &Graph, node: Node, rule: usize) -> Option<Vec<Pair>> {
    let (mut schedule, mut expansion) =
        (schedule_along(system, graph, &graph.path_to(node)).ok()?, Expansion::default());
    system.expand(graph.configuration(node), &mut expansion).ok()?;
    schedule.push(expansion.moves.iter().find(|change| change.rule == Some(rule as u8))?.pair());
    Some(schedule)
}
