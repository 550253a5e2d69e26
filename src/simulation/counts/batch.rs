//! Many interactions in one exact step, after Berenbrink, Hammer, Kaaser, Meyer, Penschuck and Tran (ESA 2020).
//!
//! An interaction of two agents that the batch has not touched yet is *delayed*: nothing is drawn for it. Delayed
//! interactions have no agent in common, so at the end they are shared among the pairs of states all at once. Any
//! other interaction is a *collision*, and is carried out by itself, after the delayed ones of its two agents.

use spatial_pp_checks::{Cut, Random};

use super::laws::hypergeometric;
use super::logarithm::ln;
use super::moment::{Journal, Ledger, Moment, Record};
use super::transitions::Transitions;
use crate::simulation::sum_tree::locate;
use crate::simulation::survey::Number;

const FEW_STATES: usize = 8;

/// The working space of a batch.
#[derive(Default)]
pub(super) struct Urns {
    /// By place in the moment's counts, the agents whose states have not been drawn, delayed ones included; and their sum.
    undrawn: Vec<u64>,
    undrawn_total: u64,
    /// The present states of the agents that have been drawn.
    drawn: Vec<Number>,
    /// By place too, whether an initiator acts with anybody.
    acts: Vec<bool>,
    initiators: Vec<u64>,
    responders: Vec<u64>,
    /// A defect that a test plants, to show that it would be noticed.
    #[cfg(test)]
    pub ignores_collisions: bool,
}

impl Urns {
    /// Comes before each batch, and says how many states act as initiators.
    pub fn prepare(&mut self, now: &Moment, transitions: &mut Transitions<'_>) -> Result<usize, Cut> {
        self.acts.clear();
        for &own in &now.counts {
            self.acts.push(transitions.acts_with_any(own, &now.counts)?);
        }
        Ok(self.acts.iter().filter(|&&acts| acts).count())
    }

    /// Advances by `length` interactions, which is at most half the number of agents. The agents end up in the ledger.
    pub fn batch(
        &mut self,
        now: &mut Moment,
        length: u64,
        (ledger, transitions): (&mut Ledger, &mut Transitions<'_>),
        mut journal: Journal<'_>,
    ) -> Result<(), Cut> {
        self.undrawn.clear();
        self.undrawn.extend(now.counts.iter().map(|&(_, count)| count));
        self.undrawn_total = transitions.world.size() as u64;
        self.drawn.clear();
        let delayed = self.collide(now, length, transitions, &mut journal)?;
        now.clock += length;

        let Self { undrawn, undrawn_total, drawn, acts, initiators, responders, .. } = self;
        let Moment { counts, random, clock, .. } = now;
        share(undrawn, undrawn_total, delayed, initiators, random);
        for ((&(initiator, _), &meetings), &acts) in counts.iter().zip(&*initiators).zip(&*acts) {
            // Where an initiator acts with nobody, it does not matter whom it has met.
            if !acts {
                ledger.add(initiator, meetings);
                continue;
            }
            share(undrawn, undrawn_total, meetings, responders, random);
            for (&(responder, _), &times) in counts.iter().zip(&*responders).filter(|(_, times)| **times > 0)
            {
                let before = [initiator, responder];
                if let Some((x, y)) = transitions.certain(initiator, responder).filter(|_| journal.is_none())
                {
                    ledger.add(x, times);
                    ledger.add(y, times);
                    continue;
                }
                transitions.meet_often((before, times), random, |after, times| {
                    after.into_iter().for_each(|state| ledger.add(state, times));
                    journal.iter_mut().for_each(|records| {
                        records.push(Record { clock: *clock + 1, before, after, delayed: times })
                    });
                })?;
            }
        }
        counts.iter().zip(&*undrawn).for_each(|(&(state, _), &agents)| ledger.add(state, agents));
        drawn.iter().for_each(|&state| ledger.add(state, 1));
        Ok(())
    }

    /// Carries out the collisions, and returns how many interactions remain delayed.
    ///
    /// Think of the touched agents as having the lowest numbers: first the drawn ones, and then the delayed ones in
    /// their pairs. They are fewer than `reach`, so only a pair with a number below that is worth a look.
    #[inline(never)]
    fn collide(
        &mut self,
        now: &mut Moment,
        length: u64,
        transitions: &mut Transitions<'_>,
        journal: &mut Journal<'_>,
    ) -> Result<u64, Cut> {
        #[cfg(test)]
        if self.ignores_collisions {
            return Ok(length);
        }
        let (n, reach) = (self.undrawn_total, 2 * length);
        let (low_initiator, low_responder) = (reach * (n - 1), (n - reach) * reach);
        let chance = (low_initiator + low_responder) as f64 / (n * (n - 1)) as f64;
        let mean_wait = -1.0 / libm::log1p(-chance);
        let (mut done, mut delayed, random) = (0, 0, &mut now.random);
        let wait = |random: &mut Random| (-ln(random.fraction()) * mean_wait) as i64 as u64;
        let mut next_wait = wait(random);
        loop {
            // Each wait is drawn a turn early, so that its logarithm is ready when it is needed.
            let passed = std::mem::replace(&mut next_wait, wait(random));
            if passed >= length - done {
                return Ok(delayed + length - done);
            }
            (done, delayed) = (done + passed + 1, delayed + passed);
            // The roles are as good as random, so no branch depends on them.
            let (low, low_role) = (
                random.below(reach),
                usize::from(random.below(low_initiator + low_responder) >= low_initiator),
            );
            let other = [0, reach][low_role] + random.below([n - 1, n - reach][low_role]);
            let numbers = [low, other + u64::from((low_role == 0) & (other >= low))];
            let drawn = self.drawn.len() as u64;
            let touched = drawn + 2 * delayed;
            if numbers[0].min(numbers[1]) >= touched {
                delayed += 1;
                continue;
            }

            let (clock, mut places) = (now.clock + done, [0; 2]);
            let couple = |number: u64| (drawn..touched).contains(&number).then(|| (number - drawn) / 2);
            for (turn, number) in numbers.into_iter().enumerate() {
                places[turn] = match couple(number) {
                    None if number < drawn => number as usize,
                    None => self.draw_one(&now.counts, random),
                    Some(own) => {
                        if turn == 0 || couple(low) != Some(own) {
                            let pair =
                                [self.draw_one(&now.counts, random), self.draw_one(&now.counts, random)];
                            self.meet((pair, clock, 1), transitions, random, journal)?;
                            delayed -= 1;
                        }
                        self.drawn.len() - 2 + (number - drawn) as usize % 2
                    }
                };
            }
            self.meet(([places[low_role], places[1 - low_role]], clock, 0), transitions, random, journal)?;
        }
    }

    /// A meeting of two drawn agents, with the fields of its record.
    #[inline(always)]
    fn meet(
        &mut self,
        ([u, v], clock, delayed): ([usize; 2], u64, u64),
        transitions: &mut Transitions<'_>,
        random: &mut Random,
        journal: &mut Journal<'_>,
    ) -> Result<(), Cut> {
        let (a, b) = (self.drawn[u], self.drawn[v]);
        let (x, y) = match transitions.certain(a, b) {
            Some(after) => after,
            None => transitions.meet([a, b], random)?.into(),
        };
        (self.drawn[u], self.drawn[v]) = (x, y);
        if let Some(records) = journal {
            records.push(Record { clock, before: [a, b], after: [x, y], delayed });
        }
        Ok(())
    }

    /// Draws the state of one more agent, and returns its place among the drawn ones.
    #[inline(always)]
    fn draw_one(&mut self, counts: &[(Number, u64)], random: &mut Random) -> usize {
        let ticket = random.below(self.undrawn_total);
        // Among a few states, a branch that is hard to predict costs more than a look at all of them.
        let place = if self.undrawn.len() <= FEW_STATES {
            let step = |(place, sum), count| (place + usize::from(ticket >= sum + count), sum + count);
            self.undrawn.iter().copied().fold((0, 0), step).0
        } else {
            locate(self.undrawn.iter().copied(), ticket).0
        };
        self.undrawn[place] -= 1;
        self.undrawn_total -= 1;
        self.drawn.push(counts[place].0);
        self.drawn.len() - 1
    }
}

/// Takes so many agents out of the urn, and writes how many are in each state.
fn share(urn: &mut [u64], total: &mut u64, mut wanted: u64, taken: &mut Vec<u64>, random: &mut Random) {
    let mut rest = *total;
    *total -= wanted;
    taken.clear();
    for count in urn {
        if wanted == 0 {
            return;
        }
        let own = hypergeometric(rest, *count, wanted, random);
        (rest, wanted, *count) = (rest - *count, wanted - own, *count - own);
        taken.push(own);
    }
}
