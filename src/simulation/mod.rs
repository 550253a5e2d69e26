//! One random run: the schedulers, the decision that it is silent, and what is recorded of it.

mod beginning;
mod changeover;
mod counts;
mod curves;
mod damage;
#[cfg(test)]
mod distributions;
pub mod fingerprint;
mod finished;
mod kernel;
mod log;
#[cfg(test)]
mod many_states;
mod motion;
mod plan;
mod recording;
mod run;
pub mod scheduler;
mod short_run;
pub mod shortcuts;
mod sightings;
mod splitting;
mod states;
mod sum_tree;
mod survey;
mod target;
mod units;

pub use curves::Kinds;
pub use finished::{Assessment, Ending, Finished, RMS_ERROR, caveats, sampling_caveat, unless_breach};
pub use kernel::{Erased, Handover, Running};
pub use plan::{Faults, KindsWanted, Plan, interactions_within};
pub use recording::{Recording, Step};
pub use run::{is_on_counts, run};
pub use sightings::Sighting;
pub use splitting::Ensemble;
pub use states::{Appearance, Forms};
pub use target::{Stop, Target};
