//! Starts that are near a given one, for a search for the slowest.

use super::{ChosenStart, stream};
use crate::any::AnyState;
use crate::{Random, StartSet, World};

/// Beyond so many agents, the set of a start that is drawn may take gigabytes.
const MOST_LISTED: usize = 128;

/// Some of n agents. The logarithm of their number is uniform, so that small and large changes are both tried.
pub fn some_agents(n: usize, random: &mut Random) -> Vec<usize> {
    let mut agents = Vec::from_iter(0..n);
    random.shuffle(&mut agents);
    agents.truncate(libm::pow(n as f64 + 1.0, random.fraction()) as usize);
    agents
}

/// The starts that a check would cover.
pub struct Variations(StartSet<AnyState>);

impl Variations {
    /// `None` if there is only one, or if they are too costly to list.
    pub fn of(start: ChosenStart<'_>, world: &World, seed: u64) -> Result<Option<Self>, String> {
        if world.size() > MOST_LISTED && !start.has_independent_agents(world) {
            return Ok(None);
        }
        let set = start.problem.start_set(start.name, world, &mut stream(seed));
        set.validate(world).map(|()| (set.count() > 1).then_some(Self(set)))
    }

    /// Gives some agents other states: each a random one, or all the same, as far as their choices allow.
    pub fn vary(&self, world: &World, start: &mut [AnyState], random: &mut Random) {
        let (Self(set), model, way) = (self, random.index(world.size()), random.below(3));
        let shared = match way {
            0 => None,
            1 => Some(random.index(set.choices(model))),
            _ => set.states(world, model).position(|state| state == start[model]),
        };
        for agent in some_agents(world.size(), random) {
            let number = shared.unwrap_or_else(|| random.index(set.choices(agent)));
            start[agent] = set.state(world, agent, number % set.choices(agent));
        }
    }
}
