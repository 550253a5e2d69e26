use std::fmt;
use std::ops::{Add, Deref, DerefMut, Sub};

use nalgebra::DVector;
use serde::{Deserialize, Serialize};

use super::coordinates::Coordinates;

use crate::Rational;

/// A rational point or displacement. It converts to and from nalgebra's vectors, but in the plane
/// it fills exactly one cache line, which is what bounds the speed of a large simulation.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[repr(align(64))]
pub struct Vector(pub(super) Coordinates);

impl Vector {
    /// The vector with these coordinates.
    pub fn from_integers(coordinates: &[i64]) -> Self {
        coordinates.iter().map(|&x| x.into()).collect()
    }

    /// The square of the Euclidean distance between two points of one dimension.
    pub fn squared_distance(&self, other: &Self) -> Rational {
        self.iter().zip(other.iter()).map(|(a, b)| (a - b).squared()).sum()
    }
}

impl Deref for Vector {
    type Target = [Rational];

    #[inline]
    fn deref(&self) -> &[Rational] {
        &self.0
    }
}

impl DerefMut for Vector {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Rational] {
        &mut self.0
    }
}

impl FromIterator<Rational> for Vector {
    #[inline(always)]
    fn from_iter<I: IntoIterator<Item = Rational>>(coordinates: I) -> Self {
        Self(coordinates.into_iter().collect())
    }
}

impl Add for &Vector {
    type Output = Vector;

    fn add(self, other: Self) -> Vector {
        Vector(&self.0 + &other.0)
    }
}

impl Sub for &Vector {
    type Output = Vector;

    fn sub(self, other: Self) -> Vector {
        Vector(&self.0 - &other.0)
    }
}

impl From<&Vector> for DVector<Rational> {
    fn from(vector: &Vector) -> Self {
        DVector::from_column_slice(vector)
    }
}

impl From<DVector<Rational>> for Vector {
    fn from(vector: DVector<Rational>) -> Self {
        vector.iter().cloned().collect()
    }
}

impl fmt::Display for Vector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        super::write_tuple(f, self.iter())
    }
}
