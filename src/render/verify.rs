//! What `verify` prints.

use super::{Tone, paint, summary, wrap};
use crate::base::words::table;
use crate::claims::{Claim, ClaimKind, Evidence, Standing, Tally, TestedClaim, by_kind};

const WIDTH: usize = 110;

impl TestedClaim {
    /// A failure is bad news only if it is the paper's, or a surprise.
    pub(super) fn tone(&self) -> Tone {
        let is_ours = matches!(self.kind, ClaimKind::Stricter | ClaimKind::Control);
        if is_ours && self.is_as_expected() { Tone::Plain } else { self.verdict.tone() }
    }
}

impl ClaimKind {
    /// What a reader must know before the verdict.
    pub(super) fn caution(self) -> &'static str {
        match self {
            Self::Stated => "The paper states this.",
            Self::Fault => "The paper's text says this, and we expect it to fail.",
            Self::Repaired => "The paper states this. We test it on the protocol with our repairs.",
            Self::Stricter => "The paper does not claim this, so a failure is no fault of the paper.",
            Self::Experiment => "This is our own claim, and not the paper's.",
            Self::Control => {
                "This is false on purpose, to show that our tests can fail. The paper does not claim it."
            }
        }
    }
}

impl Standing {
    pub fn tone(self) -> Tone {
        match self {
            Self::Holds | Self::Consistent => Tone::Good,
            Self::Inconclusive => Tone::Unsure,
            Self::Contradicted | Self::Refuted => Tone::Bad,
        }
    }
}

pub fn listing(claims: &[Claim]) -> String {
    claims
        .iter()
        .map(|Claim { id, source, statement, .. }| format!("{id} ({source})\n  {statement}.\n"))
        .collect()
}

pub fn entry(finding: &TestedClaim) -> String {
    let verdict = |computed: Standing, recorded: Standing| {
        paint(computed, computed.tone())
            + &if computed == recorded { String::new() } else { format!(" (EXPECTED: {recorded})") }
    };
    let evidence = |evidence: &Evidence| {
        let lead = if evidence.is_repair { "in its place, " } else { "" };
        format!(
            "\n    {lead}{}: {}\n        {}{}{}",
            verdict(evidence.verdict, evidence.recorded),
            evidence.method,
            evidence.result,
            evidence
                .rivals
                .iter()
                .map(|rival| format!("\n        {}: {}", rival.standing(), rival.statement))
                .collect::<String>(),
            evidence.trace.as_ref().map_or(String::new(), |_| format!(
                "\n        as a picture: {} --plot counterexample.html",
                evidence.command
            ))
        )
    };
    let TestedClaim { id, source, statement, .. } = finding;
    format!(
        "\n{id} ({source}): {}\n  {statement}.\n  {}{}{}",
        verdict(finding.verdict, finding.recorded),
        finding.erratum.map_or(finding.kind.caution().into(), |erratum| format!(
            "{}. {}",
            erratum.headline, erratum.explanation
        )),
        finding.evidence.iter().map(evidence).collect::<String>(),
        finding.proof_command.as_ref().zip(finding.proof_scope).map_or(String::new(), |(command, scope)| {
            format!("\n    for every n, not run here: {command}\n      {scope}")
        })
    )
}

/// A line for each claim, under a heading for each kind.
pub fn overview(findings: &[TestedClaim]) -> String {
    let sorted = by_kind(findings);
    let row = |claim: &&TestedClaim| {
        let surprise = match claim.is_as_expected() {
            true => String::new(),
            false if claim.verdict != claim.recorded => format!(" (EXPECTED: {})", claim.recorded),
            false => " (SOME EVIDENCE IS NOT AS EXPECTED)".into(),
        };
        vec![
            paint(claim.verdict, claim.tone()),
            claim.id.into(),
            format!("{}: {}{surprise}", claim.source, claim.topic),
        ]
    };
    let (lines, mut text) = (table(&sorted.iter().map(row).collect::<Vec<_>>(), 3), String::new());
    for (place, (claim, line)) in sorted.iter().zip(lines.lines()).enumerate() {
        if place == 0 || sorted[place - 1].kind != claim.kind {
            text += &format!("{}\n", claim.kind.heading());
        }
        text += &format!("{line}\n");
    }
    text
}

pub fn closing(findings: &[TestedClaim], tally: &Tally) -> String {
    let paragraphs =
        summary::paragraphs(findings).into_iter().map(|(heading, text)| format!("{heading}: {text}"));
    paragraphs
        .chain([summary::expectation(tally)])
        .map(|text| wrap(&text, WIDTH).join("\n  ") + "\n")
        .collect()
}
