use std::any::Any;
use std::fmt::{self, Debug};
use std::hash::{Hash, Hasher};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use crate::World;

pub(crate) const ONE_PROTOCOL: &str = "an engine has the states of one protocol";

/// An agent's state. It compares, hashes and prints as the state itself does, and a clone shares it.
#[derive(Clone)]
pub struct AnyState(Arc<dyn Hidden>);

trait Hidden: Any + Debug + Send + Sync {
    fn equals(&self, other: &AnyState) -> bool;
    fn feed(&self, hasher: &mut dyn Hasher);
    fn copy_into(&self, numbering: &mut KnownStates, group: usize);
}

impl<S: Clone + Eq + Hash + Debug + Send + Sync + 'static> Hidden for S {
    fn equals(&self, other: &AnyState) -> bool {
        self == other.typed::<S>()
    }

    fn feed(&self, mut hasher: &mut dyn Hasher) {
        self.hash(&mut hasher);
    }

    fn copy_into(&self, numbering: &mut KnownStates, group: usize) {
        let copies =
            numbering.copies.get_or_insert_with(|| Box::new(vec![Vec::<S>::new(); numbering.known.len()]));
        copies.downcast_mut::<Vec<Vec<S>>>().expect(ONE_PROTOCOL)[group].push(self.clone());
    }
}

impl AnyState {
    pub fn new<S: Clone + Eq + Hash + Debug + Send + Sync + 'static>(state: S) -> Self {
        Self(Arc::new(state))
    }

    pub fn all<S: Clone + Eq + Hash + Debug + Send + Sync + 'static>(states: Vec<S>) -> Vec<Self> {
        states.into_iter().map(Self::new).collect()
    }

    #[inline]
    pub fn typed<S: 'static>(&self) -> &S {
        (&*self.0 as &dyn Any).downcast_ref().expect(ONE_PROTOCOL)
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
pub(crate) struct KnownStates {
    known: Vec<Vec<AnyState>>,
    /// The same with their own type. Properties read millions of configurations, and so need not convert each state.
    copies: Option<Box<dyn Any + Send + Sync>>,
    pub groups: Vec<u16>,
}

impl KnownStates {
    pub fn new(groups: usize, of_agent: Vec<u16>) -> Self {
        Self { known: vec![Vec::new(); groups], copies: None, groups: of_agent }
    }

    pub fn count(&self, group: usize) -> usize {
        self.known[group].len()
    }

    pub fn push(&mut self, group: usize, state: &AnyState) {
        self.known[group].push(state.clone());
        state.0.copy_into(self, group);
    }

    #[inline]
    pub fn typed<S: 'static>(&self) -> &[Vec<S>] {
        self.copies.as_ref().and_then(|copies| copies.downcast_ref::<Vec<Vec<S>>>()).expect(ONE_PROTOCOL)
    }

    #[inline]
    pub fn state(&self, agent: usize, number: u16) -> &AnyState {
        &self.known[usize::from(self.groups[agent])][usize::from(number)]
    }
}

/// A state for each agent.
#[derive(Clone, Copy)]
pub(crate) enum AnyStates<'a> {
    Listed(&'a [AnyState]),
    /// Each agent's group, and the number of its state in that group.
    Numbered(&'a KnownStates, &'a [u16], &'a [u16]),
    /// A `Vec` of the states themselves.
    Typed(&'a dyn Any),
    /// A `Vec` of the states themselves, each with a count.
    Counted(&'a dyn Any),
}

/// A [`Snapshot`](crate::Snapshot), which only its problem can read.
#[derive(Clone, Copy)]
pub struct AnySnapshot<'a> {
    pub world: &'a World,
    pub(crate) storage: AnyStates<'a>,
}

impl<'a> AnySnapshot<'a> {
    pub fn new(world: &'a World, states: &'a [AnyState]) -> Self {
        Self { world, storage: AnyStates::Listed(states) }
    }

    /// `states` is a `Vec` of the problem's own states.
    pub fn of_typed(world: &'a World, states: &'a dyn Any) -> Self {
        Self { world, storage: AnyStates::Typed(states) }
    }
}
