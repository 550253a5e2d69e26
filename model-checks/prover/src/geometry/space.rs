//! True positions in the leader's frame, and what it means for a label to be right. The judging here makes
//! and reads labels through the specification's types, but has its own distances and independence.

use std::sync::Arc;

use super::frame::Frame;
use super::{Contact, Label, Vector};
use crate::Rational;
use crate::path::{self, Domain};

/// A true position. Along an open axis its coordinate counts that axis's units, and along any other plain lengths.
pub type Point = Vec<Rational>;

/// The space as it is while so many axes are open.
pub struct Space {
    /// For each axis, the square of its unit.
    units: Vec<Rational>,
    /// The frames with 0, 1, … axes, up to all the open ones. A run makes each of them once.
    frames: Vec<Arc<Frame>>,
}

impl Space {
    pub fn new(dimension: usize, open: usize) -> Self {
        let unit = |axis| {
            if axis < open {
                path::input(&format!("unit_{axis}"), Domain::PositiveRational)
            } else {
                Rational::ONE
            }
        };
        let units: Vec<_> = (0..dimension).map(unit).collect();
        let wider = (1..=open).map(|axes| Frame::new(units[..axes].to_vec()));
        Self { frames: [Arc::clone(Label::origin().frame())].into_iter().chain(wider).collect(), units }
    }

    pub fn open(&self) -> usize {
        self.frames.len() - 1
    }

    /// Any point in the span of the first so many axes. It is written as an offset from `base`, which
    /// loses no generality and keeps the polynomials small.
    pub fn point(&self, name: &str, axes: usize, base: Option<&Point>, domain: Domain) -> Point {
        let coordinate = |axis: usize| match axis < axes {
            true => {
                path::input(&format!("{name}_{axis}"), domain)
                    + base.map_or(&Rational::ZERO, |base| &base[axis])
            }
            false => Rational::ZERO,
        };
        (0..self.units.len()).map(coordinate).collect()
    }

    /// The label of a point, in the frame with so many axes.
    pub fn label(&self, point: &Point, axes: usize) -> Label {
        Label::new(Arc::clone(&self.frames[axes]), point[..axes].iter().cloned().collect())
    }

    /// The point in plain lengths, as a query takes it.
    pub fn position(&self, point: &Point) -> Vector {
        point.iter().zip(&self.units).map(|(x, unit)| x * unit.real_root()).collect()
    }

    /// The point as a mathematician would write it, in a concrete run.
    pub fn shown(&self, point: &Point) -> String {
        Label::new(Frame::new(self.units.clone()), point.iter().cloned().collect())
            .in_dimension(point.len())
            .to_string()
    }

    fn dot(&self, [a, b]: [&Point; 2], base: &Point) -> Rational {
        (0..self.units.len())
            .map(|axis| (&a[axis] - &base[axis]) * (&b[axis] - &base[axis]) * &self.units[axis])
            .sum()
    }

    pub fn squared_distance(&self, a: &Point, b: &Point) -> Rational {
        self.dot([a, a], b)
    }

    /// Whether the points are affinely independent: the Gram determinant of their edges is not zero.
    pub fn are_independent(&self, points: &[Point]) -> bool {
        let Some((base, others)) = points.split_first() else { return true };
        let gram: Vec<Vec<_>> =
            others.iter().map(|a| others.iter().map(|b| self.dot([a, b], base)).collect()).collect();
        !determinant(&gram).is_zero()
    }

    /// Whether the label is in one of the frames of this space, and is that of the point.
    pub fn is_label_of(&self, label: &Label, point: &Point) -> bool {
        let coordinates = coordinates(label);
        self.frames.get(coordinates.len()).is_some_and(|frame| Arc::ptr_eq(frame, label.frame()))
            && point.iter().enumerate().all(|(axis, x)| coordinates.get(axis).unwrap_or(&Rational::ZERO) == x)
    }

    /// Whether the label's frame has the open axes and one more, and the label is that of the point once the
    /// axes that are not open have been turned so that the first of them points towards it.
    pub fn opens_axis_at(&self, label: &Label, point: &Point) -> bool {
        let (open, units, coordinates) = (self.open(), &label.frame().squared_units, coordinates(label));
        let squared_height: Rational = point[open..].iter().map(Rational::squared).sum();
        (units.len(), coordinates.len()) == (open + 1, open + 1)
            && (&units[..open], &coordinates[..open]) == (&self.units[..open], &point[..open])
            && !squared_height.is_zero()
            && coordinates[open].squared() * &units[open] == squared_height
            && coordinates[open] > Rational::ZERO
    }

    pub fn is_contact_of(&self, contact: &Contact, green: &Point, blue: &Point) -> bool {
        self.is_label_of(&contact.label, green)
            && contact.squared_distance == self.squared_distance(green, blue)
    }
}

/// The coordinates as the label stores them.
fn coordinates(label: &Label) -> Vec<Rational> {
    label.coordinates_in(label.frame()).map_or(Vec::new(), |coordinates| coordinates.to_vec())
}

/// By expansion along the first row.
fn determinant(rows: &[Vec<Rational>]) -> Rational {
    let Some((first, rest)) = rows.split_first() else { return Rational::ONE };
    let term = |(column, entry): (usize, &Rational)| {
        let minor: Vec<_> = rest.iter().map(|row| [&row[..column], &row[column + 1..]].concat()).collect();
        entry * determinant(&minor) * Rational::integer(if column % 2 == 0 { 1 } else { -1 })
    };
    first.iter().enumerate().map(term).sum()
}

/// Whether two labels stand for the same point, in whichever frames.
pub(super) fn are_equal(a: &Label, b: &Label) -> bool {
    (0..a.frame().axes().max(b.frame().axes())).all(|axis| match (a.coordinate(axis), b.coordinate(axis)) {
        (x, y) if x.coefficient().is_zero() => y.coefficient().is_zero(),
        (x, y) if x.radicand() == y.radicand() => x.coefficient() == y.coefficient(),
        (x, y) => x.signed_square() == y.signed_square(),
    })
}

/// Any label in a frame of its own with so many axes, and its coordinates in plain lengths.
pub fn any_label(name: &str, axes: usize) -> (Label, Vec<Rational>) {
    let inputs = |part: &str, domain| {
        (0..axes).map(|axis| path::input(&format!("{name}_{part}{axis}"), domain)).collect::<Vec<_>>()
    };
    let (units, coordinates) = (inputs("length_", Domain::PositiveReal), inputs("", Domain::Rational));
    let plain = units.iter().zip(&coordinates).map(|(unit, x)| unit * x).collect();
    (
        Label::new(
            Frame::new(units.iter().map(Rational::squared).collect()),
            coordinates.into_iter().collect(),
        ),
        plain,
    )
}

/// Any label in the very frame of another, and its coordinates in plain lengths. `first` is the name of that other.
pub fn any_label_beside(other: &Label, first: &str, name: &str) -> (Label, Vec<Rational>) {
    let axes = 0..other.frame().axes();
    let coordinates: Vec<_> =
        axes.clone().map(|axis| path::input(&format!("{name}_{axis}"), Domain::Rational)).collect();
    let plain = axes
        .zip(&coordinates)
        .map(|(axis, x)| path::earlier_input(&format!("{first}_length_{axis}"), Domain::PositiveReal) * x)
        .collect();
    (Label::new(Arc::clone(other.frame()), coordinates.into_iter().collect()), plain)
}

/// The number of axes of the frame in which a label is stored.
pub fn width(label: &Label) -> usize {
    label.frame().axes()
}
