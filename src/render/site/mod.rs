//! The results of `verify` as a static site. The front page leads to a page for each of the paper's theorems, and
//! those to a page for each claim.

mod claim;
mod findings;
mod front;
mod section;
mod words;

use std::path::Path;

use super::page;
use crate::base::{Error, InContext, Result, files};
use crate::claims::Verified;

const STYLE: &str = include_str!("site.css");

/// Fails early if the report could not be written there.
pub fn prepare(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    files::check_outputs(&[&Some(folder.join("index.html"))], &[])
}

impl Verified {
    /// Writes the report into this folder, as pages that work offline. It begins at `index.html`.
    pub fn write_report(&self, folder: impl AsRef<Path>) -> Result<(), Error> {
        let folder = folder.as_ref();
        prepare(folder)?;
        let write = |name: &str, title: &str, body: String| {
            files::write_text(&folder.join(name), &page(title, &format!("<style>\n{STYLE}</style>\n{body}")))
        };
        for claim in &self.tested {
            write(
                &format!("{}.html", claim.id),
                &format!("{}: {}", claim.source, claim.topic),
                claim::page(self, claim, folder)?,
            )?;
        }
        for section in &self.paper.sections {
            write(&words::address_of(self, &section.title), &section.title, section::page(self, section))?;
        }
        if !self.paper.errata.is_empty() {
            write(findings::ADDRESS, "Findings", findings::page(self))?;
        }
        files::write_text(
            &folder.join("claims.json"),
            &serde_json::to_string_pretty(&self.json()).map_err(Error::input)?,
        )?;
        // The index comes last, so that it never links to a file that is not there.
        write("index.html", &self.paper.title, front::page(self))
    }
}
