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
use spatial_pp_spec::{Rule, Vector};

use self::classes::Classes;
use self::lookahead::Lookahead;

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
            if !self.classes.matter() && self.world.noise().is_none() && observer.is_none() {
                self.sprint(until);
                continue;
            }
            let drawn =
                if self.classes.is_sparse() { self.skip_to_active_pair(until) } else { self.next_pair() };
            let Some(pair) = drawn else { continue };
            if self.world.noise().is_some() {
                error = self.world.draw_error(&mut self.random);
            }
            let Some(rule) = self.world.step(self.problem, &mut self.states, pair, error.as_ref()) else {
                continue;
            };
            self.note_change(pair, rule);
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

    /// The same steps as above while no pair can be dropped, with the books kept only at the end.
    /// It stops before a look for silence could be due.
    #[inline(never)]
    fn sprint(&mut self, until: u64) {
        let Self { problem, world, clock, effort, .. } = *self;
        let (states, due) = (self.states.as_mut_slice(), self.judge_due.min(self.scan_due));
        let steps = (until - clock).min(due - effort).min(states.len() as u64);
        let (mut last_change, mut last_output_change) = (0, 0);
        for step in 1..steps + 1 {
            let pair = self.lookahead.next(world, &mut self.random);
            self.lookahead.prefetch(problem, world, states, |_| true);
            let Some(rule) = world.step(problem, states, pair, None) else { continue };
            last_change = step;
            if !problem.keeps_output(rule) {
                last_output_change = step;
            }
            if problem.begins_reset(rule, Snapshot::new(world, states)) {
                self.resets.push((clock + step, rule));
            }
        }
        for (step, is_of_output) in [(last_output_change, true), (last_change, false)] {
            if step > 0 {
                (self.clock, self.effort) = (clock + step, effort + step);
                self.note_time_of_change(is_of_output);
            }
        }
        (self.clock, self.effort) = (clock + steps, effort + steps);
    }

    /// One interaction's pair, unless it can be dropped as idle.
    #[inline(always)]
    fn next_pair(&mut self) -> Option<Pair> {
        self.clock += 1;
        self.effort += 1;
        let pair = self.lookahead.next(self.world, &mut self.random);
        self.classes.prefetch(self.lookahead.ahead::<48>());
        self.lookahead.prefetch(self.problem, self.world, &self.states, |pair| self.classes.is_active(pair));
        (self.scheduler == Scheduler::Plain || self.classes.is_active(pair)).then_some(pair)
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
    fn note_time_of_change(&mut self, is_of_output: bool) {
        self.last_change = self.clock;
        // No sooner than the wait has cost as much as the look will.
        self.scan_due = self.effort + self.states.len() as u64;
        if is_of_output {
            (self.last_output_change, self.judge_due) = (self.clock, self.scan_due);
            self.classes.set_correct(false);
        }
    }

    #[inline(always)]
    fn note_change(&mut self, pair: Pair, rule: Rule) {
        self.note_time_of_change(!self.problem.keeps_output(rule));
        if self.classes.matter() {
            self.classes.reassign(pair, pair.map(|agent| self.problem.class(&self.states[agent])));
        }
        if self.problem.begins_reset(rule, self.snapshot()) {
            self.resets.push((self.clock, rule));
        }
    }
}
