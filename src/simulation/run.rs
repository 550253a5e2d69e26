//! One run from its start to its verdict, with a fault on the way if the plan has one.

use std::sync::Arc;

use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::engine::any::{AnyProblem, AnySnapshot};
use spatial_pp_checks::engine::starts::ChosenStart;
use spatial_pp_checks::{Cut, Goal, Random, Until, World};

use super::beginning::{Beginning, Stretch};
use super::changeover::Changeover;
use super::curves::Sampler;
use super::damage::Damage;
use super::finished::measures;
use super::log::Log;
use super::motion::Motion;
use super::recording::Recorder;
use super::scheduler::{Resumption, Scheduler, Turn};
use super::sightings::Sightings;
use super::units::Magnification;
use super::{Assessment, Erased, Finished, Handover, Plan, Stop, Target, counts, unless_breach};
use crate::base::{Error, Result, ensure};

/// Up to this size a run keeps every agent, as a trace does. So a seed gives the same run with and without a trace.
const COUNTS_ABOVE: usize = 100_000;
/// A target other than silence is judged after each change. Beyond this size, that costs less on counts.
const JUDGED_ON_COUNTS_ABOVE: usize = 2000;

fn may_be_on_counts(problem: &dyn AnyProblem, world: &World, plan: &Plan) -> bool {
    let is_allowed = match plan.options.scheduler {
        Scheduler::Skip => world.size() > COUNTS_ABOVE || plan.needs_no_trace && world.is_ideal(),
        Scheduler::Plain => false,
        Scheduler::Batch => true,
    };
    is_allowed
        && plan.window.is_none()
        && plan.start.is_none()
        && plan.faults.fault_at.is_none()
        && problem.allows_counts(world)
}

/// Whether the run begins on counts.
pub fn is_on_counts(problem: &dyn AnyProblem, world: &World, plan: &Plan) -> bool {
    let is_judged = plan.until.is_some_and(|until| until != Until::Silent);
    let is_large = world.size() > if is_judged { JUDGED_ON_COUNTS_ABOVE } else { COUNTS_ABOVE };
    (is_large || plan.options.scheduler == Scheduler::Batch) && may_be_on_counts(problem, world, plan)
}

pub fn run(
    protocol: &Erased,
    (start_name, world): (Option<&str>, &Arc<World>),
    plan: &Plan,
    random: Random,
) -> Result<Finished> {
    plan.validate(world)?;
    let problem = &*protocol.problem;
    let plan = &Plan { until: Some(plan.until(problem, world)?), ..plan.clone() };
    let (watch, mut was_on_counts) = (&Watch::new(&plan.limits), is_on_counts(problem, world, plan));
    // The declaration that agents are alike is tested once, before the first stretch that rests on it.
    let mut is_probed = !plan.audit;
    let mut probe = || match std::mem::replace(&mut is_probed, true) {
        true => Ok(()),
        false => counts::probe(problem, start_name, world),
    };
    let mut stretch = if was_on_counts {
        probe().and_then(|()| counts::start(problem, (start_name, world), plan, random, watch))?
    } else {
        start_with_agents(protocol, (start_name, world), plan, random, watch)?
    };
    loop {
        stretch = match stretch {
            Stretch::Last(finished) => return Ok(finished),
            Stretch::Before(beginning) if was_on_counts => {
                agent_by_agent(protocol, beginning, None, plan, watch)?
            }
            Stretch::Before(beginning) => {
                probe().and_then(|()| counts::resume(problem, beginning, plan, watch))?
            }
        };
        was_on_counts = !was_on_counts;
    }
}

fn start_with_agents<'a>(
    protocol: &'a Erased,
    (start_name, world): (Option<&str>, &Arc<World>),
    plan: &'a Plan,
    mut random: Random,
    watch: &Watch,
) -> Result<Stretch<'a>> {
    ensure!(
        plan.options.scheduler != Scheduler::Batch,
        "--scheduler batch needs a protocol without queries whose agents are alike, and no range, graph, fault or trace"
    );
    let problem = &*protocol.problem;
    let mut start = match &plan.start {
        Some(states) => problem.list(
            &states
                .iter()
                .map(|state| protocol.forms.parse(state))
                .collect::<Result<Vec<_>, _>>()
                .map_err(Error::input)?,
        ),
        None => ChosenStart { problem, name: start_name }.draw(world, &mut random).map_err(Cut::Breach)?,
    };
    let world = &Arc::new(problem.aimed(start.snapshot(world)));
    let first_measures = measures(problem, start.snapshot(world))?;
    // A trace, the errors, a fault and a goal are in the user's units throughout.
    let keeps_units = plan.window.is_some()
        || plan.with_errors
        || plan.start.is_some()
        || plan.faults.fault_at.is_some()
        || world.goal() != Some(&Goal::None);
    let (mut own_world, mut way_back) = (Arc::clone(world), None);
    if let Some(magnified) =
        (!keeps_units).then(|| Magnification::of(problem, world, &start.get(0))).flatten()
    {
        (0..start.size()).for_each(|agent| start.set(agent, &magnified.state(problem, &start.get(agent))));
        own_world = Arc::new(magnified.world(world));
        way_back = Some(WayBack { world: Arc::clone(world), reduction: magnified.inverse() });
    }
    let (parts, sampler) =
        (Handover { states: start, random, resets: Vec::new() }, Sampler::new(problem, plan));
    let beginning = Beginning { world: own_world, parts, resumed: None, first_measures, sampler };
    agent_by_agent(protocol, beginning, way_back, plan, watch)
}

/// From a magnified run to the user's units.
struct WayBack {
    world: Arc<World>,
    reduction: Magnification,
}

fn agent_by_agent<'a>(
    protocol: &'a Erased,
    Beginning { world: first_world, parts, resumed, first_measures, sampler }: Beginning<'a>,
    way_back: Option<WayBack>,
    plan: &'a Plan,
    watch: &Watch,
) -> Result<Stretch<'a>> {
    let (problem, first_world, n) = (&*protocol.problem, &first_world, first_world.size());
    let interactions = |time: f64| (time * n as f64) as u64;
    let recorder = plan.window.map(|window| Recorder::new(&*protocol.forms, parts.states.to_vec(), window));
    let sightings = (plan.with_errors || first_world.accuracy().is_some()).then(Sightings::default);
    let may_change_over = may_be_on_counts(problem, first_world, plan)
        && plan.until == Some(Until::Silent)
        && first_world.is_ideal()
        && way_back.is_none();
    let began = resumed.map_or(0, |resumption| resumption.clock);
    let first_look = began.saturating_mul(2).max(n as u64);
    let changeover = may_change_over.then(|| Changeover::new(began, first_look));
    let mut log = Log { recorder, sampler, sightings, sampling: [0; 2], changeover };
    let (mut world, motion) = (Arc::clone(first_world), Motion::of(first_world));
    let mut run = protocol.launcher.launch(first_world, parts, resumed, plan.options, watch)?;

    // A disconnected population has failed whatever it does, and may never fall silent.
    let limit = |world: &World, clock: u64| {
        let is_lost = plan.max_time.is_none() && world.disconnection().is_some();
        let most = if is_lost { clock + interactions(1000.0) } else { u64::MAX };
        // Labels are worst just after a movement. The last look comes then too, or it alone would flatter them.
        let period = if world.speed().is_some() { n as u64 } else { 1 };
        interactions(plan.time_limit(world)).min(most) / period * period
    };
    let (mut fault_due, mut move_due) =
        (plan.faults.fault_at.map(interactions), motion.as_ref().map(|_| n as u64));
    let mut until = limit(&world, fault_due.unwrap_or(0));
    let (timed, mut holds_from) = (Target { problem, until: plan.until.unwrap_or_default() }, None);
    let mut targets = Target::all(problem, timed.until).peekable();
    let outcome = loop {
        let Some(&next) = targets.peek() else { break Ok(Stop::Observed) };
        let target = if fault_due.is_some() { Target { problem, until: Until::Silent } } else { next };
        let event = fault_due.into_iter().chain(move_due.filter(|&due| due <= until)).min();
        let may_give_up = fault_due.is_none() && plan.gives_up_above.is_some_and(|most| n > most);
        let time = match (log.advance(&mut *run, event.unwrap_or(until), target, may_give_up), event) {
            (Ok(Stop::Observed), _) => {
                holds_from = holds_from.or((target.until == Until::Correct).then(|| run.clock()));
                targets.next();
                continue;
            }
            (Ok(_), Some(time)) => time,
            (outcome, _) => break outcome,
        };
        let is_fault = fault_due.take_if(|due| *due == time).is_some();
        if is_fault {
            log.sampler.end_with(run.snapshot(), time);
            log.sampling = [time; 2];
        }
        let correct_since = (world.accuracy().is_none() && run.is_correct()).then(|| run.correct_since());
        let mut parts = run.into_parts();
        let Damage { corrupted, moves } = match &motion {
            Some(motion) if !is_fault => {
                move_due = Some(time + n as u64);
                Damage { corrupted: Vec::new(), moves: motion.draw(&world, &mut parts.random) }
            }
            _ => Damage::draw(problem, &world, &plan.faults, &mut parts.random)?,
        };
        corrupted.iter().for_each(|(agent, state)| parts.states.set(*agent, state));
        if !moves.is_empty() {
            world = Arc::new(World::clone(&world).with_moved(&moves).map_err(Error::Input)?);
        }
        if let Some(recorder) = &mut log.recorder {
            if is_fault { recorder.fault(time, corrupted, moves) } else { recorder.movement(time, moves) }
        }
        if is_fault {
            until = limit(&world, time);
            log.sightings.iter_mut().for_each(|sightings| sightings.due = time);
        }
        let resumed = Resumption { clock: time, last_change: time, correct_since };
        run = protocol.launcher.launch(&world, parts, Some(resumed), plan.options, watch)?;
    };
    if log.changeover.is_some_and(|changeover| changeover.is_wanted) {
        let correct_since = run.is_correct().then(|| run.correct_since());
        let resumed = Some(Resumption { clock: run.clock(), last_change: run.last_change(), correct_since });
        let (parts, sampler) = (run.into_parts(), log.sampler);
        return Ok(Stretch::Before(Beginning { world, parts, resumed, first_measures, sampler }));
    }
    let has_met = outcome == Ok(Stop::Observed);
    let silence =
        outcome.and_then(|stop| if has_met { run.is_plainly_silent() } else { Ok(stop == Stop::Silent) });
    let (is_silent, cut) = (silence == Ok(true), silence.err().map(unless_breach).transpose()?);
    if let Some(cut) = cut.clone().filter(|_| plan.fails_if_cut) {
        return Err(cut.into());
    }
    let interactions = match (is_silent, motion) {
        (true, None) => run.last_change(),
        // Moving agents are only quiet until their next step.
        (true, Some(_)) if !has_met => until,
        _ => run.clock(),
    };
    if plan.audit && is_silent {
        run.audit().err().map(unless_breach).transpose()?;
    }
    log.sampler.end_with(run.snapshot(), interactions);
    let mut sightings = log.sightings.take();
    sightings.iter_mut().for_each(|sightings| sightings.end_with(problem, run.snapshot(), interactions));
    let mut assessment = Assessment::of(problem, &*run, is_silent)?;
    let correct_at = match (holds_from, sightings.as_ref().filter(|_| world.accuracy().is_some())) {
        (Some(clock), None) => Turn::at(clock),
        (None, None) => run.correct_since(),
        // An accuracy is judged only once in each unit of time.
        (since, Some(sightings)) => {
            let clock = since.or(sightings.accurate_since).unwrap_or(interactions);
            Turn { clock, is_sampled: clock < interactions }
        }
    };
    let costly_silence = run.costly_silence();
    let Handover { states, resets, .. } = run.into_parts();
    let (shared, reduction) =
        (Arc::clone(&protocol.problem), way_back.as_ref().map(|way| way.reduction.clone()));
    let state = move |agent: usize| match &reduction {
        Some(reduction) => reduction.state(&*shared, &states.get(agent)),
        None => states.get(agent),
    };
    if let Some(way_back) = way_back {
        world = way_back.world;
        // A fault, a measure or an event may speak of lengths.
        if !(assessment.is_correct && assessment.measures.is_empty() && assessment.events.is_empty()) {
            let states: Vec<_> = (0..n).map(&state).collect();
            let end = AnySnapshot::new(&world, &states);
            let again =
                Assessment::new(problem, end, (is_silent, assessment.is_correct), || problem.fault(end))?;
            assessment = Assessment { hides_coins: assessment.hides_coins, ..again };
        }
    }
    // An accuracy may have been reached since the last look.
    if has_met || timed.until == Until::Correct && assessment.is_correct && cut.is_none() {
        assessment = assessment.having_met(timed)?;
    }
    let (curve, kinds) = log.sampler.finish();
    // A run that a limit has stopped still has its trace.
    let go_on =
        |done| watch.poll("recording", done).or_else(|cut| if plan.fails_if_cut { Err(cut) } else { Ok(()) });
    Ok(Stretch::Last(Finished {
        assessment,
        interactions,
        cut,
        correct_at,
        until: timed.until,
        resets,
        first_measures,
        curve,
        kinds,
        errors: sightings.map_or(Vec::new(), |sightings| sightings.kept),
        is_on_counts: resumed.is_some(),
        changed_over_at: resumed.map(|resumption| resumption.clock),
        costly_silence,
        recording: log.recorder.map(|recorder| recorder.finish(go_on)).transpose()?,
        world,
        state: Box::new(state),
    }))
}
