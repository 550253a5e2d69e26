//! Labels as they are stored, which only this module can see.

use super::frame::Frame;
use super::{Label, Vector};
use crate::Rational;
use crate::path::{Domain, input, require};

/// The square of a unit, and a coordinate in that unit.
pub type Axis = (Rational, Rational);

pub fn label_with(axes: Vec<Axis>) -> Label {
    let (units, coordinates): (_, Vec<_>) = axes.into_iter().unzip();
    Label::new(Frame::new(units), coordinates.into_iter().collect())
}

/// Any label with so many axes, in a frame of its own.
pub fn any_label(name: &str, axes: usize) -> Label {
    let axis = |axis| {
        let length = input(&format!("{name}_length_{axis}"), Domain::PositiveReal);
        (length.squared(), input(&format!("{name}_{axis}"), Domain::Rational))
    };
    label_with((0..axes).map(axis).collect())
}

/// The lemmas make their labels with [`label_with`], so a label that it could not have made is a failure.
pub fn axes_of(label: &Label) -> Vec<Axis> {
    let (frame, coordinates) = label.as_stored();
    let (units, ..) = frame.as_stored();
    require(
        coordinates.len() == units.len() && frame.as_stored() == Frame::new(units.to_vec()).as_stored(),
        "a label is no more than its units and its coordinates",
    );
    units.iter().cloned().zip(coordinates).collect()
}

pub fn coordinates_of(Vector(coordinates): &Vector) -> Vec<Rational> {
    coordinates.as_stored()
}

/// Whether two labels stand for the same point, in whichever frames.
pub fn are_equal(a: &Label, b: &Label) -> bool {
    (0..a.frame().axes().max(b.frame().axes())).all(|axis| match (a.coordinate(axis), b.coordinate(axis)) {
        (x, y) if x.coefficient().is_zero() => y.coefficient().is_zero(),
        (x, y) if x.radicand() == y.radicand() => x.coefficient() == y.coefficient(),
        (x, y) => x.signed_square() == y.signed_square(),
    })
}
