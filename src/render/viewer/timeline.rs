//! How many agents have each colour over a whole trace, with its resets and injected faults.

use std::ops::RangeInclusive;

use spatial_pp_checks::Colour;

use crate::base::words::counted;
use crate::base::{Error, Result};
use crate::render::markers::Marker;
use crate::traces::Trace;

/// From the bottom up.
const COLOURS: [Colour; 6] =
    [Colour::Green, Colour::Greenish, Colour::Blue, Colour::Grey, Colour::White, Colour::Red];
const SAMPLES: usize = 600;
const MAX_MARKS: usize = 300;

/// The steps outside `shown` are veiled.
pub(super) fn html(trace: &Trace, shown: &RangeInclusive<usize>) -> Result<String> {
    let (protocol, steps) = (&trace.subject.protocol, &trace.recording.steps);
    let layer = |state| {
        let colour = protocol.appearance(state)?.colour;
        Ok::<_, Error>(COLOURS.iter().position(|&own| own == colour).unwrap_or_default())
    };
    let mut layers = trace.recording.start.iter().map(layer).collect::<Result<Vec<_>>>()?;
    let mut counts = [0; COLOURS.len()];
    layers.iter().for_each(|&layer| counts[layer] += 1);
    let mut samples = vec![(0, counts)];
    for (step, number) in steps.iter().zip(1_usize..) {
        for (agent, state) in &step.states {
            counts[layers[*agent]] -= 1;
            layers[*agent] = layer(state)?;
            counts[layers[*agent]] += 1;
        }
        if number.is_multiple_of(steps.len().div_ceil(SAMPLES)) || number == steps.len() {
            samples.push((number, counts));
        }
    }

    // Each band is drawn from the floor, and the lower ones cover it.
    let (last, n) = (steps.len(), layers.len());
    let band = |layer: usize| {
        let corner = |(step, counts): &(usize, [usize; 6])| {
            format!(" {step},{}", n - counts[..=layer].iter().sum::<usize>())
        };
        let outline: String = samples.iter().map(corner).collect();
        format!(
            r#"<polygon points="0,{n}{outline} {last},{n}" fill="{}"/>"#,
            Marker::of_colour(COLOURS[layer]).fill
        )
    };
    let bands: String = (0..COLOURS.len())
        .rev()
        .filter(|&layer| samples.iter().any(|(_, counts)| counts[layer] > 0))
        .map(band)
        .collect();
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
        r#"<div id="timeline">{marks}<svg viewBox="0 0 {last} {n}" preserveAspectRatio="none" role="img" aria-label="The colours over all steps">{bands}{veils}</svg><div id="now"></div></div>
<p class="remark">The share of each colour over all {}.{of_resets}{of_faults}</p>"#,
        counted(last, "step")
    ))
}
