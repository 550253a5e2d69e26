//! The transition system on numbered states. A small population has few distinct agent states, so
//! a configuration is a short array of numbers, and exact arithmetic runs once per distinct meeting.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::instance::{declarations_hold, untruth};
use crate::property::{Kind, Premise};
use crate::search::repeats::{FIRST_REPEATS, later_repeats, repeated_meeting, require_outcome};
use crate::search::{Cut, Watch};
use crate::{Instance, Pair, Problem, Snapshot};

/// For each agent, the number of its state.
pub(crate) type Configuration = SmallVec<[u16; 8]>;

/// An interaction that changes something.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Move {
    pair: [u8; 2],
    after: [u16; 2],
    /// A place in `Protocol::RULES`, unless the protocol failed to name its rule.
    pub rule: Option<u8>,
}

impl Move {
    pub fn pair(self) -> Pair {
        self.pair.map(usize::from)
    }

    #[inline]
    pub fn applied_to(self, configuration: &[u16]) -> Configuration {
        let mut next = Configuration::from_slice(configuration);
        next[usize::from(self.pair[0])] = self.after[0];
        next[usize::from(self.pair[1])] = self.after[1];
        #[cfg(test)]
        super::planted::truncate(&mut next);
        next
    }
}

/// All that can be said of a configuration without looking further than one step.
#[derive(Default)]
pub(crate) struct Expansion {
    pub moves: Vec<Move>,
    /// One bit for each property, and one for each rule.
    pub violated: u32,
    pub fired: u32,
}

impl Expansion {
    /// The moves, but only one of a pair's two roles if both have the same effect.
    #[inline]
    pub fn distinct_moves(&self) -> impl Iterator<Item = Move> {
        let mirrors =
            |a: &Move, b: &Move| a.pair == [b.pair[1], b.pair[0]] && a.after == [b.after[1], b.after[0]];
        self.moves.chunk_by(mirrors).map(|same| same[0])
    }
}

/// What two agents in given states do in either role, and the properties that they break.
#[derive(Clone, Copy)]
struct Encounter {
    moves: [Option<Move>; 2],
    violated: u32,
}

struct PairMemory {
    pair: Pair,
    can_meet: bool,
    encounters: FxHashMap<[u16; 2], Encounter>,
}

pub(crate) struct System<P: Problem> {
    pub instance: Arc<Instance<P>>,
    known: Vec<Vec<P::State>>,
    numbers: Vec<FxHashMap<P::State, u16>>,
    pairs: Vec<PairMemory>,
    /// One bit for each property of pairs or meetings whose premise has been met.
    pub exercised: u32,
}

impl<P: Problem> System<P> {
    pub fn new(instance: &Arc<Instance<P>>) -> Self {
        let n = instance.world.size();
        let memory = |pair| PairMemory {
            pair,
            can_meet: instance.world.can_meet(pair),
            encounters: FxHashMap::default(),
        };
        Self {
            instance: Arc::clone(instance),
            known: vec![Vec::new(); n],
            numbers: vec![FxHashMap::default(); n],
            pairs: (0..n).flat_map(|u| (u + 1..n).map(move |v| [u, v])).map(memory).collect(),
            exercised: 0,
        }
    }

    pub fn snapshot<'a>(&'a self, configuration: &'a [u16]) -> Snapshot<'a, P::State> {
        Snapshot::numbered(&self.instance.world, &self.known, configuration)
    }

    pub fn states(&self, configuration: &[u16]) -> Vec<P::State> {
        self.snapshot(configuration).states().cloned().collect()
    }

    /// Calls `visit` on each start, once.
    pub fn for_each_start(
        &mut self,
        watch: &Watch,
        mut visit: impl FnMut(&[u16]) -> Result<(), Cut>,
    ) -> Result<(), Cut> {
        // The starts are numbered before anything else, so an agent's are its first so many states.
        let (instance, mut counts) = (Arc::clone(&self.instance), Vec::new());
        for agent in 0..instance.world.size() {
            let mut last = 0;
            for choice in 0..instance.starts.choices(agent) {
                watch.tick("starts", choice)?;
                last = self.number(agent, &instance.starts.state(&instance.world, agent, choice))?.max(last);
            }
            counts.push(last + 1);
        }
        let mut start = Configuration::from_elem(0, counts.len());
        loop {
            visit(&start)?;
            let Some(agent) = (0..counts.len()).rfind(|&agent| start[agent] + 1 < counts[agent]) else {
                return Ok(());
            };
            start[agent] += 1;
            start[agent + 1..].fill(0);
        }
    }

    pub fn expand(&mut self, configuration: &[u16], expansion: &mut Expansion) -> Result<(), Cut> {
        expansion.moves.clear();
        (expansion.violated, expansion.fired) = (0, 0);
        for place in 0..self.pairs.len() {
            let key = [configuration[self.pairs[place].pair[0]], configuration[self.pairs[place].pair[1]]];
            let encounter = match self.pairs[place].encounters.get(&key) {
                Some(encounter) => *encounter,
                None => self.learn(place, key)?,
            };
            expansion.violated |= encounter.violated;
            for change in encounter.moves.into_iter().flatten() {
                expansion.fired |= change.rule.map_or(0, |rule| 1 << rule);
                expansion.moves.push(change);
            }
        }
        for (place, property) in self.instance.properties.iter().enumerate() {
            if !self.holds_here(&property.kind, configuration, &expansion.moves) {
                expansion.violated |= 1 << place;
            }
        }
        Ok(())
    }

    /// The part of a property that concerns this whole configuration and the steps out of it.
    fn holds_here(&self, kind: &Kind<P>, configuration: &[u16], moves: &[Move]) -> bool {
        let (problem, here) = (&*self.instance.problem, self.snapshot(configuration));
        match kind {
            Kind::Always(test) => test(problem, here).is_ok(),
            Kind::AtSilence(test) | Kind::InTheEnd(test) => !moves.is_empty() || test(problem, here).is_ok(),
            Kind::EveryStep { from, test } if from(problem, here) => self.instance.pairs().all(|pair| {
                let next = moves
                    .iter()
                    .find(|change| change.pair() == pair)
                    .map(|change| change.applied_to(configuration));
                test(problem, here, pair, self.snapshot(next.as_deref().unwrap_or(configuration))).is_ok()
            }),
            Kind::Declarations => moves.iter().all(|change| {
                let (next, classes) = (
                    change.applied_to(configuration),
                    change.pair().map(|agent| problem.class(here.state(agent))),
                );
                change.rule.is_some_and(|rule| {
                    declarations_hold(
                        problem,
                        P::RULES[usize::from(rule)],
                        classes,
                        here,
                        self.snapshot(&next),
                    )
                })
            }),
            _ => true,
        }
    }

    #[cold]
    fn learn(&mut self, place: usize, key: [u16; 2]) -> Result<Encounter, Cut> {
        let (instance, PairMemory { pair: [u, v], can_meet, .. }) =
            (Arc::clone(&self.instance), &self.pairs[place]);
        let (problem, world, u, v, can_meet) = (&*instance.problem, &*instance.world, *u, *v, *can_meet);
        let (x, y) = (self.known[u][usize::from(key[0])].clone(), self.known[v][usize::from(key[1])].clone());
        let roles = [([u, v], [&x, &y]), ([v, u], [&y, &x])].into_iter().filter(|_| can_meet);
        let repeats = if instance.is_vetted() { 0 } else { FIRST_REPEATS };
        let meetings: SmallVec<[_; 2]> = roles
            .map(|(pair, before)| repeated_meeting(&instance, pair, before, repeats))
            .collect::<Result<_, _>>()?;

        let mut encounter = Encounter { moves: [None; 2], violated: 0 };
        for (bit, property) in instance.properties.iter().enumerate() {
            let holds = match &property.kind {
                Kind::EveryPair(test) => test(problem, world, [u, v], [&x, &y]).is_ok(),
                Kind::EveryMeeting(test) => meetings.iter().all(|meeting| test(problem, meeting).is_ok()),
                Kind::Declarations => meetings.iter().all(|meeting| untruth(problem, meeting).is_none()),
                _ => true,
            };
            encounter.violated |= u32::from(!holds) << bit;
            let is_exercised = match &property.premise {
                Some(Premise::Pair(premise)) => premise([&x, &y]),
                Some(Premise::Meeting(premise)) => meetings.iter().any(|meeting| premise(problem, meeting)),
                None => can_meet || matches!(property.kind, Kind::EveryPair(_)),
            };
            self.exercised |= u32::from(is_exercised) << bit;
        }
        for (role, meeting) in meetings.iter().enumerate().filter(|(_, meeting)| meeting.changes_anything()) {
            encounter.moves[role] = Some(Move {
                pair: meeting.pair.map(|agent| agent as u8),
                after: [
                    self.number(meeting.pair[0], &meeting.after[0])?,
                    self.number(meeting.pair[1], &meeting.after[1])?,
                ],
                rule: P::RULES.iter().position(|&rule| Some(rule) == meeting.rule).map(|place| place as u8),
            });
        }
        #[cfg(test)]
        super::planted::forget(key, &mut encounter.moves);
        self.pairs[place].encounters.insert(key, encounter);
        Ok(encounter)
    }

    /// Runs every remembered meeting again. A search follows one outcome of each, so it would be
    /// incomplete for a rule that tosses a coin or keeps state of its own.
    pub fn audit(&self, watch: &Watch) -> Result<(), Cut> {
        if self.instance.is_vetted() {
            return Ok(());
        }
        let meeting_pairs = || self.pairs.iter().filter(|memory| memory.can_meet);
        let repeats =
            later_repeats(&self.instance, meeting_pairs().map(|memory| 2 * memory.encounters.len()).sum());
        let state = |agent: usize, number: u16| &self.known[agent][usize::from(number)];
        for PairMemory { pair: [u, v], encounters, .. } in meeting_pairs() {
            for (count, (&[x, y], encounter)) in encounters.iter().enumerate() {
                watch.tick("repeating meetings", count)?;
                for ((pair, numbers), change) in
                    [([*u, *v], [x, y]), ([*v, *u], [y, x])].into_iter().zip(encounter.moves)
                {
                    let states = |numbers: [u16; 2]| [state(pair[0], numbers[0]), state(pair[1], numbers[1])];
                    let meeting = repeated_meeting(&self.instance, pair, states(numbers), repeats)?;
                    require_outcome::<P>(&meeting, states(change.map_or(numbers, |change| change.after)))?;
                }
            }
        }
        Ok(())
    }

    fn number(&mut self, agent: usize, state: &P::State) -> Result<u16, Cut> {
        if let Some(&number) = self.numbers[agent].get(state) {
            return Ok(number);
        }
        let count = u16::try_from(self.known[agent].len() + 1).map_err(|_| Cut::AgentStates)?;
        self.known[agent].push(state.clone());
        self.numbers[agent].insert(state.clone(), count - 1);
        Ok(count - 1)
    }
}
