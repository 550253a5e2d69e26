//! Generated populations.

use std::collections::HashSet;

use spatial_pp_spec::{Rational, Vector};

use crate::Random;
use crate::numerics::affine_basis;

const LARGEST_VERIFIED: usize = 12;

/// `n` integer points in `dimension` dimensions.
///
/// Up to 12 points have small coordinates, so that counterexamples can be read, and are verified
/// to be generic: any `dimension + 1` are independent and no distance repeats. More are uniform on
/// a grid of at least 10¹² points, where a coincidence is possible but too rare to move a mean.
pub fn generate_positions(n: usize, dimension: usize, seed: u64) -> Vec<Vector> {
    let mut random = Random::new(seed, &[n as u64, dimension as u64]);
    let mut draw = |side: u64| -> Vec<Vector> {
        (0..n)
            .map(|_| (0..dimension).map(|_| Rational::integer(random.below(side).into())).collect())
            .collect()
    };
    if n > LARGEST_VERIFIED {
        return draw(10_u64.pow(12_u32.div_ceil(dimension as u32).max(3)));
    }
    let mut side = 10;
    loop {
        let positions = draw(side);
        if is_generic(&positions, dimension) {
            return positions;
        }
        side += side / 8;
    }
}

fn is_generic(positions: &[Vector], dimension: usize) -> bool {
    let (n, mut seen) = (positions.len(), HashSet::new());
    let mut distances =
        (0..n).flat_map(|u| (0..u).map(move |v| positions[u].squared_distance(&positions[v])));
    let simplex = n.min(dimension + 1);
    let is_independent = |subset: u32| {
        let chosen = (0..n).filter(|agent| subset >> agent & 1 == 1).map(|agent| (agent, &positions[agent]));
        affine_basis(chosen).len() == simplex
    };
    distances.all(|distance| seen.insert(distance))
        && (0..1_u32 << n).filter(|subset| subset.count_ones() as usize == simplex).all(is_independent)
}
