//! Exhaustive search, by two engines that share no state, table or graph algorithm.
//!
//! [`plain`] is the definition of the system as a Stateright model. [`fast`] is a graph of numbered
//! states, which reaches much further. [`verdict`] runs them, and demands that they agree.

mod counterexample;
pub(crate) mod fast;
mod findings;
mod limits;
mod plain;
mod repeats;
mod report;
#[cfg(test)]
mod tests;
mod verdict;

pub use counterexample::Counterexample;
pub(crate) use counterexample::confirm;
pub use limits::{Cut, Limits, Progress, Watch};
pub(crate) use plain::{Painter, serve_explorer};
pub use report::{Engine, PropertyReport, Report, RuleReport, Verdict};
pub(crate) use verdict::check;
