//! Whether one meeting keeps what its problem declares.

use super::{AnyProblem, AnySnapshot, AnyState};
use crate::Meeting;
use crate::contract::{admit_class, misnaming};

/// What is wrong with the rule or the classes that the protocol names for a meeting, if anything.
pub(crate) fn untruth(problem: &dyn AnyProblem, meeting: &Meeting<'_, AnyState>) -> Option<String> {
    misnaming(problem.rules(), meeting.before, meeting.after.each_ref(), meeting.rule)
        .or_else(|| meeting.before.iter().find_map(|state| admit_class(problem.class(state), state).err()))
}

/// The same with `is_idle` and `keeps_output`, which concern the whole configuration.
pub fn false_declaration(
    problem: &dyn AnyProblem,
    states: &[AnyState],
    meeting: &Meeting<'_, AnyState>,
) -> Option<String> {
    if let Some(untruth) = untruth(problem, meeting) {
        return Some(untruth);
    }
    let (rule, [a, b], next) =
        (meeting.rule?, meeting.before.map(|state| problem.class(state)), meeting.applied_to(states));
    let is_correct = |states| problem.is_correct(AnySnapshot::new(meeting.world, states));
    if problem.keeps_output(rule) && is_correct(states) != is_correct(&next) {
        return Some(format!(
            "the rule {rule:?} changes correctness, though `keeps_output` says that it does not"
        ));
    }
    let is_idle = problem.is_idle([a, b], false)
        || meeting.world.is_ideal() && problem.is_idle([a, b], true) && is_correct(states);
    is_idle.then(|| format!("the rule {rule:?} fires, though `is_idle` declares classes {a} and {b} idle"))
}
