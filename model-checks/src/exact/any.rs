//! The chain on states whose type is hidden.

use std::sync::Arc;

use spatial_pp_spec::{Rational, Rule};

use crate::any::{AnyInstance, AnySnapshot};
use crate::search::Watch;
use crate::search::fast::explore::{Edges, Explored, explore};
use crate::search::fast::graph::Graph;
use crate::search::fast::system::System;
use crate::{Cut, Limits, Pair};

/// A [`Chain`](crate::Chain) with one configuration for each class, if agents are alike. Its methods are those of the same names.
pub struct AnyChain {
    pub(super) system: System,
    pub(super) graph: Graph,
    members: Rational,
    pub(super) watch: Arc<Watch>,
}

#[allow(missing_docs)]
impl AnyChain {
    pub fn new(mut instance: AnyInstance, limits: &Limits) -> Result<Self, Cut> {
        // Judging them would cost more than the chain itself.
        instance.properties.clear();
        let (mut system, watch) = (System::new(&Arc::new(instance)), Watch::new(limits));
        let Explored { graph, configurations, outcome } =
            explore(&mut system, Edges::OnePerMove, &watch, |_, _| {});
        outcome.map(|()| Self { system, graph, members: configurations, watch })
    }

    /// How many configurations the chain stands for, and in how many classes if it is lumped.
    pub fn census(&self) -> (Rational, Option<usize>) {
        (self.members.clone(), self.system.groups().are_alike.then_some(self.configurations()))
    }

    /// Fails once a limit is reached. For those who work through the configurations one by one.
    pub fn tick(&self, configuration: usize) -> Result<(), Cut> {
        self.watch.tick("writing", configuration)
    }

    pub fn configurations(&self) -> usize {
        self.graph.len()
    }

    pub fn pairs(&self) -> u64 {
        self.system.instance.world.pair_count()
    }

    pub fn snapshot(&self, configuration: usize) -> AnySnapshot<'_> {
        self.system.snapshot(self.graph.configuration(configuration as u32))
    }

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

    pub fn moves(&self, configuration: usize) -> Vec<(Pair, Rule, usize)> {
        let moves = self.system.moves(self.graph.configuration(configuration as u32));
        let moves = moves.iter().zip(self.graph.successors(configuration as u32));
        let name = |rule: Option<u8>| {
            rule.map_or("", |rule| self.system.instance.problem.rules()[usize::from(rule)])
        };
        moves.map(|(change, &next)| (change.pair(), name(change.effect.rule), next as usize)).collect()
    }
}

/// Each key once, in order, with the sum of its weights.
pub(super) fn add_equal(weighted: impl Iterator<Item = (usize, u64)>) -> Vec<(usize, u64)> {
    let mut weighted: Vec<_> = weighted.collect();
    weighted.sort_unstable();
    let sum = |run: &[(usize, u64)]| (run[0].0, run.iter().map(|(_, weight)| weight).sum());
    weighted.chunk_by(|a, b| a.0 == b.0).map(sum).collect()
}
