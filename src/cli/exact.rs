//! The commands on the exact Markov chain.

use std::path::PathBuf;

use serde_json::json;

use super::backstop::{self, Backstop};
use super::exit::Exit;
use super::options::{Globals, SearchLimits, TargetArgs};
use super::terminal;
use super::until::UntilArgs;
use crate::base::{Error, Result, ensure, files};
use crate::library;
use crate::subject::{Format, Setup, Starts};

/// Give the exact expected number of interactions, by default until silence
#[derive(clap::Args)]
pub struct ExpectArgs {
    /// Keep every agent apart, even if the protocol declares them alike
    #[arg(long)]
    no_symmetry: bool,

    /// Which starts to solve, if the protocol has several
    #[arg(long, value_enum, default_value_t)]
    starts: Starts,

    #[command(flatten)]
    until: UntilArgs,

    #[command(flatten)]
    target: TargetArgs,

    #[command(flatten)]
    limits: SearchLimits,
}

/// Write the state graph, for Storm or Graphviz
#[derive(clap::Args)]
pub struct ExportArgs {
    #[arg(long)]
    format: Format,

    /// [default: standard output]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    target: TargetArgs,

    #[command(flatten)]
    limits: SearchLimits,
}

impl ExpectArgs {
    pub(super) fn execute(self, program: &Setup, globals: &Globals) -> Result<Exit> {
        let setup = &self.target.setup(program)?;
        let seed = globals.choose_seed();
        let mut limits = self.limits.for_command(globals);
        let last_words = globals.last_words(json!({ "interactions": null, "seed": seed }));
        let backstop = Backstop::arm(&mut limits, last_words.clone());
        let entry = library::expect(setup.clone())
            .seed(seed)
            .limits(limits)
            .threads(globals.threads())
            .starts(self.starts);
        let entry = if self.no_symmetry { entry.without_symmetry() } else { entry };
        let entry = self.until.given()?.into_iter().fold(entry, library::Expect::until);
        let outcome = entry.on(self.target.population(setup, globals)?);
        drop((backstop, entry));
        if let Err(Error::Inconclusive(cut)) = &outcome {
            last_words(cut);
            return Ok(Exit::Inconclusive);
        }
        let expected = outcome?;
        globals.print(expected.json(), expected.text())?;
        Ok(if expected.succeeds() { Exit::Success } else { Exit::Failure })
    }
}

impl ExportArgs {
    pub(super) fn execute(self, program: &Setup, globals: &Globals) -> Result<Exit> {
        let setup = &self.target.setup(program)?;
        ensure!(!globals.json || self.out.is_some(), "the graph is not JSON, so --json needs --out FILE");
        files::check_outputs(&[&self.out], &self.target.files())?;
        let seed = globals.choose_seed();
        let mut limits = self.limits.for_command(globals);
        let printer = globals.clone();
        let backstop = Backstop::arm(&mut limits, move |cut| {
            terminal::note(format!("inconclusive: {cut}, so the graph was not written whole"));
            printer.print_json(json!({ "written": false, "seed": seed })).ok();
        });
        let entry = library::expect(setup.clone()).seed(seed).limits(limits);
        let subject = entry.subject(&self.target.population(setup, globals)?)?;
        terminal::note(format!("{}, seed {seed}", subject.title()));

        let write = |out: &mut dyn std::io::Write| {
            let outcome = entry.export(&subject, self.format, out);
            drop((backstop, entry));
            outcome
        };
        let written = match &self.out {
            Some(path) => {
                // The draft of a graph can be large, and is hidden. A user's program may have a handler of its own.
                ctrlc::set_handler(|| {
                    terminal::note("interrupted, so the graph was not written");
                    backstop::exit_as_inconclusive();
                })
                .ok();
                files::write_file(path, write)
            }
            None => terminal::print_with(write),
        };
        let cut = written.err().map(Error::into_cut).transpose()?;
        if let Some(cut) = &cut {
            terminal::note(format!("inconclusive: {cut}, so the graph was not written whole"));
        }
        globals.print_json(json!({ "written": cut.is_none(), "seed": seed }))?;
        Ok(if cut.is_some() { Exit::Inconclusive } else { Exit::Success })
    }
}
