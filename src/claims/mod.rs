//! The claims of the paper and of this project, each with the tests that give it a verdict.

mod beyond;
mod formulas;
mod hypotheses;
mod of_the_paper;
mod probe;
mod self_stabilising;
mod stages;
mod statistical;
mod studies;

use std::fmt;

use serde::Serialize;
use spatial_pp_checks::spelling;

pub use probe::{Context, Evidence};

use self::probe::Probe;
use self::statistical::TestedRival;
use crate::base::{Result, bail};

/// The chance that any statistical verdict of one `verify` is wrong by bad luck.
pub const FAMILY_RISK: f64 = 0.01;

/// Ordered from best to worst, so that the verdict on several things is their maximum.
/// Only a complete search "holds"; statistics can be consistent with a bound, never prove it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Holds,
    Consistent,
    Inconclusive,
    Contradicted,
    Refuted,
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Consistent => "consistent with",
            Self::Inconclusive => "inconclusive",
            Self::Contradicted => "contradicted",
            Self::Refuted => "refuted",
        })
    }
}

impl Serialize for Standing {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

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
    kind: ClaimKind,
    pub source: &'static str,
    /// A few words that stand for the statement in a listing.
    #[serde(skip)]
    topic: &'static str,
    pub statement: &'static str,
    #[serde(skip)]
    erratum: Option<Erratum>,
    #[serde(skip)]
    probes: Vec<Probe>,
    /// For a reading that fails: what holds in its place.
    #[serde(skip)]
    repair: Vec<Probe>,
    /// The arguments of `cargo prove` for the theorems that speak of every n.
    #[serde(skip)]
    theorems: Option<&'static str>,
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
}

impl Claim {
    fn new(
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

    fn of_kind(self, kind: ClaimKind) -> Self {
        Self { kind, ..self }
    }

    fn with_erratum(self, headline: &'static str, explanation: &'static str) -> Self {
        Self { kind: ClaimKind::Fault, erratum: Some(Erratum { headline, explanation }), ..self }
    }

    fn tested_by(mut self, probes: impl IntoIterator<Item = Probe>) -> Self {
        self.probes.extend(probes);
        self
    }

    fn repaired_by(mut self, probes: impl IntoIterator<Item = Probe>) -> Self {
        self.repair.extend(probes);
        self
    }

    fn with_theorems(self, theorems: &'static str) -> Self {
        Self { theorems: Some(theorems), ..self }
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
            proof_command: self.theorems.map(|theorems| format!("cargo prove {theorems}")),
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

fn all() -> Vec<Claim> {
    of_the_paper::claims().into_iter().chain(beyond::claims()).collect()
}

/// Counts the whole catalogue, so that a claim's verdict does not depend on which others are tested.
pub fn statistical_tests() -> usize {
    all()
        .iter()
        .flat_map(|claim| claim.probes.iter().chain(&claim.repair))
        .filter(|probe| probe.is_statistical())
        .count()
}

pub fn count() -> usize {
    all().len()
}

/// The claims with these ids, or whose ids begin with them as a word; all, if none is named.
pub fn select(names: &[String]) -> Result<Vec<Claim>> {
    let matches = |claim: &Claim, name: &String| {
        spelling::neutral(claim.id)
            .strip_prefix(&spelling::neutral(name))
            .is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    };
    let mut claims = all();
    if let Some(unknown) = names.iter().find(|name| !claims.iter().any(|claim| matches(claim, name))) {
        let ids: Vec<_> = claims.iter().map(|claim| claim.id).collect();
        bail!(
            "there is no claim {unknown:?}{}; `spp verify --list` lists them",
            spelling::suggestion(unknown, &ids)
        );
    }
    claims.retain(|claim| names.is_empty() || names.iter().any(|name| matches(claim, name)));
    Ok(claims)
}

/// How the statistical verdicts are reached, for the foot of a listing.
pub fn method() -> String {
    format!(
        "A statistical test compares the growth of the mean, or of the quantile 1 − 1/n, with a bound's, and allows for lower-order terms. \
         A rival is a false statement that goes through the same test with the same sizes and trials; a claim is consistent only if its \
         rivals are rejected. The significance level is {FAMILY_RISK} for all {} tests together (Bonferroni), repeated looks included.",
        statistical_tests()
    )
}

#[cfg(test)]
mod tests;
