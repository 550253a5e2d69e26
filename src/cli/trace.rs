use std::path::{Path, PathBuf};

use anyhow::Result;
use serde_json::{Value, json};
use spatial_pp_checks::Limits;

use super::options::{Globals, SearchLimits};
use super::{Exit, terminal};
use crate::base::files;
use crate::base::words::counted;
use crate::render::{Tone, paint, viewer};
use crate::simulation::Ending;
use crate::subject::{Setup, Variant};
use crate::traces::{Outcome, Trace};

#[derive(clap::Subcommand)]
pub enum TraceCommand {
    /// Print each step, with what it changed
    #[command(after_help = "Example:\n  spp trace show wrong.itf.json")]
    Show { file: PathBuf },

    /// Run each step again through the specification, and name the first that differs
    #[command(
        after_help = "Examples:\n  spp trace replay wrong.itf.json\n  spp trace replay wrong.itf.json --variant repaired"
    )]
    Replay {
        file: PathBuf,

        /// Show what this variant does on the same schedule
        #[arg(long)]
        variant: Option<Variant>,
    },

    /// Make one page, which works offline, to step through the trace
    #[command(after_help = "Example:\n  spp trace html wrong.itf.json --out wrong.html")]
    Html {
        file: PathBuf,

        #[arg(long, value_name = "FILE")]
        out: PathBuf,

        /// Where a trace too long for one page begins [default: so as to show its end]
        #[arg(long, value_name = "STEP")]
        from: Option<usize>,
    },

    /// Draw the last step as SVG
    #[command(after_help = "Example:\n  spp trace svg wrong.itf.json --out wrong.svg")]
    Svg {
        file: PathBuf,

        #[arg(long, value_name = "FILE")]
        out: PathBuf,
    },
}

impl TraceCommand {
    pub(super) fn execute(self, setup: &Setup, globals: &Globals) -> Result<Exit> {
        let catalog = &*setup.catalog;
        let limits = SearchLimits::default().limits(globals);
        let draw = |file: &Path, out: PathBuf, render: &dyn Fn(&Trace) -> Result<String>| {
            files::check_outputs(&[&Some(out.clone())], &[file])?;
            let trace = Trace::load(file, catalog)?;
            warn_if_altered(&trace, &limits)?;
            files::write_text(&out, &render(&trace)?)?;
            globals
                .print(json!({ "written": out.display().to_string() }), format!("wrote {}", out.display()))
                .map(|()| Exit::Success)
        };
        match self {
            Self::Show { file } => {
                let trace = Trace::load(&file, catalog)?;
                warn_if_altered(&trace, &limits)?;
                show(&trace, &limits, globals).map(|()| Exit::Success)
            }
            Self::Replay { file, variant } => {
                let trace = Trace::load(&file, catalog)?;
                let Some(variant) =
                    variant.filter(|&variant| Some(variant) != trace.subject.settings.variant)
                else {
                    return replay(&trace, &limits, globals);
                };
                let other = trace.under_variant(catalog, variant)?;
                show(&other, &limits, globals)?;
                // A schedule that ends before the other variant does is no failure of it.
                Ok(if matches!(other.outcome, Outcome::Run(Ending::Wrong | Ending::Disconnected)) {
                    Exit::Failure
                } else {
                    Exit::Success
                })
            }
            Self::Html { file, out, from } => draw(&file, out, &|trace| viewer::html(trace, from, &limits)),
            Self::Svg { file, out } => draw(&file, out, &|trace| viewer::last_picture(trace, &limits)),
        }
    }
}

fn warn_if_altered(trace: &Trace, limits: &Limits) -> Result<()> {
    if let Some((step, reason)) = trace.first_difference(limits)? {
        terminal::note(format!("warning: this trace does not replay; at step {step}, {reason}"));
    }
    Ok(())
}

fn show(trace: &Trace, limits: &Limits, globals: &Globals) -> Result<()> {
    let (conclusion, mut cursor, mut steps) =
        (trace.conclusion(limits)?, trace.start()?, Vec::<Value>::new());
    if !globals.json {
        return terminal::print(format!(
            "{}\n{}{}",
            trace.subject.title(),
            trace.narrative()?,
            conclusion.text
        ));
    }
    for step in &trace.recording.steps {
        let line = trace.line(step, &cursor)?;
        steps.push(json!({ "interaction": step.interaction, "pair": step.pair, "measurement": line.measurement, "rule": step.rule, "changes": line.changes }));
        cursor.apply(step)?;
    }
    terminal::print_json(
        &json!({ "settings": trace.subject.settings, "steps": steps, "cycle_from": trace.cycle_from(), "conclusion": conclusion.text }),
    )
}

fn replay(trace: &Trace, limits: &Limits, globals: &Globals) -> Result<Exit> {
    let (title, steps) = (trace.subject.title(), trace.recording.steps.len());
    let Some((step, reason)) = trace.first_difference(limits)? else {
        let conclusion = trace.conclusion(limits)?.text;
        let text = format!(
            "{title}\n{} {}.\n{conclusion}",
            paint("The trace replays:", Tone::Good),
            counted(steps, "step")
        );
        return globals
            .print(json!({ "replays": true, "steps": steps, "conclusion": conclusion, "start_on_trust": trace.start_is_legal()?.is_none() }), text)
            .map(|()| Exit::Success);
    };
    let text =
        format!("{title}\n{} {reason}", paint(format!("The trace differs at step {step}:"), Tone::Bad));
    globals.print(json!({ "replays": false, "step": step, "reason": reason }), text).map(|()| Exit::Failure)
}
