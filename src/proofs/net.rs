//! A table as its effects on counts. Which agent initiates does not matter to those, and each outcome of a coin is a
//! transition of its own.

use std::collections::BTreeSet;

use spatial_pp_spec::Rational;

use crate::rules::RuleTable;

/// Two states, the lower first. A configuration *has* it if two agents are in them.
pub type StatePair = [usize; 2];
pub type StateSet = BTreeSet<usize>;

pub fn pair([a, b]: [usize; 2]) -> StatePair {
    [a.min(b), a.max(b)]
}

/// A rule that changes some agent's state, if only by exchanging the two.
pub struct Transition {
    pub before: StatePair,
    pub after: StatePair,
    /// Its place among the table's arrows.
    pub arrow: usize,
}

impl Transition {
    pub fn takes_from(&self, states: &StateSet) -> bool {
        self.before.iter().any(|state| states.contains(state))
    }

    pub fn gives_to(&self, states: &StateSet) -> bool {
        self.after.iter().any(|state| states.contains(state))
    }

    pub fn may_empty(&self, states: &StateSet) -> bool {
        self.takes_from(states) && !self.gives_to(states)
    }

    pub fn may_fill(&self, states: &StateSet) -> bool {
        self.gives_to(states) && !self.takes_from(states)
    }

    /// By how much it changes the sum of the agents' weights.
    pub fn change(&self, weights: &[Rational]) -> Rational {
        weight(self.after, weights) - weight(self.before, weights)
    }

    /// Each state whose count it changes, and by how much.
    pub fn effect(&self) -> impl Iterator<Item = (usize, i64)> {
        let count = |states: StatePair, state| states.iter().filter(|&&own| own == state).count() as i64;
        let touched = BTreeSet::from_iter(self.before.into_iter().chain(self.after)).into_iter();
        touched
            .map(move |state| (state, count(self.after, state) - count(self.before, state)))
            .filter(|&(_, change)| change != 0)
    }
}

pub fn weight([a, b]: StatePair, weights: &[Rational]) -> Rational {
    &weights[a] + &weights[b]
}

pub struct Net<'a> {
    pub table: &'a RuleTable,
    pub states: usize,
    pub transitions: Vec<Transition>,
}

impl<'a> Net<'a> {
    pub fn of(table: &'a RuleTable) -> Self {
        let acting = table.arrows.iter().enumerate().filter(|(_, arrow)| arrow.acts());
        let transitions = acting.map(|(place, arrow)| Transition {
            before: pair(arrow.before),
            after: pair(arrow.after),
            arrow: place,
        });
        Self { table, states: table.states.len(), transitions: transitions.collect() }
    }
}

/// The largest *trap* among these states: each of these transitions that takes an agent from it also gives it one.
pub fn largest_trap(transitions: &[&Transition], states: StateSet) -> StateSet {
    without(states, transitions, |transition, states| {
        transition.may_empty(states).then_some(transition.before)
    })
}

/// The largest *siphon*: each that gives it an agent also takes one from it.
pub fn largest_siphon(transitions: &[&Transition], states: StateSet) -> StateSet {
    without(states, transitions, |transition, states| transition.may_fill(states).then_some(transition.after))
}

fn without(
    mut states: StateSet,
    transitions: &[&Transition],
    offenders: fn(&Transition, &StateSet) -> Option<StatePair>,
) -> StateSet {
    loop {
        let before = states.len();
        for transition in transitions {
            offenders(transition, &states).into_iter().flatten().for_each(|state| _ = states.remove(&state));
        }
        if states.len() == before {
            return states;
        }
    }
}
