//! Exact geometry. Distances are always squared, which keeps them rational.

mod contacts;
mod coordinates;
mod frame;
mod label;
mod mirror;
mod projection;
mod vector;

pub use contacts::{Contact, Contacts};
pub use label::Label;
pub(crate) use mirror::mirror_candidates;
pub use projection::{Misfit, Projection};
pub use vector::Vector;

use std::fmt;

/// `3` on the line, `(3, 4)` elsewhere.
fn write_tuple<T: fmt::Display>(f: &mut fmt::Formatter<'_>, items: impl Iterator<Item = T>) -> fmt::Result {
    match items.map(|item| item.to_string()).collect::<Vec<_>>().as_slice() {
        [only] => f.write_str(only),
        items => write!(f, "({})", items.join(", ")),
    }
}
