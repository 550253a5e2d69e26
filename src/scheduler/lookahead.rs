use spatial_pp_checks::{Pair, Random, World};

const BATCH: usize = 64;

/// Uniform pairs, drawn in batches a little before they meet, so that their states can be fetched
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
}

fn draw(pairs: &mut [[u32; 2]], world: &World, random: &mut Random) {
    let Some(links) = world.links() else {
        return pairs.fill_with(|| random.distinct_pair(world.size() as u32));
    };
    pairs.fill_with(|| {
        let ticket = random.index(2 * links.len());
        [links[ticket / 2][ticket % 2], links[ticket / 2][1 - ticket % 2]]
    });
}
