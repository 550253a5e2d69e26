//! An agent's state without its type: as JSON, and as a picture shows it.

use anyhow::{Result, bail};
use serde_json::Value;
use spatial_pp_checks::{Colour, Cut, Problem, contract};
use spatial_pp_spec::{Contact, Label};

/// What a picture shows of an agent.
#[derive(Clone, PartialEq)]
pub struct Appearance {
    pub colour: Colour,
    pub is_leader: bool,
    pub label: Option<Label>,
    pub contacts: Vec<Contact>,
}

pub fn appearance<P: Problem>(problem: &P, state: &P::State) -> Appearance {
    Appearance {
        colour: problem.colour(state),
        is_leader: problem.is_leader(state),
        label: problem.label(state).map(std::borrow::Cow::into_owned),
        contacts: problem.contacts(state).to_vec(),
    }
}

/// Traces are told and replayed from this form, so it must lose nothing.
pub fn to_json<S: Eq + std::fmt::Debug + serde::Serialize + serde::de::DeserializeOwned>(
    state: &S,
) -> Result<Value> {
    let shown = || contract::shown(state);
    let json = serde_json::to_value(state)
        .map_err(|error| Cut::Breach(format!("the state {} cannot be stored as JSON: {error}", shown())))?;
    if !S::deserialize(&json).is_ok_and(|read| read == *state) {
        bail!(Cut::Breach(format!(
            "the state {} is not the same once it has been stored as JSON and read back; `Serialize` must keep all of it",
            shown()
        )));
    }
    Ok(json)
}
