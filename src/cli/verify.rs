use std::path::PathBuf;

use anyhow::Result;
use serde_json::json;

use super::options::{Globals, SearchLimits};
use super::{Status, terminal};
use crate::base::words::counted;
use crate::claims::{self, Context, Evidence, Standing, TestedClaim};
use crate::render::paint;
use crate::render::site::Site;

/// Test every claim of the paper, and print a verdict for each
#[derive(clap::Args)]
#[command(after_help = "Examples:
  spp verify
  spp verify leader vector-time      the claims whose ids begin so
  spp verify --report report/        also write a static site")]
pub struct Verify {
    /// Ids, or their first words [default: all]
    #[arg(value_name = "CLAIM")]
    claims: Vec<String>,

    /// Larger searches and sizes: about a quarter of an hour on two cores, and 4 GiB
    #[arg(long)]
    deep: bool,

    /// Write the claims, counterexamples and plots as a static site
    #[arg(long, value_name = "DIR")]
    report: Option<PathBuf>,

    #[command(flatten)]
    limits: SearchLimits,
}

impl Verify {
    pub(super) fn execute(self, globals: &Globals) -> Result<Status> {
        let (selected, seed) = (claims::select(&self.claims)?, globals.choose_seed());
        self.report.iter().try_for_each(|folder| Site::prepare(folder))?;
        let words = ["spp verify"]
            .into_iter()
            .chain(self.claims.iter().map(String::as_str))
            .chain(self.deep.then_some("--deep"));
        let command = format!("{} --seed {seed}", words.collect::<Vec<_>>().join(" "));
        let say = |text: String| if globals.json { Ok(()) } else { terminal::print(text) };
        say(command.clone())?;

        let mut context = Context::new(seed, self.deep, globals.threads(), self.limits.limits(globals));
        let mut findings: Vec<TestedClaim> = Vec::new();
        for (claim, number) in selected.iter().zip(1..) {
            let progress = terminal::ProgressDisplay::new(None);
            progress.say(|| format!("claim {number} of {}: {}", selected.len(), claim.id));
            let finding = claim.test(&mut context)?;
            drop(progress);
            if findings.last().is_none_or(|last| last.origin != finding.origin) {
                say(format!("\n== {} ==", finding.origin.heading()))?;
            }
            say(entry(&finding))?;
            findings.push(finding);
        }

        let (status, conclusion) = conclude(&findings);
        let json = json!({ "claims": findings, "seed": seed, "deep": self.deep, "significance": claims::FAMILY_RISK });
        globals.print(json.clone(), format!("\n{}\n\n{conclusion}", claims::method()))?;
        if let Some(folder) = &self.report {
            Site {
                findings: &findings,
                command: &command,
                conclusion: &conclusion,
                json: &json,
                limits: &context.limits,
            }
            .write(folder)?;
            terminal::note(format!("wrote {}", folder.join("index.html").display()));
        }
        Ok(status)
    }
}

fn entry(finding: &TestedClaim) -> String {
    let verdict = |computed: Standing, recorded: Standing| {
        paint(computed, computed.tone())
            + &if computed == recorded { String::new() } else { format!(" (ON RECORD: {recorded})") }
    };
    let evidence = |evidence: &Evidence| {
        let lead = if evidence.is_repair { "in its place, " } else { "" };
        format!(
            "\n    {lead}{}: {}\n        {}",
            verdict(evidence.verdict, evidence.recorded),
            evidence.method,
            evidence.result
        )
    };
    let TestedClaim { id, source, statement, .. } = finding;
    format!(
        "\n{id} ({source}): {}\n  {statement}.{}",
        verdict(finding.verdict, finding.recorded),
        finding.evidence.iter().map(evidence).collect::<String>()
    )
}

/// Every piece of evidence must come out as recorded, repairs included.
fn conclude(findings: &[TestedClaim]) -> (Status, String) {
    let with = |test: fn(&Evidence) -> bool| {
        findings
            .iter()
            .filter(|finding| finding.evidence.iter().any(test))
            .map(|finding| finding.id)
            .collect::<Vec<_>>()
    };
    let differing =
        with(|evidence| evidence.verdict != evidence.recorded && evidence.verdict != Standing::Inconclusive);
    let open = with(|evidence| evidence.verdict == Standing::Inconclusive);
    let all = [
        Standing::Holds,
        Standing::Consistent,
        Standing::Refuted,
        Standing::Contradicted,
        Standing::Inconclusive,
    ];
    let counts =
        all.map(|verdict| (findings.iter().filter(|finding| finding.verdict == verdict).count(), verdict));
    let tally: Vec<_> = counts
        .iter()
        .filter(|(count, _)| *count > 0)
        .map(|(count, verdict)| format!("{count} “{verdict}”"))
        .collect();
    let (status, remark) = match (differing.is_empty(), open.is_empty()) {
        (false, _) => (Status::Failure, format!("These differ from the record: {}.", differing.join(", "))),
        (_, false) => (Status::Inconclusive, format!("These are not settled: {}.", open.join(", "))),
        _ => (Status::Success, "Every verdict is the one on record.".into()),
    };
    (status, format!("{}: {}. {remark}", counted(findings.len(), "claim"), tally.join(", ")))
}
