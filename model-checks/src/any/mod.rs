//! A problem without its type. The searches and the exact chains see only these, and so are compiled once, in this
//! crate. For each protocol there is then little more to compile than one call of each of its methods.

mod instance;
mod problem;
mod property;
mod state;

pub use instance::MAX_AGENTS;
pub(crate) use instance::{AnyInstance, MAX_LISTED, untruth};
pub(crate) use problem::{AnyProblem, Hiding};
pub(crate) use property::{AnyProperty, Kind, OfConfiguration, OfMeeting, Premise, Scope};
pub(crate) use state::{AnySnapshot, AnyState, AnyStates, Numbering};
