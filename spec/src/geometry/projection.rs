//! Multilateration: what distances to known labels say about one's own.

use std::borrow::Cow;
use std::sync::Arc;

use nalgebra::DMatrix;
use smallvec::SmallVec;

use super::coordinates::Coordinates;
use super::frame::Frame;
use super::{Contact, Label};
use crate::Rational;

/// No point of the space lies at the given distances from the given labels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Misfit;

/// A point known by its distances to some contacts: the foot of its perpendicular on the contacts'
/// affine span, and its height above that span.
pub struct Projection<'a> {
    pub(super) frame: Cow<'a, Arc<Frame>>,
    /// The first contact, and the independent edges from it to the others.
    base: Cow<'a, Coordinates>,
    pub(super) edges: SmallVec<[Coordinates; 2]>,
    /// The Gram determinant of the edges. The next two fields are multiplied by it, so that
    /// integer positions never lead to fractions.
    pub(super) gram: Rational,
    scaled_shares: Coordinates,
    pub(super) scaled_squared_height: Rational,
}

impl<'a> Projection<'a> {
    /// Projects in a space of `dimension`. Contacts may be dependent, repeated or from different
    /// frames. Having none at all is a misfit.
    pub fn new(
        contacts: impl Iterator<Item = &'a Contact> + Clone,
        dimension: usize,
    ) -> Result<Self, Misfit> {
        let frame = Frame::for_labels(contacts.clone().map(|contact| &contact.label));
        Self::in_frame(frame.ok_or(Misfit)?, contacts, dimension)
    }

    /// Gram–Schmidt without normalising, in Bareiss's fraction-free form. It needs only inner
    /// products, and the law of cosines gives those of the unknown point with every edge.
    pub(super) fn in_frame(
        frame: Cow<'a, Arc<Frame>>,
        mut contacts: impl Iterator<Item = &'a Contact> + Clone,
        dimension: usize,
    ) -> Result<Self, Misfit> {
        let first = contacts.next().ok_or(Misfit)?;
        let base = first.label.coordinates_in(&frame).ok_or(Misfit)?;

        // Row i belongs to edge i: its products with the orthogonalised edges 0..=i, and in
        // the last two columns the point's product with it, orthogonalised and plain.
        let rows = contacts.clone().count().min(frame.axes() + 1);
        let (point, plain) = (rows, rows + 1);
        let mut products = DMatrix::from_fn(rows, rows + 2, |_, _| Rational::ZERO);
        let mut edges = SmallVec::<[Coordinates; 2]>::new();
        for contact in contacts {
            let edge = &*contact.label.coordinates_in(&frame).ok_or(Misfit)? - &base;
            let (i, length) = (edges.len(), frame.dot(&edge, &edge));
            let cosine =
                (&first.squared_distance + &length - &contact.squared_distance) / Rational::integer(2);
            for (j, earlier) in edges.iter().enumerate() {
                products[(i, j)] = orthogonalise(&products, frame.dot(&edge, earlier), i, j, |l| (j, l));
            }
            products[(i, i)] = orthogonalise(&products, length, i, i, |l| (i, l));
            products[(i, point)] = orthogonalise(&products, cosine.clone(), i, i, |l| (l, point));
            products[(i, plain)] = cosine;
            if !products[(i, i)].is_zero() {
                edges.push(edge);
            } else if !products[(i, point)].is_zero() {
                // The others fix the distance to a dependent contact, and this is not it.
                return Err(Misfit);
            }
        }

        let rank = edges.len();
        let gram = rank.checked_sub(1).map_or(Rational::ONE, |last| products[(last, last)].clone());
        let mut scaled_shares: Coordinates = (0..rank).map(|i| products[(i, point)].clone()).collect();
        for i in (0..rank.saturating_sub(1)).rev() {
            let later: Rational = (i + 1..rank).map(|j| &products[(j, i)] * &scaled_shares[j]).sum();
            scaled_shares[i] = (&gram * &scaled_shares[i] - later) / &products[(i, i)];
        }
        let along: Rational = (0..rank).map(|i| &scaled_shares[i] * &products[(i, plain)]).sum();
        let scaled_squared_height = &gram * &first.squared_distance - along;

        let has_room = rank < dimension || scaled_squared_height.is_zero();
        if scaled_squared_height.is_negative() || !has_room {
            return Err(Misfit);
        }
        Ok(Self { frame, base, edges, gram, scaled_shares, scaled_squared_height })
    }

    /// How many of the contacts are affinely independent.
    pub fn independent_contacts(&self) -> usize {
        self.edges.len() + 1
    }

    /// The square of the point's distance from the contacts' span.
    pub fn squared_height(&self) -> Rational {
        &self.scaled_squared_height / &self.gram
    }

    /// The point itself, if it lies in the span and so is determined.
    pub fn position(&self) -> Option<Label> {
        self.scaled_squared_height.is_zero().then(|| self.foot())
    }

    /// The point of the contacts' span that is nearest to the unknown point.
    pub fn foot(&self) -> Label {
        Label::new(Arc::clone(&self.frame), self.foot_coordinates())
    }

    /// The number of axes up to the last that a contact uses.
    pub(crate) fn axes_used(&self) -> usize {
        let used = |axis: usize| self.edges.iter().chain([&*self.base]).any(|v| !v[axis].is_zero());
        (0..self.frame.axes()).rposition(used).map_or(0, |last| last + 1)
    }

    /// Whether the contacts' span is exactly that of the first `axes` axes.
    pub fn spans(&self, axes: usize) -> bool {
        self.edges.len() == axes && self.axes_used() == axes
    }

    /// The label that opens a new axis: the foot, plus the height along the first axis after those that the contacts use.
    pub fn on_next_axis(&self) -> Label {
        // Any way to write the height would do. This one gives every other agent at an integer
        // position an integer coordinate on the new axis.
        let (scaled, gram) = (&self.scaled_squared_height, &self.gram);
        let (height, squared_unit) = match scaled.sqrt() {
            Some(root) => (root, Rational::ONE / gram),
            None => (scaled.clone(), Rational::ONE / (gram * scaled)),
        };
        let used = self.axes_used();
        let units = self.frame.squared_units[..used].iter().cloned().chain([squared_unit]);
        let coordinates = self.foot_coordinates()[..used].iter().cloned().chain([height]).collect();
        Label::new(Frame::new(units.collect()), coordinates)
    }

    pub(super) fn foot_coordinates(&self) -> Coordinates {
        let along = |axis: usize| -> Rational {
            let shares = self.edges.iter().zip(self.scaled_shares.iter());
            shares.map(|(edge, share)| share * &edge[axis]).sum()
        };
        self.base.iter().enumerate().map(|(axis, base)| base + along(axis) / &self.gram).collect()
    }
}

/// Takes out of the product of edge `row` and another vector what lies along the first `steps`
/// edges. `other` says where that vector's product with each of them is kept.
#[inline(always)]
fn orthogonalise(
    products: &DMatrix<Rational>,
    mut product: Rational,
    row: usize,
    steps: usize,
    other: impl Fn(usize) -> (usize, usize),
) -> Rational {
    for l in 0..steps {
        product = &products[(l, l)] * product - &products[(row, l)] * &products[other(l)];
        if l > 0 {
            product = product / &products[(l - 1, l - 1)];
        }
    }
    product
}
