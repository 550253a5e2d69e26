use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use serde_json::json;
use spatial_pp_checks::{Cut, Limits};

use super::backstop::Backstop;
use super::options::{Globals, RunOptions, TargetArgs};
use super::{Exit, terminal};
use crate::base::digest::digest;
use crate::base::words::{counted, grouped};
use crate::base::{files, values};
use crate::library;
use crate::library::Campaign;
use crate::render::image::{self, ImageFormat};
use crate::render::timing;
use crate::statistics::{Formula, Part, Shard, Timing};
use crate::subject::{Settings, Setup, Variant};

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
  spp time leader -k 1 -n 1e2,1e3,1e4,1e5 --trials 200 --at-most 'n^(1/2)'
  spp time greenish -k 1 -n 1e2,1e3 --versus leader
  spp time vector -n 1e6 --trials 300 --seed 7 --shard 2/3 --out shard-2.json"
)]
pub struct TimeArgs {
    /// Runs for each size
    #[arg(long, value_name = "T", default_value = "100", value_parser = values::positive_count, allow_negative_numbers = true)]
    trials: usize,

    /// Run only the I-th of M shares of the trials, counted from 1
    #[arg(long, value_name = "I/M", requires = "out")]
    shard: Option<Part>,

    /// Keep the trials in this file, for `merge`; if it has some already, go on from them
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// Time this protocol too, on the same sizes, and give the ratio of the means. Write leader:printed for a variant
    #[arg(long, value_name = "PROTOCOL", conflicts_with_all = ["shard", "out"], help_heading = "Tests")]
    versus: Option<String>,

    #[command(flatten)]
    outputs: Outputs,

    #[command(flatten)]
    target: TargetArgs,

    #[command(flatten)]
    options: RunOptions,
}

/// Join shards into what one `time` would have printed
#[derive(clap::Args)]
#[command(after_help = "Example:\n  spp merge shard-*.json --csv times.csv")]
pub struct MergeArgs {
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

    /// Plot growth, distribution and progress, as .svg, .png or .html
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Test that the mean is O(F), such as 'n^(1/2)' or 'n*log(n)'. Exits 1 if that is contradicted, and 3 if it is undecided
    #[arg(long, value_name = "F", allow_hyphen_values = true, help_heading = "Tests")]
    at_most: Option<String>,

    /// The same for Ω(F)
    #[arg(long, value_name = "F", allow_hyphen_values = true, help_heading = "Tests")]
    at_least: Option<String>,
}

impl Outputs {
    fn check(&self, other: &Option<PathBuf>, inputs: &[&Path]) -> Result<()> {
        for (flag, bound) in [("--at-most", &self.at_most), ("--at-least", &self.at_least)] {
            bound.as_deref().map(Formula::parse).transpose().context(flag)?;
        }
        ImageFormat::admit(self.plot.as_deref())?;
        terminal::note_misnamed("CSV", &[&self.csv, &self.trials_csv]);
        files::check_outputs(&[&self.csv, &self.trials_csv, &self.plot, other], inputs)
    }

    fn bounds(&self) -> impl Iterator<Item = &String> {
        self.at_most.iter().chain(&self.at_least)
    }

    fn note_unwritten(&self) {
        for path in [&self.csv, &self.trials_csv, &self.plot].into_iter().flatten() {
            terminal::note(format!("note: {} is not written until all trials have finished", path.display()));
        }
    }

    fn write(&self, results: Shard, versus: Option<&Timing>, globals: &Globals) -> Result<Exit> {
        let summary = Timing::of(results);
        let (mut json, mut text) = (summary.json(), summary.text());
        let mut ending = summary.ending().into();
        if let Some(other) = versus {
            let (lines, entry) = timing::comparison(&summary, other);
            (json["versus"], text, ending) =
                (entry, text + &lines, Exit::from(other.ending()).or_worse(ending));
        }
        let upper = self.at_most.iter().map(|bound| summary.at_most(bound));
        let tests = upper
            .chain(self.at_least.iter().map(|bound| summary.at_least(bound)))
            .collect::<Result<Vec<_>, _>>()?;
        if let Some(verdict) = tests.iter().map(|test| test.verdict).max() {
            let (lines, entry) = timing::tests_of_bounds(&tests, verdict);
            (json["test"], text, ending) = (entry, text + &lines, Exit::from(verdict).or_worse(ending));
        }
        let printed = [globals.print(json, text)].into_iter();
        let rows = self.csv.iter().map(|path| files::write_file(path, |out| summary.write_csv(out)));
        let trials =
            self.trials_csv.iter().map(|path| files::write_file(path, |out| summary.write_trials_csv(out)));
        let plot = self.plot.iter().map(|path| image::save(path, &summary.plot()));
        terminal::report_failures(printed.chain(rows).chain(trials).chain(plot))?;
        Ok(ending)
    }
}

impl MergeArgs {
    pub(super) fn execute(mut self, globals: &Globals) -> Result<Exit> {
        self.files = self.files.iter().flat_map(|pattern| files::matching(pattern)).collect();
        self.outputs.check(&None, &self.files.iter().map(PathBuf::as_path).collect::<Vec<_>>())?;
        let results = Shard::merge(&self.files)?;
        if self.files.len() > 1 && results.experiment.behaviour.is_none() {
            terminal::note(UNKNOWN_BEHAVIOUR);
        }
        self.outputs.write(results, None, globals)
    }
}

impl TimeArgs {
    pub(super) fn execute(self, setup: &Setup, globals: &Globals) -> Result<Exit> {
        self.outputs.check(&self.out, &self.target.population.files())?;
        ensure!(
            self.shard.is_none() || globals.seed.is_some(),
            "--shard needs --seed, since all shards must share one"
        );
        ensure!(
            self.shard.is_none() || self.outputs.bounds().next().is_none(),
            "a shard has only some of the trials; give the bound to `merge`"
        );
        let (mut limits, store) =
            (self.options.limits(), self.out.clone().unwrap_or_else(|| self.default_store(globals)));
        let is_stored = store.metadata().is_ok_and(|file| file.len() > 0);
        let earlier = is_stored.then(|| Shard::load(&store)).transpose()?;
        let seed = globals
            .seed
            .or(earlier.as_ref().map(|earlier| earlier.experiment.seed))
            .unwrap_or_else(|| globals.choose_seed());

        let shared = Arc::new(OnceLock::<Campaign>::new());
        let last_words = {
            let (shared, store, globals) = (Arc::clone(&shared), store.clone(), globals.clone());
            move |cut: &Cut| {
                if let Err(error) = stop_early(shared.get(), cut, (&store, seed), &globals) {
                    terminal::note(format!("error: {error:#}"));
                }
            }
        };
        let backstop = Backstop::arm(&mut limits, last_words);
        let (population, sizes) = self.target.population.load(&self.target.settings, &globals.input)?;
        for bound in self.outputs.bounds() {
            sizes.iter().try_for_each(|&n| Formula::parse(bound)?.require_positive(n as f64))?;
        }
        let runs = |setup, population| {
            let runs = library::time(setup).population(population).sizes(sizes.clone()).trials(self.trials);
            runs.seed(seed).threads(globals.threads()).plan(self.options.plan())
        };
        let campaign =
            runs(self.target.setup(setup), population).campaign(self.shard.unwrap_or(Part::WHOLE))?;
        let versus = self.versus.as_deref().map(|name| {
            // For the epidemic `-k` is no dimension, so each protocol has its own population.
            let other = self.other_setup(setup, name)?;
            let (population, _) = self.target.population.load(&other.settings, &globals.input)?;
            runs(other, population).campaign(Part::WHOLE)
        });
        let versus = versus.transpose().context("--versus")?;
        // A fingerprint takes a moment, which a command that will store nothing can spare.
        let may_store = is_stored || self.out.is_some() || limits.time.is_some();
        if may_store {
            campaign.take_fingerprint();
        }
        if let Some(earlier) = earlier {
            resume(&campaign, earlier, &store)?;
        }

        let campaign = shared.get_or_init(|| campaign);
        let interrupted = Arc::new(AtomicBool::new(false));
        limits.cancel = Some(Arc::clone(&interrupted));
        ctrlc::set_handler(move || interrupted.store(true, Ordering::Relaxed))?;
        let mut cut = self.run_missing(campaign, limits.clone())?;
        if let Some(other) = versus.as_ref().filter(|_| cut.is_none()) {
            cut = self.run_missing(other, limits)?;
        }
        drop(backstop);
        if let Some(cut) = cut {
            if !may_store {
                campaign.take_fingerprint();
            }
            self.outputs.note_unwritten();
            return stop_early(Some(campaign), &cut, (&store, seed), globals).map(|()| Exit::Inconclusive);
        }
        let saved = self.out.iter().try_for_each(|path| campaign.shard().save(path));
        let status = self.outputs.write(
            campaign.shard().clone(),
            versus.map(Campaign::into_shard).map(Timing::of).as_ref(),
            globals,
        );
        let status = saved.and(status)?;
        if self.out.is_none() && is_stored {
            std::fs::remove_file(&store)?;
        }
        Ok(status)
    }

    /// Another variant keeps all the parameters. Another protocol keeps only the dimension and the environment.
    fn other_setup(&self, program: &Setup, name: &str) -> Result<Setup> {
        let (protocol, variant) = match name.split_once(':') {
            None => (name, None),
            Some((protocol, "printed")) => (protocol, Some(Variant::Printed)),
            Some((protocol, "repaired")) => (protocol, Some(Variant::Repaired)),
            Some((_, other)) => bail!("there is no variant {other:?}; choose printed or repaired"),
        };
        let own = self.target.settings.clone();
        let kept = match own.name() == protocol {
            true => own,
            false => Settings { k: own.k, range: own.range, noise: own.noise, ..Settings::default() },
        };
        Ok(Setup {
            settings: Settings { protocol: Some(protocol.into()), variant, ..kept },
            ..program.clone()
        })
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

    /// Runs the campaign with a progress bar, until it is done or Ctrl-C or a limit stops it.
    fn run_missing(&self, campaign: &Campaign, mut limits: Limits) -> Result<Option<Cut>> {
        let missing = campaign.shard().missing().len();
        let (total, mut saved) = (campaign.shard().trials.len() + missing, Instant::now());
        let progress = Arc::new(terminal::ProgressDisplay::new(Some(missing as u64)));
        let (heartbeat, bar) = (limits.progress.take(), Arc::clone(&progress));
        limits.progress = Some(Arc::new(move |stage, count| {
            heartbeat.iter().for_each(|heartbeat| heartbeat(stage, count));
            if stage == "silence" && count > LONG_SCAN {
                bar.say(|| super::run::progress_line(stage, count));
            }
        }));
        campaign.run(&limits, |shard| {
            progress.advance();
            progress.say(|| format!("{} of {} trials", grouped(shard.trials.len()), grouped(total)));
            if let Some(path) = self.out.as_ref().filter(|_| saved.elapsed() >= SAVE_EVERY) {
                shard.save(path)?;
                saved = Instant::now();
            }
            Ok(())
        })
    }
}

fn resume(campaign: &Campaign, earlier: Shard, store: &Path) -> Result<()> {
    let (kept, is_unknown) =
        (counted(earlier.trials.len(), "finished trial"), earlier.experiment.behaviour.is_none());
    campaign.shard().resume(earlier, store)?;
    terminal::note(format!("going on from {kept} in {}", store.display()));
    if is_unknown {
        terminal::note(UNKNOWN_BEHAVIOUR);
    }
    Ok(())
}

/// Keeps the finished trials, and shows the sizes that are complete.
fn stop_early(
    campaign: Option<&Campaign>,
    cut: &Cut,
    (store, seed): (&Path, u64),
    globals: &Globals,
) -> Result<()> {
    let reason = if *cut == Cut::Cancelled { "interrupted".into() } else { cut.to_string() };
    let (mut json, mut text) = (json!({ "seed": seed, "rows": [], "fit": null }), None);
    match campaign.map(Campaign::shard) {
        None => terminal::note(format!("{reason} before the first trial")),
        Some(mut shard) => {
            shard.save(store)?;
            terminal::note(format!(
                "{reason} with {} to go; {} keeps {}, and the same command goes on from there",
                grouped(shard.missing().len()),
                store.display(),
                counted(shard.trials.len(), "finished trial")
            ));
            if let Some(timing) = shard.clone().complete_sizes().map(Timing::of) {
                (json, text) = (
                    timing.json(),
                    Some(timing.text() + "Only the sizes whose trials all finished are shown."),
                );
            }
        }
    }
    (json["interrupted"], json["cut"]) = (true.into(), cut.to_string().into());
    if globals.json { globals.print_json(json) } else { text.into_iter().try_for_each(terminal::print) }
}
