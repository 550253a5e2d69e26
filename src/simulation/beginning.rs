//! Where a run that keeps every agent begins.

use std::sync::Arc;

use spatial_pp_checks::World;

use super::curves::Sampler;
use super::kernel::Handover;
use super::scheduler::Resumption;

pub(super) struct Beginning<'a> {
    pub world: Arc<World>,
    pub parts: Handover,
    /// `None` unless the run has gone some way on counts.
    pub resumed: Option<Resumption>,
    pub first_measures: Vec<(&'static str, f64)>,
    pub sampler: Sampler<'a>,
}
