//! The starts that a search covers and that a run draws.
//!
//! A problem describes a named start twice, in `start_set` and in `random_start`, and it is easy to
//! write only one. The other then ignores the name. So the two are compared here, and no start is
//! ever used under the name of another.

use crate::contract::is_vetted;
use crate::{MAX_AGENTS, Problem, Random, StartSet, World};

/// A start that comes out the same from so many seeds is taken to be no random one.
const DRAWS: u64 = 64;
/// So many seeds are tried for a stored start whose own seed is not known.
const GUESSES: u64 = 1024;

/// The stream from which the start of `run`, `check` and `expect` is drawn, so that all agree.
pub fn stream(seed: u64) -> Random {
    Random::new(seed, &[])
}

/// Every start of a search.
pub fn all<P: Problem>(
    problem: &P,
    name: Option<&str>,
    world: &World,
    seed: u64,
) -> Result<StartSet<P::State>, String> {
    let set = problem.start_set(name, world, &mut stream(seed));
    set.validate(world)?;
    let Some(named) = name.filter(|_| !is_vetted(problem)) else { return Ok(set) };

    let draws = |name| {
        (0..DRAWS).map(|seed| problem.random_start(name, world, &mut stream(seed))).collect::<Vec<_>>()
    };
    let drawn = draws(name);
    if drawn == draws(None) {
        return Ok(set);
    }
    let is_fixed = drawn.iter().all(|start| *start == drawn[0]);
    let set_ignores_name = set.is_same_as(&problem.start_set(None, world, &mut stream(seed)), world);
    match (set_ignores_name, is_fixed) {
        (true, true) => complete(problem, world, drawn[0].clone()).map(StartSet::single),
        (true, false) => Err(format!(
            "`random_start` draws the start {named:?} at random, but `start_set` ignores that name, \
             so a search would cover other starts; list its states in `start_set`"
        )),
        (false, true) if !set.contains(world, &drawn[0]) => {
            Err(format!("`random_start` and `start_set` give different starts for the name {named:?}"))
        }
        (false, _) => Ok(set),
    }
}

/// The start of one run.
pub fn draw<P: Problem>(
    problem: &P,
    name: Option<&str>,
    world: &World,
    random: &mut Random,
) -> Result<Vec<P::State>, String> {
    let mut same_random = random.clone();
    let start = problem.random_start(name, world, random);
    if name.is_some() && !is_vetted(problem) && start == problem.random_start(None, world, &mut same_random) {
        let set = problem.start_set(name, world, random);
        set.validate(world)?;
        if !set.contains(world, &start)
            && !set.is_same_as(&problem.start_set(None, world, &mut same_random), world)
        {
            let pick = |agent| set.state(world, agent, random.index(set.choices(agent)));
            return Ok((0..world.size()).map(pick).collect());
        }
    }
    complete(problem, world, start)
}

/// Whether runs with different seeds have different starts.
pub fn is_random<P: Problem>(problem: &P, name: Option<&str>, world: &World) -> bool {
    let start = |seed| draw(problem, name, world, &mut stream(seed));
    let first = start(0);
    (1..DRAWS).any(|seed| start(seed) != first)
}

fn complete<P: Problem>(problem: &P, world: &World, start: Vec<P::State>) -> Result<Vec<P::State>, String> {
    if start.len() == world.size() {
        return Ok(start);
    }
    Err(match (0..world.size()).find(|&agent| problem.initial_states(world, agent).is_empty()) {
        Some(agent) => no_state_for(agent),
        None => format!("`random_start` gives {} states for {} agents", start.len(), world.size()),
    })
}

pub(crate) fn no_state_for(agent: usize) -> String {
    format!("every agent needs at least one initial state, and agent {agent} has none")
}

/// Whether a search can begin in `start`. `None` if that depends on a seed which is not known.
pub fn begins_search<P: Problem>(
    problem: &P,
    name: Option<&str>,
    world: &World,
    seed: Option<u64>,
    start: &[P::State],
) -> Result<Option<bool>, String> {
    let first = all(problem, name, world, seed.unwrap_or(0))?;
    if first.contains(world, start) {
        return Ok(Some(true));
    }
    let mut depends_on_seed = false;
    for guess in (0..GUESSES).take_while(|&guess| guess < DRAWS || is_vetted(problem)) {
        let set = all(problem, name, world, guess)?;
        if set.contains(world, start) {
            return Ok(Some(true));
        }
        depends_on_seed |= !set.is_same_as(&first, world);
        if guess == DRAWS && !depends_on_seed {
            break;
        }
    }
    Ok((!depends_on_seed || seed.is_some() || is_vetted(problem)).then_some(false))
}

/// Whether a run can begin in `start`. `None` if starts are random, and this one is not found again.
pub fn begins_run<P: Problem>(
    problem: &P,
    name: Option<&str>,
    world: &World,
    seed: Option<u64>,
    start: &[P::State],
) -> Result<Option<bool>, String> {
    let is_searched = || all(problem, name, world, 0).is_ok_and(|set| set.contains(world, start));
    if draw(problem, name, world, &mut stream(seed.unwrap_or(0)))? == start
        || world.size() <= MAX_AGENTS && is_searched()
    {
        return Ok(Some(true));
    }
    Ok((!is_random(problem, name, world)).then_some(false))
}
