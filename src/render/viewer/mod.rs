//! A trace as one page. Every picture and sentence is made here; the page's script only shows them.

use anyhow::{Result, ensure};
use serde::Serialize;
use spatial_pp_checks::{Fault, Limits};

use super::layout::Layout;
use super::picture::{self, Scene, Viewport, WIDTH};
use super::{escape, page, svg_document};
use crate::base::words::counted;
use crate::simulation::Step;
use crate::traces::Trace;

const SCRIPT: &str = include_str!("viewer.js");

/// Agents times frames, which bounds the time to make a page and its size.
const BUDGET: usize = 150_000;
const MAX_FRAMES: usize = 2_000;
const MAX_TABLE_ROWS: usize = 500;

/// What differs from the frame before.
#[derive(Serialize)]
struct Slide {
    step: usize,
    caption: String,
    pieces: [Vec<(usize, String)>; 2],
    states: Vec<(usize, String)>,
    meeting: Vec<usize>,
    faulty: Vec<usize>,
}

/// Shows as many steps as fit, from step `from` or else up to the last.
pub fn html(trace: &Trace, from: Option<usize>, limits: &Limits) -> Result<String> {
    let (conclusion, world, steps) =
        (trace.conclusion(limits)?, trace.start()?.world, trace.recording.steps.len());
    let room = (BUDGET / world.size()).clamp(1, MAX_FRAMES);
    let first = from.unwrap_or(steps.saturating_sub(room));
    ensure!(first <= steps, "--from {first} is past the trace's {}", counted(steps, "step"));
    let shown = first..=steps.min(first + room);

    let (mut layouts, mut markers) = (Vec::new(), Vec::new());
    for_each_scene(trace, shown.clone(), conclusion.fault.as_ref(), |scene, _| {
        layouts.push(Layout::of(scene));
        let new: Vec<_> =
            picture::markers(scene).into_iter().filter(|marker| !markers.contains(marker)).collect();
        markers.extend(new);
    })?;
    let view = Viewport::around(layouts.iter());
    let (mut frames, mut last_panels) = (Vec::new(), [Vec::new(), Vec::new()]);
    for_each_scene(trace, shown.clone(), conclusion.fault.as_ref(), |scene, mut frame| {
        let panels = picture::panels(scene, &layouts[frames.len()], &view);
        frame.pieces = [0, 1].map(|side| {
            panels[side]
                .iter()
                .cloned()
                .enumerate()
                .filter(|(i, piece)| last_panels[side].get(*i) != Some(piece))
                .collect()
        });
        last_panels = panels;
        frames.push(frame);
    })?;

    let panel = |side: usize, title| {
        svg_document([WIDTH, view.height()], title, &format!(r#"<g id="panel{side}"></g>"#))
    };
    let legend = picture::legend(&markers, layouts.iter().any(|layout| !layout.circles.is_empty()));
    let legend: String = legend
        .iter()
        .map(|(symbol, name)| {
            format!(r#"<li><svg viewBox="0 0 24 24" aria-hidden="true">{symbol}</svg>{name}</li>"#)
        })
        .collect();
    let row = |agent| {
        format!(
            "<tr><td>{}</td><td>{}</td><td></td></tr>",
            escape(&world.name(agent)),
            escape(&world.positions()[agent].to_string())
        )
    };
    let remarks = [
        (shown != (0..=steps)).then(|| {
            format!(
                "This page has steps {} to {} of {steps}; `spp trace html --from STEP` shows others.",
                shown.start(),
                shown.end()
            )
        }),
        trace.cycle_from().map(|from| format!("Steps {} to {steps} form a cycle.", from + 1)),
        (world.size() > MAX_TABLE_ROWS)
            .then(|| format!("The table lists the first {MAX_TABLE_ROWS} agents.")),
    ];
    let body = format!(
        r#"<h1>{title}</h1>
<p class="banner {tone}">{conclusion}</p>
{remarks}
<div class="controls">
<button id="back" aria-label="Previous step">◀ Back</button>
<button id="play">Play</button>
<button id="forward" aria-label="Next step">Next ▶</button>
<input id="scrub" type="range" min="0" max="{last}" value="0" aria-label="Step">
<output id="counter"></output>
</div>
<p id="caption" aria-live="polite"></p>
<div class="panels">{left}{right}</div>
<ul class="legend">{legend}</ul>
<div class="columns">
<section><h2>Steps</h2><ol id="steps"></ol><p class="remark">← and → step, Home and End jump, space plays.</p></section>
<section><h2>States</h2><div class="scroll"><table id="states"><thead><tr><th>agent</th><th>starts at</th><th>state</th></tr></thead><tbody>{rows}</tbody></table></div></section>
</div>
<noscript>The viewer needs JavaScript; `spp trace show` prints the same steps as text.</noscript>
<script type="application/json" id="frames">{frames}</script>
<script type="module">
{SCRIPT}</script>"#,
        title = escape(&trace.subject.title()),
        tone = if conclusion.fault.is_some() || !conclusion.is_as_claimed { "bad" } else { "plain" },
        conclusion = escape(&conclusion.text),
        remarks = remarks
            .iter()
            .flatten()
            .map(|remark| format!(r#"<p class="remark">{remark}</p>"#))
            .collect::<String>(),
        last = frames.len() - 1,
        left = panel(0, "true positions"),
        right = panel(1, "labels"),
        rows = (0..world.size().min(MAX_TABLE_ROWS)).map(row).collect::<String>(),
        // Nothing in the data can then close the script element.
        frames = serde_json::to_string(&frames)?.replace('<', "\\u003c"),
    );
    Ok(page(&trace.subject.title(), &body))
}

/// The trace's last frame as a picture of its own.
pub fn last_picture(trace: &Trace, limits: &Limits) -> Result<String> {
    let (conclusion, last, mut svg) = (trace.conclusion(limits)?, trace.recording.steps.len(), String::new());
    for_each_scene(trace, last..=last, conclusion.fault.as_ref(), |scene, frame| {
        svg = picture::svg(
            scene,
            &format!("{}. Step {last}: {}\n{}", trace.subject.title(), frame.caption, conclusion.text),
        );
    })?;
    Ok(svg)
}

/// Calls `visit` with the scene after each of the `shown` steps, and its frame but for the picture.
fn for_each_scene(
    trace: &Trace,
    shown: std::ops::RangeInclusive<usize>,
    fault: Option<&Fault>,
    mut visit: impl FnMut(&Scene<'_>, Slide),
) -> Result<()> {
    let (protocol, steps, mut cursor) = (&trace.subject.protocol, &trace.recording.steps, trace.start()?);
    let skipped = shown.start().saturating_sub(1);
    steps[..skipped].iter().try_for_each(|step| cursor.apply(step))?;
    let mut agents =
        cursor.states.iter().map(|state| protocol.appearance(state)).collect::<Result<Vec<_>>>()?;

    for number in shown.clone() {
        let step: Option<&Step> = number.checked_sub(1).map(|index| &steps[index]);
        let pair = step.and_then(|step| step.pair);
        let before = pair.map(|pair| pair.map(|agent| agents[agent].clone()));
        let mut caption = "the start".to_owned();
        if let Some(step) = step {
            let line = trace.line(step, &cursor)?;
            caption = [line.pair, line.measurement, line.rule, line.changes]
                .into_iter()
                .filter(|part| !part.is_empty())
                .collect::<Vec<_>>()
                .join(" · ");
            cursor.apply(step)?;
            for (agent, state) in &step.states {
                agents[*agent] = protocol.appearance(state)?;
            }
        }
        let changed: Vec<_> = match step.filter(|_| number > *shown.start()) {
            Some(step) => step.states.iter().map(|(agent, _)| *agent).collect(),
            None => (0..agents.len()).collect(),
        };
        let describe = |agent: usize| Ok((agent, protocol.describe(&cursor.states[agent])?.join(", ")));
        let fault = fault.filter(|_| number == steps.len());
        let frame = Slide {
            step: number,
            caption,
            pieces: Default::default(),
            states: changed
                .into_iter()
                .filter(|&agent| agent < MAX_TABLE_ROWS)
                .map(describe)
                .collect::<Result<_>>()?,
            meeting: pair.map_or(Vec::new(), Vec::from),
            faulty: fault.map_or(Vec::new(), |fault| fault.agents.clone()),
        };
        visit(
            &Scene {
                world: &cursor.world,
                queries: protocol.queries(),
                agents: &agents,
                pair,
                before: before.as_ref(),
                fault,
            },
            frame,
        );
    }
    Ok(())
}
