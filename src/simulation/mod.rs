//! One random run: the schedulers, the decision that it is silent, and what is recorded of it.

pub mod fingerprint;
mod recording;
mod run;
pub mod scheduler;
mod states;

pub use recording::{Recording, Step};
pub use run::{Assessment, Ending, Faults, Finished, Plan, caveats, run, unless_breach};
pub use states::{Appearance, appearance, to_json};
