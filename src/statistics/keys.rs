//! The keys under which a protocol's events, measures and parameters join a row of results.
//!
//! A name is its own key, unless that would overwrite another. It then gets `event_`, `measure_` or `parameter_` in front.

use std::collections::{BTreeMap, BTreeSet};

use super::Trial;

const FIXED: [&str; 15] = [
    "n",
    "trials",
    "unfinished",
    "failed",
    "mean",
    "standard_error",
    "standard_deviation",
    "mean_low",
    "mean_high",
    "mean_until_correct",
    "standard_error_until_correct",
    "median",
    "q90",
    "q99",
    "max",
];

pub const TRIAL_COLUMNS: [&str; 7] =
    ["n", "trial", "ending", "interactions", "parallel_time", "time_until_correct", "resets"];

/// Each estimate has a key with each of these endings.
const ENDINGS: [&str; 4] = ["", "_low", "_high", "_trials"];

/// By name. All rows share them, so that a column means one thing.
pub(super) struct Keys {
    pub events: BTreeMap<String, String>,
    pub measures: BTreeMap<String, String>,
    taken: BTreeSet<String>,
}

pub(super) fn reset_key(cause: &str) -> String {
    format!("resets_by_{}", cause.replace('-', "_"))
}

impl Keys {
    pub fn of(trials: &[Trial]) -> Self {
        let causes: BTreeSet<_> = trials.iter().flat_map(|trial| &trial.resets).collect();
        let rounds = (!causes.is_empty()).then(|| "rounds".to_owned());
        let own =
            causes.into_iter().map(|cause| reset_key(cause)).chain(rounds).chain(["recovery_time".into()]);
        let own = own.chain(trials.iter().any(|trial| trial.tail.is_some()).then(|| "tail".into()));
        let own = own.chain(trials.iter().any(|trial| trial.is_sampled).then(|| "sampled".into()));
        let mut taken: BTreeSet<_> =
            own.flat_map(|key| family(&key)).chain(FIXED.map(String::from)).collect();
        let mut assign = |prefix: &str, names: BTreeSet<&String>| {
            let key = |name: &String| {
                let mut key = name.clone();
                while family(&key).iter().any(|member| taken.contains(member)) {
                    key.insert_str(0, prefix);
                }
                taken.extend(family(&key));
                (name.clone(), key)
            };
            names.into_iter().map(key).collect()
        };
        let events = assign("event_", trials.iter().flat_map(|trial| trial.events.keys()).collect());
        let measures = assign("measure_", trials.iter().flat_map(|trial| trial.measures.keys()).collect());
        Self { events, measures, taken }
    }

    pub fn of_parameter(&self, name: &str) -> String {
        let is_taken = self.taken.contains(name) || TRIAL_COLUMNS.contains(&name);
        format!("{}{name}", if is_taken { "parameter_" } else { "" })
    }
}

/// Every key that a row may have for one estimate. An offset may have a drift too.
fn family(key: &str) -> Vec<String> {
    let stems = [key.to_owned()].into_iter().chain(key.ends_with("offset").then(|| format!("{key}_drift")));
    stems.flat_map(|stem| ENDINGS.map(|ending| format!("{stem}{ending}"))).collect()
}
