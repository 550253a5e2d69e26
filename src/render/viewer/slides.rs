//! The steps of a trace as pictures and sentences.

use std::ops::RangeInclusive;

use serde::Serialize;
use spatial_pp_checks::Fault;
use spatial_pp_checks::engine::any::{AnyProblem, AnySnapshot};
use spatial_pp_checks::judge::approximate;

use super::meetings::{self, MeetingGroup, PossibleMeetings};
use crate::base::Result;
use crate::base::words::{counted, rounded};
use crate::render::layout::Layout;
use crate::render::markers::Marker;
use crate::render::picture::{self, Use};
use crate::render::scene::Scene;
use crate::render::viewport::Viewport;
use crate::render::{Backdrop, readings};
use crate::simulation::Step;
use crate::traces::changes::{self, Change};
use crate::traces::{Cursor, Prospects, StepInWords, Trace};

pub(super) const MAX_TABLE_ROWS: usize = 500;
/// A fault may change every agent.
const MOST_CHANGED: usize = 20;

/// One step. Its pieces and states are only those that differ from the step before.
#[derive(Serialize)]
pub(super) struct Slide {
    caption: String,
    pub rule: Option<String>,
    pieces: [Vec<(usize, String)>; 2],
    states: Vec<(usize, String)>,
    meeting: Vec<usize>,
    faulty: Vec<usize>,
    changes: Vec<(usize, Vec<Change>)>,
    readings: String,
    outlook: Option<&'static str>,
    pub next: Option<Vec<MeetingGroup>>,
}

/// A step, with the population after it.
pub(super) struct StepInPlace<'a> {
    number: usize,
    step: Option<&'a Step>,
    pub caption: String,
    cursor: &'a Cursor,
}

/// The protocol's events and measures, and the error of its labels where that is what counts.
pub(super) fn readings(problem: &dyn AnyProblem, here: AnySnapshot<'_>) -> Vec<String> {
    let events = problem.events(here).into_iter().map(|(name, happened)| readings::event(name, happened));
    let measures = problem
        .measures(here)
        .into_iter()
        .map(|(name, value)| readings::measure(name, approximate(&value), 6));
    let error = here.world.accuracy().or(here.world.speed()).map(|_| problem.label_error(here)).and_then(
        |(labelled, error)| {
            Some(format!("error of the {} = {}", counted(labelled, "label"), rounded(error?, 4)))
        },
    );
    events.chain(measures).chain(error).collect()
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
        self.for_each_scene(|scene, _| {
            layouts.push(Layout::of(scene));
            let new: Vec<_> =
                picture::markers(scene).into_iter().filter(|marker| !markers.contains(marker)).collect();
            markers.extend(new);
            Ok(())
        })?;
        Ok(layouts)
    }

    pub fn slides(
        &self,
        layouts: &[Layout],
        view: &Viewport,
        prospects: Option<&Prospects>,
    ) -> Result<Vec<Slide>> {
        let (protocol, mut slides, mut last_panels) =
            (&self.trace.subject.protocol, Vec::new(), [Vec::new(), Vec::new()]);
        let mut values = self.trace.after(self.steps.start().saturating_sub(1))?.states;
        let (mut states, mut possible) =
            (protocol.parse_all(&values)?, PossibleMeetings::among(values.len()));
        self.for_each_scene(|scene, StepInPlace { number, step, caption, cursor }| {
            let (layout, mut changed, mut changes) = (&layouts[slides.len()], Vec::new(), Vec::new());
            for (agent, state) in step.iter().flat_map(|step| &step.states) {
                if changed.len() < MOST_CHANGED {
                    changes.push((*agent, changes::by_field(protocol, [&values[*agent], state])?));
                }
                (values[*agent], states[*agent]) = (state.clone(), protocol.parse(state)?);
                changed.push(*agent);
            }
            if slides.is_empty() || step.is_some_and(|step| !step.moves.is_empty()) {
                changed = (0..states.len()).collect();
            }
            possible.update(protocol, &cursor.world, &states, &changed)?;

            let panels = picture::panels(scene, layout, view, Use::Live);
            let new_pieces = |side: usize| {
                let pieces = panels[side].iter().cloned().enumerate();
                pieces.filter(|(place, piece)| last_panels[side].get(*place) != Some(piece)).collect()
            };
            let (described, after) = (
                changed.into_iter().filter(|&agent| agent < MAX_TABLE_ROWS),
                prospects.map(|all| all.after(number)),
            );
            slides.push(Slide {
                caption,
                rule: step.and_then(|step| step.rule.clone()),
                pieces: [0, 1].map(new_pieces),
                states: described
                    .map(|agent| (agent, protocol.problem.describe(&states[agent]).join(", ")))
                    .collect(),
                meeting: scene.pair.map_or(Vec::new(), Vec::from),
                faulty: scene.fault.map_or(Vec::new(), |fault| picture::at_fault(fault, layout)),
                changes,
                readings: readings(&*protocol.problem, AnySnapshot::new(&cursor.world, &states)).join(" · "),
                outlook: prospects.and_then(|all| all.at(number)).map(meetings::in_words),
                next: possible.groups(|action| after.as_ref()?(action)),
            });
            last_panels = panels;
            Ok(())
        })?;
        Ok(slides)
    }

    pub fn for_each_scene(
        &self,
        mut visit: impl FnMut(&Scene<'_>, StepInPlace<'_>) -> Result<()>,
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
            let mut caption = match trace.recording.opens_at {
                0 => "the start".to_owned(),
                clock => format!("after {}, which the trace leaves out", counted(clock, "interaction")),
            };
            if let Some(step) = step {
                let StepInWords { pair, measurement, rule, changes } = trace.line(step, &cursor)?;
                caption = Vec::from_iter(
                    [pair, measurement, rule, changes].into_iter().filter(|part| !part.is_empty()),
                )
                .join(" · ");
                cursor.apply(step)?;
                for (agent, state) in &step.states {
                    agents[*agent] = protocol.appearance(state)?;
                }
            }
            let fault = fault.as_ref().filter(|_| number == steps.len());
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
                StepInPlace { number, step, caption, cursor: &cursor },
            )?;
        }
        Ok(())
    }
}
