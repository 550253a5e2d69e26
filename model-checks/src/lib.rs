//! Model checking and exact analysis of spatial population protocols.
//!
//! A [`Problem`] is a protocol together with its starts and what "correct" means; a [`World`] is
//! where the agents are and who can meet whom. [`check`] searches every schedule of such an
//! [`Instance`], and [`Chain`] gives its exact expected times.

#![forbid(unsafe_code)]
#![deny(missing_docs)]
// Some helpers serve only the paper's problems.
#![cfg_attr(not(feature = "paper"), allow(dead_code))]

mod accuracy;
#[allow(missing_docs)]
mod any;
#[allow(missing_docs)]
mod coins;
mod connectivity;
#[allow(missing_docs)]
mod contract;
#[allow(missing_docs)]
mod decimals;
#[doc(hidden)]
pub mod engine;
mod exact;
mod finding;
mod goal;
mod groups;
mod instance;
pub mod judge;
#[allow(missing_docs)]
mod network;
#[allow(missing_docs)]
mod noise;
mod numerics;
mod populations;
mod problem;
pub mod problems;
mod property;
mod random;
mod refusal;
#[allow(missing_docs)]
mod schedule;
mod script;
mod search;
mod shortcuts;
mod snapshot;
#[allow(missing_docs)]
mod spelling;
mod start;
mod start_set;
#[allow(missing_docs)]
mod starts;
mod until;
mod varied;
mod world;

pub use any::MAX_AGENTS;
pub use coins::Tosses;
pub use exact::{Chain, Expectation};
pub use finding::{Fault, Finding, Meeting};
pub use goal::Goal;
#[cfg(feature = "explorer")]
pub use instance::serve_explorer;
pub use instance::{Instance, check, check_with, confirm};
pub use network::Pair;
pub use populations::generate_positions;
pub use problem::{Colour, Event, MAX_CLASSES, Problem};
pub use property::Property;
pub use random::Random;
pub use search::{
    Counterexample, Cut, Engine, Limits, Progress, PropertyReport, Report, RuleReport, Verdict,
};
pub use shortcuts::{Shortcuts, Symmetry};
pub use snapshot::Snapshot;
pub use start::Start;
pub use start_set::StartSet;
pub use until::Until;
pub use varied::Varied;
pub use world::World;
