//! What `verify` prints.

use std::fmt;

use super::{Tone, paint, summary, wrap};
use crate::base::words::{printable, table, uncoloured};
use crate::claims::{ClaimKind, Evidence, Standing, TestedClaim, Verified, Wording, by_kind};

const WIDTH: usize = 110;

impl TestedClaim {
    pub(super) fn caution(&self) -> &'static str {
        let is_marked = self.kind == ClaimKind::Stated && self.recorded > Standing::Inconclusive;
        if is_marked { "The paper expects this to fail." } else { self.kind.caution() }
    }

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
    pub(super) fn tone(self) -> Tone {
        match self {
            Self::Proved | Self::Holds | Self::Consistent => Tone::Good,
            Self::Inconclusive => Tone::Unsure,
            Self::Contradicted | Self::Refuted => Tone::Bad,
        }
    }
}

pub fn listing(claims: &[Wording]) -> String {
    claims
        .iter()
        .map(|Wording { id, source, statement, .. }| format!("{id} ({source})\n  {statement}.\n"))
        .collect()
}

fn verdict(computed: Standing, recorded: Standing) -> String {
    paint(computed, computed.tone())
        + &if computed == recorded { String::new() } else { format!(" (EXPECTED: {recorded})") }
}

pub fn of_evidence(evidence: &Evidence) -> String {
    let rivals = evidence.rivals.iter().map(|rival| format!("{}: {}", rival.standing(), rival.statement));
    let picture = (evidence.trace.is_some() && evidence.command.starts_with("spp check"))
        .then(|| format!("as a picture: {} --plot counterexample.html", evidence.command));
    let lines = [evidence.result.clone()].into_iter().chain(rivals).chain(picture);
    format!(
        "{:>4}. {}{}: {}{}",
        evidence.number,
        if evidence.is_repair { "in its place, " } else { "" },
        verdict(evidence.verdict, evidence.recorded),
        printable(&evidence.method),
        lines.map(|line| format!("\n        {}", printable(&line))).collect::<String>()
    )
}

pub fn entry(finding: &TestedClaim) -> String {
    format!(
        "\n{} ({}): {}\n  {}.\n  {}{}{}",
        finding.id,
        printable(&finding.source),
        verdict(finding.verdict, finding.recorded),
        printable(&finding.statement),
        finding.erratum.as_ref().map_or(finding.caution().into(), |erratum| format!(
            "{}. {}",
            erratum.headline, erratum.explanation
        )),
        finding.evidence.iter().map(|evidence| format!("\n{}", of_evidence(evidence))).collect::<String>(),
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
            claim.id.clone(),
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

pub fn closing(verified: &Verified) -> String {
    let paragraphs =
        summary::paragraphs(verified).into_iter().map(|(heading, text)| format!("{heading}: {text}"));
    paragraphs
        .chain([summary::expectation(verified)])
        .map(|text| wrap(&text, WIDTH).join("\n  ") + "\n")
        .collect()
}

impl fmt::Display for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries: String = self.tested.iter().map(|claim| entry(claim) + "\n").collect();
        write!(
            f,
            "{}\n{}\n{}\n{}",
            printable(&self.paper.title),
            uncoloured(&entries),
            summary::conclusion(self),
            summary::expectation(self)
        )
    }
}

impl fmt::Debug for Verified {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Verified {
    /// Returns the result, so that calls can be chained.
    ///
    /// # Panics
    /// With all the evidence, unless it [is as expected](Self::is_as_expected).
    #[track_caller]
    pub fn assert_as_expected(&self) -> &Self {
        assert!(self.is_as_expected(), "{self}");
        self
    }
}
