//! A claim, and its verdict once it has been tested.

use std::ops::Deref;

use serde::Serialize;

use super::context::Context;
use super::evidence::{Evidence, Means, Standing, TestedRival};
use super::paper::{Erratum, Theorem};
use super::probe::Probe;
use crate::base::Result;

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Origin {
    Paper,
    Beyond,
}

/// What a claim's verdict says about the paper. The order is that of a listing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum ClaimKind {
    /// The paper states it, and we expect it to stand.
    Stated,
    /// The paper's text says it, and it fails.
    Fault,
    /// The paper states it, and we test it on the repaired protocol.
    Repaired,
    /// It asks more than the paper claims, so its failure is no fault of the paper.
    Stricter,
    /// It is our own, on a question that the paper leaves open.
    Experiment,
    /// It is false on purpose, to show that a test can fail.
    Control,
}

impl ClaimKind {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Stated => "The paper's claims",
            Self::Fault => "Faults in the paper's text",
            Self::Repaired => "The paper's claims, once its protocol is repaired",
            Self::Stricter => "Stricter readings, which the paper never claimed",
            Self::Experiment => "Our own claims, beyond the paper",
            Self::Control => "A control of our own tests",
        }
    }
}

/// What can be said of a claim without testing it.
#[derive(Clone, Serialize)]
pub struct Wording {
    pub id: String,
    pub origin: Origin,
    pub kind: ClaimKind,
    pub source: String,
    pub statement: String,
    /// A few words that stand for the statement in a listing.
    #[serde(skip)]
    pub topic: String,
    /// The title of its section.
    #[serde(skip)]
    pub section: String,
    /// How its tests add up to the statement, where that is not plain.
    #[serde(skip)]
    pub note: Option<&'static str>,
    #[serde(skip)]
    pub theorems: Vec<Theorem>,
    /// Those of its own tests.
    #[serde(skip)]
    pub means: Vec<Means>,
}

/// A statement of a paper, with its tests. Its verdict is the weakest of theirs. See [`verify()`](crate::verify()).
#[must_use]
pub struct Claim {
    pub(crate) wording: Wording,
    pub(crate) probes: Vec<Probe>,
    /// For a reading that fails: what holds in its place.
    pub(crate) repair: Vec<Probe>,
    /// The arguments of `cargo prove` for the theorems that speak of every n, and how much of the claim they settle.
    pub(crate) proof: Option<(&'static str, &'static str)>,
    pub(crate) open: Vec<String>,
}

/// A claim with its computed verdict.
#[derive(Serialize)]
pub struct TestedClaim {
    #[serde(flatten)]
    pub wording: Wording,
    /// Only if the evidence has shown it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub erratum: Option<Erratum>,
    /// The tests that were left to `--deep`.
    #[serde(skip)]
    pub left_out: Vec<String>,
    pub verdict: Standing,
    pub recorded: Standing,
    pub evidence: Vec<Evidence>,
    /// The rivals of all its statistical tests, those of a repair included.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rivals: Vec<TestedRival>,
    /// A pointer only. `verify` runs no such proof, and no verdict of its own rests on one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof_command: Option<String>,
    /// A sentence that says what that command shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof_scope: Option<&'static str>,
}

impl Deref for TestedClaim {
    type Target = Wording;

    fn deref(&self) -> &Wording {
        &self.wording
    }
}

impl Claim {
    /// The `id` names its page, and has small letters, digits and hyphens. Claims with the same `source`, such as
    /// "Theorem 2", share a place in the report. The `statement` is a sentence without its full stop.
    pub fn new(id: impl Into<String>, source: impl Into<String>, statement: impl Into<String>) -> Self {
        let (id, source) = (id.into(), source.into());
        let wording = Wording {
            topic: id.replace('-', " "),
            id,
            origin: Origin::Paper,
            kind: ClaimKind::Stated,
            section: source.clone(),
            source,
            statement: statement.into(),
            note: None,
            theorems: Vec::new(),
            means: Vec::new(),
        };
        Self { wording, probes: Vec::new(), repair: Vec::new(), proof: None, open: Vec::new() }
    }

    /// Adds these tests.
    pub fn tested_by(mut self, probes: impl IntoIterator<Item = Probe>) -> Self {
        self.probes.extend(probes);
        self.wording.means = self.probes.iter().map(Probe::means).collect();
        self
    }

    /// Adds a sentence to what the report lists as still open under this claim's source.
    pub fn leaving_open(mut self, question: impl Into<String>) -> Self {
        self.open.push(question.into());
        self
    }

    pub(crate) fn of(origin: Origin, id: &str, source: &str, topic: &str, statement: &str) -> Self {
        let mut claim = Self::new(id, source, statement);
        (claim.wording.origin, claim.wording.topic) = (origin, topic.into());
        claim.of_kind(if origin == Origin::Paper { ClaimKind::Stated } else { ClaimKind::Experiment })
    }

    pub(crate) fn of_kind(mut self, kind: ClaimKind) -> Self {
        self.wording.kind = kind;
        self
    }

    pub(crate) fn with_note(mut self, note: &'static str) -> Self {
        self.wording.note = Some(note);
        self
    }

    pub(crate) fn repaired_by(mut self, probes: impl IntoIterator<Item = Probe>) -> Self {
        self.repair.extend(probes);
        self
    }

    pub(crate) fn with_theorems(self, theorems: &'static str, scope: &'static str) -> Self {
        Self { proof: Some((theorems, scope)), ..self }
    }

    /// Its own and then those of the repair, each with its number from 1.
    pub(crate) fn all_probes(&self) -> impl Iterator<Item = (&Probe, usize)> {
        self.probes.iter().chain(&self.repair).zip(1..)
    }

    pub(crate) fn run(&self, (probe, number): (&Probe, usize), context: &mut Context) -> Result<Evidence> {
        Ok(Evidence {
            is_repair: number > self.probes.len(),
            ..probe.run(&self.wording.id, number, context)?
        })
    }

    pub(crate) fn test(&self, errata: &[Erratum], context: &mut Context) -> Result<TestedClaim> {
        let (chosen, left_out): (Vec<_>, Vec<_>) =
            self.all_probes().partition(|(probe, _)| context.is_deep || !probe.is_deep);
        let evidence =
            chosen.into_iter().map(|probe| self.run(probe, context)).collect::<Result<Vec<_>>>()?;
        let worst = |verdict: fn(&Evidence) -> Standing| {
            evidence
                .iter()
                .filter(|each| !each.is_repair)
                .map(verdict)
                .max()
                .unwrap_or(Standing::Inconclusive)
        };
        let (verdict, recorded) = (worst(|each| each.verdict), worst(|each| each.recorded));
        let is_shown = self.wording.kind == ClaimKind::Fault && verdict == recorded;
        Ok(TestedClaim {
            wording: self.wording.clone(),
            erratum: errata
                .iter()
                .find(|erratum| is_shown && erratum.claims.contains(&&*self.wording.id))
                .cloned(),
            left_out: left_out.into_iter().map(|(probe, _)| probe.description()).collect(),
            verdict,
            recorded,
            rivals: evidence.iter().flat_map(|each| each.rivals.clone()).collect(),
            evidence,
            proof_command: self.proof.map(|(theorems, _)| format!("cargo prove {theorems}")),
            proof_scope: self.proof.map(|(_, scope)| scope),
        })
    }
}

/// In the order of a listing: by kind, and within a kind as in the paper.
pub fn by_kind(claims: &[TestedClaim]) -> Vec<&TestedClaim> {
    let mut sorted: Vec<_> = claims.iter().collect();
    sorted.sort_by_key(|claim| claim.kind);
    sorted
}

impl TestedClaim {
    pub fn has_statistics(&self) -> bool {
        self.evidence.iter().any(|evidence| evidence.means == Means::Statistics)
    }

    pub fn is_as_expected(&self) -> bool {
        self.evidence.iter().all(|evidence| evidence.verdict == evidence.recorded)
    }
}

/// The outcome of testing some claims. Every piece of evidence counts, repairs included.
pub struct Tally {
    /// The claims with evidence that is settled, and not as this release expects.
    pub unexpected: Vec<String>,
    /// The claims with evidence that is inconclusive.
    pub open: Vec<String>,
}

impl Tally {
    pub fn of(claims: &[TestedClaim]) -> Self {
        let with = |test: fn(&Evidence) -> bool| {
            claims
                .iter()
                .filter(|claim| claim.evidence.iter().any(test))
                .map(|claim| claim.id.clone())
                .collect()
        };
        Self {
            unexpected: with(|evidence| {
                ![evidence.recorded, Standing::Inconclusive].contains(&evidence.verdict)
            }),
            open: with(|evidence| evidence.verdict == Standing::Inconclusive),
        }
    }
}
