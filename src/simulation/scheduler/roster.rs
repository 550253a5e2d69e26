//! The agents by their states, for a protocol without queries in which everybody meets everybody.

use rustc_hash::FxHashMap;
use spatial_pp_checks::engine::any::AnyState;
use spatial_pp_checks::{Cut, Pair, Random};

use super::members::Members;
use crate::simulation::survey::{Number, Survey};

/// Whether a meeting of these two agents may change something.
type PairTrial<'a> = &'a mut dyn FnMut(Pair) -> Result<bool, Cut>;

#[derive(Default)]
pub(super) struct Roster {
    numbers: FxHashMap<AnyState, Number>,
    /// By the numbers of the states.
    members: Members,
    number_of_agent: Vec<Number>,
    pub survey: Survey,
}

impl Roster {
    /// It has no survey yet.
    pub fn new(agents: usize, state_of: &dyn Fn(usize) -> AnyState) -> Self {
        let mut roster =
            Self { members: Members::new(agents, 0), number_of_agent: vec![0; agents], ..Self::default() };
        (0..agents).for_each(|agent| _ = roster.seat(agent, state_of(agent)));
        roster
    }

    /// How many states it has seen.
    pub fn states(&self) -> usize {
        self.numbers.len()
    }

    /// For a new roster. Says whether that was possible.
    pub fn take_survey(&mut self, acts: PairTrial<'_>) -> Result<bool, Cut> {
        let counts =
            Vec::from_iter((0..).zip(self.members.of_group.iter().map(|members| members.len() as u64)));
        self.survey.take(&counts, &mut |states| acts(sample(&self.members, states)))
    }

    /// Follows a meeting that has left these agents in these states.
    pub fn follow(&mut self, [u, v]: Pair, [x, y]: [AnyState; 2], acts: PairTrial<'_>) -> Result<(), Cut> {
        let before = [self.unseat(u), self.unseat(v)];
        let after = [self.seat(u, x), self.seat(v, y)];
        self.survey.follow(before, after, &mut |states| acts(sample(&self.members, states)))
    }

    /// Uniform among the active pairs. There must be one.
    pub fn draw(&self, random: &mut Random) -> Pair {
        let [a, b] = self.survey.draw(random);
        let [initiators, responders] = [a, b].map(|state| &self.members.of_group[state as usize]);
        if a == b {
            return random
                .distinct_pair(initiators.len() as u32)
                .map(|place| initiators[place as usize] as usize);
        }
        [*random.pick(initiators) as usize, *random.pick(responders) as usize]
    }

    fn seat(&mut self, agent: usize, state: AnyState) -> Number {
        let next = self.states() as Number;
        let number = *self.numbers.entry(state).or_insert(next);
        self.members.insert(agent, number as usize);
        self.number_of_agent[agent] = number;
        number
    }

    fn unseat(&mut self, agent: usize) -> Number {
        let number = self.number_of_agent[agent];
        self.members.remove(agent, number as usize);
        number
    }
}

/// Two different agents in these states.
fn sample(members: &Members, [a, b]: [Number; 2]) -> Pair {
    [(a, 0), (b, usize::from(a == b))].map(|(state, place)| members.of_group[state as usize][place] as usize)
}
