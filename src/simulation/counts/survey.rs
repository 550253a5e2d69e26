//! Which of the states at hand act on which, and so how many pairs of agents are *active*: may change something.

use spatial_pp_checks::{Cut, Random};

use super::moment::Number;
use super::transitions::Transitions;

#[derive(Default)]
pub(super) struct Survey {
    /// The states that had agents when the survey was taken, the most common first.
    pub present: Vec<Number>,
    /// The next four are by place in `present`.
    counts: Vec<u64>,
    /// Row by row, whether an initiator acts with a responder in another state.
    acts: Vec<bool>,
    acts_on_own: Vec<bool>,
    /// For an initiator, the agents in other states with whom it acts.
    partners: Vec<u64>,
}

impl Survey {
    pub fn take(&mut self, counts: &[u64], transitions: &mut Transitions<'_>) -> Result<(), Cut> {
        let Self { present, acts, acts_on_own, partners, .. } = self;
        present.clear();
        present.extend(counts.iter().zip(0..).filter(|(count, _)| **count > 0).map(|(_, number)| number));
        present.sort_by_key(|&number| std::cmp::Reverse(counts[usize::from(number)]));
        self.counts.clear();
        self.counts.extend(present.iter().map(|&number| counts[usize::from(number)]));
        acts.clear();
        acts_on_own.clear();
        partners.clear();
        for (&a, &count) in present.iter().zip(&self.counts) {
            let mut sum = 0;
            for (&b, &others) in present.iter().zip(&self.counts) {
                let is_active = a != b && transitions.may_act([a, b])?;
                acts.push(is_active);
                sum += others * u64::from(is_active);
            }
            partners.push(sum);
            acts_on_own.push(count > 1 && transitions.may_act([a, a])?);
        }
        Ok(())
    }

    /// How many responders act with one initiator in the state at this place.
    #[inline]
    pub fn responders(&self, place: usize) -> u64 {
        self.partners[place] + self.own_responders(place)
    }

    #[inline]
    fn own_responders(&self, place: usize) -> u64 {
        if self.acts_on_own[place] { self.counts[place].saturating_sub(1) } else { 0 }
    }

    pub fn active_pairs(&self) -> u64 {
        (0..self.present.len()).map(|place| self.counts[place] * self.responders(place)).sum()
    }

    /// The states of a pair that is uniform among the `active_pairs`.
    pub fn draw(&self, active_pairs: u64, random: &mut Random) -> [Number; 2] {
        let size = self.present.len();
        let rows = (0..size).map(|place| self.counts[place] * self.responders(place));
        let (a, rest) = locate(rows, random.below(active_pairs));
        let weight = |b: usize| {
            if a == b { self.own_responders(a) } else { self.counts[b] * u64::from(self.acts[a * size + b]) }
        };
        let (b, _) = locate((0..size).map(weight), rest / self.counts[a]);
        [self.present[a], self.present[b]]
    }

    /// Follows a change. It is false if that brings in a state which the survey lacks.
    pub fn follow(
        &mut self,
        (before, after): ([Number; 2], [Number; 2]),
        transitions: &mut Transitions<'_>,
    ) -> Result<bool, Cut> {
        let place = |number: Number| self.present.iter().position(|&own| own == number);
        let (Some(u), Some(v), Some(x), Some(y)) =
            (place(before[0]), place(before[1]), place(after[0]), place(after[1]))
        else {
            return Ok(false);
        };
        for (from, to) in [(u, x), (v, y)].into_iter().filter(|(from, to)| from != to) {
            self.counts[from] -= 1;
            self.counts[to] += 1;
            for (partners, row) in self.partners.iter_mut().zip(self.acts.chunks_exact(self.present.len())) {
                *partners = *partners + u64::from(row[to]) - u64::from(row[from]);
            }
        }
        for place in [x, y] {
            if self.counts[place] > 1 {
                let own = [self.present[place]; 2];
                self.acts_on_own[place] = transitions.may_act(own)?;
            }
        }
        Ok(true)
    }
}

/// The place of the weight within which `ticket` falls, and how far into it.
#[inline]
pub(super) fn locate(weights: impl Iterator<Item = u64>, mut ticket: u64) -> (usize, u64) {
    for (place, weight) in weights.enumerate() {
        if ticket < weight {
            return (place, ticket);
        }
        ticket -= weight;
    }
    unreachable!("the ticket is below the sum of the weights")
}
