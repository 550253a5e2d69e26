//! What the statistical tests observe: whole runs, and the stages of runs that the lemmas speak of.

use std::ops::ControlFlow;

use anyhow::{Error, Result};
use spatial_pp_checks::{Colour, Cut, Limits, Problem, Random, Watch, World, generate_positions};
use spatial_pp_spec::protocols::buffer;
use spatial_pp_spec::protocols::epidemic::{self, Epidemic, Token};
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::{self, Leader};
use spatial_pp_spec::protocols::self_stabilising::State as Stabilising;
use spatial_pp_spec::{Rational, Vector};

use super::bounds::{Formula, Hypothesis, Quantity, Statistical};
use super::probe::{Context, Probe};
use crate::base::parallel;
use crate::simulation::scheduler::{Change, Options, Simulation, Stop};
use crate::simulation::{Ending, Plan};
use crate::statistics::{Trial, trial_stream};
use crate::subject::{PaperProtocols, Purpose, Settings};

/// The numbers of a whole run.
pub(super) const UNTIL_SILENT: Quantity = (0, "time until silence");
pub(super) const UNTIL_CORRECT: Quantity = (1, "time until correct");
pub(super) const STABILISES: Quantity = (2, "stabilising in time");
pub(super) const UNIQUE_LEADER: Quantity = (3, "a unique leader");
pub(super) const RECOVERY: Quantity = (4, "time from the fault to silence");
/// The numbers of a stage.
pub(super) const TIME: Quantity = (0, "time");
pub(super) const INTERACTIONS: Quantity = (1, "interactions");
pub(super) const HAPPENS: Quantity = (2, "that it happens");

#[derive(Clone)]
pub(super) struct Observation {
    pub values: Vec<f64>,
    pub is_finished: bool,
}

/// Observes the trial with a given number.
type Sampler = Box<dyn Fn(usize, &Limits) -> Result<Observation> + Sync>;

pub(super) struct Study {
    pub name: String,
    /// Whether the name is the arguments of `spp time`.
    pub is_command: bool,
    smallest: usize,
    largest: usize,
    /// At the first look.
    pub trials: usize,
    /// From the size and the seed.
    prepare: Box<dyn Fn(usize, u64) -> Result<Sampler>>,
}

impl Study {
    /// Whole runs, the same ones that `spp time` makes from these arguments.
    pub fn runs(arguments: impl Into<String>, [smallest, largest]: [usize; 2], trials: usize) -> Self {
        let name: String = arguments.into();
        let arguments = name.clone();
        let prepare = move |n: usize, seed| {
            let (subject, plan) = crate::cli::run_from(&format!("{arguments} -n {n}"), seed)?;
            Ok(Box::new(move |number, limits: &Limits| {
                let plan = Plan { limits: limits.clone(), ..plan.clone() };
                let trial = Trial::run(&subject, &plan, seed, number)?
                    .ok_or(Cut::Time(limits.time.unwrap_or_default()))?;
                let (is_finished, event) =
                    (trial.ending == Ending::Stabilised, trial.events.values().any(|&happened| happened));
                let recovery = trial.time() - plan.faults.fault_at.unwrap_or(0.0);
                Ok(Observation {
                    values: vec![
                        trial.time(),
                        trial.time_until_correct(),
                        is_finished.into(),
                        event.into(),
                        recovery,
                    ],
                    is_finished,
                })
            }) as Sampler)
        };
        Self { name, is_command: true, smallest, largest, trials, prepare: Box::new(prepare) }
    }

    /// From a start until `is_over`, which is told of each change and keeps what count it likes.
    pub fn stage<P: Problem, F: FnMut(&P, &Change<'_, P::State>) -> bool>(
        name: String,
        ([smallest, largest], trials): ([usize; 2], usize),
        setting: impl Fn(usize, u64) -> Result<(P, World)> + 'static,
        start: impl Fn(&P, &World, &mut Random) -> (Vec<P::State>, F) + Copy + Sync + 'static,
    ) -> Self {
        let prepare = move |n: usize, seed| {
            let (problem, world) = setting(n, seed)?;
            Ok(Box::new(move |number, limits: &Limits| {
                let watch = Watch::new(limits);
                let mut random = trial_stream(seed, n, number);
                let (states, mut is_over) = start(&problem, &world, &mut random);
                let mut run =
                    Simulation::new((&problem, &world), states, Options::default(), random, &watch)?;
                let mut observer = |change: Change<'_, P::State>| {
                    if is_over(&problem, &change) {
                        ControlFlow::Break(())
                    } else {
                        ControlFlow::Continue(())
                    }
                };
                let stop = run.advance(1000 * (n * n) as u64, Some(&mut observer))?;
                let interactions = run.last_change as f64;
                Ok(Observation {
                    values: vec![interactions / n as f64, interactions, (stop == Stop::Observed).into()],
                    is_finished: stop != Stop::Paused,
                })
            }) as Sampler)
        };
        Self { name, is_command: false, smallest, largest, trials, prepare: Box::new(prepare) }
    }

    /// Made-up times, for a test of the tests.
    #[cfg(test)]
    pub fn of_numbers(
        [smallest, largest]: [usize; 2],
        trials: usize,
        draw: fn(f64, &mut Random) -> f64,
    ) -> Self {
        let prepare = move |n: usize, seed| {
            Ok(Box::new(move |number, _: &Limits| {
                let values = vec![draw(n as f64, &mut trial_stream(seed, n, number))];
                Ok(Observation { values, is_finished: true })
            }) as Sampler)
        };
        Self { name: String::new(), is_command: false, smallest, largest, trials, prepare: Box::new(prepare) }
    }

    /// The smallest, one in the middle for the plot, and the largest.
    pub fn sizes(&self, is_deep: bool) -> [usize; 3] {
        let (stretch, odd) = (if is_deep { 4 } else { 1 }, self.largest % 2);
        let largest = (self.largest - odd) * stretch;
        [
            self.smallest,
            ((self.smallest - self.smallest % 2) * largest).isqrt().next_power_of_two() + odd,
            largest + odd,
        ]
    }

    /// The first so many trials. Each is run once, however many tests look at it.
    pub fn observe(
        &self,
        n: usize,
        trials: usize,
        limits: &Limits,
        context: &mut Context,
    ) -> Result<Vec<Observation>> {
        let known = context.observations.entry((self.name.clone(), n)).or_default();
        if known.len() < trials {
            let (sampler, mut new) = ((self.prepare)(n, context.seed)?, std::collections::BTreeMap::new());
            let numbers: Vec<_> = (known.len()..trials).collect();
            parallel::for_each(
                &numbers,
                context.threads,
                |&number| sampler(number, limits),
                |&number, observation| {
                    new.insert(number, observation);
                    Ok(())
                },
            )?;
            known.extend(new.into_values());
        }
        Ok(known[..trials].to_vec())
    }

    pub fn test(self, quantity: Quantity, hypothesis: Hypothesis) -> Probe {
        Probe::statistical(Statistical { study: self, quantity, hypothesis })
    }

    pub fn at_most(self, quantity: Quantity, bound: Formula) -> Probe {
        self.test(quantity, Hypothesis::AtMost(bound))
    }
}

pub(super) fn generated(n: usize, dimension: usize, seed: u64) -> Result<World> {
    World::new(generate_positions(n, dimension, seed)).map_err(Error::msg)
}

/// Over when so many agents are green. `are_green` says which are at the start.
pub(super) fn until_green<P: Problem>(
    mut are_green: Vec<bool>,
    goal: usize,
) -> impl FnMut(&P, &Change<'_, P::State>) -> bool {
    let mut count = are_green.iter().filter(|&&is_green| is_green).count();
    move |problem, change| {
        for agent in change.pair {
            let is_green = problem.colour(&change.states[agent]) == Colour::Green;
            count += usize::from(is_green && !std::mem::replace(&mut are_green[agent], true));
        }
        count >= goal
    }
}

/// From n, the green agents that a stage starts with and those that end it.
pub(super) type Span = fn(f64) -> [f64; 2];

fn span_at(span: Span, n: usize) -> [usize; 2] {
    span(n as f64).map(|count| (count.ceil() as usize).min(n))
}

/// The epidemic from m green agents and blue ones without contacts.
pub(super) fn epidemic_stage(contacts: usize, words: &str, span: Span, scale: ([usize; 2], usize)) -> Study {
    let setting = move |n, seed| Ok((Epidemic { contacts }, generated(n, 1, seed)?));
    Study::stage(format!("epidemic, k = {contacts}, {words}"), scale, setting, move |_, world, _| {
        let ([from, to], agents) = (span_at(span, world.size()), 0..world.size());
        let state = |agent: usize| match Token(agent as u32) {
            token if agent < from => epidemic::State::Green(token),
            token => epidemic::State::Blue { token, met: Default::default() },
        };
        (agents.clone().map(state).collect(), until_green(agents.map(|agent| agent < from).collect(), to))
    })
}

/// The same for `greenish` on the line.
pub(super) fn greenish_stage(words: &str, span: Span, scale: ([usize; 2], usize)) -> Study {
    let setting = |n, seed| Ok((Greenish { dimension: 1 }, generated(n, 1, seed)?));
    Study::stage(format!("greenish, k = 1, {words}"), scale, setting, move |_, world, _| {
        let ([from, to], positions) = (span_at(span, world.size()), world.positions());
        let state = |agent: usize| match agent {
            0 => leader::State::Leader { axes: 1 },
            _ if agent < from => leader::State::Green((&positions[agent] - &positions[0]).into()),
            _ => leader::State::new_follower(),
        };
        (
            (0..world.size()).map(state).collect(),
            until_green((0..world.size()).map(|agent| agent < from).collect(), to),
        )
    })
}

/// `leader` in three dimensions, until i agents besides the leader are green.
pub(super) fn ith_green(i: usize, scale: ([usize; 2], usize)) -> Study {
    let setting = |n, seed| Ok((Leader { dimension: 3 }, generated(n, 3, seed)?));
    Study::stage(
        format!("leader, k = 3, until green agent i = {i}"),
        scale,
        setting,
        move |problem, world, random| {
            (
                problem.random_start(None, world, random),
                until_green((0..world.size()).map(|agent| agent == 0).collect(), i + 1),
            )
        },
    )
}

/// From one reset signal until everybody is white at once.
pub(super) fn buffer_until_white(scale: ([usize; 2], usize)) -> Study {
    let setting = |n, seed| {
        Ok((PaperProtocols::buffer(&mut Settings::default(), n, Purpose::Simulate), generated(n, 1, seed)?))
    };
    Study::stage(
        "buffer, until all agents are white at once".into(),
        scale,
        setting,
        |problem, world, random| {
            let (mut are_white, mut count) = (vec![false; world.size()], 0);
            let all_white = move |problem: &buffer::Buffer, change: &Change<'_, buffer::State>| {
                for agent in change.pair {
                    let is_white = problem.colour(&change.states[agent]) == Colour::White;
                    count = count + usize::from(is_white)
                        - usize::from(std::mem::replace(&mut are_white[agent], is_white));
                }
                count == are_white.len()
            };
            (problem.random_start(None, world, random), all_white)
        },
    )
}

#[derive(Clone, Copy)]
pub(super) enum Placement {
    /// One label is wrong, so it disagrees with nearly all others.
    General,
    /// All agents but two lie on a line, and one of the two is mirrored in it: one pair disagrees.
    NearlyCollinear,
}

/// From a population that is all green with one wrong label, until the first alarm.
pub(super) fn detection(placement: Placement, scale: ([usize; 2], usize)) -> Study {
    let (words, start) = match placement {
        Placement::General => ("one wrong label", "one-wrong-label"),
        Placement::NearlyCollinear => ("all but two collinear", "mirrored-half"),
    };
    let setting = move |n: usize, seed| {
        let off_line = |agent: usize| {
            Vector::from_iter([agent as i128, i128::from(agent == 1 || agent == 2)].map(Rational::integer))
        };
        let world = match placement {
            Placement::General => generated(n, 2, seed)?,
            Placement::NearlyCollinear => World::new((0..n).map(off_line).collect()).map_err(Error::msg)?,
        };
        Ok((PaperProtocols::self_stabilising(&mut Settings::default(), &world, Purpose::Simulate)?, world))
    };
    Study::stage(
        format!("self-stabilising, k = 2, {words}, until the alarm"),
        scale,
        setting,
        move |problem, world, random| {
            (problem.random_start(Some(start), world, random), |_: &_, change: &Change<'_, Stabilising>| {
                change.states[change.pair[0]] == Stabilising::RESET
            })
        },
    )
}
