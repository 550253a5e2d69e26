//! Reads a protocol in the JSON of Peregrine. Its pairs are unordered, and it asks for no silence.

use std::collections::{BTreeMap, HashMap};

use serde::Deserialize;
use serde::de::IgnoredAny;
use spatial_pp_checks::engine::spelling;
use spatial_pp_spec::Rational;

use super::formula;
use super::reader::LineReader;
use super::table::{Arrow, RuleTable, Specification, StateNames, Stated};
use crate::base::words::printable;
use crate::base::{Error, InContext, Result, bail, ensure};

/// The last five say nothing about what a protocol does. Any other key might, so it cannot be passed over.
const KEYS: [&str; 11] = [
    "states",
    "transitions",
    "initialStates",
    "trueStates",
    "predicate",
    "precondition",
    "title",
    "name",
    "description",
    "statesStyle",
    "parameters",
];

type Keys = BTreeMap<String, IgnoredAny>;

#[derive(Deserialize)]
#[serde(untagged, expecting = "a state must be a string or a whole number")]
enum JsonState {
    Text(String),
    Number(i64),
}

impl JsonState {
    fn name(&self) -> String {
        match self {
            Self::Text(text) => printable(text).trim().into(),
            Self::Number(number) => number.to_string(),
        }
    }
}

#[derive(Deserialize)]
struct JsonTransition {
    pre: [JsonState; 2],
    post: [JsonState; 2],
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct JsonProtocol {
    states: Vec<JsonState>,
    transitions: Vec<JsonTransition>,
    initial_states: Vec<JsonState>,
    true_states: Vec<JsonState>,
    predicate: String,
    precondition: Option<String>,
}

#[derive(Deserialize)]
struct Wrapped<T> {
    protocol: Option<T>,
}

pub fn parse(text: &str) -> Result<RuleTable> {
    let unwrapped =
        |wrapped: Wrapped<JsonProtocol>| wrapped.protocol.map_or_else(|| serde_json::from_str(text), Ok);
    let json =
        serde_json::from_str(text).and_then(unwrapped).context("expected a protocol in Peregrine's JSON")?;
    let keys: Wrapped<Keys> = serde_json::from_str(text).context("expected an object")?;
    let keys = keys.protocol.map_or_else(|| serde_json::from_str(text), Ok).context("expected an object")?;
    if let Some(key) = keys.keys().find(|key| !KEYS.contains(&key.as_str())) {
        bail!(
            "there is no key {:?}{}; remove it if it does not change the protocol",
            format!("{key:.100}"),
            spelling::suggestion(key, &KEYS)
        );
    }
    let mut states = StateNames::default();
    for state in &json.states {
        ensure!(!states.0.contains_key(&state.name()), "states: {:?} is there twice", state.name());
        states.mention(&state.name(), 0).map_err(Error::Input)?;
    }
    let find = |name: &str| {
        let unknown = || {
            let known = Vec::from_iter(states.0.keys().map(String::as_str));
            format!(
                "expected one of the protocol's `states`, but found {:?}{}",
                format!("{name:.100}"),
                spelling::suggestion(name, &known)
            )
        };
        states.0.get_index_of(name).ok_or_else(unknown)
    };
    let place = |state: &JsonState| find(&state.name()).map_err(Error::Input);
    let stated = |key: &str, text: &str| {
        let text = printable(text);
        let condition = formula::parse(LineReader::new(&text, 0), &mut |name, at| {
            find(name).map_err(|unknown| at.error(&unknown))
        });
        Ok::<_, Error>(Stated { condition: condition.context(key)?.0, text })
    };

    let (mut arrows, mut rivals) = (Vec::new(), HashMap::<_, i128>::new());
    let unordered = |[a, b]: [usize; 2]| [a.min(b), a.max(b)];
    for (JsonTransition { pre, post }, number) in json.transitions.iter().zip(1..) {
        let both = |[a, b]: &[JsonState; 2]| {
            place(a).and_then(|a| Ok([a, place(b)?])).with_context(|| format!("transition {number}"))
        };
        let arrow = Arrow {
            before: both(pre)?,
            after: both(post)?,
            is_symmetric: true,
            chance: Rational::ONE,
            line: 0,
        };
        *rivals.entry(unordered(arrow.before)).or_default() += 1;
        arrows.push(arrow);
    }
    arrows
        .iter_mut()
        .for_each(|arrow| arrow.chance = Rational::fraction(1, rivals[&unordered(arrow.before)]));

    let starts: indexmap::IndexSet<_> =
        json.initial_states.iter().map(place).collect::<Result<_>>().context("initialStates")?;
    ensure!(!starts.is_empty(), "initialStates: expected at least one state");
    let mut says_yes = vec![false; states.len()];
    for state in &json.true_states {
        says_yes[place(state).context("trueStates")?] = true;
    }
    let specification =
        Specification::Computes { predicate: stated("predicate", &json.predicate)?, says_yes };
    let given = json
        .precondition
        .filter(|text| !["", "true"].contains(&text.trim()))
        .map(|text| stated("precondition", &text))
        .transpose()?;
    Ok(RuleTable {
        states,
        arrows,
        starts: starts.into_iter().collect(),
        leader: None,
        specification,
        given,
        needs_silence: false,
    })
}
