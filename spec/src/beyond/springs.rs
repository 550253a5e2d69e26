use crate::{DistanceQueries, Protocol, Query, Rational, Rule, Vector};

/// The two labels move apart or together.
const ADJUST: Rule = "adjust";

/// In a meeting, each of two labels goes this part of the way to the other along the extra axes.
const FLATTENING: Rational = Rational::integer(50);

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
    /// The share of a pair's error that one meeting removes.
    pub step: Rational,
    /// The length of one step of the grid, which is above 0.
    pub grid: Rational,
}

impl Springs {
    /// The protocol with these values of its fields.
    pub fn new(dimension: usize, extra_axes: usize, step: Rational, grid: Rational) -> Self {
        Self { dimension, extra_axes, step, grid }
    }
}

impl Protocol for Springs {
    type State = Vector;
    type Queries = DistanceQueries;
    const NAME: &'static str = "springs";
    const RULES: &'static [Rule] = &[ADJUST];

    fn interact(&self, u: &mut Vector, v: &mut Vector, query: Query<'_, DistanceQueries>) -> Option<Rule> {
        let measured = (query.squared_distance() / self.grid.squared()).truncated_sqrt();
        let claimed = u.squared_distance(v).truncated_sqrt();
        let each_moves = &self.step * (measured - &claimed) / Rational::integer(2);
        // Equal labels have no line between them, so coins choose an axis.
        let chosen = claimed.is_zero().then(|| query.uniform(u.len().max(1) as u64) as usize);

        let mut rule = None;
        for (axis, (x, y)) in u.iter_mut().zip(v.iter_mut()).enumerate() {
            let gap = &*x - &*y;
            let mut push = match chosen {
                None => (&each_moves * &gap / &claimed).truncated(),
                Some(chosen) if chosen == axis => each_moves.truncated(),
                Some(_) => Rational::ZERO,
            };
            if axis >= self.dimension {
                push = push - (gap / FLATTENING).truncated();
            }
            if !push.is_zero() {
                (*x, *y, rule) = (&*x + &push, &*y - &push, Some(ADJUST));
            }
        }
        rule
    }
}
