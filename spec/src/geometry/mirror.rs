//! With k independent contacts in k dimensions, two places remain: mirror images in the contacts'
//! hyperplane.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::coordinates::Coordinates;
use super::frame::Frame;
use super::{Contact, Label, Projection};
use crate::Rational;

/// The two candidates of each set of contacts, in a frame that all the contacts share. `None` if a
/// set leaves more places or fewer, or if the contacts between them do not fix such a frame.
pub(crate) fn mirror_candidates<const N: usize>(
    sets: [&[Contact]; N],
    dimension: usize,
) -> Option<Vec<[Label; 2]>> {
    let labels = sets.iter().flat_map(|set| set.iter().map(|contact| &contact.label));
    let has_unit = |axis| labels.clone().any(|label| label.uses(axis));
    let lies_outside = |label: &Label| (dimension..label.frame().axes()).any(|axis| label.uses(axis));
    if !(0..dimension).all(has_unit) || labels.clone().any(lies_outside) {
        return None;
    }
    let frame = Frame::for_labels(labels)?;
    let candidates = |set: &&[Contact]| {
        Projection::in_frame(frame.clone(), set.iter(), dimension).ok()?.mirror_images(dimension)
    };
    sets.iter().map(candidates).collect()
}

impl Projection<'_> {
    fn mirror_images(&self, dimension: usize) -> Option<[Label; 2]> {
        if self.independent_contacts() != dimension || self.scaled_squared_height.is_zero() {
            return None;
        }
        // The edges' cofactors give the normal, and by Cauchy–Binet its squared length is the
        // Gram determinant over the product of the squared units.
        let units = &self.frame.squared_units[..dimension];
        let volume: Rational = units.iter().cloned().product();
        let stretch = (&self.scaled_squared_height * volume).sqrt()? / &self.gram;
        let edges = DMatrix::from_fn(dimension - 1, dimension, |i, axis| self.edges[i][axis].clone());
        let normal = |axis: usize| {
            let Some(unit) = units.get(axis) else {
                return Rational::ZERO;
            };
            let minor = determinant(edges.clone().remove_column(axis));
            (if axis.is_multiple_of(2) { minor } else { -minor }) / unit * &stretch
        };
        let (foot, normal): (_, Coordinates) =
            (self.foot_coordinates(), (0..self.frame.axes()).map(normal).collect());
        Some([&foot + &normal, &foot - &normal].map(|point| Label::new(Arc::clone(&self.frame), point)))
    }
}

/// By Bareiss's elimination; nalgebra's own needs floating point.
fn determinant(mut matrix: DMatrix<Rational>) -> Rational {
    let (size, mut pivot, mut sign) = (matrix.nrows(), Rational::ONE, Rational::ONE);
    for step in 0..size {
        let Some(row) = (step..size).find(|&row| !matrix[(row, step)].is_zero()) else {
            return Rational::ZERO;
        };
        if row != step {
            matrix.swap_rows(row, step);
            sign = -sign;
        }
        for i in step + 1..size {
            for j in step + 1..size {
                let minor = &matrix[(step, step)] * &matrix[(i, j)] - &matrix[(i, step)] * &matrix[(step, j)];
                matrix[(i, j)] = minor / &pivot;
            }
        }
        pivot = matrix[(step, step)].clone();
    }
    sign * pivot
}
