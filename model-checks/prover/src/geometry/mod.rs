//! The specification's geometry, file by file, and the prover's means to make and to read labels.

#[path = "../../../../spec/src/geometry/contacts.rs"]
mod contacts;
#[path = "../../../../spec/src/geometry/coordinates.rs"]
mod coordinates;
#[path = "../../../../spec/src/geometry/frame.rs"]
mod frame;
#[path = "../../../../spec/src/geometry/label.rs"]
mod label;
#[path = "../../../../spec/src/geometry/mirror.rs"]
mod mirror;
#[path = "../../../../spec/src/geometry/projection.rs"]
mod projection;
#[path = "../../../../spec/src/geometry/vector.rs"]
mod vector;

pub mod outline;
pub mod stand_ins;
pub mod stored;

use std::fmt;

pub use contacts::Contact;
pub use label::Label;
pub(crate) use mirror::mirror_candidates;
pub use projection::{Misfit, Projection};
pub use vector::Vector;

/// The real `Contacts` once more, with a number for each label. All that it asks of labels is their order, so
/// what holds with these holds with the real ones.
#[allow(clippy::duplicate_mod)]
#[path = "../../../../spec/src/geometry"]
pub mod over_numbers {
    type Label = crate::Rational;

    pub mod contacts;
}

/// The mounted files print tuples through this.
fn write_tuple<T: fmt::Display>(f: &mut fmt::Formatter<'_>, items: impl Iterator<Item = T>) -> fmt::Result {
    match items.map(|item| item.to_string()).collect::<Vec<_>>().as_slice() {
        [only] => f.write_str(only),
        items => write!(f, "({})", items.join(", ")),
    }
}
