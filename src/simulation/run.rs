//! One run from its start to its verdict, with a fault on the way if the plan has one.

use std::ops::ControlFlow;
use std::sync::Arc;

use anyhow::Result;
use spatial_pp_checks::{Cut, Problem, Random, Watch, World, starts};

use super::damage::Damage;
use super::finished::measures;
use super::recording::Recorder;
use super::scheduler::{Change, Simulation, Stop};
use super::{Assessment, Finished, Plan, appearance, to_json, unless_breach};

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
