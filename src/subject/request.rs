//! What a search is asked to do.

use serde_json::Value;
use spatial_pp_checks::Engine;
use spatial_pp_checks::engine::Action;

/// What a check asks for, besides the defaults.
#[derive(Clone, Default)]
pub struct Request {
    pub properties: Vec<String>,
    /// If there are any, no other property is checked.
    pub only: Vec<String>,
    /// If there are none, the size of the search decides.
    pub engines: Vec<Engine>,
    /// How many other searches belong to the same check.
    pub siblings: usize,
    /// How many threads one search may use.
    pub threads: usize,
    /// Not to work on counts, even if agents are alike.
    pub keeps_agents_apart: bool,
    /// Where to search from, in place of the protocol's starts.
    pub start: Option<Arrival>,
}

/// A configuration, with an earlier one and the schedule between them.
#[derive(Clone)]
pub struct Arrival {
    pub states: Vec<Value>,
    pub earlier: Vec<Value>,
    pub schedule: Vec<Action>,
}

impl Request {
    pub(super) fn apart() -> Self {
        Self { keeps_agents_apart: true, ..Self::default() }
    }
}

/// The starts that [`expect`](crate::expect()) solves, if a problem has several.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Starts {
    /// The one that a run with this seed would take.
    #[default]
    One,
    /// All that a run can take, each weighed by its chance.
    Mean,
    /// Every start of a check, of which the slowest is given. For a holding time, that is the one which holds least long.
    Worst,
}
