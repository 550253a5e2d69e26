//! Many interactions in one exact step, after Berenbrink, Hammer, Kaaser, Meyer, Penschuck and Tran (ESA 2020).
//!
//! An interaction of two agents that the batch has not touched yet is *delayed*: nothing is drawn for it. Delayed
//! interactions have no agent in common, so at the end they are shared among the pairs of states all at once. Any
//! other interaction is a *collision*, and is carried out by itself, after the delayed ones of its two agents.

use spatial_pp_checks::{Cut, Random};

use super::laws::hypergeometric;
use super::moment::{Journal, Moment, Number, Record};
use super::survey::{Survey, locate};
use super::transitions::Transitions;

/// The working space of a batch.
#[derive(Default)]
pub(super) struct Urns {
    /// By place in the survey, the agents whose states have not been drawn, delayed ones included; and their sum.
    undrawn: Vec<u64>,
    undrawn_total: u64,
    /// The present states of the agents that have been drawn.
    drawn: Vec<Number>,
    initiators: Vec<u64>,
    responders: Vec<u64>,
    /// A defect that a test plants, to show that it would be noticed.
    #[cfg(test)]
    pub ignores_collisions: bool,
}

impl Urns {
    /// Advances by `length` interactions, which is at most half the number of agents.
    pub fn batch(
        &mut self,
        now: &mut Moment,
        length: u64,
        (survey, transitions): (&Survey, &mut Transitions<'_>),
        mut journal: Journal<'_>,
    ) -> Result<(), Cut> {
        self.undrawn.clear();
        self.undrawn.extend(survey.present.iter().map(|&number| now.counts[usize::from(number)]));
        self.undrawn_total = transitions.world.size() as u64;
        self.drawn.clear();
        let delayed = self.collide(now, length, (survey, transitions), &mut journal)?;
        now.clock += length;

        // Where an initiator acts with nobody, it does not matter whom it has met.
        share(&mut self.undrawn, &mut self.undrawn_total, delayed, &mut self.initiators, &mut now.random);
        for (place, &meetings) in self.initiators.iter().enumerate() {
            if meetings == 0 || survey.responders(place) == 0 {
                continue;
            }
            share(
                &mut self.undrawn,
                &mut self.undrawn_total,
                meetings,
                &mut self.responders,
                &mut now.random,
            );
            for (&responder, &times) in
                survey.present.iter().zip(&self.responders).filter(|(_, times)| **times > 0)
            {
                let before = [survey.present[place], responder];
                transitions.meet_often((before, times), now, |now, after, times| {
                    now.change(before, after, times);
                    journal.iter_mut().for_each(|records| {
                        records.push(Record { clock: now.clock + 1, before, after, delayed: times })
                    });
                })?;
            }
        }
        Ok(())
    }

    /// Carries out the collisions, and returns how many interactions remain delayed.
    ///
    /// Think of the touched agents as having the lowest numbers: first the drawn ones, and then the delayed ones in
    /// their pairs. They are fewer than `reach`, so only a pair with a number below that is worth a look.
    fn collide(
        &mut self,
        now: &mut Moment,
        length: u64,
        (survey, transitions): (&Survey, &mut Transitions<'_>),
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
        let (mut done, mut delayed) = (0, 0);
        loop {
            let passed = (-libm::log(now.random.fraction()) * mean_wait) as u64;
            if passed >= length - done {
                return Ok(delayed + length - done);
            }
            (done, delayed) = (done + passed + 1, delayed + passed);
            let low = now.random.below(reach);
            let numbers = if now.random.below(low_initiator + low_responder) < low_initiator {
                let other = now.random.below(n - 1);
                [low, other + u64::from(other >= low)]
            } else {
                [reach + now.random.below(n - reach), low]
            };
            let drawn = self.drawn.len() as u64;
            let touched = drawn + 2 * delayed;
            if numbers[0].min(numbers[1]) >= touched {
                delayed += 1;
                continue;
            }

            let (clock, mut places) = (now.clock + done, [0; 2]);
            let mut meet = |states: &mut [Number], [u, v]: [usize; 2], delayed: u64, now: &mut Moment| {
                let before = [states[u], states[v]];
                let after = transitions.meet(before, &mut now.random)?;
                [states[u], states[v]] = after;
                now.change(before, after, 1);
                journal.iter_mut().for_each(|records| records.push(Record { clock, before, after, delayed }));
                Ok::<_, Cut>(())
            };
            for (role, number) in numbers.into_iter().enumerate() {
                let couple = |number: u64| (drawn..touched).contains(&number).then(|| (number - drawn) / 2);
                places[role] = match couple(number) {
                    None if number < drawn => number as usize,
                    None => self.draw_one(survey, &mut now.random),
                    Some(own) => {
                        if role == 0 || couple(numbers[0]) != Some(own) {
                            let pair = [(); 2].map(|()| self.draw_one(survey, &mut now.random));
                            meet(&mut self.drawn, pair, 1, now)?;
                            delayed -= 1;
                        }
                        self.drawn.len() - 2 + (number - drawn) as usize % 2
                    }
                };
            }
            meet(&mut self.drawn, places, 0, now)?;
        }
    }

    /// Draws the state of one more agent, and returns its place among the drawn ones.
    fn draw_one(&mut self, survey: &Survey, random: &mut Random) -> usize {
        let (place, _) = locate(self.undrawn.iter().copied(), random.below(self.undrawn_total));
        self.undrawn[place] -= 1;
        self.undrawn_total -= 1;
        self.drawn.push(survey.present[place]);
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
