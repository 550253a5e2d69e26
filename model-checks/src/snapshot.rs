use crate::any::{AnySnapshot, AnyState, AnyStates, ONE_PROTOCOL};
use crate::{Goal, World};

/// A configuration as an observer sees it: every agent's state, in its world.
pub struct Snapshot<'a, S> {
    world: &'a World,
    storage: Storage<'a, S>,
}

enum Storage<'a, S> {
    States(&'a [S]),
    /// The known states of each group of agents; and each agent's group, and the number of its state.
    Numbered(&'a [Vec<S>], &'a [u16], &'a [u16]),
    /// States whose type is hidden, and the way back to it.
    Hidden(&'a [AnyState], fn(&AnyState) -> &S),
    /// So many agents in a row have each of these states.
    Counted(&'a [(S, usize)]),
}

impl<'a, S> Snapshot<'a, S> {
    /// `states` must have one state for each agent of the world.
    pub fn new(world: &'a World, states: &'a [S]) -> Self {
        Self { world, storage: Storage::States(states) }
    }

    pub(crate) fn of(AnySnapshot { world, storage }: AnySnapshot<'a>) -> Self
    where
        S: 'static,
    {
        let storage = match storage {
            AnyStates::Typed(states) => Storage::States(states.downcast_ref::<Vec<S>>().expect(ONE_PROTOCOL)),
            AnyStates::Counted(counts) => {
                Storage::Counted(counts.downcast_ref::<Vec<(S, usize)>>().expect(ONE_PROTOCOL))
            }
            AnyStates::Listed(states) => Storage::Hidden(states, AnyState::typed),
            AnyStates::Numbered(numbering, groups, numbers) => {
                Storage::Numbered(numbering.typed(), groups, numbers)
            }
        };
        Self { world, storage }
    }

    /// The true positions, and who can meet whom.
    pub fn world(self) -> &'a World {
        self.world
    }

    /// What the start of this run must lead to, by [`Problem::goal`](crate::Problem::goal).
    pub fn goal(self) -> &'a Goal {
        self.world.goal().unwrap_or(&Goal::None)
    }

    /// The state of the agent with this number, counted from 0.
    #[inline(always)]
    pub fn state(self, agent: usize) -> &'a S {
        match self.storage {
            Storage::States(states) => &states[agent],
            Storage::Numbered(known, groups, numbers) => {
                &known[usize::from(groups[agent])][usize::from(numbers[agent])]
            }
            Storage::Hidden(states, typed) => typed(&states[agent]),
            Storage::Counted([(state, count), ..]) if agent < *count => state,
            Storage::Counted(counts) => state_among(counts, agent),
        }
    }

    /// The states, in the order of the world's positions.
    #[inline]
    pub fn states(self) -> impl Iterator<Item = &'a S> + Clone {
        // The compiler can reduce a test of many agents in one state to a test of one.
        let (apart, counts) = self.parts();
        let counted = counts.iter().flat_map(|(state, count)| (0..*count).map(move |_| state));
        (0..apart).map(move |agent| self.state(agent)).chain(counted)
    }

    /// The agents whose states pass `test`.
    pub fn agents_where(self, test: impl Fn(&S) -> bool) -> Vec<usize> {
        self.states().enumerate().filter(|(_, state)| test(state)).map(|(agent, _)| agent).collect()
    }

    /// How many agents have a state that passes `test`.
    pub fn count(self, test: impl Fn(&S) -> bool) -> usize {
        let (apart, counts) = self.parts();
        let counted: usize = counts.iter().filter(|(state, _)| test(state)).map(|(_, count)| count).sum();
        counted + (0..apart).filter(|&agent| test(self.state(agent))).count()
    }

    /// The states in order, each with a number of agents in a row that have it. A state may come more than once. In a
    /// run [on counts](crate::Problem::agents_are_alike), this takes one step for each state, and not one for each agent.
    pub fn runs(self) -> impl Iterator<Item = (&'a S, usize)> {
        let (apart, counts) = self.parts();
        (0..apart)
            .map(move |agent| (self.state(agent), 1))
            .chain(counts.iter().map(|(state, count)| (state, *count)))
    }

    /// How many agents are stored one by one, and the counts of the others.
    #[inline]
    fn parts(self) -> (usize, &'a [(S, usize)]) {
        match self.storage {
            Storage::Counted(counts) => (0, counts),
            _ => (self.world.size(), &[]),
        }
    }
}

#[inline(never)]
pub(crate) fn state_among<S>(counts: &[(S, usize)], agent: usize) -> &S {
    let (mut place, mut rest) = (0, agent);
    while rest >= counts[place].1 {
        (place, rest) = (place + 1, rest - counts[place].1);
    }
    &counts[place].0
}

// Deriving would demand that the states be `Copy`.
impl<S> Copy for Snapshot<'_, S> {}
impl<S> Copy for Storage<'_, S> {}

impl<S> Clone for Snapshot<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S> Clone for Storage<'_, S> {
    fn clone(&self) -> Self {
        *self
    }
}
