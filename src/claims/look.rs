//! One look at the trials of a statistical test.

use spatial_pp_checks::Limits;

use super::context::Context;
use super::studies::{Quantity, Study};
use crate::base::Result;
use crate::statistics::{Column, Sample};

/// The options of one look.
pub(crate) struct Look<'a> {
    pub sizes: [usize; 3],
    pub trials: usize,
    pub quantity: Quantity,
    /// For each interval.
    pub risk: f64,
    pub limits: &'a Limits,
    pub context: &'a mut Context,
}

impl Look<'_> {
    pub fn columns(&mut self, study: &Study) -> Result<Vec<Column>> {
        let column = |n: usize| {
            let observed = study.observe(n, self.trials, self.limits, self.context)?;
            let sample = Sample::new(observed.iter().map(|each| each.values[self.quantity.0]));
            Ok(Column {
                n: n as f64,
                sample,
                censored: observed.iter().filter(|each| !each.is_finished).count(),
            })
        };
        self.sizes.into_iter().map(column).collect()
    }
}
