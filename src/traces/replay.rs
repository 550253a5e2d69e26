//! A trace's start is looked up, its steps are run again, and its outcome is judged again. What
//! cannot be confirmed in that way is said to be taken on trust.

use spatial_pp_checks::engine::Coins;
use spatial_pp_checks::{Fault, Limits, Until, World};

use super::{Cursor, Outcome, Trace};
use crate::base::{Result, bail};
use crate::simulation::{Ending, Step};

/// How a trace ends, worked out from its states.
pub struct Conclusion {
    pub text: String,
    pub fault: Option<Fault>,
    /// Whether that is what the trace claims.
    pub is_as_claimed: bool,
}

impl Trace {
    /// The first thing in the trace that the specification does not reproduce, with its step.
    pub fn first_difference(&self, limits: &Limits) -> Result<Option<(usize, String)>> {
        if self.start_is_legal()? == Some(false) {
            return Ok(Some((0, self.illegal_start().into())));
        }
        let (mut cursor, mut clock, mut cycle_start) = (self.start()?, self.recording.opens_at, None);
        let mut next_movement = 0;
        for (index, step) in self.recording.steps.iter().enumerate() {
            if step.is_movement() {
                if step.interaction < next_movement || !is_within_speed(step, &cursor.world) {
                    return Ok(Some((index + 1, "it is not a movement that the speed allows".into())));
                }
                next_movement = step.interaction.saturating_add(cursor.states.len() as u64);
            }
            if self.cycle_from() == Some(index) {
                cycle_start = Some(cursor.states.clone());
            }
            if let Some(difference) = self.difference_in(step, &cursor, clock)? {
                return Ok(Some((index + 1, difference)));
            }
            cursor.apply(step)?;
            clock = step.interaction;
        }
        let last = self.recording.steps.len();
        for (first, now) in cycle_start.iter().flatten().zip(&cursor.states) {
            if !self.subject.protocol.same_state(first, now)? {
                return Ok(Some((last, "the cycle does not return to where it began".into())));
            }
        }
        let conclusion = self.conclusion(limits)?;
        Ok((!conclusion.is_as_claimed).then_some((last, conclusion.text)))
    }

    /// `None` if that cannot be told, and the first state is taken on trust.
    pub fn start_is_legal(&self) -> Result<Option<bool>> {
        let is_search = matches!(self.outcome, Outcome::Violation { searched_from: None, .. });
        if self.recording.opens_at > 0 {
            return Ok(is_search.then_some(false));
        }
        self.subject.protocol.can_begin(&self.subject, is_search, self.seed, &self.recording.start)
    }

    fn illegal_start(&self) -> &'static str {
        match self.outcome {
            Outcome::Violation { .. } => {
                "a counterexample must begin in a start of the protocol, and state 0 is none"
            }
            Outcome::Run(_) => "the run begins at interaction 0, but state 0 is not the protocol's start",
        }
    }

    /// Sentences on what replay cannot confirm.
    fn reservations(&self) -> Result<String> {
        let start = match self.start_is_legal()? {
            Some(true) => "",
            Some(false) => " But state 0 is not a start of the protocol.",
            None if self.recording.opens_at > 0 => {
                if self.goal().is_some() {
                    " The trace opens in mid-run, so its first state and its goal are taken on trust."
                } else {
                    " The trace opens in mid-run, so its first state is taken on trust."
                }
            }
            None => " Its start is a random one that could not be drawn again, and is taken on trust.",
        };
        let has_fault = self.recording.steps.iter().any(Step::is_fault);
        Ok(format!("{start}{}", if has_fault { " What the fault does is taken on trust." } else { "" }))
    }

    fn difference_in(&self, step: &Step, cursor: &Cursor, clock: u64) -> Result<Option<String>> {
        let (protocol, world) = (&self.subject.protocol, &cursor.world);
        let Some(pair @ [u, v]) = step.pair else {
            return Ok((step.interaction < clock).then(|| "it comes before the step above it".into()));
        };
        let impossibilities = [
            (step.interaction <= clock, "its interaction number is not after the last one's".into()),
            (!world.can_meet(pair), format!("agents {u} and {v} cannot meet")),
            (
                step.error.as_ref().is_some_and(|error| {
                    !world.errors().is_some_and(|noise| noise.is_possible(world.ends(pair), error))
                }),
                "its measuring error is not one that the noise makes".into(),
            ),
            (!step.moves.is_empty(), "agents move in an interaction".into()),
        ];
        if let Some((_, reason)) = impossibilities.into_iter().find(|(applies, _)| *applies) {
            return Ok(Some(reason));
        }

        let (before, mut coins) = (pair.map(|agent| &cursor.states[agent]), Coins::given(step.coins));
        let (rule, after) = protocol.step(world, pair, before, step.error.as_ref(), &coins)?;
        if coins.tossed() != step.coins {
            return Ok(Some(format!(
                "for {u}-{v} the trace has the coins {:?}, and the specification tosses another number of them",
                step.coins
            )));
        }
        if rule != step.rule.as_deref() {
            let [stored, computed] = [step.rule.as_deref(), rule].map(|rule| rule.unwrap_or("no rule"));
            return Ok(Some(format!("for {u}-{v} the trace has {stored}, and the specification {computed}")));
        }
        let expected = |agent| {
            pair.iter().position(|&own| own == agent).map_or(&cursor.states[agent], |role| &after[role])
        };
        let unlisted = pair.into_iter().filter(|agent| step.states.iter().all(|(listed, _)| listed != agent));
        for (agent, stored) in step
            .states
            .iter()
            .map(|(agent, state)| (*agent, state))
            .chain(unlisted.map(|agent| (agent, &cursor.states[agent])))
        {
            if !protocol.same_state(stored, expected(agent)).unwrap_or(false) {
                let [stored, computed] = [stored, expected(agent)].map(|state| {
                    protocol.describe(state).map_or("no valid state".into(), |parts| parts.join(", "))
                });
                return Ok(Some(format!(
                    "agent {} is [{stored}] in the trace, and [{computed}] by the specification",
                    world.name(agent)
                )));
            }
        }
        Ok(None)
    }

    pub fn conclusion(&self, limits: &Limits) -> Result<Conclusion> {
        match &self.outcome {
            Outcome::Violation { property, .. } => {
                let before = self.last_unscheduled();
                let (Cursor { world, states }, schedule) = (self.after(before)?, self.schedule_after(before));
                let fault = self.subject.protocol.confirm(&world, property, &states, &schedule, limits)?;
                let text = match &fault {
                    Some(fault) => format!("Violates {property}: {}.", fault.message),
                    None => format!("The trace claims to violate {property}, but its schedule does not."),
                };
                Ok(Conclusion { text: text + &self.reservations()?, is_as_claimed: fault.is_some(), fault })
            }
            Outcome::Run(claimed) => {
                let end = self.end()?;
                let until = match claimed {
                    Ending::Reached => Until::Correct,
                    Ending::Stabilised => Until::Stable,
                    _ => Until::Silent,
                };
                let assessment = self.subject.protocol.assess_for(until, &end.world, &end.states, limits)?;
                // A run may have been stopped before it knew that it had fallen silent.
                let is_as_claimed = [assessment.ending, Ending::Unfinished].contains(claimed);
                let claim = if is_as_claimed {
                    String::new()
                } else {
                    format!(" The trace claims that it is {claimed:?}.").to_lowercase()
                };
                let trusted = match &self.subject.protocol.relied_on(&end.world, &end.states, &assessment)?[..]
                {
                    [] => String::new(),
                    names => {
                        format!(" That rests on shortcuts that the protocol declares: {}.", names.join(", "))
                    }
                };
                let fault = assessment.fault.clone().filter(|_| assessment.ending != Ending::Unfinished);
                Ok(Conclusion {
                    text: assessment.sentence() + &trusted + &claim + &self.reservations()?,
                    fault,
                    is_as_claimed,
                })
            }
        }
    }

    pub fn require_replay(&self, name: impl std::fmt::Display, limits: &Limits) -> Result<()> {
        match self.first_difference(limits)? {
            Some((step, reason)) => bail!("{name} does not replay; at step {step}, {reason}"),
            None => Ok(()),
        }
    }
}

fn is_within_speed(step: &Step, world: &World) -> bool {
    let lengths = step.moves.iter().map(|(agent, place)| place.squared_distance(&world.positions()[*agent]));
    step.states.is_empty() && world.speed().is_some_and(|speed| lengths.max() <= Some(speed.squared()))
}
