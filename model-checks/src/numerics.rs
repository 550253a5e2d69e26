//! The parts of the judge that need no world.

use spatial_pp_spec::{Rational, Surd, Vector};

/// The keys of a largest affinely independent subset of the points, found greedily.
pub fn affine_basis<'a, K>(mut points: impl Iterator<Item = (K, &'a Vector)>) -> Vec<K> {
    let Some((first, origin)) = points.next() else {
        return Vec::new();
    };
    let (mut keys, mut echelon) = (vec![first], Vec::<(usize, Vector)>::new());
    for (key, point) in points {
        let mut rest = point - origin;
        for (pivot, row) in &echelon {
            if !rest[*pivot].is_zero() {
                let factor = &rest[*pivot] / &row[*pivot];
                rest = rest.iter().zip(row.iter()).map(|(x, r)| x - &factor * r).collect();
            }
        }
        if let Some(pivot) = rest.iter().position(|x| !x.is_zero()) {
            echelon.push((pivot, rest));
            keys.push(key);
            if echelon.len() == origin.len() {
                break;
            }
        }
    }
    keys
}

/// The nearest floating-point number, for pictures and statistics.
pub fn approximate(number: &Rational) -> f64 {
    match number.words() {
        Some((numerator, denominator)) => numerator as f64 / denominator as f64,
        None => num_traits::ToPrimitive::to_f64(number.to_big().as_ref()).unwrap_or(f64::NAN),
    }
}

/// The same for a root.
pub fn approximate_root(number: &Surd) -> f64 {
    let square = approximate(&number.signed_square());
    square.abs().sqrt().copysign(square)
}
