use std::cell::OnceCell;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spatial_pp_spec::Rational;

use super::any::{AnyChain, add_equal};
use super::elimination::Equation;
use super::lifting::Lifting;
use super::rounding::Rounding;
use crate::search::fast::components::{for_each_component, for_each_component_from};
use crate::search::fast::graph::Node;
use crate::{Cut, Until};

/// The exact figures of a run under the random scheduler.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expectation {
    /// The expected number of interactions until silence. It is `None` if silence has a probability
    /// below 1, which makes the mean infinite.
    pub interactions: Option<Rational>,
    /// The probability of ending correct, and then that of each of the problem's events.
    pub probabilities: Vec<(&'static str, Rational)>,
}

impl Expectation {
    pub(super) fn times(mut self, chance: &Rational) -> Self {
        let values =
            self.interactions.iter_mut().chain(self.probabilities.iter_mut().map(|(_, value)| value));
        values.for_each(|value| *value = &*value * chance);
        self
    }

    pub(super) fn add(&mut self, other: Self) {
        self.interactions =
            self.interactions.take().zip(other.interactions).map(|(own, others)| own + others);
        self.probabilities
            .iter_mut()
            .zip(other.probabilities)
            .for_each(|((_, own), (_, others))| *own += others);
    }

    /// Becomes the other if that takes longer, or for a holding time less long, and says whether it did. The
    /// probability of ending correct becomes the lower of the two, so that no start that fails is hidden.
    #[doc(hidden)]
    pub fn keep_worse(&mut self, other: Self, until: Until) -> bool {
        let length = |of: &Self| (of.interactions.is_none(), of.interactions.clone());
        let order = length(&other).cmp(&length(self));
        let is_worse = if until == Until::Lost { order.is_lt() } else { order.is_gt() };
        let least = Ord::min(&self.probabilities[0].1, &other.probabilities[0].1).clone();
        if is_worse {
            *self = other;
        }
        self.probabilities[0].1 = least;
        is_worse
    }
}

/// The expected interactions, the probability that the time is infinite, and then the probability of each event.
pub(super) struct Figures(Vec<SolvedFigure>, Vec<&'static str>);

impl Figures {
    /// The figures of a run from one of the chain's starts.
    pub fn of(&self, start: usize) -> Expectation {
        let Self(figures, events) = self;
        let chances = figures[2..].iter().map(|figure| figure.value(start).clone());
        Expectation {
            interactions: figures[1].value(start).is_zero().then(|| figures[0].value(start).clone()),
            probabilities: events.iter().copied().zip(chances).collect(),
        }
    }
}

/// One figure for each of the configurations solved so far: the expected interactions, or the probability of
/// an event. Many configurations share a value, and each value is worked out once.
struct SolvedFigure {
    /// With moves of weight m among T, m · time = T + the weighted sum of the times after each move. So this is T
    /// for the time, and 0 for a probability, which obeys the same equation without it.
    constant: Rational,
    place_of_node: Vec<u32>,
    values: IndexSet<Rational, FxBuildHasher>,
    place_by_successors: FxHashMap<Vec<(usize, Rational)>, u32>,
}

impl SolvedFigure {
    fn new(constant: Rational, nodes: usize) -> Self {
        Self {
            constant,
            place_of_node: vec![0; nodes],
            values: IndexSet::default(),
            place_by_successors: FxHashMap::default(),
        }
    }

    fn value(&self, node: usize) -> &Rational {
        &self.values[self.place_of_node[node] as usize]
    }

    fn set(&mut self, node: Node, value: Rational) {
        self.place_of_node[node as usize] = self.values.insert_full(value).0 as u32;
    }

    /// A probability that is the same wherever a run leaves to needs no solving. So one of 0 or 1 is always exact.
    fn shared_place(&self, mut exits: impl Iterator<Item = usize>) -> Option<u32> {
        let place = self.place_of_node[exits.next()?];
        (self.constant.is_zero() && exits.all(|node| self.place_of_node[node] == place)).then_some(place)
    }

    /// Rounding must not make certain what is not.
    fn uncertain(&self, rounded: Rational) -> Rational {
        if self.constant.is_zero() {
            rounded.min(Rational::ONE - Rational::fraction(1, 1 << 53))
        } else {
            rounded
        }
    }

    /// For a node that lies on no cycle.
    fn solve(&mut self, node: Node, transitions: &[(usize, Rational)], rounding: Option<&Rounding>) {
        let shared = self.shared_place(transitions.iter().map(|(next, _)| *next));
        self.place_of_node[node as usize] = shared.unwrap_or_else(|| {
            let successors = add_equal(
                transitions.iter().map(|(next, weight)| (self.place_of_node[*next] as usize, weight.clone())),
            );
            if let Some(&place) = self.place_by_successors.get(&successors) {
                return place;
            }
            let terms = successors.iter().map(|(place, weight)| weight * &self.values[*place]);
            let value = (terms.sum::<Rational>() + &self.constant) / total(transitions);
            let value = rounding.map(|rounding| self.uncertain(rounding.round(&value))).unwrap_or(value);
            let place = self.values.insert_full(value).0 as u32;
            self.place_by_successors.insert(successors, place);
            place
        });
    }
}

fn total(transitions: &[(usize, Rational)]) -> Rational {
    transitions.iter().map(|(_, weight)| weight.clone()).sum()
}

impl AnyChain {
    /// The figures of a run from the first start.
    pub fn expectation(&self, until: Until) -> Result<Expectation, Cut> {
        Ok(self.figures(until, None)?.of(0))
    }

    /// For each configuration, whether the time ends in it. A holding time begins there.
    pub(super) fn ends(&self, until: Until) -> Result<Vec<bool>, Cut> {
        match until {
            Until::Silent => {
                Ok(self.graph.nodes().map(|node| self.graph.successors(node).is_empty()).collect())
            }
            Until::Correct | Until::Lost => self.correct(),
            Until::Stable => self.correct_for_good(),
        }
    }

    /// For any other time than that until silence, the events are those of the configuration in which it ends. A holding
    /// time has none, and counts as 0 in a run that never becomes correct.
    pub(super) fn figures(&self, until: Until, rounding: Option<&Rounding>) -> Result<Figures, Cut> {
        let (problem, ends) = (&*self.system.instance.problem, self.ends(until)?);
        let holding = (until == Until::Lost).then(|| self.holding(&ends, rounding)).transpose()?;
        let events =
            [vec!["correct"], if holding.is_some() { Vec::new() } else { problem.event_names() }].concat();
        let mut constants = vec![Rational::ZERO; 2 + events.len()];
        if holding.is_none() {
            constants[0] = self.whole_weight();
        }

        let figures =
            self.solve(&mut (0..self.starts.len() as Node), &ends, constants, rounding, &mut |members| {
                let (node, is_end) = (members[0] as usize, ends[members[0] as usize]);
                let holding_here = holding.as_ref().filter(|_| is_end);
                let is_finite = holding_here
                    .map_or(is_end || holding.is_some(), |figures| figures[1].value(node).is_zero());
                let lasts = |place: usize| {
                    members.iter().map(|&node| self.snapshot(node as usize)).all(|here| {
                        match place.checked_sub(1) {
                            None => problem.is_correct(here),
                            Some(event) => problem.has_happened(event, here),
                        }
                    })
                };
                let time = holding_here.map_or(Rational::ZERO, |figures| figures[0].value(node).clone());
                [time, i64::from(!is_finite).into()]
                    .into_iter()
                    .chain((0..events.len()).map(|place| i64::from(lasts(place)).into()))
                    .collect()
            })?;
        Ok(Figures(figures, events))
    }

    fn correct(&self) -> Result<Vec<bool>, Cut> {
        let is_correct = |node| self.system.instance.problem.is_correct(self.snapshot(node));
        (0..self.graph.len())
            .map(|node| self.watch.tick("judging", node).map(|()| is_correct(node)))
            .collect()
    }

    fn correct_for_good(&self) -> Result<Vec<bool>, Cut> {
        let mut is_stable = self.correct()?;
        for_each_component(&self.graph, |members, _| {
            let mut near = members.iter().chain(members.iter().flat_map(|&node| self.graph.successors(node)));
            let are_stable = near.all(|&node| is_stable[node as usize]);
            members.iter().for_each(|&node| is_stable[node as usize] = are_stable);
            self.watch.count("judging")
        })?;
        Ok(is_stable)
    }

    /// For each correct configuration, the interactions until one that is not, and the probability that none comes.
    fn holding(&self, is_correct: &[bool], rounding: Option<&Rounding>) -> Result<Vec<SolvedFigure>, Cut> {
        let ends = Vec::from_iter(is_correct.iter().map(|is_correct| !is_correct));
        let mut roots = self.graph.nodes().filter(|&node| is_correct[node as usize]);
        self.solve(&mut roots, &ends, vec![self.whole_weight(), Rational::ZERO], rounding, &mut |members| {
            vec![Rational::ZERO, i64::from(is_correct[members[0] as usize]).into()]
        })
    }

    /// Solves for some figures, one strongly connected component at a time. `at_bottom` gives their values in one of the
    /// `ends`, or in a component that is never left.
    fn solve(
        &self,
        roots: &mut dyn Iterator<Item = Node>,
        ends: &[bool],
        constants: Vec<Rational>,
        rounding: Option<&Rounding>,
        at_bottom: &mut dyn FnMut(&[Node]) -> Vec<Rational>,
    ) -> Result<Vec<SolvedFigure>, Cut> {
        let mut figures = Vec::from_iter(
            constants.into_iter().map(|constant| SolvedFigure::new(constant, self.graph.len())),
        );
        let arrivals = OnceCell::new();
        for_each_component_from(
            &self.graph,
            roots,
            |node| ends[node as usize],
            |members, is_bottom| {
                self.watch.count("solving")?;
                if is_bottom {
                    for (figure, value) in figures.iter_mut().zip(at_bottom(members)) {
                        members.iter().for_each(|&node| figure.set(node, value.clone()));
                    }
                } else if let [node] = *members {
                    let transitions = self.weights(node as usize);
                    figures.iter_mut().for_each(|figure| figure.solve(node, &transitions, rounding));
                } else {
                    self.solve_together(
                        members,
                        &mut figures,
                        arrivals.get_or_init(|| self.arrivals()),
                        rounding,
                    )?;
                }
                Ok(())
            },
        )?;
        Ok(figures)
    }

    /// For each configuration, the number of edges that lead to it, and one more if it is a start.
    fn arrivals(&self) -> Vec<u32> {
        let mut arrivals =
            Vec::from_iter(self.graph.nodes().map(|node| u32::from((node as usize) < self.starts.len())));
        self.graph
            .nodes()
            .flat_map(|node| self.graph.successors(node))
            .for_each(|&next| arrivals[next as usize] += 1);
        arrivals
    }

    /// Reducing a long fraction is costly, so only the members at which a run can enter the component get their values.
    fn solve_together(
        &self,
        members: &[Node],
        figures: &mut [SolvedFigure],
        arrivals: &[u32],
        rounding: Option<&Rounding>,
    ) -> Result<(), Cut> {
        let unknowns: FxHashMap<usize, usize> =
            members.iter().enumerate().map(|(unknown, &node)| (node as usize, unknown)).collect();
        let mut entries = Vec::from_iter(members.iter().map(|&node| arrivals[node as usize]));
        let (mut equations, mut exits) = (Vec::new(), Vec::new());
        for &node in members {
            self.watch.count("solving")?;
            let inside =
                self.graph.successors(node).iter().filter_map(|&next| unknowns.get(&(next as usize)));
            inside.for_each(|&unknown| entries[unknown] -= 1);
            let (inside, outside): (Vec<_>, Vec<_>) =
                self.weights(node as usize).into_iter().partition(|(next, _)| unknowns.contains_key(next));
            let terms = inside.into_iter().map(|(next, weight)| (unknowns[&next], weight)).collect();
            equations.push(Equation { exit: total(&outside), terms });
            exits.push(outside);
        }
        let entered = || members.iter().enumerate().filter(|(unknown, _)| entries[*unknown] > 0);

        let mut open = Vec::new();
        for figure in figures {
            if let Some(place) = figure.shared_place(exits.iter().flatten().map(|(next, _)| *next)) {
                members.iter().for_each(|&node| figure.place_of_node[node as usize] = place);
                continue;
            }
            let constant = |exits: &Vec<(usize, Rational)>| {
                exits.iter().map(|(next, weight)| weight * figure.value(*next)).sum::<Rational>()
                    + &figure.constant
            };
            open.push((Vec::from_iter(exits.iter().map(constant)), figure));
        }
        if let Some(rounding) = rounding {
            let constants = Vec::from_iter(open.iter().map(|(constants, _)| constants.as_slice()));
            for (values, (_, figure)) in
                rounding.solve(&equations, &constants, &self.watch)?.into_iter().zip(open)
            {
                entered()
                    .for_each(|(unknown, &node)| figure.set(node, figure.uncertain(values[unknown].clone())));
            }
            return Ok(());
        }
        let lifting = Lifting::of(&equations, &self.watch)?;
        for (constants, figure) in open {
            let (numerators, denominator) = lifting.solve(&constants, &self.watch)?;
            let denominator = Rational::from(denominator);
            for (unknown, &node) in entered() {
                self.watch.poll("reducing", unknown)?;
                figure.set(node, Rational::from(numerators[unknown].clone()) / &denominator);
            }
        }
        Ok(())
    }
}
