//! Judges labels against the true positions. It calls none of the specification's geometry, so
//! that a mistake there cannot vouch for itself.

use spatial_pp_spec::{Label, Rational, Surd};

use crate::decimals::{self, DIGITS, rounded};
use crate::{Fault, Finding, Pair, World};

pub use crate::accuracy::{accurate_labels, label_error};
pub use crate::numerics::{affine_basis, approximate, approximate_root};

const BATCH: usize = 64;

/// Whether all pairs of the given agents' labels are as far apart as the agents, in linear time.
///
/// It is enough to compare everybody with an affine basis of the true positions: labels at the right
/// distances from the basis' labels lie in their span, and there the distances leave one place.
pub fn all_labels<'a>(world: &World, labelled: impl Iterator<Item = (usize, &'a Label)> + Clone) -> Finding {
    let basis =
        affine_basis(labelled.clone().map(|(agent, label)| ((agent, label), &world.positions()[agent])));
    let anchors: Vec<_> =
        basis.iter().map(|&(agent, label)| (agent, coordinates(label).collect::<Vec<_>>())).collect();
    let (mut own, mut ahead) = (Vec::new(), labelled.clone());
    for (place, (agent, label)) in labelled.enumerate() {
        // Labels are scattered in memory. Touching many at once lets their loads overlap.
        if place.is_multiple_of(BATCH) {
            std::hint::black_box(ahead.by_ref().take(BATCH).map(|(_, label)| label.axes()).sum::<usize>());
        }
        own.clear();
        own.extend(coordinates(label));
        for (anchor, theirs) in &anchors {
            compare(world, [*anchor, agent], theirs, &own)?;
        }
    }
    Ok(())
}

/// Whether two labels are as far apart as their agents.
pub fn two_labels(world: &World, pair: Pair, labels: [&Label; 2]) -> Finding {
    let [x, y] = labels.map(|label| coordinates(label).collect::<Vec<_>>());
    compare(world, pair, &x, &y)
}

fn coordinates(label: &Label) -> impl Iterator<Item = Surd> {
    (0..label.axes()).map(|axis| label.coordinate(axis))
}

#[inline]
fn compare(world: &World, pair: Pair, x: &[Surd], y: &[Surd]) -> Finding {
    let truth = world.squared_distance(pair);
    let agrees = match squared_distance_in_shared_units(x, y) {
        Some((numerator, denominator)) => numerator == &truth * denominator,
        None => squared_distance(x, y).is_some_and(|square| square == truth),
    };
    if agrees { Ok(()) } else { Err(disagreement(world, pair, x, y, &truth)) }
}

/// As a fraction that is not reduced, if the labels write each axis with the same root.
#[inline]
fn squared_distance_in_shared_units(x: &[Surd], y: &[Surd]) -> Option<(Rational, Rational)> {
    let (longer, shorter) = if x.len() < y.len() { (y, x) } else { (x, y) };
    let (mut numerator, mut denominator) = (Rational::ZERO, Rational::ONE);
    for (axis, a) in longer.iter().enumerate() {
        let difference = match shorter.get(axis) {
            Some(b) if a.radicand() != b.radicand() => return None,
            Some(b) => a.coefficient() - b.coefficient(),
            None => a.coefficient().clone(),
        };
        let (top, bottom) = (difference.squared() * a.radicand().numerator(), a.radicand().denominator());
        if bottom == denominator {
            numerator += top;
        } else {
            numerator = numerator * &bottom + top * &denominator;
            denominator *= bottom;
        }
    }
    Some((numerator, denominator))
}

/// `None` if it is irrational. Two roots merge into one exactly if their product is rational, and
/// a sum of roots that do not merge is rational only if each of them is.
fn squared_distance(x: &[Surd], y: &[Surd]) -> Option<Rational> {
    let mut roots: Vec<Rational> = Vec::new();
    for (a, b) in x.iter().zip(y) {
        let term = Rational::integer(-4) * a.signed_square() * b.signed_square();
        match roots.iter().enumerate().find_map(|(place, root)| Some((place, sum_of_roots(root, &term)?))) {
            Some((place, sum)) => roots[place] = sum,
            None => roots.push(term),
        }
        roots.retain(|root| !root.is_zero());
    }
    let mut total: Rational = x.iter().chain(y).map(|a| a.signed_square().abs()).sum();
    for root in roots {
        total += root.abs().sqrt()? * (&root / root.abs());
    }
    Some(total)
}

/// Adds two roots given as signed squares, if the sum is again such a root.
fn sum_of_roots(a: &Rational, b: &Rational) -> Option<Rational> {
    let (product, larger) = (a * b, if a.abs() < b.abs() { b } else { a });
    let mixed = Rational::integer(if product.is_negative() { -2 } else { 2 }) * product.abs().sqrt()?;
    let square = a.abs() + b.abs() + mixed;
    Some(if larger.is_negative() { -square } else { square })
}

#[cold]
fn disagreement(world: &World, [u, v]: Pair, x: &[Surd], y: &[Surd], truth: &Rational) -> Fault {
    let at = |label: &[Surd], axis: usize| label.get(axis).map_or(0.0, approximate_root);
    let roughly =
        (0..x.len().max(y.len())).map(|axis| (at(x, axis) - at(y, axis)).powi(2)).sum::<f64>().sqrt();
    let (claimed, truth) =
        (squared_distance(x, y).as_ref().map(Surd::from_signed_square), Surd::from_signed_square(truth));
    // The message shows enough digits for the two distances to differ, if floating point has so many.
    let differs = |&digits: &usize| rounded(roughly, digits) != rounded(approximate_root(&truth), digits);
    let [apart, truth] = match (claimed, (DIGITS..=14).find(differs)) {
        (Some(claimed), Some(digits)) => [claimed, truth].map(|distance| decimals::number(&distance, digits)),
        (Some(claimed), None) => {
            [claimed, truth].map(|exact| format!("≈{} ({exact})", rounded(roughly, DIGITS)))
        }
        (None, digits) => {
            let digits = digits.unwrap_or(DIGITS);
            [format!("≈{}", rounded(roughly, digits)), decimals::number(&truth, digits)]
        }
    };
    let [u, v] = [u.min(v), u.max(v)];
    let names = [u, v].map(|agent| world.name(agent));
    Fault::new(
        format!("agents {} and {} are {truth} apart, but their labels are {apart} apart", names[0], names[1]),
        [u, v],
    )
}
