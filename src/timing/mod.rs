//! Many runs of one protocol. Each trial has a random stream of its own, fixed by the seed, the size
//! and its number, so results do not depend on threads, shards or interruptions.

mod plots;
mod shard;
mod summary;

use std::collections::BTreeMap;
use std::sync::atomic::AtomicBool;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use spatial_pp_checks::Random;

pub use shard::{Part, Results};
pub use summary::Summary;

use crate::engine::{Ending, Faults, Plan};
use crate::scheduler::Scheduler;
use crate::setup::{Settings, Subject};
use crate::statistics::Growth;

/// All that decides the results. Shards join only if they agree on it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Experiment {
    pub release: String,
    pub title: String,
    pub sizes: Vec<usize>,
    /// For each size, since defaults depend on it.
    pub settings: Vec<Settings>,
    pub trials: usize,
    pub seed: u64,
    /// A digest of the positions and the leader.
    pub positions: String,
    pub scheduler: Scheduler,
    pub max_time: Option<f64>,
    pub faults: Faults,
    pub predicted: Option<Growth>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Trial {
    pub n: usize,
    pub number: usize,
    pub ending: Ending,
    pub interactions: u64,
    pub correct_at: u64,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resets: Vec<String>,
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub events: BTreeMap<String, bool>,
    /// At the start and at the end.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub measures: BTreeMap<String, [f64; 2]>,
    /// Only in the first trial of each size.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub curve: Vec<(f64, usize)>,
}

impl Trial {
    /// `None` if it was cancelled.
    pub fn run(subject: &Subject, plan: &Plan<'_>, seed: u64, number: usize) -> Result<Option<Self>> {
        let n = subject.world.size();
        Ok(subject.engine.run(subject, plan, stream(seed, n, number))?.map(|run| {
            let measures = run.first_measures.iter().zip(&run.assessment.measures);
            Self {
                n,
                number,
                ending: run.assessment.ending,
                interactions: run.interactions,
                correct_at: run.correct_at,
                resets: run.resets.iter().map(|(_, rule)| (*rule).into()).collect(),
                events: run
                    .assessment
                    .events
                    .iter()
                    .map(|&(name, happened)| (name.into(), happened))
                    .collect(),
                measures: measures.map(|(&(name, first), &(_, last))| (name.into(), [first, last])).collect(),
                curve: run.curve,
            }
        }))
    }

    /// Until silence; for an unfinished trial, until it was stopped.
    pub fn time(&self) -> f64 {
        self.interactions as f64 / self.n as f64
    }

    pub fn time_until_correct(&self) -> f64 {
        if self.ending == Ending::Stabilised { self.correct_at as f64 / self.n as f64 } else { self.time() }
    }
}

pub fn stream(seed: u64, n: usize, number: usize) -> Random {
    // The first step keeps these apart from the streams that place the agents.
    Random::new(seed, &[0, n as u64, number as u64])
}

impl Experiment {
    pub fn plan<'a>(&self, number: usize, cancel: &'a AtomicBool) -> Plan<'a> {
        Plan {
            scheduler: self.scheduler,
            max_time: self.max_time,
            faults: self.faults.clone(),
            with_curve: number == 0,
            audit: number == 0,
            cancel: Some(cancel),
            window: None,
        }
    }
}

/// FNV-1a, which is the same everywhere and in every release.
pub fn digest(bytes: impl Iterator<Item = u8>) -> String {
    format!(
        "{:016x}",
        bytes.fold(0xcbf2_9ce4_8422_2325_u64, |hash, byte| (hash ^ u64::from(byte))
            .wrapping_mul(0x100_0000_01b3))
    )
}
