//! What a picture shows.

use spatial_pp_checks::{Fault, Pair, World};
use spatial_pp_spec::QueryKind;

use super::backdrop::Backdrop;
use crate::simulation::Appearance;

pub struct Scene<'a> {
    pub world: &'a World,
    pub queries: QueryKind,
    pub backdrop: &'a Backdrop,
    pub agents: &'a [Appearance],
    /// Who has just met, and how they were before.
    pub pair: Option<Pair>,
    pub before: Option<&'a [Appearance; 2]>,
    pub fault: Option<&'a Fault>,
}
