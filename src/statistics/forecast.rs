//! The means that a protocol predicts for an experiment.

use spatial_pp_checks::Until;
use spatial_pp_spec::QueryKind;

use super::Experiment;
use crate::base::digest::digest;
use crate::subject::{Catalog, Prediction, Values};

/// A prediction may take a while to work out, so that waits until somebody asks.
pub struct Forecast {
    mean: fn(&Values) -> Option<Prediction>,
    /// For each size.
    values: Vec<Values>,
    allows_estimates: bool,
}

impl Forecast {
    pub fn of(experiment: &Experiment, catalog: &Catalog) -> Option<Self> {
        let Experiment { sizes, settings, .. } = experiment;
        let definition = catalog.definition_of(&settings[0])?;
        // A shard may be that of another program's protocol with the same name.
        let is_same = definition.growth(&settings[0], sizes[0]) == experiment.predicted;
        let values =
            sizes.iter().zip(settings).map(|(&n, settings)| definition.values_to_predict(settings, n));
        Some(Self {
            mean: definition.mean.filter(|_| {
                is_same
                    && experiment.states.is_none()
                    && experiment.faults.fault_at.is_none()
                    && experiment.until == Until::Silent
            })?,
            values: values.collect::<Option<_>>()?,
            // The digest covers the given points and the leader's number, so this is that of generated points.
            allows_estimates: definition.queries == QueryKind::Nothing
                || experiment.positions == digest(*b"0"),
        })
    }

    pub fn at(&self, n: usize) -> Option<Prediction> {
        let prediction = (self.mean)(self.values.iter().find(|values| values.n() == n)?);
        prediction.filter(|prediction| self.allows_estimates || prediction.source.is_none())
    }
}
