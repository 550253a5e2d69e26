//! Skipping on a network. Each agent has few partners there, so the scheduler can try those after every change, and
//! know which ordered pairs are *active*: may change something. That needs no declaration.

use spatial_pp_checks::engine::Network;
use spatial_pp_checks::{Cut, Pair, Problem};

use super::links::{Expenses, Frontier};
use super::scan::Early;
use super::{Scheduler, Simulation};

/// Trying a pair costs about as much as so many idle interactions. This changes no distribution.
const COST: f64 = 8.0;
/// Whether skipping still pays is judged from at least so many tries.
const LEAST_REVIEWED: u64 = 1 << 12;

impl<P: Problem> Simulation<'_, P> {
    /// Begins to skip if changes have been rare for long enough to pay for trying every pair. Only the past decides
    /// that, so the distribution stays the plain scheduler's.
    pub(super) fn consider_frontier(&mut self) -> Result<(), Cut> {
        let may_begin =
            self.options.scheduler == Scheduler::Skip && self.frontier.is_none() && !self.hides_coins();
        let Some(network) = self.world.network().filter(|_| may_begin) else { return Ok(()) };
        let passed = (self.clock - self.expenses.since) as f64;
        if passed < COST * network.pair_count() as f64 {
            return Ok(());
        }
        let is_quiet = COST * self.expenses.count as f64 * network.mean_overlap() < passed;
        self.expenses = Expenses { since: self.clock, count: 0 };
        if is_quiet { self.open_frontier(network) } else { Ok(()) }
    }

    pub(super) fn open_frontier(&mut self, network: &Network) -> Result<(), Cut> {
        let mut frontier = Frontier::empty(network);
        for number in 0..network.pair_count() {
            self.watch.tick("interactions", number)?;
            frontier.set(network, number, self.may_act(network.pair(number))?);
        }
        self.frontier = Some(frontier);
        Ok(())
    }

    /// The next active pair, unless `until` comes first.
    #[inline(never)]
    pub(super) fn skip_to_frontier(&mut self, until: u64) -> Option<Pair> {
        let network = self.world.network()?;
        let chance = self.frontier.as_ref()?.weight() / network.rounded_whole_weight();
        self.skip(chance, until)?;
        Some(self.frontier.as_ref()?.draw(network, &mut self.random))
    }

    /// Follows a meeting of this pair, and stops skipping if that no longer pays.
    #[inline(never)]
    pub(super) fn move_frontier(&mut self, pair: Pair, has_changed: bool) -> Result<(), Cut> {
        let (Some(network), Some(mut frontier)) = (self.world.network(), self.frontier.take()) else {
            return Ok(());
        };
        self.expenses.count += 1;
        for number in pair.into_iter().filter(|_| has_changed).flat_map(|agent| network.pairs_with(agent)) {
            self.expenses.count += 1;
            frontier.set(network, number, self.may_act(network.pair(number))?);
        }
        // One try does not show what a hidden coin may do.
        let mut goes_on = !self.hides_coins();
        if self.expenses.count >= LEAST_REVIEWED.max(network.pair_count() as u64) {
            goes_on &= COST * self.expenses.count as f64 <= 2.0 * (self.clock - self.expenses.since) as f64;
            self.expenses = Expenses { since: self.clock, count: 0 };
            self.watch.poll("interactions", self.clock as usize)?;
        }
        self.frontier = goes_on.then_some(frontier);
        Ok(())
    }

    fn may_act(&self, pair: Pair) -> Result<bool, Cut> {
        let [a, b] = pair.map(|agent| self.problem.class(&self.states[agent]));
        if self.guard.is_none() && self.problem.is_idle(a, b, false) {
            return Ok(false);
        }
        match self.scanner(u64::MAX).pair(pair) {
            Err(Early::Cut(cut)) => Err(cut),
            found => Ok(found.is_err()),
        }
    }
}
