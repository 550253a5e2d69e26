use std::any::Any;

use super::{AnyProblem, AnySnapshot, AnyState, AnyStates};
use crate::World;

/// So many agents in a row have each of these states.
pub struct AnyCounts {
    pub listed: Vec<(AnyState, usize)>,
    typed: Box<dyn Any + Send + Sync>,
}

impl AnyCounts {
    pub fn new(problem: &dyn AnyProblem, listed: Vec<(AnyState, usize)>) -> Self {
        Self { typed: problem.typed_counts(&listed), listed }
    }

    /// The counts must add up to the number of agents.
    pub fn snapshot<'a>(&'a self, world: &'a World) -> AnySnapshot<'a> {
        AnySnapshot { world, storage: AnyStates::Counted(&*self.typed) }
    }

    pub fn state(&self, agent: usize) -> &AnyState {
        crate::snapshot::state_among(&self.listed, agent)
    }
}
