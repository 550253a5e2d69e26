//! One protocol as a program offers it: with its parameters, its variants and its predictions.

use std::sync::Arc;

use spatial_pp_checks::{Problem, World};
use spatial_pp_spec::{QueryKind, QueryModel};

use super::{Growth, Parameter, Prediction, Purpose, Settings, Values, Variant, parameter};
use crate::base::{Result, bail, ensure};
use crate::simulation::Erased;

pub type Maker = Arc<dyn Fn(&Values) -> Erased + Send + Sync>;

/// Fills in the settings that follow from others, for so many agents in this dimension, or refuses them.
type Completion = fn(&mut Settings, (usize, usize), Purpose) -> Result<()>;

#[derive(Clone)]
pub struct Definition {
    pub name: &'static str,
    pub queries: QueryKind,
    pub parameters: Vec<Parameter>,
    pub make: Maker,
    pub printed: Option<Maker>,
    pub growth: Option<fn(&Values) -> Growth>,
    pub mean: Option<fn(&Values) -> Option<Prediction>>,
    pub complete: Completion,
    /// A protocol without geometry may give `-k` another meaning, and is then told that as its dimension.
    pub k_is_dimension: bool,
    /// Whether the program `spp` has it, so that a failure can be repeated there.
    pub is_in_spp: bool,
}

pub fn maker<P: Problem>(make: impl Fn(&Values) -> P + Send + Sync + 'static) -> Maker {
    Arc::new(move |values| Erased::of(Arc::new(make(values))))
}

impl Definition {
    pub fn of<P: Problem>(parameters: Vec<Parameter>, make: Maker) -> Self {
        Self {
            name: P::NAME,
            queries: P::Queries::KIND,
            parameters,
            make,
            printed: None,
            growth: None,
            mean: None,
            complete: |_, _, _| Ok(()),
            k_is_dimension: true,
            is_in_spp: false,
        }
    }

    /// Makes the protocol, and writes into `settings` the defaults that it took.
    pub fn open(&self, settings: &mut Settings, world: &World, purpose: Purpose) -> Result<Erased> {
        let (name, dimension) = (self.name, world.dimension());
        let values = self.values(settings, (world.size(), dimension), purpose)?;
        let protocol = self.printed.as_ref().filter(|_| values.is_printed).unwrap_or(&self.make)(&values);
        if let Some(k) = protocol.problem.required_dimension().filter(|&k| k != dimension) {
            bail!("{name} was made for k = {k}, and the positions have k = {dimension}");
        }
        if self.queries != QueryKind::Nothing {
            settings.k = Some(dimension);
        }
        Ok(protocol)
    }

    fn values(
        &self,
        settings: &mut Settings,
        (n, dimension): (usize, usize),
        purpose: Purpose,
    ) -> Result<Values> {
        settings.protocol = Some(self.name.into());
        let is_printed = settings.variant == Some(Variant::Printed);
        match self.printed {
            Some(_) => settings.variant = settings.variant.or(Some(Variant::Repaired)),
            None => {
                ensure!(!is_printed, "{} has no printed variant that differs; leave out --variant", self.name)
            }
        }
        parameter::settle(settings, &self.parameters, (n, dimension), purpose)?;
        (self.complete)(settings, (n, dimension), purpose)?;
        let dimension = settings.k.filter(|_| !self.k_is_dimension).unwrap_or(dimension);
        Ok(Values { n, dimension, is_printed, by_name: settings.parameters.clone() })
    }

    /// What its predictions are given for runs with these settings. There are none for a range, a graph or noise.
    pub fn values_to_predict(&self, settings: &Settings, n: usize) -> Option<Values> {
        let values = self.values(&mut settings.clone(), (n, settings.k.unwrap_or(2)), Purpose::Simulate).ok();
        values.filter(|_| settings.is_complete() && settings.is_ideal())
    }

    pub fn growth(&self, settings: &Settings, n: usize) -> Option<Growth> {
        Some(self.growth?(&self.values_to_predict(settings, n)?))
    }
}
