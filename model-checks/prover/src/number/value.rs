//! The numbers that a path holds. To compute with them takes the path in turn, so that is in other files.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::algebra::{Exact, Fraction};

/// The results of earlier operations. The paths of a case repeat most of each other's arithmetic.
#[derive(Default)]
pub struct Memory(pub(super) FxHashMap<(&'static str, Fraction, Fraction), Rational>);

/// A number that may depend on the inputs of a lemma. It has the methods of the real `Rational`, and
/// for constants it calls that type. A method either covers all that the real one can do, or ends the
/// path as unsupported.
#[derive(Clone)]
pub enum Rational {
    Constant(Exact),
    Symbolic(Arc<Fraction>),
}
