//! The pages of `spp explore` on a stored trace.
//!
//! An address says everything about a branch: `/?keep=2&then=1-2,0-1` is the first two steps of the trace, and then those
//! meetings. So the browser's own history goes back, and nothing is written but what the user downloads.

use std::borrow::Cow;

use serde_json::json;
use spatial_pp_checks::Limits;
use spatial_pp_checks::engine::Action;

use super::{Exploring, Viewer};
use crate::base::values;
use crate::base::words::{counted, quoted};
use crate::base::{Error, InContext, Result, bail, ensure};
use crate::render::{escape, page};
use crate::subject::{Catalog, Variant};
use crate::traces::Trace;

const LISTED_BRANCHES: usize = 30;

pub struct WhatIf<'a> {
    stored: Trace,
    opening: usize,
    /// The program, and the options with which it opened the trace, as the shell needs them.
    origin: [String; 2],
    catalog: &'a Catalog,
    limits: &'a Limits,
    /// The branches that were tried, oldest first, with how each ends. One that was continued gives way to its continuation.
    tried: Vec<(Branch, String)>,
}

pub enum Answer {
    Page(String),
    TraceFile(String),
    /// A page that says why the branch is not possible.
    Refusal(String),
    NotFound,
}

#[derive(Clone, PartialEq)]
struct Branch {
    keep: usize,
    then: Vec<Action>,
}

impl Branch {
    fn pairs(&self) -> Vec<String> {
        self.then.iter().map(Action::to_string).collect()
    }

    fn query(&self) -> String {
        format!("?keep={}&then={}", self.keep, self.pairs().join(","))
    }

    fn leads_to(&self, other: &Self) -> bool {
        self.keep == other.keep && other.then.starts_with(&self.then)
    }
}

impl<'a> WhatIf<'a> {
    pub fn new(
        stored: Trace,
        opening: usize,
        origin: [String; 2],
        catalog: &'a Catalog,
        limits: &'a Limits,
    ) -> Result<Self> {
        let steps = stored.recording.steps.len();
        ensure!(opening <= steps, "step {opening} is past the trace's {}", counted(steps, "step"));
        stored.fork(catalog, steps, limits)?;
        Ok(Self { stored, opening, origin, catalog, limits, tried: Vec::new() })
    }

    pub fn answer(&mut self, address: &str) -> Answer {
        let (path, query) = address.split_once('?').unwrap_or((address, ""));
        self.serve(path, query).unwrap_or_else(|error| {
            let reason = escape(&format!("{error}"));
            let body = format!(r#"<p class="banner bad">That is not possible: {reason}.</p><p>Go back in the browser, or <a href="/">to the stored trace</a>.</p>"#);
            Answer::Refusal(page("spatial-pp", &body))
        })
    }

    fn serve(&mut self, path: &str, query: &str) -> Result<Answer> {
        if !["/", "/compare", "/branch.itf.json"].contains(&path) {
            return Ok(Answer::NotFound);
        }
        let (mut branch, mut step) = (self.whole(), None);
        for (key, value) in query.split('&').filter_map(|part| part.split_once('=')) {
            match key {
                "keep" => branch.keep = value.parse().context("keep is not a step")?,
                "then" => branch.then = values::schedule(value).map_err(Error::Input)?,
                "at" => step = Some(value.parse().context("at is not a step")?),
                _ => bail!("the address has an unknown part, {key}"),
            }
        }
        let is_stored = branch == self.whole();
        let trace = match is_stored {
            true => Cow::Borrowed(&self.stored),
            false => Cow::Owned(
                self.stored
                    .fork(self.catalog, branch.keep, self.limits)?
                    .followed_by(&branch.then, self.limits)?,
            ),
        };
        let property = self.stored.violated();
        Ok(match path {
            "/" => {
                if !is_stored && self.tried.iter().all(|(other, _)| !branch.leads_to(other)) {
                    self.tried.retain(|(other, _)| !other.leads_to(&branch));
                    self.tried.push((branch.clone(), trace.conclusion(self.limits)?.text));
                }
                let step = step
                    .unwrap_or(if is_stored { self.opening } else { usize::MAX })
                    .min(trace.recording.steps.len());
                let exploring = Exploring {
                    step,
                    branch: json!({ "keep": branch.keep, "then": branch.pairs() }),
                    branches: self.branches(&branch, &trace),
                };
                Answer::Page(
                    Viewer { exploring: Some(exploring), property, ..Viewer::of(&trace, self.limits) }
                        .html()?,
                )
            }
            "/compare" => {
                let both = trace.beside(
                    self.catalog,
                    self.other_variant().context("the protocol has only one variant")?,
                )?;
                let way_back = Some((format!("/{}", branch.query()), "Back to exploring"));
                Answer::Page(Viewer { property, way_back, ..Viewer::comparing(&both, self.limits) }.html()?)
            }
            _ => Answer::TraceFile(trace.to_itf()?),
        })
    }

    fn whole(&self) -> Branch {
        Branch { keep: self.stored.recording.steps.len(), then: Vec::new() }
    }

    fn other_variant(&self) -> Option<Variant> {
        self.stored.subject.settings.variant.map(Variant::other)
    }

    fn branches(&self, current: &Branch, trace: &Trace) -> String {
        let item = |branch: &Branch, words: String| {
            let is_current = if branch == current { " aria-current" } else { "" };
            format!(r#"<li{is_current}><a href="/{}">{words}</a>"#, escape(&branch.query()))
        };
        let tried =
            self.tried[self.tried.len().saturating_sub(LISTED_BRANCHES)..].iter().map(|(branch, ending)| {
                format!(
                    "{}. {}</li>",
                    item(branch, format!("After step {}: {}", branch.keep, branch.pairs().join(" "))),
                    escape(ending)
                )
            });
        let compare = self.other_variant().map(|_| {
            format!(
                r#"<p><a id="compare" href="/compare{}">Compare the variants on this schedule</a></p>"#,
                escape(&current.query())
            )
        });
        format!(
            r#"{}<h2>Branches</h2><ul id="branches">{}</li>{}</ul>{}"#,
            compare.unwrap_or_default(),
            item(&self.whole(), "The stored trace".into()),
            tried.collect::<String>(),
            if *current == self.whole() { String::new() } else { self.ways_to_share(current, trace) }
        )
    }

    fn ways_to_share(&self, branch: &Branch, trace: &Trace) -> String {
        let ([program, options], query) = (&self.origin, escape(&branch.query()));
        // The played steps also have the coins that were left to chance.
        let schedule =
            Vec::from_iter(trace.schedule_after(branch.keep).iter().map(Action::to_string)).join(" ");
        let command = format!(
            "{program} run {options} --step {} --schedule {} --seed {}",
            branch.keep,
            quoted(&schedule),
            self.stored.seed.unwrap_or(0)
        );
        format!(
            r#"<p><a id="save" href="/branch.itf.json{query}" download>Save this branch as a trace</a>, or send <a id="share" href="/{query}">this link</a> to somebody who explores the same trace. This command plays it too:</p><pre id="command" class="command">{}</pre>"#,
            escape(&command)
        )
    }
}
