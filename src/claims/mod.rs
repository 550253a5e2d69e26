//! Claims about protocols, and the tests that give each a verdict.

pub mod claim;
pub mod context;
pub mod evidence;
pub mod hypotheses;
pub mod look;
mod paper;
pub mod probe;
mod search;
mod statistical;
pub mod studies;
mod verify;

pub use claim::{Claim, ClaimKind, Tally, TestedClaim, Wording, by_kind};
pub use evidence::{Evidence, Means, Searched, Standing};
pub use paper::{Erratum, Paper, Section, Theorem};
pub use probe::Probe;
pub use verify::{Verified, Verify, verify};
