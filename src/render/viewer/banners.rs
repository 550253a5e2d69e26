//! The sentences at the head of the viewer: how each trace ends, and where to look first.

use spatial_pp_checks::engine::Outlook;
use spatial_pp_checks::engine::any::AnySnapshot;

use super::slides::readings;
use crate::base::Result;
use crate::base::words::capitalised;
use crate::render::escape;
use crate::traces::{Comparison, Conclusion, Cursor, Landmark, Prospects, Trace};

fn link(id: &str, lead: &str, Landmark { step, what }: &Landmark) -> String {
    format!(r##" <a id="{id}" href="#step={step}">{lead} step {step}</a>: {}."##, escape(what))
}

/// `more` is markup that follows the conclusion.
pub(super) fn of_end(
    trace: &Trace,
    conclusion: &Conclusion,
    is_compared: bool,
    more: &str,
) -> Result<String> {
    let (problem, Cursor { world, states }) = (&*trace.subject.protocol.problem, trace.end()?);
    let readings =
        readings(problem, AnySnapshot::new(&world, &trace.subject.protocol.parse_all(&states)?)).join("; ");
    let (tone, remark) = match &conclusion.fault {
        fault if fault.is_some() || !conclusion.is_as_claimed => ("bad", ""),
        _ if !trace.has_stabilised() => ("plain", " The schedule ends here, and the run could go on."),
        _ if problem.event_names().is_empty() => ("good", ""),
        // What the reader cares for may be an event, and that may have failed to happen.
        _ => {
            ("plain", " That is by the protocol's own test of correctness, which does not cover its events.")
        }
    };
    let name = if is_compared {
        format!("<b>{}:</b> ", capitalised(trace.subject.settings.variant_name()))
    } else {
        String::new()
    };
    let readings =
        if readings.is_empty() { readings } else { format!(" At the end: <b>{}</b>.", escape(&readings)) };
    let goal = trace
        .goal()
        .filter(|_| conclusion.fault.is_none())
        .map(|goal| escape(&format!(" The answer that this start asks for is {goal}.")));
    Ok(format!(
        r#"<p class="banner {tone}">{name}{}{more}{remark}{readings}{}</p>"#,
        escape(&conclusion.text),
        goal.unwrap_or_default()
    ))
}

/// Where the run went wrong. `turning` is where its fault shows, and success may have become impossible earlier.
pub(super) fn of_landmarks(
    trace: &Trace,
    turning: Option<&Landmark>,
    prospects: Option<&Prospects>,
) -> String {
    let (last_chance, outlook) = (prospects.and_then(Prospects::last_chance), |step| prospects?.at(step));
    let fatal = last_chance.and_then(|step| trace.meeting_at(step + 1));
    let parts = [
        (outlook(0) == Some(Outlook::MustFail)).then(|| " No schedule succeeds from step 0.".into()),
        last_chance.map(|step| format!(r##" <a id="last-chance" href="#step={step}">Step {step}</a> is the last from which success was possible."##)),
        fatal.as_ref().map(|fatal| link("fatal", "It goes wrong at", fatal)),
        turning.filter(|shown| fatal.as_ref().is_none_or(|fatal| fatal.step != shown.step)).map(|shown| link("turning", "The fault shows at", shown)),
        (!trace.has_stabilised() && outlook(trace.recording.steps.len()) == Some(Outlook::CannotFail))
            .then(|| " But a search of all that can follow shows that the run cannot fail any more.".into()),
    ];
    parts.into_iter().flatten().collect()
}

pub(super) fn of_comparison(both: &Comparison) -> String {
    let parting = both.parting.as_ref().map(|landmark| link("parting", "They first differ at", landmark));
    format!(
        r#"<p class="banner unsure">{}{}</p>"#,
        parting.unwrap_or(escape(&both.agreement())),
        both.remark().map_or(String::new(), |remark| format!(" {remark}"))
    )
}
