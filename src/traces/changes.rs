//! What a step has changed in an agent, field by field.

use serde_json::Value;

use crate::base::Result;
use crate::simulation::Erased;

/// A field before and after. One side is empty if the field is new, or is gone.
pub type Change = [String; 2];

/// Parts of the two descriptions are paired by their first word, as `toss 1` is with `toss 2`, and `X1` with `X2`. So are the two first
/// parts, which usually name the kind of state.
pub fn by_field(protocol: &Erased, [old, new]: [&Value; 2]) -> Result<Vec<Change>> {
    let (old, new) = (fields(protocol, old)?, fields(protocol, new)?);
    let mut gained = Vec::from_iter(new.iter().filter(|part| !old.contains(part)));
    let paired = |lost: &String| {
        let is_successor = |part: &&String| {
            name(part) == name(lost) || (old.first(), new.first()) == (Some(lost), Some(part))
        };
        let successor = gained.iter().position(is_successor).map(|place| gained.remove(place));
        [lost.clone(), successor.cloned().unwrap_or_default()]
    };
    let changed = Vec::from_iter(old.iter().filter(|part| !new.contains(part)).map(paired));
    Ok(changed.into_iter().chain(gained.into_iter().map(|part| [String::new(), part.clone()])).collect())
}

fn name(part: &str) -> Option<&str> {
    if part.contains(' ') {
        part.split(' ').next()
    } else {
        part.split(|sign: char| sign.is_ascii_digit()).next()
    }
}

/// A protocol that does not describe its states has them printed in one piece. Their JSON still has the fields.
fn fields(protocol: &Erased, state: &Value) -> Result<Vec<String>> {
    let mut parts = protocol.describe(state)?;
    if (state.is_object() || state.is_array()) && parts == [format!("{:?}", protocol.parse(state)?)] {
        parts.clear();
        add_leaves("state", state, &mut parts);
    }
    Ok(parts)
}

fn add_leaves(path: &str, value: &Value, leaves: &mut Vec<String>) {
    match value {
        Value::Object(fields) if !fields.is_empty() => {
            fields.iter().for_each(|(name, field)| add_leaves(&format!("{path}.{name}"), field, leaves));
        }
        Value::Array(items) if !items.is_empty() => {
            items
                .iter()
                .zip(0..)
                .for_each(|(item, place)| add_leaves(&format!("{path}.{place}"), item, leaves));
        }
        _ => leaves.push(format!("{} = {value}", path.trim_start_matches("state."))),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_state_without_a_description_has_the_fields_of_its_json() {
        let mut leaves = Vec::new();
        super::add_leaves(
            "state",
            &serde_json::json!({ "leads": true, "timers": [3, 4], "seen": [] }),
            &mut leaves,
        );
        assert_eq!(leaves, ["leads = true", "timers.0 = 3", "timers.1 = 4", "seen = []"]);
    }
}
