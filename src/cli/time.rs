use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use serde_json::json;

use super::Status;
use super::options::{Globals, RunOptions, Target};
use crate::output::{self, Progress, counted, grouped};
use crate::setup::{Catalog, Purpose, Settings, Subject, values};
use crate::timing::{Experiment, Part, Results, Summary, Trial, digest};

/// With --out, finished trials are also saved this often, in case the machine goes down.
const SAVE_EVERY: Duration = Duration::from_secs(30);

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Time many runs, on all cores
#[derive(clap::Args)]
#[command(after_help = "Ctrl-C keeps the finished trials, and the same command goes on from them.

Examples:
  spp time leader -k 2 -n 1e3,1e4,1e5 --trials 100 --plot leader.svg
  spp time vector -n 1e6 --trials 300 --seed 7 --shard 2/3 --out shard-2.json")]
pub struct Time {
    /// Runs for each size
    #[arg(long, value_name = "T", default_value = "100", value_parser = values::positive_count, allow_negative_numbers = true)]
    trials: usize,

    /// Run only the I-th of M shares of the trials, counted from 1
    #[arg(long, value_name = "I/M", requires = "out")]
    shard: Option<Part>,

    /// Keep the trials in this file, for `merge`; if it has some already, go on from them
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    outputs: Outputs,

    #[command(flatten)]
    target: Target,

    #[command(flatten)]
    options: RunOptions,
}

/// Join shards into what one `time` would have printed
#[derive(clap::Args)]
#[command(after_help = "Example:\n  spp merge shard-*.json --csv times.csv")]
pub struct Merge {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    outputs: Outputs,
}

#[derive(clap::Args)]
struct Outputs {
    /// Write a row for each size
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// Write a row for each trial
    #[arg(long, value_name = "FILE")]
    trials_csv: Option<PathBuf>,

    /// Plot growth, distribution and progress as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl Outputs {
    fn check(&self, other: &Option<PathBuf>, inputs: &[&Path]) -> Result<()> {
        output::check_outputs(&[&self.csv, &self.trials_csv, &self.plot, other], inputs)
    }

    fn write(&self, results: &Results, globals: &Globals) -> Result<Status> {
        let summary = Summary::of(results);
        globals.print(summary.json(), summary.text())?;
        self.csv.iter().try_for_each(|path| output::write_file(path, |out| summary.write_csv(out)))?;
        self.trials_csv
            .iter()
            .try_for_each(|path| output::write_file(path, |out| summary.write_trials_csv(out)))?;
        self.plot.iter().try_for_each(|path| output::write_text(path, &summary.plot()))?;
        Ok(summary.ending().into())
    }
}

impl Merge {
    pub(super) fn execute(self, globals: &Globals) -> Result<Status> {
        self.outputs.check(&None, &self.files.iter().map(PathBuf::as_path).collect::<Vec<_>>())?;
        self.outputs.write(&Results::merge(&self.files)?, globals)
    }
}

impl Time {
    pub(super) fn execute(self, catalog: &dyn Catalog, globals: &Globals) -> Result<Status> {
        self.outputs.check(&self.out, &self.target.population.files())?;
        ensure!(
            self.shard.is_none() || globals.seed.is_some(),
            "--shard needs --seed, since all shards must share one"
        );
        let store = self.out.clone().unwrap_or_else(|| self.default_store(globals));
        let is_stored = store.metadata().is_ok_and(|file| file.len() > 0);
        let earlier = is_stored.then(|| Results::load(&store)).transpose()?;
        let seed = globals
            .seed
            .or(earlier.as_ref().map(|earlier| earlier.experiment.seed))
            .unwrap_or_else(|| globals.choose_seed());

        let (subjects, experiment) = self.prepare(catalog, seed, globals.threads())?;
        let mut results = Results::new(experiment, self.shard.unwrap_or(Part::WHOLE))?;
        if let Some(earlier) = earlier {
            let other_shard = (earlier.shard != results.shard)
                .then(|| format!("the shard: {} and {}", earlier.shard, results.shard));
            if let Some(difference) = earlier.mismatch(&results).or(other_shard) {
                bail!(
                    "{} holds the trials of another experiment, which differs in {difference}; remove it or choose another --out",
                    store.display()
                );
            }
            output::note(format!(
                "going on from {} in {}",
                counted(earlier.trials.len(), "finished trial"),
                store.display()
            ));
            results = earlier;
        }

        self.run_missing(&mut results, &subjects, globals.threads())?;
        let lacking = results.missing().len();
        if lacking > 0 || self.out.is_some() {
            results.save(&store)?;
        }
        if lacking > 0 {
            let kept = counted(results.trials.len(), "finished trial");
            output::note(format!(
                "interrupted with {} to go; {} keeps {kept}, and the same command goes on from there",
                grouped(lacking),
                store.display()
            ));
            globals
                .json
                .then(|| {
                    output::print_json(&json!({ "interrupted": true, "seed": seed, "rows": [], "fit": null }))
                })
                .transpose()?;
            return Ok(Status::Inconclusive);
        }
        let status = self.outputs.write(&results, globals)?;
        if self.out.is_none() && is_stored {
            std::fs::remove_file(&store)?;
        }
        Ok(status)
    }

    /// Named after the command, so that the same command finds it again.
    fn default_store(&self, globals: &Globals) -> PathBuf {
        let RunOptions { faults, max_time, scheduler } = &self.options;
        let command = format!(
            "{:?}",
            (
                &self.target.settings,
                &self.target.population,
                self.trials,
                faults,
                max_time,
                scheduler,
                globals.seed
            )
        );
        format!("spp-time-{}.json", digest(command.bytes())).into()
    }

    fn prepare(
        &self,
        catalog: &dyn Catalog,
        seed: u64,
        threads: usize,
    ) -> Result<(Vec<Subject>, Experiment)> {
        let given = &self.target.settings;
        let population = self.target.population.load(given)?;
        population.check_memory(threads.min(self.trials))?;
        let subject =
            |&n: &usize| Subject::new(catalog, given.clone(), population.world(n, seed)?, Purpose::Simulate);
        let subjects = population.sizes.iter().map(subject).collect::<Result<Vec<_>>>()?;
        subjects.iter().try_for_each(|subject| self.options.plan().validate(&subject.world))?;

        let (first, leader) = (&subjects[0].settings, subjects[0].world.leader());
        let shared = Settings {
            protocol: first.protocol.clone(),
            k: first.k,
            start: first.start.clone(),
            ..given.clone()
        };
        let points = population
            .given_points()
            .iter()
            .flat_map(|point| point.to_string().into_bytes().into_iter().chain([b' ']));
        let experiment = Experiment {
            release: env!("CARGO_PKG_VERSION").into(),
            title: shared.title(None),
            sizes: population.sizes.clone(),
            settings: subjects.iter().map(|subject| subject.settings.clone()).collect(),
            trials: self.trials,
            seed,
            positions: digest(points.chain(leader.to_string().into_bytes())),
            scheduler: self.options.scheduler,
            max_time: self.options.max_time,
            faults: self.options.faults.clone(),
            predicted: catalog.predicted_growth(first),
        };
        Ok((subjects, experiment))
    }

    fn run_missing(&self, results: &mut Results, subjects: &[Subject], threads: usize) -> Result<()> {
        ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed))?;
        let (jobs, experiment) = (results.missing(), results.experiment.clone());
        let (progress, total, mut saved) =
            (Progress::new(Some(jobs.len() as u64)), results.trials.len() + jobs.len(), Instant::now());
        let work =
            |&(n, number): &(usize, usize)| match subjects.iter().find(|subject| subject.world.size() == n) {
                Some(subject) if !INTERRUPTED.load(Ordering::Relaxed) => {
                    Trial::run(subject, &experiment.plan(number, &INTERRUPTED), experiment.seed, number)
                }
                _ => Ok(None),
            };
        crate::parallel::for_each(&jobs, threads, work, |_, trial| {
            results.trials.extend(trial);
            progress.advance();
            progress.say(|| format!("{} of {} trials", grouped(results.trials.len()), grouped(total)));
            if let Some(path) = self.out.as_ref().filter(|_| saved.elapsed() >= SAVE_EVERY) {
                results.save(path)?;
                saved = Instant::now();
            }
            Ok(())
        })
    }
}
