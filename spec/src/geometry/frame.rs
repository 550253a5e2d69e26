use std::borrow::Cow;
use std::sync::Arc;

use super::Label;
use super::coordinates::Coordinates;
use crate::Rational;

/// Perpendicular axes, each with a unit of length whose square is rational.
///
/// Rational points have irrational coordinates along a leader's axes, but along one axis these
/// are all rational multiples of one root. With that root as the unit, they are rational again.
#[derive(Debug)]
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

    /// The frame in which all of `labels` are rational, if there is any such frame.
    pub fn for_labels<'a>(labels: impl Iterator<Item = &'a Label> + Clone) -> Option<Cow<'a, Arc<Self>>> {
        let first = labels.clone().next()?.frame();
        if labels.clone().all(|label| Arc::ptr_eq(label.frame(), first)) {
            return Some(Cow::Borrowed(first));
        }
        let widest = labels.clone().map(Label::frame).max_by_key(|frame| frame.axes())?;
        // The labels of one leader are like this, since each new axis extends the frame before it.
        if labels.clone().all(|label| widest.squared_units.starts_with(&label.frame().squared_units)) {
            return Some(Cow::Borrowed(widest));
        }
        let unit_of = |axis: usize| {
            let user = labels.clone().find(|label| label.uses(axis));
            &user.map_or(widest, Label::frame).squared_units[axis]
        };
        Some(Cow::Owned(Self::new((0..widest.axes()).map(unit_of).cloned().collect())))
    }

    pub fn axes(&self) -> usize {
        self.squared_units.len()
    }

    pub fn dot(&self, a: &Coordinates, b: &Coordinates) -> Rational {
        let terms = a.iter().zip(b.iter()).zip(&self.weights);
        terms.map(|((a, b), weight)| a * b * weight).sum::<Rational>() / &self.denominator
    }
}
