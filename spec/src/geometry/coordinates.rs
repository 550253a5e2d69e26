use std::ops::{Add, Deref, DerefMut, Sub};

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::Rational;

/// A tuple of rationals. Up to two lie inline, which spares a simulation a cache miss per agent.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(super) struct Coordinates(SmallVec<[Rational; 2]>);

impl Deref for Coordinates {
    type Target = [Rational];

    #[inline]
    fn deref(&self) -> &[Rational] {
        &self.0
    }
}

impl DerefMut for Coordinates {
    #[inline]
    fn deref_mut(&mut self) -> &mut [Rational] {
        &mut self.0
    }
}

impl FromIterator<Rational> for Coordinates {
    #[inline(always)]
    fn from_iter<I: IntoIterator<Item = Rational>>(values: I) -> Self {
        let mut coordinates = Self::default();
        for value in values {
            coordinates.0.push(value);
        }
        coordinates
    }
}

impl Add for &Coordinates {
    type Output = Coordinates;

    fn add(self, other: Self) -> Coordinates {
        self.iter().zip(other.iter()).map(|(a, b)| a + b).collect()
    }
}

impl Sub for &Coordinates {
    type Output = Coordinates;

    fn sub(self, other: Self) -> Coordinates {
        self.iter().zip(other.iter()).map(|(a, b)| a - b).collect()
    }
}
