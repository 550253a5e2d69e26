//! Silence is a fact about the configuration, never "nothing has happened for a while". A quiet
//! spell only decides when it is worth looking.

use spatial_pp_checks::{Pair, Problem};

use super::Run;

/// At the end of a run, so many interactions are tried to tell whether it is silent.
const FINAL_SCAN_LIMIT: u64 = 20_000_000;

impl<P: Problem> Run<'_, P> {
    #[cold]
    pub(super) fn look_for_silence(&mut self) -> bool {
        if self.effort >= self.judge_due {
            self.judge();
        }
        if self.effort >= self.scan_due {
            let wait = self.scan_cost().saturating_sub(self.states.len() as u64);
            if self.scan_postponed_at != Some(self.last_change) && wait > 0 {
                (self.scan_postponed_at, self.scan_due) =
                    (Some(self.last_change), self.effort.saturating_add(wait));
            } else if self.scan_finds_silence() {
                return true;
            } else {
                self.scan_due = u64::MAX;
            }
        }
        self.classes.active_pairs() == 0
    }

    /// Whether the configuration is silent, for a run that has been stopped before that was clear.
    /// `false` if finding out would take too long.
    pub fn is_silent_now(&mut self) -> bool {
        self.judge();
        self.scan_cost() <= FINAL_SCAN_LIMIT && self.scan_finds_silence()
    }

    pub fn is_correct(&self) -> bool {
        self.classes.is_correct() || self.problem.is_correct(self.snapshot())
    }

    /// A pair that acts though the protocol declares it idle, among all pairs.
    pub fn acting_idle_pair(&self) -> Option<Pair> {
        let n = self.states.len();
        let mut pairs = (0..n).flat_map(|u| (0..n).map(move |v| [u, v]));
        pairs.find(|&pair| self.world.can_meet(pair) && !self.classes.is_active(pair) && self.acts(pair))
    }

    /// Declarations about correct configurations presume exact queries.
    fn judge(&mut self) {
        self.judge_due = u64::MAX;
        if self.classes.depends_on_correctness() && self.world.noise().is_none() {
            let is_correct = self.is_correct();
            if is_correct && !self.classes.matter() {
                self.classes.sort(self.problem, &self.states);
            }
            self.classes.set_correct(is_correct);
        }
    }

    fn scan_cost(&self) -> u64 {
        self.classes.active_pairs().min(self.world.pair_count()).saturating_mul(self.world.error_count())
    }

    fn scan_finds_silence(&self) -> bool {
        let Some(links) = self.world.links() else {
            return !self.classes.any_active_pair(|pair| self.acts(pair));
        };
        let mut pairs = links.iter().flat_map(|&[u, v]| [[u as usize, v as usize], [v as usize, u as usize]]);
        !pairs.any(|pair| self.classes.is_active(pair) && self.acts(pair))
    }

    fn acts(&self, pair: Pair) -> bool {
        self.world.all_errors().any(|error| {
            let mut states = pair.map(|agent| self.states[agent].clone());
            self.world.interact(self.problem, pair, states.each_mut(), error.as_ref()).is_some()
        })
    }
}
