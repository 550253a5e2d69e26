//! What `time` and `merge` do with their results.

use std::path::{Path, PathBuf};

use serde_json::Value;
use spatial_pp_checks::Until;

use super::exit::Exit;
use super::options::{Globals, Panel};
use super::terminal;
use crate::base::files;
use crate::base::{InContext, Result};
use crate::render::{image, latex, sweep, timing, timing_csv};
use crate::statistics::{Formula, Timing};

#[derive(clap::Args)]
pub struct Outputs {
    /// Write a row for each size
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// Write a row for each trial
    #[arg(long, value_name = "FILE")]
    trials_csv: Option<PathBuf>,

    /// Write the table as a LaTeX tabular
    #[arg(long, value_name = "FILE")]
    latex: Option<PathBuf>,

    /// Plot growth, distribution and progress, as .svg, .png, .pdf or .html
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,

    #[command(flatten)]
    panel: Panel,

    /// Test that the mean is O(F), such as 'n^(1/2)' or 'n*log(n)'. Exits 1 if that is contradicted, and 3 if it is undecided
    #[arg(long, value_name = "F", allow_hyphen_values = true, help_heading = "Tests")]
    at_most: Option<String>,

    /// The same for Ω(F)
    #[arg(long, value_name = "F", allow_hyphen_values = true, help_heading = "Tests")]
    at_least: Option<String>,
}

impl Outputs {
    pub fn check(&self, other: &Option<PathBuf>, inputs: &[&Path]) -> Result<()> {
        for (flag, bound) in [("--at-most", &self.at_most), ("--at-least", &self.at_least)] {
            bound.as_deref().map(Formula::parse).transpose().context(flag)?;
        }
        terminal::admit_picture(self.plot.as_deref())?;
        terminal::note_misnamed("CSV", &[&self.csv, &self.trials_csv]);
        files::check_outputs(&[&self.csv, &self.trials_csv, &self.latex, &self.plot, other], inputs)
    }

    pub fn bounds(&self) -> impl Iterator<Item = &String> {
        self.at_most.iter().chain(&self.at_least)
    }

    pub fn note_unwritten(&self) {
        for path in [&self.csv, &self.trials_csv, &self.latex, &self.plot].into_iter().flatten() {
            terminal::note(format!("note: {} is not written until all trials have finished", path.display()));
        }
    }

    /// `timings` has several results only for a sweep.
    pub fn write(&self, timings: &[Timing], versus: Option<&Timing>, globals: &Globals) -> Result<Exit> {
        let (mut results, mut texts, mut ending) = (Vec::new(), Vec::new(), Exit::Success);
        for summary in timings {
            let (json, text, own) = self.report(summary, versus)?;
            results.push(json);
            texts.push(text);
            ending = ending.or_worse(own);
        }
        let is_sweep = timings.len() > 1;
        let json = if is_sweep { sweep::json(timings, results) } else { results.remove(0) };
        let printed = [globals.print(json, texts.join("\n"))].into_iter();
        let rows =
            self.csv.iter().map(|path| files::write_file(path, |out| timing_csv::write_csv(timings, out)));
        let trials = self
            .trials_csv
            .iter()
            .map(|path| files::write_file(path, |out| timing_csv::write_trials_csv(timings, out)));
        let table = self.latex.iter().map(|path| files::write_text(path, &latex::table(timings)));
        let picture = || if is_sweep { sweep::plot(timings) } else { timings[0].plot() };
        let plot = self.plot.iter().map(|path| image::save(path, &picture(), self.panel.number));
        terminal::report_failures(printed.chain(rows).chain(trials).chain(table).chain(plot)).map(|()| ending)
    }

    fn report(&self, summary: &Timing, versus: Option<&Timing>) -> Result<(Value, String, Exit)> {
        let (mut json, mut text) = (summary.json(), summary.text());
        let is_open = summary.sizes().iter().any(|row| row.ensembles().is_some() && row.tail().is_none());
        let mut ending =
            Exit::from(summary.ending()).or_worse(if is_open { Exit::Inconclusive } else { Exit::Success });
        if let Some(other) = versus {
            let (lines, entry) = timing::comparison(summary, other);
            (json["versus"], text, ending) =
                (entry, text + &lines, Exit::from(other.ending()).or_worse(ending));
        }
        let upper = self.at_most.iter().map(|bound| summary.at_most(bound));
        let tests = upper
            .chain(self.at_least.iter().map(|bound| summary.at_least(bound)))
            .collect::<Result<Vec<_>, _>>()?;
        if let Some(verdict) = tests.iter().map(|test| test.verdict).max() {
            let (lines, entry) = timing::tests_of_bounds(&tests, verdict);
            // The test itself says whether holding times that were cut short matter.
            if summary.until() == Until::Lost && ending == Exit::Inconclusive {
                ending = Exit::Success;
            }
            (json["test"], text, ending) = (entry, text + &lines, Exit::from(verdict).or_worse(ending));
        }
        Ok((json, text, ending))
    }
}
