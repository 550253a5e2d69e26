//! The agents by their states, for a protocol without queries in which everybody meets everybody.

use rustc_hash::FxHashMap;
use spatial_pp_checks::engine::any::AnyState;
use spatial_pp_checks::{Cut, Pair, Random};

use crate::simulation::survey::{Number, Survey};

/// Whether a meeting of these two agents may change something.
type PairTrial<'a> = &'a mut dyn FnMut(Pair) -> Result<bool, Cut>;

#[derive(Default)]
pub(super) struct Roster {
    numbers: FxHashMap<AnyState, Number>,
    /// By the numbers of the states.
    members: Vec<Vec<u32>>,
    /// For each agent, its state and its place among that state's members.
    seats: Vec<(Number, u32)>,
    pub survey: Survey,
}

impl Roster {
    /// It has no survey yet.
    pub fn new(agents: usize, state_of: &dyn Fn(usize) -> AnyState) -> Self {
        let mut roster = Self { seats: vec![(0, 0); agents], ..Self::default() };
        (0..agents).for_each(|agent| _ = roster.seat(agent, state_of(agent)));
        roster
    }

    /// How many states it has seen.
    pub fn states(&self) -> usize {
        self.members.len()
    }

    /// For a new roster. Says whether that was possible.
    pub fn take_survey(&mut self, acts: PairTrial<'_>) -> Result<bool, Cut> {
        let counts = Vec::from_iter((0..).zip(self.members.iter().map(|members| members.len() as u64)));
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
        let [initiators, responders] = [a, b].map(|state| &self.members[state as usize]);
        if a == b {
            return random
                .distinct_pair(initiators.len() as u32)
                .map(|place| initiators[place as usize] as usize);
        }
        [*random.pick(initiators) as usize, *random.pick(responders) as usize]
    }

    fn seat(&mut self, agent: usize, state: AnyState) -> Number {
        let number = *self.numbers.entry(state).or_insert(self.members.len() as Number);
        self.members.resize_with(self.numbers.len(), Vec::new);
        let members = &mut self.members[number as usize];
        self.seats[agent] = (number, members.len() as u32);
        members.push(agent as u32);
        number
    }

    fn unseat(&mut self, agent: usize) -> Number {
        let (number, place) = self.seats[agent];
        let members = &mut self.members[number as usize];
        members.swap_remove(place as usize);
        if let Some(&moved) = members.get(place as usize) {
            self.seats[moved as usize].1 = place;
        }
        number
    }
}

/// Two different agents in these states.
fn sample(members: &[Vec<u32>], [a, b]: [Number; 2]) -> Pair {
    [members[a as usize][0] as usize, members[b as usize][usize::from(a == b)] as usize]
}
