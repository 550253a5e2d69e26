//! What could still have followed each step of a trace.

use spatial_pp_checks::engine::{Action, Futures, Outlook, Situation, contract};

use super::{Cursor, Trace};

/// Each step's configuration is kept.
const MOST_STEPS: usize = 20_000;
const MOST_AGENTS: usize = 128;

pub struct Prospects {
    futures: Futures,
    /// The step after the last injected fault, or 0. Nothing is said of earlier ones.
    first: usize,
    /// From that step until the run violates a property.
    situations: Vec<Situation>,
    /// The first step that is known to lead only to failure.
    doomed_from: Option<usize>,
}

impl Trace {
    /// A run fails if it does not stabilise, or violates `property`. `None` where no search can say what may follow: it
    /// would leave out most errors of measurement, and has no movement.
    pub fn prospects(&self, property: Option<&str>) -> Option<Prospects> {
        let (protocol, first) = (&self.subject.protocol, self.last_unscheduled());
        let (Cursor { world, states }, steps) = (self.after(first).ok()?, &self.recording.steps[first..]);
        if world.noise().or(world.speed()).is_some() || world.size() > MOST_AGENTS || steps.len() > MOST_STEPS
        {
            return None;
        }
        let start = protocol.parse_all(&states).ok()?;
        let futures = protocol.futures(&world, &start, property).ok()?;
        let search = || {
            let mut situations = Vec::from_iter(futures.begin(start));
            for step in steps {
                let Some(here) = situations.last() else { break };
                let Some(next) =
                    futures.follow(here, step.action().filter(|action| world.can_meet(action.pair))?)
                else {
                    break;
                };
                // The page shows the stored states, which are others if the trace does not replay.
                let is_stored = |(agent, state): &(usize, _)| {
                    protocol.parse(state).is_ok_and(|state| state == next.states[*agent])
                };
                step.states.iter().all(is_stored).then_some(())?;
                situations.push(next);
            }
            // Less can follow the later steps, so those come first.
            let futures = futures.search(situations.iter().rev());
            let doomed = situations.iter().position(|here| futures.outlook(here) == Some(Outlook::MustFail));
            let doomed_from = doomed
                .or((situations.len() <= steps.len()).then_some(situations.len()))
                .map(|step| first + step);
            Some(Prospects { futures, first, situations, doomed_from })
        };
        contract::catching(search).ok()?
    }
}

impl Prospects {
    fn is_doomed(&self, step: usize) -> bool {
        self.doomed_from.is_some_and(|from| step >= from)
    }

    fn situation(&self, step: usize) -> Option<&Situation> {
        self.situations.get(step.checked_sub(self.first)?)
    }

    /// `None` if too much can follow that step.
    pub fn at(&self, step: usize) -> Option<Outlook> {
        if self.is_doomed(step) {
            Some(Outlook::MustFail)
        } else {
            self.futures.outlook(self.situation(step)?)
        }
    }

    /// The outlook after each meeting that can follow this step.
    pub fn after(&self, step: usize) -> impl Fn(Action) -> Option<Outlook> + use<> {
        let (is_doomed, known) =
            (self.is_doomed(step), self.situation(step).and_then(|here| self.futures.outlooks_after(here)));
        move |action| if is_doomed { Some(Outlook::MustFail) } else { known.as_ref()?(action) }
    }

    /// The last step from which success was still possible, if the trace goes beyond it.
    pub fn last_chance(&self) -> Option<usize> {
        self.doomed_from?.checked_sub(1).filter(|&step| self.at(step).is_some())
    }
}

#[cfg(all(test, feature = "paper"))]
mod tests {
    use spatial_pp_checks::{Engine, Limits, Verdict};

    use super::*;
    use crate::library::{check, run};
    use crate::paper;
    use crate::populations::Population;
    use crate::rules::Rules;
    use crate::subject::Setup;

    fn counterexample(setup: Setup, property: &str, population: Population) -> Trace {
        check(setup).only(property).on(population).unwrap().first_trace().unwrap()
    }

    #[test]
    fn the_wrong_label_could_have_been_avoided_until_the_last_step() {
        let trace =
            counterexample(paper::leader().printed(), "consistent", Population::points([[0], [3], [-5]]));
        let prospects = trace.prospects(trace.violated()).unwrap();
        assert_eq!([2, 3].map(|step| prospects.at(step)), [Outlook::MayFail, Outlook::MustFail].map(Some));
        let after = [[1, 2], [0, 2], [0, 1]]
            .map(|pair| prospects.after(2)(Action { pair, coins: Default::default() }));
        assert_eq!(after, [Outlook::CannotFail, Outlook::MustFail, Outlook::MayFail].map(Some));
        assert_eq!(prospects.last_chance(), Some(2));
    }

    #[test]
    fn nothing_is_said_under_noise_or_of_a_search_that_is_too_large() {
        let trace = |setup: Setup, n| {
            run(setup).on(Population::generic(n, 2)).unwrap().last_steps(9999, &Limits::default()).unwrap()
        };
        assert!(trace(paper::leader().noise(1), 3).prospects(None).is_none());
        let large = trace(paper::leader(), 12);
        let prospects = large.prospects(None).unwrap();
        assert_eq!(
            [0, large.recording.steps.len()].map(|step| prospects.at(step)),
            [None, Some(Outlook::CannotFail)]
        );
    }

    /// The checker is the reference: a run cannot fail exactly if a check from there holds.
    #[test]
    fn each_outlook_agrees_with_a_check_from_that_step() {
        let (rules, line) =
            (|text| Setup::from(Rules::parse("rules", text).unwrap()), |n| Population::generic(n, 1));
        let cases = [
            (paper::leader().printed(), "finishes", Population::generic(4, 2)),
            (paper::buffer(), "reset-reaches-everybody", line(3)),
            (paper::self_stabilising().printed().start("localised"), "localised-is-silent", line(3)),
            (paper::self_stabilising().printed(), "stabilises", line(2)),
            (
                rules(
                    "start: A B\ngiven: A == 3\ncorrect: B == 0\nA, B -> A, A\nB, A -> B, C\nC, B -> C, A\nB, C -> B, B",
                ),
                "stabilises",
                line(7),
            ),
        ];
        let mut seen = Vec::new();
        for (setup, property, population) in cases {
            let trace = counterexample(setup.clone(), property, population);
            let (prospects, last) = (trace.prospects(Some(property)).unwrap(), trace.recording.steps.len());
            assert_eq!(prospects.at(last), Some(Outlook::MustFail), "{property}");
            let check = check(setup.clone())
                .only("stabilises")
                .only("silent")
                .only(property)
                .engines([Engine::Graph]);
            for (step, action) in
                (0..last).flat_map(|step| trace.subject.world.pairs().map(move |pair| (step, pair)))
            {
                let (limits, action) =
                    (Limits::default(), Action { pair: action, coins: Default::default() });
                let Some(outlook) =
                    prospects.after(step)(action).filter(|&outlook| outlook != Outlook::MustFail)
                else {
                    continue;
                };
                let branch = trace
                    .fork(&setup.catalog, step, &limits)
                    .unwrap()
                    .followed_by(&[action], &limits)
                    .unwrap();
                let onwards = check.onwards(branch.fork(&setup.catalog, step + 1, &limits).unwrap()).unwrap();
                assert_eq!(
                    onwards.verdict() == Verdict::Holds,
                    outlook == Outlook::CannotFail,
                    "{property}: {action} after {step}"
                );
                seen.push(outlook);
            }
        }
        assert!(
            [Outlook::CannotFail, Outlook::MayFail].iter().all(|outlook| seen
                .iter()
                .filter(|&own| own == outlook)
                .count()
                > 5)
        );
    }
}
