//! What one test of a claim has shown.

use std::fmt;

use serde::Serialize;
use spatial_pp_checks::Engine;

use crate::base::Result;
use crate::statistics::Chart;
use crate::traces::Trace;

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

#[derive(Clone, Serialize)]
pub struct TestedRival {
    pub statement: String,
    pub rejected: bool,
    pub result: String,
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
    pub trace: Option<Trace>,
    #[serde(skip)]
    pub plots: Vec<Chart>,
}

impl Evidence {
    pub fn is_search(&self) -> bool {
        self.engines.is_some()
    }
}
