//! The errors that a vector query can have.

use spatial_pp_checks::{Random, World};
use spatial_pp_spec::{Rational, Vector};

/// A noisy coordinate is off by one of so many equally spaced amounts, from −E to E.
const LEVELS: u64 = 5;

/// The error of one query, if queries have errors.
#[inline]
pub fn draw(world: &World, random: &mut Random) -> Option<Vector> {
    error(world, || random.below(LEVELS))
}

/// How many different errors a query can have; 1 for exact queries.
pub fn count(world: &World) -> u64 {
    world.noise().map_or(1, |_| LEVELS.saturating_pow(world.dimension() as u32))
}

/// Everything that [`draw`] can return.
pub fn all(world: &World) -> impl Iterator<Item = Option<Vector>> {
    (0..count(world)).map(|mut digits| {
        error(world, || {
            let level = digits % LEVELS;
            digits /= LEVELS;
            level
        })
    })
}

/// Whether [`draw`] can return this.
pub fn is_possible(world: &World, error: Option<&Vector>) -> bool {
    let (Some(error), Some(bound)) = (error, world.noise()) else {
        return error.is_none() && world.noise().is_none();
    };
    let is_level = |x: &Rational| (0..LEVELS).any(|level| amount(bound, level) == *x);
    error.len() == world.dimension() && error.iter().all(is_level)
}

#[inline]
fn error(world: &World, mut level: impl FnMut() -> u64) -> Option<Vector> {
    world.noise().map(|bound| (0..world.dimension()).map(|_| amount(bound, level())).collect())
}

fn amount(bound: &Rational, level: u64) -> Rational {
    let middle = i128::from(LEVELS / 2);
    bound * Rational::fraction(i128::from(level) - middle, middle)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::{Random, Vector, World};

    #[test]
    fn noise_is_bounded_and_takes_every_listed_value() {
        let world = World::new(vec![Vector::from_integers(&[0, 0]); 2]).unwrap().with_noise(2.into());
        let mut random = Random::new(1, &[]);
        let drawn: HashSet<_> = (0..500).map(|_| super::draw(&world, &mut random)).collect();
        assert_eq!((drawn.len(), &drawn), (25, &super::all(&world).collect()));
        assert!(drawn.iter().flatten().flat_map(|error| error.iter()).all(|x| x.abs() <= 2.into()));
    }
}
