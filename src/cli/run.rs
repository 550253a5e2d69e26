use std::path::PathBuf;
use std::sync::Arc;

use anyhow::{Context, Result};
use serde_json::json;

use super::backstop::Backstop;
use super::options::{Globals, RunOptions, TargetArgs};
use super::{Exit, terminal};
use crate::base::words::counted;
use crate::base::{Error, files, values};
use crate::library;
use crate::render::labels;
use crate::simulation::Ending;
use crate::subject::Setup;

/// Run one random schedule, and judge the result exactly
#[derive(clap::Args)]
#[command(after_help = "Examples:
  spp run leader -n 1e5 -k 3
  spp run self-stabilising --positions motes.csv --start two-frames --labels labels.csv --plot end.svg
  spp run election -n 1e8 --counts counts.csv --plot counts.svg
  spp run leader --variant printed --points '0 3 -5' --schedule '0-1 0-2 0-2'")]
pub struct RunArgs {
    /// Write the final labels as CSV
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,

    /// Write how many agents are in each kind of state over time, as CSV
    #[arg(long, value_name = "FILE", conflicts_with = "schedule")]
    counts: Option<PathBuf>,

    /// Draw the final configuration; with --counts, or for a run on counts, draw the counts over time
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    /// Write the run as a trace
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// A trace keeps the last so many interactions that changed something
    #[arg(long, value_name = "STEPS", default_value = "10000", value_parser = values::positive_count)]
    trace_window: usize,

    /// Follow these pairs, initiator first and counted from 0, in place of the random scheduler
    #[arg(long, value_name = "PAIRS", conflicts_with_all = ["fault_at", "max_time"])]
    schedule: Option<String>,

    #[command(flatten)]
    target: TargetArgs,

    #[command(flatten)]
    options: RunOptions,
}

impl RunArgs {
    pub(super) fn execute(self, setup: &Setup, globals: &Globals) -> Result<Exit> {
        files::check_outputs(
            &[&self.labels, &self.counts, &self.plot, &self.trace],
            &self.target.population.files(),
        )?;
        let seed = globals.choose_seed();
        let (mut limits, progress) = (self.options.limits(), terminal::ProgressDisplay::new(None));
        limits.progress = Some(Arc::new(move |stage, count| progress.say(|| progress_line(stage, count))));
        let nothing = json!({ "stabilised": false, "ending": Ending::Unfinished, "seed": seed });
        let last_words = globals.last_words(nothing);
        let backstop = Backstop::arm(&mut limits, last_words.clone());
        let mut run = library::run(self.target.setup(setup))
            .seed(seed)
            .limits(limits)
            .plan(self.options.plan())
            .needing_labels(self.labels.is_some());
        if self.counts.is_some() {
            run = run.keep_counts();
        }
        if self.trace.is_some() {
            run = run.keep_steps(self.trace_window);
        }
        if let Some(text) = &self.schedule {
            run = run.schedule(values::schedule(text).map_err(anyhow::Error::msg).context("--schedule")?);
        }
        let ran = match run.on(self.target.population()?) {
            Err(Error::Inconclusive(cut)) => {
                drop((backstop, run));
                last_words(&cut);
                return Ok(Exit::Inconclusive);
            }
            outcome => outcome?,
        };
        drop((backstop, run));

        self.trace.iter().try_for_each(|path| ran.save_trace(path))?;
        self.counts.iter().try_for_each(|path| ran.save_counts(path))?;
        if let Some(path) = &self.labels {
            files::write_file(path, |out| labels::write(&ran, out))?;
        }
        self.plot.iter().try_for_each(|path| files::write_text(path, &ran.plot()))?;
        globals.print(ran.json(), ran.text()?)?;
        let status = ran.ending().into();
        // Freeing millions of labels one by one would only delay the exit.
        std::mem::forget(ran);
        Ok(status)
    }
}

pub(super) fn progress_line(stage: &str, count: usize) -> String {
    match stage {
        "silence" => format!(
            "establishing silence: {} tried (see --trust-idle in docs/verdicts.md)",
            counted(count, "pair")
        ),
        "starting" => format!("drawing the start: {}", counted(count, "agent")),
        "looking back" => "finding the moment at which it became correct".into(),
        _ => counted(count, "interaction"),
    }
}
