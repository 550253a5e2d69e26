//! The last step of a trace as a picture, and what that shares with the viewer.

use std::collections::BTreeSet;

use spatial_pp_checks::Limits;
use spatial_pp_spec::QueryKind;

use super::slides::Excerpt;
use crate::base::{InContext, Result};
use crate::render::{Backdrop, Figure, Scene, composition, picture};
use crate::traces::{Conclusion, Trace};

pub(super) fn backdrop_of(traces: &[&Trace]) -> Result<Backdrop> {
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

/// `look` is given the last scene and its caption.
pub(super) fn at_end<T>(
    trace: &Trace,
    conclusion: &Conclusion,
    backdrop: &Backdrop,
    look: impl Fn(&Scene<'_>, &str) -> T,
) -> Result<T> {
    let (last, mut seen) = (trace.recording.steps.len(), None);
    Excerpt { trace, steps: last..=last, fault: conclusion.fault.as_ref(), backdrop }.for_each_scene(
        |scene, moment| {
            seen = Some(look(scene, &moment.caption));
            Ok(())
        },
    )?;
    seen.context("the trace has no last step")
}

/// The trace's last step as a picture of its own, and its conclusion with the label that is to blame.
pub fn last_picture(trace: &Trace, limits: &Limits) -> Result<(Figure, String)> {
    let (title, last, conclusion) =
        (trace.subject.title(), trace.recording.steps.len(), trace.conclusion(limits)?);
    at_end(trace, &conclusion, &backdrop_of(&[trace])?, |scene, caption| {
        let ending = conclusion.text.clone() + &picture::blame(scene);
        (composition::figure(scene, &format!("{title}. Step {last}: {caption}\n{ending}")), ending)
    })
}
