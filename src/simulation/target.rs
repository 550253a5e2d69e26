//! What a run waits for, if that is not silence.

use spatial_pp_checks::Until;
use spatial_pp_checks::engine::any::{AnyProblem, AnySnapshot};

/// Why a run has stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Silent,
    /// Its time is up.
    Paused,
    /// It has met its target, or its observer has broken it off.
    Observed,
}

/// A run stops at the first configuration that meets its target. It is judged after every change.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub problem: &'a dyn AnyProblem,
    pub until: Until,
}

impl<'a> Target<'a> {
    /// The targets of a run, one after the other.
    pub fn all(problem: &'a dyn AnyProblem, until: Until) -> impl Iterator<Item = Self> {
        let before = (until == Until::Lost).then_some(Until::Correct);
        before.into_iter().chain([until]).map(move |until| Self { problem, until })
    }

    pub fn is_met(self, configuration: AnySnapshot<'_>) -> bool {
        match self.until {
            Until::Correct => self.problem.is_correct(configuration),
            Until::Stable => self.problem.is_correct_for_good(configuration),
            // Correctness that cannot be lost need not be watched any longer.
            Until::Lost => {
                !self.problem.is_correct(configuration) || self.problem.is_correct_for_good(configuration)
            }
            _ => false,
        }
    }
}
