//! The moves out of one configuration, and the properties that it breaks, read from the memory of meetings.

use smallvec::SmallVec;

use super::system::{Configuration, Effect, System, key};
use crate::Pair;
use crate::any::Kind;
use crate::groups::Groups;
use crate::search::Cut;

/// An interaction that changes something.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Move {
    pair: [u16; 2],
    pub effect: Effect,
    /// The effect's place in the system's list.
    pub place: u32,
    /// How many ordered pairs this one stands for, since their agents are alike.
    pub weight: u32,
}

impl Move {
    #[inline]
    pub fn pair(self) -> Pair {
        self.pair.map(usize::from)
    }

    pub fn made_by(self, pair: Pair) -> Self {
        Self { pair: pair.map(|agent| agent as u16), ..self }
    }

    #[inline]
    pub fn apply(self, configuration: &mut [u16]) {
        configuration[usize::from(self.pair[0])] = self.effect.after[0];
        configuration[usize::from(self.pair[1])] = self.effect.after[1];
        #[cfg(test)]
        super::planted::truncate(configuration);
    }

    /// The same, and then the step to the configuration that stands for the new class.
    #[inline]
    pub fn apply_to_class(self, groups: &Groups, configuration: &mut [u16]) {
        self.apply(configuration);
        if groups.are_alike {
            groups.sort(configuration);
        }
    }

    /// Whether this is the other move's pair in the other roles, with the same effect.
    #[inline]
    pub fn mirrors(self, other: Self) -> bool {
        let [x, y] = other.effect.after;
        self.pair == [other.pair[1], other.pair[0]] && self.effect.after == [y, x]
    }

    fn applied_to(self, configuration: &[u16]) -> Configuration {
        let mut next = Configuration::from_slice(configuration);
        self.apply(&mut next);
        next
    }
}

/// All that can be said of a configuration without looking further than one step.
#[derive(Default)]
pub(crate) struct Expansion {
    pub moves: Vec<Move>,
    /// One bit for each property.
    pub violated: u32,
}

/// Two states that the system has not seen meet, at this place in its list of pairs.
pub(super) struct Unknown(usize, [u16; 2]);

impl System {
    pub fn expand(&mut self, configuration: &[u16], expansion: &mut Expansion) -> Result<(), Cut> {
        while let Err(Unknown(place, numbers)) = self.expand_from_memory(configuration, expansion) {
            self.learn(place, numbers)?;
        }
        Ok(())
    }

    /// The moves of a configuration that has been expanded before.
    pub fn moves(&self, configuration: &[u16]) -> Vec<Move> {
        let mut expansion = Expansion::default();
        assert!(self.list_moves(configuration, &mut expansion).is_ok(), "its meetings are remembered");
        expansion.moves
    }

    /// Several threads can do this at once.
    pub(super) fn expand_from_memory(
        &self,
        configuration: &[u16],
        expansion: &mut Expansion,
    ) -> Result<(), Unknown> {
        self.list_moves(configuration, expansion)?;
        for (place, property) in self.instance.properties.iter().enumerate() {
            if !self.holds_here(&property.kind, configuration, &expansion.moves) {
                expansion.violated |= 1 << place;
            }
        }
        Ok(())
    }

    fn list_moves(&self, configuration: &[u16], expansion: &mut Expansion) -> Result<(), Unknown> {
        expansion.moves.clear();
        expansion.violated = 0;
        self.try_each_pair(
            configuration,
            #[inline(always)]
            |place, [u, v], weight| {
                let numbers = [configuration[u], configuration[v]];
                let encounter =
                    self.pairs[place].encounters.get(&key(numbers)).ok_or(Unknown(place, numbers))?;
                expansion.violated |= encounter.violated;
                let pairs = [[u as u16, v as u16], [v as u16, u as u16]];
                let (start, end) = (encounter.effects.start, encounter.effects.end);
                if start < end {
                    for (&effect, place) in self.effects[start as usize..end as usize].iter().zip(start..end)
                    {
                        expansion.moves.push(Move {
                            pair: pairs[usize::from(effect.is_reversed)],
                            effect,
                            place,
                            weight,
                        });
                    }
                }
                Ok(())
            },
        )
    }

    /// Visits each unordered pair of agents, or one of each set of pairs that are alike. It gives the place of their
    /// memory, and how many pairs they stand for.
    #[inline(always)]
    fn try_each_pair<E>(
        &self,
        configuration: &[u16],
        mut visit: impl FnMut(usize, Pair, u32) -> Result<(), E>,
    ) -> Result<(), E> {
        let groups = self.groups();
        if !groups.are_alike {
            return self
                .pairs
                .iter()
                .enumerate()
                .try_for_each(|(place, memory)| visit(place, memory.pair, 1));
        }
        let peers: SmallVec<[SmallVec<[_; 16]>; 2]> =
            (0..groups.members.len()).map(|group| groups.peers(group, configuration).collect()).collect();
        for (place, memory) in self.pairs.iter().enumerate() {
            let [own, other] = memory.pair.map(|agent| usize::from(groups.of_agent[agent]));
            for (rank, a) in peers[own].iter().enumerate() {
                if own == other && a.count > 1 {
                    visit(place, [a.first, a.last], a.count * (a.count - 1) / 2)?;
                }
                for b in &peers[other][if own == other { rank + 1 } else { 0 }..] {
                    visit(place, [a.first, b.first], a.count * b.count)?;
                }
            }
        }
        Ok(())
    }

    /// The part of a property that concerns this whole configuration and the steps out of it.
    fn holds_here(&self, kind: &Kind, configuration: &[u16], moves: &[Move]) -> bool {
        let (problem, here) = (&*self.instance.problem, self.snapshot(configuration));
        match kind {
            Kind::Always(test) => test(here).is_ok(),
            Kind::AtSilence(test) | Kind::InTheEnd(test) => !moves.is_empty() || test(here).is_ok(),
            Kind::EveryStep { from, test } if from(here) => {
                let if_idle = |place: usize, [u, v]: Pair, _| {
                    let encounter = &self.pairs[place].encounters[&key([configuration[u], configuration[v]])];
                    let mut roles = [[u, v], [v, u]].into_iter().zip(encounter.may_idle);
                    roles.try_for_each(
                        |(pair, may_idle)| if may_idle { test(here, pair, here) } else { Ok(()) },
                    )
                };
                let step = |change: &Move| {
                    test(here, change.pair(), self.snapshot(&change.applied_to(configuration)))
                };
                moves.iter().try_for_each(step).is_ok() && self.try_each_pair(configuration, if_idle).is_ok()
            }
            Kind::Declarations => {
                let mut known = None;
                let mut is_correct = || *known.get_or_insert_with(|| problem.is_correct(here));
                moves.iter().all(|change| {
                    let Effect { is_idle_when_correct, keeps_output, .. } = change.effect;
                    let is_correct_after =
                        || problem.is_correct(self.snapshot(&change.applied_to(configuration)));
                    !(is_idle_when_correct && is_correct()
                        || keeps_output && is_correct() != is_correct_after())
                })
            }
            _ => true,
        }
    }
}
