use spatial_pp_checks::engine::fill_with_pairs;
use spatial_pp_checks::{Pair, Problem, Random, World};
use spatial_pp_spec::{QueryKind, QueryModel};

use crate::base::machine;

const BATCH: usize = 64;
/// Below so many agents, positions and labels stay in the cache.
const PREFETCH_ALL_FROM: usize = 30_000;

/// The plain scheduler's pairs, drawn in batches a little before they meet, so that their states can be fetched
/// in time. Nothing that a run decides depends on a pair that is still waiting here.
pub(super) struct Lookahead {
    /// A ring of two batches.
    waiting: [[u32; 2]; 2 * BATCH],
    current: usize,
}

impl Lookahead {
    pub fn new(world: &World, random: &mut Random) -> Self {
        let mut lookahead = Self { waiting: [[0; 2]; 2 * BATCH], current: 2 * BATCH - 1 };
        if world.pair_count() > 0 {
            draw(&mut lookahead.waiting[..BATCH], world, random);
        }
        lookahead
    }

    #[inline(always)]
    pub fn next(&mut self, world: &World, random: &mut Random) -> Pair {
        self.current = (self.current + 1) % (2 * BATCH);
        if self.current.is_multiple_of(BATCH) {
            draw(&mut self.waiting[BATCH - self.current..][..BATCH], world, random);
        }
        self.ahead::<0>()
    }

    /// The pair that meets so many interactions after the current one.
    #[inline(always)]
    pub fn ahead<const STEPS: usize>(&self) -> Pair {
        const { assert!(STEPS <= BATCH) };
        let [initiator, responder] = self.waiting[(self.current + STEPS) % (2 * BATCH)];
        [initiator as usize, responder as usize]
    }

    /// In two stages, since states say where their labels lie.
    #[inline(always)]
    pub fn prefetch<P: Problem>(
        &self,
        problem: &P,
        world: &World,
        states: &[P::State],
        may_act: impl Fn(Pair) -> bool,
    ) {
        let (later, soon) = (self.ahead::<24>(), self.ahead::<10>());
        if states.len() < PREFETCH_ALL_FROM {
            return soon
                .into_iter()
                .for_each(|agent| machine::prefetch(states.as_ptr().wrapping_add(agent).cast::<u8>()));
        }
        if may_act(later) {
            for agent in later {
                machine::prefetch(states.as_ptr().wrapping_add(agent));
                if P::Queries::KIND != QueryKind::Nothing {
                    machine::prefetch(world.positions().as_ptr().wrapping_add(agent));
                }
            }
        }
        if P::Queries::KIND == QueryKind::Distance && may_act(soon) {
            for state in [&states[soon[0]], &states[soon[1]]] {
                problem.label(state).iter().for_each(|label| machine::prefetch(label.address()));
                problem.contacts(state).iter().for_each(|contact| machine::prefetch(contact.label.address()));
            }
        }
    }
}

/// The plain scheduler's next pairs. How many are drawn at once does not alter them.
pub fn draw(pairs: &mut [[u32; 2]], world: &World, random: &mut Random) {
    if world.network().is_none() {
        return fill_with_pairs(pairs, world.size() as u32, random);
    }
    pairs.fill_with(|| world.draw_pair(random).map(|agent| agent as u32));
}
