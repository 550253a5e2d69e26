//! The random scheduler: each interaction is an ordered pair, uniform among those that can meet.
//!
//! The plain scheduler is that definition. The skipping one has the same distribution, but spends
//! next to nothing on pairs that the protocol declares idle: while they are the few, it drops them
//! after a look at their classes, and once they are the many, it draws how many come in a row.

mod classes;
mod lookahead;
mod silence;
#[cfg(test)]
mod tests;

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};
use spatial_pp_checks::{Pair, Problem, Random, Snapshot, World};
use spatial_pp_spec::{QueryKind, QueryModel, Rule, Vector};

use self::classes::Classes;
use self::lookahead::Lookahead;
use crate::machine;

/// From so many agents on, their states no longer stay in the cache; and then neither does the rest.
const PREFETCH_STATES_FROM: usize = 2_000;
const PREFETCH_ALL_FROM: usize = 30_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Scheduler {
    /// Jump over interactions that the protocol declares idle; exact in distribution
    #[default]
    Skip,
    /// Carry out every interaction
    Plain,
}

/// An interaction that changed something.
pub struct Change<'a, S> {
    pub interaction: u64,
    pub pair: Pair,
    pub rule: Rule,
    pub error: Option<&'a Vector>,
    pub states: &'a [S],
}

pub type Observer<'a, S> = &'a mut dyn FnMut(Change<'_, S>) -> ControlFlow<()>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Silent,
    Paused,
    Observed,
}

pub struct Run<'a, P: Problem> {
    problem: &'a P,
    world: &'a World,
    scheduler: Scheduler,
    pub random: Random,
    pub states: Vec<P::State>,
    classes: Classes,
    lookahead: Lookahead,
    /// When the next pair that is not idle meets, if that has been drawn. Keeping it means that a
    /// pause does not alter the run.
    next_active: Option<u64>,

    /// Interactions so far, and the last to change a state and an output.
    pub clock: u64,
    pub last_change: u64,
    pub last_output_change: u64,
    pub resets: Vec<(u64, Rule)>,

    /// Pairs looked at so far, and how many it will be when silence is next looked for.
    effort: u64,
    judge_due: u64,
    scan_due: u64,
    /// The last change after which a scan of all pairs was put off until it had been paid for.
    scan_postponed_at: Option<u64>,
}

impl<'a, P: Problem> Run<'a, P> {
    pub fn new(
        problem: &'a P,
        world: &'a World,
        states: Vec<P::State>,
        scheduler: Scheduler,
        mut random: Random,
    ) -> Self {
        let may_skip = scheduler == Scheduler::Skip && world.links().is_none();
        Self {
            classes: Classes::new(problem, &states, may_skip),
            lookahead: Lookahead::new(world, &mut random),
            problem,
            world,
            scheduler,
            random,
            states,
            next_active: None,
            clock: 0,
            last_change: 0,
            last_output_change: 0,
            resets: Vec::new(),
            effort: 0,
            judge_due: 0,
            scan_due: 0,
            scan_postponed_at: None,
        }
    }

    /// For a run that goes on after a fault at that time.
    pub fn starting_at(self, clock: u64) -> Self {
        Self { clock, last_change: clock, last_output_change: clock, ..self }
    }

    pub fn snapshot(&self) -> Snapshot<'_, P::State> {
        Snapshot::new(self.world, &self.states)
    }

    /// Runs until silence, or until the clock reads `until`, or until the observer breaks.
    pub fn advance(&mut self, until: u64, mut observer: Option<Observer<'_, P::State>>) -> Stop {
        if self.world.pair_count() == 0 {
            return Stop::Silent;
        }
        let mut error = None;
        loop {
            if self.classes.active_pairs() == 0
                || self.effort >= self.judge_due.min(self.scan_due) && self.look_for_silence()
            {
                return Stop::Silent;
            }
            if self.clock >= until {
                return Stop::Paused;
            }
            let drawn =
                if self.classes.is_sparse() { self.skip_to_active_pair(until) } else { self.next_pair() };
            let Some(pair) = drawn else { continue };
            let classes = self.classes_of(pair);
            if self.world.noise().is_some() {
                error = self.world.draw_error(&mut self.random);
            }
            let Some(rule) = self.world.step(self.problem, &mut self.states, pair, error.as_ref()) else {
                continue;
            };
            self.note_change(pair, rule, classes);
            if let Some(observer) = &mut observer
                && observer(Change {
                    interaction: self.clock,
                    pair,
                    rule,
                    error: error.as_ref(),
                    states: &self.states,
                })
                .is_break()
            {
                return Stop::Observed;
            }
        }
    }

    /// One interaction's pair, unless it can be dropped as idle.
    #[inline(always)]
    fn next_pair(&mut self) -> Option<Pair> {
        self.clock += 1;
        self.effort += 1;
        let pair = self.lookahead.next(self.world, &mut self.random);
        if self.states.len() >= PREFETCH_ALL_FROM {
            self.prefetch();
        } else if self.states.len() >= PREFETCH_STATES_FROM {
            self.lookahead
                .ahead::<8>()
                .into_iter()
                .for_each(|agent| machine::prefetch(self.states.as_ptr().wrapping_add(agent).cast::<u8>()));
        }
        (self.scheduler == Scheduler::Plain || self.classes.is_active(pair)).then_some(pair)
    }

    /// In three stages, since each says where the next lies: classes, states, and the labels in them.
    #[inline(always)]
    fn prefetch(&self) {
        self.classes.prefetch(self.lookahead.ahead::<48>());
        let (later, soon) = (self.lookahead.ahead::<24>(), self.lookahead.ahead::<10>());
        if self.classes.is_active(later) {
            for agent in later {
                machine::prefetch(&self.states[agent]);
                machine::prefetch(&self.world.positions()[agent]);
            }
        }
        if P::Queries::KIND == QueryKind::Distance && self.classes.is_active(soon) {
            for state in [&self.states[soon[0]], &self.states[soon[1]]] {
                self.problem.label(state).iter().for_each(|label| machine::prefetch(label.address()));
                self.problem
                    .contacts(state)
                    .iter()
                    .for_each(|contact| machine::prefetch(contact.label.address()));
            }
        }
    }

    fn skip_to_active_pair(&mut self, until: u64) -> Option<Pair> {
        let chance = self.classes.active_pairs() as f64 / self.world.pair_count() as f64;
        let due = self
            .next_active
            .take()
            .unwrap_or_else(|| self.clock.saturating_add(self.random.geometric(chance)));
        self.clock = due.min(until);
        if due > until {
            self.next_active = Some(due);
            return None;
        }
        self.effort += 1;
        Some(self.classes.draw_active_pair(&mut self.random))
    }

    #[inline(always)]
    fn classes_of(&self, [u, v]: Pair) -> [u8; 2] {
        [self.problem.class(&self.states[u]), self.problem.class(&self.states[v])]
    }

    #[inline(always)]
    fn note_change(&mut self, pair: Pair, rule: Rule, classes_before: [u8; 2]) {
        self.last_change = self.clock;
        // No sooner than the wait has cost as much as the look will.
        let soonest = self.effort + self.states.len() as u64;
        self.scan_due = soonest;
        if !self.problem.keeps_output(rule) {
            self.last_output_change = self.clock;
            self.judge_due = soonest;
            self.classes.set_correct(false);
        }
        let classes = self.classes_of(pair);
        if classes != classes_before {
            self.classes.reassign(pair, classes);
            if self.problem.begins_reset(rule, self.classes.sizes()) {
                self.resets.push((self.clock, rule));
            }
        }
    }
}
