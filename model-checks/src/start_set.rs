use std::fmt;
use std::hash::Hash;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::World;
use crate::any::AnyState;

/// The starts of a check: every combination of one state for each agent.
#[derive(Clone, Debug)]
pub struct StartSet<S> {
    choices: Choices<S>,
    pub(crate) description: String,
}

#[derive(Clone, Debug)]
enum Choices<S> {
    Listed(Vec<Vec<S>>),
    /// So many states for each agent, made on demand, since a list could outgrow the memory limit.
    Numbered {
        agents: usize,
        each: usize,
        state: Maker<S>,
    },
}

/// Gives an agent's state with a certain number.
#[derive(Clone)]
struct Maker<S>(Arc<Making<S>>);

type Making<S> = dyn Fn(&World, usize, usize) -> S + Send + Sync + RefUnwindSafe;

impl<S> fmt::Debug for Maker<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("…")
    }
}

impl<S> StartSet<S> {
    /// `choices` has a list of states for each agent. `description` is printed with the verdict.
    pub fn new(choices: Vec<Vec<S>>, description: impl Into<String>) -> Self {
        Self { choices: Choices::Listed(choices), description: description.into() }
    }

    /// One start, with a state for each agent.
    pub fn single(states: Vec<S>) -> Self {
        Self::new(states.into_iter().map(|state| vec![state]).collect(), "")
    }

    /// Each agent has so many states, and `state` is given an agent and a number below `each`. No list of them is
    /// kept, so a search of a large set ends at its limit and not for want of memory.
    pub fn numbered(
        world: &World,
        each: usize,
        state: fn(&World, usize, usize) -> S,
        description: impl Into<String>,
    ) -> Self
    where
        S: 'static,
    {
        let state = Maker(Arc::new(state));
        Self {
            choices: Choices::Numbered { agents: world.size(), each, state },
            description: description.into(),
        }
    }

    pub(crate) fn hidden(self) -> StartSet<AnyState>
    where
        S: Clone + Eq + Hash + fmt::Debug + Send + Sync + 'static,
    {
        let choices = match self.choices {
            Choices::Listed(lists) => Choices::Listed(lists.into_iter().map(AnyState::all).collect()),
            Choices::Numbered { agents, each, state: Maker(state) } => {
                let hidden = move |world: &World, agent, number| AnyState::new(state(world, agent, number));
                Choices::Numbered { agents, each, state: Maker(Arc::new(hidden)) }
            }
        };
        StartSet { choices, description: self.description }
    }

    /// Adds to the description.
    pub(crate) fn noting(mut self, caveat: &str) -> Self {
        self.description += if self.description.is_empty() { "" } else { "; " };
        self.description += caveat;
        self
    }

    /// The number of starts, or `u64::MAX` if there are more.
    pub fn count(&self) -> u64 {
        (0..self.agents()).fold(1, |count, agent| count.saturating_mul(self.choices(agent) as u64))
    }

    fn agents(&self) -> usize {
        match &self.choices {
            Choices::Listed(lists) => lists.len(),
            Choices::Numbered { agents, .. } => *agents,
        }
    }

    /// How many states this agent may start in.
    pub(crate) fn choices(&self, agent: usize) -> usize {
        match &self.choices {
            Choices::Listed(lists) => lists[agent].len(),
            Choices::Numbered { each, .. } => *each,
        }
    }

    pub(crate) fn validate(&self, world: &World) -> Result<(), String> {
        if self.agents() > world.size() {
            return Err(format!(
                "the start set has states for {} agents, and there are {}",
                self.agents(),
                world.size()
            ));
        }
        let lacking = (0..world.size()).find(|&agent| agent >= self.agents() || self.choices(agent) == 0);
        lacking.map_or(Ok(()), |agent| Err(no_state_for(agent)))
    }
}

impl<S: Clone + Eq + Hash> StartSet<S> {
    pub(crate) fn state(&self, world: &World, agent: usize, number: usize) -> S {
        match &self.choices {
            Choices::Listed(lists) => lists[agent][number].clone(),
            Choices::Numbered { state, .. } => state.0(world, agent, number),
        }
    }

    pub(crate) fn states(&self, world: &World, agent: usize) -> impl Iterator<Item = S> {
        (0..self.choices(agent)).map(move |number| self.state(world, agent, number))
    }

    /// Every start, with the last agent's state changing fastest.
    pub(crate) fn all(&self, world: &World) -> impl Iterator<Item = Vec<S>> {
        (0..self.count()).map(move |mut number| {
            let next = |agent| {
                let (choices, rest) = (self.choices(agent) as u64, number);
                number /= choices;
                self.state(world, agent, (rest % choices) as usize)
            };
            let mut start: Vec<_> = (0..self.agents()).rev().map(next).collect();
            start.reverse();
            start
        })
    }

    pub(crate) fn contains(&self, world: &World, start: &[S]) -> bool {
        start.len() == self.agents()
            && start
                .iter()
                .enumerate()
                .all(|(agent, state)| self.states(world, agent).any(|own| own == *state))
    }

    pub(crate) fn is_same_as(&self, other: &Self, world: &World) -> bool {
        let states = |set: &Self, agent| set.states(world, agent).collect::<FxHashSet<_>>();
        self.agents() == other.agents()
            && (0..self.agents()).all(|agent| states(self, agent) == states(other, agent))
    }

    /// A state that is listed twice would be counted twice.
    pub(crate) fn without_repeats(mut self) -> Self {
        if let Choices::Listed(lists) = &mut self.choices {
            for list in lists {
                let mut seen = FxHashSet::default();
                list.retain(|state| seen.insert(state.clone()));
            }
        }
        self
    }
}

/// The error for an agent without an initial state.
pub fn no_state_for(agent: usize) -> String {
    format!(
        "every agent needs at least one initial state, and agent {agent} has none; see `initial_states` and `starts`"
    )
}
