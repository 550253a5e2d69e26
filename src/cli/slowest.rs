//! The search for slow starts and slow positions.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde_json::json;
use spatial_pp_checks::Limits;

use super::backstop::Backstop;
use super::exit::Exit;
use super::options::{Globals, TargetArgs};
use super::until::UntilArgs;
use super::{hints, terminal};
use crate::base::words::quoted;
use crate::base::{Error, Result, files, values};
use crate::library::{self, Slowest};
use crate::subject::Setup;

/// Search for slow starts and slow positions, as a lower bound on the worst case
#[derive(clap::Args)]
pub struct SlowestArgs {
    /// How often the slowest so far is varied; each round takes about 160 runs
    #[arg(long, value_name = "R", default_value = "20", value_parser = values::count, allow_negative_numbers = true)]
    rounds: usize,

    /// Fresh runs with which the winner is measured
    #[arg(long, value_name = "T", default_value = "200", value_parser = values::positive_count, allow_negative_numbers = true)]
    trials: usize,

    /// Vary only the start, as with given positions
    #[arg(long)]
    keep_positions: bool,

    /// Write the slowest case, for `time --from-trace`, `run --from-trace` and the viewer
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Stop a run as unfinished at this parallel time, which ends the search [default: 10000 + 1000·n]
    #[arg(long, value_name = "T", value_parser = values::duration, help_heading = "Limits")]
    max_time: Option<f64>,

    /// Stop as inconclusive after so many seconds
    #[arg(long, value_name = "SECONDS", value_parser = values::duration, help_heading = "Limits")]
    timeout: Option<f64>,

    #[command(flatten)]
    until: UntilArgs,

    #[command(flatten)]
    target: TargetArgs,
}

impl SlowestArgs {
    pub(super) fn execute(self, program: &Setup, globals: &Globals) -> Result<Exit> {
        let setup = &self.target.setup(program)?;
        files::check_outputs(&[&self.trace], &self.target.files())?;
        let (seed, until, mut limits) = (globals.choose_seed(), self.until.given()?, Limits::default());
        (limits.time, limits.since) = (self.timeout.map(Duration::from_secs_f64), Some(Instant::now()));
        let last_words = globals.last_words(json!({ "lower_bound": null, "seed": seed }));
        let backstop = Backstop::arm(&mut limits, last_words.clone());
        let entry = library::slowest(setup.clone()).seed(seed).limits(limits).threads(globals.threads());
        let entry = until.into_iter().fold(entry.rounds(self.rounds).trials(self.trials), Slowest::until);
        let entry = self.max_time.into_iter().fold(entry, Slowest::max_time);
        let entry = if self.keep_positions { entry.keeping_positions() } else { entry };
        let outcome = entry.on(self.target.population(setup, globals)?);
        drop((backstop, entry));
        if let Err(Error::Inconclusive(cut)) = &outcome {
            last_words(cut);
            return Ok(Exit::Inconclusive);
        }
        let found = outcome?;

        let timed = found.timing().until();
        let command = format!(
            "{} time --from-trace {} --trials {} --seed {seed}{}{}",
            hints::program(),
            self.trace.as_ref().map_or("slowest.itf.json".into(), |path| quoted(&path.to_string_lossy())),
            self.trials,
            until
                .map_or(String::new(), |_| format!(" --until {}", json!(timed).as_str().unwrap_or_default())),
            self.max_time.map_or(String::new(), |time| format!(" --max-time {time}")),
        );
        let lead = match self.trace {
            Some(_) => "To repeat the measurement:".into(),
            None => format!(
                "To repeat the measurement, run this command again with --seed {seed} --trace slowest.itf.json, and then:"
            ),
        };
        let mut json = found.json();
        json["command"] = command.as_str().into();
        let saved = self.trace.iter().map(|path| found.save_trace(path));
        terminal::report_failures(
            saved.chain([globals.print(json, format!("{found}\n{lead}\n  {command}"))]),
        )?;
        Ok(found.timing().ending().into())
    }
}
