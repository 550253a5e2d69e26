//! Exhaustive search. Stateright checks every property of a single configuration or step. A graph
//! of the same transition system, which compares whole configurations, adds what Stateright
//! cannot give: shortest schedules, and the properties of bottom components. Only when both
//! searches are complete, and agree, does a property hold.

mod counterexample;
pub(crate) mod fast;
mod limits;
mod plain;
mod verdict;

pub use counterexample::{Counterexample, confirm};
pub use limits::{Cut, Limits, Progress, Watch};
pub use plain::explorer::serve_explorer;
pub use verdict::{PropertyReport, Report, RuleReport, Verdict, check};
