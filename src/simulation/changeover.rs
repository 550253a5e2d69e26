//! When a run that keeps every agent had better go on on counts.

use rustc_hash::FxHashSet;

use super::Running;
use super::counts::{best_batch, cost_with_agents};

/// The states are counted among so many agents.
const SAMPLE: usize = 2048;
/// A run of fewer interactions is over before a change would have paid.
const FIRST_LOOK: u64 = 1 << 16;

pub(super) struct Changeover {
    /// The interaction of the next look. Each comes twice as late as the one before.
    pub due: u64,
    /// The clock and the changes at the last look.
    last: [u64; 2],
    pub is_wanted: bool,
}

impl Changeover {
    pub fn new(clock: u64, due: u64) -> Self {
        Self { due: due.max(FIRST_LOOK), last: [clock, 0], is_wanted: false }
    }

    pub fn look(&mut self, run: &dyn Running) {
        let (n, now) = (run.snapshot().world.size(), [run.clock(), run.changes()]);
        let share = (now[1] - self.last[1]) as f64 / (now[0] - self.last[0]) as f64;
        (self.due, self.last) = (now[0].saturating_mul(2), now);
        let pays = |states: usize| best_batch(n, states, states).1 < cost_with_agents(share);
        let states =
            || FxHashSet::from_iter((0..n).step_by(n.div_ceil(SAMPLE)).map(|agent| run.state(agent))).len();
        self.is_wanted = pays(2) && run.suits_counts() && pays(states());
    }
}
