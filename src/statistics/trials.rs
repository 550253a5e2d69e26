//! Many runs of one protocol. Each trial has a random stream of its own, fixed by the seed, the size
//! and its number, so results do not depend on threads, shards or interruptions.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};
use serde_json::Value;
use spatial_pp_checks::{Cut, Limits, Random, Until};

use super::tail::{Lateness, Splitting, ensemble_stream};
use crate::base::Result;
use crate::simulation::scheduler::{Options, Scheduler};
use crate::simulation::{Ending, Faults, Plan};
use crate::subject::{Growth, Settings, Subject};

/// All that decides the results. Shards join only if they agree on it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    pub release: String,
    pub title: String,
    pub sizes: Vec<usize>,
    /// For each size, since defaults depend on it.
    pub settings: Vec<Settings>,
    /// The text of a rule file, whose digest is in the settings.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rules: Option<String>,
    pub trials: usize,
    pub seed: u64,
    /// A digest of the positions and the leader.
    pub positions: String,
    /// A sentence on which of them each size takes, if that is not all.
    #[serde(default)]
    pub selection: Option<String>,
    #[serde(default)]
    pub until: Until,
    pub scheduler: Scheduler,
    pub max_time: Option<f64>,
    pub faults: Faults,
    pub predicted: Option<Growth>,
    #[serde(default)]
    pub trusts_idle: bool,
    /// The names of those that any of its trials may have taken.
    #[serde(default)]
    pub shortcuts: BTreeSet<String>,
    /// A digest of what the protocol does. Format 1 has none, nor has a protocol that tosses hidden coins.
    #[serde(default)]
    pub behaviour: Option<String>,
    #[serde(default)]
    pub splitting: Option<Splitting>,
    /// The states in which every trial begins, in place of a start of the protocol.
    #[serde(default)]
    pub states: Option<Vec<Value>>,
}

/// One of the runs of [`time`](crate::time()).
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    pub(crate) n: usize,
    pub(crate) number: usize,
    pub(crate) ending: Ending,
    pub(crate) interactions: u64,
    pub(crate) correct_at: u64,
    /// Only some of the configurations after `correct_at` were judged.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_sampled: bool,
    /// Its time is a holding time, and so counts from `correct_at`.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) is_holding: bool,
    /// It was stopped before silence, in a correct configuration.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) stopped_correct: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not", rename = "tosses_coins")]
    pub(crate) hides_coins: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) resets: Vec<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) events: BTreeMap<String, bool>,
    /// At the start, if it was reported then, and at the end.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub(crate) measures: BTreeMap<String, (Option<f64>, f64)>,
    /// Only in the first trial of each size.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) curve: Vec<(f64, usize)>,
    /// Its ensemble's estimate of the chance that a run is late.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) tail: Option<Lateness>,
}

impl Trial {
    /// The inner error is the limit or the cancellation that stopped it.
    pub(crate) fn run(
        subject: &Subject,
        experiment: &Experiment,
        number: usize,
        limits: &Limits,
    ) -> Result<Result<Self, Cut>> {
        let (n, seed, plan) = (subject.world.size(), experiment.seed, experiment.plan(number, limits));
        let tail =
            |splitting: Splitting| splitting.estimate(subject, &plan, ensemble_stream(seed, n, number));
        let run = subject.protocol.run(subject, &plan, trial_stream(seed, n, number));
        let (run, tail) = match run.and_then(|run| Ok((run, experiment.splitting.map(tail).transpose()?))) {
            Ok(both) => both,
            Err(error) => return error.into_cut().map(Err),
        };
        // A time is that until silence, so one that was stopped is only a lower bound, however wrong its labels.
        let ending = match run.assessment.ending {
            Ending::Wrong if !run.assessment.is_silent => Ending::Unfinished,
            ending => ending,
        };
        let (is_holding, limit) =
            (run.until == Until::Lost, (plan.time_limit(&subject.world) * n as f64) as u64);
        let (interactions, correct_at) = match ending {
            // It would still be correct when its time is up.
            Ending::Stabilised if is_holding => (limit.max(run.interactions), run.correct_at.clock),
            _ if is_holding && ending != Ending::Reached && !run.assessment.is_correct => {
                (run.interactions, run.interactions)
            }
            _ => (run.interactions, run.correct_at.clock),
        };
        let measures = run
            .assessment
            .measures
            .iter()
            .map(|&(name, last)| (name.into(), (run.first_measure(name), last)));
        Ok(Ok(Self {
            n,
            number,
            ending,
            interactions,
            correct_at,
            is_sampled: run.is_sampled(),
            is_holding,
            stopped_correct: ending == Ending::Unfinished && run.assessment.is_correct,
            hides_coins: run.assessment.hides_coins,
            resets: run.resets.iter().map(|(_, rule)| (*rule).into()).collect(),
            events: run.assessment.events.iter().map(|&(name, happened)| (name.into(), happened)).collect(),
            measures: measures.collect(),
            curve: run.curve,
            tail,
        }))
    }

    /// Why no run can have given this trial, if none can.
    pub(super) fn impossibility(&self) -> Option<&'static str> {
        let reasons = [
            (self.correct_at > self.interactions, "becomes correct after its last interaction"),
            (self.stopped_correct && self.ending != Ending::Unfinished, "was both stopped and finished"),
            (
                self.tail.is_some_and(|tail| !(0.0..2.0).contains(&tail.chance)),
                "has a tail that is no chance",
            ),
        ];
        reasons.into_iter().find(|(applies, _)| *applies).map(|(_, reason)| reason)
    }

    /// How it ended.
    pub fn ending(&self) -> Ending {
        self.ending
    }

    /// Whether one of the problem's [events](spatial_pp_checks::Problem::events) happened; `None` if none has this name.
    pub fn event(&self, name: &str) -> Option<bool> {
        self.events.get(name).copied()
    }

    /// One of the problem's [measures](spatial_pp_checks::Problem::measures) of the last configuration.
    pub fn measure(&self, name: &str) -> Option<f64> {
        self.measures.get(name).map(|&(_, last)| last)
    }

    /// The parallel time that was [asked for](crate::Time::until). For a trial that did not get that far, it is a lower bound.
    pub fn time(&self) -> f64 {
        (self.interactions - if self.is_holding { self.correct_at } else { 0 }) as f64 / self.n as f64
    }

    /// The parallel time at which it last became correct, or at which its holding time began. If there is no such
    /// time, that of its end. Where correctness comes and goes, the last such time grows with the length of the run.
    pub fn time_until_correct(&self) -> f64 {
        let has_been_correct =
            matches!(self.ending, Ending::Stabilised | Ending::Reached) || self.stopped_correct;
        (if has_been_correct { self.correct_at } else { self.interactions }) as f64 / self.n as f64
    }

    /// Whether [`time`](Self::time) is the whole time that was asked for.
    pub(crate) fn is_timed(&self) -> bool {
        self.ending == Ending::Reached || self.ending == Ending::Stabilised && !self.is_holding
    }

    /// Whether its time until correct says more of the protocol than of the time limit. If it was stopped, it must
    /// have been correct for the second half of its run at least. Until silence, one that has failed counts with its whole time.
    pub(crate) fn has_settled(&self, until: Until) -> bool {
        match self.ending {
            Ending::Unfinished => {
                self.stopped_correct && (self.is_holding || self.correct_at <= self.interactions / 2)
            }
            Ending::Wrong | Ending::Disconnected => until == Until::Silent,
            Ending::Stabilised | Ending::Reached => true,
        }
    }
}

pub fn trial_stream(seed: u64, n: usize, number: usize) -> Random {
    // The first step keeps these apart from the streams that place the agents.
    Random::new(seed, &[0, n as u64, number as u64])
}

impl Experiment {
    fn plan(&self, number: usize, limits: &Limits) -> Plan {
        Plan {
            options: Options {
                scheduler: self.scheduler,
                trusts_idle: self.trusts_idle,
                skips_guards: false,
            },
            until: Some(self.until),
            max_time: self.max_time,
            faults: self.faults.clone(),
            with_curve: number == 0,
            audit: number == 0,
            fails_if_cut: true,
            needs_no_trace: true,
            start: self.states.as_deref().map(Into::into),
            limits: limits.clone(),
            ..Plan::default()
        }
    }
}
