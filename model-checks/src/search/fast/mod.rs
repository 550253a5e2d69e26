//! The graph of numbered configurations.

pub(crate) mod components;
pub(crate) mod graph;
pub(super) mod liveness;
pub(crate) mod system;
