//! What one test of a claim has shown.

use std::fmt;
use std::sync::Arc;

use serde::Serialize;
use spatial_pp_checks::Engine;

use crate::base::Result;
use crate::rules::Rules;
use crate::statistics::Chart;
use crate::subject::Catalog;
use crate::traces::Trace;

/// The verdict on a [`Claim`](crate::Claim). They are ordered from best to worst, so that the verdict on several things is their maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Standing {
    /// It is true for every n.
    Proved,
    /// It is true on every schedule of the populations and starts that were searched.
    Holds,
    /// Random runs agree with it, and the same test rejects its rival. That is no proof.
    Consistent,
    /// A limit was reached, or the data do not decide.
    Inconclusive,
    /// Random runs depart from it by more than chance and lower-order terms explain.
    Contradicted,
    /// A schedule breaks it.
    Refuted,
}

/// How a claim is tested.
#[derive(Clone, Copy, PartialEq)]
pub enum Means {
    Proof,
    Search,
    Statistics,
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Proved => "proved",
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

#[derive(Clone, Serialize)]
pub struct TestedRival {
    pub statement: String,
    pub rejected: bool,
    pub result: String,
    #[serde(skip)]
    pub plot: Option<Chart>,
}

impl TestedRival {
    pub fn standing(&self) -> &'static str {
        if self.rejected { "rival rejected" } else { "rival NOT rejected" }
    }
}

#[derive(Serialize)]
pub struct Evidence {
    pub verdict: Standing,
    pub recorded: Standing,
    /// It concerns what holds in place of a refuted reading, and not the reading itself.
    #[serde(rename = "repair")]
    pub is_repair: bool,
    /// How it was tested, on what bounds, and what came of it.
    pub method: String,
    pub result: String,
    /// It gives this verdict again. Only the claims of `spp` have one.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub command: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub schedule: Option<Vec<[usize; 2]>>,
    /// For a search, those that finished.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub engines: Option<Vec<Engine>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub rivals: Vec<TestedRival>,
    /// The fewest and the most agents that it concerns.
    #[serde(skip)]
    pub agents: [usize; 2],
    #[serde(skip)]
    pub means: Means,
    /// Its place among the claim's tests, from 1.
    #[serde(skip)]
    pub number: usize,
    /// Sentences on what its kind of test does.
    #[serde(skip)]
    pub principles: Vec<&'static str>,
    #[serde(skip)]
    pub extent: Option<Searched>,
    /// The rule file that was searched or proved, which says what is correct.
    #[serde(skip)]
    pub rules: Option<Rules>,
    /// With the protocols that it can be played under.
    #[serde(skip)]
    pub trace: Option<(Trace, Arc<Catalog>)>,
    #[serde(skip)]
    pub plot: Option<Chart>,
}

/// What a search has covered, in words.
pub struct Searched {
    pub population: String,
    /// With its variant and all its parameters.
    pub protocol: String,
    /// What the starts are; empty if the protocol does not say.
    pub starts: String,
    pub has_named_start: bool,
    /// Each name, and what it says.
    pub properties: Vec<[&'static str; 2]>,
}
