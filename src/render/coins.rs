//! The coins of a schedule in JSON.

use serde_json::{Value, json};
use spatial_pp_checks::Tosses;

/// Adds a list with the tosses of each step, unless there are none at all.
pub(super) fn add_to(json: &mut Value, coins: &[Tosses]) {
    if coins.iter().any(|tosses| !tosses.is_empty()) {
        json["coins"] = json!(coins);
    }
}
