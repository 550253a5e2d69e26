//! A trace as one page. Every picture and sentence is made here; the page's script only shows them.

mod slides;
mod timeline;
mod what_if;

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::Path;

use serde_json::{Value, json};
use spatial_pp_checks::Limits;
use spatial_pp_spec::QueryKind;

pub use what_if::{Answer, WhatIf};

use self::slides::{Excerpt, MAX_TABLE_ROWS};
use super::image::{self, ImageFormat};
use super::layout::TILT;
use super::picture;
use super::scene::Scene;
use super::viewport::{HEADING, Viewport, WIDTH};
use super::{Backdrop, Figure, escape, page, svg_document};
use crate::base::files;
use crate::base::words::{capitalised, counted};
use crate::base::{InContext, Result, ensure};
use crate::traces::{Comparison, Conclusion, Landmark, Trace};

/// Modules that import only those before them, so that they can be joined into one.
const SCRIPTS: [&str; 3] =
    [include_str!("elements.js"), include_str!("camera.js"), include_str!("viewer.js")];
const STYLE: &str = include_str!("viewer.css");

/// Agents times frames, which bounds the time to make a page and its size.
const BUDGET: usize = 150_000;
const MAX_FRAMES: usize = 2_000;
/// Up to so many pairs times frames, a page for exploring lists the meetings that would change something.
const CHOICES_BUDGET: usize = 40_000;
const CHOICES_UP_TO: usize = 8;
const TIMELINE_FROM: usize = 12;

pub struct Viewer<'a> {
    pub trace: &'a Trace,
    pub limits: &'a Limits,
    /// The first step to show, if not all fit.
    pub from: Option<usize>,
    /// The same schedule under another variant.
    pub comparison: Option<&'a Comparison>,
    pub exploring: Option<Exploring>,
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
        Self { trace, limits, from: None, comparison: None, exploring: None }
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

        let backdrop = &backdrop_of(&traces)?;
        let excerpts: Vec<_> = (traces.iter().zip(&conclusions))
            .map(|(trace, conclusion)| Excerpt {
                trace,
                steps: shown.clone(),
                fault: conclusion.fault.as_ref(),
                backdrop,
            })
            .collect();
        // The timeline has kinds of state that the steps on this page may lack.
        let mut markers = if backdrop.names_states() { backdrop.kinds.clone() } else { Vec::new() };
        let layouts =
            excerpts.iter().map(|excerpt| excerpt.layouts(&mut markers)).collect::<Result<Vec<_>>>()?;
        let (view, world) = (Viewport::around(layouts.iter().flatten()), &self.trace.subject.world);
        let (n, steps) = (world.size(), self.trace.recording.steps.len());
        let with_choices =
            self.exploring.is_some() && n <= CHOICES_UP_TO && n * n * layouts[0].len() <= CHOICES_BUDGET;
        let slides = excerpts
            .iter()
            .zip(&layouts)
            .map(|(excerpt, layouts)| excerpt.slides(layouts, &view, with_choices));
        let data = json!({
            "tracks": slides.collect::<Result<Vec<_>>>()?,
            "first": shown.start(),
            "total": steps,
            "agents": n,
            "opening": self.exploring.as_ref().map_or(*shown.start(), |exploring| exploring.step),
            "marked": parting.into_iter().chain(&turning).map(|landmark| landmark.step).collect::<Vec<_>>(),
            "centre": [WIDTH / 2.0, (view.height() + HEADING) / 2.0],
            "tilt": (world.dimension() >= 3 && backdrop.places.is_none()).then_some(TILT),
            "branch": self.exploring.as_ref().map(|exploring| &exploring.branch),
        });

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
            banners = self.banners(&conclusions, turning),
            remarks = self.remarks(&shown),
            first = shown.start(),
            last = shown.end(),
            timeline = if steps >= TIMELINE_FROM {
                timeline::html(self.trace, backdrop, &shown)?
            } else {
                String::new()
            },
            layout = if self.beside().is_some() { "compared" } else { "alone" },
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
        let room = (BUDGET / tracks / self.trace.subject.world.size()).clamp(1, MAX_FRAMES);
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

    fn banners(&self, conclusions: &[Conclusion], turning: Option<Landmark>) -> String {
        let link = |id: &str, lead: &str, Landmark { step, what }: &Landmark| {
            format!(r##" <a id="{id}" href="#step={step}">{lead} step {step}</a>: {}."##, escape(what))
        };
        let mut turning = turning.map(|landmark| link("turning", "It goes wrong at", &landmark));
        let banner = |(trace, conclusion): (&Trace, &Conclusion)| {
            let name = self.beside().map_or(String::new(), |_| {
                format!("<b>{}:</b> ", capitalised(trace.subject.settings.variant_name()))
            });
            let tone = match &conclusion.fault {
                None if conclusion.is_as_claimed && trace.has_stabilised() => "good",
                None if conclusion.is_as_claimed => "plain",
                _ => "bad",
            };
            let open_end =
                if tone == "plain" { " The schedule ends here, and the run could go on." } else { "" };
            format!(
                r#"<p class="banner {tone}">{name}{}{}{open_end}</p>"#,
                escape(&conclusion.text),
                turning.take().unwrap_or_default()
            )
        };
        let own: String =
            [self.trace].into_iter().chain(self.beside()).zip(conclusions).map(banner).collect();
        own + &self.comparison.map_or(String::new(), |both| {
            let parting =
                both.parting.as_ref().map(|landmark| link("parting", "They first differ at", landmark));
            format!(
                r#"<p class="banner unsure">{}{}</p>"#,
                parting.unwrap_or(both.agreement().into()),
                both.remark().map_or(String::new(), |remark| format!(" {remark}"))
            )
        })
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
            r#"<section class="track">{heading}<p id="caption{place}" class="caption" aria-live="polite"></p><div class="panels">{}{}</div></section>"#,
            panel(0, "true positions"),
            panel(1, "labels")
        )
    }

    fn table(&self, traces: &[&Trace]) -> Result<String> {
        let world = self.trace.start()?.world;
        let heading = |trace: &&Trace| {
            format!("<th>{}</th>", self.beside().map_or("state", |_| trace.subject.settings.variant_name()))
        };
        let row = |agent| {
            let (name, place) = (escape(&world.name(agent)), escape(&world.positions()[agent].to_string()));
            format!(
                r#"<tr><td><button class="agent">{name}</button></td><td>{place}</td>{}</tr>"#,
                "<td></td>".repeat(traces.len())
            )
        };
        Ok(format!(
            "<thead><tr><th>agent</th><th>starts at</th>{}</tr></thead><tbody>{}</tbody>",
            traces.iter().map(heading).collect::<String>(),
            (0..world.size().min(MAX_TABLE_ROWS)).map(row).collect::<String>()
        ))
    }
}

fn backdrop_of(traces: &[&Trace]) -> Result<Backdrop> {
    let mut descriptions = BTreeSet::new();
    for Trace { subject, recording, .. } in
        traces.iter().filter(|trace| trace.subject.protocol.queries() == QueryKind::Nothing)
    {
        for state in recording
            .start
            .iter()
            .chain(recording.steps.iter().flat_map(|step| &step.states).map(|(_, state)| state))
        {
            descriptions.insert(subject.protocol.describe(state)?);
        }
    }
    Ok(Backdrop::new(&traces[0].subject, descriptions.iter()))
}

/// All steps as a page, or the last as a picture, as the file's name says.
pub fn save(path: &Path, panel: Option<usize>, trace: &Trace, limits: &Limits) -> Result<()> {
    match ImageFormat::named_by(path)? {
        Some(ImageFormat::Html) if panel.is_none() => {
            files::write_text(path, &Viewer::of(trace, limits).html()?)
        }
        _ => image::save(path, &last_picture(trace, limits)?, panel),
    }
}

/// The trace's last step as a picture of its own.
pub fn last_picture(trace: &Trace, limits: &Limits) -> Result<Figure> {
    let (title, last) = (trace.subject.title(), trace.recording.steps.len());
    draw_last(trace, limits, |scene, caption, conclusion| {
        picture::figure(scene, &format!("{title}. Step {last}: {caption}\n{conclusion}"))
    })
}

/// The half of that picture that shows the fault.
pub(super) fn thumbnail(trace: &Trace, limits: &Limits) -> Result<String> {
    draw_last(trace, limits, |scene, _, conclusion| {
        picture::thumbnail(&Scene { pair: None, before: None, ..*scene }, conclusion)
    })
}

/// `draw` is given the last scene, its caption and the conclusion.
fn draw_last<T>(trace: &Trace, limits: &Limits, draw: impl Fn(&Scene<'_>, &str, &str) -> T) -> Result<T> {
    let (conclusion, last, mut drawn) = (trace.conclusion(limits)?, trace.recording.steps.len(), None);
    Excerpt {
        trace,
        steps: last..=last,
        fault: conclusion.fault.as_ref(),
        backdrop: &backdrop_of(&[trace])?,
    }
    .for_each_scene(|scene, _, slide| {
        drawn = Some(draw(scene, &slide.caption, &(conclusion.text.clone() + &picture::blame(scene))));
        Ok(())
    })?;
    drawn.context("the trace has no last step")
}
