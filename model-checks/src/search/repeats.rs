//! The guard against rules that keep hidden state, or toss coins other than those of their query. A search would follow
//! one outcome of those, so it repeats meetings to see that they have no other.

use smallvec::SmallVec;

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

/// The outcomes of a meeting, which have stayed the same in so many repeats.
pub(super) fn repeated_outcomes<'a>(
    instance: &'a AnyInstance,
    pair: Pair,
    before: [&'a AnyState; 2],
    repeats: usize,
) -> Result<SmallVec<[Meeting<'a, AnyState>; 1]>, Cut> {
    let (problem, world) = (&*instance.problem, &*instance.world);
    let refuse = |panic: String| breach(problem.name(), world, pair, before, &panic);
    let outcomes: SmallVec<[_; 1]> =
        catching(|| problem.outcomes(world, pair, before).collect()).map_err(refuse)?;
    for usual in &outcomes {
        let repeats = repeats.div_ceil(outcomes.len());
        if let Some(other) = catching(|| problem.other_outcome(usual, repeats)).map_err(refuse)? {
            return Err(inconstancy(instance, usual, other.each_ref()));
        }
    }
    Ok(outcomes)
}

/// The error for a meeting that has also gone otherwise, with these states as its result.
pub(super) fn inconstancy(
    instance: &AnyInstance,
    meeting: &Meeting<'_, AnyState>,
    other: [&AnyState; 2],
) -> Cut {
    let ([a, b], [c, d]) = (meeting.after.each_ref().map(shown), other.map(shown));
    let difference = match meeting.after.each_ref() == other {
        true => "it asks for other coins at one time than at another".into(),
        false => format!("the states become {a} and {b} at one time, and {c} and {d} at another"),
    };
    let what = format!(
        "{difference}. `interact` must depend on its arguments alone, since a search would follow only one outcome of a \
         hidden coin or of other hidden state; toss with `query.coin(chance)`, all of whose outcomes it follows"
    );
    breach(instance.problem.name(), meeting.world, meeting.pair, meeting.before, &what)
}
