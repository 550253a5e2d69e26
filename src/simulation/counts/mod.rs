//! A run that keeps only how many agents are in each state. It has the plain scheduler's distribution, the moment
//! of silence included, and it relies on no declaration of idle pairs.

mod arrangements;
mod batch;
mod laws;
mod leg;
mod moment;
mod past;
mod start;
mod survey;
#[cfg(test)]
mod tests;
mod transitions;

use std::sync::Arc;

use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::engine::any::{AnyProblem, AnyState};
use spatial_pp_checks::{Cut, Fault, Random, World};

use self::leg::Runner;
use self::moment::Moment;
use self::past::Past;
use self::transitions::Transitions;
use super::curves::Sampler;
use super::finished::measures;
use super::{Assessment, Erased, Finished, Plan};
use crate::base::words::grouped;

/// The limits are looked at once in so many legs.
const POLL_EVERY: u64 = 64;
/// A fault lists so many states.
const LISTED: usize = 8;

pub(super) fn run(
    protocol: &Erased,
    (start_name, world): (Option<&str>, &Arc<World>),
    plan: &Plan,
    random: Random,
) -> Result<Finished, Cut> {
    let (problem, watch) = (&*protocol.problem, Watch::new(&plan.limits));
    if plan.audit {
        arrangements::probe(problem, start_name, world)?;
    }
    let mut runner =
        Runner::new(Transitions::new(problem, world), (plan.time_limit(world) * world.size() as f64) as u64);
    let mut now = start::draw(&mut runner.transitions, start_name, random, &watch)?;
    let world = &Arc::new(problem.aimed(runner.transitions.listed(&now.counts).snapshot(world)));
    runner.transitions.world = world;
    let first_measures = measures(problem, runner.transitions.listed(&now.counts).snapshot(world))?;

    let (mut past, mut sampler) = (Past::new(&now), Sampler::new(problem, plan));
    let (is_silent, mut cut) = match advance(&mut runner, &mut now, (&mut past, &mut sampler), &watch) {
        Err(cut) if !plan.fails_if_cut && !matches!(cut, Cut::Breach(_)) => (false, Some(cut)),
        outcome => (outcome?, None),
    };
    runner.transitions.audit()?;
    let counts = runner.transitions.listed(&now.counts);
    if plan.audit {
        arrangements::reverse(problem, world, &counts)?;
    }

    let end = counts.snapshot(world);
    let interactions = if is_silent { past.last_change(&mut runner, now.clock, &watch)? } else { now.clock };
    let is_correct = problem.is_correct(end);
    let correct_at = match is_correct.then(|| past.correct_since(&mut runner, interactions, &watch)) {
        // The end of the run is then an upper bound, and the result names the limit.
        Some(Err(limit)) if !plan.fails_if_cut => {
            cut = Some(limit);
            interactions
        }
        found => found.unwrap_or(Ok(interactions))?,
    };
    let assessment = Assessment::new(problem, end, (is_silent, is_correct), || {
        fault(problem, &counts.listed).with_goal_of(world)
    })?;
    sampler.end_with(end, interactions);
    let (curve, kinds) = sampler.finish();
    Ok(Finished {
        assessment,
        interactions,
        cut,
        correct_at,
        resets: Vec::new(),
        first_measures,
        curve,
        kinds,
        is_on_counts: true,
        recording: None,
        world: Arc::clone(world),
        state: Box::new(move |agent| counts.state(agent).clone()),
    })
}

/// Runs until silence or the limit on parallel time, and says whether it is silent.
fn advance(
    runner: &mut Runner<'_>,
    now: &mut Moment,
    (past, sampler): (&mut Past, &mut Sampler<'_>),
    watch: &Watch,
) -> Result<bool, Cut> {
    let (world, mut began, mut sample_due) = (runner.transitions.world, now.clone(), 0);
    loop {
        if past.legs.is_multiple_of(POLL_EVERY) {
            watch.poll("interactions", now.clock as usize)?;
            // A hidden coin that was taken for a fixed rule could keep the run from ever ending.
            if past.legs >= 1024 && past.legs.is_power_of_two() {
                runner.transitions.audit()?;
            }
        }
        if now.clock >= sample_due {
            sampler.sample(runner.transitions.listed(&now.counts).snapshot(world), now.clock);
            sample_due = now.clock.saturating_add(sampler.stride(now.clock, world.size()));
        }
        began.counts.clone_from(&now.counts);
        (began.random, began.clock) = (now.random.clone(), now.clock);
        let is_silent = runner.leg(now, None)?;
        if now.clock == began.clock {
            return Ok(is_silent);
        }
        past.note(&mut began);
    }
}

/// The agents have no numbers, so the fault says how many are in each state.
fn fault(problem: &dyn AnyProblem, counts: &[(AnyState, usize)]) -> Fault {
    let part = |(state, count): &(AnyState, usize)| {
        format!("{} × {}", grouped(count), problem.describe(state).join(" "))
    };
    let parts: Vec<_> = counts.iter().rev().take(LISTED).map(part).collect();
    let more = if counts.len() > LISTED { ", and rarer states" } else { "" };
    Fault::new(format!("the configuration is not correct: it has {}{more}", parts.join(", ")), [])
}
