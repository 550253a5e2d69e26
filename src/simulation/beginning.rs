//! A run may go part of its way on counts and part agent by agent. It changes over at a moment that only its past has
//! chosen, so its distribution stays the same.

use std::sync::Arc;

use spatial_pp_checks::World;

use super::Finished;
use super::curves::Sampler;
use super::kernel::Handover;
use super::scheduler::Resumption;

/// Where a stretch of a run begins.
pub(super) struct Beginning<'a> {
    pub world: Arc<World>,
    pub parts: Handover,
    /// `None` at the start of the run.
    pub resumed: Option<Resumption>,
    pub first_measures: Vec<(&'static str, f64)>,
    pub sampler: Sampler<'a>,
}

pub(super) enum Stretch<'a> {
    Last(Finished),
    /// The other way of running has become the faster one.
    Before(Beginning<'a>),
}
