use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spatial_pp_spec::Rational;

use super::any::{AnyChain, add_equal};
use super::elimination::{self, Equation, Values, add_multiple};
use crate::Cut;
use crate::search::fast::components::for_each_component;
use crate::search::fast::graph::Node;

/// The exact figures of a run from one start under the random scheduler.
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
    /// Solves the chain exactly, one strongly connected component at a time.
    pub fn expectation(&self) -> Result<Expectation, Cut> {
        let problem = &*self.system.instance.problem;
        let events = [vec!["correct"], problem.event_names()].concat();
        let constants = [self.whole_weight()].into_iter().chain(events.iter().map(|_| Rational::ZERO));
        let mut figures: Vec<_> = constants.map(|constant| Figure::new(constant, self.graph.len())).collect();
        let (mut falls_silent, mut solved) = (true, 0);

        for_each_component(&self.graph, |members, is_bottom| {
            solved += 1;
            self.watch.tick("solving", solved)?;
            if is_bottom {
                falls_silent &= self.graph.successors(members[0]).is_empty();
                let lasts = |place: usize| {
                    members.iter().map(|&node| self.snapshot(node as usize)).all(|here| {
                        match place.checked_sub(1) {
                            None => problem.is_correct(here),
                            Some(event) => problem.has_happened(event, here),
                        }
                    })
                };
                for (figure, value) in
                    figures.iter_mut().zip([false].into_iter().chain((0..events.len()).map(lasts)))
                {
                    members.iter().for_each(|&node| figure.set(node, i64::from(value).into()));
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
        })?;

        let mut values = figures.iter().map(|figure| figure.value(0).clone());
        Ok(Expectation {
            interactions: values.next().filter(|_| falls_silent),
            probabilities: events.into_iter().zip(values).collect(),
        })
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
