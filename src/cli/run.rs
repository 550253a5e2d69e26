use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::json;
use spatial_pp_checks::Limits;

use super::backstop::Backstop;
use super::exit::Exit;
use super::onwards::Onwards;
use super::options::{Globals, Panel, RunOptions, TargetArgs};
use super::{hints, terminal};
use crate::base::words::counted;
use crate::base::{Error, Result, files, values};
use crate::library::{self, MAX_KEPT_STEPS, Ran};
use crate::render::image::{self, ImageFormat};
use crate::render::{labels, viewer};
use crate::simulation::{Ending, Recording};
use crate::subject::Setup;
use crate::traces::Trace;

const WINDOW: usize = 10_000;

/// Run one random schedule, and judge the result exactly
#[derive(clap::Args)]
#[command(mut_arg("holding", |holding| holding.hide(true)))]
pub struct RunArgs {
    /// Write the final labels as CSV
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,

    /// Write how many agents are in each kind of state over time, as CSV
    #[arg(long, value_name = "FILE", conflicts_with = "schedule")]
    counts: Option<PathBuf>,

    /// Write the error of the labels over time, as CSV
    #[arg(long, value_name = "FILE", conflicts_with = "schedule")]
    errors: Option<PathBuf>,

    /// Draw the final configuration as .svg, .png or .pdf, or all steps as .html; with --counts, or for a run on counts, draw the counts over time; with --errors, --speed or an accuracy, the error
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    panel: Panel,

    /// Write the run as a trace
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// A trace keeps the last so many interactions that changed something [default: 10000; with --from-trace, 500000]
    #[arg(long, value_name = "STEPS", value_parser = values::positive_count)]
    trace_window: Option<usize>,

    /// If the run ends stuck or wrong, find a small run that fails in the same way, and write that one to --trace and --plot
    #[arg(long, conflicts_with = "counts")]
    shrink: bool,

    /// Follow these pairs, initiator first and counted from 0, in place of the random scheduler; 0-1:HT also says how coins fall
    #[arg(long, value_name = "PAIRS", conflicts_with_all = ["fault_at", "max_time"])]
    schedule: Option<String>,

    #[command(flatten)]
    target: TargetArgs,

    #[command(flatten)]
    onwards: Onwards,

    #[command(flatten)]
    options: RunOptions,
}

impl RunArgs {
    pub(super) fn execute(self, program: &Setup, globals: &Globals) -> Result<Exit> {
        let setup = &self.target.setup(program)?;
        files::check_outputs(
            &[&self.labels, &self.counts, &self.errors, &self.plot, &self.trace],
            &self.onwards.among(self.target.files()),
        )?;
        terminal::admit_picture(self.plot.as_deref())?;
        terminal::note_misnamed("CSV", &[&self.labels, &self.counts, &self.errors]);
        terminal::note_misnamed("JSON", &[&self.trace]);
        let seed = globals.choose_seed();
        let (mut limits, progress) = (self.options.limits(), terminal::ProgressDisplay::new(None));
        limits.progress = Some(Arc::new(move |stage, count| {
            if !progress.say_if_scanning(stage, count) {
                progress.say(|| progress_line(stage, count));
            }
        }));
        let nothing = json!({ "stabilised": false, "ending": Ending::Unfinished, "seed": seed });
        let last_words = globals.last_words(nothing);
        let backstop = Backstop::arm(&mut limits, last_words.clone());
        let (fork, after_the_run) =
            (self.onwards.fork(setup, &self.target.settings.given()?, &limits)?, self.options.limits());
        let mut run = library::run(setup.clone())
            .seed(seed)
            .limits(limits)
            .plan(self.options.plan()?)
            .plotted(self.plot.is_some())
            .needing_labels(self.labels.is_some());
        if self.counts.is_some() {
            run = run.keep_counts();
        }
        if self.errors.is_some() {
            run = run.keep_errors();
        }
        if self.trace.is_some() {
            run = run.keep_steps(self.window());
        }
        if let Some(text) = &self.schedule {
            run = run.steps(text);
        }
        let outcome = match fork {
            Some(fork) => run.onwards(fork),
            None => run.on(self.target.population(setup, globals)?),
        };
        let ran = match outcome {
            Err(Error::Inconclusive(cut)) => {
                drop((backstop, run));
                last_words(&cut);
                return Ok(Exit::Inconclusive);
            }
            outcome => outcome?,
        };
        drop((backstop, run));

        let is_short = |kept: &&Recording| kept.opens_at > 0 && kept.steps.len() < self.window();
        if let Some(kept) = ran.trace.as_ref().map(|trace| &trace.recording).filter(is_short) {
            terminal::note(format!(
                "note: the states are large, so the trace has only the last {}; a larger --trace-window keeps more",
                counted(kept.steps.len(), "step")
            ));
        }
        let small = match ran.ending() {
            Ending::Wrong if self.shrink => (ran.shrunk(&after_the_run))
                .inspect_err(|reason| terminal::note(format!("note: the run is kept whole: {reason}")))
                .ok(),
            _ => ran.shrunk_if_easy(&after_the_run),
        };
        let written = self.write_files(&ran, small.as_ref().filter(|_| self.shrink));
        let (mut json, mut text) = (ran.json(), ran.text()?);
        if let Some(small) = &small {
            json["shrunk"] = small.shrunk_json(&Limits::default())?;
            text += &format!("\n\n{}", small.shrunk_story(&Limits::default())?.trim_end());
        }
        if matches!(ran.ending(), Ending::Wrong | Ending::Disconnected) && self.plot.is_none() {
            let is_to_shrink = small.is_some() && !self.shrink;
            text += "\n";
            text += &match &self.trace {
                Some(path) if !is_to_shrink => hints::for_trace(path),
                _ => hints::for_this_command(
                    seed,
                    if is_to_shrink { "--shrink --plot failure.html" } else { "--plot failure.html" },
                ),
            };
        }
        terminal::report_failures(written.into_iter().chain([globals.print(json, text)]))?;
        let status = ran.ending().into();
        // Freeing millions of labels one by one would only delay the exit.
        std::mem::forget(ran);
        Ok(status)
    }

    fn window(&self) -> usize {
        self.trace_window.unwrap_or(if self.onwards.from_trace.is_some() { MAX_KEPT_STEPS } else { WINDOW })
    }

    /// `small` takes the place of the run in the trace and the plot.
    fn write_files(&self, ran: &Ran, small: Option<&Trace>) -> Vec<Result<()>> {
        let trace = self.trace.iter().zip(small.or(ran.trace.as_ref())).map(|(path, trace)| trace.save(path));
        let counts = self.counts.iter().map(|path| ran.save_counts(path));
        let labels = self.labels.iter().map(|path| files::write_file(path, |out| labels::write(ran, out)));
        let plot = self.plot.iter().map(|path| self.draw(path, ran, small));
        let errors = self.errors.iter().map(|path| ran.save_errors(path));
        trace.chain(counts).chain(errors).chain(labels).chain(plot).collect()
    }

    fn draw(&self, path: &Path, ran: &Ran, small: Option<&Trace>) -> Result<()> {
        let wants_steps = ImageFormat::named_by(path)? == Some(ImageFormat::Html) && ran.end.kinds.is_none();
        // Approximate labels settle at the beginning of a run, so the page needs that.
        let window =
            ran.world().accuracy().map_or(self.window(), |_| self.trace_window.unwrap_or(MAX_KEPT_STEPS));
        match small
            .cloned()
            .map(Ok)
            .or_else(|| wants_steps.then(|| ran.last_steps(window, &Limits::default())))
        {
            Some(Ok(trace)) => return viewer::save(path, self.panel.number, &trace, &Limits::default()),
            Some(Err(reason)) => {
                terminal::note(format!("note: {} shows only the end, since {reason}", path.display()))
            }
            None => {}
        }
        image::save(path, &ran.plot(), self.panel.number)
    }
}

fn progress_line(stage: &str, count: usize) -> String {
    match stage {
        "silence" => "establishing silence".into(),
        "states" => format!("finding the states that act on each other: {} tried", counted(count, "pair")),
        "starting" => format!("drawing the start: {}", counted(count, "agent")),
        "recording" => format!("making the trace: {}", counted(count, "step")),
        "looking back" => "finding the moment at which it became correct".into(),
        _ => counted(count, "interaction"),
    }
}
