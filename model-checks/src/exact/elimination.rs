//! Sparse Gaussian elimination for the configurations on a cycle, in the form of Grassmann, Taksar and Heyman.
//! It never subtracts, so in floating point it keeps its relative precision.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Cut;
use crate::search::Watch;

/// `(exit + Σ terms[j]) · xᵢ = constant + Σ terms[j] · xⱼ`, for j ≠ i. `exit` is the weight of leaving the cycle.
pub(super) struct Equation<N> {
    pub exit: N,
    pub terms: Vec<(usize, N)>,
}

impl<N> Equation<N> {
    pub fn map<M>(&self, convert: impl Fn(&N) -> M) -> Equation<M> {
        let terms = self.terms.iter().map(|(unknown, weight)| (*unknown, convert(weight)));
        Equation { exit: convert(&self.exit), terms: terms.collect() }
    }
}

pub(super) trait Field {
    type Number: Copy + Default;

    fn add(&self, a: Self::Number, b: Self::Number) -> Self::Number;
    fn multiply(&self, a: Self::Number, b: Self::Number) -> Self::Number;
    fn invert(&self, a: Self::Number) -> Option<Self::Number>;
}

/// The elimination of one unknown.
pub(super) struct Pivot<N> {
    unknown: usize,
    inverse: N,
    /// The equations that had it, each with the multiple of its own that was added to them.
    pub users: Vec<(usize, N)>,
    pub terms: Vec<(usize, N)>,
}

/// The pivots in order, with which any constants can be solved. `None` if one of them is zero in this field.
pub(super) fn eliminate<F: Field>(
    field: &F,
    equations: impl Iterator<Item = Equation<F::Number>>,
    watch: &Watch,
) -> Result<Option<Vec<Pivot<F::Number>>>, Cut> {
    let (mut exits, mut rows): (Vec<_>, Vec<FxHashMap<_, _>>) =
        equations.map(|equation| (equation.exit, equation.terms.into_iter().collect())).unzip();
    let mut users = vec![FxHashSet::default(); rows.len()];
    for (user, row) in rows.iter().enumerate() {
        for &unknown in row.keys() {
            users[unknown].insert(user);
        }
    }
    // Markowitz's order: next is the unknown whose elimination can add the fewest terms.
    let mut queue: BinaryHeap<_> = (0..rows.len()).map(|unknown| Reverse((0, unknown))).collect();
    let mut pivots = Vec::new();
    while let Some(Reverse((queued_cost, unknown))) = queue.pop() {
        let cost = users[unknown].len() * rows[unknown].len();
        if cost > queued_cost {
            queue.push(Reverse((cost, unknown)));
            continue;
        }
        watch.poll("eliminating", pivots.len())?;
        let terms = Vec::from_iter(std::mem::take(&mut rows[unknown]));
        let weight = terms.iter().fold(exits[unknown], |sum, &(_, term)| field.add(sum, term));
        let Some(inverse) = field.invert(weight) else { return Ok(None) };
        let mut factors = Vec::new();
        for user in std::mem::take(&mut users[unknown]) {
            let row = &mut rows[user];
            let factor =
                field.multiply(row.remove(&unknown).expect("users are kept in step with terms"), inverse);
            exits[user] = field.add(exits[user], field.multiply(factor, exits[unknown]));
            for &(other, term) in terms.iter().filter(|(other, _)| *other != user) {
                let sum = row.entry(other).or_insert_with(|| {
                    users[other].insert(user);
                    F::Number::default()
                });
                *sum = field.add(*sum, field.multiply(factor, term));
            }
            factors.push((user, factor));
        }
        for (other, _) in &terms {
            users[*other].remove(&unknown);
        }
        pivots.push(Pivot { unknown, inverse, users: factors, terms });
    }
    Ok(Some(pivots))
}

/// Turns the constants into the solution.
pub(super) fn substitute<F: Field>(field: &F, pivots: &[Pivot<F::Number>], values: &mut [F::Number]) {
    for pivot in pivots {
        let own = values[pivot.unknown];
        pivot
            .users
            .iter()
            .for_each(|&(user, factor)| values[user] = field.add(values[user], field.multiply(factor, own)));
    }
    for Pivot { unknown, inverse, terms, .. } in pivots.iter().rev() {
        let sum = terms.iter().fold(values[*unknown], |sum, &(other, term)| {
            field.add(sum, field.multiply(term, values[other]))
        });
        values[*unknown] = field.multiply(sum, *inverse);
    }
}
