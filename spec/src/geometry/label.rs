use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Serialize};

use super::Vector;
use super::coordinates::Coordinates;
use super::frame::Frame;
use crate::{Rational, Surd};

/// An agent's hypothetical position, each coordinate the signed root of a rational.
/// Labels compare by value, and are zero along every axis that they do not mention.
#[derive(Clone, Serialize, Deserialize)]
#[serde(from = "Stored", into = "Stored")]
pub struct Label(Arc<Point>);

#[derive(PartialEq, Eq)]
struct Point {
    frame: Arc<Frame>,
    coordinates: Coordinates,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    signed_squares: Vec<Rational>,
}

impl Label {
    /// The label that is zero along every axis, which is the leader's.
    pub fn origin() -> &'static Self {
        static ORIGIN: LazyLock<Label> = LazyLock::new(|| Label::from_signed_squares(&[]));
        &ORIGIN
    }

    /// The label `(√2, -3)` has the signed squares `[2, -9]`.
    pub fn from_signed_squares(squares: &[Rational]) -> Self {
        let roots: Vec<_> = squares.iter().map(Surd::from_signed_square).collect();
        let frame = Frame::new(roots.iter().map(|root| root.radicand().clone()).collect());
        Self::new(frame, roots.iter().map(|root| root.coefficient().clone()).collect())
    }

    pub(super) fn new(frame: Arc<Frame>, coordinates: Coordinates) -> Self {
        Self(Arc::new(Point { frame, coordinates }))
    }

    /// The coordinate along this axis, counted from 0.
    pub fn coordinate(&self, axis: usize) -> Surd {
        match self.0.coordinates.get(axis) {
            Some(x) => Surd::new(x.clone(), self.0.frame.squared_units[axis].clone()),
            None => Rational::ZERO.into(),
        }
    }

    /// The number of axes up to the last on which the label is not zero.
    pub fn axes(&self) -> usize {
        self.0.coordinates.iter().rposition(|x| !x.is_zero()).map_or(0, |last| last + 1)
    }

    /// Whether `|self − other|²` is exactly `squared_distance`, whatever frames they come from.
    pub fn is_at(&self, squared_distance: &Rational, other: &Self) -> bool {
        if self.frame() == other.frame() {
            let difference = &self.0.coordinates - &other.0.coordinates;
            return self.frame().dot(&difference, &difference) == *squared_distance;
        }
        // |x − y|² = |x|² + |y|² − 2 x·y, and x·y is a sum of roots. Roots that are no rational
        // multiples of one another are linearly independent, so each such class must cancel.
        let mut classes = vec![(Rational::ONE, -squared_distance)];
        for axis in 0..self.axes().max(other.axes()) {
            let (x, y) = (self.coordinate(axis), other.coordinate(axis));
            classes[0].1 += x.signed_square().abs() + y.signed_square().abs();
            let radicand = x.radicand() * y.radicand();
            let term = Rational::integer(-2) * x.coefficient() * y.coefficient();
            match classes.iter_mut().find_map(|(class, sum)| Some(((&radicand / &*class).sqrt()?, sum))) {
                Some((multiple, sum)) => *sum += term * multiple,
                None => classes.push((radicand, term)),
            }
        }
        classes.iter().all(|(_, sum)| sum.is_zero())
    }

    /// The label with each coordinate multiplied by `factor`.
    pub fn times(&self, factor: &Rational) -> Self {
        Self::new(Arc::clone(self.frame()), self.0.coordinates.iter().map(|x| x * factor).collect())
    }

    /// Where the coordinates lie in memory, for a scheduler that fetches them ahead of time.
    #[doc(hidden)]
    pub fn address(&self) -> *const [u8; size_of::<Point>()] {
        Arc::as_ptr(&self.0).cast()
    }

    /// The label with all of its `dimension` coordinates, for display.
    pub fn in_dimension(&self, dimension: usize) -> impl fmt::Display + '_ {
        Padded(self, dimension)
    }

    pub(super) fn frame(&self) -> &Arc<Frame> {
        &self.0.frame
    }

    pub(super) fn uses(&self, axis: usize) -> bool {
        self.0.coordinates.get(axis).is_some_and(|x| !x.is_zero())
    }

    /// The coordinates in `frame`, which has at least this label's axes, if they are rational.
    pub(super) fn coordinates_in(&self, frame: &Arc<Frame>) -> Option<Cow<'_, Coordinates>> {
        if self.frame() == frame {
            return Some(Cow::Borrowed(&self.0.coordinates));
        }
        let convert = |(axis, unit): (usize, &Rational)| {
            let Some(x) = self.0.coordinates.get(axis) else { return Some(Rational::ZERO) };
            let own_unit = &self.frame().squared_units[axis];
            if own_unit == unit || x.is_zero() {
                Some(x.clone())
            } else {
                Some(x * (own_unit / unit).sqrt()?)
            }
        };
        frame.squared_units.iter().enumerate().map(convert).collect::<Option<_>>().map(Cow::Owned)
    }

    fn signed_squares(&self) -> impl Iterator<Item = Rational> {
        (0..self.axes()).map(|axis| self.coordinate(axis).signed_square())
    }
}

impl From<Vector> for Label {
    fn from(point: Vector) -> Self {
        Self::new(Frame::new(vec![Rational::ONE; point.len()]), point.0)
    }
}

impl From<Stored> for Label {
    fn from(stored: Stored) -> Self {
        Self::from_signed_squares(&stored.signed_squares)
    }
}

impl From<Label> for Stored {
    fn from(label: Label) -> Self {
        Self { signed_squares: label.signed_squares().collect() }
    }
}

impl Ord for Label {
    fn cmp(&self, other: &Self) -> Ordering {
        self.signed_squares().cmp(other.signed_squares())
    }
}

impl PartialOrd for Label {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Label {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.cmp(other).is_eq()
    }
}

impl Eq for Label {}

impl Hash for Label {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.signed_squares().for_each(|square| square.hash(state));
    }
}

struct Padded<'a>(&'a Label, usize);

impl fmt::Display for Padded<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(label, dimension) = *self;
        super::write_tuple(f, (0..dimension.max(label.axes())).map(|axis| label.coordinate(axis)))
    }
}

impl fmt::Debug for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.in_dimension(1))
    }
}

impl Frame {
    /// The frame in which all of `labels` are rational, if there is any such frame.
    pub fn for_labels<'a>(labels: impl Iterator<Item = &'a Label> + Clone) -> Option<Cow<'a, Arc<Self>>> {
        let first = labels.clone().next()?.frame();
        if labels.clone().all(|label| label.frame() == first) {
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
}
