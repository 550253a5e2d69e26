//! A protocol that is a list of transitions, with which a test can draw any graph it needs.

use spatial_pp_checks::{Problem, Property, Snapshot, World};
use spatial_pp_spec::{NoQueries, Protocol, Query, Rule};

#[derive(Clone, Debug)]
pub struct Table {
    /// The first whose left side fits is taken.
    pub transitions: Vec<([u8; 2], [u8; 2], Option<Rule>)>,
    pub starts: Vec<Vec<u8>>,
    /// Correct when every agent is in this state or a higher one.
    pub goal: u8,
    pub properties: fn() -> Vec<Property<Self>>,
    pub is_idle: fn([u8; 2], bool) -> bool,
}

impl Table {
    /// Two agents that start in state 0.
    pub fn of(transitions: &[([u8; 2], [u8; 2])], goal: u8) -> Self {
        Self {
            transitions: transitions.iter().map(|&(before, after)| (before, after, Some("step"))).collect(),
            starts: vec![vec![0], vec![0]],
            goal,
            properties: Vec::new,
            is_idle: |_, _| false,
        }
    }

    /// Two agents that move together along a path, or round a cycle.
    pub fn along(states: &[u8], goal: u8) -> Self {
        Self::of(&states.windows(2).map(|two| ([two[0]; 2], [two[1]; 2])).collect::<Vec<_>>(), goal)
    }

    pub fn world(&self) -> World {
        crate::support::generated(self.starts.len(), 1)
    }

    pub fn instance(self) -> spatial_pp_checks::Instance<Self> {
        let world = self.world();
        crate::support::instance(self, world)
    }
}

impl Protocol for Table {
    type State = u8;
    type Queries = NoQueries;
    const NAME: &'static str = "table";
    const RULES: &'static [Rule] = &["step", "quiet"];

    fn interact(&self, u: &mut u8, v: &mut u8, _: Query<'_, NoQueries>) -> Option<Rule> {
        let &(_, after, rule) = self.transitions.iter().find(|(before, ..)| *before == [*u, *v])?;
        [*u, *v] = after;
        rule
    }
}

impl Problem for Table {
    fn initial_states(&self, _: &World, agent: usize) -> Vec<u8> {
        self.starts[agent].clone()
    }

    fn is_correct(&self, configuration: Snapshot<'_, u8>) -> bool {
        configuration.states().all(|&state| state >= self.goal)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        (self.properties)()
    }

    fn class(&self, state: &u8) -> u8 {
        *state
    }

    fn is_idle(&self, initiator: u8, responder: u8, when_correct: bool) -> bool {
        (self.is_idle)([initiator, responder], when_correct)
    }

    fn keeps_output(&self, rule: Rule) -> bool {
        rule == "quiet"
    }
}
