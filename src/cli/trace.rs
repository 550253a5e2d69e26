use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use spatial_pp_checks::Limits;

use super::exit::Exit;
use super::options::{Globals, SearchLimits};
use super::{hints, terminal};
use crate::base::files;
use crate::base::words::counted;
use crate::base::{Result, ensure, values};
use crate::render::image::{self, ImageFormat};
use crate::render::viewer::{self, Viewer};
use crate::render::{Tone, paint};
use crate::simulation::Ending;
use crate::subject::{Setup, Variant};
use crate::traces::{Comparison, Landmark, Outcome, Trace};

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
    #[command(
        after_help = "Examples:\n  spp trace html wrong.itf.json --out wrong.html\n  spp trace html wrong.itf.json --variant repaired --out both.html"
    )]
    Html {
        file: PathBuf,

        #[arg(long, value_name = "FILE")]
        out: PathBuf,

        /// Where a trace too long for one page begins [default: so as to show where it went wrong, or its end]
        #[arg(long, value_name = "STEP")]
        from: Option<usize>,

        /// Show this variant beside the trace's own, on the same schedule
        #[arg(long)]
        variant: Option<Variant>,
    },

    /// Draw the last step as SVG, or as PNG or PDF if the name ends so
    #[command(after_help = "Example:\n  spp trace svg wrong.itf.json --out wrong.svg")]
    Svg {
        file: PathBuf,

        #[arg(long, value_name = "FILE")]
        out: PathBuf,

        /// Draw only this panel, counted from 1, without a title
        #[arg(long, value_name = "N", value_parser = values::positive_count)]
        panel: Option<usize>,
    },

    /// Cut a run that ended stuck or wrong down to few agents and a short schedule
    #[command(after_help = "Example:\n  spp trace shrink long.itf.json --out short.itf.json")]
    Shrink {
        file: PathBuf,

        /// Write the result as a trace
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
}

impl TraceCommand {
    pub(super) fn execute(self, setup: &Setup, globals: &Globals) -> Result<Exit> {
        let catalog = &setup.catalog;
        let limits = SearchLimits::default().limits(globals);
        let draw = |file: &Path, out: PathBuf, write: &dyn Fn(&Trace, &Path) -> Result<()>| {
            files::check_outputs(&[&Some(out.clone())], &[file])?;
            let trace = Trace::load(file, catalog)?;
            warn_if_altered(&trace, &limits)?;
            write(&trace, &out)?;
            globals
                .print(json!({ "written": out.display().to_string() }), format!("wrote {}", out.display()))
                .map(|()| Exit::Success)
        };
        match self {
            Self::Show { file } => {
                let trace = Trace::load(&file, catalog)?;
                warn_if_altered(&trace, &limits)?;
                show(&trace, Some(&file), None, &limits, globals).map(|()| Exit::Success)
            }
            Self::Replay { file, variant } => {
                let trace = Trace::load(&file, catalog)?;
                let Some(variant) = trace.other_variant(variant) else {
                    return replay(&trace, &limits, globals);
                };
                warn_if_altered(&trace, &limits)?;
                let both = trace.beside(catalog, variant)?;
                show(&both.other, None, Some(&both), &limits, globals)?;
                // A schedule that ends before the other variant does is no failure of it.
                Ok(if matches!(both.other.outcome, Outcome::Run(Ending::Wrong | Ending::Disconnected)) {
                    Exit::Failure
                } else {
                    Exit::Success
                })
            }
            Self::Html { file, out, from, variant } => draw(&file, out, &|trace, out| {
                ensure!(
                    matches!(ImageFormat::named_by(out)?, None | Some(ImageFormat::Html)),
                    "`trace html` writes a page; for {}, use `trace svg`",
                    out.display()
                );
                let own = &trace.subject.settings;
                ensure!(variant.is_none() || own.variant.is_some(), "{} has only one variant", own.name());
                ensure!(
                    variant.is_none() || variant != own.variant,
                    "the trace is {}; name the other variant",
                    own.variant_name()
                );
                let both = variant.map(|variant| trace.beside(catalog, variant)).transpose()?;
                let viewer =
                    both.as_ref().map_or(Viewer::of(trace, &limits), |both| Viewer::comparing(both, &limits));
                files::write_text(out, &Viewer { from, ..viewer }.html()?)
            }),
            Self::Svg { file, out, panel } => {
                terminal::admit_picture(Some(&out))?;
                draw(&file, out, &|trace, out| {
                    image::save(out, &viewer::last_picture(trace, &limits)?.0, panel)
                })
            }
            Self::Shrink { file, out } => {
                files::check_outputs(&[&out], &[&file])?;
                let trace = Trace::load(&file, catalog)?;
                trace.require_replay(file.display(), &limits)?;
                let small = trace.shrunk(catalog, &limits)?;
                let written = out.iter().try_for_each(|path| small.save(path));
                let text =
                    small.shrunk_story(&limits)? + &out.as_deref().map(hints::for_trace).unwrap_or_default();
                terminal::report_failures([written, globals.print(small.shrunk_json(&limits)?, text)])
                    .map(|()| Exit::Success)
            }
        }
    }
}

fn warn_if_altered(trace: &Trace, limits: &Limits) -> Result<()> {
    if let Some((step, reason)) = trace.first_difference(limits)? {
        terminal::note(format!("warning: this trace does not replay; at step {step}, {reason}"));
    }
    Ok(())
}

/// `file` is where the trace is stored, and `both` the comparison of which it is the other side.
fn show(
    trace: &Trace,
    file: Option<&Path>,
    both: Option<&Comparison>,
    limits: &Limits,
    globals: &Globals,
) -> Result<()> {
    let (parting, remark) = (both.and_then(|both| both.parting.as_ref()), both.and_then(Comparison::remark));
    let (conclusion, mut cursor, mut steps) =
        (trace.conclusion(limits)?, trace.start()?, Vec::<Value>::new());
    if !globals.json {
        let closing = match (parting, both) {
            (Some(Landmark { step, what }), _) => {
                format!("The variants first differ at step {step}: {what}.")
            }
            (None, Some(both)) => both.agreement(),
            (None, None) => {
                file.filter(|_| conclusion.fault.is_some()).map(hints::for_trace).unwrap_or_default()
            }
        };
        let remark = remark.unwrap_or_default();
        return terminal::print(format!(
            "{}\n{}{}\n{closing}\n{remark}",
            trace.subject.title(),
            trace.narrative()?,
            conclusion.text
        ));
    }
    for step in &trace.recording.steps {
        let line = trace.line(step, &cursor)?;
        steps.push(json!({ "interaction": step.interaction, "pair": step.pair, "coins": step.coins, "measurement": line.measurement, "rule": step.rule, "changes": line.changes }));
        cursor.apply(step)?;
    }
    terminal::print_json(
        &json!({ "settings": trace.subject.settings, "steps": steps, "cycle_from": trace.cycle_from(), "conclusion": conclusion.text, "first_difference": parting.map(|parting| parting.step), "unknown_meetings": both.map(|both| both.unknown), "remark": remark }),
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
