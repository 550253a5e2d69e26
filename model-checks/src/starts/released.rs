//! The adapter for problems that declare no `starts`. All guessing about starts is here.
//!
//! Such a problem may describe a start in up to four methods, and it is easy to write only some. The others then
//! ignore it. So they are compared here, and no start is ever used under the name of another.

use rustc_hash::FxHashMap;

use super::seeds::{DRAWS, stream};
use crate::any::{AnyList, AnyProblem, AnyState};
use crate::contract::catching;
use crate::{Random, StartSet, World};

/// So many agents are enough to see how a start is drawn.
const PROBED: usize = 1024;

/// What a search covers, given the answer of `start_set` and what `random_start` is seen to draw.
pub(super) fn reconciled(
    problem: &dyn AnyProblem,
    name: Option<&str>,
    world: &World,
    seed: u64,
    set: StartSet<AnyState>,
) -> Result<StartSet<AnyState>, String> {
    let draws = |name| {
        Vec::from_iter((0..DRAWS).map(|seed| problem.random_start(name, world, &mut stream(seed)).to_vec()))
    };
    let drawn = draws(name);
    let is_fixed = drawn.iter().all(|start| *start == drawn[0]);
    // A set that depends on the seed need only have the start that is drawn from the same seed.
    let is_covered = (0..DRAWS).zip(&drawn).all(|(seed, start)| {
        set.contains(world, start) || problem.start_set(name, world, &mut stream(seed)).contains(world, start)
    });
    if let Some(named) = name {
        let draws_know_name = drawn != draws(None);
        let is_unnamed_set = set.is_same_as(&problem.start_set(None, world, &mut stream(seed)), world);
        let by_default = StartSet::new(
            (0..world.size()).map(|agent| problem.initial_states(None, world, agent)).collect(),
            "",
        );
        let set_ignores_name =
            is_unnamed_set && (draws_know_name || !is_covered && set.is_same_as(&by_default, world));
        match (set_ignores_name, is_fixed) {
            (true, true) => {
                let only = StartSet::single(drawn[0].clone());
                return only.validate(world).map(|()| only);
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
            (false, _) if !draws_know_name && !is_unnamed_set => return Ok(set),
            (false, _) => {}
        }
    }
    // A finite set may stand for a wider choice on purpose, so this is said and not refused.
    Ok(if is_covered {
        set
    } else {
        set.noting("these are not all the starts of a run, since `random_start` also draws others")
    })
}

/// The start of one run: that of `random_start`, unless only `start_set` knows the name.
pub(super) fn draw(
    problem: &dyn AnyProblem,
    name: Option<&str>,
    world: &World,
    random: &mut Random,
) -> Result<AnyList, String> {
    let mut same_random = random.clone();
    let start = problem.random_start(name, world, random);
    if name.is_some() && start == problem.random_start(None, world, &mut same_random) {
        let set = problem.start_set(name, world, random);
        set.validate(world)?;
        if !set.contains(world, &start.to_vec())
            && !set.is_same_as(&problem.start_set(None, world, &mut same_random), world)
        {
            let pick = |agent| set.state(world, agent, random.index(set.choices(agent)));
            return Ok(problem.list(&(0..world.size()).map(pick).collect::<Vec<_>>()));
        }
    }
    Ok(start)
}

/// Whether `random_start` is the default, which picks one of each agent's initial states.
pub(super) fn picks_initial_states(problem: &dyn AnyProblem, whole: &World) -> bool {
    let is_default = |world: World| {
        let (mut random, mut same_random) = (stream(0), stream(0));
        let start = problem.random_start(None, &world, &mut random);
        let pick = |agent| {
            let states = problem.initial_states(None, &world, agent);
            (!states.is_empty()).then(|| same_random.pick(&states).clone())
        };
        // A wrapper may call the default of the problem inside it, and then change the result.
        random.has_drawn_default_start && start.to_vec() == Vec::from_iter((0..world.size()).filter_map(pick))
    };
    // A protocol need not work for fewer agents than it was asked about.
    catching(|| whole.sample(whole.size().min(PROBED)).is_some_and(is_default)) == Ok(true)
}

/// Fails unless `initial_counts` agrees with `initial_states` in a smaller world.
pub(super) fn compare_counts(problem: &dyn AnyProblem, whole: &World) -> Result<(), String> {
    let Some(world) = whole.sample(whole.size().min(PROBED)) else { return Ok(()) };
    let mut surplus = FxHashMap::<_, i128>::default();
    for (state, count) in problem.initial_counts(None, &world).unwrap_or_default() {
        *surplus.entry(vec![state]).or_default() += count as i128;
    }
    (0..world.size())
        .for_each(|agent| *surplus.entry(problem.initial_states(None, &world, agent)).or_default() -= 1);
    if surplus.values().any(|&count| count != 0) {
        return Err(format!(
            "`initial_counts` and `initial_states` give different starts for {} agents",
            world.size()
        ));
    }
    Ok(())
}
