//! A moment of a run on counts, and the record of what happens between two.

use spatial_pp_checks::Random;

/// The number of a state.
pub(super) type Number = u16;

#[derive(Clone)]
pub(super) struct Moment {
    /// By the numbers of the states; those beyond the end have no agents.
    pub counts: Vec<u64>,
    pub random: Random,
    pub clock: u64,
}

impl Moment {
    #[inline]
    pub fn change(&mut self, before: [Number; 2], after: [Number; 2], times: u64) {
        after.into_iter().for_each(|number| self.add(number, times));
        before.into_iter().for_each(|number| self.counts[usize::from(number)] -= times);
    }

    #[inline]
    pub fn add(&mut self, number: Number, agents: u64) {
        if usize::from(number) >= self.counts.len() {
            self.counts.resize(usize::from(number) + 1, 0);
        }
        self.counts[usize::from(number)] += agents;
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
