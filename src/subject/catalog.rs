//! The protocols that a program has.

use std::sync::Arc;

use anyhow::{Result, bail, ensure};
use spatial_pp_checks::{Problem, World, spelling};

use super::{Growth, Settings, Variant};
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
pub struct OneProtocol<F>(pub F);

impl<P: Problem, F: Fn(&World) -> Arc<P> + Send + Sync> Catalog for OneProtocol<F> {
    fn open(&self, settings: &mut Settings, world: &World, _: Purpose) -> Result<Erased> {
        let name = settings.protocol.get_or_insert_with(|| P::NAME.into());
        ensure!(spelling::is_same(name, P::NAME), "this program has the protocol {}, not {name:?}", P::NAME);
        *name = P::NAME.into();
        accept(settings, &[])?;
        let (protocol, k) = (Erased::of(self.0(world)), world.dimension());
        if let Some(own) = protocol.problem.required_dimension().filter(|&own| own != k) {
            bail!("{} was made for k = {own}, and the positions have k = {k}", P::NAME);
        }
        note_dimension(settings, world, &protocol);
        Ok(protocol)
    }
}

pub(super) fn note_dimension(settings: &mut Settings, world: &World, protocol: &Erased) {
    if protocol.queries() != spatial_pp_spec::QueryKind::Nothing {
        settings.k = Some(world.dimension());
    }
}

/// A parameter that would be ignored is refused, lest the user believe that it had an effect.
pub(super) fn accept(settings: &Settings, accepted: &[&str]) -> Result<()> {
    let given = [
        ("--variant", settings.variant == Some(Variant::Printed)),
        ("--log-n", settings.log_n.is_some()),
        ("--buffer-factor", settings.buffer_factor.is_some()),
        ("--deadline", settings.deadline.is_some()),
        ("--deadline-factor", settings.deadline_factor.is_some()),
        ("--tolerance", settings.tolerance.is_some()),
    ];
    match given.iter().find(|(flag, is_given)| *is_given && !accepted.contains(flag)) {
        Some(("--variant", _)) => {
            bail!("{} has no printed variant that differs; leave out --variant", settings.name())
        }
        Some((flag, _)) => bail!("{flag} does not apply to {}", settings.name()),
        None => Ok(()),
    }
}
