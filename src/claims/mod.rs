//! Claims about protocols, and the tests that give each a verdict.

pub mod claim;
pub mod context;
pub mod evidence;
pub mod hypotheses;
pub mod look;
pub mod probe;
mod statistical;
pub mod studies;

pub use claim::{Claim, ClaimKind, Erratum, Tally, TestedClaim, by_kind};
pub use context::Context;
pub use evidence::{Evidence, Standing};

/// The chance that any statistical verdict of one `verify` is wrong by bad luck.
pub const FAMILY_RISK: f64 = 0.01;
