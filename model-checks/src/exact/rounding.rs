//! Solutions in floating point, with a bound on their relative error.
//!
//! By the matrix-tree theorem, each unknown is a quotient of two polynomials without negative coefficients, each of
//! degree one in the numbers of every equation. So a relative error of ε in m equations moves it by at most 2mε.
//! Each step of the elimination is exact but for such an error (O'Cinneide, 1993), and the bound adds them all up.

use std::cell::Cell;

use num_rational::BigRational;
use spatial_pp_spec::Rational;

use super::elimination::{Equation, Field, eliminate, substitute};
use crate::Cut;
use crate::numerics::approximate;
use crate::search::Watch;

/// A bound on the relative error of one operation, or of reading one fraction.
const UNIT: f64 = 2.0 * f64::EPSILON;

/// Floating point that keeps a bound on the logarithm of the relative error of all that it has solved.
#[derive(Default)]
pub(super) struct Rounding(Cell<f64>);

impl Rounding {
    /// It is infinite if a number has left the range in which floating point has its precision.
    pub fn relative_error(&self) -> f64 {
        // The two units are for the last rounding, and for that of this bound.
        self.0.get().exp_m1() * (1.0 + 1e-6) + 2.0 * UNIT
    }

    fn spend(&self, operations: usize) {
        self.0.set(self.0.get() + operations as f64 * UNIT);
    }

    fn in_range(&self, result: f64, is_zero: bool) -> f64 {
        if !result.is_normal() && !is_zero {
            self.0.set(f64::INFINITY);
        }
        result
    }

    fn read(&self, number: &Rational) -> f64 {
        self.in_range(approximate(number), number.is_zero())
    }

    fn written(number: f64) -> Rational {
        BigRational::from_float(number).map_or(Rational::ZERO, Rational::from)
    }

    pub fn round(&self, number: &Rational) -> Rational {
        self.spend(1);
        Self::written(self.read(number))
    }

    /// The solution for each list of constants.
    pub fn solve(
        &self,
        equations: &[Equation<Rational>],
        constants: &[&[Rational]],
        watch: &Watch,
    ) -> Result<Vec<Vec<Rational>>, Cut> {
        let pivots =
            eliminate(self, equations.iter().map(|each| each.map(|weight| self.read(weight))), watch)?;
        let pivots = pivots.expect("floating point inverts every number");
        let steps = pivots.iter().map(|pivot| 2 * (pivot.users.len() + 1) * (pivot.terms.len() + 4));
        self.spend(2 * equations.len() + steps.sum::<usize>());
        let solve = |constants: &&[Rational]| {
            let mut values = Vec::from_iter(constants.iter().map(|constant| self.read(constant)));
            substitute(self, &pivots, &mut values);
            values.into_iter().map(Self::written).collect()
        };
        Ok(constants.iter().map(solve).collect())
    }
}

impl Field for Rounding {
    type Number = f64;

    fn add(&self, a: f64, b: f64) -> f64 {
        self.in_range(a + b, a + b == 0.0)
    }

    fn multiply(&self, a: f64, b: f64) -> f64 {
        self.in_range(a * b, a == 0.0 || b == 0.0)
    }

    fn invert(&self, a: f64) -> Option<f64> {
        Some(self.in_range(1.0 / a, false))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limits;

    #[test]
    fn the_bound_counts_every_step_and_is_infinite_after_an_underflow() {
        let (rounding, one) = (Rounding::default(), || Rational::ONE);
        let cycle =
            [1, 0].map(|other| Equation { exit: one(), terms: [(other, one())].into_iter().collect() });
        let solved = rounding.solve(&cycle, &[&[one(), one()]], &Watch::new(&Limits::default())).unwrap();
        assert_eq!(solved, [[one(), one()]]);
        // Reading takes 4 units, the two pivots 2 · 2 · 5 and 2 · 1 · 4, and the end 2.
        let units = rounding.relative_error() / UNIT;
        assert!(34.0 < units && units < 34.001, "{units}");
        assert_eq!((rounding.multiply(0.0, 1e-200), rounding.multiply(1e-200, 0.0)), (0.0, 0.0));
        assert!(rounding.relative_error().is_finite());
        rounding.multiply(1e-200, 1e-200);
        assert_eq!(rounding.relative_error(), f64::INFINITY);
    }

    #[test]
    fn reading_takes_two_units_for_each_equation() {
        let rounding = Rounding::default();
        let apart = [(); 3].map(|()| Equation { exit: Rational::ONE, terms: Default::default() });
        rounding.solve(&apart, &[], &Watch::new(&Limits::default())).unwrap();
        assert_eq!((rounding.relative_error() / UNIT).round(), f64::from(3 * 2 + 3 * 8 + 2));
    }
}
