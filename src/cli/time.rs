use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serde_json::json;
use spatial_pp_checks::{Cut, Limits, Watch};

use super::backstop::Backstop;
use super::options::{Globals, RunOptions, Target};
use super::{Status, terminal};
use crate::base::digest::digest;
use crate::base::words::{counted, grouped};
use crate::base::{files, parallel, values};
use crate::statistics::{Experiment, Part, Shard, Timed, Trial};
use crate::subject::{Catalog, Purpose, Settings, Subject};

/// With --out, finished trials are also saved this often, in case the machine goes down.
const SAVE_EVERY: Duration = Duration::from_secs(30);

/// Beyond so many pairs, a scan for silence shows in the progress.
const LONG_SCAN: usize = 1 << 26;

const UNKNOWN_BEHAVIOUR: &str = "warning: these trials have no fingerprint of the protocol's behaviour, because it tosses coins \
    or because they are in shard format 1, so an edit of the rules between them would go unnoticed";

/// Time many runs, on all cores
#[derive(clap::Args)]
#[command(
    after_help = "Ctrl-C or --timeout keeps the finished trials, and the same command goes on from them.

Examples:
  spp time leader -k 2 -n 1e3,1e4,1e5 --trials 100 --plot leader.svg
  spp time vector -n 1e6 --trials 300 --seed 7 --shard 2/3 --out shard-2.json"
)]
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
        files::check_outputs(&[&self.csv, &self.trials_csv, &self.plot, other], inputs)
    }

    fn note_unwritten(&self) {
        for path in [&self.csv, &self.trials_csv, &self.plot].into_iter().flatten() {
            terminal::note(format!("note: {} is not written until all trials have finished", path.display()));
        }
    }

    fn write(&self, results: &Shard, globals: &Globals) -> Result<Status> {
        let summary = Timed::of(results);
        globals.print(summary.json(), summary.text())?;
        self.csv.iter().try_for_each(|path| files::write_file(path, |out| summary.write_csv(out)))?;
        self.trials_csv
            .iter()
            .try_for_each(|path| files::write_file(path, |out| summary.write_trials_csv(out)))?;
        self.plot.iter().try_for_each(|path| files::write_text(path, &summary.plot()))?;
        Ok(summary.ending().into())
    }
}

impl Merge {
    pub(super) fn execute(self, globals: &Globals) -> Result<Status> {
        self.outputs.check(&None, &self.files.iter().map(PathBuf::as_path).collect::<Vec<_>>())?;
        let results = Shard::merge(&self.files)?;
        if self.files.len() > 1 && results.experiment.behaviour.is_none() {
            terminal::note(UNKNOWN_BEHAVIOUR);
        }
        self.outputs.write(&results, globals)
    }
}

impl Time {
    pub(super) fn execute(self, catalog: &dyn Catalog, globals: &Globals) -> Result<Status> {
        self.outputs.check(&self.out, &self.target.population.files())?;
        ensure!(
            self.shard.is_none() || globals.seed.is_some(),
            "--shard needs --seed, since all shards must share one"
        );
        let (mut limits, store) =
            (self.options.limits(), self.out.clone().unwrap_or_else(|| self.default_store(globals)));
        let is_stored = store.metadata().is_ok_and(|file| file.len() > 0);
        let earlier = is_stored.then(|| Shard::load(&store)).transpose()?;
        let seed = globals
            .seed
            .or(earlier.as_ref().map(|earlier| earlier.experiment.seed))
            .unwrap_or_else(|| globals.choose_seed());

        let shared = Arc::new(Mutex::new(None::<Shard>));
        let last_words = {
            let (shared, store, globals) = (Arc::clone(&shared), store.clone(), globals.clone());
            move |cut: &Cut| {
                if let Err(error) = stop_early(lock(&shared).as_mut(), cut, (&store, seed), &globals) {
                    terminal::note(format!("error: {error:#}"));
                }
            }
        };
        let backstop = Backstop::arm(&mut limits, last_words);
        let (subjects, mut experiment) = self.prepare(catalog, seed, globals.threads())?;
        let behaviour = || {
            let digests = subjects.iter().map(|subject| subject.protocol.fingerprint(subject));
            digests.collect::<Option<String>>().map(|all| digest(all.bytes()))
        };
        // Probing takes a moment, which a command that will store nothing can spare.
        let may_store = is_stored || self.out.is_some() || limits.time.is_some();
        experiment.behaviour = may_store.then(behaviour).flatten();
        let mut results = Shard::new(experiment, self.shard.unwrap_or(Part::WHOLE))?;
        if let Some(earlier) = earlier {
            resume(&mut results, earlier, &store)?;
        }

        *lock(&shared) = Some(results);
        let cut = self.run_missing(&shared, &subjects, globals.threads(), limits)?;
        drop(backstop);
        let mut results = lock(&shared).take().context("the trials are gone")?;
        if let Some(cut) = cut.filter(|_| !results.missing().is_empty()) {
            if !may_store {
                results.experiment.behaviour = behaviour();
            }
            self.outputs.note_unwritten();
            return stop_early(Some(&mut results), &cut, (&store, seed), globals)
                .map(|()| Status::Inconclusive);
        }
        self.out.iter().try_for_each(|path| results.save(path))?;
        let status = self.outputs.write(&results, globals)?;
        if self.out.is_none() && is_stored {
            std::fs::remove_file(&store)?;
        }
        Ok(status)
    }

    /// Named after the command, so that the same command finds it again.
    fn default_store(&self, globals: &Globals) -> PathBuf {
        let RunOptions { faults, max_time, scheduler, .. } = &self.options;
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
            trusts_idle: self.options.trust_idle,
            behaviour: None,
        };
        Ok((subjects, experiment))
    }

    /// Returns what stopped the trials, if anything did.
    fn run_missing(
        &self,
        shared: &Mutex<Option<Shard>>,
        subjects: &[Subject],
        threads: usize,
        mut limits: Limits,
    ) -> Result<Option<Cut>> {
        let interrupted = Arc::new(AtomicBool::new(false));
        limits.cancel = Some(Arc::clone(&interrupted));
        ctrlc::set_handler(move || interrupted.store(true, Ordering::Relaxed))?;
        let Some((jobs, experiment, done)) = lock(shared)
            .as_ref()
            .map(|results| (results.missing(), results.experiment.clone(), results.trials.len()))
        else {
            return Ok(None);
        };
        let (progress, total, mut saved) = (
            Arc::new(terminal::ProgressDisplay::new(Some(jobs.len() as u64))),
            done + jobs.len(),
            Instant::now(),
        );
        let (heartbeat, bar) = (limits.progress.take(), Arc::clone(&progress));
        limits.progress = Some(Arc::new(move |stage, count| {
            heartbeat.iter().for_each(|heartbeat| heartbeat(stage, count));
            if stage == "silence" && count > LONG_SCAN {
                bar.say(|| super::run::progress_line(stage, count));
            }
        }));
        let watch = Watch::new(&limits);
        let work =
            |&(n, number): &(usize, usize)| match subjects.iter().find(|subject| subject.world.size() == n) {
                Some(subject) if watch.poll("trials", number).is_ok() => {
                    Trial::run(subject, &experiment.plan(number, &limits), experiment.seed, number)
                }
                _ => Ok(None),
            };
        parallel::for_each(&jobs, threads, work, |_, trial| {
            let mut shared = lock(shared);
            let Some((results, trial)) = shared.as_mut().zip(trial) else { return Ok(()) };
            results.trials.push(trial);
            progress.advance();
            progress.say(|| format!("{} of {} trials", grouped(results.trials.len()), grouped(total)));
            if let Some(path) = self.out.as_ref().filter(|_| saved.elapsed() >= SAVE_EVERY) {
                results.save(path)?;
                saved = Instant::now();
            }
            Ok(())
        })?;
        Ok(watch.poll("trials", 0).err())
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn resume(results: &mut Shard, earlier: Shard, store: &Path) -> Result<()> {
    let other_shard = (earlier.shard != results.shard)
        .then(|| format!("the shard: {} and {}", earlier.shard, results.shard));
    if let Some(difference) = earlier.mismatch(results).or(other_shard) {
        bail!(
            "{} holds the trials of another experiment, which differs in {difference}; remove it or choose another --out",
            store.display()
        );
    }
    terminal::note(format!(
        "going on from {} in {}",
        counted(earlier.trials.len(), "finished trial"),
        store.display()
    ));
    if earlier.experiment.behaviour.is_none() {
        terminal::note(UNKNOWN_BEHAVIOUR);
    }
    results.trials = earlier.trials;
    Ok(())
}

/// Keeps the finished trials, and shows the sizes that are complete. The finished trials of any
/// other size are the faster ones, so their mean would mislead.
fn stop_early(
    results: Option<&mut Shard>,
    cut: &Cut,
    (store, seed): (&Path, u64),
    globals: &Globals,
) -> Result<()> {
    let reason = if *cut == Cut::Cancelled { "interrupted".into() } else { cut.to_string() };
    let (mut json, mut text) = (json!({ "seed": seed, "rows": [], "fit": null }), None);
    match results {
        None => terminal::note(format!("{reason} before the first trial")),
        Some(results) => {
            results.save(store)?;
            let (missing, kept) = (results.missing(), counted(results.trials.len(), "finished trial"));
            terminal::note(format!(
                "{reason} with {} to go; {} keeps {kept}, and the same command goes on from there",
                grouped(missing.len()),
                store.display()
            ));
            let incomplete: BTreeSet<_> = missing.into_iter().map(|(n, _)| n).collect();
            results.trials.retain(|trial| !incomplete.contains(&trial.n));
            if !results.trials.is_empty() {
                let summary = Timed::of(results);
                (json, text) = (
                    summary.json(),
                    Some(summary.text() + "Only the sizes whose trials all finished are shown."),
                );
            }
        }
    }
    (json["interrupted"], json["cut"]) = (true.into(), cut.to_string().into());
    if globals.json { terminal::print_json(&json) } else { text.into_iter().try_for_each(terminal::print) }
}
