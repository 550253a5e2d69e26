//! A run that keeps only how many agents are in each state. It has the plain scheduler's distribution, the moment
//! of silence included, and it relies on no declaration of idle pairs.

mod arrangements;
mod batch;
mod laws;
mod leg;
mod logarithm;
mod moment;
mod past;
mod start;
#[cfg(test)]
mod tests;
mod transitions;

use std::sync::Arc;

use spatial_pp_checks::engine::any::{AnyCounts, AnyProblem, AnyState};
use spatial_pp_checks::engine::{MAX_PLACED, Watch};
use spatial_pp_checks::{Cut, Fault, Random, Until, World};

pub(super) use self::arrangements::probe;
use self::leg::{Leaving, Runner};
pub(super) use self::leg::{best_batch, cost_with_agents};
use self::moment::Moment;
use self::past::Past;
use self::transitions::{LATER_REPEATS, MAX_STATES, Transitions};
use super::beginning::{Beginning, Stretch};
use super::curves::Sampler;
use super::finished::measures;
use super::scheduler::{Resumption, Scheduler, Turn};
use super::{Assessment, Finished, Handover, Plan, Stop, Target};
use crate::base::words::grouped;

/// The limits are looked at once in so many short legs.
const POLL_EVERY: u64 = 64;
/// With more states than this, legs are long, and may be slower than a run that keeps every agent.
const MANY_STATES: usize = 128;
/// A fault lists so many states.
const LISTED: usize = 8;

/// A run leaves counts once they have wasted so much for each agent, in the units of a leg's cost.
const PATIENCE: f64 = 5.5;
/// The bytes that the states of a run that keeps every agent may take.
const LIST_MEMORY: usize = 1 << 32;

/// Where a stretch on counts begins.
struct Outset<'a> {
    now: Moment,
    /// `None` at the start of the run.
    resumed: Option<Resumption>,
    first_measures: Vec<(&'static str, f64)>,
    sampler: Sampler<'a>,
}

pub(super) fn start<'a>(
    problem: &'a dyn AnyProblem,
    (start_name, world): (Option<&str>, &Arc<World>),
    plan: &'a Plan,
    random: Random,
    watch: &Watch,
) -> Result<Stretch<'a>, Cut> {
    let mut transitions = Transitions::new(problem, world, watch);
    let now = start::draw(&mut transitions, start_name, random, watch)?;
    let counts = transitions.listed(&now.counts);
    let world = &Arc::new(problem.aimed(counts.snapshot(world)));
    transitions.world = world;
    let (first_measures, sampler) =
        (measures(problem, counts.snapshot(world))?, Sampler::on_counts(problem, plan));
    run(transitions, world, Outset { now, resumed: None, first_measures, sampler }, plan, watch)
}

pub(super) fn resume<'a>(
    problem: &dyn AnyProblem,
    Beginning { world, parts, resumed, first_measures, sampler }: Beginning<'a>,
    plan: &Plan,
    watch: &Watch,
) -> Result<Stretch<'a>, Cut> {
    let mut transitions = Transitions::new(problem, &world, watch);
    let now = start::take_over(&mut transitions, parts, resumed.map_or(0, |resumption| resumption.clock))?;
    run(transitions, &world, Outset { now, resumed, first_measures, sampler }, plan, watch)
}

fn run<'a>(
    transitions: Transitions<'_>,
    world: &Arc<World>,
    Outset { mut now, resumed, first_measures, mut sampler }: Outset<'a>,
    plan: &Plan,
    watch: &Watch,
) -> Result<Stretch<'a>, Cut> {
    let problem = transitions.problem;
    let mut runner = Runner::new(transitions, (plan.time_limit(world) * world.size() as f64) as u64);
    let mut past = Past::new(&now, resumed);
    let (timed, mut holds_from) = (Target { problem, until: plan.until.unwrap_or_default() }, None);
    // A target other than silence is judged after each change, which may take a look at every agent.
    let may_leave = plan.options.scheduler != Scheduler::Batch
        && timed.until == Until::Silent
        && world.size() <= MAX_PLACED.min(LIST_MEMORY / problem.state_size().max(1));
    runner.leaving = match resumed {
        _ if !may_leave => Leaving::Never,
        None => Leaving::WithManyStates,
        Some(_) => Leaving::WhenItPays,
    };
    let mut outcome = Ok(Stop::Paused);
    for target in Target::all(problem, timed.until) {
        if holds_from.is_some() {
            // The rest of the leg in which the first target was met has been thrown away.
            past = Past::new(&now, None);
        }
        outcome = advance(&mut runner, &mut now, target, (&mut past, &mut sampler), watch);
        if outcome != Ok(Stop::Observed) {
            break;
        }
        holds_from = holds_from.or((target.until == Until::Correct).then_some(now.clock));
    }
    // Among many trials, the first has the full audit.
    let repeats = if plan.audit { LATER_REPEATS } else { LATER_REPEATS / 32 };
    let counts = runner.transitions.listed(&now.counts);
    if outcome == Ok(Stop::Paused) && now.clock < runner.until {
        match leave(&mut runner, &mut past, &counts, now.clock, watch) {
            Err(cut) => outcome = Err(cut),
            Ok(resumption) => {
                runner.transitions.audit(repeats)?;
                let states = problem.list_of(counts.snapshot(world));
                return Ok(Stretch::Before(Beginning {
                    world: Arc::clone(world),
                    parts: Handover { states, random: now.random, resets: Vec::new() },
                    resumed: Some(resumption),
                    first_measures,
                    sampler: sampler.off_counts(),
                }));
            }
        }
    }
    let (stop, mut cut) = match outcome {
        Err(cut) if !plan.fails_if_cut && !matches!(cut, Cut::Breach(_)) => (Stop::Paused, Some(cut)),
        outcome => (outcome?, None),
    };
    let is_silent =
        stop == Stop::Silent || stop == Stop::Observed && runner.transitions.is_silent(&now.counts)?;
    runner.transitions.audit(repeats)?;
    if plan.audit {
        arrangements::reverse(problem, world, &counts)?;
    }

    let end = counts.snapshot(world);
    let interactions = if stop == Stop::Silent && holds_from.is_none() {
        past.last_change(&mut runner, now.clock, watch)?
    } else {
        now.clock
    };
    let is_correct = problem.is_correct(end);
    let correct_at = match (is_correct && holds_from.is_none())
        .then(|| past.correct_since(&mut runner, interactions, watch))
    {
        // The end of the run is then an upper bound, and the result names the limit.
        Some(Err(limit)) if !plan.fails_if_cut => {
            cut = Some(limit);
            Turn::at(interactions)
        }
        found => found.unwrap_or(Ok(Turn::at(holds_from.unwrap_or(interactions))))?,
    };
    let assessment = Assessment::new(problem, end, (is_silent, is_correct), || {
        fault(problem, &counts.listed).with_goal_of(world)
    })?;
    let assessment = if stop == Stop::Observed { assessment.having_met(timed)? } else { assessment };
    sampler.end_with(end, interactions);
    let (curve, kinds) = sampler.finish();
    Ok(Stretch::Last(Finished {
        assessment,
        interactions,
        cut,
        correct_at,
        until: timed.until,
        resets: Vec::new(),
        first_measures,
        curve,
        kinds,
        errors: Vec::new(),
        is_on_counts: true,
        changed_over_at: resumed.map(|resumption| resumption.clock),
        costly_silence: None,
        recording: None,
        world: Arc::clone(world),
        state: Box::new(move |agent| counts.state(agent).clone()),
    }))
}

/// What a run that goes on agent by agent from these counts must know of its past.
fn leave(
    runner: &mut Runner<'_>,
    past: &mut Past,
    counts: &AnyCounts,
    clock: u64,
    watch: &Watch,
) -> Result<Resumption, Cut> {
    let Transitions { problem, world, .. } = runner.transitions;
    arrangements::reverse(problem, world, counts)?;
    let last_change = past.last_change(runner, clock, watch)?;
    let is_correct = problem.is_correct(counts.snapshot(world));
    let correct_since = is_correct.then(|| past.correct_since(runner, last_change, watch)).transpose()?;
    Ok(Resumption { clock, last_change, correct_since })
}

/// Runs until silence, the target or the limit on parallel time. It pauses before that limit if the run had better leave counts.
fn advance(
    runner: &mut Runner<'_>,
    now: &mut Moment,
    target: Target<'_>,
    (past, sampler): (&mut Past, &mut Sampler<'_>),
    watch: &Watch,
) -> Result<Stop, Cut> {
    let (world, mut began, mut sample_due) = (runner.transitions.world, now.clone(), 0);
    if target.is_met(runner.transitions.listed(&now.counts).snapshot(world)) {
        return Ok(Stop::Observed);
    }
    // How much more the latest legs have cost than they would have agent by agent.
    let (mut excess, rival) = (0.0, cost_with_agents(1.0));
    loop {
        let would_pay = excess > PATIENCE * world.size() as f64;
        let is_crowded =
            would_pay && (now.counts.len() > MANY_STATES || runner.leaving == Leaving::WhenItPays);
        if runner.leaving != Leaving::Never
            && (is_crowded || runner.transitions.states.len() > MAX_STATES / 4)
        {
            return Ok(Stop::Paused);
        }
        if past.legs.is_multiple_of(POLL_EVERY) || now.counts.len() > MANY_STATES {
            watch.poll("interactions", now.clock as usize)?;
            // A hidden coin that was taken for a fixed rule could keep the run from ever ending.
            if past.legs >= 1024 && past.legs.is_power_of_two() {
                runner.transitions.audit(LATER_REPEATS.min(past.legs as usize / 4))?;
            }
        }
        if now.clock >= sample_due {
            sampler.sample(runner.transitions.listed(&now.counts).snapshot(world), now.clock);
            sample_due = now.clock.saturating_add(sampler.stride(now.clock, world.size()));
        }
        began.counts.clone_from(&now.counts);
        (began.random, began.clock, began.credit) = (now.random.clone(), now.clock, now.credit);
        let is_silent = runner.leg(now, None)?;
        if now.clock == began.clock {
            return Ok(if is_silent { Stop::Silent } else { Stop::Paused });
        }
        excess = f64::max(0.0, excess + (runner.cost - rival) * (now.clock - began.clock) as f64);
        past.note(&mut began);
        // What is correct for good is so at the end of the leg too. Other targets may come and go within it.
        let may_have_met = match target.until {
            Until::Silent => false,
            Until::Stable => target.is_met(runner.transitions.listed(&now.counts).snapshot(world)),
            _ => true,
        };
        if may_have_met && past.rewind_to(target, runner, now, watch)? {
            return Ok(Stop::Observed);
        }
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
