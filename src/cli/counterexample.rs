//! The files in which `check` and `prove` keep a counterexample.

use std::path::{Path, PathBuf};

use spatial_pp_checks::Limits;

use super::options::Panel;
use super::terminal;
use crate::base::{Result, files};
use crate::library::Checked;
use crate::render::viewer;

#[derive(clap::Args)]
pub struct CounterexampleFiles {
    /// Write a counterexample here, if there is one
    #[arg(long, value_name = "FILE")]
    pub trace: Option<PathBuf>,

    /// Draw it: the last step as .svg, .png or .pdf, or all steps as .html
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,

    #[command(flatten)]
    panel: Panel,
}

impl CounterexampleFiles {
    /// Fails before the work if they cannot be written, or would replace an input.
    pub fn admit(&self, inputs: &[&Path]) -> Result<()> {
        files::check_outputs(&[&self.trace, &self.plot], inputs)?;
        terminal::admit_picture(self.plot.as_deref())?;
        terminal::note_misnamed("JSON", &[&self.trace]);
        Ok(())
    }

    /// Tries each file, and gives how that went.
    pub fn write(&self, violated: Option<&Checked>, limits: &Limits) -> Vec<Result<()>> {
        let Some(checked) = violated else {
            for path in self.trace.iter().chain(&self.plot) {
                terminal::note(format!(
                    "note: there is no counterexample, so {} was not written",
                    path.display()
                ));
            }
            return Vec::new();
        };
        let draw = |path: &PathBuf| viewer::save(path, self.panel.number, &checked.first_trace()?, limits);
        self.trace.iter().map(|path| checked.save_trace(path)).chain(self.plot.iter().map(draw)).collect()
    }
}
