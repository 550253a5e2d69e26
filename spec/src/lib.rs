//! The specification of spatial population protocols (Gąsieniec, Kuszner, Latif, Parasuraman,
//! Spirakis and Stachowiak, arXiv:2411.08434).
//!
//! Each protocol is one exact transition function: see [`Protocol`] and [`protocols`].
//! This crate has no input or output, no randomness and no floating point.

#![forbid(unsafe_code)]
#![deny(missing_docs)]

pub mod beyond;
mod geometry;
mod number;
mod protocol;
pub mod protocols;
mod query;

pub use geometry::{Contact, Contacts, Label, Misfit, Projection, Vector};
pub use number::{NumberError, Rational, Surd};
pub use protocol::{Protocol, Rule};
pub use query::{DistanceQueries, NoQueries, Query, QueryKind, QueryModel, VectorQueries};
