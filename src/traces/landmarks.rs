//! The steps of a trace that a reader should look at first.

use spatial_pp_checks::Fault;
use spatial_pp_checks::engine::Action;
use spatial_pp_spec::Rule;

use super::{Cursor, Outcome, Trace};
use crate::base::{Result, first_late};
use crate::simulation::Ending;

pub struct Landmark {
    pub step: usize,
    /// A clause on what happens there.
    pub what: String,
}

impl Trace {
    /// The meeting that makes this step, if it changes something.
    pub fn meeting_at(&self, step: usize) -> Option<Landmark> {
        let made = self.recording.steps.get(step.checked_sub(1)?)?;
        let ([u, v], rule) = made.pair.zip(made.rule.as_ref())?;
        Some(Landmark { step, what: format!("agents {u} and {v} meet, and the rule {rule} fires") })
    }

    /// The first meeting that would change something after the last step.
    pub(super) fn next_change(&self) -> Result<Option<(Action, Rule)>> {
        let (protocol, Cursor { world, states }) = (&self.subject.protocol, self.end()?);
        let states = protocol.parse_all(&states)?;
        for pair in world.pairs() {
            let outcomes = protocol.outcomes(&world, pair, pair.map(|agent| &states[agent]), usize::MAX)?;
            if let Some(found) =
                outcomes.into_iter().find_map(|(coins, rule)| Some((Action { pair, coins }, rule?)))
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// Where a trace that ends in this fault went wrong. `None` if no step is to blame, as in a run that was stopped early.
    pub fn turning_point(&self, fault: &Fault) -> Result<Option<Landmark>> {
        let (steps, at) =
            (&self.recording.steps, |step, what: &str| Ok(Some(Landmark { step, what: what.into() })));
        match &self.outcome {
            Outcome::Violation { cycle_from: Some(from), .. } => return at(*from, "the cycle begins"),
            // The search found the fault in its own start, so it arose earlier.
            Outcome::Violation { searched_from: Some(from), .. } if *from == steps.len() => {}
            Outcome::Violation { .. } => {
                let is_stuck = steps.is_empty() && self.next_change()?.is_none();
                let at_once = if is_stuck {
                    "every meeting is idle from the start"
                } else {
                    "the start is a violation already"
                };
                return self
                    .meeting_at(steps.len())
                    .map_or_else(|| at(steps.len(), at_once), |meeting| Ok(Some(meeting)));
            }
            Outcome::Run(Ending::Stabilised | Ending::Disconnected) => return Ok(None),
            Outcome::Run(_) => {}
        }
        let is_consistent = |step| {
            let Cursor { world, states } = self.after(step)?;
            self.subject.protocol.is_consistent(&world, &states)
        };
        // Before a fault is injected, anything may have happened and been mended.
        let (good, bad) = (self.last_unscheduled().saturating_sub(1), steps.len());
        if is_consistent(good)? && !is_consistent(bad)? {
            let first =
                first_late([good as u64, bad as u64], |step| is_consistent(step as usize).map(|is| !is))?;
            return at(first as usize, "the outputs stop being consistent");
        }
        if self.outcome != Outcome::Run(Ending::Wrong) {
            return Ok(None);
        }
        let is_at_fault = |(agent, _): &(usize, _)| fault.agents.is_empty() || fault.agents.contains(agent);
        match steps.iter().rposition(|step| step.rule.is_some() && step.states.iter().any(is_at_fault)) {
            Some(index) => at(index + 1, "an agent at fault takes part in a change for the last time"),
            None => at(0, "the agents at fault never change"),
        }
    }
}
