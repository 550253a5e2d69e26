//! The Stateright model.

pub(super) mod explorer;
pub(super) mod model;
