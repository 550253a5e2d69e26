//! What `verify` prints.

use super::{Tone, paint};
use crate::base::words::counted;
use crate::claims::{Claim, Evidence, Standing, Tally, TestedClaim};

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
            "\n    {lead}{}: {}\n        {}{}",
            verdict(evidence.verdict, evidence.recorded),
            evidence.method,
            evidence.result,
            evidence
                .rivals
                .iter()
                .map(|rival| format!("\n        {}: {}", rival.standing(), rival.statement))
                .collect::<String>()
        )
    };
    let TestedClaim { id, source, statement, .. } = finding;
    format!(
        "\n{id} ({source}): {}\n  {statement}.{}{}",
        verdict(finding.verdict, finding.recorded),
        finding.evidence.iter().map(evidence).collect::<String>(),
        finding
            .proof_command
            .as_ref()
            .map_or(String::new(), |command| format!("\n    for every n, not run here: {command}"))
    )
}

pub fn conclusion(Tally { counts, unexpected, open }: &Tally) -> String {
    let shares: Vec<_> = counts.iter().map(|(standing, count)| format!("{count} “{standing}”")).collect();
    let remark = match (unexpected.as_slice(), open.as_slice()) {
        ([], []) => {
            "Every claim gets the verdict that this release expects; some are expected to be refuted.".into()
        }
        ([], _) => format!("These are not settled: {}.", open.join(", ")),
        _ => format!("These do not get the verdict that this release expects: {}.", unexpected.join(", ")),
    };
    format!("{}: {}. {remark}", counted(counts.values().sum::<usize>(), "claim"), shares.join(", "))
}
