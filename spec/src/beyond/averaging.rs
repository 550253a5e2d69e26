use crate::{Protocol, Query, Rational, Rule, Vector, VectorQueries};

/// The two offsets move towards their mean.
const AVERAGE: Rule = "average";

/// Algorithm 3 with the mean of two offsets in place of their maximum. Errors of measurement then cancel, and do not
/// push all labels the same way. An *offset* is a label less the true position.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Averaging {
    /// The share of a pair's error that one meeting removes.
    pub step: Rational,
    /// The length of one step of the grid, which is above 0.
    pub grid: Rational,
}

impl Averaging {
    /// The protocol with half steps, and this grid.
    pub fn new(grid: Rational) -> Self {
        Self { step: Rational::fraction(1, 2), grid }
    }
}

impl Protocol for Averaging {
    type State = Vector;
    type Queries = VectorQueries;
    const NAME: &'static str = "averaging";
    const RULES: &'static [Rule] = &[AVERAGE];

    fn interact(&self, u: &mut Vector, v: &mut Vector, query: Query<'_, VectorQueries>) -> Option<Rule> {
        let mut rule = None;
        for (axis, (x, y)) in u.iter_mut().zip(v.iter_mut()).enumerate().take(query.dimension()) {
            let error = &*y - &*x - query.component(axis).truncated_div(&self.grid);
            let push = (&self.step * error).truncated_div(&Rational::integer(2));
            if !push.is_zero() {
                (*x, *y, rule) = (&*x + &push, &*y - &push, Some(AVERAGE));
            }
        }
        rule
    }
}
