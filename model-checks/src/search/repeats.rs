//! The guard against rules that toss coins or keep hidden state. A search follows one outcome of each
//! meeting, so it repeats meetings to see that they have no other.

use super::Cut;
use crate::any::{AnyInstance, AnyState};
use crate::contract::{breach, catching, shown};
use crate::{Meeting, Pair};

/// A meeting is repeated so often when it is first seen, and all meetings of a check share so many further repeats
/// once their search is complete.
const FIRST_REPEATS: usize = 4;
const LATER_REPEATS: usize = 1 << 17;

/// The samples with which a search tests an unguarded problem are so many times smaller.
const THINNING: usize = 64;

/// What one search may spend on a test, if its whole check has `budget`.
pub(super) fn share_of(instance: &AnyInstance, budget: usize) -> usize {
    budget / instance.siblings / if instance.problem.is_unguarded() { THINNING } else { 1 }
}

pub(super) fn first_repeats(instance: &AnyInstance) -> usize {
    if instance.problem.is_unguarded() { 0 } else { FIRST_REPEATS }
}

/// The further repeats of each of so many distinct meetings.
pub(super) fn later_repeats(instance: &AnyInstance, meetings: usize) -> usize {
    share_of(instance, LATER_REPEATS) / meetings.max(1)
}

/// One in so many meetings is run again. Unless the problem is unguarded, each is.
pub(super) fn stride(instance: &AnyInstance, meetings: usize) -> usize {
    if instance.problem.is_unguarded() { 1 + meetings / (1 + share_of(instance, LATER_REPEATS)) } else { 1 }
}

/// A meeting that has had the same outcome in so many repeats.
pub(super) fn repeated_meeting<'a>(
    instance: &'a AnyInstance,
    pair: Pair,
    before: [&'a AnyState; 2],
    repeats: usize,
) -> Result<Meeting<'a, AnyState>, Cut> {
    let (problem, world) = (&*instance.problem, &*instance.world);
    let refuse = |panic: String| breach(problem.name(), world, pair, before, &panic);
    let first = catching(|| problem.meet(world, pair, before)).map_err(refuse)?;
    let usual = first.after.each_ref();
    if let Some(after) =
        catching(|| problem.other_outcome(world, pair, before, usual, repeats)).map_err(refuse)?
    {
        require_outcome(instance, &Meeting { world, pair, before, after, rule: None }, usual)?;
    }
    Ok(first)
}

pub(super) fn require_outcome(
    instance: &AnyInstance,
    meeting: &Meeting<'_, AnyState>,
    earlier: [&AnyState; 2],
) -> Result<(), Cut> {
    if meeting.after.each_ref() == earlier {
        return Ok(());
    }
    let ([a, b], [c, d]) = (earlier.map(shown), meeting.after.each_ref().map(shown));
    let what = format!(
        "the states become {a} and {b} at one time, and {c} and {d} at another. `interact` must depend on its \
         arguments alone, since a search would follow only one outcome of a coin or of other hidden state; \
         `run` and `time` accept such a protocol"
    );
    Err(breach(instance.problem.name(), meeting.world, meeting.pair, meeting.before, &what))
}
