//! The results of `verify` as a static site: a front page with the findings, and a page for each claim.

mod claim;
mod front;

use std::path::Path;

use spatial_pp_checks::Limits;

use super::{Tone, page};
use crate::base::files;
use crate::base::{Error, InContext, Result};
use crate::claims::{Standing, Tally, TestedClaim};
use crate::subject::Catalog;

const STYLE: &str = include_str!("site.css");

pub struct Site<'a> {
    pub findings: &'a [TestedClaim],
    pub tally: &'a Tally,
    /// The command that makes this report again.
    pub command: &'a str,
    pub json: &'a serde_json::Value,
    pub catalog: &'a Catalog,
    pub limits: &'a Limits,
}

impl Site<'_> {
    /// Fails early if the report could not be written there.
    pub fn prepare(folder: &Path) -> Result<()> {
        std::fs::create_dir_all(folder)
            .with_context(|| format!("cannot make the folder {}", folder.display()))?;
        files::check_outputs(&[&Some(folder.join("index.html"))], &[])
    }

    /// The index comes last, so that it never links to a file that is not there.
    pub fn write(&self, folder: &Path) -> Result<()> {
        let write = |name: &str, title: &str, body: String| {
            files::write_text(
                &folder.join(format!("{name}.html")),
                &page(title, &format!("<style>\n{STYLE}</style>\n{body}")),
            )
        };
        for claim in self.findings {
            write(claim.id, &format!("{}: {}", claim.source, claim.topic), self.claim_page(claim, folder)?)?;
        }
        files::write_text(
            &folder.join("claims.json"),
            &serde_json::to_string_pretty(self.json).map_err(Error::input)?,
        )?;
        write("index", "spatial-pp: claims and verdicts", self.front_page()?)
    }
}

fn badge(verdict: Standing, tone: Tone) -> String {
    let class = match tone {
        Tone::Good => "good",
        Tone::Bad => "bad",
        Tone::Unsure => "unsure",
        Tone::Plain => "plain",
    };
    format!(r#"<span class="badge {class}">{verdict}</span>"#)
}

fn verdict(computed: Standing, recorded: Standing, tone: Tone) -> String {
    let surprise =
        if computed == recorded { String::new() } else { format!(" <b>(expected: {recorded})</b>") };
    badge(computed, tone) + &surprise
}

fn meaning(verdict: Standing) -> &'static str {
    match verdict {
        Standing::Holds => {
            "A complete search of every schedule, in exact arithmetic, found nothing. That covers the stated populations and starts, and no others."
        }
        Standing::Consistent => {
            "Random runs agree with the claim, and the same test rejects a nearby false statement, its rival. That is no proof."
        }
        Standing::Inconclusive => "A limit was reached, or the data do not decide.",
        Standing::Contradicted => {
            "Random runs depart from the claim by more than chance and lower-order terms explain. That is no proof."
        }
        Standing::Refuted => "A shortest schedule breaks the claim. It was stored, read back and run again.",
    }
}
