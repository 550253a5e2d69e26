//! A failing run, cut down to few agents and a short schedule by delta debugging.
//!
//! Each attempt leaves out some agents or some steps, plays what remains, and lets the random scheduler finish. It is
//! kept if it too ends with a wrong result, or if it too gets stuck. So every attempt is a real run from a real start.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde_json::Value;
use spatial_pp_checks::engine::starts::stream;
use spatial_pp_checks::engine::{Action, Watch, contract};
use spatial_pp_checks::{Limits, MAX_AGENTS, World};

use super::{Outcome, Trace, fill_in, unplayed};
use crate::base::{Error, InContext, Result, ensure};
use crate::simulation::{Ending, Plan, Recording};
use crate::subject::{Catalog, Purpose, Settings, Subject};

/// The work is counted in steps and agents, and not in seconds, so that a seed always gives the same result.
const WORK: usize = 400_000;
/// A population of up to so many agents gets as many tries to fail by chance.
const SMALL: usize = 8;

struct Attempt {
    /// Agents and pairs have their numbers in the original run.
    agents: Vec<usize>,
    schedule: Vec<Action>,
    trace: Trace,
}

struct Shrinker<'a> {
    original: &'a Trace,
    catalog: &'a Catalog,
    /// Whether the failure to keep is a stuck run, and not a wrong one.
    is_stuck: bool,
    plan: Plan,
    work: usize,
    watch: Arc<Watch>,
}

impl Trace {
    /// If a limit is reached, the result is the smallest run found so far.
    pub fn shrunk(&self, catalog: &Catalog, limits: &Limits) -> Result<Self> {
        let (end, steps) = (self.end()?, &self.recording.steps);
        let assessment = self.subject.protocol.assess(&end.world, &end.states, limits)?;
        ensure!(assessment.ending == Ending::Wrong, "only a run that ended stuck or wrong can be shrunk");
        ensure!(
            self.recording.opens_at == 0,
            "the trace opens in mid-run; record it with a larger --trace-window"
        );
        ensure!(
            steps.iter().all(|step| step.pair.is_some()),
            "a run with a fault or with movement cannot be shrunk"
        );

        let n = end.world.size();
        let time = steps.last().map_or(0, |step| step.interaction) as f64 / n as f64;
        let window = Some(4 * steps.len() + 100);
        let plan = Plan {
            window,
            max_time: Some(4.0 * time + 100.0),
            gives_up_above: Some(SMALL),
            fails_if_cut: true,
            limits: limits.clone(),
            ..Plan::default()
        };
        let mut shrinker = Shrinker {
            original: self,
            catalog,
            is_stuck: assessment.is_consistent,
            plan,
            work: 0,
            watch: Watch::new(limits),
        };
        let mut best =
            Attempt { agents: (0..n).collect(), schedule: self.schedule_after(0), trace: self.clone() };
        loop {
            let size = (best.agents.len(), best.schedule.len());
            let leader = self.subject.world.leader();
            // Without some of its agents, a list of edges would be another graph.
            shrinker.leave_out(
                &mut best,
                |best| if best.trace.subject.settings.has_edge_list() { 0 } else { best.agents.len() },
                |best, span| {
                    let kept = best
                        .agents
                        .iter()
                        .enumerate()
                        .filter(|&(place, &agent)| !span.contains(&place) || agent == leader);
                    (kept.map(|(_, &agent)| agent).collect(), best.schedule.clone())
                },
            );
            shrinker.leave_out(
                &mut best,
                |best| best.schedule.len(),
                |best, span| {
                    (best.agents.clone(), [&best.schedule[..span.start], &best.schedule[span.end..]].concat())
                },
            );
            // A tie outlasts only the loss of agents who cancel each other, and those have met.
            if size == (best.agents.len(), best.schedule.len()) && !self.subject.settings.has_edge_list() {
                shrinker.leave_out(
                    &mut best,
                    |best| best.schedule.len(),
                    |best, span| {
                        let met =
                            BTreeSet::from_iter(best.schedule[span].iter().flat_map(|action| action.pair));
                        let kept = best
                            .agents
                            .iter()
                            .copied()
                            .filter(|agent| !met.contains(agent) || *agent == leader);
                        (kept.collect(), best.schedule.clone())
                    },
                );
            }
            if size == (best.agents.len(), best.schedule.len()) {
                return Ok(best.trace);
            }
        }
    }
}

impl Shrinker<'_> {
    /// Tries to do without each half of a list, then each quarter, and so on down to each item.
    fn leave_out(
        &mut self,
        best: &mut Attempt,
        length: fn(&Attempt) -> usize,
        without: impl Fn(&Attempt, std::ops::Range<usize>) -> (Vec<usize>, Vec<Action>),
    ) {
        let mut width = length(best).div_ceil(2);
        while width > 0 {
            let mut from = 0;
            while from < length(best) {
                if self.work > WORK + 20 * self.original.recording.steps.len()
                    || self.watch.poll("shrinking", 0).is_err()
                {
                    return;
                }
                let (agents, schedule) = without(best, from..length(best).min(from + width));
                self.work += agents.len() + schedule.len();
                // A protocol need not work for fewer agents than it was asked about.
                let size = (best.agents.len(), best.schedule.len());
                match contract::catching(|| self.attempt(agents, &schedule, size)) {
                    Ok(Ok(Some(smaller))) => *best = smaller,
                    _ => from += width,
                }
            }
            width = (width / 2).min(length(best).div_ceil(2));
        }
    }

    /// A run of these agents that begins with what they can do of this schedule, fails alike, and is smaller than `size`.
    fn attempt(
        &self,
        agents: Vec<usize>,
        schedule: &[Action],
        size: (usize, usize),
    ) -> Result<Option<Attempt>> {
        let subject = self.subject_of(&agents)?;
        let start = self.start_of(&subject, &agents)?;
        let subject = subject.aimed_at(&start)?;
        let renumbered = |&Action { pair: [u, v], coins }: &Action| {
            Some(Action { pair: [agents.binary_search(&u).ok()?, agents.binary_search(&v).ok()?], coins })
        };
        let (pairs, seed) = (
            schedule
                .iter()
                .filter_map(renumbered)
                .filter(|action| subject.world.can_meet(action.pair))
                .collect::<Vec<_>>(),
            self.original.seed.unwrap_or(0),
        );
        let steps = unplayed(&subject, &pairs, &mut stream(seed));
        let mut opening = Recording { steps, ..Recording::starting_with(start) };
        let reached = fill_in(&subject, &mut opening, &stream(seed))?;
        let plan = Plan { start: Some(reached.states.into()), ..self.plan.clone() };
        opening.steps.retain(|step| step.rule.is_some());

        for luck in 0..if agents.len() <= SMALL { SMALL as u64 } else { 1 } {
            let end = subject.protocol.run(&subject, &plan, stream(luck))?;
            let rest = end.recording.context("the run kept its steps")?;
            let fails_alike =
                end.assessment.ending == Ending::Wrong && end.assessment.is_consistent == self.is_stuck;
            if fails_alike
                && rest.opens_at == 0
                && (agents.len(), opening.steps.len() + rest.steps.len()) < size
            {
                opening.steps.extend(rest.steps);
                opening.steps.iter_mut().zip(1..).for_each(|(step, number)| step.interaction = number);
                let trace = Trace {
                    subject,
                    recording: opening,
                    outcome: Outcome::Run(Ending::Wrong),
                    seed: Some(seed),
                };
                let mut schedule = trace.schedule_after(0);
                schedule
                    .iter_mut()
                    .flat_map(|action| &mut action.pair)
                    .for_each(|place| *place = agents[*place]);
                return Ok(Some(Attempt { agents, schedule, trace }));
            }
        }
        Ok(None)
    }

    /// The agents keep their positions and their ids.
    fn subject_of(&self, agents: &[usize]) -> Result<Arc<Subject>> {
        let Subject { world, settings, .. } = &*self.original.subject;
        let leader = agents.binary_search(&world.leader()).unwrap_or_default();
        let part = World::new(agents.iter().map(|&agent| world.positions()[agent].clone()).collect())
            .and_then(|part| {
                part.with_ids(agents.iter().map(|&agent| world.id(agent)).collect()).with_leader(leader)
            });
        // The counts of a rule file's start fit only the whole population, and any part of it is a start too.
        let settings = Settings {
            start: settings.start.clone().filter(|_| settings.rules.is_none()),
            ..settings.clone()
        };
        Subject::new(self.catalog, settings, part.map_err(Error::Input)?, Purpose::Simulate).map(Arc::new)
    }

    /// Their states in the original start if those are a start of the smaller population, and otherwise one that is.
    fn start_of(&self, subject: &Subject, agents: &[usize]) -> Result<Vec<Value>> {
        let (protocol, seed) = (&subject.protocol, self.original.seed.unwrap_or(0));
        let own = protocol.start(subject, &mut stream(seed))?;
        let kept: Vec<_> = agents.iter().map(|&agent| self.original.recording.start[agent].clone()).collect();
        let is_start = kept != own
            && agents.len() <= MAX_AGENTS
            && protocol.can_begin(subject, false, Some(seed), &kept)? == Some(true);
        Ok(if is_start { kept } else { own })
    }
}
