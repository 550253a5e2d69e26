use std::collections::BTreeSet;

use spatial_pp_checks::{MAX_AGENTS, Random, Symmetry};
use spatial_pp_spec::{Rational, Vector};

use crate::base::values::MAX_K;
use crate::base::{InContext, Result, ensure};

/// A cube has 2^k · k! symmetries. Above this dimension, trying them all would cost more than it saves.
const MAX_TURNED: usize = 4;

/// Every placement of some agents on a small grid, coincident ones included. The first agent leads.
///
/// A grid has ties, collinear points and mirror images, which generated points lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Grid {
    pub(crate) agents: usize,
    pub(crate) dimension: usize,
    pub(crate) width: usize,
}

/// The agents' coordinates, one agent after another.
type Placement = Vec<usize>;

/// For each new axis, the old axis that it is and whether it is reversed.
type Turn = Vec<(usize, bool)>;

impl Grid {
    /// `n` agents on {0, …, `width` − 1}^`dimension`. That is `width`^(`n` · `dimension`) placements.
    pub fn new(n: usize, dimension: usize, width: usize) -> Self {
        Self { agents: n, dimension, width }
    }

    pub(crate) fn all_in_one_place(self) -> Vec<Vector> {
        vec![Vector::from_integers(&vec![0; self.dimension]); self.agents]
    }

    /// The number of placements, or an error if the grid cannot be searched.
    pub(crate) fn count(self) -> Result<u64> {
        let Self { agents, dimension, width } = self;
        ensure!(
            (2..=MAX_AGENTS).contains(&agents),
            "a grid takes from 2 to {MAX_AGENTS} agents, not {agents}"
        );
        ensure!((1..=MAX_K).contains(&dimension), "a grid has from 1 to {MAX_K} dimensions, not {dimension}");
        ensure!(width >= 1, "a grid must be at least 1 point wide");
        (width as u64).checked_pow((agents * dimension) as u32).with_context(|| {
            format!(
                "this grid has {width}^{} placements, too many to search; use a smaller one",
                agents * dimension
            )
        })
    }

    /// About how many placements are left once the symmetric ones are skipped.
    pub(crate) fn roughly_searched(self, symmetry: Symmetry) -> usize {
        let exchanges = (1..self.agents).filter(|_| symmetry == Symmetry::IsometriesAndFollowers);
        let all = self.count().map_or(usize::MAX, |count| count.try_into().unwrap_or(usize::MAX));
        exchanges.fold(all / self.turns(symmetry).len().max(1), |count, factor| count / factor)
    }

    /// First the placements of agents on distinct points, since a failure there is the more telling, and then the
    /// others, each in lexicographic order. There is a `None` for each one that is skipped, so that the caller can
    /// watch its limits during a long stretch of those. Each of the others comes with the number that it stands for.
    pub(crate) fn placements(self, symmetry: Symmetry) -> impl Iterator<Item = Option<(Vec<Vector>, u64)>> {
        let turns = self.turns(symmetry);
        let pass = move |wants_distinct| {
            let all = std::iter::successors(Some(vec![0; self.agents * self.dimension]), move |last| {
                self.next(last, symmetry)
            });
            all.map(move |placement| (placement, wants_distinct))
        };
        let has_room =
            self.width.checked_pow(self.dimension as u32).is_none_or(|points| points >= self.agents);
        has_room.then(|| pass(true)).into_iter().flatten().chain(pass(false)).map(
            move |(placement, wants_distinct)| {
                let points = || placement.chunks(self.dimension);
                let are_distinct = points()
                    .enumerate()
                    .all(|(agent, point)| points().take(agent).all(|earlier| earlier != point));
                let is_least =
                    || turns.iter().all(|turn| self.image(&placement, turn, symmetry) >= placement);
                let point = |point: &[usize]| point.iter().map(|&x| Rational::integer(x as i128)).collect();
                (are_distinct == wants_distinct && is_least())
                    .then(|| (points().map(point).collect(), self.class_size(&placement, &turns, symmetry)))
            },
        )
    }

    /// A placement on this grid that the symmetry makes of the given one, drawn at random.
    pub(crate) fn some_image(
        self,
        points: &[Vector],
        symmetry: Symmetry,
        random: &mut Random,
    ) -> Vec<Vector> {
        let (mut axes, may_turn) = (Vec::from_iter(0..self.dimension), symmetry >= Symmetry::Isometries);
        if may_turn {
            random.shuffle(&mut axes);
        }
        let turn = axes.into_iter().map(|axis| (axis, may_turn && random.below(2) == 1)).collect();
        let whole = |x: &Rational| x.words().map_or(0, |(numerator, _)| numerator as usize);
        let placement = points.iter().flat_map(|point| point.iter().map(whole)).collect();
        let image = self.image(&placement, &turn, Symmetry::Isometries);
        let shifts = Vec::from_iter((0..self.dimension).map(|axis| random.index(self.room(&image, axis))));
        let shifted = |point: &[usize]| {
            point.iter().zip(&shifts).map(|(x, shift)| Rational::integer((x + shift) as i128)).collect()
        };
        let mut points: Vec<Vector> = image.chunks(self.dimension).map(shifted).collect();
        if symmetry == Symmetry::IsometriesAndFollowers {
            random.shuffle(&mut points[1..]);
        }
        points
    }

    /// The number of shifts along this axis that keep on the grid a placement which touches its near edge.
    fn room(self, placement: &Placement, axis: usize) -> usize {
        self.width - placement.iter().skip(axis).step_by(self.dimension).max().unwrap_or(&0)
    }

    /// How many placements are symmetric to this one, which touches the near edge of the grid along every axis.
    fn class_size(self, placement: &Placement, turns: &[Turn], symmetry: Symmetry) -> u64 {
        if symmetry == Symmetry::None {
            return 1;
        }
        let images: BTreeSet<_> = turns.iter().map(|turn| self.image(placement, turn, symmetry)).collect();
        let shifts: u64 = (0..self.dimension).map(|axis| self.room(placement, axis) as u64).product();
        let followers: Vec<_> = placement.chunks(self.dimension).skip(1).collect();
        let exchanged = if symmetry == Symmetry::IsometriesAndFollowers { followers.len() } else { 0 };
        // This is the multinomial coefficient, built up one follower at a time.
        let orders = (1..=exchanged).fold(1, |orders: u128, count| {
            let coincident =
                followers[..count].iter().filter(|&&point| point == followers[count - 1]).count();
            orders * count as u128 / coincident as u128
        });
        images.len() as u64 * shifts * orders as u64
    }

    /// Counts up in base `width`. Followers that can be exchanged are kept in order.
    fn next(self, last: &Placement, symmetry: Symmetry) -> Option<Placement> {
        let (k, digit) = (self.dimension, last.iter().rposition(|&x| x + 1 < self.width)?);
        let mut next = last.clone();
        next[digit] += 1;
        next[digit + 1..].fill(0);
        if symmetry == Symmetry::IsometriesAndFollowers && digit >= k {
            for later in (digit / k + 1) * k..next.len() {
                next[later] = next[later - k];
            }
        }
        Some(next)
    }

    fn turns(self, symmetry: Symmetry) -> Vec<Turn> {
        let axes = 0..self.dimension;
        match symmetry {
            Symmetry::None => Vec::new(),
            _ if symmetry == Symmetry::Translations || self.dimension > MAX_TURNED => {
                vec![axes.map(|axis| (axis, false)).collect()]
            }
            _ => axes.clone().fold(vec![Turn::new()], |turns, _| {
                let longer = |turn: Turn| {
                    let free: Vec<_> =
                        axes.clone().filter(|axis| turn.iter().all(|(used, _)| used != axis)).collect();
                    let choices = free.into_iter().flat_map(|axis| [(axis, false), (axis, true)]);
                    choices.map(move |choice| [turn.as_slice(), &[choice]].concat())
                };
                turns.into_iter().flat_map(longer).collect()
            }),
        }
    }

    /// The placement after this turn, shifted as near to the origin as it can be, and with its
    /// followers sorted if they can be exchanged.
    fn image(self, placement: &Placement, turn: &Turn, symmetry: Symmetry) -> Placement {
        let along = |&(axis, is_reversed): &(usize, bool)| {
            let values = placement.iter().skip(axis).step_by(self.dimension);
            let edge = if is_reversed { values.max() } else { values.min() };
            (axis, edge.copied().unwrap_or(0))
        };
        let edges: Vec<_> = turn.iter().map(along).collect();
        let moved = |point: &[usize]| edges.iter().map(|&(axis, edge)| point[axis].abs_diff(edge)).collect();
        let mut points: Vec<Vec<usize>> = placement.chunks(self.dimension).map(moved).collect();
        if symmetry == Symmetry::IsometriesAndFollowers {
            points[1..].sort_unstable();
        }
        points.concat()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::{Grid, Rational, Symmetry, Vector};

    /// The distances between the agents, up to the order of the two followers if those can be exchanged.
    fn distances(points: &[Vector], may_exchange: bool) -> [Rational; 3] {
        let [a, b, c] = [(0, 1), (0, 2), (1, 2)].map(|(u, v)| points[u].squared_distance(&points[v]));
        if may_exchange && a > b { [b, a, c] } else { [a, b, c] }
    }

    fn placed(grid: Grid, symmetry: Symmetry) -> Vec<Vec<Vector>> {
        grid.placements(symmetry).flatten().map(|(points, _)| points).collect()
    }

    #[test]
    fn without_symmetry_every_placement_comes_once() {
        let all = placed(Grid::new(3, 2, 3), Symmetry::None);
        assert_eq!((all.len(), all.iter().collect::<BTreeSet<_>>().len()), (729, 729));
        assert_eq!(Grid::new(3, 2, 3).count().unwrap(), 729);
    }

    #[test]
    fn a_symmetry_loses_no_shape() {
        for grid in [Grid::new(3, 1, 5), Grid::new(3, 2, 4), Grid::new(3, 3, 3), Grid::new(3, 5, 2)] {
            let all = placed(grid, Symmetry::None);
            for (symmetry, may_exchange) in
                [(Symmetry::Isometries, false), (Symmetry::IsometriesAndFollowers, true)]
            {
                let shapes = |placements: &[Vec<Vector>]| {
                    placements.iter().map(|points| distances(points, may_exchange)).collect::<BTreeSet<_>>()
                };
                let kept = placed(grid, symmetry);
                let covered: u64 = grid.placements(symmetry).flatten().map(|(_, size)| size).sum();
                assert_eq!(covered, all.len() as u64);
                assert!(kept.len() < all.len() && shapes(&kept) == shapes(&all), "{grid:?} {symmetry:?}");
            }
            let vectors = |points: &Vec<Vector>| [&points[1] - &points[0], &points[2] - &points[0]];
            let shifted = placed(grid, Symmetry::Translations);
            let wanted: BTreeSet<_> = all.iter().map(vectors).collect();
            assert_eq!((shifted.len(), &shifted.iter().map(vectors).collect()), (wanted.len(), &wanted));
        }
    }
}
