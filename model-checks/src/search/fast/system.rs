//! The transition system on numbered states. A small population has few distinct agent states, so
//! a configuration is a short array of numbers, and exact arithmetic runs once per distinct meeting.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spatial_pp_spec::Rational;

use crate::any::untruth;
use crate::any::{AnyInstance, AnySnapshot, AnyState, AnyStates, Kind, KnownStates, Premise};
use crate::contract::place_of;
use crate::groups::Groups;
use crate::search::repeats::{first_repeats, inconstancy, later_repeats, repeated_outcomes, stride};
use crate::search::{Cut, Watch};
use crate::{Meeting, Pair, Tosses};

/// For each agent, the number of its state.
pub(crate) type Configuration = SmallVec<[u16; 8]>;

/// What an interaction that changes something does to its initiator and its responder.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(4))]
pub(crate) struct Effect {
    pub after: [u16; 2],
    /// The second agent of the encounter is the initiator.
    pub is_reversed: bool,
    /// The declarations that it is up to the whole configuration to keep.
    pub is_idle_when_correct: bool,
    pub keeps_output: bool,
}

/// What two agents in given states can do in either role, and the properties that they break.
pub(super) struct Encounter {
    /// Places in the system's list.
    pub effects: Range<u32>,
    /// For each role, whether the meeting can happen and change nothing.
    pub may_idle: [bool; 2],
    pub violated: u32,
}

/// The encounters of two groups, or of a group with itself.
pub(super) struct PairMemory {
    /// The two agents that stand for them, the lower number first.
    pub pair: Pair,
    /// In that order, and in the other.
    pub can_meet: [bool; 2],
    pub encounters: FxHashMap<u32, Encounter>,
}

#[inline]
pub(super) fn key([x, y]: [u16; 2]) -> u32 {
    u32::from(x) << 16 | u32::from(y)
}

pub(super) fn numbers_in(key: u32) -> [u16; 2] {
    [(key >> 16) as u16, key as u16]
}

pub(crate) struct System {
    pub instance: Arc<AnyInstance>,
    numbering: KnownStates,
    /// For each group.
    numbers: Vec<FxHashMap<AnyState, u16>>,
    pub(super) pairs: Vec<PairMemory>,
    pub(super) effects: Vec<Effect>,
    /// For each effect, a place in the problem's list of rules, unless the protocol failed to name its rule.
    pub rules: Vec<Option<usize>>,
    /// For each effect that needs coins, by its place: how they fall, and the chance of that.
    tosses: FxHashMap<u32, (Tosses, Rational)>,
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
        let memory = |pair @ [u, v]: Pair| PairMemory {
            pair,
            can_meet: [[u, v], [v, u]].map(|pair| instance.world.can_meet(pair)),
            encounters: FxHashMap::default(),
        };
        Self {
            instance: Arc::clone(instance),
            numbering: KnownStates::new(instance.groups.members.len(), instance.groups.of_agent.clone()),
            numbers: vec![FxHashMap::default(); members.len()],
            pairs: (0..members.len()).flat_map(partners).map(memory).collect(),
            effects: Vec::new(),
            rules: Vec::new(),
            tosses: FxHashMap::default(),
            exercised: 0,
        }
    }

    pub fn groups(&self) -> &Groups {
        &self.instance.groups
    }

    pub(super) fn state_count(&self, group: usize) -> usize {
        self.numbering.count(group)
    }

    pub fn has_coins(&self) -> bool {
        !self.tosses.is_empty()
    }

    /// How the coins fall for the effect at this place, and the chance of that.
    pub fn tosses(&self, effect: u32) -> (Tosses, Rational) {
        self.tosses.get(&effect).cloned().unwrap_or((Tosses::default(), Rational::ONE))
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

    /// The configuration that stands for these states.
    pub fn class_of(&mut self, states: &[AnyState]) -> Result<Configuration, Cut> {
        let numbers = states.iter().enumerate().map(|(agent, state)| self.number(agent, state));
        let mut configuration = numbers.collect::<Result<Configuration, _>>()?;
        self.groups().sort(&mut configuration);
        Ok(configuration)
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
        for count in 0.. {
            watch.tick("starts", count)?;
            if instance.takes(self.snapshot(&start)) {
                visit(&start)?;
            }
            let Some(agent) = (0..n).rfind(|&agent| !is_last(agent, start[agent])) else { break };
            start[agent] += 1;
            for later in agent + 1..n {
                start[later] = peer_before[later].map_or(0, |peer| start[peer]);
            }
        }
        Ok(())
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
        let mut meetings = SmallVec::<[_; 2]>::new();
        for ((pair, before), can_meet) in [([u, v], [&x, &y]), ([v, u], [&y, &x])].into_iter().zip(can_meet) {
            if can_meet {
                meetings.extend(repeated_outcomes(&instance, pair, before, first_repeats(&instance))?);
            }
        }

        let is_idle = |meeting: &Meeting<'_, AnyState>, when_correct| {
            problem.is_idle(meeting.before.map(|state| problem.class(state)), when_correct)
        };
        let first = self.effects.len() as u32;
        let mut encounter = Encounter { effects: first..first, may_idle: [false; 2], violated: 0 };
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
                None => !meetings.is_empty() || matches!(property.kind, Kind::EveryPair(_)),
            };
            self.exercised |= u32::from(is_exercised) << bit;
        }
        for meeting in &meetings {
            let is_reversed = meeting.pair != [u, v];
            if !meeting.changes_anything() {
                encounter.may_idle[usize::from(is_reversed)] = true;
                continue;
            }
            let effect = Effect {
                is_reversed,
                after: [
                    self.number(meeting.pair[0], &meeting.after[0])?,
                    self.number(meeting.pair[1], &meeting.after[1])?,
                ],
                is_idle_when_correct: meeting.world.is_ideal() && is_idle(meeting, true),
                keeps_output: meeting.rule.is_some_and(|rule| problem.keeps_output(rule)),
            };
            self.effects.push(effect);
            self.rules.push(meeting.rule.and_then(|rule| place_of(problem.rules(), rule)));
            if !meeting.coins.is_empty() {
                self.tosses.insert(encounter.effects.end, (meeting.coins, meeting.chance.clone()));
            }
            encounter.effects.end = encounter.effects.end.checked_add(1).ok_or(Cut::AgentStates)?;
        }
        #[cfg(test)]
        super::planted::forget(numbers, &mut encounter.effects);
        self.pairs[place].encounters.insert(key(numbers), encounter);
        Ok(())
    }

    /// Each remembered meeting: its pair, the two states before it, and the places of its effects.
    pub(super) fn meetings(&self) -> impl Iterator<Item = (Pair, [&AnyState; 2], impl Iterator<Item = u32>)> {
        self.pairs.iter().flat_map(move |&PairMemory { pair: [u, v], can_meet, ref encounters }| {
            encounters.iter().flat_map(move |(&key, encounter)| {
                let [x, y] = numbers_in(key);
                let roles = [(false, [u, v], [x, y]), (true, [v, u], [y, x])].into_iter();
                roles.filter(move |role| can_meet[usize::from(role.0)]).map(
                    move |(is_reversed, pair, before)| {
                        let is_own =
                            move |&place: &u32| self.effects[place as usize].is_reversed == is_reversed;
                        (pair, self.both(pair, before), encounter.effects.clone().filter(is_own))
                    },
                )
            })
        })
    }

    fn both(&self, [u, v]: Pair, [x, y]: [u16; 2]) -> [&AnyState; 2] {
        [self.numbering.state(u, x), self.numbering.state(v, y)]
    }

    /// Runs every remembered meeting again, since the memory would be incomplete for a rule that keeps state of its own.
    pub fn audit(&self, watch: &Watch) -> Result<(), Cut> {
        #[cfg(test)]
        if super::planted::hides_from_audit() {
            return Ok(());
        }
        let all = self.meetings().count();
        let (repeats, stride) = (later_repeats(&self.instance, all), stride(&self.instance, all));
        for (count, (pair, before, effects)) in self.meetings().step_by(stride).enumerate() {
            watch.tick("repeating meetings", count)?;
            let mut effects = effects.peekable();
            for meeting in repeated_outcomes(&self.instance, pair, before, repeats)? {
                let effect = effects.next_if(|&place| self.tosses(place).0 == meeting.coins);
                let remembered =
                    effect.map_or(before, |place| self.both(pair, self.effects[place as usize].after));
                if meeting.after.each_ref() != remembered {
                    return Err(inconstancy(&self.instance, &meeting, remembered));
                }
            }
        }
        Ok(())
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
