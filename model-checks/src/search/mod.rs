//! Exhaustive search, by two engines that share no state, table or graph algorithm.
//!
//! [`plain`] is the definition of the system as a Stateright model. [`fast`] is a graph of numbered
//! states, which reaches much further. [`verdict`] runs them, and demands that they agree.

mod confirmation;
mod counterexample;
pub(crate) mod fast;
mod findings;
#[allow(missing_docs)]
mod futures;
mod limits;
mod plain;
mod repeats;
mod report;
#[cfg(test)]
mod tests;
mod verdict;

pub use futures::{Futures, Outlook, Situation};
pub use limits::{Cut, Limits, Progress, Watch};
#[cfg(feature = "explorer")]
pub(crate) use plain::Painter;
pub use report::{Counterexample, Engine, PropertyReport, Report, RuleReport, Verdict};

use std::sync::Arc;

use crate::Fault;
use crate::any::{AnyInstance, AnyState};
use crate::refusal::Refusal;
use crate::schedule::Action;

impl AnyInstance {
    /// See [`check_with`](crate::check_with).
    pub fn check(self, engines: &[Engine], limits: &Limits) -> Report<AnyState> {
        verdict::check(&Arc::new(self), engines, limits)
    }

    /// See [`confirm`](crate::confirm).
    pub fn confirm(
        &self,
        name: &str,
        start: &[AnyState],
        schedule: &[Action],
        limits: &Limits,
    ) -> Result<Option<Fault>, Refusal> {
        confirmation::confirm(self, name, start, schedule, limits)
    }
}
