//! How many agents are in each kind of state over a whole trace, with its resets and injected faults.

use std::ops::RangeInclusive;

use crate::base::words::counted;
use crate::base::{Error, Result};
use crate::render::Backdrop;
use crate::render::markers::Marker;
use crate::traces::Trace;

const SAMPLES: usize = 600;
const MAX_MARKS: usize = 300;

/// The steps outside `shown` are veiled. The kinds of state that appear are added to `legend`.
pub(super) fn html(
    trace: &Trace,
    backdrop: &Backdrop,
    shown: &RangeInclusive<usize>,
    legend: &mut Vec<Marker>,
) -> Result<String> {
    let (protocol, steps) = (&trace.subject.protocol, &trace.recording.steps);
    let layer = |state| Ok::<_, Error>(backdrop.kind(&protocol.appearance(state)?));
    let mut layers = trace.recording.start.iter().map(layer).collect::<Result<Vec<_>>>()?;
    let mut counts = vec![0; backdrop.kinds.len()];
    layers.iter().for_each(|&layer| counts[layer] += 1);
    let mut samples = vec![(0, counts.clone())];
    for (step, number) in steps.iter().zip(1_usize..) {
        for (agent, state) in &step.states {
            counts[layers[*agent]] -= 1;
            layers[*agent] = layer(state)?;
            counts[layers[*agent]] += 1;
        }
        if number.is_multiple_of(steps.len().div_ceil(SAMPLES)) || number == steps.len() {
            samples.push((number, counts.clone()));
        }
    }

    // Each band is drawn from the floor, and the lower ones cover it.
    let (last, n) = (steps.len(), layers.len());
    let band = |layer: usize| {
        let corner = |(step, counts): &(usize, Vec<usize>)| {
            format!(" {step},{}", n - counts[..=layer].iter().sum::<usize>())
        };
        let outline: String = samples.iter().map(corner).collect();
        format!(
            r##"<polygon points="0,{n}{outline} {last},{n}" fill="{}" stroke="#fff" stroke-width=".5" vector-effect="non-scaling-stroke"/>"##,
            backdrop.kinds[layer].fill
        )
    };
    let used = Vec::from_iter(
        (0..counts.len()).filter(|&layer| samples.iter().any(|(_, counts)| counts[layer] > 0)),
    );
    let missing = Vec::from_iter(
        used.iter().map(|&layer| backdrop.kinds[layer].clone()).filter(|kind| !legend.contains(kind)),
    );
    legend.extend(missing);
    let bands: String = used.into_iter().rev().map(band).collect();
    let veil = |[from, to]: [usize; 2]| {
        format!(r##"<rect x="{from}" width="{}" height="{n}" fill="#fff" opacity=".6"/>"##, to - from)
    };
    let veils = [[0, *shown.start()], [*shown.end(), last]].map(veil).concat();

    let resets = protocol.resets(&trace.start()?.world, &trace.recording)?;
    let mark = |step: usize, class: &str, sign: char, what: &str| {
        let left = 100.0 * step as f64 / last as f64;
        format!(
            r##"<a class="{class}" href="#step={step}" style="left:{left:.2}%" title="{what} at step {step}" aria-label="{what} at step {step}">{sign}</a>"##
        )
    };
    let faults = steps.iter().zip(1..).filter(|(step, _)| step.is_fault());
    let marks: String = (faults.map(|(_, step)| mark(step, "injected", '◆', "An injected fault")))
        .chain(resets.iter().map(|&step| mark(step, "reset", '▼', "A reset begins")))
        .take(MAX_MARKS)
        .collect();
    let of_resets = match resets.len() {
        0 => String::new(),
        count @ ..=MAX_MARKS => {
            format!(" ▼ marks the start of a reset; the trace has {}.", counted(count, "reset"))
        }
        count => format!(" ▼ marks the start of the first {MAX_MARKS} of {}.", counted(count, "reset")),
    };
    let of_faults = if marks.contains("injected") { " ◆ marks an injected fault." } else { "" };
    Ok(format!(
        r#"<div id="timeline">{marks}<svg viewBox="0 0 {last} {n}" preserveAspectRatio="none" role="img" aria-label="The states over all steps">{bands}{veils}</svg><div id="now"></div></div>
<p class="remark">The share of the agents in each {} over all {}.{of_resets}{of_faults}</p>"#,
        if backdrop.names_states() { "kind of state" } else { "colour" },
        counted(last, "step")
    ))
}
