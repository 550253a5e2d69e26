//! The steps of a run, from which a trace is made.

use std::collections::VecDeque;

use serde_json::Value;
use spatial_pp_checks::engine::Action;
use spatial_pp_checks::engine::any::AnyState;
use spatial_pp_checks::{Cut, Pair, Tosses};
use spatial_pp_spec::Vector;

use super::Forms;
use crate::base::Result;

/// What a step is called in which agents move at their speed.
const MOVEMENT: &str = "move";

/// An interaction; or if there is no pair, a fault or a movement.
#[derive(Clone)]
pub struct Step<S = Value> {
    /// Counted from the start of the run, idle ones included.
    pub interaction: u64,
    pub pair: Option<Pair>,
    pub coins: Tosses,
    pub rule: Option<String>,
    pub error: Option<Vector>,
    /// The new states of the agents concerned, and the new places of those that moved.
    pub states: Vec<(usize, S)>,
    pub moves: Vec<(usize, Vector)>,
}

impl<S> Step<S> {
    fn without_pair(interaction: u64, states: Vec<(usize, S)>, moves: Vec<(usize, Vector)>) -> Self {
        Self { interaction, pair: None, coins: Tosses::default(), rule: None, error: None, states, moves }
    }

    pub fn is_movement(&self) -> bool {
        self.pair.is_none() && self.rule.as_deref() == Some(MOVEMENT)
    }

    pub fn is_fault(&self) -> bool {
        self.pair.is_none() && !self.is_movement()
    }

    pub fn action(&self) -> Option<Action> {
        Some(Action { pair: self.pair?, coins: self.coins })
    }
}

#[derive(Clone)]
pub struct Recording<S = Value> {
    /// The interaction after which `start` held: above 0 if earlier steps were dropped.
    pub opens_at: u64,
    pub moved_before: Vec<(usize, Vector)>,
    pub start: Vec<S>,
    pub steps: Vec<Step<S>>,
}

impl<S> Recording<S> {
    pub fn starting_with(start: Vec<S>) -> Self {
        Self { opens_at: 0, moved_before: Vec::new(), start, steps: Vec::new() }
    }
}

/// The states of the kept steps may take so many bytes as JSON for each step of the window, within these bounds.
const BYTES_PER_STEP: usize = 1600;
const BYTES: [usize; 2] = [16 << 20, 256 << 20];
/// One step in so many is weighed, and stands for those that follow it.
const WEIGHED: u64 = 16;

/// Keeps the last so many changes of a run, or fewer if they are large, and the configuration before the first of them.
pub(super) struct Recorder<'a> {
    forms: &'a dyn Forms,
    window: usize,
    recording: Recording<AnyState>,
    /// Each has its estimated bytes.
    steps: VecDeque<(Step<AnyState>, usize)>,
    bytes: usize,
    seen: u64,
}

impl<'a> Recorder<'a> {
    pub fn new(forms: &'a dyn Forms, start: Vec<AnyState>, window: usize) -> Self {
        Self {
            forms,
            window,
            recording: Recording::starting_with(start),
            steps: VecDeque::new(),
            bytes: 0,
            seen: 0,
        }
    }

    pub fn fault(&mut self, interaction: u64, states: Vec<(usize, AnyState)>, moves: Vec<(usize, Vector)>) {
        self.push(Step::without_pair(interaction, states, moves));
    }

    pub fn movement(&mut self, interaction: u64, moves: Vec<(usize, Vector)>) {
        self.push(Step { rule: Some(MOVEMENT.into()), ..Step::without_pair(interaction, Vec::new(), moves) });
    }

    pub fn push(&mut self, step: Step<AnyState>) {
        let bytes = match self.steps.back() {
            Some(&(_, bytes)) if !self.seen.is_multiple_of(WEIGHED) => bytes,
            // A fault may have many states, but the steps for which it stands have two.
            _ => step
                .states
                .iter()
                .take(2)
                .flat_map(|(_, state)| self.forms.to_text(state))
                .map(|json| json.get().len())
                .sum(),
        };
        (self.seen, self.bytes) = (self.seen + 1, self.bytes + bytes);
        self.steps.push_back((step, bytes));
        let allowed = (self.window * BYTES_PER_STEP).clamp(BYTES[0], BYTES[1]);
        while (self.steps.len() > self.window || self.bytes > allowed)
            && let Some((oldest, bytes)) = self.steps.pop_front()
        {
            self.bytes -= bytes;
            self.recording.opens_at = oldest.interaction;
            if oldest.is_movement() {
                self.recording.moved_before.clear();
            }
            self.recording.moved_before.extend(oldest.moves);
            oldest.states.into_iter().for_each(|(agent, state)| self.recording.start[agent] = state);
        }
    }

    /// `go_on` is asked before each step.
    pub fn finish(self, go_on: impl Fn(usize) -> Result<(), Cut>) -> Result<Recording> {
        let stored = |(done, (step, _)): (usize, (Step<AnyState>, _))| {
            go_on(done)?;
            let Step { interaction, pair, coins, rule, error, states, moves } = step;
            let states = states
                .iter()
                .map(|(agent, state)| Ok((*agent, self.forms.to_json(state)?)))
                .collect::<Result<_>>()?;
            Ok(Step { interaction, pair, coins, rule, error, states, moves })
        };
        Ok(Recording {
            opens_at: self.recording.opens_at,
            moved_before: self.recording.moved_before,
            start: self
                .recording
                .start
                .iter()
                .map(|state| self.forms.to_json(state))
                .collect::<Result<_>>()?,
            steps: self.steps.into_iter().enumerate().map(stored).collect::<Result<_>>()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use spatial_pp_spec::protocols::epidemic::{Epidemic, State, Token};

    use super::*;

    #[test]
    fn a_window_holds_fewer_steps_if_their_states_are_large() {
        let kept = |length: usize| {
            let state = |tokens| {
                AnyState::new(State::Blue {
                    token: Token(0),
                    met: (0..tokens).map(|_| Token(1_000_000)).collect(),
                })
            };
            let mut recorder = Recorder::new(&Epidemic { contacts: 2 }, vec![state(0)], 1000);
            let large = state(length);
            (1..=1000).for_each(|clock| recorder.fault(clock, vec![(0, large.clone())], Vec::new()));
            (recorder.steps.len(), recorder.recording.opens_at, recorder.recording.start[0] == large)
        };
        assert_eq!(kept(100), (1000, 0, false));
        // Each token takes eight bytes.
        assert_eq!(kept(12_500), (167, 833, true));
    }
}
