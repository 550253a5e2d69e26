use crate::World;

/// A configuration as an observer sees it: every agent's state, in its world.
pub struct Snapshot<'a, S> {
    world: &'a World,
    storage: Storage<'a, S>,
}

enum Storage<'a, S> {
    States(&'a [S]),
    /// Each agent's known states, and the number of the one that it is in.
    Numbered(&'a [Vec<S>], &'a [u16]),
}

impl<'a, S> Snapshot<'a, S> {
    /// `states` must have one state for each agent of the world.
    pub fn new(world: &'a World, states: &'a [S]) -> Self {
        Self { world, storage: Storage::States(states) }
    }

    pub(crate) fn numbered(world: &'a World, known: &'a [Vec<S>], numbers: &'a [u16]) -> Self {
        Self { world, storage: Storage::Numbered(known, numbers) }
    }

    /// The true positions, and who can meet whom.
    pub fn world(self) -> &'a World {
        self.world
    }

    /// The state of the agent with this number, counted from 0.
    #[inline]
    pub fn state(self, agent: usize) -> &'a S {
        match self.storage {
            Storage::States(states) => &states[agent],
            Storage::Numbered(known, numbers) => &known[agent][usize::from(numbers[agent])],
        }
    }

    /// The states, in the order of the world's positions.
    #[inline]
    pub fn states(self) -> impl Iterator<Item = &'a S> + Clone {
        (0..self.world.size()).map(move |agent| self.state(agent))
    }

    /// The agents whose states pass `test`.
    pub fn agents_where(self, test: impl Fn(&S) -> bool) -> Vec<usize> {
        (0..self.world.size()).filter(|&agent| test(self.state(agent))).collect()
    }

    /// How many agents have a state that passes `test`.
    pub fn count(self, test: impl Fn(&S) -> bool) -> usize {
        self.states().filter(|state| test(state)).count()
    }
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
