//! The steps of a proof, and what is known after each.
//!
//! For each n, a run ends with probability 1 in a *bottom component*: configurations that it never leaves, each of which
//! can be reached from each. Every step is about one such component, of any n and any start.

use std::collections::BTreeSet;

use spatial_pp_spec::Rational;

use super::invariant::Invariant;
use super::net::{Net, StatePair, StateSet, Transition, pair};
use crate::rules::Specification;

pub type StatePairs = BTreeSet<StatePair>;

/// What a configuration of the component might be.
#[derive(Clone, PartialEq)]
pub enum Danger {
    /// The predicate has this value on the start, and some agent says otherwise.
    WrongAnswer(bool),
    /// It does not satisfy the formula of `correct`.
    Incorrect,
    /// It has one of these pairs.
    Meeting(StatePairs),
}

/// Each is true of all configurations of a component, or of none.
#[derive(Clone, PartialEq)]
pub enum Assumption {
    /// The start satisfies the predicate.
    Predicate,
    /// No agent is in these states, which are a siphon of the transitions that are alive.
    Empty(StateSet),
}

#[derive(Clone)]
pub enum ProofStep {
    /// No configuration of the component has these pairs, each of which has a transition that lowers the weights.
    /// Either no transition raises them, or else none brings such a pair back once all are gone.
    Falls { weights: Vec<Rational>, pairs: StatePairs, never_rises: bool },
    /// The solver finds that the danger contradicts what is known, and these invariants.
    Excludes { danger: Danger, invariants: Vec<Invariant> },
    /// These steps finish the proof if the assumption is true. The later ones have it false.
    Case { assumption: Assumption, steps: Vec<ProofStep> },
}

#[derive(Clone)]
pub struct Knowledge {
    /// The pairs that no configuration of the component has.
    pub dead: StatePairs,
    pub assumed: Vec<(Assumption, bool)>,
    /// The states that an assumption makes empty.
    empty: StateSet,
    /// The ways to be incorrect that are not yet excluded.
    pub open: Vec<Danger>,
}

impl Knowledge {
    pub fn at_first(net: &Net<'_>) -> Self {
        let open = match net.table.specification {
            Specification::Correct(_) => vec![Danger::Incorrect],
            Specification::Computes { .. } => vec![Danger::WrongAnswer(true), Danger::WrongAnswer(false)],
        };
        Self { dead: StatePairs::new(), assumed: Vec::new(), empty: StateSet::new(), open }
    }

    fn is_dead(&self, pair: StatePair) -> bool {
        self.dead.contains(&pair) || pair.iter().any(|state| self.empty.contains(state))
    }

    /// The transitions that may still fire.
    pub fn alive<'a>(&self, net: &'a Net<'_>) -> Vec<&'a Transition> {
        net.transitions.iter().filter(|transition| !self.is_dead(transition.before)).collect()
    }

    pub fn is_finished(&self, net: &Net<'_>) -> bool {
        self.open.is_empty() && (!net.table.needs_silence || self.alive(net).is_empty())
    }

    pub fn assuming(&self, assumption: &Assumption, is_true: bool) -> Self {
        let mut next = self.clone();
        match assumption {
            Assumption::Predicate => next.open.retain(|danger| *danger != Danger::WrongAnswer(!is_true)),
            Assumption::Empty(states) if is_true => next.empty.extend(states),
            Assumption::Empty(_) => {}
        }
        next.assumed.push((assumption.clone(), is_true));
        next
    }

    /// Takes the step on trust.
    pub fn take(&mut self, step: &ProofStep) {
        match step {
            ProofStep::Falls { pairs, .. } | ProofStep::Excludes { danger: Danger::Meeting(pairs), .. } => {
                self.dead.extend(pairs)
            }
            ProofStep::Excludes { danger, .. } => self.open.retain(|open| open != danger),
            ProofStep::Case { assumption, .. } => *self = self.assuming(assumption, false),
        }
    }

    /// If the transition can fire in the component and `woken` is there afterwards, then all these pairs were there before.
    /// It is `None` if that cannot happen. They are the pairs of the fewest agents that it takes.
    pub fn before_waking(&self, transition: &Transition, woken: StatePair) -> Option<Vec<StatePair>> {
        let mut bystanders = woken.to_vec();
        for state in transition.after {
            if let Some(place) = bystanders.iter().position(|&own| own == state) {
                bystanders.remove(place);
            }
        }
        let pairs_with = |two: StatePair| {
            let agents = [&two[..], &bystanders].concat();
            Vec::from_iter(
                (0..agents.len())
                    .flat_map(|one| (0..one).map(move |other| [one, other]))
                    .map(|places| pair(places.map(|place| agents[place]))),
            )
        };
        let before = pairs_with(transition.before);
        (!before.iter().chain(&pairs_with(transition.after)).any(|&pair| self.is_dead(pair)))
            .then_some(before)
    }

    /// Checks all of a step that needs no solver, in exact arithmetic. The steps within a case are not looked at.
    pub fn allows(&self, step: &ProofStep, net: &Net<'_>) -> bool {
        let alive = self.alive(net);
        match step {
            ProofStep::Falls { weights, pairs, never_rises } => {
                let falling = StatePairs::from_iter(
                    alive.iter().filter(|each| each.change(weights).is_negative()).map(|each| each.before),
                );
                let keeps_them_apart = |each: &&Transition| {
                    let was_there = |before: Vec<StatePair>| before.iter().any(|pair| pairs.contains(pair));
                    pairs.contains(&each.before)
                        || pairs.iter().all(|&woken| self.before_waking(each, woken).is_none_or(was_there))
                };
                falling.is_superset(pairs)
                    && if *never_rises {
                        alive.iter().all(|each| each.change(weights) <= Rational::ZERO)
                    } else {
                        alive.iter().all(keeps_them_apart)
                    }
            }
            ProofStep::Excludes { invariants, .. } => {
                invariants.iter().all(|invariant| invariant.is_valid(net))
            }
            ProofStep::Case { assumption: Assumption::Empty(states), .. } => {
                !alive.iter().any(|each| each.may_fill(states))
            }
            ProofStep::Case { assumption: Assumption::Predicate, .. } => {
                matches!(net.table.specification, Specification::Computes { .. })
            }
        }
    }
}
