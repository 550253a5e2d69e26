//! The steps of a trace as pictures and sentences.

use std::ops::RangeInclusive;

use serde::Serialize;
use spatial_pp_checks::Fault;

use crate::base::Result;
use crate::render::Backdrop;
use crate::render::layout::Layout;
use crate::render::markers::Marker;
use crate::render::picture::{self, Use};
use crate::render::scene::Scene;
use crate::render::viewport::Viewport;
use crate::traces::{Cursor, Trace};

pub(super) const MAX_TABLE_ROWS: usize = 500;

/// One step. Its pieces and states are only those that differ from the step before.
#[derive(Serialize)]
pub(super) struct Slide {
    pub caption: String,
    rule: Option<String>,
    pieces: [Vec<(usize, String)>; 2],
    states: Vec<(usize, String)>,
    meeting: Vec<usize>,
    faulty: Vec<usize>,
    /// The meetings that would change something next, with their rules.
    #[serde(skip_serializing_if = "Option::is_none")]
    choices: Option<Vec<(String, &'static str)>>,
}

/// Some steps of a trace, with the fault that it ends in.
pub(super) struct Excerpt<'a> {
    pub trace: &'a Trace,
    pub steps: RangeInclusive<usize>,
    pub fault: Option<&'a Fault>,
    pub backdrop: &'a Backdrop,
}

impl Excerpt<'_> {
    /// Adds the markers that appear to `markers`.
    pub fn layouts(&self, markers: &mut Vec<Marker>) -> Result<Vec<Layout>> {
        let mut layouts = Vec::new();
        self.for_each_scene(|scene, _, _| {
            layouts.push(Layout::of(scene));
            let new: Vec<_> =
                picture::markers(scene).into_iter().filter(|marker| !markers.contains(marker)).collect();
            markers.extend(new);
            Ok(())
        })?;
        Ok(layouts)
    }

    pub fn slides(&self, layouts: &[Layout], view: &Viewport, with_choices: bool) -> Result<Vec<Slide>> {
        let (mut slides, mut last_panels) = (Vec::new(), [Vec::new(), Vec::new()]);
        self.for_each_scene(|scene, cursor, mut slide| {
            let panels = picture::panels(scene, &layouts[slides.len()], view, Use::Live);
            slide.pieces = [0, 1].map(|side| {
                let pieces = panels[side].iter().cloned().enumerate();
                pieces.filter(|(place, piece)| last_panels[side].get(*place) != Some(piece)).collect()
            });
            slide.faulty =
                scene.fault.map_or(Vec::new(), |fault| picture::at_fault(fault, &layouts[slides.len()]));
            slide.choices = with_choices.then(|| self.choices(cursor)).transpose()?;
            last_panels = panels;
            slides.push(slide);
            Ok(())
        })?;
        Ok(slides)
    }

    fn choices(&self, Cursor { world, states }: &Cursor) -> Result<Vec<(String, &'static str)>> {
        let agents = || 0..world.size();
        let mut choices = Vec::new();
        for pair in agents().flat_map(|u| agents().map(move |v| [u, v])).filter(|&pair| world.can_meet(pair))
        {
            let acting =
                self.trace.subject.protocol.choices(world, pair, pair.map(|agent| &states[agent]))?;
            choices.extend(acting.into_iter().map(|(action, rule)| (action.to_string(), rule)));
        }
        Ok(choices)
    }

    /// Calls `visit` with the scene and the population after each step, and its slide but for the picture.
    pub fn for_each_scene(
        &self,
        mut visit: impl FnMut(&Scene<'_>, &Cursor, Slide) -> Result<()>,
    ) -> Result<()> {
        let (trace, first) = (self.trace, *self.steps.start());
        let (protocol, steps) = (&trace.subject.protocol, &trace.recording.steps);
        let mut cursor = trace.after(first.saturating_sub(1))?;
        let mut agents =
            cursor.states.iter().map(|state| protocol.appearance(state)).collect::<Result<Vec<_>>>()?;
        let fault = self.fault.map(|fault| crate::render::picture::among_known(fault, agents.len()));

        for number in self.steps.clone() {
            let step = number.checked_sub(1).map(|index| &steps[index]);
            let pair = step.and_then(|step| step.pair);
            let before = pair.map(|pair| pair.map(|agent| agents[agent].clone()));
            let mut caption = "the start".to_owned();
            if let Some(step) = step {
                let line = trace.line(step, &cursor)?;
                let parts = [line.pair, line.measurement, line.rule, line.changes];
                caption = parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" · ");
                cursor.apply(step)?;
                for (agent, state) in &step.states {
                    agents[*agent] = protocol.appearance(state)?;
                }
            }
            let changed: Vec<_> = match step.filter(|_| number > first) {
                Some(step) => step.states.iter().map(|(agent, _)| *agent).collect(),
                None => (0..agents.len()).collect(),
            };
            let describe = |agent: usize| Ok((agent, protocol.describe(&cursor.states[agent])?.join(", ")));
            let fault = fault.as_ref().filter(|_| number == steps.len());
            let slide = Slide {
                caption,
                rule: step.and_then(|step| step.rule.clone()),
                pieces: Default::default(),
                states: changed
                    .into_iter()
                    .filter(|&agent| agent < MAX_TABLE_ROWS)
                    .map(describe)
                    .collect::<Result<_>>()?,
                meeting: pair.map_or(Vec::new(), Vec::from),
                faulty: Vec::new(),
                choices: None,
            };
            let (world, queries) = (&cursor.world, protocol.queries());
            visit(
                &Scene {
                    world,
                    queries,
                    backdrop: self.backdrop,
                    agents: &agents,
                    pair,
                    before: before.as_ref(),
                    fault,
                },
                &cursor,
                slide,
            )?;
        }
        Ok(())
    }
}
