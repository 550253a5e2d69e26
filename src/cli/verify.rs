use std::path::PathBuf;

use serde_json::json;

use super::exit::Exit;
use super::options::{Globals, SearchLimits};
use super::terminal;
use crate::audit;
use crate::base::{Result, values};
use crate::claims::{Standing, TestedClaim, Verify};
use crate::render::site;
use crate::render::verify::{closing, entry, listing, of_evidence, overview};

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

    /// Run only this test of the one claim that is named, by the number that its evidence shows
    #[arg(long, value_name = "N", value_parser = values::positive_count, conflicts_with_all = ["report", "list"])]
    test: Option<usize>,

    /// List the claims, and test nothing
    #[arg(long, conflicts_with = "report")]
    list: bool,

    #[command(flatten)]
    limits: SearchLimits,
}

impl VerifyArgs {
    pub(super) fn execute(self, globals: &Globals) -> Result<Exit> {
        let mut verify = audit::verify()
            .seed(globals.choose_seed())
            .threads(globals.threads())
            .limits(self.limits.as_given(globals));
        (verify.names, verify.is_deep) = (self.claims.clone(), self.deep);
        let chosen = Vec::from_iter(verify.chosen()?.into_iter().map(|claim| claim.wording.clone()));
        if self.list {
            return globals.print(json!({ "claims": chosen }), listing(&chosen)).map(|()| Exit::Success);
        }
        if let Some(number) = self.test {
            return one_test(&verify, number, globals);
        }
        self.report.iter().try_for_each(|folder| site::prepare(folder))?;
        let say = |text: String| if globals.json { Ok(()) } else { terminal::print(text) };
        let names: String = self.claims.iter().map(|name| format!(" {name}")).collect();
        say(format!("spp verify{names}{}", verify.options().unwrap_or_default()))?;

        let (shows_evidence, mut number) = (self.verbose || !self.claims.is_empty(), 0);
        let verified = verify.run_watched(|claim, test| {
            let progress = terminal::ProgressDisplay::new(None);
            number += 1;
            progress.say(|| format!("claim {number} of {}: {}", chosen.len(), claim.id));
            let tested = test()?;
            drop(progress);
            if shows_evidence {
                say(entry(&tested))?;
            }
            Ok(tested)
        })?;

        let text = match (shows_evidence, verified.tested.iter().any(TestedClaim::has_statistics)) {
            (true, true) => format!("\n{}\n\n{}", verified.method(), closing(&verified)),
            (true, false) => format!("\n{}", closing(&verified)),
            (false, _) => format!(
                "{}\n{}For the evidence, name a claim, or add --verbose or --report DIR.",
                overview(&verified.tested),
                closing(&verified)
            ),
        };
        let printed = globals.print(verified.json(), text);
        let written = self.report.iter().try_for_each(|folder| {
            verified.write_report(folder)?;
            terminal::note(format!("wrote {}", folder.join("index.html").display()));
            Ok(())
        });
        terminal::report_failures([printed, written])?;
        let tally = verified.tally();
        Ok(match (tally.unexpected.is_empty(), tally.open.is_empty()) {
            (false, _) => Exit::Failure,
            (_, false) => Exit::Inconclusive,
            _ => Exit::Success,
        })
    }
}

fn one_test(verify: &Verify, number: usize, globals: &Globals) -> Result<Exit> {
    let evidence = verify.run_one(number)?;
    globals.print(json!(evidence), format!("{}\n{}", evidence.command, of_evidence(&evidence)))?;
    Ok(match evidence.verdict {
        Standing::Inconclusive => Exit::Inconclusive,
        verdict if verdict == evidence.recorded => Exit::Success,
        _ => Exit::Failure,
    })
}
