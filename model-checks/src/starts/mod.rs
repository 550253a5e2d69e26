//! The starts that a search covers and that a run draws. An error is a breach of the problem's contract.

mod law;
mod released;
mod seeds;
mod variation;

use self::seeds::DRAWS;
pub use self::seeds::stream;
pub use self::variation::{Variations, some_agents};
use crate::any::{AnyList, AnyProblem, AnySnapshot, AnyState, MAX_AGENTS};
use crate::contract::require_distinct;
use crate::start::Outline;
pub use crate::start::led;
pub use crate::start_set::no_state_for;
use crate::{Random, StartSet, World};

/// Starts are asked for so many times more with one seed, to see whether they come from a hidden coin.
const REPEATS: usize = 16;

/// A run gives up its search for a start that is admitted after about so many draws.
pub const LEAST_ATTEMPTS: usize = 200;
const MOST_ATTEMPTS: usize = 100_000;
const MOST_AGENTS_DRAWN: usize = 1 << 24;

/// The error of a search ends so.
pub const NONE_ADMITTED: &str = "is admitted, so there is nothing to check";

/// The error of a run.
pub fn none_drawn(attempts: usize) -> String {
    format!(
        "none of {attempts} random starts is admitted; choose one with --start, or another number of agents"
    )
}

/// The names that `--start` accepts.
pub fn names(problem: &dyn AnyProblem) -> Result<Vec<&'static str>, String> {
    let declared = problem.declared_starts();
    require_distinct("starts", declared.iter().copied())?;
    Ok(if declared.is_empty() { problem.start_names().into() } else { declared })
}

/// One of a problem's starts, by its name, or else its default.
#[derive(Clone, Copy)]
pub struct ChosenStart<'a> {
    pub problem: &'a dyn AnyProblem,
    pub name: Option<&'a str>,
}

impl ChosenStart<'_> {
    /// `None` if the problem declares no starts.
    fn outline(self) -> Option<Outline> {
        self.problem.outline(self.name)
    }

    fn is_drawn(self) -> Option<bool> {
        self.outline().map(|start| start.is_drawn)
    }

    /// Every start of a search.
    pub fn list(self, world: &World, seed: u64) -> Result<StartSet<AnyState>, String> {
        self.is_drawn().and_then(|_| self.counts_as_given(world)).transpose()?;
        let listed = |seed| self.problem.start_set(self.name, world, &mut stream(seed));
        let set = listed(seed);
        set.validate(world)?;
        if !(0..self.repeats()).all(|_| set.is_same_as(&listed(seed), world)) {
            return Err(UNREPEATABLE.into());
        }
        let has_every_draw = |set: &StartSet<AnyState>| {
            let draw = |seed| self.problem.random_start(self.name, world, &mut stream(seed));
            (0..DRAWS).all(|seed| set.contains(world, &draw(seed).to_vec()))
        };
        match self.outline() {
            None => released::reconciled(self.problem, self.name, world, seed, set),
            Some(start) if start.has_own_set && !has_every_draw(&set) => {
                Ok(set.noting("a run also draws starts outside this set"))
            }
            Some(_) => Ok(set),
        }
    }

    /// The start of one run.
    pub fn draw(self, world: &World, random: &mut Random) -> Result<AnyList, String> {
        let attempts = (MOST_AGENTS_DRAWN / world.size()).clamp(LEAST_ATTEMPTS, MOST_ATTEMPTS);
        for _ in 0..attempts {
            let start = self.draw_any(world, random)?;
            if self.problem.admits(start.snapshot(world)) {
                return Ok(start);
            }
        }
        Err(none_drawn(attempts))
    }

    /// The same, whether the problem admits it or not.
    fn draw_any(self, world: &World, random: &mut Random) -> Result<AnyList, String> {
        let start = match self.is_drawn() {
            None => released::draw(self.problem, self.name, world, random)?,
            Some(_) => {
                self.counts_as_given(world).transpose()?;
                self.problem.random_start(self.name, world, random)
            }
        };
        if start.size() == world.size() {
            return Ok(start);
        }
        let mut asked = (0..world.size()).filter(|_| self.is_drawn() != Some(true));
        Err(match asked.find(|&agent| self.choices(world, agent).is_empty()) {
            Some(agent) => no_state_for(agent),
            None => {
                format!("the start that was drawn has {} states for {} agents", start.size(), world.size())
            }
        })
    }

    /// The start of one run, for an exact answer, which must not rest on a hidden coin.
    pub fn draw_repeatably(self, world: &World, seed: u64) -> Result<AnyList, String> {
        let drawn = || self.draw(world, &mut stream(seed));
        let start = drawn();
        if (0..self.repeats()).all(|_| drawn() == start) { start } else { Err(UNREPEATABLE.into()) }
    }

    fn repeats(self) -> usize {
        if self.problem.is_unguarded() { 1 } else { REPEATS }
    }

    /// Whether a run picks one of its [`choices`](Self::choices) for each agent, and so needs no list of all states.
    pub fn has_independent_agents(self, world: &World) -> bool {
        match self.is_drawn() {
            Some(is_drawn) => !is_drawn,
            None => self.name.is_none() && released::picks_initial_states(self.problem, world),
        }
    }

    pub fn choices(self, world: &World, agent: usize) -> Vec<AnyState> {
        self.problem.initial_states(self.name, world, agent)
    }

    /// How many agents start in each state, if the problem says so.
    pub fn counts(self, world: &World) -> Result<Option<Vec<(AnyState, usize)>>, String> {
        let counts = self.counts_as_given(world).transpose()?;
        if counts.is_some() && self.is_drawn().is_none() {
            released::compare_counts(self.problem, world)?;
        }
        Ok(counts)
    }

    fn counts_as_given(self, world: &World) -> Option<Result<Vec<(AnyState, usize)>, String>> {
        let counts = self.problem.initial_counts(self.name, world)?;
        let (sum, n) = (counts.iter().map(|&(_, count)| count as u128).sum::<u128>(), world.size());
        Some(if sum == n as u128 {
            Ok(counts)
        } else {
            Err(format!("the counts of the start have {sum} agents, and the population {n}"))
        })
    }

    /// Whether runs with different seeds have different starts.
    pub fn is_random(self, world: &World) -> bool {
        let start = |seed| self.draw(world, &mut stream(seed));
        let first = start(0);
        (1..DRAWS).any(|seed| start(seed) != first)
    }

    /// Whether a search can begin in `start`. `None` if that depends on a seed which is not known.
    pub fn begins_search(
        self,
        world: &World,
        seed: Option<u64>,
        start: &[AnyState],
    ) -> Result<Option<bool>, String> {
        if !self.problem.admits(AnySnapshot::new(world, start)) {
            return Ok(Some(false));
        }
        let (first, mut depends_on_seed) = (self.list(world, seed.unwrap_or(0))?, false);
        if first.contains(world, start) {
            return Ok(Some(true));
        }
        for guess in 0..DRAWS {
            let set = self.list(world, guess)?;
            if set.contains(world, start) {
                return Ok(Some(true));
            }
            depends_on_seed |= !set.is_same_as(&first, world);
        }
        Ok((!depends_on_seed || seed.is_some()).then_some(false))
    }

    /// Whether a run can begin in `start`. `None` if starts are random, and this one is not found again.
    pub fn begins_run(
        self,
        world: &World,
        seed: Option<u64>,
        start: &[AnyState],
    ) -> Result<Option<bool>, String> {
        if !self.problem.admits(AnySnapshot::new(world, start)) {
            return Ok(Some(false));
        }
        let is_in_set = |seed| self.list(world, seed).is_ok_and(|set| set.contains(world, start));
        let is_searched = || is_in_set(0) || seed.is_some_and(is_in_set);
        if self.draw(world, &mut stream(seed.unwrap_or(0)))? == self.problem.list(start)
            || world.size() <= MAX_AGENTS && is_searched()
        {
            return Ok(Some(true));
        }
        Ok((!self.is_random(world)).then_some(false))
    }
}

const UNREPEATABLE: &str = "the problem gives different starts when it is asked again with the same seed, so a search would \
    follow only one outcome of its coins; let `initial_states` or `Start::each` list every state that an agent may start in";
