//! The chain on states whose type is hidden.

use std::sync::{Arc, OnceLock};

use indexmap::IndexMap;
use spatial_pp_spec::{Rational, Rule};

use crate::any::{AnyInstance, AnySnapshot, AnyState};
use crate::groups::Groups;
use crate::network::Network;
use crate::schedule::Action;
use crate::search::Watch;
use crate::search::fast::explore::{Edges, Explored, explore};
use crate::search::fast::graph::StateGraph;
use crate::search::fast::system::System;
use crate::{Cut, Limits, World};

/// The most classes that are searched only to count the reachable configurations.
const MOST_TO_COUNT: usize = 50_000;

/// A [`Chain`](crate::Chain) with one configuration for each class, if agents are alike. Its methods are those of the same names.
pub struct AnyChain {
    pub(super) system: System,
    pub(super) graph: StateGraph,
    members: Rational,
    whole_weight: OnceLock<Rational>,
    /// The chance that a run begins in each of the first so many configurations.
    pub(super) starts: Vec<Rational>,
    pub(super) watch: Arc<Watch>,
}

#[allow(missing_docs)]
impl AnyChain {
    pub fn new(instance: AnyInstance, limits: &Limits) -> Result<Self, Cut> {
        let instance = instance.by_goal().next().expect("there is a first start");
        let start = instance
            .starts
            .all(&instance.world)
            .find(|start| instance.takes(AnySnapshot::new(&instance.world, start)));
        let law = Vec::from_iter(start.map(|start| (start, Rational::ONE)));
        Ok(Self::beginning(&instance, law, Watch::new(limits))?.0)
    }

    /// `law` has starts with their chances, in place of those of the instance. They all have its goal. The second result
    /// has one of them for each of the first configurations.
    pub(super) fn beginning(
        instance: &AnyInstance,
        law: Vec<(Vec<AnyState>, Rational)>,
        watch: Arc<Watch>,
    ) -> Result<(Self, Vec<Vec<AnyState>>), Cut> {
        // A chain need not remember who began how.
        let groups = instance.groups.merged();
        let is_merged = groups.of_agent != instance.groups.of_agent;
        let (mut chain, examples) = Self::in_groups(instance, groups, &law, watch)?;
        if is_merged {
            // Its classes then have arrangements that these starts cannot reach.
            let brief = Watch::new(&Limits::default().max_configurations(MOST_TO_COUNT));
            if let Ok((apart, _)) = Self::in_groups(instance, instance.groups.clone(), &law, brief) {
                chain.members = apart.members;
            }
        }
        Ok((chain, examples))
    }

    fn in_groups(
        instance: &AnyInstance,
        groups: Groups,
        law: &[(Vec<AnyState>, Rational)],
        watch: Arc<Watch>,
    ) -> Result<(Self, Vec<Vec<AnyState>>), Cut> {
        // Judging the properties would cost more than the chain itself.
        let properties = Vec::new();
        let mut system = System::new(&Arc::new(AnyInstance { properties, groups, ..instance.clone() }));
        let mut classes = IndexMap::new();
        for (start, chance) in law {
            watch.count("starts")?;
            classes.entry(system.class_of(start)?).or_insert_with(|| (start.clone(), Rational::ZERO)).1 +=
                chance.clone();
        }
        let (listed, (examples, starts)): (Vec<_>, _) = classes.into_iter().unzip();
        let Explored { graph, configurations, outcome, .. } =
            explore(&mut system, Some(&listed), Edges::OnePerMove, &watch, |_, _| {});
        outcome.map(|()| {
            (
                Self { system, graph, members: configurations, whole_weight: OnceLock::new(), starts, watch },
                examples,
            )
        })
    }

    /// How many configurations the chain stands for, and in how many classes if it is lumped.
    pub fn census(&self) -> (Rational, Option<usize>) {
        (self.members.clone(), self.system.groups().are_alike.then_some(self.configurations()))
    }

    /// Fails once a limit is reached. For those who work through the configurations one by one.
    pub fn tick(&self, configuration: usize) -> Result<(), Cut> {
        self.watch.tick("writing", configuration)
    }

    pub fn configurations(&self) -> usize {
        self.graph.len()
    }

    pub fn pairs(&self) -> u64 {
        self.world().pair_count()
    }

    pub fn snapshot(&self, configuration: usize) -> AnySnapshot<'_> {
        self.system.snapshot(self.graph.configuration(configuration as u32))
    }

    /// The weight of all ordered pairs together.
    pub fn whole_weight(&self) -> Rational {
        let weights = |network: &Network| self.world().pairs().filter_map(|pair| network.weight(pair)).sum();
        let add_up = || self.weighted_network().map_or(Rational::integer(self.pairs().into()), weights);
        self.whole_weight.get_or_init(add_up).clone()
    }

    fn world(&self) -> &World {
        &self.system.instance.world
    }

    fn weighted_network(&self) -> Option<&Network> {
        self.world().network().filter(|network| network.is_weighted())
    }

    /// The other configurations that one interaction leads to, each with its share of the [whole weight](Self::whole_weight).
    pub fn weights(&self, configuration: usize) -> Vec<(usize, Rational)> {
        let node = configuration as u32;
        let targets = self.graph.successors(node).iter().map(|&next| next as usize);
        if !self.system.groups().are_alike && !self.system.has_coins() && self.weighted_network().is_none() {
            let mut targets = Vec::from_iter(targets);
            targets.sort_unstable();
            return targets
                .chunk_by(|a, b| a == b)
                .map(|same| (same[0], Rational::from(same.len() as i64)))
                .collect();
        }
        let weights = self.system.moves(self.graph.configuration(node)).into_iter().map(|change| {
            let of_link = self.weighted_network().and_then(|network| network.weight(change.pair()));
            of_link.unwrap_or(Rational::integer(change.weight.into())) * self.system.tosses(change.place).1
        });
        add_equal(targets.zip(weights).filter(|&(next, _)| next != configuration))
    }

    pub fn chances(&self, configuration: usize) -> Vec<(usize, Rational)> {
        let whole = self.whole_weight();
        self.weights(configuration).into_iter().map(|(next, weight)| (next, weight / &whole)).collect()
    }

    pub fn moves(&self, configuration: usize) -> Vec<(Action, Rule, usize)> {
        let moves = self.system.moves(self.graph.configuration(configuration as u32));
        let moves = moves.iter().zip(self.graph.successors(configuration as u32));
        let name = |place: u32| {
            self.system.rules[place as usize].map_or("", |rule| self.system.instance.problem.rules()[rule])
        };
        let action = |pair, place| Action { pair, coins: self.system.tosses(place).0 };
        moves
            .map(|(change, &next)| (action(change.pair(), change.place), name(change.place), next as usize))
            .collect()
    }
}

/// Each key once, in order, with the sum of its weights.
pub(super) fn add_equal(weighted: impl Iterator<Item = (usize, Rational)>) -> Vec<(usize, Rational)> {
    let mut weighted: Vec<_> = weighted.collect();
    weighted.sort_unstable_by_key(|(key, _)| *key);
    weighted.dedup_by(|(key, weight), (earlier, sum)| {
        let is_equal = key == earlier;
        if is_equal {
            *sum += weight.clone();
        }
        is_equal
    });
    weighted
}
