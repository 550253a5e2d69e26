//! A fault that strikes in mid-run.

use spatial_pp_checks::engine::any::{AnyProblem, AnyState};
use spatial_pp_checks::problems::{bounding_box, random_point};
use spatial_pp_checks::{Random, World};
use spatial_pp_spec::Vector;

use super::Faults;
use crate::base::{Error, Result};

/// The new states and places that a fault gives to some agents.
pub(super) struct Damage {
    pub corrupted: Vec<(usize, AnyState)>,
    pub moves: Vec<(usize, Vector)>,
}

impl Damage {
    pub fn draw(
        problem: &dyn AnyProblem,
        world: &World,
        faults: &Faults,
        random: &mut Random,
    ) -> Result<Self> {
        let (victims, carried) =
            (choose(faults.corrupt, world.size(), random), choose(faults.moved, world.size(), random));
        let area = bounding_box(world);
        let moves = carried.into_iter().map(|agent| (agent, random_point(&area, random))).collect();
        let states = problem.corrupt_states(world, &victims, random).to_vec();
        if states.len() != victims.len() {
            return Err(Error::Contract(format!(
                "`corrupt_states` gives {} states for {} agents",
                states.len(),
                victims.len()
            )));
        }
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
