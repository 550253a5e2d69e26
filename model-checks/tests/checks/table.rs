//! A protocol that is a list of transitions, with which a test can draw any graph it needs.

use spatial_pp_checks::{Fault, Finding, Problem, Property, Random, Shortcuts, Snapshot, World};
use spatial_pp_spec::{NoQueries, Protocol, Query, Rule};

#[derive(Clone, Debug)]
pub struct Table {
    /// The first whose left side fits is taken.
    pub transitions: Vec<([u8; 2], [u8; 2], Option<Rule>)>,
    pub starts: Vec<Vec<u8>>,
    /// Correct when every agent is in this state or a higher one.
    pub goal: u8,
    pub properties: fn() -> Vec<Property<Self>>,
    pub are_alike: bool,
    pub is_unguarded: bool,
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
            are_alike: false,
            is_unguarded: false,
            is_idle: |_, _| false,
        }
    }

    /// Two agents that move together along a path, or round a cycle.
    pub fn along(states: &[u8], goal: u8) -> Self {
        Self::of(&states.windows(2).map(|two| ([two[0]; 2], [two[1]; 2])).collect::<Vec<_>>(), goal)
    }

    /// A few random transitions on four states, with a property of each kind.
    pub fn random(seed: u64, most_agents: u64) -> Self {
        let mut random = Random::new(seed, &[]);
        let mut below = |bound| random.below(bound) as u8;
        let transitions = (0..2 + below(12)).map(|_| {
            let [u, v, x, y] = [(); 4].map(|()| below(4));
            ([u, v], [x, y], Some(if below(8) == 0 { "quiet" } else { "step" }))
        });
        Self {
            transitions: transitions.collect(),
            starts: (0..2 + below(most_agents - 1)).map(|_| vec![below(2), below(2)]).collect(),
            properties: one_of_each_kind,
            // The search for hidden coins would take longer than these searches themselves.
            is_unguarded: true,
            ..Self::of(&[], below(2))
        }
    }

    pub fn world(&self) -> World {
        crate::support::generated(self.starts.len(), 1)
    }

    pub fn instance(self) -> spatial_pp_checks::Instance<Self> {
        let world = self.world();
        crate::support::instance(self, world)
    }
}

fn has<const STATE: u8>(_: &Table, configuration: Snapshot<'_, u8>) -> bool {
    configuration.states().any(|&state| state == STATE)
}

fn lacks<const STATE: u8>(table: &Table, configuration: Snapshot<'_, u8>) -> Finding {
    if has::<STATE>(table, configuration) { Err(Fault::new("it is there", [])) } else { Ok(()) }
}

fn one_of_each_kind() -> Vec<Property<Table>> {
    vec![
        Property::always("always", "", lacks::<3>),
        Property::<Table>::every_pair("pair", "", |_, _, pair, states| match states {
            [2, 2] => Err(Fault::new("both are 2", pair)),
            _ => Ok(()),
        }),
        Property::<Table>::every_meeting("meeting", "", |_, it| it.require(it.after != [3, 1], "")),
        Property::every_step("from", "", has::<2>, |table, _, _, after| lacks::<3>(table, after)),
        Property::at_silence("at-silence", "", lacks::<2>),
        Property::in_the_end("in-the-end", "", lacks::<0>),
        Property::reaches("reaches", "", has::<1>, has::<2>),
        Property::within("within", "", (has::<2>, has::<1>), lacks::<3>, &["quiet"]),
    ]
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

    fn shortcuts(&self) -> Shortcuts<'_, u8> {
        if self.is_unguarded { Shortcuts::none().unguarded() } else { Shortcuts::none() }
    }

    fn agents_are_alike(&self) -> bool {
        self.are_alike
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
