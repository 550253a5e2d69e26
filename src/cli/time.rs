use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use serde_json::json;
use spatial_pp_checks::{Cut, Limits};

use super::backstop::{self, Backstop};
use super::exit::Exit;
use super::onwards::Onwards;
use super::options::{Globals, RunOptions, TargetArgs};
use super::settings::{Assignment, naming};
use super::terminal;
use super::time_outputs::Outputs;
use crate::base::digest::digest;
use crate::base::words::{counted, grouped};
use crate::base::{Error, InContext, Result, bail, ensure, files, values};
use crate::library;
use crate::library::{Campaign, Store, UNKNOWN_BEHAVIOUR};
use crate::populations::Population;
use crate::statistics::{Formula, Part, Shard, Timing};
use crate::subject::{Settings, Setup, Variant, released};

/// Time many runs, on all cores
#[derive(clap::Args)]
#[command(
    after_help = "Ctrl-C or --timeout keeps the finished trials, and the same command goes on from them."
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

    /// Time this protocol too, on the same sizes, and give the ratio of the means. Write NAME:printed for a variant
    #[arg(long, value_name = "PROTOCOL", conflicts_with_all = ["shard", "out", "from_trace"], help_heading = "Tests")]
    versus: Option<String>,

    /// Estimate the chance that the parallel time is above T, down to about 1e-12. Exits 3 if that is inconclusive
    #[arg(long, value_name = "T", value_parser = values::duration, allow_negative_numbers = true, conflicts_with = "versus", help_heading = "Tests")]
    tail: Option<f64>,

    /// For --tail, each trial follows so many copies of a run [default: 1000]
    #[arg(long, value_name = "M", value_parser = values::positive_count, requires = "tail", help_heading = "Tests")]
    copies: Option<usize>,

    #[command(flatten)]
    onwards: Onwards,

    #[command(flatten)]
    outputs: Outputs,

    #[command(flatten)]
    target: TargetArgs,

    #[command(flatten)]
    options: RunOptions,
}

/// Join shards into what one `time` would have printed
#[derive(clap::Args)]
pub struct MergeArgs {
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    outputs: Outputs,
}

impl MergeArgs {
    pub(super) fn execute(mut self, program: &Setup, globals: &Globals) -> Result<Exit> {
        self.files = self.files.iter().flat_map(|pattern| files::matching(pattern)).collect();
        self.outputs.check(&None, &self.files.iter().map(PathBuf::as_path).collect::<Vec<_>>())?;
        let results = Shard::merge(&self.files)?;
        if self.files.len() > 1 && results.experiment.behaviour.is_none() {
            terminal::note(UNKNOWN_BEHAVIOUR);
        }
        self.outputs.write(&[Timing::of(results, &program.catalog)], None, globals)
    }
}

impl TimeArgs {
    pub(super) fn execute(self, program: &Setup, globals: &Globals) -> Result<Exit> {
        let setup = &self.target.settings.applied_to(program, self.target.settings.given()?);
        ensure!(
            self.target.settings.sweep()?.is_none() || self.out.is_none() && self.versus.is_none(),
            "a sweep is several experiments, and --out, --shard and --versus take one; give them one value at a time"
        );
        let rival = self.versus.iter().map(Path::new).filter(|path| path.is_file());
        self.outputs
            .check(&self.out, &self.onwards.among(self.target.files().into_iter().chain(rival).collect()))?;
        ensure!(
            self.shard.is_none() || globals.seed.is_some(),
            "--shard needs --seed, since all shards must share one"
        );
        ensure!(
            self.shard.is_none() || self.outputs.bounds().next().is_none(),
            "a shard has only some of the trials; give the bound to `merge`"
        );
        let out = self.out.as_deref().filter(|path| !files::is_stream(path));
        let _reservation = out.map(files::reserve).transpose()?;
        let path = self.out.clone().unwrap_or_else(|| self.default_store(setup, globals, ""));
        let (mut limits, earlier) = (self.options.limits(), Store::earlier(&path)?);
        let seed = globals
            .seed
            .or(earlier.as_ref().map(|earlier| earlier.experiment.seed))
            .unwrap_or_else(|| globals.choose_seed());

        // The stores are shared only once they have the earlier trials, which a save would otherwise replace.
        let shared = Arc::new(OnceLock::<Vec<Store>>::new());
        let for_rescue = Arc::clone(&shared);
        backstop::cancel_on_interrupt(&mut limits, move || {
            with_trials(&for_rescue).for_each(|store| drop(store.save()));
        })?;
        let (for_backstop, printer) = (Arc::clone(&shared), globals.clone());
        let backstop = Backstop::arm(&mut limits, move |cut| {
            if let Err(error) = stop_early(&Vec::from_iter(with_trials(&for_backstop)), cut, seed, &printer) {
                terminal::note(format!("error: {error}"));
            }
        });
        let stores = match self.open_stores(setup, globals, seed, (path, earlier), &limits) {
            Ok(stores) => shared.get_or_init(|| stores),
            Err(error) => {
                drop(backstop);
                let cut = error.into_cut()?;
                return stop_early(&[], &cut, seed, globals).map(|()| Exit::Inconclusive);
            }
        };

        let run_all = || {
            let mut cuts = stores.iter().map(|store| run_missing(&store.campaign, limits.clone()));
            cuts.find_map(Result::transpose).transpose()
        };
        let cut = if out.is_some() { stores[0].saving_during(run_all) } else { run_all() }?;
        if cut.is_none() && self.out.is_some() {
            // All trials are done, so a limit can now cost only the fingerprint.
            stores[0].await_fingerprint(&limits).ok();
        }
        drop(backstop);
        if let Some(cut) = cut {
            self.outputs.note_unwritten();
            return stop_early(&Vec::from_iter(stores), &cut, seed, globals).map(|()| Exit::Inconclusive);
        }
        self.finish(stores, globals)
    }

    /// One store for each protocol or value of a sweep, with the trials that it had.
    fn open_stores(
        &self,
        setup: &Setup,
        globals: &Globals,
        seed: u64,
        (path, earlier): (PathBuf, Option<Shard>),
        limits: &Limits,
    ) -> Result<Vec<Store>> {
        let fork = self.onwards.fork(setup, &self.target.settings.given()?, limits)?;
        let (population, sizes) = match &fork {
            Some(_) => (Population::generic(0, 2), Vec::new()),
            None => self.target.population.load(setup, &globals.input)?,
        };
        for bound in self.outputs.bounds() {
            sizes.iter().try_for_each(|&n| Formula::parse(bound)?.require_positive(n as f64))?;
        }
        let campaign = |setup, population| {
            let runs = library::time(setup).population(population).sizes(sizes.clone()).trials(self.trials);
            let runs = runs.seed(seed).threads(globals.threads()).plan(self.options.plan()?);
            let runs = self.tail.into_iter().fold(runs, library::Time::tail);
            let runs = self.copies.into_iter().fold(runs, library::Time::copies);
            fork.iter().fold(runs, library::Time::onwards).campaign(self.shard.unwrap_or(Part::WHOLE))
        };
        let spare =
            self.default_store(setup, globals, &self.shard.map_or(String::new(), |part| part.to_string()));
        let first = (Store::new(path, spare, campaign(setup.clone(), population)?, terminal::note), earlier);
        let further = |other: Setup| {
            // `-k` need not be the dimension, so each protocol has its own population.
            let (population, _) = self.target.population.load(&other, &globals.input)?;
            let path = self.default_store(&other, globals, &format!("beside another, seed {seed}"));
            let earlier = Store::earlier(&path)?;
            Ok::<_, Error>((
                Store::new(path.clone(), path, campaign(other, population)?, terminal::note),
                earlier,
            ))
        };
        let mut stores = vec![first];
        if let Some(name) = &self.versus {
            stores.push(self.other_setup(setup, name).and_then(further).context("--versus")?);
            let [own, other] = [0, 1].map(|place| stores[place].0.campaign.shard().experiment.until);
            ensure!(
                own == other,
                "--versus: one protocol is timed {own}, and the other {other}; choose with --until"
            );
        }
        if let Some(Assignment { name, values }) = self.target.settings.sweep()? {
            for value in &values[1..] {
                stores.push(further(setup.clone().set(name, value.clone()))?);
            }
        }
        let open = |(store, earlier): (Store, Option<Shard>)| {
            // A command that will probably store nothing can spare the fingerprint.
            if self.out.is_some() || limits.time.is_some() {
                store.begin_fingerprint();
            }
            earlier.map_or(Ok(()), |earlier| store.resume(earlier, limits)).map(|()| store)
        };
        stores.into_iter().map(open).collect()
    }

    /// Writes the results. Without --out, the stores go if that succeeds, and keep the trials if it fails.
    fn finish(&self, stores: &[Store], globals: &Globals) -> Result<Exit> {
        let saved = self.out.iter().try_for_each(|_| stores[0].save());
        let mut timings: Vec<_> = stores
            .iter()
            .map(|store| Timing::of(store.campaign.shard().clone(), &store.campaign.catalog))
            .collect();
        let versus = self.versus.as_ref().and_then(|_| timings.pop());
        if let Some(Assignment { name, values }) = self.target.settings.sweep()? {
            timings
                .iter_mut()
                .zip(values)
                .for_each(|(timing, value)| timing.swept = Some((name.clone(), value.clone())));
        }
        let status = self.outputs.write(&timings, versus.as_ref(), globals);
        for store in stores.iter().filter(|_| self.out.is_none()) {
            if status.is_ok() {
                std::fs::remove_file(&store.path).ok();
            } else if store.save().is_ok() {
                terminal::note(format!(
                    "note: {} keeps the trials for the next attempt",
                    store.path.display()
                ));
            }
        }
        let exit = status.as_ref().map_or(Exit::Inconclusive, |exit| *exit);
        terminal::report_failures([saved, status.map(drop)]).map(|()| exit)
    }

    /// Another variant keeps all the parameters. Another protocol keeps only the dimension and the environment, and two rule files share their start.
    fn other_setup(&self, setup: &Setup, name: &str) -> Result<Setup> {
        let (protocol, variant) = match name.split_once(':').filter(|_| !Path::new(name).is_file()) {
            None => (name, None),
            Some((protocol, "printed")) => (protocol, Some(Variant::Printed)),
            Some((protocol, "repaired")) => (protocol, Some(Variant::Repaired)),
            Some((_, other)) => bail!("there is no variant {other:?}; choose printed or repaired"),
        };
        let (own, other) = (self.target.settings.given()?, naming(protocol)?);
        let kept = match own.name() == protocol && own.rules.is_none() {
            true => own,
            false => Settings {
                start: own.start.filter(|_| own.rules.is_some() && other.rules.is_some()),
                k: own.k,
                range: own.range,
                graph: own.graph,
                noise: own.noise,
                conditions: own.conditions,
                ..Settings::default()
            },
        };
        Ok(self
            .target
            .settings
            .applied_to(setup, Settings { protocol: other.protocol, rules: other.rules, variant, ..kept }))
    }

    /// Named after the command, so that the same command finds it again. `role` tells its stores apart.
    fn default_store(&self, setup: &Setup, globals: &Globals, role: &str) -> PathBuf {
        let RunOptions { faults, max_time, scheduler, .. } = &self.options;
        let (settings, population) = (released::store_key(&setup.settings), &self.target.population);
        let until =
            self.options.until.given().ok().flatten().map_or(String::new(), |until| format!(" {until:?}"));
        let tail = self.tail.map_or(String::new(), |time| format!(" {time} {:?}", self.copies));
        let trace = self
            .onwards
            .from_trace
            .as_ref()
            .map_or(String::new(), |path| format!(" {path:?} {:?}", self.onwards.step));
        let command = format!(
            "({settings}, {population:?}, {}, {faults:?}, {max_time:?}, {scheduler:?}, {:?}){until}{tail}{trace}{role}",
            self.trials, globals.seed
        );
        format!("spp-time-{}.json", digest(command.bytes())).into()
    }
}

/// Runs the campaign with a progress bar, until it is done or Ctrl-C or a limit stops it.
fn run_missing(campaign: &Campaign, mut limits: Limits) -> Result<Option<Cut>> {
    let missing = campaign.shard().missing().len();
    let total = campaign.shard().trials.len() + missing;
    let progress = Arc::new(terminal::ProgressDisplay::new(Some(missing as u64)));
    let (heartbeat, bar) = (limits.progress.take(), Arc::clone(&progress));
    limits.progress = Some(Arc::new(move |stage, count| {
        heartbeat.iter().for_each(|heartbeat| heartbeat(stage, count));
        bar.say_if_scanning(stage, count);
    }));
    campaign.run(&limits, |shard| {
        progress.advance();
        progress.say(|| format!("{} of {} trials", grouped(shard.trials.len()), grouped(total)));
    })
}

/// The stores that are worth saving when the command cannot end in good order.
fn with_trials(stores: &OnceLock<Vec<Store>>) -> impl Iterator<Item = &Store> {
    stores.get().into_iter().flatten().filter(|store| store.finished() > 0)
}

/// Keeps the finished trials, and shows the sizes of the first protocol that are complete.
fn stop_early(stores: &[&Store], cut: &Cut, seed: u64, globals: &Globals) -> Result<()> {
    let reason = if *cut == Cut::Cancelled { "interrupted".into() } else { cut.to_string() };
    if stores.is_empty() {
        terminal::note(format!("{reason} before this command had finished a trial"));
    }
    let keep = |store: &&Store| {
        store.save()?;
        let missing = store.campaign.shard().missing().len();
        terminal::note(format!(
            "{reason} with {} to go; {} keeps {}, and the same command goes on from there",
            grouped(missing),
            store.path.display(),
            counted(store.finished(), "finished trial")
        ));
        Ok(())
    };
    let kept: Vec<_> = stores.iter().map(keep).collect();
    let timing = stores.first().and_then(|store| {
        Some(Timing::of(store.campaign.shard().clone().complete_sizes()?, &store.campaign.catalog))
    });
    let mut json = timing.as_ref().map_or(json!({ "seed": seed, "rows": [], "fit": null }), Timing::json);
    (json["interrupted"], json["cut"]) = (true.into(), cut.to_string().into());
    let text = timing.map(|timing| timing.text() + "Only the sizes whose trials all finished are shown.");
    let printed =
        if globals.json { globals.print_json(json) } else { text.into_iter().try_for_each(terminal::print) };
    terminal::report_failures(kept.into_iter().chain([printed]))
}
