//! When a run last became correct.
//!
//! Judging the configuration after every change would take time n for each. So the changes are
//! logged, and now and then undone one by one until the configuration is no longer correct.

use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::{Cut, Pair, Problem, Snapshot, World};

use crate::base::first_late;

/// The log holds so many changes, or n if that is more.
const BATCH: usize = 1 << 14;
/// Going back may look at so many agents' states, and at so many more for each pair that the run has tried.
const ALLOWANCE: u64 = 1 << 22;
const ALLOWANCE_PER_PAIR: u64 = 4;

struct Entry<S> {
    clock: u64,
    pair: Pair,
    /// The two states before the change while it is in force, and after it while it is undone.
    states: [S; 2],
}

pub(super) struct History<S> {
    log: Vec<Entry<S>>,
    /// How many of the logged changes are in force.
    applied: usize,
    /// The interaction since which the configuration has been correct, if it was when last settled.
    pub correct_since: u64,
    spent: u64,
}

impl<S> History<S> {
    pub fn new(clock: u64) -> Self {
        Self { log: Vec::new(), applied: 0, correct_since: clock, spent: 0 }
    }

    #[inline]
    pub fn note(&mut self, clock: u64, pair: Pair, before: [S; 2]) {
        self.log.push(Entry { clock, pair, states: before });
        self.applied += 1;
    }

    pub fn is_full(&self, agents: usize) -> bool {
        self.log.len() >= BATCH.max(agents)
    }

    /// Brings `correct_since` up to date, and empties the log. `effort` counts the pairs tried so far.
    pub fn settle<P: Problem<State = S>>(
        &mut self,
        (problem, world): (&P, &World),
        states: &mut [S],
        effort: u64,
        watch: &Watch,
    ) -> Result<(), Cut> {
        let allowance = ALLOWANCE.saturating_add(effort.saturating_mul(ALLOWANCE_PER_PAIR));
        let steps = allowance.saturating_sub(self.spent) / states.len() as u64;
        let (all, mut looks) = (self.log.len(), 0);
        let mut is_correct_after = |changes: usize| {
            // Two looks settle most runs, and are allowed even to one that has been cut.
            if looks > 1 {
                watch.tick("interactions", looks - 2)?;
            }
            looks += 1;
            self.seek(states, changes);
            Ok(problem.is_correct(Snapshot::new(world, states)))
        };
        let found = last_turn(all, steps, &mut is_correct_after);
        self.seek(states, all);
        self.spent += (looks * states.len()) as u64;
        match found {
            Ok(None) => {}
            Ok(Some(change)) => self.correct_since = self.log[change].clock,
            Err(_) => self.correct_since = self.log.last().map_or(self.correct_since, |entry| entry.clock),
        }
        self.log.clear();
        self.applied = 0;
        found.map(drop)
    }

    fn seek(&mut self, states: &mut [S], changes: usize) {
        while self.applied != changes {
            let place = if self.applied < changes { self.applied } else { self.applied - 1 };
            self.applied = if self.applied < changes { place + 1 } else { place };
            let Entry { pair, states: kept, .. } = &mut self.log[place];
            pair.iter().zip(kept).for_each(|(&agent, kept)| std::mem::swap(&mut states[agent], kept));
        }
    }
}

/// The place of the last change that made the configuration correct, if it is correct after `all`
/// of them. The last so many `steps` are tried one by one. Before those it bisects, and so can miss
/// a spell in which the configuration was not correct.
fn last_turn(
    all: usize,
    steps: u64,
    is_correct_after: &mut impl FnMut(usize) -> Result<bool, Cut>,
) -> Result<Option<usize>, Cut> {
    if all == 0 || !is_correct_after(all)? {
        return Ok(None);
    }
    let correct = all.saturating_sub(steps.try_into().unwrap_or(usize::MAX));
    for changes in (correct..all).rev() {
        if !is_correct_after(changes)? {
            return Ok(Some(changes));
        }
    }
    if correct == 0 || is_correct_after(0)? {
        return Ok(None);
    }
    Ok(Some(first_late([0, correct as u64], |changes| is_correct_after(changes as usize))? as usize - 1))
}

#[cfg(test)]
mod tests {
    use super::last_turn;

    fn turn(correctness: &str, steps: u64) -> Option<usize> {
        last_turn(correctness.len() - 1, steps, &mut |changes| Ok(correctness.as_bytes()[changes] == b'+'))
            .unwrap()
    }

    #[test]
    fn the_last_turn_is_exact_within_the_allowance_and_bisected_beyond_it() {
        assert_eq!(["-+-+++", "++++", "+++-", "-+"].map(|run| turn(run, 9)), [Some(2), None, None, Some(0)]);
        assert_eq!(["---+++++", "-+++++++", "+-++++++"].map(|run| turn(run, 1)), [Some(2), Some(0), None]);
    }
}
