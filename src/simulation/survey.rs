//! Which of the states at hand act on which, and so how many pairs of agents are *active*: may change something. It is
//! for protocols without queries, in which the two states decide that.
//!
//! Only states that are in one configuration are ever tried with each other, since a rule need not be defined for others.

use spatial_pp_checks::{Cut, Random};

use super::sum_tree::{SumTree, locate};

/// The number of a state.
pub(super) type Number = u32;

/// Whether an initiator in the first state may change something with a responder in the second.
pub(super) type Trial<'a> = &'a mut dyn FnMut([Number; 2]) -> Result<bool, Cut>;

/// More active pairs of states than this take too much memory, and too long to follow.
const MAX_LINKS: usize = 1 << 24;
/// Roughly the nanoseconds that it takes to try a pair of states, and to follow a change along one link.
pub(super) const TRIAL_COST: u64 = 20;
pub(super) const LINK_COST: u64 = 3;

#[derive(Default)]
pub(super) struct Survey {
    /// By the numbers of the states.
    rows: Vec<Surveyed>,
    /// The states that have been tried with each other. One that has lost its agents stays until a new one comes,
    /// since it often gets them back.
    listed: Vec<Number>,
    /// For each state, the active pairs in which it initiates.
    pairs: SumTree,
    /// The active ordered pairs of different listed states.
    pub links: usize,
    /// The costs so far.
    pub work: u64,
}

#[derive(Default)]
struct Surveyed {
    is_listed: bool,
    count: u64,
    /// `None` until the state has had two agents.
    acts_on_own: Option<bool>,
    /// The other states on which it acts and which act on it, in order. So no draw depends on how the survey came about.
    responders: Vec<Number>,
    initiators: Vec<Number>,
    /// The agents in the states of `responders`.
    partners: u64,
}

impl Surveyed {
    fn own_partners(&self) -> u64 {
        if self.acts_on_own == Some(true) { self.count.saturating_sub(1) } else { 0 }
    }

    /// While a survey is taken, old and new counts together can make this wrap for a moment.
    fn pairs(&self) -> u64 {
        self.count.wrapping_mul(self.partners + self.own_partners())
    }
}

impl Survey {
    /// Makes it the survey of these counts, and says whether that was possible.
    pub fn take(&mut self, counts: &[(Number, u64)], acts: Trial<'_>) -> Result<bool, Cut> {
        // A state stays listed only if it is marked again below.
        self.listed.iter().for_each(|&state| self.rows[state as usize].is_listed = false);
        for &(state, _) in counts {
            if let Some(row) = self.rows.get_mut(state as usize).filter(|row| row.count > 0) {
                row.is_listed = true;
            }
        }
        self.drop_those(|row| !row.is_listed);
        for &(state, count) in counts {
            if self.is_overgrown() {
                break;
            }
            self.set(state, count, acts)?;
        }
        let is_taken = !self.is_overgrown();
        if !is_taken {
            *self = Self::default();
        }
        Ok(is_taken)
    }

    pub fn is_overgrown(&self) -> bool {
        self.links > MAX_LINKS
    }

    pub fn active_pairs(&self) -> u64 {
        self.pairs.total()
    }

    /// The states of a pair that is uniform among the active ones. There must be one.
    pub fn draw(&self, random: &mut Random) -> [Number; 2] {
        let (initiator, rest) = self.pairs.locate(random.below(self.active_pairs()));
        let row = &self.rows[initiator];
        let Some(ticket) = (rest / row.count).checked_sub(row.own_partners()) else {
            return [initiator as Number; 2];
        };
        let (place, _) = locate(row.responders.iter().map(|&state| self.rows[state as usize].count), ticket);
        [initiator as Number, row.responders[place]]
    }

    /// Follows one meeting. Both agents leave their states before either arrives.
    pub fn follow(&mut self, before: [Number; 2], after: [Number; 2], acts: Trial<'_>) -> Result<(), Cut> {
        let changes = || before.into_iter().zip(after).filter(|(from, to)| from != to);
        changes().for_each(|(from, _)| self.recount(from, self.rows[from as usize].count - 1));
        changes().try_for_each(|(_, to)| {
            self.set(to, self.rows.get(to as usize).map_or(0, |row| row.count) + 1, acts)
        })
    }

    fn set(&mut self, state: Number, count: u64, acts: Trial<'_>) -> Result<(), Cut> {
        if self.rows.get(state as usize).is_none_or(|row| !row.is_listed) {
            self.list(state, acts)?;
        }
        let row = &mut self.rows[state as usize];
        if count > 1 && row.acts_on_own.is_none() {
            row.acts_on_own = Some(acts([state; 2])?);
        }
        self.recount(state, count);
        Ok(())
    }

    fn recount(&mut self, state: Number, count: u64) {
        let Self { rows, pairs, work, .. } = self;
        let change = count.wrapping_sub(std::mem::replace(&mut rows[state as usize].count, count));
        if change == 0 {
            return;
        }
        pairs.set(state as usize, rows[state as usize].pairs());
        let initiators = std::mem::take(&mut rows[state as usize].initiators);
        for &other in &initiators {
            let row = &mut rows[other as usize];
            row.partners = row.partners.wrapping_add(change);
            pairs.set(other as usize, row.pairs());
        }
        *work += LINK_COST * initiators.len() as u64;
        rows[state as usize].initiators = initiators;
    }

    /// Adds a state that has no agents yet.
    #[cold]
    fn list(&mut self, state: Number, acts: Trial<'_>) -> Result<(), Cut> {
        self.drop_those(|row| row.count == 0);
        self.rows.resize_with(self.rows.len().max(state as usize + 1), Surveyed::default);
        let insert = |list: &mut Vec<_>, new| list.insert(list.partition_point(|&old| old < new), new);
        for &other in &self.listed {
            for [a, b] in [[state, other], [other, state]] {
                if acts([a, b])? {
                    self.rows[a as usize].partners += self.rows[b as usize].count;
                    insert(&mut self.rows[a as usize].responders, b);
                    insert(&mut self.rows[b as usize].initiators, a);
                    self.links += 1;
                }
            }
        }
        self.work += 2 * TRIAL_COST * self.listed.len() as u64;
        self.rows[state as usize].is_listed = true;
        self.listed.push(state);
        Ok(())
    }

    fn drop_those(&mut self, is_dropped: impl Fn(&Surveyed) -> bool) {
        let dropped =
            Vec::from_iter(self.listed.extract_if(.., |state| is_dropped(&self.rows[*state as usize])));
        for state in dropped {
            self.recount(state, 0);
            let Surveyed { responders, initiators, .. } = std::mem::take(&mut self.rows[state as usize]);
            self.links -= responders.len() + initiators.len();
            let remove = |list: &mut Vec<_>| _ = list.remove(list.partition_point(|&other| other < state));
            responders.into_iter().for_each(|other| remove(&mut self.rows[other as usize].initiators));
            initiators.into_iter().for_each(|other| remove(&mut self.rows[other as usize].responders));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn acts([a, b]: [Number; 2]) -> bool {
        (a * 7 + b * b).is_multiple_of(3)
    }

    fn counted(agents: &[Number]) -> Vec<(Number, u64)> {
        let mut counts = BTreeMap::new();
        agents.iter().for_each(|&state| *counts.entry(state).or_insert(0) += 1);
        counts.into_iter().collect()
    }

    #[test]
    fn a_survey_that_follows_a_run_draws_as_a_new_one_does_and_counts_every_active_pair() {
        let (mut random, mut agents, mut survey) = (Random::new(1, &[]), vec![0; 12], Survey::default());
        for round in 0..3000 {
            let pair = random.distinct_pair(12).map(|agent| agent as usize);
            let (before, after) =
                (pair.map(|agent| agents[agent]), [(); 2].map(|()| random.below(20) as Number));
            [agents[pair[0]], agents[pair[1]]] = after;
            let all = (0..12).flat_map(|u| (0..12).filter(move |&v| v != u).map(move |v| [u, v]));
            let all = Vec::from_iter(all.map(|pair| pair.map(|agent| agents[agent])));
            let trial = &mut |pair| {
                assert!(all.contains(&pair), "these states cannot meet");
                Ok(acts(pair))
            };
            match round % 10 {
                0 => assert_eq!(survey.take(&counted(&agents), trial), Ok(true)),
                // The next survey is then of a configuration that it has not followed.
                8 | 9 => continue,
                _ => survey.follow(before, after, trial).unwrap(),
            }
            let mut new = Survey::default();
            new.take(&counted(&agents), trial).unwrap();
            assert_eq!(survey.active_pairs(), all.iter().filter(|&&pair| acts(pair)).count() as u64);
            assert!(round % 10 > 0 || survey.links == new.links);
            if survey.active_pairs() > 0 {
                let drawn = new.draw(&mut random.clone());
                assert!(survey.draw(&mut random) == drawn && acts(drawn) && all.contains(&drawn));
            }
        }
    }
}
