use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spatial_pp_spec::Rational;

use super::any::{AnyChain, add_equal};
use super::elimination::{self, Equation, Values, add_multiple};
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

/// One figure for each of the configurations solved so far: the expected interactions, or the probability of
/// an event. Many configurations share a value, and each value is worked out once.
struct Figure {
    /// With moves of weight m among T, m · time = T + the weighted sum of the times after each move. So this is T
    /// for the time, and 0 for a probability, which obeys the same equation without it.
    constant: Rational,
    place_of_node: Vec<u32>,
    values: IndexSet<Rational, FxBuildHasher>,
    place_by_successors: FxHashMap<Vec<(usize, Rational)>, u32>,
}

impl Figure {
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

    /// For a node that lies on no cycle.
    fn solve(&mut self, node: Node, transitions: &[(usize, Rational)]) {
        let successors = add_equal(
            transitions.iter().map(|(next, weight)| (self.place_of_node[*next] as usize, weight.clone())),
        );
        let place = *self.place_by_successors.entry(successors).or_insert_with_key(|successors| {
            let terms = successors.iter().map(|(place, weight)| weight * &self.values[*place]);
            let value = (terms.sum::<Rational>() + &self.constant) / total(transitions);
            self.values.insert_full(value).0 as u32
        });
        self.place_of_node[node as usize] = place;
    }
}

fn total(transitions: &[(usize, Rational)]) -> Rational {
    transitions.iter().map(|(_, weight)| weight.clone()).sum()
}

impl AnyChain {
    /// For any other time than that until silence, the events are those of the configuration in which it ends. A holding
    /// time has none, and counts as 0 in a run that never becomes correct.
    pub fn expectation(&self, until: Until) -> Result<Expectation, Cut> {
        let problem = &*self.system.instance.problem;
        let ends = match until {
            Until::Silent => self.graph.nodes().map(|node| self.graph.successors(node).is_empty()).collect(),
            Until::Correct | Until::Lost => self.correct()?,
            Until::Stable => self.correct_for_good()?,
        };
        let holding = (until == Until::Lost).then(|| self.holding(&ends)).transpose()?;
        let events =
            [vec!["correct"], if holding.is_some() { Vec::new() } else { problem.event_names() }].concat();
        let mut constants = vec![Rational::ZERO; 1 + events.len()];
        if holding.is_none() {
            constants[0] = self.whole_weight();
        }

        let mut is_finite = true;
        let figures = self.solve(&mut (0..self.starts.len() as Node), &ends, constants, &mut |members| {
            let (node, is_end) = (members[0] as usize, ends[members[0] as usize]);
            let holding_here = holding.as_ref().filter(|_| is_end);
            is_finite &=
                holding_here.map_or(is_end || holding.is_some(), |figures| figures[1].value(node).is_zero());
            let lasts = |place: usize| {
                members.iter().map(|&node| self.snapshot(node as usize)).all(|here| {
                    match place.checked_sub(1) {
                        None => problem.is_correct(here),
                        Some(event) => problem.has_happened(event, here),
                    }
                })
            };
            let time = holding_here.map_or(Rational::ZERO, |figures| figures[0].value(node).clone());
            [time].into_iter().chain((0..events.len()).map(|place| i64::from(lasts(place)).into())).collect()
        })?;

        let mut values = figures.iter().map(|figure| {
            self.starts.iter().enumerate().map(|(node, chance)| chance * figure.value(node)).sum()
        });
        Ok(Expectation {
            interactions: values.next().filter(|_| is_finite),
            probabilities: events.into_iter().zip(values).collect(),
        })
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
    fn holding(&self, is_correct: &[bool]) -> Result<Vec<Figure>, Cut> {
        let ends = Vec::from_iter(is_correct.iter().map(|is_correct| !is_correct));
        let mut roots = self.graph.nodes().filter(|&node| is_correct[node as usize]);
        self.solve(&mut roots, &ends, vec![self.whole_weight(), Rational::ZERO], &mut |members| {
            vec![Rational::ZERO, i64::from(is_correct[members[0] as usize]).into()]
        })
    }

    /// Solves for some figures, one strongly connected component at a time. `at_bottom` gives their values in one of the
    /// `ends`, or in a component that is never left.
    fn solve(
        &self,
        roots: &mut dyn Iterator<Item = Node>,
        ends: &[bool],
        constants: Values,
        at_bottom: &mut dyn FnMut(&[Node]) -> Values,
    ) -> Result<Vec<Figure>, Cut> {
        let mut figures =
            Vec::from_iter(constants.into_iter().map(|constant| Figure::new(constant, self.graph.len())));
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
                    figures.iter_mut().for_each(|figure| figure.solve(node, &transitions));
                } else {
                    for (&node, values) in members.iter().zip(self.solve_together(members, &figures)?) {
                        figures.iter_mut().zip(values).for_each(|(figure, value)| figure.set(node, value));
                    }
                }
                Ok(())
            },
        )?;
        Ok(figures)
    }

    fn solve_together(&self, members: &[Node], figures: &[Figure]) -> Result<Vec<Values>, Cut> {
        let unknowns: FxHashMap<usize, usize> =
            members.iter().enumerate().map(|(unknown, &node)| (node as usize, unknown)).collect();
        let equation = |&node: &Node| {
            let transitions = self.weights(node as usize);
            let constant = figures.iter().map(|figure| figure.constant.clone()).collect();
            let mut equation =
                Equation { weight: total(&transitions), terms: FxHashMap::default(), constant };
            for (next, weight) in transitions {
                match unknowns.get(&next) {
                    Some(&unknown) => drop(equation.terms.insert(unknown, weight)),
                    None => add_multiple(
                        &mut equation.constant,
                        &weight,
                        figures.iter().map(|figure| figure.value(next)),
                    ),
                }
            }
            equation
        };
        elimination::solve(members.iter().map(equation).collect(), &self.watch)
    }
}
