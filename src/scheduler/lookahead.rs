use spatial_pp_checks::{Pair, Random, World};

const DEPTH: usize = 32;

/// Uniform pairs, drawn a little before they meet so that their states can be fetched in time.
/// Nothing that a run decides depends on a pair that is still waiting here.
pub(super) struct Lookahead {
    waiting: [Pair; DEPTH],
    next: usize,
}

impl Lookahead {
    pub fn new(world: &World, random: &mut Random) -> Self {
        let can_draw = world.pair_count() > 0;
        Self {
            waiting: std::array::from_fn(|_| if can_draw { draw(world, random) } else { [0, 0] }),
            next: 0,
        }
    }

    /// The pair that meets now, and the one that has joined the queue in its place.
    #[inline(always)]
    pub fn next(&mut self, world: &World, random: &mut Random) -> (Pair, Pair) {
        let coming = draw(world, random);
        self.next = (self.next + 1) % DEPTH;
        (std::mem::replace(&mut self.waiting[self.next], coming), coming)
    }
}

#[inline(always)]
fn draw(world: &World, random: &mut Random) -> Pair {
    if let Some(links) = world.links() {
        let ticket = random.index(2 * links.len());
        let link = links[ticket / 2];
        return [link[ticket % 2] as usize, link[1 - ticket % 2] as usize];
    }
    let (initiator, other) = (random.index(world.size()), random.index(world.size() - 1));
    [initiator, other + usize::from(other >= initiator)]
}
