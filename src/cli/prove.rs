use std::path::PathBuf;

use super::counterexample::CounterexampleFiles;
use super::exit::Exit;
use super::options::{Globals, SearchLimits};
use super::settings::read_rules;
use super::{hints, terminal};
use crate::base::{Result, ensure};
use crate::library::{self, ProofVerdict};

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

    #[command(flatten)]
    files: CounterexampleFiles,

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
        self.files.admit(&[&self.file])?;
        let entry = library::prove(read_rules(&self.file)?)
            .limits(self.limits.for_command(globals))
            .threads(globals.threads());
        let proof = self.emit.iter().fold(entry, library::Prove::emit).run()?;

        let (mut text, written) =
            (proof.text()?, self.files.write(proof.counterexample(), &self.limits.limits(globals)));
        if proof.counterexample().is_some() {
            text += "\n";
            text += &self.files.trace.as_deref().map_or(
                "--trace FILE keeps the counterexample, to explore or to draw.".into(),
                hints::for_trace,
            );
        }
        terminal::report_failures(written.into_iter().chain([globals.print(proof.json(), text)]))?;
        Ok(match proof.verdict() {
            ProofVerdict::Proved => Exit::Success,
            ProofVerdict::Refuted => Exit::Failure,
            ProofVerdict::Unknown => Exit::Inconclusive,
        })
    }
}
