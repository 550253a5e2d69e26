//! The commands on the exact Markov chain.

use std::path::PathBuf;

use serde_json::json;

use super::backstop::{self, Backstop};
use super::exit::Exit;
use super::options::{Globals, Panel, SearchLimits, TargetArgs};
use super::terminal;
use super::until::UntilArgs;
use crate::base::{Error, Result, bail, ensure, files, values};
use crate::library;
use crate::render::image;
use crate::subject::{Format, Setup, Starts};

/// A plot reaches as far as its last quantile.
const PLOTTED_LEVELS: [f64; 4] = [0.5, 0.9, 0.99, 0.999_999];

/// Give the exact expected number of interactions, by default until silence
#[derive(clap::Args)]
pub struct ExpectArgs {
    /// Keep every agent apart, even if the protocol declares them alike
    #[arg(long)]
    no_symmetry: bool,

    /// Which starts to solve, if the protocol has several [default: one, or with --grid worst]
    #[arg(long, value_enum)]
    starts: Option<Starts>,

    /// Solve every placement of the agents on a grid with W points to a side, and give the slowest
    #[arg(long, value_name = "W", value_parser = values::positive_count, conflicts_with_all = ["positions", "points", "leader"])]
    grid: Option<usize>,

    /// Give the chance that the parallel time is above T
    #[arg(long, value_name = "T", value_parser = values::duration, allow_negative_numbers = true)]
    tail: Option<f64>,

    /// Give the parallel times within which a run ends with these chances, such as 0.5,0.99
    #[arg(long, value_name = "LEVELS", value_delimiter = ',', allow_negative_numbers = true)]
    quantiles: Vec<f64>,

    /// Plot the distribution of the time, as .svg, .png, .pdf or .html
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    panel: Panel,

    /// Solve in floating point, with a guaranteed bound on the error, where the fractions would be too long
    #[arg(long)]
    approximate: bool,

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

    /// Write one state for each vector of counts, if the agents are alike
    #[arg(long)]
    counts: bool,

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
        terminal::admit_picture(self.plot.as_deref())?;
        files::check_outputs(&[&self.plot], &self.target.files())?;
        let seed = globals.choose_seed();
        let mut limits = self.limits.for_command(globals);
        let last_words = globals.last_words(json!({ "interactions": null, "seed": seed }));
        let backstop = Backstop::arm(&mut limits, last_words.clone());
        let entry = library::expect(setup.clone())
            .seed(seed)
            .limits(limits)
            .threads(globals.threads())
            .starts(self.starts.unwrap_or(if self.grid.is_some() { Starts::Worst } else { Starts::One }));
        let is_bare_plot = self.plot.is_some() && self.quantiles.is_empty();
        let entry = entry.quantiles(if is_bare_plot { PLOTTED_LEVELS.to_vec() } else { self.quantiles });
        let entry = self.tail.into_iter().fold(entry, library::Expect::tail);
        let entry = if self.approximate { entry.approximately() } else { entry };
        let entry = if self.no_symmetry { entry.without_symmetry() } else { entry };
        let entry = self.until.given()?.into_iter().fold(entry, library::Expect::until);
        let outcome =
            match self.grid.map(|width| self.target.population.grids(setup, width)).transpose()?.as_deref() {
                None => entry.on(self.target.population(setup, globals)?),
                Some(&[grid]) => entry.on_grid(grid),
                Some(_) => bail!("only `check` and `time` take a list of sizes; give one number to -n"),
            };
        drop((backstop, entry));
        if let Err(Error::Inconclusive(cut)) = &outcome {
            last_words(cut);
            if !self.approximate {
                terminal::note(
                    "note: if the limit came after the graph was built, --approximate may be quicker",
                );
            }
            return Ok(Exit::Inconclusive);
        }
        let expected = outcome?;
        let plot = self.plot.iter().map(|path| image::save(path, &expected.plot(), self.panel.number));
        terminal::report_failures([globals.print(expected.json(), expected.text())].into_iter().chain(plot))?;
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
        subject.protocol.admit_export(&subject, self.counts)?;
        terminal::note(format!("{}, seed {seed}", subject.title()));

        let write = |out: &mut dyn std::io::Write| {
            let outcome = entry.export(&subject, (self.format, self.counts), out);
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
