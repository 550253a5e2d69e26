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

/// The interaction at which a configuration last became correct.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    pub clock: u64,
    /// Not every later configuration was judged, so the true turn may have come later.
    pub is_sampled: bool,
}

impl Turn {
    pub fn at(clock: u64) -> Self {
        Self { clock, is_sampled: false }
    }

    /// The same turn, after a stretch of the run in which some configurations were not judged.
    pub fn sampled(self) -> Self {
        Self { is_sampled: true, ..self }
    }
}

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
    pub correct_since: Turn,
    spent: u64,
}

impl<S> History<S> {
    pub fn new(correct_since: Turn) -> Self {
        Self { log: Vec::new(), applied: 0, correct_since, spent: 0 }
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
        let turn_by = |change: Option<usize>| {
            change.map_or(self.correct_since, |change| Turn::at(self.log[change].clock))
        };
        self.correct_since = match found {
            Ok((change, false)) => turn_by(change),
            Ok((change, true)) => turn_by(change).sampled(),
            Err(_) => turn_by(all.checked_sub(1)),
        };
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
/// a spell in which the configuration was not correct. The second answer says whether it has left any out.
fn last_turn(
    all: usize,
    steps: u64,
    is_correct_after: &mut impl FnMut(usize) -> Result<bool, Cut>,
) -> Result<(Option<usize>, bool), Cut> {
    if all == 0 || !is_correct_after(all)? {
        return Ok((None, false));
    }
    let correct = all.saturating_sub(steps.try_into().unwrap_or(usize::MAX));
    for changes in (correct..all).rev() {
        if !is_correct_after(changes)? {
            return Ok((Some(changes), false));
        }
    }
    if correct == 0 || is_correct_after(0)? {
        return Ok((None, correct > 1));
    }
    let first_correct =
        first_late([0, correct as u64], |changes| is_correct_after(changes as usize))? as usize;
    Ok((Some(first_correct - 1), first_correct + 1 < correct))
}

#[cfg(test)]
mod tests {
    use super::last_turn;

    fn turn(correctness: &str, steps: u64) -> (Option<usize>, bool) {
        last_turn(correctness.len() - 1, steps, &mut |changes| Ok(correctness.as_bytes()[changes] == b'+'))
            .unwrap()
    }

    #[test]
    fn the_last_turn_is_exact_within_the_allowance_and_bisected_beyond_it() {
        let exact = ["-+-+++", "++++", "+++-", "-+"].map(|run| turn(run, 9));
        assert_eq!(exact, [Some(2), None, None, Some(0)].map(|change| (change, false)));
        let bisected = ["---+++++", "-+++++++", "+-++++++"].map(|run| turn(run, 1));
        assert_eq!(bisected, [Some(2), Some(0), None].map(|change| (change, true)));
        assert_eq!(["-----+++", "+++"].map(|run| turn(run, 1)), [(Some(4), false), (None, false)]);
    }
}
