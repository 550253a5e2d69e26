//! A run on counts is a series of *legs*, each of the kind that costs least: a batch while few states have agents, some
//! changes with the idle interactions between them skipped while few pairs are active, and otherwise interactions one by
//! one. A leg depends on nothing but the moment at which it begins, so any part of a run can be played again.
//!
//! Costs are rough nanoseconds. They change no distribution.

use spatial_pp_checks::Cut;

use super::batch::Urns;
use super::moment::{Journal, Ledger, Moment, Record};
use super::transitions::Transitions;
use crate::simulation::sum_tree::SumTree;
use crate::simulation::survey::{LINK_COST, Number, Survey, TRIAL_COST};

/// This bounds the memory that it takes to put a batch in order.
const LONGEST_BATCH: u64 = 1 << 20;
/// A leg that skips ends when its survey has cost so much, so that the limits are looked at.
const MOST_WORK: u64 = 1 << 22;
const LEG_COST: f64 = 100.0;
const STEP_COST: f64 = 100.0;
const SKIP_COST: f64 = 50.0;
const DRAW_COST: f64 = 30.0;

#[derive(Clone, Copy)]
pub(super) enum LegKind {
    Batch(u64),
    Skip,
    Steps,
}

/// When a run goes on agent by agent.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Leaving {
    Never,
    /// A run that began on counts stays so with few states, since its counts are its picture.
    WithManyStates,
    WhenItPays,
}

pub(super) struct Runner<'a> {
    pub transitions: Transitions<'a>,
    /// No leg goes beyond this interaction.
    pub until: u64,
    pub leaving: Leaving,
    /// Makes every leg one of this kind, which lets a test reach each with a few agents.
    pub fixed_kind: Option<LegKind>,
    /// What one interaction of the last leg was expected to cost.
    pub cost: f64,
    survey: Survey,
    ledger: Ledger,
    pub urns: Urns,
}

impl<'a> Runner<'a> {
    pub fn new(transitions: Transitions<'a>, until: u64) -> Self {
        let (survey, ledger, urns) = Default::default();
        Self {
            transitions,
            until,
            leaving: Leaving::Never,
            fixed_kind: None,
            cost: 0.0,
            survey,
            ledger,
            urns,
        }
    }

    /// Runs one leg, unless the time is up or the configuration is found to be silent, and says whether it is silent.
    pub fn leg(&mut self, now: &mut Moment, journal: Journal<'_>) -> Result<bool, Cut> {
        if now.clock >= self.until {
            return self.transitions.is_silent(&now.counts);
        }
        let (n, states, began) = (self.transitions.world.size(), now.counts.len(), now.clock);
        let (length, batch_cost) = best_batch(n, states, states);
        let (mut kind, rival) = if batch_cost < STEP_COST {
            (LegKind::Batch(length), batch_cost)
        } else {
            (LegKind::Steps, STEP_COST)
        };
        self.cost = rival;

        // A survey tries each two states, so it waits until other legs have cost more than that.
        let price = 40.0 * LEG_COST + TRIAL_COST as f64 * (states as f64).powi(2);
        let credit = now.credit;
        if credit >= price || self.fixed_kind.is_some() {
            now.credit = 0.0;
            if self.survey.take(&now.counts, &mut |pair| self.transitions.may_act(pair))? {
                if self.survey.active_pairs() == 0 {
                    return Ok(true);
                }
                let cost = self.active_share()
                    * (SKIP_COST + (2 * LINK_COST as usize * self.survey.links / states) as f64);
                if cost < rival {
                    (kind, self.cost) = (LegKind::Skip, cost);
                }
            }
        }

        let work = self.survey.work;
        match self.fixed_kind.unwrap_or(kind) {
            LegKind::Batch(length) => {
                let rows = self.urns.prepare(now, &mut self.transitions)?;
                let length = if self.fixed_kind.is_some() { length } else { best_batch(n, states, rows).0 };
                let parts = (&mut self.ledger, &mut self.transitions);
                self.urns.batch(now, length.min(self.until - began), parts, journal)?;
            }
            LegKind::Skip => self.skip(now, journal)?,
            LegKind::Steps => self.steps(now, journal)?,
        }
        self.ledger.close(&mut now.counts);
        let rival_total = rival * (now.clock - began) as f64;
        now.credit = match kind {
            // States that come and go can make skipping dearer than it seemed.
            LegKind::Skip if (self.survey.work - work) as f64 > rival_total + 40.0 * LEG_COST => 0.0,
            LegKind::Skip => f64::INFINITY,
            _ => now.credit + rival_total,
        };
        Ok(false)
    }

    fn active_share(&self) -> f64 {
        self.survey.active_pairs() as f64 / self.transitions.world.pair_count() as f64
    }

    fn skip(&mut self, now: &mut Moment, mut journal: Journal<'_>) -> Result<(), Cut> {
        self.ledger.add_all(&now.counts);
        // The curves of a run are sampled between legs.
        let pause =
            now.clock.saturating_add((self.transitions.world.size() as u64 / 16).max(now.clock / 256));
        let most_work = self.survey.work + MOST_WORK;
        for _ in 0..64.max(4 * now.counts.len()) {
            let is_spent = self.survey.work > most_work || self.survey.is_overgrown();
            if self.survey.active_pairs() == 0 || now.clock > pause || is_spent {
                break;
            }
            let wait = now.random.geometric(self.active_share());
            if wait > self.until - now.clock {
                now.clock = self.until;
                break;
            }
            now.clock += wait;
            let before = self.survey.draw(&mut now.random);
            let after = self.meet(before, now, &mut journal)?;
            self.survey.follow(before, after, &mut |pair| self.transitions.may_act(pair))?;
        }
        Ok(())
    }

    fn steps(&mut self, now: &mut Moment, mut journal: Journal<'_>) -> Result<(), Cut> {
        self.ledger.add_all(&now.counts);
        let (mut agents, mut highest) = (SumTree::default(), 0);
        for &(state, count) in &now.counts {
            agents.set(state as usize, count);
            highest = highest.max(state);
        }
        // The leg is long enough to pay for those weights.
        let length = (now.counts.len() as u64).max(u64::from(highest) / 16).max(16);
        for _ in 0..length.min(self.until - now.clock) {
            now.clock += 1;
            let pair = now.random.distinct_pair(agents.total() as u32);
            let before = pair.map(|agent| agents.locate(agent.into()).0 as Number);
            let after = self.meet(before, now, &mut journal)?;
            for (from, to) in before.into_iter().zip(after).filter(|(from, to)| from != to) {
                agents.set(from as usize, agents.get(from as usize) - 1);
                agents.set(to as usize, agents.get(to as usize) + 1);
            }
        }
        Ok(())
    }

    fn meet(
        &mut self,
        before: [Number; 2],
        now: &mut Moment,
        journal: &mut Journal<'_>,
    ) -> Result<[Number; 2], Cut> {
        let after = self.transitions.meet(before, &mut now.random)?;
        self.ledger.change(before, after);
        journal
            .iter_mut()
            .for_each(|records| records.push(Record { clock: now.clock, before, after, delayed: 0 }));
        Ok(after)
    }
}

/// What an interaction costs in a run that keeps every agent, if this share of them changes something. Such a run draws
/// every pair, or skips the idle ones.
pub(in crate::simulation) fn cost_with_agents(share: f64) -> f64 {
    f64::min(5.0 + 25.0 * share, 200.0 * share)
}

/// The length at which a batch costs least for each interaction, and that cost. So many of the states act as initiators.
pub(in crate::simulation) fn best_batch(agents: usize, states: usize, rows: usize) -> (u64, f64) {
    let (n, states) = (agents as f64, states as f64);
    let draws = LEG_COST + DRAW_COST * (rows + 1) as f64 * (states - 1.0);
    // A batch of length l looks at 4 l² / n interactions by themselves.
    let looks = 4.0 * (11.0 + states / 2.0) / n;
    let length = ((draws / looks).sqrt().min(n / 8.0) as u64).clamp(1, LONGEST_BATCH);
    (length, draws / length as f64 + looks * length as f64)
}
