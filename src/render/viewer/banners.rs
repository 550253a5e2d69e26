//! The sentences at the head of the viewer: how each trace ends, and where to look first.

use spatial_pp_checks::engine::Outlook;
use spatial_pp_checks::engine::any::AnySnapshot;

use super::slides::readings;
use crate::base::Result;
use crate::base::words::capitalised;
use crate::render::escape;
use crate::traces::{Comparison, Conclusion, Cursor, Landmark, Prospects, Trace};

pub(super) fn link(id: &str, lead: &str, Landmark { step, what }: &Landmark) -> String {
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

/// When success became impossible, if that is known.
pub(super) fn of_last_chance(prospects: &Prospects) -> String {
    match prospects.last_chance() {
        Some(step) => format!(
            r##" <a id="last-chance" href="#step={step}">Step {step}</a> is the last from which success was possible."##
        ),
        None if prospects.at(0) == Some(Outlook::MustFail) => " No schedule succeeds from step 0.".into(),
        None => String::new(),
    }
}

pub(super) fn of_comparison(both: &Comparison) -> String {
    let parting = both.parting.as_ref().map(|landmark| link("parting", "They first differ at", landmark));
    format!(
        r#"<p class="banner unsure">{}{}</p>"#,
        parting.unwrap_or(escape(&both.agreement())),
        both.remark().map_or(String::new(), |remark| format!(" {remark}"))
    )
}
