//! Options that several commands share.

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use clap::Args;
use spatial_pp_checks::{Cut, Limits};

use super::population::{InputSlot, PopulationArgs};
use super::settings::SettingsArgs;
use super::terminal;
use super::until::UntilArgs;
use crate::base::words::{counted, grouped};
use crate::base::{Error, Result, ensure, machine, values};
use crate::library;
use crate::populations::Population;
use crate::simulation::scheduler::{Options, Scheduler};
use crate::simulation::{Faults, Plan};
use crate::subject::Setup;

#[derive(Args, Clone)]
#[command(next_help_heading = "Everywhere")]
pub struct Globals {
    /// Makes the command repeat exactly [default: chosen and printed]
    #[arg(long, global = true, value_name = "S")]
    pub seed: Option<u64>,

    /// Never changes a result [default: all cores]
    #[arg(long, global = true, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,

    /// Print one JSON object
    #[arg(long, global = true)]
    pub json: bool,

    #[arg(skip)]
    pub input: InputSlot,
}

impl Globals {
    /// Short enough to type, and exact in any reader of JSON.
    pub fn choose_seed(&self) -> u64 {
        self.seed.unwrap_or_else(|| rand::random_range(0..1_000_000_000))
    }

    pub fn threads(&self) -> usize {
        self.threads.map_or_else(machine::cores, usize::from)
    }

    /// What a command prints if a limit ends it before it has a result: `json` with the reason added.
    pub fn last_words(&self, mut json: serde_json::Value) -> impl FnOnce(&Cut) + Clone + Send + use<> {
        let globals = self.clone();
        move |cut| {
            json["cut"] = cut.to_string().into();
            globals.print(json, format!("inconclusive: {cut}")).ok();
        }
    }

    pub fn print(&self, json: serde_json::Value, text: impl std::fmt::Display) -> Result<()> {
        if self.json { self.print_json(json) } else { terminal::print(text) }
    }

    /// Prints nothing without `--json`.
    pub fn print_json(&self, mut json: serde_json::Value) -> Result<()> {
        if let Some((_, input)) = self.input.get() {
            json["input"] = serde_json::to_value(input).map_err(Error::input)?;
        }
        if self.json { terminal::print_json(&json) } else { Ok(()) }
    }
}

#[derive(Args)]
pub struct TargetArgs {
    #[command(flatten)]
    pub settings: SettingsArgs,

    #[command(flatten)]
    pub population: PopulationArgs,
}

impl TargetArgs {
    /// The program's protocols with the settings of this command.
    pub fn setup(&self, program: &Setup) -> Result<Setup> {
        ensure!(self.settings.sweep()?.is_none(), "only `time` takes a list of values; give one to --set");
        Ok(self.settings.applied_to(program, self.settings.given()?))
    }

    /// Those that the command reads.
    pub fn files(&self) -> Vec<&Path> {
        self.population
            .files()
            .into_iter()
            .chain(self.settings.graph_file())
            .chain(self.settings.rule_file())
            .collect()
    }

    pub fn has_population(&self) -> bool {
        self.population.is_given() || self.settings.graph_file().is_some() || self.settings.has_counts()
    }

    pub fn population(&self, setup: &Setup, globals: &Globals) -> Result<Population> {
        self.population.load_one(setup, &globals.input)
    }
}

#[derive(Args)]
pub struct Panel {
    /// Plot only this panel, counted from 1, without a title and in a size for a paper
    #[arg(long = "panel", value_name = "N", requires = "plot", value_parser = values::positive_count)]
    pub number: Option<usize>,
}

#[derive(Args, Default)]
#[command(next_help_heading = "Limits")]
pub struct SearchLimits {
    /// Stop as inconclusive beyond so many configurations, or classes where agents are alike
    #[arg(long, value_name = "N", value_parser = values::positive_count)]
    max_configurations: Option<usize>,

    /// Stop as inconclusive after so many seconds; in `verify`, each test has so long
    #[arg(long, value_name = "SECONDS", value_parser = values::duration)]
    timeout: Option<f64>,

    /// Stop as inconclusive above so many MiB [default: 70% of what is free, and at most 16384]
    #[arg(long, value_name = "MIB", value_parser = values::positive_count)]
    max_memory: Option<usize>,
}

impl SearchLimits {
    pub fn limits(&self, globals: &Globals) -> Limits {
        library::bounded(self.as_given(globals))
    }

    /// Without a default for the memory.
    pub fn as_given(&self, globals: &Globals) -> Limits {
        let mut limits = Limits::default();
        limits.configurations = self.max_configurations;
        limits.time = self.timeout.map(Duration::from_secs_f64);
        limits.memory = self.max_memory.map(|mebibytes| mebibytes.saturating_mul(1 << 20));
        limits.single_thread = globals.threads() == 1;
        limits
    }

    /// The limits of a whole command, which begins now, with its progress on standard error.
    pub fn for_command(&self, globals: &Globals) -> Limits {
        let (mut limits, progress) = (self.limits(globals), terminal::ProgressDisplay::new(None));
        let memory = grouped(limits.memory.unwrap_or(0) >> 20);
        limits.since = Some(Instant::now());
        limits.progress = Some(Arc::new(move |stage, count| {
            progress.say(|| match stage {
                "placements" => format!("{} searched", counted(count, "placement")),
                "queries" => format!("looking for a proof: {} queries", grouped(count)),
                _ => format!("{stage}: {} configurations (memory limit {memory} MiB)", grouped(count)),
            });
        }));
        limits
    }
}

#[derive(Args)]
pub struct RunOptions {
    #[command(flatten)]
    pub until: UntilArgs,

    #[command(flatten)]
    pub faults: Faults,

    /// Stop as unfinished at this parallel time [default: 10000 + 1000·n; with noise, speed or an accuracy, 1000]
    #[arg(long, value_name = "T", value_parser = values::duration, help_heading = "Limits")]
    pub max_time: Option<f64>,

    #[arg(long, value_enum, default_value_t, help_heading = "Limits")]
    pub scheduler: Scheduler,

    /// Stop as inconclusive after so many seconds; `time` keeps its finished trials
    #[arg(long, value_name = "SECONDS", value_parser = values::duration, help_heading = "Limits")]
    pub timeout: Option<f64>,

    /// Establish silence without trying the pairs that your protocol declares idle: faster, but it rests on `is_idle`
    #[arg(long, help_heading = "Limits")]
    pub trust_idle: bool,
}

impl RunOptions {
    /// The limit on the real time of a whole command, which begins now.
    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        (limits.time, limits.since) = (self.timeout.map(Duration::from_secs_f64), Some(Instant::now()));
        limits
    }

    pub fn plan(&self) -> Result<Plan> {
        Ok(Plan {
            until: self.until.given()?,
            options: Options { scheduler: self.scheduler, trusts_idle: self.trust_idle, skips_guards: false },
            max_time: self.max_time,
            faults: self.faults.clone(),
            ..Plan::default()
        })
    }
}
