//! The formats of position files.

mod delimited;
mod split;
pub(super) mod tsplib;
pub(super) mod xyz;
