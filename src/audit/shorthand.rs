//! What the lists of claims are written with.

use crate::claims::claim::{Claim, Origin};
use crate::library::{Time, time};
use crate::populations::Population;
use crate::subject::Setup;

pub(super) const SIZES: [usize; 2] = [128, 4096];

/// For telling n^(1/2) from (n log n)^(1/3), which differ little below these.
pub(super) const LARGE_SIZES: [usize; 2] = [1024, 16_384];

/// For runs that take many rounds, or numbers beyond a machine word.
pub(super) const SMALL_SIZES: [usize; 2] = [32, 1024];

pub(super) const IN_THREE_DIMENSIONS: &str =
    "It proves this for every n and all positions, in up to three dimensions.";

pub(super) fn generic(n: usize, dimension: usize) -> Population {
    Population::generic(n, dimension)
}

pub(super) fn on_a_line<const N: usize>(places: [i64; N]) -> Population {
    Population::points(places.map(|x| [x]))
}

/// The paper's protocol in this dimension, on generated points.
pub(super) fn timed(setup: Setup, dimension: u32) -> Time {
    time(setup).dimension(dimension as usize)
}

pub(super) fn claim(
    id: &'static str,
    source: &'static str,
    topic: &'static str,
    statement: &'static str,
) -> Claim {
    Claim::of(Origin::Paper, id, source, topic, statement)
}
