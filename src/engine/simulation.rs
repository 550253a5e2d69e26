//! One run from its start to its verdict, with a fault on the way if the plan has one.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Error, Result, bail, ensure};
use serde::{Deserialize, Serialize};
use spatial_pp_checks::problems::{bounding_box, random_point};
use spatial_pp_checks::{Fault, Problem, Random, World, judge};
use spatial_pp_spec::Rule;

use super::recorder::Recorder;
use super::{Appearance, appearance};
use crate::scheduler::{Change, Run, Scheduler, Stop};
use crate::setup::{Subject, values};
use crate::trace::Recording;

/// Interactions between two looks at the cancel flag.
const STRIDE: u64 = 1 << 22;

/// Up to this size, `audit` tries every pair that was skipped as idle at the end of a run.
const MAX_AUDITED: usize = 64;

#[derive(Clone, Debug, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = "Environment")]
pub struct Faults {
    /// The parallel time at which --corrupt and --move strike
    #[arg(long, value_name = "T", value_parser = values::duration)]
    pub fault_at: Option<f64>,

    /// Put so many random agents into arbitrary states
    #[arg(long, value_name = "M", default_value = "0", hide_default_value = true, value_parser = values::count, requires = "fault_at")]
    pub corrupt: usize,

    /// Carry so many random agents to random places, without their knowing
    #[arg(long = "move", value_name = "M", default_value = "0", hide_default_value = true, value_parser = values::count, requires = "fault_at")]
    pub moved: usize,
}

#[derive(Default)]
pub struct Plan<'a> {
    pub scheduler: Scheduler,
    /// In parallel time.
    pub max_time: Option<f64>,
    pub faults: Faults,
    /// Keep so many of the last changes for a trace.
    pub window: Option<usize>,
    pub with_curve: bool,
    pub audit: bool,
    pub cancel: Option<&'a AtomicBool>,
}

impl Plan<'_> {
    /// By default, far beyond every bound of the paper; with noise, enough to see a drift.
    pub fn time_limit(&self, world: &World) -> f64 {
        let default = if world.noise().is_some() { 1000.0 } else { 10_000.0 + 1000.0 * world.size() as f64 };
        self.max_time.unwrap_or(self.faults.fault_at.unwrap_or(0.0) + default)
    }

    pub fn validate(&self, world: &World) -> Result<()> {
        let Faults { fault_at: Some(time), corrupt, moved } = self.faults else { return Ok(()) };
        ensure!(corrupt.max(moved) > 0, "--fault-at needs --corrupt M or --move M");
        ensure!(
            corrupt.max(moved) <= world.size(),
            "a fault cannot strike more than the {} agents",
            world.size()
        );
        ensure!(
            time < self.time_limit(world) && time * (world.size() as f64) < 1e18,
            "--fault-at must come before --max-time"
        );
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Ending {
    /// Silent and correct.
    Stabilised,
    /// Silent and not correct: stuck, or with a wrong answer.
    Wrong,
    /// Some agents are out of everybody else's range.
    Disconnected,
    Unfinished,
}

/// What can be said of a run's last configuration.
pub struct Assessment {
    pub ending: Ending,
    pub is_silent: bool,
    pub is_correct: bool,
    pub is_consistent: bool,
    pub fault: Option<Fault>,
    pub events: Vec<(&'static str, bool)>,
    pub measures: Vec<(&'static str, f64)>,
}

impl Assessment {
    pub(super) fn of<P: Problem>(problem: &P, run: &Run<'_, P>, is_silent: bool) -> Self {
        let (configuration, is_correct) = (run.snapshot(), run.is_correct());
        let disconnection = disconnection(configuration.world());
        Self {
            ending: match (is_silent, is_correct) {
                _ if disconnection.is_some() => Ending::Disconnected,
                (true, true) => Ending::Stabilised,
                (true, false) => Ending::Wrong,
                (false, _) => Ending::Unfinished,
            },
            is_silent,
            is_correct,
            is_consistent: problem.is_consistent(configuration, is_correct),
            fault: disconnection.or_else(|| (!is_correct).then(|| problem.fault(configuration))),
            events: problem
                .events()
                .into_iter()
                .map(|(name, test)| (name, test(problem, configuration)))
                .collect(),
            measures: measures(problem, run),
        }
    }

    pub fn sentence(&self) -> String {
        let reason =
            self.fault.as_ref().map_or("it is correct, but not known to be silent", |fault| &fault.message);
        match self.ending {
            Ending::Stabilised => "Stabilised: silent and correct.".into(),
            Ending::Wrong if self.is_consistent => {
                format!("Stuck: no interaction changes anything, and {reason}.")
            }
            Ending::Wrong => format!("Wrong: no interaction changes anything, and {reason}."),
            Ending::Disconnected => format!("Failed: {reason}."),
            Ending::Unfinished => format!("Unfinished: {reason}."),
        }
    }
}

pub fn disconnection(world: &World) -> Option<Fault> {
    let cut_off = Some(world.cut_off()).filter(|agents| !agents.is_empty())?;
    let count = cut_off.len();
    let fault = Fault::about(world, cut_off, &format!("cut off from agent {}", world.name(world.leader())));
    Some(Fault::new(
        format!("the network is disconnected, with {count} of {} left out: {}", world.size(), fault.message),
        fault.agents,
    ))
}

fn measures<P: Problem>(problem: &P, run: &Run<'_, P>) -> Vec<(&'static str, f64)> {
    problem.measures(run.snapshot()).iter().map(|(name, value)| (*name, judge::approximate(value))).collect()
}

pub struct Finished {
    pub assessment: Assessment,
    /// Until the last change if the run fell silent, and otherwise until it was stopped.
    pub interactions: u64,
    /// Until the last change of an output.
    pub correct_at: u64,
    pub resets: Vec<(u64, Rule)>,
    pub first_measures: Vec<(&'static str, f64)>,
    /// Parallel time, and the number of agents that were done then.
    pub curve: Vec<(f64, usize)>,
    pub recording: Option<Recording>,
    /// As it is at the end, when agents may have moved.
    pub world: Arc<World>,
    pub appearance: Box<dyn Fn(usize) -> Appearance>,
}

/// What outlives a fault, at which the run itself begins anew.
struct Log<'a, P: Problem> {
    problem: &'a P,
    plan: &'a Plan<'a>,
    recorder: Option<Recorder<P::State>>,
    curve: Vec<(f64, usize)>,
}

impl<P: Problem> Log<'_, P> {
    /// Whether the run fell silent by then; `None` if it was cancelled.
    fn advance(&mut self, run: &mut Run<'_, P>, until: u64) -> Option<bool> {
        let (n, began) = (run.states.len() as u64, run.clock);
        loop {
            self.sample(run, run.clock);
            let stride = if self.plan.with_curve {
                ((run.clock - began) / 48).max(n.div_ceil(4))
            } else {
                STRIDE.max(n)
            };
            let pause = until.min(run.clock.saturating_add(stride));
            let stop = match &mut self.recorder {
                None => run.advance(pause, None),
                Some(recorder) => run.advance(
                    pause,
                    Some(&mut |change: Change<'_, P::State>| {
                        recorder.meeting(&change);
                        ControlFlow::Continue(())
                    }),
                ),
            };
            if stop == Stop::Silent || run.clock >= until {
                let is_silent = stop == Stop::Silent || run.is_silent_now();
                let end = if is_silent { run.last_change } else { run.clock };
                self.curve.retain(|&(time, _)| time <= end as f64 / n as f64);
                self.sample(run, end);
                return Some(is_silent);
            }
            if self.plan.cancel.is_some_and(|flag| flag.load(Ordering::Relaxed)) {
                return None;
            }
        }
    }

    fn sample(&mut self, run: &Run<'_, P>, clock: u64) {
        if self.plan.with_curve {
            self.curve.push((clock as f64 / run.states.len() as f64, self.problem.progress(run.snapshot())));
        }
    }
}

pub(super) fn run<P: Problem>(
    shared: &Arc<P>,
    subject: &Subject,
    plan: &Plan<'_>,
    mut random: Random,
) -> Result<Option<Finished>> {
    plan.validate(&subject.world)?;
    let (problem, n) = (&**shared, subject.world.size());
    let interactions = |time: f64| (time * n as f64) as u64;
    let start = problem.random_start(subject.settings.start.as_deref(), &subject.world, &mut random);
    let mut log = Log {
        problem,
        plan,
        recorder: plan.window.map(|window| Recorder::new(&start, window)),
        curve: Vec::new(),
    };
    let mut run = Run::new(problem, &subject.world, start, plan.scheduler, random);
    let first_measures = measures(problem, &run);

    let mut world = Arc::clone(&subject.world);
    if let Some(time) = plan.faults.fault_at.map(interactions) {
        if log.advance(&mut run, time).is_none() {
            return Ok(None);
        }
        log.sample(&run, time);
        let Run { mut states, mut random, resets, .. } = run;
        let (corrupted, carried, area) = (
            choose(plan.faults.corrupt, n, &mut random),
            choose(plan.faults.moved, n, &mut random),
            bounding_box(&world),
        );
        let moves: Vec<_> =
            carried.into_iter().map(|agent| (agent, random_point(&area, &mut random))).collect();
        let damage: Vec<_> =
            corrupted.iter().copied().zip(problem.corrupt_states(&world, &corrupted, &mut random)).collect();
        damage.iter().for_each(|(agent, state)| states[*agent] = state.clone());
        if !moves.is_empty() {
            world = Arc::new(World::clone(&world).with_moved(&moves).map_err(Error::msg)?);
        }
        if let Some(recorder) = &mut log.recorder {
            recorder.fault(time, damage, moves);
        }
        run = Run::new(problem, &world, states, plan.scheduler, random).starting_at(time);
        run.resets = resets;
    }

    // A disconnected population has failed whatever it does, and may never fall silent.
    let patience = if plan.max_time.is_none() && disconnection(&world).is_some() {
        run.clock + interactions(1000.0)
    } else {
        u64::MAX
    };
    let Some(is_silent) = log.advance(&mut run, interactions(plan.time_limit(&world)).min(patience)) else {
        return Ok(None);
    };
    if let Some([u, v]) =
        (plan.audit && is_silent && n <= MAX_AUDITED).then(|| run.acting_idle_pair()).flatten()
    {
        bail!("{} declares agents {u} and {v} idle, but they act; `check` gives a shortest example", P::NAME);
    }
    let assessment = Assessment::of(problem, &run, is_silent);
    let Run { states, resets, clock, last_change, last_output_change, .. } = run;
    let shared = Arc::clone(shared);
    Ok(Some(Finished {
        assessment,
        interactions: if is_silent { last_change } else { clock },
        correct_at: last_output_change,
        resets,
        first_measures,
        curve: log.curve,
        recording: log.recorder.map(Recorder::finish).transpose()?,
        world,
        appearance: Box::new(move |agent| appearance(&*shared, &states[agent])),
    }))
}

/// `count` different agents, by Floyd's method.
fn choose(count: usize, n: usize, random: &mut Random) -> Vec<usize> {
    let mut chosen = std::collections::BTreeSet::new();
    for last in n - count..n {
        if !chosen.insert(random.index(last + 1)) {
            chosen.insert(last);
        }
    }
    chosen.into_iter().collect()
}
