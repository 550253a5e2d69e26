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

use std::collections::BTreeMap;
use std::fmt;

use anyhow::{Result, bail};
use serde::Serialize;

pub use probe::{Context, Evidence};

use self::probe::Probe;
use self::statistical::TestedRival;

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

impl Origin {
    pub fn heading(self) -> &'static str {
        match self {
            Self::Paper => "The paper's claims",
            Self::Beyond => "Beyond the paper",
        }
    }
}

#[derive(Serialize)]
pub struct Claim {
    pub id: &'static str,
    origin: Origin,
    pub source: &'static str,
    pub statement: &'static str,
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
    pub source: &'static str,
    pub statement: &'static str,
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
    fn new(origin: Origin, id: &'static str, source: &'static str, statement: &'static str) -> Self {
        Self { id, origin, source, statement, probes: Vec::new(), repair: Vec::new(), theorems: None }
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
            source: self.source,
            statement: self.statement,
            verdict,
            recorded,
            rivals: evidence.iter().flat_map(|each| each.rivals.clone()).collect(),
            evidence,
            proof_command: self.theorems.map(|theorems| format!("cargo prove {theorems}")),
        })
    }
}

/// The outcome of testing some claims. Every piece of evidence counts, repairs included.
pub struct Tally {
    pub counts: BTreeMap<Standing, usize>,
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
        let mut counts = BTreeMap::new();
        claims.iter().for_each(|claim| *counts.entry(claim.verdict).or_default() += 1);
        Self {
            counts,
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

/// The claims with these ids, or whose ids begin with them as a word; all, if none is named.
pub fn select(names: &[String]) -> Result<Vec<Claim>> {
    let matches = |claim: &Claim, name: &String| {
        claim.id.strip_prefix(name.as_str()).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    };
    let mut claims = all();
    if let Some(unknown) = names.iter().find(|name| !claims.iter().any(|claim| matches(claim, name))) {
        bail!(
            "there is no claim {unknown:?}; there are {}",
            claims.iter().map(|claim| claim.id).collect::<Vec<_>>().join(", ")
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
