//! Who can meet whom, and how often, where not everybody meets everybody.

use std::sync::OnceLock;

use spatial_pp_spec::{Rational, Vector};

use crate::Random;
use crate::numerics::approximate;

/// Initiator and responder.
pub type Pair = [usize; 2];

const MAX_IN_RANGE: usize = 50_000_000;

/// The ordered pairs that can meet are numbered. An undirected link has two numbers in a row.
#[derive(Debug)]
pub struct Network {
    agents: usize,
    /// Sorted. Unless they are directed, each has its lower number first.
    links: Vec<[u32; 2]>,
    is_directed: bool,
    /// `None` if they are all equal.
    weights: Option<Weights>,
    /// Where each agent's links begin in the second list, and the places of those links.
    incidence: OnceLock<[Vec<u32>; 2]>,
}

/// For each link. Searches take the exact weights, and runs the rounded ones.
#[derive(Debug)]
struct Weights {
    exact: ExactWeights,
    rounded: Vec<f64>,
    running_sums: Vec<f64>,
}

#[derive(Debug)]
enum ExactWeights {
    Listed(Vec<Rational>),
    /// The positions and the square of the scale. These fractions are long, and a run needs none of them.
    OfDistance(Vec<Vector>, Rational),
}

impl Weights {
    fn new(exact: ExactWeights, rounded: Vec<f64>) -> Self {
        let mut sum = 0.0;
        let add = |weight: &f64| {
            sum += weight;
            sum
        };
        Self { running_sums: rounded.iter().map(add).collect(), rounded, exact }
    }
}

impl Network {
    /// `links` has no loop. One that is there twice counts once.
    pub fn new(agents: usize, mut links: Vec<[u32; 2]>, is_directed: bool) -> Self {
        links.iter_mut().for_each(|link| *link = as_stored(*link, is_directed));
        links.sort_unstable();
        links.dedup();
        Self { agents, links, is_directed, weights: None, incidence: OnceLock::new() }
    }

    /// No link may be there twice, and the weights must be above 0.
    pub fn weighted(agents: usize, mut links: Vec<([u32; 2], Rational)>, is_directed: bool) -> Self {
        links.sort_unstable_by_key(|(link, _)| as_stored(*link, is_directed));
        let (links, exact): (_, Vec<_>) = links.into_iter().unzip();
        let weights = exact.iter().any(|weight| *weight != exact[0]).then(|| {
            let rounded = exact.iter().map(approximate).collect();
            Weights::new(ExactWeights::Listed(exact), rounded)
        });
        Self { weights, ..Self::new(agents, links, is_directed) }
    }

    /// Sweeps along the first axis, so that distant agents are never compared.
    pub(crate) fn within(positions: &[Vector], radius: &Rational) -> Result<Self, String> {
        let mut order: Vec<usize> = (0..positions.len()).collect();
        order.sort_by_key(|&agent| &positions[agent][0]);
        let (mut links, limit) = (Vec::new(), radius.squared());
        for (place, &u) in order.iter().enumerate() {
            let reach = &positions[u][0] + radius;
            for &v in order[place + 1..].iter().take_while(|&&v| positions[v][0] <= reach) {
                if positions[u].squared_distance(&positions[v]) <= limit {
                    links.push([u as u32, v as u32]);
                }
            }
            if links.len() > MAX_IN_RANGE {
                return Err(format!(
                    "more than {MAX_IN_RANGE} pairs lie within range {radius}; use a smaller range, or none"
                ));
            }
        }
        Ok(Self::new(positions.len(), links, false))
    }

    /// The links that are in range, or else all, each with the weight 1 / (1 + (distance / `scale`)²)².
    pub(crate) fn by_distance(
        positions: &[Vector],
        in_range: Option<&Self>,
        scale: &Rational,
    ) -> Result<Self, String> {
        let agents = positions.len();
        if in_range.is_none() && agents * (agents - 1) / 2 > MAX_IN_RANGE {
            return Err(format!(
                "--near gives each pair a weight, and there are more than {MAX_IN_RANGE}; add a --range"
            ));
        }
        let all = || (0..agents as u32).flat_map(|u| (u + 1..agents as u32).map(move |v| [u, v])).collect();
        let links = in_range.map_or_else(all, |network| network.links.clone());
        let in_scales = |position: &Vector| {
            Vec::from_iter((position - &positions[0]).iter().map(|x| approximate(&(x / scale))))
        };
        let places = Vec::from_iter(positions.iter().map(in_scales));
        let weight = |&[u, v]: &[u32; 2]| {
            let square: f64 =
                places[u as usize].iter().zip(&places[v as usize]).map(|(a, b)| (a - b) * (a - b)).sum();
            (1.0_f64 / ((1.0 + square) * (1.0 + square))).max(f64::MIN_POSITIVE)
        };
        let exact = ExactWeights::OfDistance(positions.to_vec(), scale.squared());
        let weights = Some(Weights::new(exact, links.iter().map(weight).collect()));
        Ok(Self { weights, ..Self::new(agents, links, false) })
    }

    pub fn links(&self) -> &[[u32; 2]] {
        &self.links
    }

    pub fn is_directed(&self) -> bool {
        self.is_directed
    }

    pub fn is_weighted(&self) -> bool {
        self.weights.is_some()
    }

    /// The number of ordered pairs that a link gives is 2 to this power.
    #[inline]
    fn shift(&self) -> usize {
        usize::from(!self.is_directed)
    }

    pub fn pair_count(&self) -> usize {
        self.links.len() << self.shift()
    }

    #[inline]
    pub fn pair(&self, number: usize) -> Pair {
        let (link, initiator) = (self.links[number >> self.shift()], number & self.shift());
        [link[initiator] as usize, link[1 - initiator] as usize]
    }

    /// The weight of these two agents' link; `None` if they cannot meet in these roles.
    pub fn weight(&self, pair: Pair) -> Option<Rational> {
        let place =
            self.links.binary_search(&as_stored(pair.map(|agent| agent as u32), self.is_directed)).ok()?;
        Some(match self.weights.as_ref().map(|weights| &weights.exact) {
            None => Rational::ONE,
            Some(ExactWeights::Listed(all)) => all[place].clone(),
            Some(ExactWeights::OfDistance(positions, square)) => {
                (square / (square + positions[pair[0]].squared_distance(&positions[pair[1]]))).squared()
            }
        })
    }

    #[inline]
    pub fn rounded_weight(&self, number: usize) -> f64 {
        self.weights.as_ref().map_or(1.0, |weights| weights.rounded[number >> self.shift()])
    }

    /// Of all ordered pairs together.
    pub fn rounded_whole_weight(&self) -> f64 {
        let of_links = self.weights.as_ref().and_then(|weights| weights.running_sums.last().copied());
        of_links.unwrap_or(self.links.len() as f64) * (1 << self.shift()) as f64
    }

    /// An ordered pair, in proportion to its weight. There must be one.
    #[inline]
    pub(crate) fn draw(&self, random: &mut Random) -> Pair {
        let Some(Weights { running_sums, .. }) = &self.weights else {
            return self.pair(random.index(self.pair_count()));
        };
        let ticket = random.fraction() * running_sums[running_sums.len() - 1];
        self.pair(
            (running_sums.partition_point(|&sum| sum < ticket) << self.shift())
                + random.index(1 << self.shift()),
        )
    }

    /// The numbers of the ordered pairs in which this agent takes part.
    pub fn pairs_with(&self, agent: usize) -> impl Iterator<Item = usize> {
        let ([firsts, places], shift) = (self.incidence.get_or_init(|| self.list_incidence()), self.shift());
        let own = places[firsts[agent] as usize..firsts[agent + 1] as usize].iter();
        own.flat_map(move |&place| (place as usize) << shift..(place as usize + 1) << shift)
    }

    /// How many ordered pairs share an agent with one of them, on average.
    pub fn mean_overlap(&self) -> f64 {
        let mut degrees = vec![0_u32; self.agents];
        self.links.as_flattened().iter().for_each(|&agent| degrees[agent as usize] += 1);
        let squares: f64 = degrees.into_iter().map(|degree| f64::from(degree).powi(2)).sum();
        squares / self.links.len() as f64 * (1 << self.shift()) as f64
    }

    fn list_incidence(&self) -> [Vec<u32>; 2] {
        let (mut firsts, mut places) = (vec![0; self.agents + 1], vec![0; 2 * self.links.len()]);
        self.links.as_flattened().iter().for_each(|&agent| firsts[agent as usize] += 1);
        (1..firsts.len()).for_each(|agent| firsts[agent] += firsts[agent - 1]);
        // Each entry is now the end of its agent's links, and is counted down to their beginning.
        for (end, &agent) in self.links.as_flattened().iter().enumerate() {
            firsts[agent as usize] -= 1;
            places[firsts[agent as usize] as usize] = (end / 2) as u32;
        }
        [firsts, places]
    }
}

fn as_stored([u, v]: [u32; 2], is_directed: bool) -> [u32; 2] {
    if is_directed { [u, v] } else { [u.min(v), u.max(v)] }
}
