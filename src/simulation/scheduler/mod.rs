//! The random scheduler: each interaction is an ordered pair, uniform among those that can meet, or in
//! proportion to their weights.
//!
//! The plain scheduler is that definition. The skipping one has the same distribution, but spends
//! next to nothing on pairs that the protocol declares idle: while they are the few, it drops them
//! after a look at their classes, and once they are the many, it draws how many come in a row.
//! On a network or without queries, it also finds the idle pairs for itself; see [`undeclared`].

mod classes;
mod frontier;
mod guard;
mod history;
mod links;
mod lookahead;
mod members;
mod roster;
mod scan;
mod silence;
#[cfg(test)]
mod tests;
mod undeclared;

use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};
use spatial_pp_checks::engine::{Coins, Watch, contract};
use spatial_pp_checks::{Cut, Pair, Problem, Random, Snapshot, Tosses, World};
use spatial_pp_spec::{Rule, Vector};

use self::classes::Classes;
use self::frontier::{Expenses, Frontier};
use self::guard::Guard;
pub use self::history::Turn;
use self::lookahead::Lookahead;
pub use self::lookahead::draw as draw_pairs;
pub use self::silence::NOTABLE_SCAN;
use super::Stop;

/// Pairs tried between two looks at the limits.
const POLL_EVERY: u64 = 1 << 12;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Scheduler {
    /// Jump over idle interactions, and use batch for a large population where that is faster; exact in distribution
    #[default]
    Skip,
    /// Carry out every interaction
    Plain,
    /// Keep only counts, and take many interactions at once; exact in distribution. For agents that are alike
    Batch,
}

/// How a run treats the pairs that its protocol declares idle.
#[derive(Clone, Copy, Default)]
pub struct Options {
    pub scheduler: Scheduler,
    /// Leave them out when silence is established, even if the protocol is guarded.
    pub trusts_idle: bool,
    /// Run as if the protocol were unguarded.
    pub skips_guards: bool,
}

/// The past of a run that goes on after a fault, a movement or a stretch on counts.
#[derive(Clone, Copy)]
pub struct Resumption {
    pub clock: u64,
    pub last_change: u64,
    /// When it had become correct, if it was. That still counts if it is correct now.
    pub correct_since: Option<Turn>,
}

/// An interaction that changed something.
pub struct Change<'a, S> {
    pub interaction: u64,
    pub pair: Pair,
    pub coins: Tosses,
    pub rule: Rule,
    pub error: Option<&'a Vector>,
    pub states: &'a Vec<S>,
}

pub type Observer<'a, S> = &'a mut dyn FnMut(Change<'_, S>) -> ControlFlow<()>;

pub struct Simulation<'a, P: Problem> {
    problem: &'a P,
    pub world: &'a World,
    options: Options,
    watch: &'a Watch,
    /// Unguarded protocols with exact queries run without one.
    guard: Option<Guard<P::State>>,
    pub random: Random,
    pub coins: Coins,
    pub states: Vec<P::State>,
    classes: Classes<P::State>,
    lookahead: Lookahead,
    /// Kept only while the scheduler skips what it has found to be idle.
    frontier: Option<Frontier>,
    expenses: Expenses,
    /// When the next pair that is not idle meets, if that has been drawn. Keeping it means that a
    /// pause does not alter the run.
    next_active: Option<u64>,

    /// Interactions so far, and the last to change a state.
    pub clock: u64,
    pub last_change: u64,
    /// The last to change an output, which is when an unguarded run became correct.
    output_turn: Turn,
    /// How many interactions have changed a state.
    pub changes: u64,
    pub resets: Vec<(u64, Rule)>,

    /// Pairs looked at so far, and how many it will be when silence is next looked for.
    effort: u64,
    judge_due: u64,
    scan_due: u64,
    poll_due: u64,
    /// The last change after which a scan of all pairs was put off until it had been paid for.
    scan_postponed_at: Option<u64>,
    /// The meetings tried by scans that a declaration could have spared.
    scanned: u64,
}

impl<'a, P: Problem> Simulation<'a, P> {
    pub fn new(
        (problem, world): (&'a P, &'a World),
        states: Vec<P::State>,
        options: Options,
        mut random: Random,
        watch: &'a Watch,
    ) -> Result<Self, Cut> {
        let is_unguarded = options.skips_guards || contract::is_unguarded(problem);
        if !is_unguarded {
            let mut classes = states.iter().map(|state| contract::class_of(problem, state).map(drop));
            classes
                .try_for_each(|class| class.map_err(|what| Cut::Breach(format!("{}: {what}", P::NAME))))?;
        }
        let may_skip = options.scheduler == Scheduler::Skip && world.network().is_none();
        Ok(Self {
            classes: Classes::new(problem, Snapshot::new(world, &states), may_skip),
            coins: Coins::drawn(&random),
            lookahead: Lookahead::new(world, &mut random),
            guard: (!is_unguarded || world.noise().is_some()).then(|| Guard::new(problem, Turn::at(0))),
            problem,
            world,
            options,
            watch,
            random,
            states,
            frontier: None,
            expenses: Expenses::default(),
            next_active: None,
            clock: 0,
            last_change: 0,
            output_turn: Turn::at(0),
            changes: 0,
            resets: Vec::new(),
            effort: 0,
            judge_due: 0,
            scan_due: 0,
            poll_due: 0,
            scan_postponed_at: None,
            scanned: 0,
        })
    }

    pub fn resume(&mut self, Resumption { clock, last_change, correct_since }: Resumption) {
        let since = correct_since.filter(|_| self.is_correct()).unwrap_or(Turn::at(clock));
        self.guard = self.guard.take().map(|_| Guard::new(self.problem, since));
        (self.clock, self.last_change, self.output_turn) = (clock, last_change, since);
    }

    pub fn snapshot(&self) -> Snapshot<'_, P::State> {
        Snapshot::new(self.world, &self.states)
    }

    pub fn is_correct(&self) -> bool {
        self.guard.is_none() && self.classes.is_correct() || self.problem.is_correct(self.snapshot())
    }

    /// The interaction at which a configuration that is now correct last became so.
    pub fn correct_since(&mut self) -> Turn {
        let Some(guard) = &mut self.guard else { return self.output_turn };
        // If a limit interrupts this, the answer is the last change, which is an upper bound.
        guard.history.settle((self.problem, self.world), &mut self.states, self.effort, self.watch).ok();
        guard.history.correct_since
    }

    /// Whether one meeting has been seen to have two outcomes that the coins of its query do not explain.
    pub fn hides_coins(&self) -> bool {
        self.guard.as_ref().is_some_and(|guard| guard.hides_coins)
    }

    /// A run on counts lists no resets, and refuses hidden coins.
    pub fn suits_counts(&self) -> bool {
        self.resets.is_empty()
            && (contract::is_table(self.problem) || self.guard.as_ref().is_none_or(Guard::has_cleared))
    }

    /// Runs until silence, or until the clock reads `until`, or until the observer breaks.
    pub fn advance(&mut self, until: u64, mut observer: Option<Observer<'_, P::State>>) -> Result<Stop, Cut> {
        if self.world.pair_count() == 0 {
            return Ok(Stop::Silent);
        }
        let mut error = None;
        loop {
            if self.effort >= self.next_look() && self.look_for_silence()?
                || self.classes.active_pairs() == 0 && self.is_silent_now()?
            {
                return Ok(Stop::Silent);
            }
            if self.clock >= until {
                return Ok(Stop::Paused);
            }
            if !self.classes.matter() && self.guard.is_none() && observer.is_none() && self.frontier.is_none()
            {
                self.sprint(until);
                continue;
            }
            let drawn = match &self.frontier {
                None if self.classes.is_sparse() => self.skip_to_active_pair(until),
                None => self.next_pair(),
                Some(frontier) if !frontier.is_empty() => self.skip_to_frontier(until),
                Some(_) => {
                    self.close_frontier();
                    if self.is_silent_now()? {
                        return Ok(Stop::Silent);
                    }
                    continue;
                }
            };
            let Some(pair) = drawn else { continue };
            let rule = if self.guard.is_none() {
                self.world.step(
                    self.problem,
                    &mut self.states,
                    pair,
                    None,
                    self.coins.begin(Tosses::default()),
                )
            } else {
                error = self.world.draw_error(pair, &mut self.random);
                self.guarded_step(pair, error.as_ref())?
            };

            if self.frontier.is_some() {
                self.move_frontier(pair, rule.is_some())?;
            }
            let Some(rule) = rule else { continue };
            self.expenses.count += 1;
            self.changes += 1;
            self.note_change(pair, rule);
            let Some(observer) = &mut observer else { continue };
            let (interaction, coins) = (self.clock, self.coins.tossed());
            let change =
                Change { interaction, pair, coins, rule, error: error.as_ref(), states: &self.states };
            if observer(change).is_break() {
                return Ok(Stop::Observed);
            }
        }
    }

    #[inline(always)]
    fn next_look(&self) -> u64 {
        self.judge_due.min(self.scan_due).min(self.poll_due)
    }

    #[inline(never)]
    fn guarded_step(&mut self, pair: Pair, error: Option<&Vector>) -> Result<Option<Rule>, Cut> {
        if self.classes.is_sparse() && self.frontier.is_none() && !self.options.trusts_idle {
            self.sample_skipped_pairs(pair)?;
        }
        let (setting, is_idle) = ((self.problem, self.world), !self.classes.is_active(pair));
        let Some(guard) = &mut self.guard else { return Ok(None) };
        if guard.history.is_full(self.states.len()) {
            guard.history.settle(setting, &mut self.states, self.effort, self.watch)?;
        }
        guard.step(setting, &mut self.states, (pair, error, &mut self.coins), is_idle, self.clock)
    }

    /// Skipped pairs never meet, so a false declaration would go unseen. Each agent that is about to
    /// act is therefore tried with one agent of each class, and in a small population with everybody.
    fn sample_skipped_pairs(&mut self, pair: Pair) -> Result<(), Cut> {
        let Some(guard) = &mut self.guard else { return Ok(()) };
        let (n, sample) = (self.states.len(), self.classes.sample_of_each(&mut guard.random));
        let others = sample.into_iter().flatten().chain(0..if n <= guard::SMALL { n } else { 0 });
        let tried =
            others.flat_map(|other| pair.into_iter().flat_map(move |own| [[own, other], [other, own]]));
        tried.filter(|[u, v]| u != v).try_for_each(|pair| self.require_idle_if_declared(pair))
    }

    /// The same steps as above while no pair can be dropped, with the books kept only at the end.
    /// It stops before a look for silence could be due.
    #[inline(never)]
    fn sprint(&mut self, until: u64) {
        let Self { problem, world, clock, effort, .. } = *self;
        let (due, states) = (self.next_look(), self.states.as_mut_slice());
        let steps = (until - clock).min(due - effort).min(states.len() as u64);
        let (mut last_change, mut last_output_change, mut changes) = (0, 0, 0);
        for step in 1..steps + 1 {
            let pair = self.lookahead.next(world, &mut self.random);
            self.lookahead.prefetch(problem, world, states, |_| true);
            let coins = self.coins.begin(Tosses::default());
            let Some(rule) = world.step(problem, states, pair, None, coins) else { continue };
            (last_change, changes) = (step, changes + 1);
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
        self.expenses.count += changes;
        self.changes += changes;
    }

    /// One interaction's pair, unless it can be dropped as idle. A guard tries those too.
    #[inline(always)]
    fn next_pair(&mut self) -> Option<Pair> {
        self.clock += 1;
        self.effort += 1;
        let pair = self.lookahead.next(self.world, &mut self.random);
        self.classes.prefetch(self.lookahead.ahead::<48>());
        self.lookahead.prefetch(self.problem, self.world, &self.states, |pair| self.classes.is_active(pair));
        (self.classes.is_active(pair) || self.options.scheduler == Scheduler::Plain || self.guard.is_some())
            .then_some(pair)
    }

    /// The share of the pairs that are not declared idle.
    fn active_share(&self) -> f64 {
        self.classes.active_pairs() as f64 / self.world.pair_count() as f64
    }

    fn skip_to_active_pair(&mut self, until: u64) -> Option<Pair> {
        self.skip(self.active_share(), until)?;
        Some(self.classes.draw_active_pair(&mut self.random))
    }

    /// Sets the clock to the next interaction that has this chance. `None` if `until` comes first.
    fn skip(&mut self, chance: f64, until: u64) -> Option<()> {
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
        Some(())
    }

    #[inline(always)]
    fn note_time_of_change(&mut self, is_of_output: bool) {
        self.last_change = self.clock;
        // No sooner than the wait has cost as much as the look will.
        self.scan_due = self.effort + self.states.len() as u64;
        if is_of_output {
            (self.output_turn, self.judge_due) = (Turn::at(self.clock), self.scan_due);
            self.classes.set_correct(false);
        }
    }

    #[inline(always)]
    fn note_change(&mut self, pair: Pair, rule: Rule) {
        self.note_time_of_change(!self.problem.keeps_output(rule));
        if self.classes.matter() {
            let classes = pair.map(|agent| self.classes.class(self.problem, self.snapshot(), agent));
            self.classes.reassign(pair, classes);
        }
        if self.problem.begins_reset(rule, self.snapshot()) {
            self.resets.push((self.clock, rule));
        }
    }
}
