//! What the verdicts of one `verify` come to, in plain words. Every sentence is made from the verdicts.

use crate::base::words::{counted, grouped};
use crate::claims::{ClaimKind, Evidence, Standing, Tally, TestedClaim, Verified};

pub(super) const UNTESTED: &str = "What was not tested";

/// The one sentence with which a report opens.
pub fn conclusion(verified: &Verified) -> String {
    let (tested, all) = (&verified.tested, verified.wordings.len());
    if let Some(sentence) =
        verified.paper.conclusion.filter(|_| tested.len() == all && verified.is_as_expected())
    {
        return sentence.into();
    }
    let verbs = [
        (Standing::Proved, ["is proved", "are proved"]),
        (Standing::Holds, ["holds where it was searched", "hold where they were searched"]),
        (Standing::Consistent, ["is consistent with random runs", "are consistent with random runs"]),
        (Standing::Refuted, ["is refuted", "are refuted"]),
        (Standing::Contradicted, ["is contradicted by random runs", "are contradicted by random runs"]),
        (Standing::Inconclusive, ["is not settled", "are not settled"]),
    ];
    let share = |(verdict, verbs): (Standing, [&str; 2])| match tested
        .iter()
        .filter(|claim| claim.verdict == verdict)
        .count()
    {
        0 => None,
        count => Some(format!("{count} {}", verbs[usize::from(count > 1)])),
    };
    let (mut shares, claims) = (Vec::from_iter(verbs.into_iter().filter_map(share)), counted(all, "claim"));
    let last = shares.pop().unwrap_or_default();
    let shares = if shares.is_empty() { last } else { format!("{} and {last}", shares.join(", ")) };
    match tested.len() {
        count if count < all => {
            format!("This report is partial: it tests {count} of {claims}, of which {shares}.")
        }
        _ => format!("Of {claims}, {shares}."),
    }
}

/// Paragraphs with their headings. One that would say nothing is left out.
pub fn paragraphs(verified: &Verified) -> Vec<(&'static str, String)> {
    let findings = &verified.tested;
    let expected = |kinds: &[ClaimKind]| -> Vec<_> {
        findings.iter().filter(|claim| kinds.contains(&claim.kind) && claim.is_as_expected()).collect()
    };
    let all = [
        ("What stands", standing(&expected(&[ClaimKind::Stated, ClaimKind::Repaired]))),
        ("What needs repair", faults(findings)),
        (
            "What is not the paper's",
            others(
                [ClaimKind::Stricter, ClaimKind::Experiment, ClaimKind::Control]
                    .map(|kind| expected(&[kind]).len()),
            ),
        ),
        (UNTESTED, untested(verified)),
    ];
    all.into_iter().filter(|(_, text)| !text.is_empty()).collect()
}

/// Whether anything is not as this release expects.
pub fn expectation(verified: &Verified) -> String {
    let (Tally { unexpected, open }, expected) =
        (verified.tally(), if verified.paper.is_in_spp { "this release expects" } else { "is expected" });
    let unexpected = (!unexpected.is_empty())
        .then(|| format!("These do not get the verdict that {expected}: {}.", unexpected.join(", ")));
    let open = (!open.is_empty()).then(|| format!("These are not settled: {}.", open.join(", ")));
    let remarks: Vec<_> = unexpected.into_iter().chain(open).collect();
    if remarks.is_empty() {
        format!("Every claim gets the verdict that {expected}.")
    } else {
        remarks.join(" ")
    }
}

/// `3 to 6`, from the fewest to the most agents in this evidence.
pub(super) fn sizes<'a>(evidence: impl Iterator<Item = &'a Evidence> + Clone) -> Option<String> {
    let agents = evidence.flat_map(|evidence| evidence.agents);
    let (fewest, most) = (agents.clone().min()?, agents.max()?);
    Some(if fewest == most { grouped(most) } else { format!("{} to {}", grouped(fewest), grouped(most)) })
}

fn standing(claims: &[&TestedClaim]) -> String {
    let share = |verdict: Standing, [one, many]: [&str; 2], how: &str| {
        let chosen = claims.iter().filter(|claim| claim.verdict == verdict);
        let (count, agents) = (chosen.clone().count(), sizes(chosen.flat_map(|claim| &claim.evidence))?);
        let who = match count {
            1 if claims.len() == 1 => "it".into(),
            _ if count == claims.len() => "they".into(),
            _ => count.to_string(),
        };
        Some(format!("{who} {} {how} {agents} agents", if count == 1 { one } else { many }))
    };
    let shares = [
        share(Standing::Holds, ["holds", "hold"], "on every schedule of chosen populations of"),
        share(Standing::Consistent, ["is", "are"], "consistent with random runs of"),
    ];
    let repaired = match claims.iter().filter(|claim| claim.kind == ClaimKind::Repaired).count() {
        0 => String::new(),
        count => format!(", {count} of them after a repair"),
    };
    match shares.into_iter().flatten().collect::<Vec<_>>().join(", and ") {
        shares if shares.is_empty() => shares,
        shares => format!("{} of the paper{repaired}: {shares}.", counted(claims.len(), "claim")),
    }
}

fn faults(findings: &[TestedClaim]) -> String {
    let shown = || findings.iter().filter(|claim| claim.erratum.is_some());
    let list: String = shown()
        .filter_map(|claim| claim.erratum.as_ref())
        .map(|erratum| format!("{}. ", erratum.headline))
        .collect();
    let repairs = match (shown().count(), shown().all(TestedClaim::is_as_expected)) {
        (0, _) => "",
        (1, true) => "The repair passes its tests.",
        (_, true) => "Each has a repair that passes its tests.",
        (_, false) => "Not every repair has passed its tests.",
    };
    list + repairs
}

fn others([stricter, experiments, controls]: [usize; 3]) -> String {
    let sentences = [
        (
            stricter,
            format!(
                "{} that the paper never claimed {}.",
                counted(stricter, "stricter reading"),
                if stricter == 1 { "fails" } else { "fail" }
            ),
        ),
        (
            experiments,
            format!(
                "{} of our own {} the tests.",
                counted(experiments, "claim"),
                if experiments == 1 { "passes" } else { "pass" }
            ),
        ),
        (controls, "The control, which is false on purpose, is rejected.".into()),
    ];
    sentences
        .into_iter()
        .filter(|(count, _)| *count > 0)
        .map(|(_, sentence)| sentence)
        .collect::<Vec<_>>()
        .join(" ")
}

fn untested(Verified { paper, wordings, tested: findings, .. }: &Verified) -> String {
    let (unnamed, costly) =
        (wordings.len() - findings.len(), findings.iter().map(|claim| claim.left_out.len()).sum::<usize>());
    let parts = [
        (unnamed > 0).then(|| format!("{}, which were not named", counted(unnamed, "other claim"))),
        (costly > 0).then(|| format!("{}, which --deep adds", counted(costly, "costlier test"))),
        paper.unexamined.filter(|_| unnamed == 0).map(String::from),
        Some("all other sizes and positions".to_owned()),
    ];
    let has_statistics = findings.iter().any(TestedClaim::has_statistics);
    let statistics =
        if has_statistics { " Statistics can contradict a bound, and never prove one." } else { "" };
    let proofs = match findings.iter().filter(|claim| claim.proof_command.is_some()).count() {
        0 => String::new(),
        count => {
            format!(" `cargo prove` has theorems for every n on all or part of {}.", counted(count, "claim"))
        }
    };
    format!("{}.{statistics}{proofs}", parts.into_iter().flatten().collect::<Vec<_>>().join("; "))
}
