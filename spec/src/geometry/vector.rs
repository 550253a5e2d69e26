use std::fmt;
use std::ops::{Add, Deref, DerefMut, Sub};

use nalgebra::DVector;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::Rational;

/// A rational point or displacement. It converts to and from nalgebra's vectors, but holds up to
/// two coordinates inline, which spares a simulation a cache miss per agent.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Vector(SmallVec<[Rational; 2]>);

impl Vector {
    pub fn from_integers(coordinates: &[i64]) -> Self {
        coordinates.iter().map(|&x| x.into()).collect()
    }

    #[inline]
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
        let mut vector = Self::default();
        for coordinate in coordinates {
            vector.0.push(coordinate);
        }
        vector
    }
}

impl Add for &Vector {
    type Output = Vector;

    fn add(self, other: Self) -> Vector {
        self.iter().zip(other.iter()).map(|(a, b)| a + b).collect()
    }
}

impl Sub for &Vector {
    type Output = Vector;

    #[inline]
    fn sub(self, other: Self) -> Vector {
        self.iter().zip(other.iter()).map(|(a, b)| a - b).collect()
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
