//! The paper's protocols as [`Problem`](crate::Problem)s: starts, correctness and properties.

#[cfg(feature = "paper")]
mod beyond;
#[cfg(feature = "paper")]
mod buffer;
#[cfg(feature = "paper")]
mod election;
#[cfg(feature = "paper")]
mod epidemic;
#[cfg(feature = "paper")]
mod localisation;
#[cfg(feature = "paper")]
mod rule_words;
#[cfg(feature = "paper")]
mod self_stabilising;
#[cfg(feature = "paper")]
mod vector;

use spatial_pp_spec::{Rational, Vector};

use crate::{Random, World};

/// The smallest and the largest coordinate of the true positions, along each axis.
pub fn bounding_box(world: &World) -> [Vector; 2] {
    world.bounding_box()
}

/// A point of a grid of 1,001 places a side over the box.
pub fn random_point([low, high]: &[Vector; 2], random: &mut Random) -> Vector {
    let share = |(low, high): (&Rational, &Rational)| {
        low + (high - low) * Rational::fraction(random.below(1001).into(), 1000)
    };
    low.iter().zip(high.iter()).map(share).collect()
}
