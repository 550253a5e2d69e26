//! Finished trials as a file: a shard for another machine, or what an interrupted `time` had done.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{Experiment, Trial};
use crate::base::words::{counted, grouped};
use crate::base::{Error, InContext, Result, bail, ensure, files, stored};
use crate::subject::Settings;

const VERSION: u64 = 4;
const MAX_BYTES: u64 = 512 << 20;
/// For all sizes together.
const MAX_TRIALS: usize = 2_000_000;
const MAX_SHARDS: usize = 100_000;

/// Shard `index` of `count`, from 1. It has every `count`-th trial.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    index: usize,
    count: usize,
}

impl Part {
    pub const WHOLE: Self = Self { index: 1, count: 1 };

    fn is_valid(self) -> bool {
        (1..=self.count).contains(&self.index) && self.count <= MAX_SHARDS
    }
}

impl FromStr for Part {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let parsed = text
            .split_once('/')
            .and_then(|(index, count)| Some(Self { index: index.parse().ok()?, count: count.parse().ok()? }));
        parsed
            .filter(|part| part.is_valid())
            .ok_or_else(|| format!("write I/M, with I from 1 to M and M at most {MAX_SHARDS}"))
    }
}

impl std::fmt::Display for Part {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Shard {
    #[serde(rename = "spp-shard-version")]
    version: u64,
    pub experiment: Experiment,
    /// The experiment's `behaviour` had not been worked out when this was written.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub lacks_fingerprint: bool,
    pub shard: Part,
    pub trials: Vec<Trial>,
}

impl Shard {
    pub fn new(experiment: Experiment, shard: Part) -> Result<Self> {
        let results =
            Self { version: VERSION, experiment, lacks_fingerprint: true, shard, trials: Vec::new() };
        results.validate()?;
        Ok(results)
    }

    pub fn load(path: &Path) -> Result<Self> {
        Self::parse(&stored::read(path, MAX_BYTES, "shards")?).with_context(|| path.display().to_string())
    }

    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let file = stored::parse(bytes, "shard")?;
        stored::check_version(file["spp-shard-version"].as_u64(), VERSION, "shard")?;
        // All that later formats add has a default.
        let results = Self::deserialize(file).context("the shard is damaged")?;
        results.validate().context("the shard is damaged")?;
        Ok(results)
    }

    pub fn save(&mut self, path: &Path) -> Result<()> {
        self.trials.sort_by_key(|trial| (trial.n, trial.number));
        files::write_file(path, |out| {
            serde_json::to_writer(&mut *out, self).map_err(Error::file)?;
            Ok(writeln!(out)?)
        })
    }

    fn validate(&self) -> Result<()> {
        let Experiment { sizes, trials, settings, .. } = &self.experiment;
        ensure!(
            trials.saturating_mul(sizes.len()) <= MAX_TRIALS,
            "at most {} trials can be run for all sizes together",
            grouped(MAX_TRIALS)
        );
        let are_distinct = sizes.iter().collect::<BTreeSet<_>>().len() == sizes.len();
        let is_sound = self.shard.is_valid() && *trials > 0 && are_distinct && sizes.iter().all(|&n| n >= 2);
        ensure!(
            is_sound && !sizes.is_empty() && settings.len() == sizes.len(),
            "it describes no possible experiment"
        );
        settings.iter().try_for_each(Settings::validate)?;
        for trial in &self.trials {
            let is_unlike = trial.tail.is_some() != self.experiment.splitting.is_some();
            if let Some(reason) =
                trial.impossibility().or(is_unlike.then_some("does not match the experiment's tail"))
            {
                bail!("trial {} of n = {} {reason}", trial.number, trial.n);
            }
        }
        let mut due: BTreeSet<_> = self.assigned().collect();
        match self.trials.iter().find(|trial| !due.remove(&(trial.n, trial.number))) {
            Some(trial) => {
                bail!("trial {} of n = {} is there twice, or belongs to another shard", trial.number, trial.n)
            }
            None => Ok(()),
        }
    }

    fn assigned(&self) -> impl Iterator<Item = (usize, usize)> {
        let Part { index, count } = self.shard;
        self.experiment.sizes.iter().flat_map(move |&n| {
            (index - 1..self.experiment.trials).step_by(count).map(move |number| (n, number))
        })
    }

    /// The size and number of each trial still to be run.
    pub fn missing(&self) -> Vec<(usize, usize)> {
        let done: BTreeSet<_> = self.trials.iter().map(|trial| (trial.n, trial.number)).collect();
        self.assigned().filter(|job| !done.contains(job)).collect()
    }

    /// Takes over the trials that an earlier command kept in `store`, if they are of the same experiment.
    pub fn resume(&mut self, earlier: Self, store: &Path) -> Result<()> {
        let other_shard =
            (earlier.shard != self.shard).then(|| format!("the shard: {} and {}", earlier.shard, self.shard));
        // A shortcut is usually taken away because it was false.
        let withdrawn = earlier.experiment.shortcuts.difference(&self.experiment.shortcuts).next();
        let withdrawn =
            withdrawn.map(|name| format!("the shortcut {name:?}, which the protocol no longer declares"));
        if let Some(difference) = earlier.mismatch(self).or(other_shard).or(withdrawn) {
            bail!(
                "{} holds the trials of another experiment, which differs in {difference}; remove it or choose another --out",
                store.display()
            );
        }
        self.trials = earlier.trials;
        Ok(())
    }

    /// Only the sizes whose trials have all finished. The finished trials of any other size are the
    /// faster ones, so their mean would mislead.
    pub fn complete_sizes(mut self) -> Option<Self> {
        let incomplete: BTreeSet<_> = self.missing().into_iter().map(|(n, _)| n).collect();
        self.trials.retain(|trial| !incomplete.contains(&trial.n));
        (!self.trials.is_empty()).then_some(self)
    }

    /// Whether its `behaviour` can be compared. That is `None` for a protocol that tosses hidden coins.
    pub fn has_fingerprint(&self) -> bool {
        self.version >= 2 && !self.lacks_fingerprint
    }

    /// In what the two experiments differ, if anything.
    fn mismatch(&self, other: &Self) -> Option<String> {
        let [Value::Object(own), Value::Object(theirs)] =
            [self, other].map(|results| json!(results.experiment))
        else {
            return None;
        };
        let differing = own
            .iter()
            .find(|&(key, value)| {
                !["behaviour", "rules", "selection", "shortcuts"].contains(&key.as_str())
                    && theirs[key] != *value
            })
            .map(|(key, value)| format!("{key}: {value} and {}", theirs[key]));
        let is_edited = self.has_fingerprint()
            && other.has_fingerprint()
            && self.experiment.behaviour != other.experiment.behaviour;
        let edited = is_edited
            .then(|| "the protocol's behaviour: its rules, starts or measures were edited in between".into());
        differing.or(edited).or_else(|| {
            (self.shard.count != other.shard.count)
                .then(|| format!("the number of shards: {} and {}", self.shard.count, other.shard.count))
        })
    }

    pub fn merge(paths: &[PathBuf]) -> Result<Self> {
        let mut shards =
            paths.iter().map(|path| Ok((path.display(), Self::load(path)?))).collect::<Result<Vec<_>>>()?;
        shards.sort_by_key(|(_, results)| results.shard.index);
        let fingerprinted = shards.iter().find(|(_, results)| results.experiment.behaviour.is_some());
        let (first_path, first) = fingerprinted.or(shards.first()).context("name the shards to merge")?;
        for (path, results) in &shards {
            if let Some(difference) = first.mismatch(results) {
                bail!("{first_path} and {path} are from different experiments; they differ in {difference}");
            }
            let lacking = results.missing().len();
            ensure!(
                lacking == 0,
                "{path} is incomplete: it lacks {}; run its `time` command again to finish it",
                counted(lacking, "trial")
            );
        }
        if let Some([(a, twice), (b, _)]) = shards.windows(2).find(|two| two[0].1.shard == two[1].1.shard) {
            bail!("shard {} is repeated, in {a} and {b}", twice.shard);
        }
        let present: BTreeSet<_> = shards.iter().map(|(_, results)| results.shard.index).collect();
        let absent: Vec<_> = (1..=first.shard.count)
            .filter(|index| !present.contains(index))
            .take(20)
            .map(|index| index.to_string())
            .collect();
        ensure!(
            absent.is_empty(),
            "of {} shards, these are missing: {}",
            first.shard.count,
            absent.join(", ")
        );

        let mut whole = Self::new(first.experiment.clone(), Part::WHOLE)?;
        if shards.iter().any(|(_, results)| results.experiment.behaviour.is_none()) {
            whole.experiment.behaviour = None;
        }
        whole
            .experiment
            .shortcuts
            .extend(shards.iter().flat_map(|(_, results)| results.experiment.shortcuts.clone()));
        whole.trials = shards.into_iter().flat_map(|(_, results)| results.trials).collect();
        Ok(whole)
    }
}
