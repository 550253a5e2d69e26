//! The transition system on numbered states. A small population has few distinct agent states, so
//! a configuration is a short array of numbers, and exact arithmetic runs once per distinct meeting.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::any::untruth;
use crate::any::{AnyInstance, AnySnapshot, AnyState, AnyStates, Kind, KnownStates, Premise};
use crate::groups::Groups;
use crate::search::repeats::{first_repeats, later_repeats, repeated_meeting, require_outcome, stride};
use crate::search::{Cut, Watch};
use crate::{Meeting, Pair};

/// For each agent, the number of its state.
pub(crate) type Configuration = SmallVec<[u16; 8]>;

/// What an interaction that changes something does to its initiator and its responder.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effect {
    pub after: [u16; 2],
    /// A place in `Protocol::RULES`, unless the protocol failed to name its rule.
    pub rule: Option<u8>,
    /// The declarations that it is up to the whole configuration to keep.
    pub is_idle_when_correct: bool,
    pub keeps_output: bool,
}

/// What two agents in given states do in either role, and the properties that they break.
#[derive(Clone, Copy)]
pub(super) struct Encounter {
    pub effects: [Option<Effect>; 2],
    pub violated: u32,
}

/// The encounters of two groups, or of a group with itself.
pub(super) struct PairMemory {
    /// The two agents that stand for them, the lower number first.
    pub pair: Pair,
    pub can_meet: bool,
    pub encounters: FxHashMap<u32, Encounter>,
}

#[inline]
pub(super) fn key([x, y]: [u16; 2]) -> u32 {
    u32::from(x) << 16 | u32::from(y)
}

pub(crate) struct System {
    pub instance: Arc<AnyInstance>,
    numbering: KnownStates,
    /// For each group.
    numbers: Vec<FxHashMap<AnyState, u16>>,
    pub(super) pairs: Vec<PairMemory>,
    /// One bit for each property of pairs or meetings whose premise has been met.
    pub exercised: u32,
}

impl System {
    pub fn new(instance: &Arc<AnyInstance>) -> Self {
        let members = &instance.groups.members;
        let partners = |group: usize| {
            let later = members[group + 1..].iter().map(|others| others[0]);
            members[group].get(1).copied().into_iter().chain(later).map(move |v| [members[group][0], v])
        };
        let memory = |pair| PairMemory {
            pair,
            can_meet: instance.world.can_meet(pair),
            encounters: FxHashMap::default(),
        };
        Self {
            instance: Arc::clone(instance),
            numbering: KnownStates::new(instance.groups.members.len(), instance.groups.of_agent.clone()),
            numbers: vec![FxHashMap::default(); members.len()],
            pairs: (0..members.len()).flat_map(partners).map(memory).collect(),
            exercised: 0,
        }
    }

    pub fn groups(&self) -> &Groups {
        &self.instance.groups
    }

    pub fn snapshot<'a>(&'a self, configuration: &'a [u16]) -> AnySnapshot<'a> {
        AnySnapshot {
            world: &self.instance.world,
            storage: AnyStates::Numbered(&self.numbering, &self.numbering.groups, configuration),
        }
    }

    pub fn states(&self, configuration: &[u16]) -> Vec<AnyState> {
        configuration
            .iter()
            .enumerate()
            .map(|(agent, &number)| self.numbering.state(agent, number).clone())
            .collect()
    }

    /// Calls `visit` on each start, or on each class of starts, once.
    pub fn for_each_start(
        &mut self,
        watch: &Watch,
        mut visit: impl FnMut(&[u16]) -> Result<(), Cut>,
    ) -> Result<(), Cut> {
        // The starts are numbered before anything else, so a group's are its first so many states.
        let instance = Arc::clone(&self.instance);
        let (n, Groups { of_agent, members, .. }) = (instance.world.size(), &instance.groups);
        let mut peer_before = vec![None; n];
        for members in members {
            for choice in 0..instance.starts.choices(members[0]) {
                watch.tick("starts", choice)?;
                self.number(members[0], &instance.starts.state(&instance.world, members[0], choice))?;
            }
            members.windows(2).for_each(|two| peer_before[two[1]] = Some(two[0]));
        }
        let is_last = |agent: usize, number: u16| {
            usize::from(number) + 1 == self.numbering.count(of_agent[agent].into())
        };
        let mut start = Configuration::from_elem(0, n);
        loop {
            visit(&start)?;
            let Some(agent) = (0..n).rfind(|&agent| !is_last(agent, start[agent])) else { return Ok(()) };
            start[agent] += 1;
            for later in agent + 1..n {
                start[later] = peer_before[later].map_or(0, |peer| start[peer]);
            }
        }
    }

    /// The same states in other hands: each agent has the state with that number in the group beside it.
    pub(super) fn rearranged<'a>(&'a self, groups: &'a [u16], numbers: &'a [u16]) -> AnySnapshot<'a> {
        AnySnapshot {
            world: &self.instance.world,
            storage: AnyStates::Numbered(&self.numbering, groups, numbers),
        }
    }

    /// Runs the meeting of two states at this place in `pairs`, in both roles, and remembers it.
    #[cold]
    pub(super) fn learn(&mut self, place: usize, numbers: [u16; 2]) -> Result<(), Cut> {
        let instance = Arc::clone(&self.instance);
        let PairMemory { pair: [u, v], can_meet, .. } = self.pairs[place];
        let (problem, world) = (&*instance.problem, &*instance.world);
        let (x, y) =
            (self.numbering.state(u, numbers[0]).clone(), self.numbering.state(v, numbers[1]).clone());
        let roles = [([u, v], [&x, &y]), ([v, u], [&y, &x])].into_iter().filter(|_| can_meet);
        let repeats = first_repeats(&instance);
        let meetings: SmallVec<[_; 2]> = roles
            .map(|(pair, before)| repeated_meeting(&instance, pair, before, repeats))
            .collect::<Result<_, _>>()?;

        let is_idle = |meeting: &Meeting<'_, AnyState>, when_correct| {
            problem.is_idle(meeting.before.map(|state| problem.class(state)), when_correct)
        };
        let mut encounter = Encounter { effects: [None; 2], violated: 0 };
        for (bit, property) in instance.properties.iter().enumerate() {
            let holds = match &property.kind {
                Kind::EveryPair(test) => test(world, [u, v], [&x, &y]).is_ok(),
                Kind::EveryMeeting(test) => meetings.iter().all(|meeting| test(meeting).is_ok()),
                Kind::Declarations => meetings.iter().all(|meeting| {
                    untruth(problem, meeting).is_none()
                        && !(meeting.changes_anything() && is_idle(meeting, false))
                }),
                _ => true,
            };
            encounter.violated |= u32::from(!holds) << bit;
            let is_exercised = match &property.premise {
                Some(Premise::Pair(premise)) => premise([&x, &y]),
                Some(Premise::Meeting(premise)) => meetings.iter().any(&**premise),
                None => can_meet || matches!(property.kind, Kind::EveryPair(_)),
            };
            self.exercised |= u32::from(is_exercised) << bit;
        }
        for (role, meeting) in meetings.iter().enumerate().filter(|(_, meeting)| meeting.changes_anything()) {
            encounter.effects[role] = Some(Effect {
                after: [
                    self.number(meeting.pair[0], &meeting.after[0])?,
                    self.number(meeting.pair[1], &meeting.after[1])?,
                ],
                rule: problem
                    .rules()
                    .iter()
                    .position(|&rule| Some(rule) == meeting.rule)
                    .map(|place| place as u8),
                is_idle_when_correct: is_idle(meeting, true),
                keeps_output: meeting.rule.is_some_and(|rule| problem.keeps_output(rule)),
            });
        }
        #[cfg(test)]
        super::planted::forget(numbers, &mut encounter.effects);
        self.pairs[place].encounters.insert(key(numbers), encounter);
        Ok(())
    }

    /// Each remembered meeting: its pair, and the two states before and after it.
    pub(super) fn meetings(&self) -> impl Iterator<Item = (Pair, [[&AnyState; 2]; 2])> {
        let memories = self.pairs.iter().filter(|memory| memory.can_meet);
        memories.flat_map(move |&PairMemory { pair: [u, v], ref encounters, .. }| {
            encounters.iter().flat_map(move |(&key, encounter)| {
                let (x, y) = ((key >> 16) as u16, key as u16);
                let roles = [([u, v], [x, y]), ([v, u], [y, x])].into_iter().zip(encounter.effects);
                roles.map(move |((pair, before), effect)| {
                    let states = |[x, y]: [u16; 2]| {
                        [self.numbering.state(pair[0], x), self.numbering.state(pair[1], y)]
                    };
                    (pair, [before, effect.map_or(before, |effect| effect.after)].map(states))
                })
            })
        })
    }

    /// Runs every remembered meeting again. A search follows one outcome of each, so it would be
    /// incomplete for a rule that tosses a coin or keeps state of its own.
    pub fn audit(&self, watch: &Watch) -> Result<(), Cut> {
        #[cfg(test)]
        if super::planted::hides_from_audit() {
            return Ok(());
        }
        let all = self.meetings().count();
        let (repeats, stride) = (later_repeats(&self.instance, all), stride(&self.instance, all));
        self.meetings().step_by(stride).enumerate().try_for_each(|(count, (pair, [before, after]))| {
            watch.tick("repeating meetings", count)?;
            require_outcome(&self.instance, &repeated_meeting(&self.instance, pair, before, repeats)?, after)
        })
    }

    fn number(&mut self, agent: usize, state: &AnyState) -> Result<u16, Cut> {
        let group = usize::from(self.groups().of_agent[agent]);
        if let Some(&number) = self.numbers[group].get(state) {
            return Ok(number);
        }
        let count = u16::try_from(self.numbering.count(group) + 1).map_err(|_| Cut::AgentStates)?;
        self.numbering.push(group, state);
        self.numbers[group].insert(state.clone(), count - 1);
        Ok(count - 1)
    }
}
