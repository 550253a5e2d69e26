//! A problem without its type. The engines see only these, and so are compiled once. For each protocol there is then
//! little more to compile than one call of each of its methods, and the loop that runs agent by agent.

mod built_in;
mod counts;
mod declarations;
mod instance;
mod list;
mod problem;
mod property;
mod state;

pub use counts::AnyCounts;
pub use declarations::false_declaration;
pub(crate) use declarations::untruth;
pub(crate) use instance::MAX_LISTED;
pub use instance::{AnyInstance, MAX_AGENTS};
pub use list::AnyList;
pub(crate) use problem::Hiding;
pub use problem::{AnyProblem, hide};
pub use property::AnyProperty;
pub(crate) use property::{Kind, OfConfiguration, OfMeeting, Premise, Scope};
pub use state::{AnySnapshot, AnyState};
pub(crate) use state::{AnyStates, KnownStates, ONE_PROTOCOL};
