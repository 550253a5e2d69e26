use std::sync::Arc;

use super::coordinates::Coordinates;
use crate::Rational;

/// Perpendicular axes, each with a unit of length whose square is rational.
///
/// Rational points have irrational coordinates along a leader's axes, but along one axis these
/// are all rational multiples of one root. With that root as the unit, they are rational again.
///
/// Frames compare by value, so no result depends on what shares memory. `Arc` sees at once that a frame equals itself.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Frame {
    pub squared_units: Vec<Rational>,
    /// The squared units as integers over one denominator, so that a sum needs one division.
    weights: Vec<Rational>,
    denominator: Rational,
}

impl Frame {
    pub fn new(squared_units: Vec<Rational>) -> Arc<Self> {
        let denominator =
            squared_units.iter().fold(Rational::ONE, |common, unit| (unit * &common).denominator() * common);
        let weights = squared_units.iter().map(|unit| unit * &denominator).collect();
        Arc::new(Self { squared_units, weights, denominator })
    }

    pub fn axes(&self) -> usize {
        self.squared_units.len()
    }

    pub fn dot(&self, a: &Coordinates, b: &Coordinates) -> Rational {
        let terms = a.iter().zip(b.iter()).zip(&self.weights);
        terms.map(|((a, b), weight)| a * b * weight).sum::<Rational>() / &self.denominator
    }
}
