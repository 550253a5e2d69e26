use std::path::PathBuf;

use super::exit::Exit;
use super::options::{Globals, Panel, SearchLimits};
use super::settings::read_rules;
use super::{hints, terminal};
use crate::base::{Result, ensure, files};
use crate::library::{self, ProofVerdict};
use crate::render::viewer;

/// Prove a rule file correct for every n; needs z3
#[derive(clap::Args)]
#[command(
    after_help = "Exit codes: 0 proved; 1 refuted; 2 bad input or no z3; 3 unknown.",
    mut_arg("timeout", |timeout| timeout.help("Stop as unknown after so many seconds [default: 600]"))
)]
pub struct ProveArgs {
    /// A rule file, or a protocol in Peregrine's JSON
    file: PathBuf,

    /// Write each query as SMT-LIB into this folder
    #[arg(long, value_name = "DIR")]
    emit: Option<PathBuf>,

    /// Write a counterexample here, if there is one
    #[arg(long, value_name = "FILE")]
    trace: Option<PathBuf>,

    /// Draw it: the last step as .svg, .png or .pdf, or all steps as .html
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    panel: Panel,

    #[command(flatten)]
    limits: SearchLimits,
}

impl ProveArgs {
    pub(super) fn execute(self, globals: &Globals) -> Result<Exit> {
        ensure!(
            self.file.exists() || self.file.extension().is_some(),
            "there is no file {}; `prove` takes a rule file, and `cargo prove` has the theorems about the paper's protocols",
            self.file.display()
        );
        files::check_outputs(&[&self.trace, &self.plot], &[&self.file])?;
        terminal::admit_picture(self.plot.as_deref())?;
        terminal::note_misnamed("JSON", &[&self.trace]);
        let entry = library::prove(read_rules(&self.file)?)
            .limits(self.limits.for_command(globals))
            .threads(globals.threads());
        let proof = self.emit.iter().fold(entry, library::Prove::emit).run()?;

        let (mut text, mut written) = (proof.text()?, Vec::new());
        if let Some(checked) = proof.counterexample() {
            written.extend(self.trace.iter().map(|path| checked.save_trace(path)));
            written.extend(self.plot.iter().map(|path| {
                viewer::save(path, self.panel.number, &checked.first_trace()?, &self.limits.limits(globals))
            }));
            text += "\n";
            text += &self.trace.as_deref().map_or(
                "--trace FILE keeps the counterexample, to explore or to draw.".into(),
                hints::for_trace,
            );
        } else {
            terminal::note_no_counterexample(self.trace.iter().chain(&self.plot));
        }
        terminal::report_failures(written.into_iter().chain([globals.print(proof.json(), text)]))?;
        Ok(match proof.verdict() {
            ProofVerdict::Proved => Exit::Success,
            ProofVerdict::Refuted => Exit::Failure,
            ProofVerdict::Unknown => Exit::Inconclusive,
        })
    }
}
