use std::path::PathBuf;

use serde_json::json;

use super::exit::Exit;
use super::options::{Globals, SearchLimits};
use super::terminal;
use crate::audit;
use crate::base::Result;
use crate::claims::{self, TestedClaim};
use crate::paper;
use crate::render::site::Site;
use crate::render::verify::{closing, entry, listing, overview};

/// Test every claim of the paper, and print a verdict for each
#[derive(clap::Args)]
#[command(after_help = "Examples:
  spp verify
  spp verify leader vector-time      the evidence for the claims whose ids begin so
  spp verify --report report/        also write a static site")]
pub struct VerifyArgs {
    /// Ids, or their first words [default: all]
    #[arg(value_name = "CLAIM")]
    claims: Vec<String>,

    /// Larger searches and sizes: about twenty minutes on two cores, and 2 GiB
    #[arg(long)]
    deep: bool,

    /// Print the evidence for every claim, as for those that are named
    #[arg(long, short)]
    verbose: bool,

    /// Write the claims, counterexamples and plots as a static site
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,

    /// List the claims, and test nothing
    #[arg(long, conflicts_with = "report")]
    list: bool,

    #[command(flatten)]
    limits: SearchLimits,
}

impl VerifyArgs {
    pub(super) fn execute(self, globals: &Globals) -> Result<Exit> {
        let (selected, seed) = (audit::select(&self.claims)?, globals.choose_seed());
        if self.list {
            return globals.print(json!({ "claims": selected }), listing(&selected)).map(|()| Exit::Success);
        }
        self.report.iter().try_for_each(|folder| Site::prepare(folder))?;
        let words = ["spp verify"]
            .into_iter()
            .chain(self.claims.iter().map(String::as_str))
            .chain(self.deep.then_some("--deep"));
        let command = format!("{} --seed {seed}", words.collect::<Vec<_>>().join(" "));
        let say = |text: String| if globals.json { Ok(()) } else { terminal::print(text) };
        say(command.clone())?;

        let mut context = audit::context(seed, self.deep, globals.threads(), self.limits.limits(globals));
        let mut findings: Vec<TestedClaim> = Vec::new();
        let shows_evidence = self.verbose || !self.claims.is_empty();
        for (claim, number) in selected.iter().zip(1..) {
            let progress = terminal::ProgressDisplay::new(None);
            progress.say(|| format!("claim {number} of {}: {}", selected.len(), claim.id));
            let finding = claim.test(&mut context)?;
            drop(progress);
            if shows_evidence {
                say(entry(&finding))?;
            }
            findings.push(finding);
        }

        let tally = claims::Tally::of(&findings);
        let json = json!({ "claims": findings, "seed": seed, "deep": self.deep, "significance": claims::FAMILY_RISK });
        let has_statistics = findings.iter().any(TestedClaim::has_statistics);
        let text = match (shows_evidence, has_statistics) {
            (true, true) => format!("\n{}\n\n{}", audit::method(), closing(&findings, &tally)),
            (true, false) => format!("\n{}", closing(&findings, &tally)),
            (false, _) => format!(
                "{}\n{}For the evidence, name a claim, or add --verbose or --report DIR.",
                overview(&findings),
                closing(&findings, &tally)
            ),
        };
        let printed = globals.print(json.clone(), text);
        let written = self.report.iter().try_for_each(|folder| {
            Site {
                findings: &findings,
                command: &command,
                tally: &tally,
                catalog: &paper::program().catalog,
                json: &json,
                limits: &context.limits,
            }
            .write(folder)?;
            terminal::note(format!("wrote {}", folder.join("index.html").display()));
            Ok(())
        });
        terminal::report_failures([printed, written])?;
        Ok(match (tally.unexpected.is_empty(), tally.open.is_empty()) {
            (false, _) => Exit::Failure,
            (_, false) => Exit::Inconclusive,
            _ => Exit::Success,
        })
    }
}
