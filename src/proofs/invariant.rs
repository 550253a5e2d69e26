//! Facts that link the start of any run with any configuration that it reaches.

use spatial_pp_spec::Rational;

use super::net::{Net, StateSet, weight};

/// Weights are whole numbers, one for each state.
#[derive(Clone, PartialEq)]
pub enum Invariant {
    /// The sum of the weights stays the same, or its remainder does, until an agent enters the trap `until`, which may be empty.
    Conserved { weights: Vec<Rational>, modulus: Option<i64>, until: StateSet },
    /// If these states start empty, and the sum of the weights below `least`, they stay empty.
    Threshold { weights: Vec<Rational>, least: Rational, states: StateSet },
    /// Once an agent is in these states, one always is.
    Trap(StateSet),
    /// If none starts in them, none ever is.
    Siphon(StateSet),
    /// The state equation: the counts are those of the start, and the effect of each transition as often as it has fired.
    /// The solver is faster if those numbers may be fractions.
    Firings { are_whole: bool },
    /// Any set of states is a trap, unless a transition that may empty it has fired.
    FiredTrap(StateSet),
    /// It is a siphon, unless one that may fill it has fired.
    FiredSiphon(StateSet),
}

impl Invariant {
    /// Checks it against every transition, in exact arithmetic.
    pub fn is_valid(&self, net: &Net<'_>) -> bool {
        let are_whole = |weights: &[Rational]| {
            weights.len() == net.states && weights.iter().all(|weight| weight.denominator() == Rational::ONE)
        };
        let mut transitions = net.transitions.iter();
        match self {
            Self::Conserved { weights, modulus, until } => {
                let is_nothing = |change: Rational| {
                    modulus.map_or(change.is_zero(), |modulus| {
                        (change / Rational::from(modulus)).denominator() == Rational::ONE
                    })
                };
                are_whole(weights)
                    && transitions.all(|each| {
                        each.gives_to(until) || !each.takes_from(until) && is_nothing(each.change(weights))
                    })
            }
            Self::Threshold { weights, least, states } => {
                are_whole(weights)
                    && !weights.iter().any(Rational::is_negative)
                    && transitions.all(|each| {
                        let is_harmless = !each.gives_to(states) && each.change(weights) <= Rational::ZERO;
                        is_harmless || each.takes_from(states) || weight(each.before, weights) >= *least
                    })
            }
            Self::Trap(states) => !transitions.any(|each| each.may_empty(states)),
            Self::Siphon(states) => !transitions.any(|each| each.may_fill(states)),
            Self::Firings { .. } | Self::FiredTrap(_) | Self::FiredSiphon(_) => true,
        }
    }

    pub fn speaks_of_firings(&self) -> bool {
        matches!(self, Self::Firings { .. } | Self::FiredTrap(_) | Self::FiredSiphon(_))
    }
}
