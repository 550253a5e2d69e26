use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use spatial_pp_spec::Rational;

use super::{Conditions, released};
use crate::base::values::MAX_K;
use crate::base::words::grouped;
use crate::base::{Result, ensure};
use crate::populations::{Graph, GraphSetting};
use crate::rules::{Rules, RulesSetting};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Variant {
    /// With the faults of the text mended
    Repaired,
    /// As its paper prints it
    Printed,
}

impl Variant {
    pub fn other(self) -> Self {
        if self == Self::Printed { Self::Repaired } else { Self::Printed }
    }
}

/// The protocol, its parameters and its environment. Traces and shards store this.
#[derive(Clone, Default, PartialEq)]
pub struct Settings {
    pub protocol: Option<String>,
    /// If there are any, they are the protocol, whichever others the program has.
    pub rules: Option<RulesSetting>,
    pub k: Option<usize>,
    pub variant: Option<Variant>,
    pub start: Option<String>,
    pub parameters: BTreeMap<String, Rational>,
    pub range: Option<Rational>,
    pub graph: Option<GraphSetting>,
    pub noise: Option<Rational>,
    pub conditions: Conditions,
}

impl Settings {
    pub fn of_rules(rules: Rules) -> Self {
        Self { protocol: Some(rules.name.into()), rules: Some(rules.into()), ..Self::default() }
    }

    pub fn name(&self) -> &str {
        self.protocol.as_deref().unwrap_or_default()
    }

    pub fn rules(&self) -> Option<&Rules> {
        self.rules.as_ref()?.rules.as_ref()
    }

    pub fn graph(&self) -> Option<&Graph> {
        self.graph.as_ref().map(|setting| &setting.0)
    }

    /// Whether everybody meets everybody, and equally often.
    pub fn is_complete(&self) -> bool {
        !self.meets_by_distance() && self.graph.is_none()
    }

    pub fn meets_by_distance(&self) -> bool {
        self.range.is_some() || self.conditions.near.is_some()
    }

    /// Whether queries are exact, and nothing else departs from the model but who can meet.
    pub fn is_ideal(&self) -> bool {
        self.noise.is_none() && self.conditions.is_default()
    }

    /// Whether they apply only to the very agents for which they were made.
    pub fn has_edge_list(&self) -> bool {
        self.graph().is_some_and(|graph| !graph.is_built_in())
    }

    pub fn variant_name(&self) -> &'static str {
        if self.variant == Some(Variant::Printed) { "as printed" } else { "as repaired" }
    }

    pub fn set(&mut self, name: &str, value: Rational) {
        released::excluded_by(name).and_then(|other| self.parameters.remove(other));
        self.parameters.insert(name.into(), value);
    }

    /// These, and where they say nothing, the others.
    pub fn or(self, mut others: Self) -> Self {
        self.parameters.into_iter().for_each(|(name, value)| others.set(&name, value));
        Self {
            protocol: self.protocol.or(others.protocol),
            rules: self.rules.or(others.rules),
            k: self.k.or(others.k),
            variant: self.variant.or(others.variant),
            start: self.start.or(others.start),
            parameters: others.parameters,
            range: self.range.or(others.range),
            graph: self.graph.or(others.graph),
            noise: self.noise.or(others.noise),
            conditions: self.conditions.or(others.conditions),
        }
    }

    /// The parameters are checked when the protocol is opened, since only it knows them.
    pub fn validate(&self) -> Result<()> {
        let k = self.k.unwrap_or(1);
        ensure!((1..=MAX_K).contains(&k), "-k must be from 1 to {MAX_K}, not {k}");
        ensure!(
            !self.range.iter().chain(&self.noise).any(Rational::is_negative),
            "range and noise cannot be negative"
        );
        ensure!(
            !self.meets_by_distance() || self.graph.is_none(),
            "--{} and --graph both say who meets; give one of them",
            if self.range.is_some() { "range" } else { "near" }
        );
        Ok(())
    }

    /// In the order in which titles and commands have them.
    pub fn listed_parameters(&self) -> Vec<(&str, &Rational)> {
        let mut listed: Vec<_> = self.parameters.iter().map(|(name, value)| (name.as_str(), value)).collect();
        listed.sort_by_key(|(name, _)| released::place(name).unwrap_or(usize::MAX));
        listed
    }

    pub fn title(&self, n: Option<usize>) -> String {
        fn part(name: &str, value: Option<impl ToString>) -> String {
            value.map_or(String::new(), |value| format!(", {name} {}", value.to_string()))
        }
        let parameters = self
            .listed_parameters()
            .into_iter()
            .map(|(name, value)| part(&name.replace('-', " "), Some(value)));
        let parts = [
            self.name().into(),
            if self.variant == Some(Variant::Printed) { " (as printed)" } else { "" }.into(),
            part("n =", n.map(grouped)),
            part("k =", self.k),
            part("start", self.start.as_ref()),
            parameters.collect(),
            part("range", self.range.as_ref()),
            part("graph", self.graph()),
            part("noise", self.noise.as_ref()),
            self.conditions
                .listed()
                .into_iter()
                .map(|(flag, value)| format!(", {}{value}", flag.replace('-', " ")))
                .collect(),
        ];
        parts.concat()
    }
}

pub fn as_whole(value: &Rational) -> Option<u32> {
    value.words().filter(|&(_, denominator)| denominator == 1)?.0.try_into().ok()
}

/// Decides the defaults: a search needs tiny counters, and an exact answer a single start.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    SearchAllStarts,
    SearchOneStart,
    Simulate,
}
