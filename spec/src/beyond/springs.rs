use crate::{DistanceQueries, Protocol, Query, Rational, Rule, Vector};

/// The two labels move apart or together.
const ADJUST: Rule = "adjust";

/// Pairwise distance adjustment: two agents move their labels along the line between them, until those are as far apart
/// as they have measured. It needs no leader, no reset and no knowledge of n.
///
/// The idea is that of Vivaldi (Dabek, Cox, Kaashoek and Morris, SIGCOMM 2004), and of the stochastic gradient descent
/// of Zheng, Pawar and Goodman (2018).
///
/// A state may have more coordinates than `dimension`. A folded layout can open through those *extra axes*, which
/// slowly flatten and are no part of the label.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Springs {
    /// The number of coordinates of a label.
    pub dimension: usize,
    /// The number of further coordinates that a state starts with.
    pub extra_axes: usize,
    /// The share of the way to each other that two states go along those axes, in each meeting.
    pub flattening: Rational,
    /// The share of a pair's error that one meeting removes.
    pub step: Rational,
    /// The length of one step of the grid, which is above 0.
    pub grid: Rational,
}

impl Springs {
    /// The protocol with one extra axis, a flattening of 1/25, whole steps, and this grid.
    pub fn new(dimension: usize, grid: Rational) -> Self {
        Self { dimension, extra_axes: 1, flattening: Rational::fraction(1, 25), step: Rational::ONE, grid }
    }
}

impl Protocol for Springs {
    type State = Vector;
    type Queries = DistanceQueries;
    const NAME: &'static str = "springs";
    const RULES: &'static [Rule] = &[ADJUST];

    fn interact(&self, u: &mut Vector, v: &mut Vector, query: Query<'_, DistanceQueries>) -> Option<Rule> {
        let measured = query.squared_distance().truncated_div(&self.grid.squared()).truncated_sqrt();
        let claimed = u.squared_distance(v).truncated_sqrt();
        let each_moves = (&self.step * (measured - &claimed)).truncated_div(&Rational::integer(2));
        // Equal labels have no line between them, so coins choose one of their axes.
        let chosen = claimed.is_zero().then(|| query.uniform(self.dimension.max(1) as u64) as usize);

        let mut rule = None;
        for (axis, (x, y)) in u.iter_mut().zip(v.iter_mut()).enumerate() {
            let gap = &*x - &*y;
            let mut push = match chosen {
                None => (&each_moves * &gap).truncated_div(&claimed),
                Some(chosen) if chosen == axis => each_moves.clone(),
                Some(_) => Rational::ZERO,
            };
            if axis >= self.dimension {
                push =
                    push - (gap * self.flattening.numerator()).truncated_div(&self.flattening.denominator());
            }
            if !push.is_zero() {
                (*x, *y, rule) = (&*x + &push, &*y - &push, Some(ADJUST));
            }
        }
        rule
    }
}
