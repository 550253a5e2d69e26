//! The exact interaction of the last change, of the turn to a correct configuration, and at which a target is met.
//!
//! A batch does not say in which order its interactions came. So some moments of the run are kept, the leg in
//! question is played again, and its delayed interactions are given times, with their right conditional law.

use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::{Cut, Random};

use super::leg::Runner;
use super::moment::{Ledger, Moment, Record};
use crate::base::first_late;
use crate::simulation::Target;
use crate::simulation::scheduler::{Resumption, Turn};

/// Beyond so many kept moments, or so many counts in them, every other one is dropped.
const MARKS: usize = 1024;
const MARKED_COUNTS: usize = 1 << 23;
/// Going back change by change may look at so many agents. Before that, so many times are tried.
const ALLOWANCE: usize = 1 << 22;
const PROBES: u64 = 16;

pub(super) struct Past {
    /// The beginnings of every so many legs, and of the last.
    marks: Vec<Moment>,
    spacing: u64,
    last: Moment,
    pub legs: u64,
    /// What came before the first mark.
    origin: Resumption,
    /// The beginning of the leg that was last put in order, its end, and its changes.
    ordered: (Moment, u64, Vec<Record>),
}

impl Past {
    pub fn new(start: &Moment, resumed: Option<Resumption>) -> Self {
        Self {
            origin: resumed.unwrap_or(Resumption {
                clock: start.clock,
                last_change: start.clock,
                correct_since: None,
            }),
            marks: vec![start.clone()],
            spacing: 1,
            last: start.clone(),
            legs: 0,
            ordered: (start.clone(), 0, Vec::new()),
        }
    }

    /// Takes the moment at which a leg began, and leaves one that is not needed in its place.
    pub fn note(&mut self, began: &mut Moment) {
        if self.legs > 0 && self.legs.is_multiple_of(self.spacing) {
            self.marks.push(began.clone());
            if self.marks.len() > MARKS.min(MARKED_COUNTS / began.counts.len()) {
                self.marks = self.marks.drain(..).step_by(2).collect();
                self.spacing *= 2;
            }
        }
        self.legs += 1;
        std::mem::swap(&mut self.last, began);
    }

    /// The last interaction up to `clock` that changed something, or the start.
    pub fn last_change(
        &mut self,
        runner: &mut Runner<'_>,
        mut clock: u64,
        watch: &Watch,
    ) -> Result<u64, Cut> {
        while clock > self.origin.clock {
            self.order_leg(runner, clock, watch)?;
            let (began, _, changes) = &self.ordered;
            match changes.iter().rfind(|change| change.clock <= clock) {
                Some(change) => return Ok(change.clock),
                None => clock = began.clock,
            }
        }
        Ok(self.origin.last_change)
    }

    /// The interaction since which a configuration that is correct at `clock` has been so. Beyond its allowance
    /// this probes and bisects, and so can miss a spell in which the configuration was not correct.
    pub fn correct_since(
        &mut self,
        runner: &mut Runner<'_>,
        mut clock: u64,
        watch: &Watch,
    ) -> Result<Turn, Cut> {
        let first = self.origin.clock;
        let since_before = self.origin.correct_since.unwrap_or(Turn::at(first));
        for _ in 0..(ALLOWANCE / runner.transitions.world.size()).max(2) {
            let change = self.last_change(runner, clock, watch)?;
            if change <= first {
                return Ok(since_before);
            }
            if !self.is_correct_at(runner, change - 1, watch)? {
                return Ok(Turn::at(change));
            }
            clock = change - 1;
        }
        let mut correct = clock;
        for probe in (0..PROBES).rev() {
            let wrong = first + (u128::from(clock - first) * u128::from(probe) / u128::from(PROBES)) as u64;
            if self.is_correct_at(runner, wrong, watch)? {
                correct = wrong;
                continue;
            }
            let turn = first_late([wrong, correct], |clock| self.is_correct_at(runner, clock, watch))?;
            return Ok(Turn::at(turn).sampled());
        }
        Ok(since_before.sampled())
    }

    /// Takes the run back to the first configuration of its last leg that meets the target, if one does.
    pub fn rewind_to(
        &mut self,
        target: Target<'_>,
        runner: &mut Runner<'_>,
        now: &mut Moment,
        watch: &Watch,
    ) -> Result<bool, Cut> {
        self.order_leg(runner, now.clock, watch)?;
        let ((began, _, changes), transitions) = (&self.ordered, &runner.transitions);
        let (mut then, mut ledger) = (began.clone(), Ledger::default());
        for (count, change) in changes.iter().enumerate() {
            watch.tick("looking back", count + 1)?;
            ledger.apply(change, &mut then.counts);
            if target.is_met(transitions.listed(&then.counts).snapshot(transitions.world)) {
                (now.counts, now.clock) = (then.counts, change.clock);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_correct_at(&mut self, runner: &mut Runner<'_>, clock: u64, watch: &Watch) -> Result<bool, Cut> {
        watch.poll("looking back", 0)?;
        self.order_leg(runner, clock.max(self.origin.clock + 1), watch)?;
        let (began, _, changes) = &self.ordered;
        let (mut ledger, mut counts) = (Ledger::of(&began.counts), Vec::new());
        for change in changes.iter().take_while(|change| change.clock <= clock) {
            ledger.change(change.before, change.after);
        }
        ledger.close(&mut counts);
        let transitions = &runner.transitions;
        Ok(transitions.problem.is_correct(transitions.listed(&counts).snapshot(transitions.world)))
    }

    /// Puts in order the leg that has this interaction.
    fn order_leg(&mut self, runner: &mut Runner<'_>, clock: u64, watch: &Watch) -> Result<(), Cut> {
        if (self.ordered.0.clock + 1..=self.ordered.1).contains(&clock) {
            return Ok(());
        }
        let nearest = self.marks.iter().chain([&self.last]).rfind(|mark| mark.clock < clock);
        let (mut now, mut journal) = (nearest.unwrap_or(&self.marks[0]).clone(), Vec::new());
        for legs in 1.. {
            watch.tick("looking back", legs)?;
            let began = now.clone();
            journal.clear();
            if runner.leg(&mut now, Some(&mut journal))? || now.clock >= clock {
                // The stream is fixed by the leg, so that it gets the same order each time.
                let random = Random::new(began.random.clone().below(u64::MAX), &[began.clock]);
                self.ordered.2 = in_order(&journal, began.clock, random);
                (self.ordered.0, self.ordered.1) = (began, now.clock);
                break;
            }
        }
        Ok(())
    }
}

/// The changes of a leg, each with its own time. A delayed interaction is equally likely to have come at any of the
/// times that were still open when it was carried out.
fn in_order(journal: &[Record], began: u64, mut random: Random) -> Vec<Record> {
    let has_delays = journal.iter().any(|record| record.delayed > 0);
    let (mut changes, mut open, mut next) = (Vec::new(), Vec::new(), began + 1);
    for &record in journal {
        if has_delays {
            open.extend(next..record.clock);
        }
        next = record.clock.saturating_add(u64::from(record.delayed == 0));
        for _ in 0..record.delayed.max(1) {
            let clock =
                if record.delayed == 0 { record.clock } else { open.swap_remove(random.index(open.len())) };
            changes.extend((record.before != record.after).then_some(Record { clock, delayed: 0, ..record }));
        }
    }
    changes.sort_unstable_by_key(|change| change.clock);
    changes
}
