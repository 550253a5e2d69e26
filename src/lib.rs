//! Verify, simulate and time spatial population protocols, in exact arithmetic.
//!
//! Write a protocol once, as a [`Protocol`] (what two agents do when they meet) and a [`Problem`]
//! (where they start, and what counts as correct). Then test it:
//!
//! ```
//! use spatial_pp::{NoQueries, Population, Problem, Protocol, Query, Rule, Snapshot, World};
//! use spatial_pp::{check, expect, run, time};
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
//! check(Rumour).on(Population::generic(5, 2))?.assert_holds();
//! run(Rumour).on(Population::generic(1000, 2))?.assert_stabilised();
//! time(Rumour).sizes([50, 200, 800]).trials(50).run()?.assert_at_most("log n")?;
//! assert_eq!(expect(Rumour).on(Population::generic(3, 2))?.interactions(), Some(&6.into()));
//! # Ok::<(), spatial_pp::Error>(())
//! ```
//!
//! | to | call | and get |
//! |---|---|---|
//! | search every schedule of a few agents | [`check()`] | [`Checked`] |
//! | follow one random schedule of many | [`run()`] | [`Ran`] |
//! | measure how the time grows | [`time()`], or [`stage()`] for a part of a run | [`Timing`] |
//! | solve for the exact mean time | [`expect()`] | [`Expected`] |
//! | prove a protocol with finitely many states for every n | [`prove()`], with [`Rules`] | [`Proof`] |
//! | test the claims of your paper, and write its report | [`verify()`] | [`Verified`] |
//! | have a command line with all of these | [`main`] | an exit code |
//!
//! The agents come from a [`Population`] or a [`Grid`]. The protocols of arXiv:2411.08434 are in
//! [`paper`], ready to run, and in [`protocols`] as values that [`Varied`] can give other rules.
//!
//! Except for [`main`], nothing here prints, installs a handler or exits. [`Limits`] bounds, watches
//! and cancels the work.
//!
//! With `default-features = false` the crate builds several times faster. It then lacks [`main`] and [`verify()`], [`paper`], and
//! [`PositionFile`], which the features `cli`, `paper` and `positions` add again. `png` lets `main` write PNG and PDF.

#![deny(unsafe_code, missing_docs)]
// Much of the lower layers serves only the command line or the claims. The build with all features finds what is really unused.
#![cfg_attr(not(feature = "spp"), allow(dead_code, unused_imports))]

// The layers, lowest first. Each imports only those above it in this list, as `tests/layers` checks.
mod base;

#[cfg(feature = "positions")]
mod positions;

mod populations;

mod rules;

mod proofs;

mod simulation;

mod subject;

mod statistics;

mod traces;

mod library;

#[cfg(feature = "cli")]
mod claims;

#[cfg(feature = "paper")]
pub mod beyond;

#[cfg(feature = "paper")]
pub mod paper;

#[cfg(all(feature = "cli", feature = "paper"))]
mod audit;

mod render;

#[cfg(feature = "cli")]
mod cli;

#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub mod fuzzing;

use std::process::ExitCode;

pub use base::Error;
#[cfg(feature = "cli")]
pub use claims::{Claim, Probe, Standing, Verified, Verify, verify};
pub use library::{
    Check, Checked, Expect, Expected, Passage, Proof, ProofVerdict, Prove, Ran, Run, SlowCase, Slowest,
    Stage, Time, check, expect, prove, run, slowest, stage, time,
};
#[cfg(feature = "positions")]
pub use populations::PositionFile;
pub use populations::{Graph, Grid, Placements, Population};
pub use rules::{Rules, StateGroup};
pub use simulation::{Ending, Sighting};
pub use spatial_pp_checks::{
    Colour, Counterexample, Cut, Engine, Event, Fault, Finding, Goal, Limits, Meeting, Pair, Problem,
    Progress, Property, PropertyReport, Random, RuleReport, Shortcuts, Snapshot, Start, StartSet, Symmetry,
    Tosses, Until, Varied, Verdict, World, judge,
};
pub use spatial_pp_spec::{
    Contact, Contacts, DistanceQueries, Label, Misfit, NoQueries, Projection, Protocol, Query, Rational,
    Rule, Surd, Vector, VectorQueries, protocols,
};
pub use statistics::{BoundTest, Estimate, SizeSummary, Support, Timing, Trial};
pub use subject::{Growth, Parameter, Prediction, Setup, Starts, Values};

/// A whole program for one protocol: `check`, `run`, `time`, `merge`, `slowest`, `expect`, `export`, `trace`
/// and `explore`, with the options and exit codes of `spp`. Return its result from your own `main`.
///
/// It takes a [`Problem`] or a [`Setup`]. What a setup has set is the default of the option for it.
///
/// ```no_run
/// # use spatial_pp::protocols::vector::VectorProtocol as MyProtocol;
/// fn main() -> std::process::ExitCode {
///     spatial_pp::main(MyProtocol)
/// }
/// ```
#[cfg(feature = "cli")]
pub fn main<P: Into<Setup>>(protocol: P) -> ExitCode {
    main_of([protocol.into()])
}

/// The same for several protocols with different names. Each command then takes a name, as those of `spp` do, and
/// `time --versus` compares two.
#[cfg(feature = "cli")]
pub fn main_of(protocols: impl IntoIterator<Item = Setup>) -> ExitCode {
    cli::of_own_protocols(protocols.into_iter().collect())
}

/// The program `spp`.
#[cfg(feature = "spp")]
#[doc(hidden)]
pub fn spp() -> ExitCode {
    cli::spp()
}

/// Runs the examples of the manual's page on the library as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
