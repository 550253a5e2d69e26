//! The guard against rules that toss coins or keep hidden state. A search follows one outcome of each
//! meeting, so it repeats meetings to see that they have no other.

use super::Cut;
use crate::any::{AnyInstance, AnyState};
use crate::contract::{breach, catching, shown};
use crate::{Meeting, Pair};

/// A meeting of a protocol that is not vetted is repeated so often when it is first seen, and
/// all meetings of a check share so many further repeats once their search is complete.
pub(super) const FIRST_REPEATS: usize = 4;
const LATER_REPEATS: usize = 1 << 17;

/// The further repeats of each of so many distinct meetings.
pub(super) fn later_repeats(instance: &AnyInstance, meetings: usize) -> usize {
    LATER_REPEATS / meetings.max(1) / instance.siblings
}

/// A meeting that has had the same outcome in so many repeats.
pub(super) fn repeated_meeting<'a>(
    instance: &'a AnyInstance,
    pair: Pair,
    before: [&'a AnyState; 2],
    repeats: usize,
) -> Result<Meeting<'a, AnyState>, Cut> {
    let meet = || {
        catching(|| instance.problem.meet(&instance.world, pair, before))
            .map_err(|panic| breach(instance.problem.name(), &instance.world, pair, before, &panic))
    };
    let first = meet()?;
    (0..repeats).try_for_each(|_| require_outcome(instance, &meet()?, first.after.each_ref()))?;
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
