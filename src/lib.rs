//! Verify, simulate and time spatial population protocols, in exact arithmetic.
//!
//! The program `spp` has the protocols of arXiv:2411.08434. For one of your own, implement
//! [`Protocol`] and [`Problem`], and hand it to [`main`]:
//!
//! ```no_run
//! use spatial_pp::{NoQueries, Problem, Protocol, Query, Rule, Snapshot, World};
//!
//! /// The one-way epidemic: an initiator learns what the responder knows.
//! struct Rumour;
//!
//! impl Protocol for Rumour {
//!     type State = bool;
//!     type Queries = NoQueries;
//!     const NAME: &'static str = "rumour";
//!     const RULES: &'static [Rule] = &["learn"];
//!
//!     fn interact(&self, knows: &mut bool, other_knows: &mut bool, _: Query<NoQueries>) -> Option<Rule> {
//!         (*other_knows && !std::mem::replace(knows, true)).then_some("learn")
//!     }
//! }
//!
//! impl Problem for Rumour {
//!     fn initial_states(&self, world: &World, agent: usize) -> Vec<bool> {
//!         vec![agent == world.leader()]
//!     }
//!
//!     fn is_correct(&self, configuration: Snapshot<bool>) -> bool {
//!         configuration.states().all(|&knows| knows)
//!     }
//! }
//!
//! fn main() -> std::process::ExitCode {
//!     spatial_pp::main(Rumour)
//! }
//! ```

#![deny(unsafe_code)]

mod base;
mod claims;
mod cli;
mod populations;
mod render;
mod simulation;
mod statistics;
mod subject;
mod traces;

use std::process::ExitCode;
use std::sync::Arc;

pub use spatial_pp_checks::{
    Colour, Event, Fault, Finding, Meeting, Pair, Problem, Property, Random, Snapshot, StartSet, World,
};
pub use spatial_pp_spec::{
    Contact, Contacts, DistanceQueries, Label, Misfit, NoQueries, Projection, Protocol, Query, Rational,
    Rule, Surd, Vector, VectorQueries,
};

/// A whole program for one protocol: `check`, `run`, `time`, `merge`, `expect`, `export`, `trace`
/// and `explore`, with the options and exit codes of `spp`.
pub fn main<P: Problem>(problem: P) -> ExitCode {
    cli::main(&subject::OneProtocol(Arc::new(problem)), Some(P::NAME))
}

/// The program `spp`.
#[doc(hidden)]
pub fn spp() -> ExitCode {
    cli::main(&subject::PaperProtocols, None)
}
