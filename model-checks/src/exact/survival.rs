//! The distribution of the time: for each t, the chance that a run needs more than t interactions.
//!
//! That chance is worked out for every configuration at once, from the chances for t − 1. No term is negative, so
//! floating point keeps its relative precision however small the chance is, down to [`SMALLEST_CHANCE`].

use std::ops::Range;

use spatial_pp_spec::Rational;

use super::AnyChain;
use crate::numerics::approximate;
use crate::search::Watch;
use crate::search::fast::components::for_each_component_from;
use crate::{Cut, Until};

/// A chance below this is given as 0.
pub const SMALLEST_CHANCE: f64 = 1e-280;
/// Arithmetic is slow on numbers near the end of the range, so they are dropped.
const NEGLIGIBLE: f64 = 1e-300;

/// How far a distribution is followed: for at least so many interactions, and until the chance is at most this.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Horizon {
    pub interactions: u64,
    pub chance: f64,
}

/// The chains of all goals as one, without the configurations in which the time ends.
#[derive(Default)]
pub(super) struct Survival {
    moves: Vec<(u32, f64)>,
    /// Each configuration's place in `moves`, and its chance of going where the time can never end.
    nodes: Vec<(Range<usize>, f64)>,
    /// Where each start is, and its chance.
    starts: Vec<(Fate, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Fate {
    Ended,
    Endless,
    Node(u32),
}

impl Survival {
    pub fn add(&mut self, chain: &AnyChain, until: Until) -> Result<(), Cut> {
        let (ends, mut places) = (chain.ends(until)?, vec![Fate::Ended; chain.configurations()]);
        let (whole, roots) = (chain.whole_weight(), 0..chain.starts.len() as u32);
        for_each_component_from(
            &chain.graph,
            roots,
            |node| ends[node as usize],
            |members, is_bottom| {
                for (&node, number) in
                    members.iter().zip(self.nodes.len() as u32..).filter(|(node, _)| !ends[**node as usize])
                {
                    places[node as usize] = if is_bottom { Fate::Endless } else { Fate::Node(number) };
                }
                for &node in members.iter().filter(|_| !is_bottom) {
                    chain.watch.count("solving")?;
                    let mut weights = chain.weights(node as usize);
                    weights.push((
                        node as usize,
                        &whole - weights.iter().map(|(_, weight)| weight.clone()).sum::<Rational>(),
                    ));
                    let (first, mut endless) = (self.moves.len(), 0.0);
                    for (next, weight) in weights {
                        let chance = approximate(&(weight / &whole));
                        match places[next] {
                            Fate::Node(number) => self.moves.push((number, chance)),
                            Fate::Endless => endless += chance,
                            Fate::Ended => {}
                        }
                    }
                    self.nodes.push((first..self.moves.len(), endless));
                }
                Ok(())
            },
        )?;
        self.starts.extend(places.into_iter().zip(chain.starts.iter().map(approximate)));
        Ok(())
    }

    /// The chance for t = 0, 1, …, from the worst start for each t or in the mean. If it stops short of its horizon, the
    /// last chance holds for ever.
    pub fn follow(&self, horizon: Horizon, is_worst: bool, watch: &Watch) -> Result<Vec<f64>, Cut> {
        // From each node: the chance of being in some node after t interactions, and that of being endless by then.
        let (mut now, mut next, mut chances) = (vec![[1.0, 0.0]; self.nodes.len()], Vec::new(), Vec::new());
        loop {
            watch.poll("interactions", chances.len())?;
            let over_starts = |of: fn([f64; 2]) -> f64| {
                let each = self.starts.iter().map(|&(place, chance)| match place {
                    Fate::Ended => (0.0, chance),
                    Fate::Endless => (of([0.0, 1.0]), chance),
                    Fate::Node(number) => (of(now[number as usize]), chance),
                });
                each.fold(
                    0.0,
                    |all: f64, (own, chance)| if is_worst { all.max(own) } else { all + own * chance },
                )
            };
            let (chance, open) =
                (over_starts(|[open, endless]| open + endless).min(1.0), over_starts(|[open, _]| open));
            chances.push(if chance < SMALLEST_CHANCE { 0.0 } else { chance });
            let is_settled = chance < SMALLEST_CHANCE || open <= chance * f64::EPSILON;
            if is_settled || chances.len() as u64 > horizon.interactions && chance <= horizon.chance {
                return Ok(chances);
            }
            next.clear();
            next.extend(self.nodes.iter().map(|(moves, endless)| {
                let add = |[open, endless]: [f64; 2], &(target, chance): &(u32, f64)| {
                    let [then_open, then_endless] = now[target as usize];
                    [open + chance * then_open, endless + chance * then_endless]
                };
                self.moves[moves.clone()]
                    .iter()
                    .fold([0.0, *endless], add)
                    .map(|sum| if sum < NEGLIGIBLE { 0.0 } else { sum })
            }));
            std::mem::swap(&mut now, &mut next);
        }
    }
}
