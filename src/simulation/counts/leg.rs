//! A run on counts is a series of *legs*. A leg is a batch while many pairs are active, and otherwise a few changes
//! with the idle interactions between them skipped. It depends on nothing but the moment at which it begins, so any
//! part of a run can be played again.

use spatial_pp_checks::Cut;

use super::batch::Urns;
use super::moment::{Journal, Moment, Record};
use super::survey::Survey;
use super::transitions::Transitions;

/// This bounds the memory that it takes to put a batch in order.
const LONGEST_BATCH: u64 = 1 << 20;

pub(super) struct Runner<'a> {
    pub transitions: Transitions<'a>,
    /// No leg goes beyond this interaction.
    pub until: u64,
    /// Makes every leg a batch of this length, which lets a test reach batches with a few agents.
    pub fixed_length: Option<u64>,
    survey: Survey,
    pub urns: Urns,
}

impl<'a> Runner<'a> {
    pub fn new(transitions: Transitions<'a>, until: u64) -> Self {
        Self { transitions, until, fixed_length: None, survey: Survey::default(), urns: Urns::default() }
    }

    /// Runs one leg, unless the configuration is silent, and says whether it is.
    pub fn leg(&mut self, now: &mut Moment, journal: Journal<'_>) -> Result<bool, Cut> {
        self.survey.take(&now.counts, &mut self.transitions)?;
        let active_pairs = self.survey.active_pairs();
        if active_pairs > 0 && now.clock < self.until {
            match self.fixed_length.or_else(|| self.batch_length(active_pairs)) {
                Some(length) => {
                    let length = length.min(self.until - now.clock);
                    self.urns.batch(now, length, (&self.survey, &mut self.transitions), journal)?;
                }
                None => self.skip(now, journal)?,
            }
        }
        Ok(active_pairs == 0)
    }

    pub fn is_silent(&mut self, now: &Moment) -> Result<bool, Cut> {
        self.survey.take(&now.counts, &mut self.transitions).map(|()| self.survey.active_pairs() == 0)
    }

    /// The length of a batch, if that is faster than skipping. The constants are measured costs, and change no distribution.
    fn batch_length(&self, active_pairs: u64) -> Option<u64> {
        let (world, states) = (self.transitions.world, self.survey.present.len());
        let rows = (0..states).filter(|&place| self.survey.responders(place) > 0).count();
        let (n, draws) = (world.size() as f64, ((rows + 1) * states) as f64);
        // A batch of this length spends about as long on its collisions as on its draws at the end.
        let length = (0.25 * n * draws).sqrt().min(n / 8.0).min(LONGEST_BATCH as f64).floor();
        let changes = length * active_pairs as f64 / world.pair_count() as f64;
        (changes * (50.0 + 8.0 * states as f64) > 300.0 + 100.0 * draws).then_some(length as u64)
    }

    fn skip(&mut self, now: &mut Moment, mut journal: Journal<'_>) -> Result<(), Cut> {
        let world = self.transitions.world;
        // The curves of a run are sampled between legs.
        let pause = now.clock.saturating_add(world.size() as u64 / 16);
        for _ in 0..64.max(4 * self.survey.present.len()) {
            let active_pairs = self.survey.active_pairs();
            if active_pairs == 0 || now.clock > pause {
                break;
            }
            let wait = now.random.geometric(active_pairs as f64 / world.pair_count() as f64);
            if wait > self.until - now.clock {
                now.clock = self.until;
                break;
            }
            now.clock += wait;
            let before = self.survey.draw(active_pairs, &mut now.random);
            let after = self.transitions.meet(before, &mut now.random)?;
            now.change(before, after, 1);
            journal
                .iter_mut()
                .for_each(|records| records.push(Record { clock: now.clock, before, after, delayed: 0 }));
            if !self.survey.follow((before, after), &mut self.transitions)? {
                break;
            }
        }
        Ok(())
    }
}
