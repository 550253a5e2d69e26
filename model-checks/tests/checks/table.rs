//! A protocol that is a list of transitions, with which a test can draw any graph it needs. The tests of the schedulers
//! and the comparison with Storm use this file too.

use spatial_pp_checks::engine::Network;
use spatial_pp_checks::{
    Fault, Finding, Goal, Problem, Property, Random, Shortcuts, Snapshot, World, generate_positions,
};
use spatial_pp_spec::{NoQueries, Protocol, Query, Rational, Rule};

#[derive(Clone, Debug)]
pub struct Table {
    /// The first whose left side fits, and whose coin shows heads, is taken.
    pub transitions: Vec<([u8; 2], [u8; 2], Option<Rule>)>,
    /// For each transition. Those beyond this list toss no coin.
    pub chances: Vec<Rational>,
    pub starts: Vec<Vec<u8>>,
    /// Correct when every agent is in this state or a higher one.
    pub least: u8,
    /// That state is one higher if an odd number of agents start in state 1.
    pub has_goals: bool,
    pub properties: fn() -> Vec<Property<Self>>,
    pub are_alike: bool,
    pub is_unguarded: bool,
    pub is_idle: fn([u8; 2], bool) -> bool,
}

impl Table {
    /// Two agents that start in state 0.
    pub fn of(transitions: &[([u8; 2], [u8; 2])], least: u8) -> Self {
        Self {
            transitions: transitions.iter().map(|&(before, after)| (before, after, Some("step"))).collect(),
            starts: vec![vec![0], vec![0]],
            least,
            chances: Vec::new(),
            has_goals: false,
            properties: Vec::new,
            are_alike: false,
            is_unguarded: false,
            is_idle: |_, _| false,
        }
    }

    /// Two agents that move together along a path, or round a cycle.
    pub fn along(states: &[u8], least: u8) -> Self {
        Self::of(&states.windows(2).map(|two| ([two[0]; 2], [two[1]; 2])).collect::<Vec<_>>(), least)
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

    /// The same with more transitions, most of which toss a coin, for so many agents.
    pub fn tossing(seed: u64, agents: usize) -> Self {
        let (mut table, mut random) = (Self::random(seed, 2), Random::new(seed, &[1]));
        let mut below = |bound| random.below(bound) as u8;
        table.transitions.retain(|(before, after, _)| before != after);
        table.transitions.truncate(below(6).into());
        table.transitions.iter_mut().for_each(|(.., rule)| *rule = Some("step"));
        // These lead upwards, so that many such protocols fall silent.
        for _ in 0..8 + below(8) {
            let [u, v] = [below(3), below(4)];
            table.transitions.push(([u, v], [u + 1, v.max(below(4))], Some("step")));
        }
        table.chances =
            table.transitions.iter().map(|_| Rational::fraction((1 + below(5)).into(), 5)).collect();
        table.starts = (0..agents).map(|_| vec![below(2), below(2)]).collect();
        Self { least: 1, has_goals: below(2) == 0, ..table }
    }

    pub fn world(&self) -> World {
        World::new(generate_positions(self.starts.len(), 1, 1)).unwrap()
    }

    /// A path through all agents and some further edges, with weights. Every other seed gives a directed graph.
    pub fn world_with_graph(&self, seed: u64) -> World {
        let (n, mut random, is_directed) = (self.starts.len() as u32, Random::new(seed, &[2]), seed % 2 == 1);
        let mut edges = Vec::new();
        for [u, v] in (0..n).flat_map(|u| (0..n).map(move |v| [u, v])) {
            if u + 1 == v || (u < v || u > v && is_directed) && random.below(3) == 0 {
                edges.push(([u, v], Rational::fraction((1 + random.below(9)).into(), 4)));
            }
        }
        self.world().with_network(Network::weighted(n as usize, edges, is_directed))
    }

    pub fn instance(self) -> spatial_pp_checks::Instance<Self> {
        let world = self.world();
        let starts = self.start_set(None, &world, &mut Random::new(1, &[]));
        spatial_pp_checks::Instance::new(self.into(), world.into(), starts, &[]).unwrap()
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

    fn interact(&self, u: &mut u8, v: &mut u8, query: Query<'_, NoQueries>) -> Option<Rule> {
        let is_taken = |&place: &usize| {
            self.transitions[place].0 == [*u, *v]
                && self.chances.get(place).is_none_or(|chance| query.coin(chance))
        };
        let (_, after, rule) = self.transitions[(0..self.transitions.len()).find(is_taken)?];
        [*u, *v] = after;
        rule
    }
}

impl Problem for Table {
    fn initial_states(&self, _: &World, agent: usize) -> Vec<u8> {
        self.starts[agent].clone()
    }

    fn is_correct(&self, configuration: Snapshot<'_, u8>) -> bool {
        let least = self.least + u8::from(*configuration.goal() == Goal::Answer(true));
        configuration.states().all(|&state| state >= least)
    }

    fn goal(&self, start: Snapshot<'_, u8>) -> Goal {
        if self.has_goals { Goal::Answer(start.count(|&state| state == 1) % 2 == 1) } else { Goal::None }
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
