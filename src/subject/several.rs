//! The protocols of a user's program.

use spatial_pp_checks::World;
use spatial_pp_checks::engine::contract;

use super::{Catalog, Growth, Parameter, Purpose, Settings, Setup, catalog};
use crate::base::{Error, Result, ensure};
use crate::simulation::Erased;

pub struct SeveralProtocols {
    names: Vec<&'static str>,
    members: Vec<Setup>,
}

impl SeveralProtocols {
    pub fn new(members: Vec<Setup>) -> Result<Self> {
        let names: Vec<_> = members.iter().flat_map(declaration).map(|(name, _)| name).collect();
        ensure!(!members.is_empty(), "the program has no protocol");
        contract::require_distinct("the protocols of a program", names.iter().copied())
            .map_err(Error::Contract)?;
        Ok(Self { names, members })
    }

    /// A program's only protocol need not be named.
    fn member(&self, name: &str) -> Result<(&'static str, &Setup)> {
        let place = match self.names[..] {
            [own] => {
                let is_own = name.is_empty() || catalog::find(name, &[own]).is_ok();
                ensure!(is_own, "this program has the protocol {own}, not {name:?}");
                0
            }
            _ => catalog::find(name, &self.names)?,
        };
        Ok((self.names[place], &self.members[place]))
    }
}

/// That of the setup's own protocol, since its catalog may have others.
fn declaration(setup: &Setup) -> Option<(&'static str, Vec<Parameter>)> {
    let is_own = |(name, _): &(&str, _)| setup.settings.protocol.iter().all(|own| own == name);
    setup.catalog.declarations().into_iter().find(is_own)
}

impl Catalog for SeveralProtocols {
    fn open(&self, settings: &mut Settings, world: &World, purpose: Purpose) -> Result<Erased> {
        let (name, member) = self.member(settings.name())?;
        settings.protocol = Some(name.into());
        member.catalog.open(settings, world, purpose)
    }

    fn declarations(&self) -> Vec<(&'static str, Vec<Parameter>)> {
        self.members.iter().flat_map(declaration).collect()
    }

    fn preset(&self, protocol: Option<&str>) -> Settings {
        self.member(protocol.unwrap_or_default())
            .map(|(_, member)| member.settings.clone())
            .unwrap_or_default()
    }

    fn k_is_dimension(&self, protocol: &str) -> bool {
        self.member(protocol).map_or(true, |(name, member)| member.catalog.k_is_dimension(name))
    }

    fn predicted_growth(&self, settings: &Settings) -> Option<Growth> {
        self.member(settings.name()).ok()?.1.catalog.predicted_growth(settings)
    }
}
