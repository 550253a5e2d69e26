use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::{Limits, Pair, Problem, Random, Snapshot, World};

use super::{DEFAULT_SEED, started};
use crate::base::words::{counted, grouped};
use crate::base::{Error, Result, ensure, machine, parallel};
use crate::populations::Population;
use crate::simulation::Stop;
use crate::simulation::scheduler::{Change, Options, Simulation};
use crate::statistics::trial_stream;

/// A trial is stopped after this many interactions, times n².
const PATIENCE: u64 = 1000;
const MAX_TRIALS: usize = 2_000_000;

type Attempt = dyn Fn(&World, Random, &Watch) -> Result<Passage> + Send + Sync;

/// Prepares the timing of a part of a run, from a start of your choice until a goal. Lemmas speak of
/// such stages. [`Stage::on`] runs the trials.
///
/// For each trial, `begin` gives the agents' states and a test for the goal. After each interaction
/// that changes something, that test is given the pair and all states. It may keep a count. It is not asked
/// about the start, so the start must not meet the goal. The problem's [shortcuts](Problem::shortcuts) are taken without a test.
///
/// ```
/// use spatial_pp::protocols::leader::Leader;
/// use spatial_pp::{Population, Problem, stage};
///
/// // The leader's first meeting gives a second agent its label.
/// let second_green = stage(Leader { dimension: 1 }, |leader, world, random| {
///     let start = leader.random_start(None, world, random);
///     (start, |[u, v]: [usize; 2], states: &[_]| [u, v].map(|agent| &states[agent]).into_iter().all(is_green))
/// });
/// # fn is_green(state: &spatial_pp::protocols::leader::State) -> bool { !state.is_blue() }
/// let passages = second_green.trials(50).on(Population::generic(100, 1))?;
/// assert!(passages.iter().all(|passage| passage.is_reached));
/// # Ok::<(), spatial_pp::Error>(())
/// ```
pub fn stage<P: Problem, Goal: FnMut(Pair, &[P::State]) -> bool>(
    problem: P,
    begin: impl Fn(&P, &World, &mut Random) -> (Vec<P::State>, Goal) + Send + Sync + 'static,
) -> Stage {
    let attempt = move |world: &World, mut random: Random, watch: &Watch| {
        let ((states, mut is_reached), n) = (begin(&problem, world, &mut random), world.size());
        ensure!(states.len() == n, "the stage begins with {} for {n} agents", counted(states.len(), "state"));
        let world = &world.clone().with_goal(problem.goal(Snapshot::new(world, &states)));
        let mut run = Simulation::new((&problem, world), states, Options::default(), random, watch)?;
        let mut observer = |change: Change<'_, P::State>| {
            if is_reached(change.pair, change.states) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        };
        let stop = run.advance(PATIENCE.saturating_mul((n as u64).pow(2)), Some(&mut observer))?;
        let interactions = if stop == Stop::Paused { run.clock } else { run.last_change };
        Ok(Passage { interactions, is_reached: stop == Stop::Observed, is_silent: stop == Stop::Silent })
    };
    let (limits, threads) = (Limits::default(), machine::cores());
    Stage { attempt: Arc::new(attempt), seed: DEFAULT_SEED, limits, threads, trials: 0..100 }
}

/// The options of a [`stage()`].
#[derive(Clone)]
#[must_use = "nothing runs until `on` is called"]
pub struct Stage {
    attempt: Arc<Attempt>,
    seed: u64,
    limits: Limits,
    threads: usize,
    trials: Range<usize>,
}

/// One trial of a [`stage()`]. If it has neither reached the goal nor fallen silent, it was stopped
/// after 1,000·n² interactions.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Passage {
    /// The interactions until the goal, silence or the stop.
    pub interactions: u64,
    /// Whether it reached the goal.
    pub is_reached: bool,
    /// Whether it fell silent first.
    pub is_silent: bool,
}

impl Stage {
    common_options!();
    thread_option!();

    /// Runs the trials with a number below this. The default is 100.
    pub fn trials(self, trials: usize) -> Self {
        Self { trials: self.trials.start..trials, ..self }
    }

    /// Leaves out the trials with a number below this, so as to extend an earlier sample.
    pub fn first_trial(self, first_trial: usize) -> Self {
        Self { trials: first_trial..self.trials.end, ..self }
    }

    /// Gives the trials in the order of their numbers. A limit gives [`Error::Inconclusive`].
    pub fn on(&self, population: Population) -> Result<Vec<Passage>, Error> {
        ensure!(
            (1..=MAX_TRIALS).contains(&self.trials.len()),
            "a stage takes from 1 to {} trials",
            grouped(MAX_TRIALS)
        );
        let (watch, world) = (Watch::new(&started(&self.limits)), population.world(self.seed)?);
        parallel::map(&self.trials.clone().collect::<Vec<_>>(), self.threads, |&number| {
            (self.attempt)(&world, trial_stream(self.seed, world.size(), number), &watch)
        })
    }
}
