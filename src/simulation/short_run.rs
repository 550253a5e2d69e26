//! A seeded run of a few agents that needs no scheduler. Declarations are tested on such runs.

use spatial_pp_checks::engine::Coins;
use spatial_pp_checks::engine::any::{AnyProblem, AnySnapshot, AnyState};
use spatial_pp_checks::engine::starts::ChosenStart;
use spatial_pp_checks::{Pair, Random, World};
use spatial_pp_spec::Rule;

pub(super) struct ShortRun<'a> {
    problem: &'a dyn AnyProblem,
    /// With the goal of the start.
    pub world: World,
    pub states: Vec<AnyState>,
    pub random: Random,
    pub coins: Coins,
}

impl<'a> ShortRun<'a> {
    pub fn new(start: ChosenStart<'a>, world: &World) -> Result<Self, String> {
        let mut random = Random::new(0, &[world.size() as u64]);
        let (problem, states) = (start.problem, start.draw(world, &mut random)?.to_vec());
        let world = problem.aimed(AnySnapshot::new(world, &states));
        Ok(Self { problem, world, states, coins: Coins::drawn(&random), random })
    }

    pub fn snapshot(&self) -> AnySnapshot<'_> {
        AnySnapshot::new(&self.world, &self.states)
    }

    /// One interaction: its pair, and its rule unless it is idle.
    pub fn step(&mut self) -> (Pair, Option<Rule>) {
        let Self { problem, world, states, random, coins } = self;
        let pair = world.draw_pair(random);
        let error = world.draw_error(pair, random);
        (pair, problem.step(world, states, pair, error.as_ref(), coins))
    }
}
