//! A moment of a run on counts, and the record of what happens between two.

use std::cmp::Reverse;

use spatial_pp_checks::Random;

use crate::simulation::survey::Number;

#[derive(Clone)]
pub(super) struct Moment {
    /// The states that have agents, the most common first.
    pub counts: Vec<(Number, u64)>,
    pub random: Random,
    pub clock: u64,
    /// The costs of the legs since a survey was last found not to pay.
    pub credit: f64,
}

/// Counts that can be changed at little cost, however many states the run has seen.
#[derive(Default)]
pub(super) struct Ledger {
    /// By the numbers of the states; `None` for one that is not listed.
    counts: Vec<Option<u64>>,
    listed: Vec<Number>,
}

impl Ledger {
    pub fn of(counts: &[(Number, u64)]) -> Self {
        let mut ledger = Self::default();
        ledger.add_all(counts);
        ledger
    }

    pub fn add_all(&mut self, counts: &[(Number, u64)]) {
        counts.iter().for_each(|&(state, agents)| self.add(state, agents));
    }

    #[inline]
    pub fn add(&mut self, state: Number, agents: u64) {
        *self.entry(state) += agents;
    }

    #[inline]
    pub fn change(&mut self, before: [Number; 2], after: [Number; 2]) {
        before.into_iter().for_each(|state| *self.entry(state) -= 1);
        after.into_iter().for_each(|state| self.add(state, 1));
    }

    #[inline(always)]
    fn entry(&mut self, state: Number) -> &mut u64 {
        if state as usize >= self.counts.len() {
            self.counts.resize(state as usize + 1, None);
        }
        self.counts[state as usize].get_or_insert_with(|| {
            self.listed.push(state);
            0
        })
    }

    /// Writes the counts as a moment has them, and leaves the ledger empty.
    pub fn close(&mut self, counts: &mut Vec<(Number, u64)>) {
        counts.clear();
        let taken =
            self.listed.drain(..).filter_map(|state| Some((state, self.counts[state as usize].take()?)));
        counts.extend(taken.filter(|&(_, count)| count > 0));
        counts.sort_by_key(|&(state, count)| (Reverse(count), state));
    }

    /// Makes one change to such counts.
    pub fn apply(&mut self, change: &Record, counts: &mut Vec<(Number, u64)>) {
        self.add_all(counts);
        self.change(change.before, change.after);
        self.close(counts);
    }
}

/// One meeting at `clock`; or, if `delayed` is not 0, so many meetings that had been delayed until then.
#[derive(Clone, Copy)]
pub(super) struct Record {
    pub clock: u64,
    pub before: [Number; 2],
    pub after: [Number; 2],
    pub delayed: u64,
}

/// Where a leg writes what it does, if anywhere.
pub(super) type Journal<'a> = Option<&'a mut Vec<Record>>;
