//! An agent's state without its type: as JSON, and as a picture shows it.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;
use spatial_pp_checks::engine::any::AnyState;
use spatial_pp_checks::engine::contract;
use spatial_pp_checks::{Colour, Problem};
use spatial_pp_spec::{Contact, Label, QueryKind, QueryModel};

use crate::base::{Error, Result};

/// What a picture shows of an agent.
#[derive(Clone, PartialEq)]
pub struct Appearance {
    pub colour: Colour,
    pub is_leader: bool,
    pub label: Option<Label>,
    pub contacts: Vec<Contact>,
    /// Its description, if the protocol measures nothing and a picture has little else to show.
    pub words: Vec<String>,
}

/// The other forms that a problem's states can take.
pub trait Forms: Send + Sync {
    fn appearance(&self, state: &AnyState) -> Appearance;
    fn parse(&self, json: &Value) -> serde_json::Result<AnyState>;
    /// In serde's data model, which still shows enums and options.
    fn content(&self, state: &AnyState) -> serde_content::Result<serde_content::Value<'static>>;
}

impl<P: Problem> Forms for P {
    fn appearance(&self, state: &AnyState) -> Appearance {
        let state = state.typed();
        Appearance {
            colour: self.colour(state),
            is_leader: self.is_leader(state),
            label: self.label(state).map(std::borrow::Cow::into_owned),
            contacts: self.contacts(state).to_vec(),
            words: if P::Queries::KIND == QueryKind::Nothing { self.describe(state) } else { Vec::new() },
        }
    }

    fn parse(&self, json: &Value) -> serde_json::Result<AnyState> {
        P::State::deserialize(json).map(AnyState::new)
    }

    fn content(&self, state: &AnyState) -> serde_content::Result<serde_content::Value<'static>> {
        serde_content::Serializer::new().human_readable().serialize(state.typed::<P::State>())
    }
}

impl dyn Forms + '_ {
    pub fn to_text(&self, state: &AnyState) -> Option<Box<RawValue>> {
        serde_json::value::to_raw_value(&self.content(state).ok()?).ok()
    }

    /// Traces are told and replayed from this form, so it must lose nothing.
    pub fn to_json(&self, state: &AnyState) -> Result<Value> {
        let shown = || contract::shown(state);
        let unfit = |error: String| {
            Error::Contract(format!("the state {} cannot be stored as JSON: {error}", shown()))
        };
        let content = self.content(state).map_err(|error| unfit(error.to_string()))?;
        let json = serde_json::to_value(content).map_err(|error| unfit(error.to_string()))?;
        if !self.parse(&json).is_ok_and(|read| read == *state) {
            return Err(Error::Contract(format!(
                "the state {} is not the same once it has been stored as JSON and read back; `Serialize` must keep all of it",
                shown()
            )));
        }
        Ok(json)
    }
}
