//! The protocols that a program has.

use spatial_pp_checks::engine::{contract, spelling};

use super::{Definition, Settings};
use crate::base::{Error, InContext, Result, ensure};

/// Each protocol, with what the program's author has set for it. A command's options take precedence over that.
#[derive(Clone)]
pub struct Catalog(Vec<(Definition, Settings)>);

impl Catalog {
    pub fn new(members: Vec<(Definition, Settings)>) -> Result<Self> {
        let catalog = Self(members);
        ensure!(!catalog.0.is_empty(), "the program has no protocol");
        contract::require_distinct("the protocols of a program", catalog.names().into_iter())
            .map_err(Error::Contract)?;
        Ok(catalog)
    }

    pub fn of_one(definition: Definition) -> Self {
        Self(vec![(definition, Settings::default())])
    }

    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.0.iter().map(|(definition, _)| definition)
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.definitions().map(|definition| definition.name).collect()
    }

    /// The protocol that a user means by this name. A program's only one need not be named.
    pub fn find(&self, name: &str) -> Result<&Definition> {
        self.member(name).map(|(definition, _)| definition)
    }

    /// A rule file has none, even if it has the name of one.
    pub fn definition_of(&self, settings: &Settings) -> Option<&Definition> {
        self.find(settings.name()).ok().filter(|_| settings.rules.is_none())
    }

    pub fn preset(&self, settings: &Settings) -> Settings {
        self.member(settings.name())
            .ok()
            .filter(|_| settings.rules.is_none())
            .map(|(_, preset)| preset.clone())
            .unwrap_or_default()
    }

    fn member(&self, name: &str) -> Result<&(Definition, Settings)> {
        if let [only @ (Definition { name: own, .. }, _)] = &self.0[..] {
            ensure!(
                name.is_empty() || spelling::is_same(name, own),
                "this program has the protocol {own}, not {name:?}"
            );
            return Ok(only);
        }
        let names = self.names();
        let (listed, meant) = (names.join(", "), spelling::find(name, &names));
        ensure!(!name.is_empty(), "name a protocol: {listed}");
        self.0.iter().find(|(definition, _)| Some(definition.name) == meant).with_context(|| {
            let hint = if name.contains('.') { ", and the name of a rule file ends in .rules" } else { "" };
            format!(
                "there is no protocol {name:?}{}; there are {listed}{hint}",
                spelling::suggestion(name, &names)
            )
        })
    }

    /// The one protocol of a [`Setup`](super::Setup) that a user has made.
    pub(super) fn first_mut(&mut self) -> &mut Definition {
        &mut self.0[0].0
    }
}
