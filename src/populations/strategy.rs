use std::ops::RangeInclusive;

use proptest::prelude::{Strategy, any};
use proptest::sample::Index;
use spatial_pp_spec::{Rational, Vector};

use super::Population;

const REACH: i64 = 20;

/// How an agent is placed. A failure shrinks towards the first, with coordinates near zero.
#[derive(Clone, Copy, Debug)]
enum Relation {
    Anywhere,
    Coincident,
    TiedOnAnAxis,
    Collinear,
    Equidistant,
}

#[derive(Clone, Debug)]
struct Recipe {
    relation: Relation,
    /// Two earlier agents and an axis.
    choices: [Index; 3],
    coordinates: Vec<i64>,
}

impl Population {
    /// A proptest strategy for populations with a size in this range. It needs the feature `proptest`.
    ///
    /// Most agents are placed in a relation to earlier ones: on the same point, tied along one axis,
    /// on the line through two, or as far from one as another is. A failure shrinks to fewer agents
    /// and smaller coordinates.
    ///
    /// ```
    /// use spatial_pp::{Population, check, paper};
    ///
    /// proptest::proptest!(proptest::test_runner::Config::with_cases(8), |(population in Population::strategy(2..=4, 2))| {
    ///     check(paper::leader()).on(population)?.assert_holds();
    /// });
    /// ```
    pub fn strategy(sizes: RangeInclusive<usize>, dimension: usize) -> impl Strategy<Value = Self> {
        use Relation::{Anywhere, Coincident, Collinear, Equidistant, TiedOnAnAxis};
        let relations = proptest::sample::select(
            &[Anywhere, Anywhere, Coincident, TiedOnAnAxis, Collinear, Equidistant][..],
        );
        let recipe = (relations, any::<[Index; 3]>(), proptest::collection::vec(-REACH..=REACH, dimension))
            .prop_map(|(relation, choices, coordinates)| Recipe { relation, choices, coordinates });
        proptest::collection::vec(recipe, sizes).prop_map(|recipes| {
            let mut points = Vec::new();
            recipes.iter().for_each(|recipe| points.push(recipe.place(&points)));
            points.into_iter().collect()
        })
    }
}

impl Recipe {
    fn place(&self, earlier: &[Vector]) -> Vector {
        let mut free = Vector::from_integers(&self.coordinates);
        if earlier.is_empty() || free.is_empty() {
            return free;
        }
        let (first, axis) = (self.choices[0].index(earlier.len()), self.choices[2].index(free.len()));
        let second = (first + 1 + self.choices[1].index((earlier.len() - 1).max(1))) % earlier.len();
        let (a, b) = (&earlier[first], &earlier[second]);
        let mut edge = b - a;
        match self.relation {
            Relation::Anywhere => free,
            Relation::Collinear | Relation::Equidistant if a == b => free,
            Relation::Coincident => a.clone(),
            Relation::TiedOnAnAxis => {
                free[axis] = a[axis].clone();
                free
            }
            Relation::Collinear => {
                a + &edge.iter().map(|x| x * Rational::from(*self.choices[2].get(&[2, -1, 3, -2]))).collect()
            }
            Relation::Equidistant => {
                edge.swap(0, axis);
                edge[0] = -&edge[0];
                a + &edge
            }
        }
    }
}
