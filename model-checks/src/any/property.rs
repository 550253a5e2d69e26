use std::sync::Arc;

use spatial_pp_spec::Rule;

use super::{AnySnapshot, AnyState};
use crate::{Finding, Meeting, Pair, World};

pub(crate) type OfConfiguration<T> = Arc<dyn Fn(AnySnapshot<'_>) -> T + Send + Sync>;
pub(crate) type OfMeeting<T> = Arc<dyn Fn(&Meeting<'_, AnyState>) -> T + Send + Sync>;
type OfStates = Arc<dyn Fn([&AnyState; 2]) -> bool + Send + Sync>;
type OfPair = Arc<dyn Fn(&World, Pair, [&AnyState; 2]) -> Finding + Send + Sync>;
type OfStep = Arc<dyn Fn(AnySnapshot<'_>, Pair, AnySnapshot<'_>) -> Finding + Send + Sync>;

/// A [`Property`](crate::Property) whose tests have been given their problem.
#[derive(Clone)]
pub struct AnyProperty {
    pub name: &'static str,
    pub statement: &'static str,
    pub on_request: bool,
    pub(crate) kind: Kind,
    pub(crate) premise: Option<Premise>,
}

impl AnyProperty {
    pub(crate) fn new(name: &'static str, statement: &'static str, kind: Kind) -> Self {
        Self { name, statement, on_request: false, kind, premise: None }
    }
}

/// When a property of pairs or of meetings says anything. If that is never, it holds vacuously.
#[derive(Clone)]
pub(crate) enum Premise {
    Pair(OfStates),
    Meeting(OfMeeting<bool>),
}

#[derive(Clone)]
pub(crate) enum Kind {
    Always(OfConfiguration<Finding>),
    EveryPair(OfPair),
    EveryMeeting(OfMeeting<Finding>),
    EveryStep { from: OfConfiguration<bool>, test: OfStep },
    AtSilence(OfConfiguration<Finding>),
    Declarations,
    InTheEnd(OfConfiguration<Finding>),
    FallsSilent,
    Reaches { from: OfConfiguration<bool>, to: OfConfiguration<bool> },
    Within(Scope),
}

/// The parts of [`Property::within`](crate::Property::within).
#[derive(Clone)]
pub(crate) struct Scope {
    pub from: OfConfiguration<bool>,
    pub inside: OfConfiguration<bool>,
    pub test: OfConfiguration<Finding>,
    pub forbidden: &'static [Rule],
}

impl Kind {
    /// Whether one configuration and the steps out of it decide a violation. The other kinds speak of whole runs.
    pub fn is_local(&self) -> bool {
        !matches!(self, Self::InTheEnd(_) | Self::FallsSilent | Self::Reaches { .. } | Self::Within(_))
    }

    /// Whether a violation lies in a bottom component, and so its counterexample may end in a cycle.
    pub fn concerns_the_end(&self) -> bool {
        matches!(self, Self::InTheEnd(_) | Self::FallsSilent)
    }
}
