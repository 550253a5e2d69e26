//! The random scheduler on a small population is a finite Markov chain, which can be solved exactly.

mod elimination;
mod expectation;

use std::sync::Arc;

use spatial_pp_spec::{Rational, Rule};

pub use expectation::Expectation;

use crate::groups::Groups;
use crate::search::Watch;
use crate::search::fast::explore::{Edges, Explored, explore};
use crate::search::fast::graph::Graph;
use crate::search::fast::system::System;
use crate::{Cut, Instance, Limits, Pair, Problem, Snapshot};

/// The complete chain from an instance's first start, which is configuration 0.
pub struct Chain<P: Problem> {
    system: System<P>,
    graph: Graph,
    members: Rational,
    watch: Arc<Watch>,
}

impl<P: Problem> Chain<P> {
    /// Finds every reachable configuration, unless a limit comes first.
    pub fn build(mut instance: Instance<P>, limits: &Limits) -> Result<Self, Cut> {
        instance.groups = Groups::apart(instance.world.size());
        Self::lumped(instance, limits)
    }

    /// The same with one configuration for each class, if agents are alike. It has the same expectation.
    #[doc(hidden)]
    pub fn lumped(mut instance: Instance<P>, limits: &Limits) -> Result<Self, Cut> {
        // Judging them would cost more than the chain itself.
        instance.properties.clear();
        let (mut system, watch) = (System::new(&Arc::new(instance)), Watch::new(limits));
        let Explored { graph, configurations, outcome } =
            explore(&mut system, Edges::OnePerMove, &watch, |_, _| {});
        outcome.map(|()| Self { system, graph, members: configurations, watch })
    }

    /// How many configurations the chain stands for, and in how many classes if it is lumped.
    #[doc(hidden)]
    pub fn census(&self) -> (Rational, Option<usize>) {
        (self.members.clone(), self.system.groups().are_alike.then_some(self.graph.len()))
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
        let node = configuration as u32;
        let targets = self.graph.successors(node).iter().map(|&next| next as usize);
        if !self.system.groups().are_alike {
            return add_equal(targets.map(|next| (next, 1)));
        }
        let weights =
            self.system.moves(self.graph.configuration(node)).into_iter().map(|change| change.weight.into());
        add_equal(targets.zip(weights).filter(|&(next, _)| next != configuration))
    }

    /// Each interaction that changes something, with its rule and the configuration after it.
    pub fn moves(&mut self, configuration: usize) -> Result<Vec<(Pair, Rule, usize)>, Cut> {
        let moves = self.system.moves(self.graph.configuration(configuration as u32));
        let moves = moves.iter().zip(self.graph.successors(configuration as u32));
        let name = |rule: Option<u8>| rule.map_or("", |rule| P::RULES[usize::from(rule)]);
        Ok(moves.map(|(change, &next)| (change.pair(), name(change.effect.rule), next as usize)).collect())
    }
}

/// Each key once, in order, with the sum of its weights.
fn add_equal(weighted: impl Iterator<Item = (usize, u64)>) -> Vec<(usize, u64)> {
    let mut weighted: Vec<_> = weighted.collect();
    weighted.sort_unstable();
    let sum = |run: &[(usize, u64)]| (run[0].0, run.iter().map(|(_, weight)| weight).sum());
    weighted.chunk_by(|a, b| a.0 == b.0).map(sum).collect()
}
