//! The random scheduler on a small population is a finite Markov chain, which can be solved exactly.

mod any;
mod elimination;
mod expectation;
mod inquiry;
mod lifting;
mod rounding;
mod survival;

use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::sync::Arc;

use spatial_pp_spec::{Rational, Rule};

pub use any::AnyChain;
pub use expectation::Expectation;
pub use inquiry::{ExactInquiry, Solved, hull, solve};
pub use survival::{Horizon, SMALLEST_CHANCE};

use crate::groups::Groups;
use crate::{Cut, Instance, Limits, Pair, Problem, Snapshot, Until};

/// The complete chain from an instance's first start, which is configuration 0.
pub struct Chain<P: Problem> {
    any: AnyChain,
    problem: PhantomData<Arc<P>>,
}

impl<P: Problem> Chain<P> {
    /// Finds every reachable configuration, unless a limit comes first.
    pub fn build(mut instance: Instance<P>, limits: &Limits) -> Result<Self, Cut> {
        instance.any.groups = Groups::apart(instance.any.world.size());
        Ok(Self { any: AnyChain::new(instance.any, limits)?, problem: PhantomData })
    }

    /// The number of reachable configurations. The other methods take a number below this.
    pub fn configurations(&self) -> usize {
        self.any.configurations()
    }

    /// The number of ordered pairs that can meet. They are equally likely, unless a graph has weights.
    pub fn pairs(&self) -> u64 {
        self.any.pairs()
    }

    /// The agents' states in the configuration with this number.
    pub fn snapshot(&self, configuration: usize) -> Snapshot<'_, P::State> {
        Snapshot::of(self.any.snapshot(configuration))
    }

    /// The other configurations that one interaction leads to, each with its probability.
    pub fn chances(&self, configuration: usize) -> Vec<(usize, Rational)> {
        self.any.chances(configuration)
    }

    /// The same, each with how many pairs can lead there. With coins or weights, that does not give the probability.
    pub fn transitions(&self, configuration: usize) -> Vec<(usize, u64)> {
        let moves = self.any.moves(configuration).into_iter();
        let distinct =
            Vec::from_iter(BTreeSet::from_iter(moves.map(|(action, _, next)| (next, action.pair))));
        distinct.chunk_by(|a, b| a.0 == b.0).map(|run| (run[0].0, run.len() as u64)).collect()
    }

    /// Each interaction that changes something, with its rule and the configuration after it. A pair is there once for
    /// each fall of its coins that does.
    pub fn moves(&mut self, configuration: usize) -> Result<Vec<(Pair, Rule, usize)>, Cut> {
        Ok(self
            .any
            .moves(configuration)
            .into_iter()
            .map(|(action, rule, next)| (action.pair, rule, next))
            .collect())
    }

    /// Solves the chain exactly, one strongly connected component at a time.
    pub fn expectation(&self) -> Result<Expectation, Cut> {
        self.any.expectation(Until::Silent)
    }
}
