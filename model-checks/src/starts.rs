//! The starts that a search covers and that a run draws.
//!
//! A problem describes a named start twice, in `start_set` and in `random_start`, and it is easy to
//! write only one. The other then ignores the name. So the two are compared here, and no start is
//! ever used under the name of another.

use rustc_hash::FxHashMap;

use crate::any::{AnyList, AnyProblem, AnyState};
use crate::contract::catching;
use crate::problem::TOOK_DEFAULT_START;
use crate::{MAX_AGENTS, Random, StartSet, World};

pub use crate::start_set::no_state_for;

/// A start that comes out the same from so many seeds is taken to be no random one.
const DRAWS: u64 = 64;
/// Starts are asked for so many times more with one seed, to see whether they come from a hidden coin.
const REPEATS: usize = 16;
/// So many seeds are tried for a stored start whose own seed is not known.
const GUESSES: u64 = 1024;
/// So many agents are enough to see how a start is drawn.
const PROBED: usize = 1024;

type Counts<S> = Vec<(S, usize)>;

/// The stream from which the start of `run`, `check` and `expect` is drawn, so that all agree.
pub fn stream(seed: u64) -> Random {
    Random::new(seed, &[])
}

/// Every start of a search.
pub fn all(
    problem: &dyn AnyProblem,
    name: Option<&str>,
    world: &World,
    seed: u64,
) -> Result<StartSet<AnyState>, String> {
    let listed = || problem.start_set(name, world, &mut stream(seed));
    let mut set = listed();
    set.validate(world)?;
    if problem.is_vetted() {
        return Ok(set);
    }
    if !(0..REPEATS).all(|_| set.is_same_as(&listed(), world)) {
        return Err(unrepeatable("`initial_states` or `start_set`"));
    }

    let draws = |name| {
        (0..DRAWS)
            .map(|seed| problem.random_start(name, world, &mut stream(seed)).to_vec())
            .collect::<Vec<_>>()
    };
    let drawn = draws(name);
    let is_fixed = drawn.iter().all(|start| *start == drawn[0]);
    // A set that depends on the seed need only have the start that is drawn from the same seed.
    let is_covered = (0..DRAWS).zip(&drawn).all(|(seed, start)| {
        set.contains(world, start) || problem.start_set(name, world, &mut stream(seed)).contains(world, start)
    });
    if let Some(named) = name {
        let draws_know_name = drawn != draws(None);
        let by_default =
            StartSet::new((0..world.size()).map(|agent| problem.initial_states(world, agent)).collect(), "");
        let set_ignores_name = set.is_same_as(&problem.start_set(None, world, &mut stream(seed)), world)
            && (draws_know_name || !is_covered && set.is_same_as(&by_default, world));
        match (set_ignores_name, is_fixed) {
            (true, true) => {
                return complete(problem, world, problem.list(&drawn[0]))
                    .map(|start| StartSet::single(start.to_vec()));
            }
            (true, false) => {
                return Err(format!(
                    "`random_start` draws the start {named:?} at random, but `start_set` ignores that name, \
                     so a search would cover other starts; list its states in `start_set`"
                ));
            }
            (false, true) if draws_know_name && !is_covered => {
                return Err(format!(
                    "`random_start` and `start_set` give different starts for the name {named:?}"
                ));
            }
            // A run then draws from the set.
            (false, _)
                if !draws_know_name
                    && !set.is_same_as(&problem.start_set(None, world, &mut stream(seed)), world) =>
            {
                return Ok(set);
            }
            (false, _) => {}
        }
    }
    if !is_covered {
        // A finite set may stand for a wider choice on purpose, so this is said and not refused.
        let caveat = "these are not all the starts of a run, since `random_start` also draws others";
        set.description =
            if set.description.is_empty() { caveat.into() } else { format!("{}; {caveat}", set.description) };
    }
    Ok(set)
}

fn unrepeatable(methods: &str) -> String {
    format!(
        "{methods} gives different starts when it is called again with the same seed, so a search would follow only \
         one outcome of its coins; let `initial_states` list every state that an agent may start in"
    )
}

/// The start of one run, for an exact answer, which must not rest on a hidden coin.
pub fn draw_repeatably(
    problem: &dyn AnyProblem,
    name: Option<&str>,
    world: &World,
    seed: u64,
) -> Result<AnyList, String> {
    let drawn = || draw(problem, name, world, &mut stream(seed));
    let start = drawn();
    if (0..REPEATS).all(|_| drawn() == start) {
        start
    } else {
        Err(unrepeatable("`initial_states` or `random_start`"))
    }
}

/// The start of one run.
pub fn draw(
    problem: &dyn AnyProblem,
    name: Option<&str>,
    world: &World,
    random: &mut Random,
) -> Result<AnyList, String> {
    let mut same_random = random.clone();
    let start = problem.random_start(name, world, random);
    if name.is_some() && !problem.is_vetted() && start == problem.random_start(None, world, &mut same_random)
    {
        let set = problem.start_set(name, world, random);
        set.validate(world)?;
        if !set.contains(world, &start.to_vec())
            && !set.is_same_as(&problem.start_set(None, world, &mut same_random), world)
        {
            let pick = |agent| set.state(world, agent, random.index(set.choices(agent)));
            return Ok(problem.list(&(0..world.size()).map(pick).collect::<Vec<_>>()));
        }
    }
    complete(problem, world, start)
}

/// Whether a run's start is one uniform pick among each agent's initial states, and can be drawn without a list of all.
pub fn picks_initial_states(problem: &dyn AnyProblem, name: Option<&str>, whole: &World) -> bool {
    let is_default = |world: World| {
        TOOK_DEFAULT_START.set(false);
        // A wrapper may call the default of the problem inside it, and then change the result.
        let start = problem.random_start(None, &world, &mut stream(0));
        TOOK_DEFAULT_START.get() && start == problem.default_start(&world, &mut stream(0))
    };
    // A protocol need not work for fewer agents than it was asked about.
    name.is_none() && catching(|| whole.sample(whole.size().min(PROBED)).is_some_and(is_default)) == Ok(true)
}

/// The problem's `initial_counts`, once they have agreed with its `initial_states` in a smaller world.
pub fn counts(problem: &dyn AnyProblem, whole: &World) -> Result<Option<Counts<AnyState>>, String> {
    let Some(counts) = problem.initial_counts(whole) else { return Ok(None) };
    let sum: u128 = counts.iter().map(|&(_, count)| count as u128).sum();
    if sum != whole.size() as u128 {
        return Err(format!("`initial_counts` has {sum} agents, and the population {}", whole.size()));
    }
    let Some(world) = whole.sample(whole.size().min(PROBED)) else { return Ok(None) };
    let mut surplus = FxHashMap::<_, i128>::default();
    for (state, count) in problem.initial_counts(&world).unwrap_or_default() {
        *surplus.entry(vec![state]).or_default() += count as i128;
    }
    (0..world.size())
        .for_each(|agent| *surplus.entry(problem.initial_states(&world, agent)).or_default() -= 1);
    if surplus.values().any(|&count| count != 0) {
        return Err(format!(
            "`initial_counts` and `initial_states` give different starts for {} agents",
            world.size()
        ));
    }
    Ok(Some(counts))
}

/// Whether runs with different seeds have different starts.
pub fn is_random(problem: &dyn AnyProblem, name: Option<&str>, world: &World) -> bool {
    let start = |seed| draw(problem, name, world, &mut stream(seed));
    let first = start(0);
    (1..DRAWS).any(|seed| start(seed) != first)
}

fn complete(problem: &dyn AnyProblem, world: &World, start: AnyList) -> Result<AnyList, String> {
    if start.size() == world.size() {
        return Ok(start);
    }
    Err(match (0..world.size()).find(|&agent| problem.initial_states(world, agent).is_empty()) {
        Some(agent) => no_state_for(agent),
        None => format!("`random_start` gives {} states for {} agents", start.size(), world.size()),
    })
}

/// Whether a search can begin in `start`. `None` if that depends on a seed which is not known.
pub fn begins_search(
    problem: &dyn AnyProblem,
    name: Option<&str>,
    world: &World,
    seed: Option<u64>,
    start: &[AnyState],
) -> Result<Option<bool>, String> {
    let first = all(problem, name, world, seed.unwrap_or(0))?;
    if first.contains(world, start) {
        return Ok(Some(true));
    }
    let mut depends_on_seed = false;
    for guess in (0..GUESSES).take_while(|&guess| guess < DRAWS || problem.is_vetted()) {
        let set = all(problem, name, world, guess)?;
        if set.contains(world, start) {
            return Ok(Some(true));
        }
        depends_on_seed |= !set.is_same_as(&first, world);
        if guess == DRAWS && !depends_on_seed {
            break;
        }
    }
    Ok((!depends_on_seed || seed.is_some() || problem.is_vetted()).then_some(false))
}

/// Whether a run can begin in `start`. `None` if starts are random, and this one is not found again.
pub fn begins_run(
    problem: &dyn AnyProblem,
    name: Option<&str>,
    world: &World,
    seed: Option<u64>,
    start: &[AnyState],
) -> Result<Option<bool>, String> {
    let is_in_set = |seed| all(problem, name, world, seed).is_ok_and(|set| set.contains(world, start));
    let is_searched = || is_in_set(0) || seed.is_some_and(is_in_set);
    if draw(problem, name, world, &mut stream(seed.unwrap_or(0)))? == problem.list(start)
        || world.size() <= MAX_AGENTS && is_searched()
    {
        return Ok(Some(true));
    }
    Ok((!is_random(problem, name, world)).then_some(false))
}
