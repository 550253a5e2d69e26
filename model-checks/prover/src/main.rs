//! `cargo prove`: the protocols' theorems for every n and all positions. `docs/proofs.md` has the argument.
//!
//! The files of `spec/` are compiled again here, unchanged, against another `number` module. Its numbers
//! are fractions of polynomials, and a comparison of them splits the run into paths. A lemma is ordinary
//! code that makes inputs, calls the rules and requires things of the result. It is proved if z3 shows
//! that every path on which a requirement fails is impossible.

#![forbid(unsafe_code)]

mod algebra;
mod cli;
#[allow(dead_code, unused_imports, reason = "the lemmas do not call all that the specification offers")]
mod geometry;
mod number;
mod path;
mod proof;
#[allow(dead_code)]
#[path = "../../../spec/src/protocol.rs"]
mod protocol;
#[allow(dead_code)]
#[path = "../../../spec/src/protocols/mod.rs"]
mod protocols;
#[allow(dead_code, clippy::enum_variant_names)]
#[path = "../../../spec/src/query.rs"]
mod query;
mod solver;
mod theorems;

// These are the names that the specification's files import from their crate's root.
use geometry::stand_ins::{Contacts, Projection};
use geometry::{Contact, Label, Misfit, Vector};
use number::{Rational, Surd};
use protocol::{Protocol, Rule};
use query::{DistanceQueries, NoQueries, Query, QueryModel, VectorQueries};

fn main() -> std::process::ExitCode {
    cli::main()
}
