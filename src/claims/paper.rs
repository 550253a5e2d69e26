//! What a report says besides its verdicts.

use serde::Serialize;

/// The paper whose claims are tested.
#[derive(Default)]
pub struct Paper {
    pub title: String,
    pub about: String,
    /// One for each of its theorems, in its own order.
    pub sections: Vec<Section>,
    /// The weightiest first.
    pub errata: Vec<Erratum>,
    /// What may be said if every claim is tested, and gets the verdict that is expected.
    pub conclusion: Option<&'static str>,
    /// What of the paper has no claim.
    pub unexamined: Option<&'static str>,
    /// Whether the program `spp` has these claims, so that commands can repeat their tests.
    pub is_in_spp: bool,
}

#[derive(Default)]
pub struct Section {
    pub title: String,
    pub statement: &'static str,
    /// What its [`Theorem`]s come to, in one sentence.
    pub proved: Option<&'static str>,
    pub open: Vec<String>,
}

/// A result of `cargo prove`, which is quoted and not worked out again.
#[derive(Clone, PartialEq)]
pub struct Theorem {
    pub ids: Vec<&'static str>,
    pub statement: String,
    /// Otherwise it is refuted.
    pub is_proved: bool,
}

/// A finding on the paper's text, as a referee would quote it.
#[derive(Clone, Serialize)]
pub struct Erratum {
    pub headline: &'static str,
    pub explanation: String,
    /// The heading of the findings that weigh as much.
    #[serde(skip)]
    pub weight: &'static str,
    /// The ids of those that show it.
    #[serde(skip)]
    pub claims: Vec<&'static str>,
    /// Blocks of Markdown.
    #[serde(skip)]
    pub details: Vec<&'static str>,
}
