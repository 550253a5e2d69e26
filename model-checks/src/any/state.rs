use std::any::Any;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::World;

/// An agent's state. It compares, hashes and prints as the state itself does, and a clone shares it.
#[derive(Clone)]
pub(crate) struct AnyState(Arc<dyn Hidden>);

trait Hidden: Any + Debug + Send + Sync {
    fn equals(&self, other: &AnyState) -> bool;
    fn feed(&self, hasher: &mut dyn Hasher);
}

impl<S: Eq + Hash + Debug + Send + Sync + 'static> Hidden for S {
    fn equals(&self, other: &AnyState) -> bool {
        self == other.typed::<S>()
    }

    fn feed(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }
}

impl AnyState {
    pub fn new<S: Eq + Hash + Debug + Send + Sync + 'static>(state: S) -> Self {
        Self(Arc::new(state))
    }

    pub fn all<S: Eq + Hash + Debug + Send + Sync + 'static>(states: Vec<S>) -> Vec<Self> {
        states.into_iter().map(Self::new).collect()
    }

    #[inline]
    pub fn typed<S: 'static>(&self) -> &S {
        (&*self.0 as &dyn Any).downcast_ref().expect("a search has the states of one protocol")
    }
}

impl PartialEq for AnyState {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.equals(other)
    }
}

impl Eq for AnyState {}

// A state is only ever read, so a snapshot is as safe across a panic as its own type of state is.
impl RefUnwindSafe for AnyState {}

impl Hash for AnyState {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.feed(hasher);
    }
}

impl Debug for AnyState {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The states that each group of agents is known to have, and each agent's group.
pub(crate) struct Numbering {
    pub known: Vec<Vec<AnyState>>,
    pub groups: Vec<u16>,
}

impl Numbering {
    #[inline]
    pub fn state(&self, agent: usize, number: u16) -> &AnyState {
        &self.known[usize::from(self.groups[agent])][usize::from(number)]
    }
}

/// A state for each agent.
#[derive(Clone, Copy)]
pub(crate) enum AnyStates<'a> {
    Listed(&'a [AnyState]),
    Numbered(&'a Numbering, &'a [u16]),
}

impl<'a> AnyStates<'a> {
    #[inline]
    pub fn state(self, agent: usize) -> &'a AnyState {
        match self {
            Self::Listed(states) => &states[agent],
            Self::Numbered(numbering, numbers) => numbering.state(agent, numbers[agent]),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct AnySnapshot<'a> {
    pub world: &'a World,
    pub storage: AnyStates<'a>,
}

impl<'a> AnySnapshot<'a> {
    pub fn new(world: &'a World, states: &'a [AnyState]) -> Self {
        Self { world, storage: AnyStates::Listed(states) }
    }

    pub fn states(self) -> impl Iterator<Item = &'a AnyState> {
        (0..self.world.size()).map(move |agent| self.storage.state(agent))
    }
}
