//! One run from its start to its verdict, with a fault on the way if the plan has one.

use std::ops::ControlFlow;
use std::sync::Arc;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};
use serde_json::Value;
use spatial_pp_checks::problems::{bounding_box, random_point};
use spatial_pp_checks::{Cut, Fault, Limits, Problem, Random, Watch, World, contract, judge, starts};
use spatial_pp_spec::{Rule, Vector};

use super::recording::Recorder;
use super::{Appearance, Recording, appearance, to_json};
use crate::base::values;
use crate::simulation::scheduler::{Change, Options, Simulation, Stop};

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

#[derive(Clone, Default)]
pub struct Plan {
    pub options: Options,
    /// In parallel time.
    pub max_time: Option<f64>,
    pub faults: Faults,
    /// Keep so many of the last changes for a trace.
    pub window: Option<usize>,
    pub with_curve: bool,
    pub audit: bool,
    /// A run that a limit on real time stops is an error, which spares judging its last configuration.
    pub fails_if_cut: bool,
    pub limits: Limits,
}

impl Plan {
    /// By default, far beyond every bound of the paper; with noise, enough to see a drift.
    pub fn time_limit(&self, world: &World) -> f64 {
        let default = if world.noise().is_some() { 1000.0 } else { 10_000.0 + 1000.0 * world.size() as f64 };
        self.max_time.unwrap_or(self.faults.fault_at.unwrap_or(0.0) + default)
    }

    pub fn validate(&self, world: &World) -> Result<()> {
        ensure!(
            self.max_time.into_iter().chain(self.faults.fault_at).all(|time| time >= 0.0),
            "a parallel time must be a number that is not negative"
        );
        ensure!(
            self.faults.fault_at.is_some() || self.faults == Faults::default(),
            "a fault needs its time; set it with `fault_at`"
        );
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

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Ending {
    /// It is silent and correct.
    Stabilised,
    /// It is silent and not correct: stuck, or with a wrong answer.
    Wrong,
    /// Some agents are out of range of all the others, so no protocol could succeed.
    Disconnected,
    /// A limit stopped it before it fell silent.
    Unfinished,
}

/// What can be said of a run's last configuration.
pub struct Assessment {
    pub ending: Ending,
    pub is_silent: bool,
    pub is_correct: bool,
    pub is_consistent: bool,
    /// A meeting has been seen to have two outcomes, so silence is only very likely.
    pub tosses_coins: bool,
    pub fault: Option<Fault>,
    pub events: Vec<(&'static str, bool)>,
    pub measures: Vec<(&'static str, f64)>,
}

impl Assessment {
    pub fn of<P: Problem>(problem: &P, run: &Simulation<'_, P>, is_silent: bool) -> Result<Self> {
        let (configuration, is_correct) = (run.snapshot(), run.is_correct());
        let disconnection = configuration.world().disconnection();
        let events = problem.events();
        contract::require_distinct("events", events.iter().map(|event| event.0)).map_err(Cut::Breach)?;
        Ok(Self {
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
            tosses_coins: run.tosses_coins(),
            events: events.into_iter().map(|(name, test)| (name, test(problem, configuration))).collect(),
            measures: measures(problem, run)?,
        })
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

/// The reasons, as sentences, why a finding of silence is weaker than it sounds.
pub fn caveats(tosses_coins: bool, trusts_idle: bool) -> Vec<&'static str> {
    let all = [
        (
            tosses_coins,
            "The rules toss coins or keep hidden state, so silence was tested by repeated tries, and is likely but not certain.",
        ),
        (
            trusts_idle,
            "Pairs that the protocol declares idle were not tried, so silence rests on that declaration.",
        ),
    ];
    all.into_iter().filter(|(applies, _)| *applies).map(|(_, caveat)| caveat).collect()
}

fn measures<P: Problem>(problem: &P, run: &Simulation<'_, P>) -> Result<Vec<(&'static str, f64)>> {
    let exact = problem.measures(run.snapshot());
    contract::require_distinct("measures", exact.iter().map(|measure| measure.0)).map_err(Cut::Breach)?;
    // JSON has no infinity.
    Ok(exact
        .iter()
        .map(|(name, value)| (*name, judge::approximate(value).clamp(f64::MIN, f64::MAX)))
        .collect())
}

/// A breach of contract is an error. Any other cut only makes a result inconclusive.
pub fn unless_breach(cut: Cut) -> Result<Cut> {
    if matches!(cut, Cut::Breach(_)) { Err(cut.into()) } else { Ok(cut) }
}

pub struct Finished {
    pub assessment: Assessment,
    /// Until the last change if the run fell silent, and otherwise until it was stopped.
    pub interactions: u64,
    /// The limit on real time, or the cancellation, that stopped the run.
    pub cut: Option<Cut>,
    /// When it last became correct, if it is correct.
    pub correct_at: u64,
    pub resets: Vec<(u64, Rule)>,
    pub first_measures: Vec<(&'static str, f64)>,
    /// Parallel time, and the number of agents that were done then.
    pub curve: Vec<(f64, usize)>,
    pub recording: Option<Recording>,
    /// As it is at the end, when agents may have moved.
    pub world: Arc<World>,
    pub appearance: Box<dyn Fn(usize) -> Appearance + Send + Sync>,
    pub state: Box<dyn Fn(usize) -> Result<Value> + Send + Sync>,
}

impl Finished {
    pub fn first_measure(&self, name: &str) -> Option<f64> {
        self.first_measures.iter().find(|(own, _)| *own == name).map(|&(_, value)| value)
    }
}

/// What outlives a fault, at which the run itself begins anew.
struct Log<'a, P: Problem> {
    problem: &'a P,
    plan: &'a Plan,
    recorder: Option<Recorder<P::State>>,
    curve: Vec<(f64, usize)>,
}

impl<P: Problem> Log<'_, P> {
    /// Whether the run fell silent by then.
    fn advance(&mut self, run: &mut Simulation<'_, P>, until: u64) -> Result<bool, Cut> {
        let (n, began) = (run.states.len() as u64, run.clock);
        loop {
            self.sample(run, run.clock);
            let stride =
                if self.plan.with_curve { ((run.clock - began) / 48).max(n.div_ceil(4)) } else { u64::MAX };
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
            }?;
            if stop == Stop::Silent || run.clock >= until {
                let is_silent = stop == Stop::Silent || run.is_silent_now()?;
                let end = if is_silent { run.last_change } else { run.clock };
                self.curve.retain(|&(time, _)| time <= end as f64 / n as f64);
                self.sample(run, end);
                return Ok(is_silent);
            }
        }
    }

    fn sample(&mut self, run: &Simulation<'_, P>, clock: u64) {
        if self.plan.with_curve {
            self.curve.push((clock as f64 / run.states.len() as f64, self.problem.progress(run.snapshot())));
        }
    }
}

pub fn run<P: Problem>(
    shared: &Arc<P>,
    (start_name, first_world): (Option<&str>, &Arc<World>),
    plan: &Plan,
    mut random: Random,
) -> Result<Finished> {
    plan.validate(first_world)?;
    let (problem, n, watch) = (&**shared, first_world.size(), Watch::new(&plan.limits));
    let interactions = |time: f64| (time * n as f64) as u64;
    let start = starts::draw(problem, start_name, first_world, &mut random).map_err(Cut::Breach)?;
    let mut log = Log {
        problem,
        plan,
        recorder: plan.window.map(|window| Recorder::new(&start, window)),
        curve: Vec::new(),
    };
    let mut run = Simulation::new((problem, first_world), start, plan.options, random, &watch)?;
    let first_measures = measures(problem, &run)?;

    let (mut world, mut outcome) = (Arc::clone(first_world), Ok(false));
    if let Some(time) = plan.faults.fault_at.map(interactions) {
        outcome = log.advance(&mut run, time);
        if outcome.is_ok() {
            log.sample(&run, time);
            let correct_since = run.is_correct().then(|| run.correct_since());
            let Simulation { mut states, mut random, resets, .. } = run;
            let Damage { corrupted, moves } = Damage::draw(problem, &world, &plan.faults, &mut random)?;
            corrupted.iter().for_each(|(agent, state)| states[*agent] = state.clone());
            if !moves.is_empty() {
                world = Arc::new(World::clone(&world).with_moved(&moves).map_err(anyhow::Error::msg)?);
            }
            if let Some(recorder) = &mut log.recorder {
                recorder.fault(time, corrupted, moves);
            }
            run = Simulation::new((problem, &world), states, plan.options, random, &watch)?
                .starting_at(time, correct_since);
            run.resets = resets;
        }
    }

    // A disconnected population has failed whatever it does, and may never fall silent.
    let patience = if plan.max_time.is_none() && world.disconnection().is_some() {
        run.clock + interactions(1000.0)
    } else {
        u64::MAX
    };
    let outcome =
        outcome.and_then(|_| log.advance(&mut run, interactions(plan.time_limit(&world)).min(patience)));
    let (is_silent, cut) = (outcome == Ok(true), outcome.err().map(unless_breach).transpose()?);
    if let Some(cut) = cut.clone().filter(|_| plan.fails_if_cut) {
        return Err(cut.into());
    }
    if plan.audit && is_silent {
        run.audit().err().map(unless_breach).transpose()?;
    }
    let (assessment, correct_at) = (Assessment::of(problem, &run, is_silent)?, run.correct_since());
    let Simulation { states, resets, clock, last_change, .. } = run;
    let (shared, states) = (Arc::clone(shared), Arc::new(states));
    let same_states = Arc::clone(&states);
    Ok(Finished {
        assessment,
        interactions: if is_silent { last_change } else { clock },
        cut,
        correct_at,
        resets,
        first_measures,
        curve: log.curve,
        recording: log.recorder.map(Recorder::finish).transpose()?,
        world,
        appearance: Box::new(move |agent| appearance(&*shared, &states[agent])),
        state: Box::new(move |agent| to_json(&same_states[agent])),
    })
}

/// The new states and places that a fault gives to some agents.
struct Damage<S> {
    corrupted: Vec<(usize, S)>,
    moves: Vec<(usize, Vector)>,
}

impl<S> Damage<S> {
    fn draw<P: Problem<State = S>>(
        problem: &P,
        world: &World,
        faults: &Faults,
        random: &mut Random,
    ) -> Result<Self> {
        let (victims, carried) =
            (choose(faults.corrupt, world.size(), random), choose(faults.moved, world.size(), random));
        let area = bounding_box(world);
        let moves = carried.into_iter().map(|agent| (agent, random_point(&area, random))).collect();
        let states = problem.corrupt_states(world, &victims, random);
        ensure!(
            states.len() == victims.len(),
            Cut::Breach(format!(
                "`corrupt_states` gives {} states for {} agents",
                states.len(),
                victims.len()
            ))
        );
        Ok(Self { corrupted: victims.into_iter().zip(states).collect(), moves })
    }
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
