//! The random scheduler on a small population is a finite Markov chain, which can be solved exactly.

mod elimination;
mod expectation;

use std::sync::Arc;

pub use expectation::Expectation;

use crate::search::Watch;
use crate::search::fast::graph::{Edges, Graph};
use crate::search::fast::system::{Expansion, System};
use crate::{Cut, Instance, Limits, Pair, Problem, Snapshot};
use spatial_pp_spec::Rule;

/// The complete chain from an instance's first start, which is configuration 0.
pub struct Chain<P: Problem> {
    system: System<P>,
    graph: Graph,
    watch: Arc<Watch>,
}

impl<P: Problem> Chain<P> {
    /// Finds every reachable configuration, unless a limit comes first.
    pub fn build(mut instance: Instance<P>, limits: &Limits) -> Result<Self, Cut> {
        // Judging them would cost more than the chain itself.
        instance.properties.clear();
        let (mut system, watch) = (System::new(&Arc::new(instance)), Watch::new(limits));
        let (graph, outcome) = Graph::explore(&mut system, Edges::OnePerMove, &watch, |_, _| {});
        outcome.map(|()| Self { system, graph, watch })
    }

    /// Fails once a limit is reached. For those who work through the configurations one by one.
    #[doc(hidden)]
    pub fn tick(&self, configuration: usize) -> Result<(), Cut> {
        self.watch.tick("writing", configuration)
    }

    /// The number of reachable configurations. The other methods take a number below this.
    pub fn configurations(&self) -> usize {
        self.graph.len()
    }

    /// The number of ordered pairs, which are equally likely.
    pub fn pairs(&self) -> u64 {
        self.system.instance.world.pair_count()
    }

    /// The agents' states in the configuration with this number.
    pub fn snapshot(&self, configuration: usize) -> Snapshot<'_, P::State> {
        self.system.snapshot(self.graph.configuration(configuration as u32))
    }

    /// The other configurations that one interaction leads to, each with how many pairs do so.
    pub fn transitions(&self, configuration: usize) -> Vec<(usize, u64)> {
        count_equal(self.graph.successors(configuration as u32).iter().map(|&next| next as usize))
    }

    /// Each interaction that changes something, with its rule and the configuration after it.
    pub fn moves(&mut self, configuration: usize) -> Result<Vec<(Pair, Rule, usize)>, Cut> {
        let mut expansion = Expansion::default();
        self.system.expand(self.graph.configuration(configuration as u32), &mut expansion)?;
        let moves = expansion.moves.iter().zip(self.graph.successors(configuration as u32));
        let name = |rule: Option<u8>| rule.map_or("", |rule| P::RULES[usize::from(rule)]);
        Ok(moves.map(|(change, &next)| (change.pair(), name(change.rule), next as usize)).collect())
    }
}

fn count_equal(items: impl Iterator<Item = usize>) -> Vec<(usize, u64)> {
    let mut items: Vec<_> = items.collect();
    items.sort_unstable();
    items.chunk_by(|a, b| a == b).map(|run| (run[0], run.len() as u64)).collect()
}
