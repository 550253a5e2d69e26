use std::sync::Arc;

use spatial_pp_spec::{Protocol, Query, Rational, Rule};

use super::{AnySnapshot, AnyState};
use crate::{Fault, Finding, Meeting, Pair, Problem, Snapshot, World, contract};

/// What a search asks of a [`Problem`]. Most of these are its methods of the same names.
pub(crate) trait AnyProblem: Send + Sync {
    fn name(&self) -> &'static str;
    fn rules(&self) -> &'static [Rule];
    /// Whether the transition function, and whether the observer's methods, need no watching.
    fn has_vetted_rules(&self) -> bool;
    fn is_vetted(&self) -> bool;
    /// Calls the transition function afresh.
    fn meet<'a>(&self, world: &'a World, pair: Pair, before: [&'a AnyState; 2]) -> Meeting<'a, AnyState>;

    fn is_correct(&self, configuration: AnySnapshot<'_>) -> bool;
    fn fault(&self, configuration: AnySnapshot<'_>) -> Fault;
    fn event_names(&self) -> Vec<&'static str>;
    /// Whether the event at this place in that list has happened.
    fn has_happened(&self, event: usize, configuration: AnySnapshot<'_>) -> bool;
    /// See [`contract::answers`].
    fn answers(&self, configuration: AnySnapshot<'_>, is_at_end: bool) -> Vec<(&'static str, Rational)>;

    fn class(&self, state: &AnyState) -> u8;
    fn is_idle(&self, classes: [u8; 2], when_correct: bool) -> bool;
    fn keeps_output(&self, rule: Rule) -> bool;
    fn describe(&self, state: &AnyState) -> Vec<String>;

    fn correctness(&self, configuration: AnySnapshot<'_>) -> Finding {
        if self.is_correct(configuration) { Ok(()) } else { Err(self.fault(configuration)) }
    }
}

type StateOf<P> = <P as Protocol>::State;
type Alteration<P> = dyn Fn(&P, &mut StateOf<P>, &mut StateOf<P>, Query<'_, <P as Protocol>::Queries>) -> Option<Rule>
    + Send
    + Sync;

/// A problem, with its own transition function or with a deliberately broken one.
pub(crate) struct Hiding<P: Problem> {
    pub problem: Arc<P>,
    pub alteration: Option<Arc<Alteration<P>>>,
}

impl<P: Problem> Protocol for Hiding<P> {
    type State = P::State;
    type Queries = P::Queries;
    const NAME: &'static str = P::NAME;
    const RULES: &'static [Rule] = P::RULES;

    fn interact(&self, u: &mut P::State, v: &mut P::State, query: Query<'_, P::Queries>) -> Option<Rule> {
        match &self.alteration {
            None => self.problem.interact(u, v, query),
            Some(alteration) => alteration(&self.problem, u, v, query),
        }
    }
}

impl<P: Problem> AnyProblem for Hiding<P> {
    fn name(&self) -> &'static str {
        P::NAME
    }

    fn rules(&self) -> &'static [Rule] {
        P::RULES
    }

    fn has_vetted_rules(&self) -> bool {
        self.is_vetted() && self.alteration.is_none()
    }

    fn is_vetted(&self) -> bool {
        contract::is_vetted(&*self.problem)
    }

    fn meet<'a>(&self, world: &'a World, pair: Pair, before: [&'a AnyState; 2]) -> Meeting<'a, AnyState> {
        let [mut u, mut v] = [before[0].typed::<P::State>().clone(), before[1].typed::<P::State>().clone()];
        let rule = world.interact(self, pair, [&mut u, &mut v], None);
        let hidden = |state, old: &AnyState| {
            if state == *old.typed::<P::State>() { old.clone() } else { AnyState::new(state) }
        };
        Meeting { world, pair, before, after: [hidden(u, before[0]), hidden(v, before[1])], rule }
    }

    fn is_correct(&self, configuration: AnySnapshot<'_>) -> bool {
        self.problem.is_correct(Snapshot::of(configuration))
    }

    fn fault(&self, configuration: AnySnapshot<'_>) -> Fault {
        self.problem.fault(Snapshot::of(configuration))
    }

    fn event_names(&self) -> Vec<&'static str> {
        self.problem.events().iter().map(|(name, _)| *name).collect()
    }

    fn has_happened(&self, event: usize, configuration: AnySnapshot<'_>) -> bool {
        self.problem.events()[event].1(&self.problem, Snapshot::of(configuration))
    }

    fn answers(&self, configuration: AnySnapshot<'_>, is_at_end: bool) -> Vec<(&'static str, Rational)> {
        contract::answers(&*self.problem, Snapshot::of(configuration), is_at_end)
    }

    fn class(&self, state: &AnyState) -> u8 {
        self.problem.class(state.typed())
    }

    fn is_idle(&self, [initiator, responder]: [u8; 2], when_correct: bool) -> bool {
        self.problem.is_idle(initiator, responder, when_correct)
    }

    fn keeps_output(&self, rule: Rule) -> bool {
        self.problem.keeps_output(rule)
    }

    fn describe(&self, state: &AnyState) -> Vec<String> {
        self.problem.describe(state.typed())
    }
}
