//! A trace as one page. Every picture and sentence is made here; the page's script only shows them.

mod banners;
mod meetings;
mod slides;
mod stills;
mod timeline;
mod what_if;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::Path;

use serde_json::{Map, Value, json};
use spatial_pp_checks::Limits;
use spatial_pp_spec::QueryKind;

pub use stills::last_picture;
pub use what_if::{Answer, WhatIf};

use self::slides::{Excerpt, MAX_TABLE_ROWS, Slide};
use super::argument::Phrasing;
use super::image::{self, ImageFormat};
use super::layout::TILT;
use super::viewport::{HEADING, Viewport, WIDTH};
use super::{Backdrop, escape, page, picture, svg_document, with_code};
use crate::base::words::{capitalised, counted};
use crate::base::{Result, ensure, files};
use crate::traces::{Comparison, Conclusion, Landmark, Prospects, Trace};

/// Modules that import only those before them, so that they can be joined into one.
const SCRIPTS: [&str; 4] = [
    include_str!("elements.js"),
    include_str!("camera.js"),
    include_str!("explanation.js"),
    include_str!("viewer.js"),
];
const STYLE: &str = include_str!("viewer.css");

/// Agents times frames, which bounds the time to make a page and its size.
const BUDGET: usize = 150_000;
const MAX_FRAMES: usize = 2_000;
/// A page that can load other steps holds so many times fewer, and is made sooner.
const SMALLER_WHEN_SERVED: usize = 8;
const ALL_RULES_UP_TO: usize = 20;
const TIMELINE_FROM: usize = 12;

pub struct Viewer<'a> {
    pub trace: &'a Trace,
    pub limits: &'a Limits,
    /// The first step to show, if not all fit.
    pub from: Option<usize>,
    /// The same schedule under another variant.
    pub comparison: Option<&'a Comparison>,
    pub exploring: Option<Exploring>,
    /// Besides not stabilising, a run fails if it violates this property.
    pub property: Option<&'a str>,
    /// The address of the page that leads here, and the words of a link to it.
    pub way_back: Option<(String, &'a str)>,
}

/// What a page has besides, if `spp explore` serves it.
pub struct Exploring {
    /// The step at which it opens.
    step: usize,
    /// For the script: how this branch leaves the stored trace.
    branch: Value,
    /// Markup that stands below the pictures.
    branches: String,
}

impl<'a> Viewer<'a> {
    pub fn of(trace: &'a Trace, limits: &'a Limits) -> Self {
        Self {
            trace,
            limits,
            from: None,
            comparison: None,
            exploring: None,
            property: trace.violated(),
            way_back: None,
        }
    }

    pub fn comparing(both: &'a Comparison, limits: &'a Limits) -> Self {
        Self { comparison: Some(both), ..Self::of(&both.own, limits) }
    }

    fn beside(&self) -> Option<&'a Trace> {
        self.comparison.map(|both| &both.other)
    }

    pub fn html(&self) -> Result<String> {
        let traces: Vec<_> = [self.trace].into_iter().chain(self.beside()).collect();
        let conclusions =
            traces.iter().map(|trace| trace.conclusion(self.limits)).collect::<Result<Vec<_>>>()?;
        let turning =
            conclusions[0].fault.as_ref().map(|fault| self.trace.turning_point(fault)).transpose()?.flatten();
        let parting = self.comparison.and_then(|both| both.parting.as_ref());
        let shown = self.window(parting.into_iter().chain(&turning).next())?;

        let backdrop = &stills::backdrop_of(&traces)?;
        let excerpts: Vec<_> = (traces.iter().zip(&conclusions))
            .map(|(trace, conclusion)| Excerpt {
                trace,
                steps: shown.clone(),
                fault: conclusion.fault.as_ref(),
                backdrop,
            })
            .collect();
        let mut markers = if backdrop.names_states() { backdrop.kinds.clone() } else { Vec::new() };
        let layouts =
            excerpts.iter().map(|excerpt| excerpt.layouts(&mut markers)).collect::<Result<Vec<_>>>()?;
        let (view, world) = (Viewport::around(layouts.iter().flatten()), &self.trace.subject.world);
        let (n, steps) = (world.size(), self.trace.recording.steps.len());
        let prospects = Vec::from_iter(traces.iter().map(|trace| trace.prospects(self.property)));
        let slides = (excerpts.iter().zip(&layouts).zip(&prospects))
            .map(|((excerpt, layouts), prospects)| excerpt.slides(layouts, &view, prospects.as_ref()))
            .collect::<Result<Vec<_>>>()?;
        let data = json!({
            "tracks": slides,
            "rules": self.rules(&slides),
            "lastChance": prospects[0].as_ref().and_then(Prospects::last_chance),
            "first": shown.start(),
            "total": steps,
            "agents": n,
            "opening": self.exploring.as_ref().map_or(*shown.start(), |exploring| exploring.step),
            "marked": parting.into_iter().chain(&turning).map(|landmark| landmark.step).collect::<Vec<_>>(),
            "centre": [WIDTH / 2.0, (view.height() + HEADING) / 2.0],
            "tilt": (world.dimension() >= 3 && backdrop.places.is_none()).then_some(TILT),
            "branch": self.exploring.as_ref().map(|exploring| &exploring.branch),
        });

        let has_timeline = steps >= if backdrop.places.is_some() { 1 } else { TIMELINE_FROM };
        let timeline =
            has_timeline.then(|| timeline::html(self.trace, backdrop, &shown, &mut markers)).transpose()?;
        let legend = picture::legend(&markers, layouts.iter().flatten());
        let entry = |(symbol, name): &(String, String)| {
            format!(r#"<li><svg viewBox="0 0 24 24" aria-hidden="true">{symbol}</svg>{}</li>"#, escape(name))
        };
        let script: String = SCRIPTS
            .concat()
            .lines()
            .filter(|line| !line.starts_with("import "))
            .map(|line| format!("{line}\n"))
            .collect();
        let body = format!(
            include_str!("page.html"),
            style = STYLE,
            title = escape(&self.trace.subject.title()),
            way_back = self.way_back.as_ref().map_or(String::new(), |(address, words)| {
                format!(r#"<nav><a href="{}">← {}</a></nav>"#, escape(address), escape(words))
            }),
            banners = self.banners(&conclusions, backdrop, turning, prospects[0].as_ref())?,
            terms = self.terms(prospects[0].is_some()),
            remarks = self.remarks(&shown),
            first = shown.start(),
            total = steps,
            timeline = timeline.unwrap_or_default(),
            layout = if self.beside().is_some() { "compared" } else { "alone" },
            // Success is not green where the reader may care for an event that it leaves out.
            caution =
                if self.trace.subject.protocol.problem.event_names().is_empty() { "" } else { " has-events" },
            tracks = traces
                .iter()
                .enumerate()
                .map(|(place, trace)| self.track(place, trace, &view))
                .collect::<String>(),
            legend = legend.iter().map(entry).collect::<String>(),
            branches = self.exploring.as_ref().map_or("", |exploring| &exploring.branches),
            table = self.table(&traces)?,
            // Nothing in the data can then close the script element.
            data = data.to_string().replace('<', "\\u003c"),
            script = script,
        );
        Ok(page(&self.trace.subject.title(), &body))
    }

    /// As many steps as fit. Unless the first is given, they include the landmark, or else usually the end.
    fn window(&self, landmark: Option<&Landmark>) -> Result<RangeInclusive<usize>> {
        let (steps, tracks) = (self.trace.recording.steps.len(), 1 + usize::from(self.beside().is_some()));
        let room = (BUDGET / tracks / self.trace.subject.world.size()).min(MAX_FRAMES);
        let room = (room / if self.exploring.is_some() { SMALLER_WHEN_SERVED } else { 1 }).max(2);
        let wanted = self
            .exploring
            .as_ref()
            .map(|exploring| exploring.step)
            .or(landmark.map(|landmark| landmark.step))
            // Approximate labels settle early, and then only tremble.
            .or(self.trace.subject.world.accuracy().map(|_| 0));
        let first = self
            .from
            .unwrap_or(wanted.unwrap_or(steps).saturating_sub(room / 2).min(steps.saturating_sub(room)));
        ensure!(first <= steps, "--from {first} is past the trace's {}", counted(steps, "step"));
        Ok(first..=steps.min(first + room))
    }

    fn banners(
        &self,
        conclusions: &[Conclusion],
        backdrop: &Backdrop,
        turning: Option<Landmark>,
        prospects: Option<&Prospects>,
    ) -> Result<String> {
        let (mut landmarks, mut html) =
            (banners::of_landmarks(self.trace, turning.as_ref(), prospects), String::new());
        for (trace, conclusion) in [self.trace].into_iter().chain(self.beside()).zip(conclusions) {
            let blame = match conclusion.fault {
                Some(_) => {
                    escape(&stills::at_end(trace, conclusion, backdrop, |scene, _| picture::blame(scene))?)
                }
                None => String::new(),
            };
            html += &banners::of_end(
                trace,
                conclusion,
                self.beside().is_some(),
                &(blame + &std::mem::take(&mut landmarks)),
            )?;
        }
        Ok(html + &self.comparison.map_or(String::new(), banners::of_comparison))
    }

    /// The sentence for each rule. Where there are many, only for those that the page names.
    fn rules(&self, tracks: &[Vec<Slide>]) -> Map<String, Value> {
        let slides = || tracks.iter().flatten();
        let possible = slides().flat_map(|slide| slide.next.iter().flatten().filter_map(|group| group.rule));
        let named = BTreeSet::from_iter(
            slides().filter_map(|slide| slide.rule.as_deref()).chain(possible.map(|rule| -> &str { rule })),
        );
        let of_trace = |trace: &Trace| {
            let problem = &trace.subject.protocol.problem;
            let rules = problem
                .rules()
                .iter()
                .filter(|&rule| problem.rules().len() <= ALL_RULES_UP_TO || named.contains(rule));
            Vec::from_iter(
                rules.filter_map(|&rule| Some((rule.to_owned(), problem.describe_rule(rule)?.into()))),
            )
        };
        self.beside().into_iter().chain([self.trace]).flat_map(of_trace).collect()
    }

    /// What the page's words mean.
    fn terms(&self, has_prospects: bool) -> String {
        let (subject, world) = (&self.trace.subject, &self.trace.subject.world);
        let failure = format!(
            "A run <i>fails</i> if it does not end up correct for good{}{}. The marks come from a search of all that can follow, and are \
             left out where that is too much. <i>Must fail</i> means with probability 1.",
            if subject.protocol.problem.needs_silence() { " and silent" } else { "" },
            self.property
                .filter(|name| !["stabilises", "silent"].contains(name))
                .map_or(String::new(), |name| {
                    format!(", or if it violates <code>{}</code>", escape(name))
                })
        );
        let correct = subject.settings.rules().map(|rules| {
            with_code(&format!(
                "A configuration is correct with {}.",
                Phrasing::for_a_page(&rules.table).end()
            ))
        });
        let terms = [
            correct.as_deref(),
            Some("<code>0-2</code> is a meeting that agent 0 initiates with agent 2, and <code>0-2:HT</code> also says how its coins fall. An <i>idle</i> meeting changes nothing, and a population is <i>silent</i> if every meeting is idle."),
            (subject.protocol.queries() == QueryKind::Distance).then_some(
                "A <i>label</i> is where an agent believes that it is. A <i>contact</i> is another agent's label with the distance to it, and a <i>mirror candidate</i> is one of two places that an agent's contacts leave for it.",
            ),
            world.noise().map(|_| "Under noise, the list of meetings has only errors that are 0 or extreme, which their first coins choose."),
            Some(if has_prospects { &failure } else { "No meeting is marked by what can follow it, since this run cannot be searched." }),
        ];
        terms.into_iter().flatten().map(|term| format!(r#"<p class="remark">{term}</p>"#)).collect()
    }

    fn remarks(&self, shown: &RangeInclusive<usize>) -> String {
        let (steps, way) =
            (self.trace.recording.steps.len(), "<code>spp trace html --from STEP</code> shows others");
        let way = if self.exploring.is_some() { "a click on the timeline loads others" } else { way };
        let remarks = [
            (*shown != (0..=steps)).then(|| {
                format!("This page has steps {} to {} of {steps}; {way}.", shown.start(), shown.end())
            }),
            self.trace.cycle_from().map(|from| format!("Steps {} to {steps} form a cycle.", from + 1)),
            (self.trace.subject.world.size() > MAX_TABLE_ROWS)
                .then(|| format!("The table lists the first {MAX_TABLE_ROWS} agents.")),
        ];
        remarks.iter().flatten().map(|remark| format!(r#"<p class="remark">{remark}</p>"#)).collect()
    }

    fn track(&self, place: usize, trace: &Trace, view: &Viewport) -> String {
        let panel = |side: usize, title| {
            let number = 2 * place + side;
            let (heading, inside) =
                (format!(r#"<g id="heading{number}"></g>"#), format!(r#"<g id="panel{number}"></g>"#));
            svg_document([WIDTH, view.height()], title, &picture::framed(view, &heading, &[inside]))
        };
        let heading = self.beside().map_or(String::new(), |_| {
            format!("<h2>{}</h2>", capitalised(trace.subject.settings.variant_name()))
        });
        format!(
            r#"<section class="track">{heading}<div class="panels">{}{}</div><div class="explanation"><div id="step{place}" aria-live="polite"></div><div id="next{place}"></div></div></section>"#,
            panel(0, "the agents"),
            panel(1, if trace.subject.has_geometry() { "labels" } else { "counts of states" })
        )
    }

    fn table(&self, traces: &[&Trace]) -> Result<String> {
        let world = self.trace.start()?.world;
        let heading = |trace: &&Trace| {
            format!("<th>{}</th>", self.beside().map_or("state", |_| trace.subject.settings.variant_name()))
        };
        let if_placed = |cell: String| if self.trace.subject.has_geometry() { cell } else { String::new() };
        let row = |agent| {
            format!(
                r#"<tr><td><button class="agent">{}</button></td>{}{}</tr>"#,
                escape(&world.name(agent)),
                if_placed(format!(
                    r#"<td class="place">{}</td>"#,
                    escape(&world.positions()[agent].to_string())
                )),
                r#"<td class="state"></td>"#.repeat(traces.len())
            )
        };
        Ok(format!(
            "<thead><tr><th>agent</th>{}{}</tr></thead><tbody>{}</tbody>",
            if_placed("<th>starts at</th>".into()),
            traces.iter().map(heading).collect::<String>(),
            (0..world.size().min(MAX_TABLE_ROWS)).map(row).collect::<String>()
        ))
    }
}

/// All steps as a page, or the last as a picture, as the file's name says.
pub fn save(path: &Path, panel: Option<usize>, trace: &Trace, limits: &Limits) -> Result<()> {
    match ImageFormat::named_by(path)? {
        Some(ImageFormat::Html) if panel.is_none() => {
            files::write_text(path, &Viewer::of(trace, limits).html()?)
        }
        _ => image::save(path, &last_picture(trace, limits)?.0, panel),
    }
}
