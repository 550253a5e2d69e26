//! Silence is a fact about the configuration, never "nothing has happened for a while". A quiet
//! spell only decides when it is worth looking.

use spatial_pp_checks::engine::contract::{self, breach};
use spatial_pp_checks::{Cut, Pair, Problem, Snapshot};
use spatial_pp_spec::{QueryKind, QueryModel};

use super::Simulation;
use super::guard::{SMALL, false_idleness};
use super::scan::{self, Early, Scan};

/// In parallel time.
const LEAST_SPELL: u64 = 64;
/// Fewer tries than these are not worth a user's attention.
pub const NOTABLE_SCAN: u64 = 1 << 24;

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
        // A first look may cost as much as the quiet spell has. A longer one waits until it is paid for, or until the
        // spell is as long as the run before it. If a pair still acts, the scan then finds it about as soon as the run would.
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
            None => self.effort.saturating_add((cost - n).min(self.effort.max(LEAST_SPELL * n))),
            Some(_) => u64::MAX,
        };
        Ok(found == Some(true))
    }

    /// Whether the configuration is silent, however long it takes to find out.
    pub fn is_silent_now(&mut self) -> Result<bool, Cut> {
        self.is_silent_within(u64::MAX)
    }

    /// Whether the configuration is found to be silent at no more cost than the run has had.
    pub fn is_plainly_silent(&mut self) -> Result<bool, Cut> {
        self.is_silent_within(self.effort.max(NOTABLE_SCAN / 2))
    }

    fn is_silent_within(&mut self, budget: u64) -> Result<bool, Cut> {
        if self.classes.active_pairs() > 0 {
            self.judge();
        }
        Ok(self.scan(budget)? == Some(true))
    }

    /// How many meetings have been tried to establish silence, if that has cost more than the run itself, and a
    /// declaration could spare it.
    pub fn costly_silence(&self) -> Option<u64> {
        Some(self.scanned).filter(|&scanned| scanned > self.effort.max(NOTABLE_SCAN))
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
            stage: "states",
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
        // A user is told of a scan that may take any time, unless the protocol is a table and so can declare nothing.
        let is_notable = budget == u64::MAX && !contract::is_table(self.problem);
        if is_notable {
            scan.stage = "silence";
        }
        let is_trusted = self.guard.is_none() || self.options.trusts_idle;
        let may_group = self.guard.is_some() || P::Queries::KIND == QueryKind::Nothing;
        let is_long = !is_trusted || self.classes.active_pairs() > self.states.len() as u64;
        let by_classes = |scan: &mut Scan<'_, P>| {
            self.classes.try_each_active_block(|initiators, responders| scan.block(initiators, responders))
        };
        let would_group = may_group && is_long && network.is_none();
        if would_group && self.guard.is_none() {
            // Grouping hashes every state. Where the run is not over, a few tries usually find a pair that acts.
            let glance = by_classes(&mut self.scanner(budget.min(self.states.len() as u64)));
            if let found @ Some(_) = self.conclude(glance)? {
                return Ok(found);
            }
        }
        let groups = would_group.then(|| scan::group(&self.states));
        // Going by states is the only way to try the idle pairs too, and otherwise it may be the shorter one.
        let groups = groups
            .filter(|groups| !is_trusted || (groups.len() as u64).pow(2) <= self.classes.active_pairs());
        let chosen = |pair| !is_trusted || self.classes.is_active(pair);
        let pass = |scan: &mut Scan<'_, P>| match (network, &groups) {
            (Some(_), _) => scan.links(chosen),
            (None, Some(groups)) => scan.by_states(groups, chosen),
            (None, None) => by_classes(scan),
        };
        let first = pass(&mut scan);
        let (Some(guard), Ok(())) = (&self.guard, &first) else {
            self.scanned += u64::from(is_notable) * scan.tried;
            return self.conclude(first);
        };
        // A rule that tosses a hidden coin can do nothing by chance, so a scan that finds nothing is repeated.
        let cost = std::mem::take(&mut scan.tried).max(1);
        let passes = match () {
            _ if guard.hides_coins => ((1 << 22) / cost).clamp(32, 1 << 14),
            _ if guard.has_seen_change() => (1 << 11) / cost,
            _ => (1 << 16) / cost,
        };
        scan.budget = u64::MAX;
        let found = self.conclude((0..passes).try_for_each(|_| pass(&mut scan)))?;
        self.scanned += u64::from(is_notable) * cost;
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
