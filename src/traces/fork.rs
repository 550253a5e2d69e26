//! A step of a trace as the start of something new.

use std::sync::Arc;

use serde_json::Value;
use spatial_pp_checks::Limits;
use spatial_pp_checks::engine::Action;
use spatial_pp_checks::engine::starts::stream;

use super::{Cursor, Outcome, Trace};
use crate::base::words::counted;
use crate::base::{Result, ensure};
use crate::simulation::{Ending, Recording, Step};
use crate::subject::{Arrival, Catalog, Purpose, Subject};

pub struct Fork {
    /// The trace up to that step.
    past: Trace,
    /// The trace's protocol, with the agents where they are then.
    pub subject: Arc<Subject>,
    pub states: Vec<Value>,
    /// The property that the trace has violated by then, if it is a counterexample and this is its end.
    pub violated: Option<String>,
}

impl Trace {
    /// It is an error if the steps up to this one do not replay, since nothing that follows them would.
    pub fn fork(&self, catalog: &Catalog, step: usize, limits: &Limits) -> Result<Fork> {
        let Recording { opens_at, moved_before, start, steps } = &self.recording;
        ensure!(step <= steps.len(), "step {step} is past the trace's {}", counted(steps.len(), "step"));
        let recording = Recording {
            opens_at: *opens_at,
            moved_before: moved_before.clone(),
            start: start.clone(),
            steps: steps[..step].to_vec(),
        };
        let past = Self {
            subject: Arc::clone(&self.subject),
            recording,
            outcome: Outcome::Run(Ending::Unfinished),
            seed: self.seed,
        };
        past.require_replay("the trace", limits)?;
        let Cursor { world, states } = past.end()?;
        let subject =
            Subject::new(catalog, self.subject.settings.clone(), (*world).clone(), Purpose::Simulate)?;
        let violated = self.violated().filter(|_| step == steps.len()).map(String::from);
        Ok(Fork { past, subject: Arc::new(subject), states, violated })
    }
}

impl Fork {
    pub fn step(&self) -> usize {
        self.past.recording.steps.len()
    }

    /// The interactions before the fork, idle ones included.
    pub fn interactions(&self) -> u64 {
        let Recording { opens_at, steps, .. } = &self.past.recording;
        steps.last().map_or(*opens_at, |step| step.interaction)
    }

    /// For a search, whose properties may speak of what came before.
    pub fn arrival(&self) -> Result<Arrival> {
        let since = self.past.last_unscheduled();
        Ok(Arrival {
            states: self.states.clone(),
            earlier: self.past.after(since)?.states,
            schedule: self.past.schedule_after(since),
        })
    }

    /// One trace from the original start, if `onward`, which began here, has kept all its steps.
    pub fn joined(&self, onward: Trace) -> Trace {
        let (before, clock) = (self.step(), self.interactions());
        let Recording { opens_at, moved_before, start, steps } = onward.recording;
        let steps = steps
            .into_iter()
            .map(|step| Step { interaction: clock.saturating_add(step.interaction), ..step });
        if opens_at > 0 {
            let recording = Recording {
                opens_at: clock.saturating_add(opens_at),
                moved_before,
                start,
                steps: steps.collect(),
            };
            return Trace { recording, seed: None, ..onward };
        }
        let mut whole = self.past.clone();
        whole.recording.steps.extend(steps);
        whole.outcome = match onward.outcome {
            Outcome::Violation { property, cycle_from, .. } => Outcome::Violation {
                property,
                cycle_from: cycle_from.map(|from| before + from),
                searched_from: Some(before),
            },
            run => run,
        };
        whole
    }

    /// The past, and then these meetings.
    pub fn followed_by(&self, schedule: &[Action], limits: &Limits) -> Result<Trace> {
        let mut random = stream(self.past.seed.unwrap_or(0));
        Trace::play(&self.subject, self.states.clone(), schedule, &mut random, limits)
            .map(|onward| self.joined(onward))
    }
}
