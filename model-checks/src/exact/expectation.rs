use rustc_hash::FxHashMap;
use spatial_pp_spec::Rational;

use super::elimination::{self, Equation, Values, add_multiple};
use super::{Chain, count_equal};
use crate::search::fast::components::for_each_component;
use crate::search::fast::graph::Node;
use crate::{Cut, Event, Problem};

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

/// The values of the configurations solved so far: the expected interactions, then the events'
/// probabilities. Symmetric configurations have equal values, and each is worked out once.
#[derive(Default)]
struct Solutions {
    place_of_node: Vec<usize>,
    values: Vec<Values>,
    place_of_values: FxHashMap<Values, usize>,
    place_by_successors: FxHashMap<Vec<(usize, u64)>, usize>,
}

impl Solutions {
    fn place_of(&mut self, values: Values) -> usize {
        *self.place_of_values.entry(values).or_insert_with_key(|values| {
            self.values.push(values.clone());
            self.values.len() - 1
        })
    }
}

impl<P: Problem> Chain<P> {
    /// Solves the chain exactly, one strongly connected component at a time.
    pub fn expectation(&self) -> Result<Expectation, Cut> {
        let problem = &*self.system.instance.problem;
        let events: Vec<Event<P>> = [vec![("correct", P::is_correct as _)], problem.events()].concat();
        let mut solutions = Solutions { place_of_node: vec![0; self.graph.len()], ..Solutions::default() };
        let (mut falls_silent, mut solved) = (true, 0);

        for_each_component(&self.graph, |members, is_bottom| {
            solved += 1;
            self.watch.tick("solving", solved)?;
            let places = if is_bottom {
                falls_silent &= members.len() == 1;
                let lasts = |(_, test): &Event<P>| {
                    members.iter().all(|&node| test(problem, self.snapshot(node as usize)))
                };
                let values =
                    [false].into_iter().chain(events.iter().map(lasts)).map(|is| i64::from(is).into());
                vec![solutions.place_of(values.collect()); members.len()]
            } else if let [node] = members {
                vec![self.solve_alone(*node, &mut solutions, events.len())]
            } else {
                let values = self.solve_together(members, &solutions, events.len())?;
                values.into_iter().map(|values| solutions.place_of(values)).collect()
            };
            for (&node, place) in members.iter().zip(places) {
                solutions.place_of_node[node as usize] = place;
            }
            Ok(())
        })?;

        let values = &solutions.values[solutions.place_of_node[0]];
        Ok(Expectation {
            interactions: falls_silent.then(|| values[0].clone()),
            probabilities: events.iter().map(|(name, _)| *name).zip(values[1..].iter().cloned()).collect(),
        })
    }

    /// With m moves among T pairs, m · time = T + the sum of the times after each move.
    /// A probability obeys the same equation without the T.
    fn constant(&self, events: usize) -> Values {
        let mut constant = vec![Rational::ZERO; 1 + events];
        constant[0] = Rational::integer(self.pairs().into());
        constant
    }

    fn solve_alone(&self, node: Node, solutions: &mut Solutions, events: usize) -> usize {
        let moves = self.graph.successors(node);
        let successors = count_equal(moves.iter().map(|&next| solutions.place_of_node[next as usize]));
        if let Some(&place) = solutions.place_by_successors.get(&successors) {
            return place;
        }
        let mut sum = self.constant(events);
        for &(place, count) in &successors {
            add_multiple(&mut sum, &Rational::integer(count.into()), &solutions.values[place]);
        }
        let place = solutions
            .place_of(sum.iter().map(|value| value / Rational::integer(moves.len() as i128)).collect());
        solutions.place_by_successors.insert(successors, place);
        place
    }

    fn solve_together(
        &self,
        members: &[Node],
        solutions: &Solutions,
        events: usize,
    ) -> Result<Vec<Values>, Cut> {
        let unknowns: FxHashMap<usize, usize> =
            members.iter().enumerate().map(|(unknown, &node)| (node as usize, unknown)).collect();
        let equation = |&node: &Node| {
            let weight = Rational::integer(self.graph.successors(node).len() as i128);
            let mut equation =
                Equation { weight, terms: FxHashMap::default(), constant: self.constant(events) };
            for (next, count) in self.transitions(node as usize) {
                let count = Rational::integer(count.into());
                match unknowns.get(&next) {
                    Some(&unknown) => drop(equation.terms.insert(unknown, count)),
                    None => add_multiple(
                        &mut equation.constant,
                        &count,
                        &solutions.values[solutions.place_of_node[next]],
                    ),
                }
            }
            equation
        };
        elimination::solve(members.iter().map(equation).collect(), &self.watch)
    }
}
