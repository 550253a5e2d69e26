//! The protocols that a program has.

use spatial_pp_checks::World;
use spatial_pp_checks::engine::spelling;
use spatial_pp_spec::QueryKind;

use super::{Growth, Parameter, Settings, Values, parameter};
use crate::base::{Result, bail, ensure};
use crate::simulation::Erased;

/// Decides the defaults: a search needs tiny counters, and an exact answer a single start.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    SearchAllStarts,
    SearchOneStart,
    Simulate,
}

pub trait Catalog: Send + Sync {
    /// Finds the protocol, and writes into `settings` the defaults that it took.
    fn open(&self, settings: &mut Settings, world: &World, purpose: Purpose) -> Result<Erased>;

    /// Each protocol's name, with its parameters.
    fn declarations(&self) -> Vec<(&'static str, Vec<Parameter>)>;

    /// What the program's author has set for this protocol. A command's options take precedence.
    fn preset(&self, _protocol: Option<&str>) -> Settings {
        Settings::default()
    }

    /// Whether `-k` is the dimension of the positions. A protocol without geometry may give it another meaning.
    fn k_is_dimension(&self, _protocol: &str) -> bool {
        true
    }

    /// Whether a command needs `-k` to repeat a result in this dimension.
    fn needs_dimension(&self, protocol: &str, _dimension: usize) -> bool {
        self.k_is_dimension(protocol)
    }

    /// Whether the program `spp` has these protocols.
    fn is_of_the_paper(&self) -> bool {
        false
    }

    /// How the mean time until silence should grow with n.
    fn predicted_growth(&self, _settings: &Settings) -> Option<Growth> {
        None
    }
}

/// A user's own protocol, with the function that gives it its parameters.
pub struct OneProtocol {
    pub name: &'static str,
    pub parameters: Vec<Parameter>,
    pub make: Box<dyn Fn(&Values) -> Erased + Send + Sync>,
}

impl Catalog for OneProtocol {
    fn open(&self, settings: &mut Settings, world: &World, _: Purpose) -> Result<Erased> {
        let (own, n, dimension) = (self.name, world.size(), world.dimension());
        let name = settings.protocol.replace(own.into()).unwrap_or(own.into());
        ensure!(spelling::is_same(&name, own), "this program has the protocol {own}, not {name:?}");
        parameter::settle(settings, &self.parameters, false, (n, dimension))?;
        let protocol = (self.make)(&Values { n, dimension, by_name: settings.parameters.clone() });
        if let Some(k) = protocol.problem.required_dimension().filter(|&k| k != dimension) {
            bail!("{own} was made for k = {k}, and the positions have k = {dimension}");
        }
        note_dimension(settings, world, &protocol);
        Ok(protocol)
    }

    fn declarations(&self) -> Vec<(&'static str, Vec<Parameter>)> {
        vec![(self.name, self.parameters.clone())]
    }
}

pub(super) fn note_dimension(settings: &mut Settings, world: &World, protocol: &Erased) {
    if protocol.queries() != QueryKind::Nothing {
        settings.k = Some(world.dimension());
    }
}

/// The place of the protocol that a user means by this name.
pub(super) fn find(name: &str, names: &[&'static str]) -> Result<usize> {
    let listed = names.join(", ");
    ensure!(!name.is_empty(), "name a protocol: {listed}");
    match names.iter().position(|&own| Some(own) == spelling::find(name, names)) {
        Some(place) => Ok(place),
        None => {
            bail!("there is no protocol {name:?}{}; there are {listed}", spelling::suggestion(name, names))
        }
    }
}
