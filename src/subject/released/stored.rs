//! The settings as traces and shards have them.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use spatial_pp_spec::Rational;

use super::names::{ALL, BUFFER_FACTOR, DEADLINE, DEADLINE_FACTOR, LOG_N, TOLERANCE};
use crate::populations::GraphSetting;
use crate::rules::RulesSetting;
use crate::subject::conditions::Conditions;
use crate::subject::settings::{Settings, Variant, as_whole};

impl Serialize for Settings {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        StoredSettings::from(self.clone()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredSettings::deserialize(deserializer).map(Self::from)
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct StoredSettings {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub protocol: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rules: Option<RulesSetting>,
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
    pub graph: Option<GraphSetting>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub noise: Option<Rational>,
    #[serde(skip_serializing_if = "Conditions::is_default")]
    pub conditions: Conditions,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub parameters: BTreeMap<String, Rational>,
}

impl From<StoredSettings> for Settings {
    fn from(stored: StoredSettings) -> Self {
        let StoredSettings {
            protocol,
            rules,
            k,
            variant,
            start,
            mut parameters,
            range,
            graph,
            noise,
            conditions,
            ..
        } = stored;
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
        Self { protocol, rules, k, variant, start, parameters, range, graph, noise, conditions }
    }
}

impl From<Settings> for StoredSettings {
    fn from(
        Settings { protocol, rules, k, variant, start, mut parameters, range, graph, noise, conditions }: Settings,
    ) -> Self {
        let [log_n, buffer_factor, deadline] = [LOG_N, BUFFER_FACTOR, DEADLINE]
            .map(|name| parameters.get(name).and_then(as_whole).inspect(|_| drop(parameters.remove(name))));
        let [deadline_factor, tolerance] = [DEADLINE_FACTOR, TOLERANCE].map(|name| parameters.remove(name));
        Self {
            protocol,
            rules,
            k,
            variant,
            start,
            log_n,
            buffer_factor,
            deadline_factor,
            deadline,
            tolerance,
            range,
            graph,
            noise,
            conditions,
            parameters,
        }
    }
}

/// `time` names the file of its finished trials after this text, so it must not change for the same options.
pub fn store_key(settings: &Settings) -> String {
    let StoredSettings {
        protocol,
        rules,
        k,
        variant,
        start,
        log_n,
        buffer_factor,
        deadline_factor,
        deadline,
        tolerance,
        range,
        graph,
        noise,
        conditions,
        parameters,
    } = settings.clone().into();
    let declared =
        if parameters.is_empty() { String::new() } else { format!(", parameters: {parameters:?}") };
    let graph = graph.map_or(String::new(), |graph| format!(", graph: {}", serde_json::json!(graph)));
    let rules = rules.map_or(String::new(), |rules| format!(", rules: {}", rules.digest));
    let conditions: String =
        conditions.listed().into_iter().map(|(flag, value)| format!(", {flag}{value}")).collect();
    format!(
        "Settings {{ protocol: {protocol:?}, k: {k:?}, variant: {variant:?}, start: {start:?}, log_n: {log_n:?}, \
         buffer_factor: {buffer_factor:?}, deadline_factor: {deadline_factor:?}, deadline: {deadline:?}, \
         tolerance: {tolerance:?}, range: {range:?}, noise: {noise:?}{declared}{graph}{rules}{conditions} }}"
    )
}
