//! The specification's geometry, file by file, and the prover's means to make and to read labels.

// Some files get a method here that takes their type apart. No pattern leaves a field out, so the prover does not
// compile once such a type holds something that the lemmas do not know of.

/// The real `Contacts`, over whichever `Label` is in scope above it.
macro_rules! real_contacts {
    () => {
        pub mod contacts {
            include!("../../../../spec/src/geometry/contacts.rs");

            impl Contacts {
                pub fn in_order(contacts: Vec<Contact>) -> Self {
                    Self(contacts.into())
                }

                pub fn as_stored(&self) -> Vec<Contact> {
                    let Self(contacts) = self;
                    contacts.to_vec()
                }
            }
        }
    };
}

real_contacts!();

mod coordinates {
    include!("../../../../spec/src/geometry/coordinates.rs");

    impl Coordinates {
        pub fn as_stored(&self) -> Vec<Rational> {
            let Self(numbers) = self;
            numbers.to_vec()
        }
    }
}

mod frame {
    include!("../../../../spec/src/geometry/frame.rs");

    impl Frame {
        pub fn as_stored(&self) -> (&[Rational], &[Rational], &Rational) {
            let Self { squared_units, weights, denominator } = self;
            (squared_units, weights, denominator)
        }
    }
}

mod label {
    include!("../../../../spec/src/geometry/label.rs");

    impl Label {
        pub(super) fn as_stored(&self) -> (&Frame, Vec<Rational>) {
            let Self(point) = self;
            let Point { frame, coordinates } = &**point;
            (frame, coordinates.as_stored())
        }
    }
}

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
pub mod over_numbers {
    type Label = crate::Rational;

    real_contacts!();
}

/// The mounted files print tuples through this.
fn write_tuple<T: fmt::Display>(f: &mut fmt::Formatter<'_>, items: impl Iterator<Item = T>) -> fmt::Result {
    match items.map(|item| item.to_string()).collect::<Vec<_>>().as_slice() {
        [only] => f.write_str(only),
        items => write!(f, "({})", items.join(", ")),
    }
}
