//! Many states that keep their own type, since a run has too many to hide each by itself.

use std::any::Any;
use std::fmt::Debug;
use std::hash::Hash;

use super::{AnySnapshot, AnyState, AnyStates, ONE_PROTOCOL};
use crate::World;

/// A state for each agent.
pub struct AnyList(Box<dyn List>);

trait List: Any + Send + Sync {
    fn copy(&self) -> Box<dyn List>;
    fn length(&self) -> usize;
    fn get(&self, agent: usize) -> AnyState;
    fn set(&mut self, agent: usize, state: &AnyState);
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<S: Clone + Eq + Hash + Debug + Send + Sync + 'static> List for Vec<S> {
    fn copy(&self) -> Box<dyn List> {
        Box::new(self.clone())
    }

    fn length(&self) -> usize {
        self.len()
    }

    fn get(&self, agent: usize) -> AnyState {
        AnyState::new(self[agent].clone())
    }

    fn set(&mut self, agent: usize, state: &AnyState) {
        self[agent] = state.typed::<S>().clone();
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

impl Clone for AnyList {
    fn clone(&self) -> Self {
        Self(self.0.copy())
    }
}

impl AnyList {
    pub fn new<S: Clone + Eq + Hash + Debug + Send + Sync + 'static>(states: Vec<S>) -> Self {
        Self(Box::new(states))
    }

    pub fn into_typed<S: 'static>(self) -> Vec<S> {
        *(self.0 as Box<dyn Any>).downcast().expect(ONE_PROTOCOL)
    }

    pub fn size(&self) -> usize {
        self.0.length()
    }

    pub fn get(&self, agent: usize) -> AnyState {
        self.0.get(agent)
    }

    pub fn set(&mut self, agent: usize, state: &AnyState) {
        self.0.set(agent, state);
    }

    pub fn to_vec(&self) -> Vec<AnyState> {
        (0..self.size()).map(|agent| self.get(agent)).collect()
    }

    pub fn snapshot<'a>(&'a self, world: &'a World) -> AnySnapshot<'a> {
        AnySnapshot { world, storage: AnyStates::Typed(&*self.0) }
    }
}

impl PartialEq for AnyList {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(&*other.0)
    }
}
