//! What `--plot` draws.

use crate::base::words::{counted, printable};
use crate::base::{InContext, Result};

/// A picture as SVG, and each of its panels by itself.
pub struct Figure {
    pub whole: String,
    /// The title of each, and its SVG without that.
    pub panels: Vec<(String, String)>,
}

impl Figure {
    /// Panels are numbered from 1. Without a number, it is the whole.
    pub fn svg(&self, panel: Option<usize>) -> Result<&str> {
        let Some(number) = panel else { return Ok(&self.whole) };
        let chosen = number.checked_sub(1).and_then(|place| self.panels.get(place));
        chosen.map(|(_, svg)| svg.as_str()).with_context(|| {
            let titles = self
                .panels
                .iter()
                .zip(1..)
                .map(|((title, _), number)| format!("\n  {number}  {}", printable(title)));
            format!(
                "there is no panel {number}; the figure has {}:{}",
                counted(self.panels.len(), "panel"),
                titles.collect::<String>()
            )
        })
    }
}
