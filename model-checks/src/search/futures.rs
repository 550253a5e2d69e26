//! What can follow each configuration of a run: certain success, certain failure, or either.
//!
//! A run *fails* if it violates one of the instance's properties. A check says only whether some run does. This keeps an
//! answer for every configuration, so it is for small instances, and gives up where the work would be too much.

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::any::{AnyInstance, AnySnapshot, AnyState, Kind};
use crate::schedule::Action;
use crate::{Meeting, Pair, Tosses};

/// So many meetings take about a second.
const MOST_MEETINGS: usize = 300_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outlook {
    CannotFail,
    MayFail,
    /// With probability 1.
    MustFail,
}

/// A configuration of a run that has not failed yet, and for each property whether its scope is open there.
#[derive(Clone)]
pub struct Situation {
    pub states: Vec<AnyState>,
    scopes: u32,
}

/// The two agents, or where agents are alike the numbers of their states; and the fall of the coins.
type Choice = (Pair, Tosses);

pub struct Futures {
    instance: AnyInstance,
    are_alike: bool,
    states: IndexSet<AnyState, FxBuildHasher>,
    /// The numbers of a situation's states, sorted if agents are alike, and its scopes.
    nodes: IndexSet<(Vec<usize>, u32), FxBuildHasher>,
    /// For each node, where each meeting leads. `None` is a violation.
    edges: Vec<Vec<(Choice, Option<usize>)>>,
    outlooks: Vec<Outlook>,
}

impl Futures {
    pub fn new(instance: AnyInstance) -> Self {
        let are_alike = instance.problem.allows_counts(&instance.world);
        Self {
            instance,
            are_alike,
            states: IndexSet::default(),
            nodes: IndexSet::default(),
            edges: Vec::new(),
            outlooks: Vec::new(),
        }
    }

    /// `None` if this start is a violation already.
    pub fn begin(&self, states: Vec<AnyState>) -> Option<Situation> {
        self.enter(states, 0)
    }

    /// `None` if the meeting, or what it leads to, is a violation.
    pub fn follow(&self, here: &Situation, action: Action) -> Option<Situation> {
        self.pass(here, &self.instance.meeting(&here.states, action))
    }

    fn enter(&self, states: Vec<AnyState>, earlier_scopes: u32) -> Option<Situation> {
        let (here, mut scopes) = (AnySnapshot::new(&self.instance.world, &states), 0);
        for (place, property) in self.instance.properties.iter().enumerate() {
            let applies = match &property.kind {
                Kind::Within(scope) => {
                    (scope.inside)(here) && (earlier_scopes >> place & 1 == 1 || (scope.from)(here))
                }
                kind => matches!(kind, Kind::Always(_) | Kind::EveryPair(_)),
            };
            if applies {
                self.instance.judge_configuration(property, &states).ok()?;
                scopes |= 1 << place;
            }
        }
        Some(Situation { states, scopes })
    }

    fn pass(&self, here: &Situation, meeting: &Meeting<'_, AnyState>) -> Option<Situation> {
        for (place, property) in self.instance.properties.iter().enumerate() {
            if !matches!(property.kind, Kind::Within(_)) || here.scopes >> place & 1 == 1 {
                self.instance.judge_step(property, &here.states, meeting).ok()?;
            }
        }
        self.enter(meeting.applied_to(&here.states), here.scopes)
    }

    /// Searches all that can follow each of these in turn, as far as the budget goes.
    pub fn search<'a>(mut self, roots: impl Iterator<Item = &'a Situation>) -> Self {
        let mut budget = MOST_MEETINGS;
        for root in roots {
            let complete = self.nodes.len();
            self.add(root);
            if self.expand_all(&mut budget).is_none() {
                self.nodes.truncate(complete);
                self.edges.truncate(complete);
                break;
            }
        }
        self.outlooks = self.judge();
        self
    }

    fn add(&mut self, here: &Situation) -> usize {
        let numbers = here.states.iter().map(|state| self.states.insert_full(state.clone()).0).collect();
        self.nodes.insert_full(self.key(numbers, here.scopes)).0
    }

    fn key(&self, mut numbers: Vec<usize>, scopes: u32) -> (Vec<usize>, u32) {
        if self.are_alike {
            numbers.sort_unstable();
        }
        (numbers, scopes)
    }

    fn situation(&self, node: usize) -> Situation {
        let (numbers, scopes) = &self.nodes[node];
        Situation {
            states: numbers.iter().map(|&number| self.states[number].clone()).collect(),
            scopes: *scopes,
        }
    }

    /// `None` if the budget runs out, or if a meeting has outcomes that its coins do not explain.
    fn expand_all(&mut self, budget: &mut usize) -> Option<()> {
        let (instance, pairs) = (self.instance.clone(), Vec::from_iter(self.instance.pairs()));
        while self.edges.len() < self.nodes.len() {
            let (node, mut edges) = (self.edges.len(), Vec::new());
            let (here, numbers, are_alike) =
                (self.situation(node), self.nodes[node].0.clone(), self.are_alike);
            // The first agents in their states stand for all who are alike.
            let is_new = |agent: usize| agent == 0 || numbers[agent - 1] != numbers[agent];
            for &pair in pairs.iter().filter(|&&[u, v]| !are_alike || is_new(u) && (is_new(v) || v == u + 1))
            {
                for meeting in
                    instance.problem.outcomes(&instance.world, pair, pair.map(|agent| &here.states[agent]))
                {
                    *budget = budget.checked_sub(1 + numbers.len() / 16)?;
                    if !instance.problem.is_unguarded()
                        && instance.problem.other_outcome(&meeting, 4).is_some()
                    {
                        return None;
                    }
                    let next = self
                        .pass(&here, &meeting)
                        .map(|next| if meeting.changes_anything() { self.add(&next) } else { node });
                    edges.push((
                        (if are_alike { pair.map(|agent| numbers[agent]) } else { pair }, meeting.coins),
                        next,
                    ));
                }
            }
            self.edges.push(edges);
        }
        Some(())
    }

    fn judge(&self) -> Vec<Outlook> {
        let (count, AnyInstance { world, properties, .. }) = (self.nodes.len(), &self.instance);
        let mut backwards = DiGraph::<(), (), usize>::with_capacity(count, 0);
        (0..count).for_each(|_| _ = backwards.add_node(()));
        for (node, edges) in self.edges.iter().enumerate() {
            backwards.extend_with_edges(edges.iter().filter_map(|(_, next)| Some(((*next)?, node))));
        }
        // Those from which a goal can be reached without passing a node that is barred.
        let leading_to = |mut open: Vec<usize>, is_barred: &[bool]| {
            let mut leads = vec![false; count];
            while let Some(node) = open.pop() {
                if !is_barred[node] && !std::mem::replace(&mut leads[node], true) {
                    open.extend(backwards.neighbors(node.into()).map(|earlier| earlier.index()));
                }
            }
            leads
        };

        let (none, mut is_lost) = (vec![false; count], vec![false; count]);
        for property in properties {
            let Kind::Reaches { from, to } = &property.kind else { continue };
            let is = |test: &dyn Fn(AnySnapshot<'_>) -> bool, node| {
                test(AnySnapshot::new(world, &self.situation(node).states))
            };
            let can_reach = leading_to((0..count).filter(|&node| is(&**to, node)).collect(), &none);
            (0..count).for_each(|node| is_lost[node] |= !can_reach[node] && is(&**from, node));
        }
        let is_good_end = |node: usize| {
            let (states, all) = (self.situation(node).states, properties.iter());
            let mut of_ends = all.filter(|property| {
                property.kind.concerns_the_end() || matches!(property.kind, Kind::AtSilence(_))
            });
            !is_lost[node]
                && of_ends.all(|property| self.instance.judge_configuration(property, &states).is_ok())
        };
        let can_violate =
            |&node: &usize| is_lost[node] || self.edges[node].iter().any(|(_, next)| next.is_none());
        let (mut successes, mut failures) = (Vec::new(), Vec::from_iter((0..count).filter(can_violate)));
        for component in kosaraju_scc(&backwards) {
            let members: IndexSet<_, FxBuildHasher> = component.iter().map(|node| node.index()).collect();
            let mut all_edges = members.iter().flat_map(|&node| &self.edges[node]);
            if all_edges.all(|(_, next)| next.is_some_and(|next| members.contains(&next))) {
                if members.iter().all(|&node| is_good_end(node)) { &mut successes } else { &mut failures }
                    .push(members[0]);
            }
        }

        let outlook = |answers| match answers {
            (false, _) => Outlook::MustFail,
            (true, true) => Outlook::MayFail,
            (true, false) => Outlook::CannotFail,
        };
        leading_to(successes, &is_lost).into_iter().zip(leading_to(failures, &none)).map(outlook).collect()
    }

    /// The numbers of its states, and its node. `None` if the search did not get so far.
    fn find(&self, here: &Situation) -> Option<(Vec<usize>, usize)> {
        let numbers =
            here.states.iter().map(|state| self.states.get_index_of(state)).collect::<Option<Vec<_>>>()?;
        let node = self.nodes.get_index_of(&self.key(numbers.clone(), here.scopes))?;
        Some((numbers, node))
    }

    pub fn outlook(&self, here: &Situation) -> Option<Outlook> {
        Some(self.outlooks[self.find(here)?.1])
    }

    /// The outlook after each meeting that can come next.
    pub fn outlooks_after(&self, here: &Situation) -> Option<impl Fn(Action) -> Option<Outlook> + use<>> {
        let ((numbers, node), are_alike) = (self.find(here)?, self.are_alike);
        let after = |&(choice, next): &(Choice, Option<usize>)| {
            (choice, next.map_or(Outlook::MustFail, |next| self.outlooks[next]))
        };
        let all: FxHashMap<_, _> = self.edges[node].iter().map(after).collect();
        Some(move |Action { pair, coins }| {
            all.get(&(if are_alike { pair.map(|agent| numbers[agent]) } else { pair }, coins)).copied()
        })
    }
}
