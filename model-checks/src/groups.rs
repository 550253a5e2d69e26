//! Which agents a search may exchange.
//!
//! Where agents are alike, those with the same possible starts form a group. Configurations that
//! differ only within groups form a *class*, and the search keeps one of each: the one whose state
//! numbers rise within every group. Otherwise each agent is a group of its own.

use rustc_hash::{FxHashMap, FxHashSet};
use spatial_pp_spec::Rational;

use crate::any::AnyState;
use crate::{StartSet, World};

#[derive(Clone)]
pub(crate) struct Groups {
    /// For each agent, the number of its group.
    pub of_agent: Vec<u16>,
    /// Each group's agents in rising order. The groups are in the order of their first agents.
    pub members: Vec<Vec<usize>>,
    pub are_alike: bool,
}

/// Neighbours within a group that are in one state.
#[derive(Clone, Copy)]
pub(crate) struct Peers {
    pub first: usize,
    /// Another of them, if there are several.
    pub last: usize,
    pub count: u32,
}

impl Groups {
    pub fn apart(agents: usize) -> Self {
        Self::of((0..agents as u16).collect(), false)
    }

    pub fn by_starts(starts: &StartSet<AnyState>, world: &World) -> Self {
        let mut kinds: Vec<FxHashSet<AnyState>> = Vec::new();
        let group = |agent| {
            let own = starts.states(world, agent).collect();
            let known = kinds.iter().position(|kind| *kind == own);
            known.unwrap_or_else(|| {
                kinds.push(own);
                kinds.len() - 1
            }) as u16
        };
        Self::of((0..world.size()).map(group).collect(), true)
    }

    /// One group of all agents, if they are alike.
    pub fn merged(&self) -> Self {
        if self.are_alike { Self::of(vec![0; self.of_agent.len()], true) } else { self.clone() }
    }

    fn of(of_agent: Vec<u16>, are_alike: bool) -> Self {
        let mut members = vec![Vec::new(); of_agent.iter().max().map_or(0, |&last| usize::from(last) + 1)];
        of_agent.iter().enumerate().for_each(|(agent, &group)| members[usize::from(group)].push(agent));
        Self { of_agent, members, are_alike }
    }

    /// The agents that can take the place of `agent`, itself included.
    pub fn with(&self, agent: usize) -> &[usize] {
        &self.members[usize::from(self.of_agent[agent])]
    }

    /// Turns a configuration into the one that stands for its class. Few numbers are out of place.
    pub fn sort(&self, configuration: &mut [u16]) {
        for members in &self.members {
            for end in 1..members.len() {
                let (number, mut place) = (configuration[members[end]], end);
                while place > 0 && configuration[members[place - 1]] > number {
                    configuration[members[place]] = configuration[members[place - 1]];
                    place -= 1;
                }
                configuration[members[place]] = number;
            }
        }
    }

    /// The peers of one group in a sorted configuration.
    pub fn peers(&self, group: usize, configuration: &[u16]) -> impl Iterator<Item = Peers> {
        let runs = self.members[group].chunk_by(|&u, &v| configuration[u] == configuration[v]);
        runs.map(|run| Peers { first: run[0], last: run[run.len() - 1], count: run.len() as u32 })
    }
}

/// Adds up the sizes of classes, each of which is a product of multinomial coefficients.
pub(crate) struct ClassSizes {
    pub total: Rational,
    /// Row m of Pascal's triangle, for each m that has been needed.
    rows: FxHashMap<u32, Vec<Rational>>,
}

impl ClassSizes {
    pub fn new() -> Self {
        Self { total: Rational::ZERO, rows: FxHashMap::default() }
    }

    pub fn add(&mut self, groups: &Groups, configuration: &[u16]) {
        let mut size = Rational::ONE;
        for group in 0..groups.members.len() {
            let mut agents = 0;
            for Peers { count, .. } in groups.peers(group, configuration) {
                agents += count;
                if agents > count {
                    size =
                        size * &self.rows.entry(agents).or_insert_with(|| binomials(agents))[count as usize];
                }
            }
        }
        self.total += size;
    }
}

fn binomials(m: u32) -> Vec<Rational> {
    let mut row = vec![Rational::ONE];
    for k in 0..i64::from(m) {
        row.push(&row[k as usize] * Rational::from(i64::from(m) - k) / Rational::from(k + 1));
    }
    row
}

/// A count as a machine word, or `usize::MAX` if it is larger.
pub(crate) fn saturated(count: &Rational) -> usize {
    count.words().and_then(|(count, _)| count.try_into().ok()).unwrap_or(usize::MAX)
}
