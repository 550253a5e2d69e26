//! Silence is a fact about the configuration, never "nothing has happened for a while". A quiet
//! spell only decides when it is worth looking.

use spatial_pp_checks::engine::contract::{self, breach};
use spatial_pp_checks::{Cut, Pair, Problem, Snapshot};

use super::Simulation;
use super::guard::{SMALL, false_idleness};
use super::scan::{self, Early, Scan};

impl<P: Problem> Simulation<'_, P> {
    /// Whether the configuration is silent, as far as the effort spent so far pays for finding out.
    #[cold]
    pub(super) fn look_for_silence(&mut self) -> Result<bool, Cut> {
        if self.effort >= self.poll_due {
            self.poll_due = self.effort + super::POLL_EVERY;
            self.watch.poll("interactions", self.clock as usize)?;
            self.classes.consider_finality(self.problem, Snapshot::new(self.world, &self.states));
            self.consider_frontier()?;
        }
        if self.effort >= self.judge_due {
            self.judge();
        }
        if self.effort < self.scan_due || self.classes.active_pairs() == 0 {
            return Ok(false);
        }
        // A first look may cost as much as the quiet spell has. A longer one waits until it is paid for.
        let (n, is_paid) = (self.states.len() as u64, self.scan_postponed_at == Some(self.last_change));
        let cost =
            self.classes.active_pairs().min(self.world.pair_count()).saturating_mul(self.world.error_count());
        let found = match () {
            _ if is_paid || cost <= n => self.scan(u64::MAX)?,
            _ if self.guard.is_some() => self.scan(2 * n)?,
            _ => None,
        };
        self.scan_postponed_at = Some(self.last_change);
        self.scan_due = match found {
            None => self.effort.saturating_add(cost - n),
            Some(_) => u64::MAX,
        };
        Ok(found == Some(true))
    }

    /// Whether the configuration is silent, however long it takes to find out.
    pub fn is_silent_now(&mut self) -> Result<bool, Cut> {
        if self.classes.active_pairs() > 0 {
            self.judge();
        }
        Ok(self.scan(u64::MAX)? == Some(true))
    }

    /// Tries the pairs that are declared idle too, if they are few.
    pub fn audit(&self) -> Result<(), Cut> {
        if self.states.len() > SMALL {
            return Ok(());
        }
        let everybody = 0..self.states.len();
        let pairs = everybody.clone().flat_map(|u| everybody.clone().map(move |v| [u, v]));
        pairs
            .filter(|&pair| self.world.can_meet(pair))
            .try_for_each(|pair| self.require_idle_if_declared(pair))
    }

    pub(super) fn require_idle_if_declared(&self, pair: Pair) -> Result<(), Cut> {
        if self.classes.is_active(pair) {
            return Ok(());
        }
        self.conclude(self.scanner(u64::MAX).pair(pair).map(drop)).map(drop)
    }

    /// Declarations about correct configurations presume exact queries.
    fn judge(&mut self) {
        self.judge_due = u64::MAX;
        if self.classes.depends_on_correctness() && self.world.noise().is_none() {
            let is_correct = self.is_correct();
            if is_correct && !self.classes.matter() {
                self.classes.sort(self.problem, Snapshot::new(self.world, &self.states));
            }
            self.classes.set_correct(is_correct);
        }
    }

    pub(super) fn scanner(&self, budget: u64) -> Scan<'_, P> {
        Scan {
            problem: self.problem,
            world: self.world,
            states: &self.states,
            watch: self.watch,
            budget,
            tried: 0,
        }
    }

    /// Whether no pair acts; `None` if `budget` meetings were too few to tell.
    fn scan(&mut self, budget: u64) -> Result<Option<bool>, Cut> {
        if let Some(is_silent) = contract::known_silence(self.problem, self.snapshot()) {
            return Ok(Some(is_silent));
        }
        let (mut scan, network) = (self.scanner(budget), self.world.network());
        let Some(guard) = &self.guard else {
            return self.conclude(match network {
                Some(_) => scan.links(|pair| self.classes.is_active(pair)),
                None => self
                    .classes
                    .try_each_active_block(|initiators, responders| scan.block(initiators, responders)),
            });
        };

        let groups = if network.is_none() { scan::group(&self.states) } else { Vec::new() };
        let chosen = |pair| !self.options.trusts_idle || self.classes.is_active(pair);
        let pass = |scan: &mut Scan<'_, P>| match network {
            Some(_) => scan.links(chosen),
            None => scan.by_states(&groups, chosen),
        };
        if let Err(early) = pass(&mut scan) {
            return self.conclude(Err(early));
        }
        // A rule that tosses a hidden coin can do nothing by chance, so a scan that finds nothing is repeated.
        let cost = std::mem::take(&mut scan.tried).max(1);
        let passes = match () {
            _ if guard.hides_coins => ((1 << 22) / cost).clamp(32, 1 << 14),
            _ if guard.has_seen_change() => (1 << 11) / cost,
            _ => (1 << 16) / cost,
        };
        scan.budget = u64::MAX;
        let found = self.conclude((0..passes).try_for_each(|_| pass(&mut scan)))?;
        if let Some(guard) = &mut self.guard {
            guard.hides_coins |= found == Some(false);
        }
        Ok(found)
    }

    fn conclude(&self, outcome: Result<(), Early>) -> Result<Option<bool>, Cut> {
        match outcome {
            Ok(()) => Ok(Some(true)),
            Err(Early::OverBudget) => Ok(None),
            Err(Early::Cut(cut)) => Err(cut),
            Err(Early::Acts(pair, _)) if self.classes.is_active(pair) => Ok(Some(false)),
            Err(Early::Acts(pair, rule)) => {
                let before = pair.map(|agent| &self.states[agent]);
                Err(breach(P::NAME, self.world, pair, before, &false_idleness(self.problem, before, rule)))
            }
        }
    }
}
