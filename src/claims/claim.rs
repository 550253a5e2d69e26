//! A claim, and its verdict once it has been tested.

use serde::Serialize;

use super::context::Context;
use super::evidence::{Evidence, Standing, TestedRival};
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

/// A fault in the paper's text, as a referee would quote it.
#[derive(Clone, Copy, Serialize)]
pub struct Erratum {
    pub headline: &'static str,
    pub explanation: &'static str,
}

#[derive(Serialize)]
pub struct Claim {
    pub id: &'static str,
    origin: Origin,
    pub(crate) kind: ClaimKind,
    pub source: &'static str,
    /// A few words that stand for the statement in a listing.
    #[serde(skip)]
    topic: &'static str,
    pub statement: &'static str,
    #[serde(skip)]
    erratum: Option<Erratum>,
    #[serde(skip)]
    pub(crate) probes: Vec<Probe>,
    /// For a reading that fails: what holds in its place.
    #[serde(skip)]
    pub(crate) repair: Vec<Probe>,
    /// The arguments of `cargo prove` for the theorems that speak of every n, and how much of the claim they settle.
    #[serde(skip)]
    theorems: Option<(&'static str, &'static str)>,
}

/// A claim with its computed verdict.
#[derive(Serialize)]
pub struct TestedClaim {
    pub id: &'static str,
    pub origin: Origin,
    pub kind: ClaimKind,
    pub source: &'static str,
    #[serde(skip)]
    pub topic: &'static str,
    pub statement: &'static str,
    /// Only if the evidence has shown it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub erratum: Option<Erratum>,
    /// How many of its tests were left to `--deep`.
    #[serde(skip)]
    pub left_out: usize,
    pub verdict: Standing,
    pub recorded: Standing,
    pub evidence: Vec<Evidence>,
    /// The rivals of all its statistical tests, those of a repair included.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rivals: Vec<TestedRival>,
    /// A pointer only. `verify` runs no proof, and no verdict of its own rests on one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof_command: Option<String>,
    /// A sentence that says what that command shows.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proof_scope: Option<&'static str>,
}

impl Claim {
    pub(crate) fn new(
        origin: Origin,
        id: &'static str,
        source: &'static str,
        topic: &'static str,
        statement: &'static str,
    ) -> Self {
        let kind = if origin == Origin::Paper { ClaimKind::Stated } else { ClaimKind::Experiment };
        Self {
            id,
            origin,
            kind,
            source,
            topic,
            statement,
            erratum: None,
            probes: Vec::new(),
            repair: Vec::new(),
            theorems: None,
        }
    }

    pub(crate) fn of_kind(self, kind: ClaimKind) -> Self {
        Self { kind, ..self }
    }

    pub(crate) fn with_erratum(self, headline: &'static str, explanation: &'static str) -> Self {
        Self { kind: ClaimKind::Fault, erratum: Some(Erratum { headline, explanation }), ..self }
    }

    pub(crate) fn tested_by(mut self, probes: impl IntoIterator<Item = Probe>) -> Self {
        self.probes.extend(probes);
        self
    }

    pub(crate) fn repaired_by(mut self, probes: impl IntoIterator<Item = Probe>) -> Self {
        self.repair.extend(probes);
        self
    }

    pub(crate) fn with_theorems(self, theorems: &'static str, scope: &'static str) -> Self {
        Self { theorems: Some((theorems, scope)), ..self }
    }

    pub fn test(&self, context: &mut Context) -> Result<TestedClaim> {
        let mut evidence = Vec::new();
        for (probes, is_repair) in [(&self.probes, false), (&self.repair, true)] {
            for probe in probes.iter().filter(|probe| context.is_deep || !probe.is_deep).collect::<Vec<_>>() {
                evidence.push(probe.run(self.id, is_repair, context)?);
            }
        }
        let worst = |verdict: fn(&Evidence) -> Standing| {
            evidence
                .iter()
                .filter(|each| !each.is_repair)
                .map(verdict)
                .max()
                .unwrap_or(Standing::Inconclusive)
        };
        let (verdict, recorded) = (worst(|each| each.verdict), worst(|each| each.recorded));
        Ok(TestedClaim {
            id: self.id,
            origin: self.origin,
            kind: self.kind,
            source: self.source,
            topic: self.topic,
            erratum: self.erratum.filter(|_| verdict == recorded),
            left_out: self.probes.len() + self.repair.len() - evidence.len(),
            statement: self.statement,
            verdict,
            recorded,
            rivals: evidence.iter().flat_map(|each| each.rivals.clone()).collect(),
            evidence,
            proof_command: self.theorems.map(|(theorems, _)| format!("cargo prove {theorems}")),
            proof_scope: self.theorems.map(|(_, scope)| scope),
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
        !self.evidence.iter().all(Evidence::is_search)
    }

    pub fn is_as_expected(&self) -> bool {
        self.evidence.iter().all(|evidence| evidence.verdict == evidence.recorded)
    }
}

/// The outcome of testing some claims. Every piece of evidence counts, repairs included.
pub struct Tally {
    /// The claims with evidence that is settled, and not as this release expects.
    pub unexpected: Vec<&'static str>,
    /// The claims with evidence that is inconclusive.
    pub open: Vec<&'static str>,
}

impl Tally {
    pub fn of(claims: &[TestedClaim]) -> Self {
        let with = |test: fn(&Evidence) -> bool| {
            claims.iter().filter(|claim| claim.evidence.iter().any(test)).map(|claim| claim.id).collect()
        };
        Self {
            unexpected: with(|evidence| {
                ![evidence.recorded, Standing::Inconclusive].contains(&evidence.verdict)
            }),
            open: with(|evidence| evidence.verdict == Standing::Inconclusive),
        }
    }
}
