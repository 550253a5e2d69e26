//! Sparse Gaussian elimination, for the configurations on a cycle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};
use spatial_pp_spec::Rational;

use crate::Cut;
use crate::search::Watch;

/// Several right-hand sides, solved at once.
pub(super) type Values = Vec<Rational>;

/// `weight · xᵢ = constant + Σ terms[j] · xⱼ`, for j ≠ i.
pub(super) struct Equation {
    pub weight: Rational,
    pub terms: FxHashMap<usize, Rational>,
    pub constant: Values,
}

pub(super) fn add_multiple<'a>(
    sum: &mut Values,
    factor: &Rational,
    values: impl IntoIterator<Item = &'a Rational>,
) {
    for (sum, value) in sum.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

/// No weight becomes zero, since the equations are those of a chain that can leave the component.
pub(super) fn solve(mut equations: Vec<Equation>, watch: &Watch) -> Result<Vec<Values>, Cut> {
    let mut users = vec![FxHashSet::default(); equations.len()];
    for (user, equation) in equations.iter().enumerate() {
        for &unknown in equation.terms.keys() {
            users[unknown].insert(user);
        }
    }
    // Markowitz's order: next is the unknown whose elimination can add the fewest terms.
    let mut queue: BinaryHeap<_> = (0..equations.len()).map(|unknown| Reverse((0, unknown))).collect();
    let mut order = Vec::new();
    while let Some(Reverse((queued_cost, unknown))) = queue.pop() {
        let cost = users[unknown].len() * equations[unknown].terms.len();
        if cost > queued_cost {
            queue.push(Reverse((cost, unknown)));
            continue;
        }
        watch.poll("eliminating", order.len())?;
        for user in std::mem::take(&mut users[unknown]) {
            let [pivot, equation] =
                equations.get_disjoint_mut([unknown, user]).expect("no equation uses its own unknown");
            let factor =
                equation.terms.remove(&unknown).expect("users are kept in step with terms") / &pivot.weight;
            add_multiple(&mut equation.constant, &factor, &pivot.constant);
            for (&other, coefficient) in &pivot.terms {
                if other == user {
                    equation.weight += -(&factor * coefficient);
                } else {
                    *equation.terms.entry(other).or_insert(Rational::ZERO) += &factor * coefficient;
                    users[other].insert(user);
                }
            }
        }
        for &other in equations[unknown].terms.keys() {
            users[other].remove(&unknown);
        }
        order.push(unknown);
    }

    let mut solution = vec![Values::new(); equations.len()];
    for &unknown in order.iter().rev() {
        watch.poll("substituting", unknown)?;
        let Equation { weight, terms, constant } = &mut equations[unknown];
        for (&other, coefficient) in terms.iter() {
            add_multiple(constant, coefficient, &solution[other]);
        }
        solution[unknown] = constant.iter().map(|value| value / &*weight).collect();
    }
    Ok(solution)
}
