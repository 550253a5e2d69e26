//! `cargo prove`: the protocols' theorems for every n and all positions. `docs/proofs.md` says what is trusted.
//!
//! The files of `spec/` are compiled again here, unchanged, against another `number` module. Its numbers
//! are fractions of polynomials, and a comparison of them splits the run into paths. A lemma about one meeting is
//! proved if z3 shows that every path on which it fails is impossible. Coq then derives the theorems from the lemmas.

#![forbid(unsafe_code)]

mod algebra;
mod cli;
mod coq;
#[allow(dead_code, unused_imports, reason = "the lemmas do not call all that the specification offers")]
mod geometry;
mod language;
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
mod session;
mod solver;
mod theorems;

// These are the names that the specification's files import from their crate's root.
use geometry::outline::Projection;
use geometry::stand_ins::{Contacts, Query};
use geometry::{Contact, Label, Misfit, Vector};
use number::{Rational, Surd};
use protocol::{Protocol, Rule};
use query::{DistanceQueries, NoQueries, QueryModel, VectorQueries};

fn main() -> std::process::ExitCode {
    cli::main()
}
