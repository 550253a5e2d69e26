//! Skipping that needs no declaration. The scheduler finds out for itself which ordered pairs are *active*: may change
//! something. On a network it tries the few partners of each agent that changes. Without queries, it tries each two
//! states. Only the past decides when it does so, so the distribution stays the plain scheduler's.

use spatial_pp_checks::engine::Network;
use spatial_pp_checks::engine::any::AnyState;
use spatial_pp_checks::{Cut, Pair, Problem};
use spatial_pp_spec::{QueryKind, QueryModel};

use super::frontier::{Expenses, Frontier};
use super::links::ActiveLinks;
use super::roster::Roster;
use super::scan::Early;
use super::{Scheduler, Simulation};
use crate::simulation::survey::TRIAL_COST;

/// Trying a pair costs about as much as so many idle interactions.
const COST: u64 = 8;
/// Keeping a roster through one change costs about as much as trying so many pairs.
const CHANGE_COST: u64 = 3;
/// Whether skipping still pays is judged from at least so many tries.
const LEAST_REVIEWED: u64 = 1 << 12;

impl<P: Problem> Simulation<'_, P> {
    /// Begins to skip if changes have been rare for long enough to pay for finding the active pairs.
    pub(super) fn consider_frontier(&mut self) -> Result<(), Cut> {
        let size = match self.world.network() {
            Some(network) => network.pair_count() as u64,
            None if P::Queries::KIND == QueryKind::Nothing => 8 * self.states.len() as u64,
            None => return Ok(()),
        };
        let may_begin =
            self.options.scheduler == Scheduler::Skip && self.frontier.is_none() && !self.hides_coins();
        let expenses = &mut self.expenses;
        if !may_begin || self.effort - expenses.since < COST * size {
            return Ok(());
        }
        let of_change = self.world.network().map_or(CHANGE_COST as f64, Network::mean_overlap);
        let passed = self.effort - std::mem::replace(&mut expenses.since, self.effort);
        if (COST * std::mem::take(&mut expenses.count)) as f64 * of_change >= passed as f64 {
            (expenses.quiet, expenses.awaited) = (0, 0);
            return Ok(());
        }
        expenses.quiet += passed;
        if expenses.quiet >= expenses.awaited { self.open_frontier(self.expenses.quiet) } else { Ok(()) }
    }

    /// Finds the active pairs, unless the states are so many that this would cost more than so many interactions.
    pub(super) fn open_frontier(&mut self, paid: u64) -> Result<(), Cut> {
        let frontier = if let Some(network) = self.world.network() {
            let mut links = ActiveLinks::empty(network);
            for number in 0..network.pair_count() {
                self.watch.tick("interactions", number)?;
                links.set(network, number, self.may_act(network.pair(number))?);
            }
            Frontier::OfLinks(links)
        } else {
            let mut roster =
                Roster::new(self.states.len(), &|agent| AnyState::new(self.states[agent].clone()));
            let price = (roster.states() as u64).pow(2).saturating_mul(1 << self.expenses.failures.min(60));
            self.expenses.awaited = price.min(paid.saturating_mul(2));
            if paid < price {
                return Ok(());
            }
            let mut tried = 0;
            let is_taken = roster.take_survey(&mut |pair| {
                tried += 1;
                self.watch.tick("states", tried).and_then(|()| self.may_act(pair))
            })?;
            if !is_taken {
                self.close_frontier();
                return Ok(());
            }
            Frontier::OfStates(Box::new(roster))
        };
        (self.frontier, self.expenses.since, self.expenses.count) = (Some(frontier), self.clock, 0);
        Ok(())
    }

    pub(super) fn close_frontier(&mut self) {
        self.frontier = None;
        self.expenses =
            Expenses { since: self.effort, failures: self.expenses.failures + 1, ..Expenses::default() };
    }

    /// The next active pair, unless `until` comes first.
    #[inline(never)]
    pub(super) fn skip_to_frontier(&mut self, until: u64) -> Option<Pair> {
        let chance = match self.frontier.as_ref()? {
            Frontier::OfLinks(links) => links.weight() / self.world.network()?.rounded_whole_weight(),
            Frontier::OfStates(roster) => {
                roster.survey.active_pairs() as f64 / self.world.pair_count() as f64
            }
        };
        self.skip(chance, until)?;
        Some(match self.frontier.as_ref()? {
            Frontier::OfLinks(links) => links.draw(self.world.network()?, &mut self.random),
            Frontier::OfStates(roster) => roster.draw(&mut self.random),
        })
    }

    /// Follows a meeting of this pair, and stops skipping if that no longer pays.
    #[inline(never)]
    pub(super) fn move_frontier(&mut self, pair: Pair, has_changed: bool) -> Result<(), Cut> {
        let Some(mut frontier) = self.frontier.take() else { return Ok(()) };
        // One try does not show what a hidden coin may do.
        let (mut goes_on, mut reviewed) = (!self.hides_coins(), LEAST_REVIEWED);
        self.expenses.count += 1;
        match (&mut frontier, self.world.network()) {
            (Frontier::OfLinks(links), Some(network)) => {
                reviewed = reviewed.max(network.pair_count() as u64);
                for number in
                    pair.into_iter().filter(|_| has_changed).flat_map(|agent| network.pairs_with(agent))
                {
                    self.expenses.count += 1;
                    links.set(network, number, self.may_act(network.pair(number))?);
                }
            }
            (Frontier::OfStates(roster), _) if has_changed => {
                let (work, states) =
                    (roster.survey.work, pair.map(|agent| AnyState::new(self.states[agent].clone())));
                roster.follow(pair, states, &mut |pair| self.may_act(pair))?;
                self.expenses.count += CHANGE_COST + (roster.survey.work - work) / TRIAL_COST;
                reviewed = reviewed.max((roster.states() as u64).pow(2) / 16);
                goes_on &= !roster.survey.is_overgrown() && roster.states() < (1 << 20) + self.states.len();
            }
            _ => {}
        }
        if self.expenses.count >= reviewed {
            // Classes would skip some of that time too.
            let share = if self.classes.is_sparse() { self.active_share() } else { 1.0 };
            let spared =
                (self.clock - std::mem::replace(&mut self.expenses.since, self.clock)) as f64 * share;
            goes_on &= (COST * std::mem::take(&mut self.expenses.count)) as f64 <= 2.0 * spared;
            self.watch.poll("interactions", self.clock as usize)?;
        }
        self.frontier = Some(frontier);
        if !goes_on {
            self.close_frontier();
        }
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
