//! Five parameters of the paper had flags and stored keys of their own before a protocol could declare any. This
//! file keeps those forms, so that nothing else need know them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use spatial_pp_spec::Rational;

use super::parameter::as_whole;
use super::{Settings, Variant};

pub const LOG_N: &str = "log-n";
pub const BUFFER_FACTOR: &str = "buffer-factor";
pub const DEADLINE_FACTOR: &str = "deadline-factor";
pub const DEADLINE: &str = "deadline";
pub const TOLERANCE: &str = "tolerance";
const ALL: [&str; 5] = [LOG_N, BUFFER_FACTOR, DEADLINE_FACTOR, DEADLINE, TOLERANCE];

/// `None` for a parameter that has no flag of its own.
pub fn place(name: &str) -> Option<usize> {
    ALL.iter().position(|&own| own == name)
}

/// What a message calls the parameter.
pub fn called(name: &str) -> String {
    if place(name).is_some() { format!("--{name}") } else { format!("the parameter {name}") }
}

pub fn argument(name: &str, value: &Rational) -> String {
    if place(name).is_some() { format!("--{name} {value}") } else { format!("--set {name}={value}") }
}

/// The parameter that says the same thing in another way.
pub(super) fn excluded_by(name: &str) -> Option<&'static str> {
    [[DEADLINE, DEADLINE_FACTOR], [DEADLINE_FACTOR, DEADLINE]]
        .iter()
        .find(|[own, _]| *own == name)
        .map(|[_, other]| *other)
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct StoredSettings {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub protocol: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variant: Option<Variant>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log_n: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub buffer_factor: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline_factor: Option<Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deadline: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tolerance: Option<Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<Rational>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub noise: Option<Rational>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub parameters: BTreeMap<String, Rational>,
}

impl From<StoredSettings> for Settings {
    fn from(stored: StoredSettings) -> Self {
        let StoredSettings { protocol, k, variant, start, mut parameters, range, noise, .. } = stored;
        let whole = |value: Option<u32>| value.map(|value| Rational::integer(value.into()));
        let own_keys = [
            whole(stored.log_n),
            whole(stored.buffer_factor),
            stored.deadline_factor,
            whole(stored.deadline),
            stored.tolerance,
        ];
        parameters
            .extend(ALL.into_iter().zip(own_keys).filter_map(|(name, value)| Some((name.into(), value?))));
        Self { protocol, k, variant, start, parameters, range, noise }
    }
}

impl From<Settings> for StoredSettings {
    fn from(Settings { protocol, k, variant, start, mut parameters, range, noise }: Settings) -> Self {
        let [log_n, buffer_factor, deadline] = [LOG_N, BUFFER_FACTOR, DEADLINE]
            .map(|name| parameters.get(name).and_then(as_whole).inspect(|_| drop(parameters.remove(name))));
        let [deadline_factor, tolerance] = [DEADLINE_FACTOR, TOLERANCE].map(|name| parameters.remove(name));
        Self {
            protocol,
            k,
            variant,
            start,
            log_n,
            buffer_factor,
            deadline_factor,
            deadline,
            tolerance,
            range,
            noise,
            parameters,
        }
    }
}

/// `time` names the file of its finished trials after this text, so it must not change for the same options.
pub fn store_key(settings: &Settings) -> String {
    let StoredSettings {
        protocol,
        k,
        variant,
        start,
        log_n,
        buffer_factor,
        deadline_factor,
        deadline,
        tolerance,
        range,
        noise,
        parameters,
    } = settings.clone().into();
    let declared =
        if parameters.is_empty() { String::new() } else { format!(", parameters: {parameters:?}") };
    format!(
        "Settings {{ protocol: {protocol:?}, k: {k:?}, variant: {variant:?}, start: {start:?}, log_n: {log_n:?}, \
         buffer_factor: {buffer_factor:?}, deadline_factor: {deadline_factor:?}, deadline: {deadline:?}, \
         tolerance: {tolerance:?}, range: {range:?}, noise: {noise:?}{declared} }}"
    )
}
