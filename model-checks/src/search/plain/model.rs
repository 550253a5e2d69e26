//! The definition of the system. A state is the agents' states, an action is an ordered pair with the fall of
//! its coins, and the next state is what the protocol makes of them. Nothing is numbered, and no meeting is remembered.

use std::sync::Arc;

use stateright::{Model, Property};

use crate::Meeting;
use crate::any::{AnyInstance, AnySnapshot, AnyState};
use crate::schedule::Action;
use crate::search::Watch;

/// The name of the property that fails when a limit is reached, which ends the search.
pub(super) const WITHIN_LIMITS: &str = " within the limits";

pub(super) struct PlainModel {
    pub instance: Arc<AnyInstance>,
    pub watch: Arc<Watch>,
}

impl Model for PlainModel {
    type State = Vec<AnyState>;
    type Action = Action;

    fn init_states(&self) -> Vec<Self::State> {
        let AnyInstance { starts, world, .. } = &*self.instance;
        starts.all(world).filter(|start| self.instance.takes(AnySnapshot::new(world, start))).collect()
    }

    /// An interaction that changes nothing is no step, so a silent configuration has no successor.
    fn actions(&self, states: &Self::State, actions: &mut Vec<Action>) {
        let meetings = self.instance.meetings(states);
        actions.extend(meetings.filter(Meeting::changes_anything).map(|meeting| meeting.action()));
    }

    fn next_state(&self, states: &Self::State, action: Action) -> Option<Self::State> {
        Some(self.instance.after(states, action))
    }

    /// Stateright knows no fairness, so the properties of whole runs are left to `whole_runs`.
    fn properties(&self) -> Vec<Property<Self>> {
        let invariants = self.instance.properties.iter().zip(for_each_place!(holds));
        let invariants = invariants.filter(|(property, _)| property.kind.is_local());
        let rules = self.instance.problem.rules().iter().zip(for_each_place!(fires));
        invariants
            .map(|(property, holds)| Property::always(property.name, holds))
            .chain(rules.map(|(rule, fires)| Property::sometimes(rule, fires)))
            .chain([Property::always(WITHIN_LIMITS, |model: &Self, _| {
                model.watch.count("Stateright").is_ok()
            })])
            .collect()
    }
}

impl PlainModel {
    /// Whether the property at this place holds in the configuration and in every step out of it.
    pub fn holds(&self, place: usize, states: &[AnyState]) -> bool {
        let (instance, property) = (&self.instance, &self.instance.properties[place]);
        instance.judge_configuration(property, states).is_ok()
            && instance.failing_step(property, states).is_none()
    }

    /// Whether some pair fires the rule at this place.
    pub fn fires(&self, place: usize, states: &[AnyState]) -> bool {
        let (rule, mut meetings) = (self.instance.problem.rules()[place], self.instance.meetings(states));
        meetings.any(|meeting| meeting.rule == Some(rule) && meeting.changes_anything())
    }
}
