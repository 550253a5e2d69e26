//! The buffering mechanism (Section 3.4): a line of states X₁ … X₂ₕ with h = d log n. The red half
//! drags everybody onto the line; the white half gives the reset time to finish, then lets them go.
//! The rules apply in either role.

use serde::{Deserialize, Serialize};

use crate::number::count::{Count, ONE};
use crate::{NoQueries, Protocol, Query, Rule};

/// Two agents on the line both go one step past the earlier of them.
pub const PROGRESS: Rule = "progress";
/// A red agent and one off the line both go to X₁.
pub const SPREAD_RESET: Rule = "spread-reset";
/// Two agents at the end of the line both leave it.
pub const DEPART_TOGETHER: Rule = "depart-together";
/// A white agent leaves the line on meeting one that is off it.
pub const FOLLOW_OUT: Rule = "follow-out";

/// Where an agent stands in a reset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum State {
    /// Off the line, with whatever it knew before the reset.
    Old,
    /// The paper's Xᵢ.
    Line(Count),
    /// Off the line, in the state (N, 1).
    Fresh,
}

/// The buffering mechanism by itself, for one reset.
#[derive(Clone, Copy, Debug)]
pub struct Buffer {
    /// d log n: the number of red states, and of white ones.
    pub half: Count,
}

impl Buffer {
    /// The stage X₁, at which a reset begins.
    pub const FIRST: Count = ONE;

    /// The last stage, X₂ₕ.
    pub fn last(&self) -> Count {
        self.half.saturating_mul(2)
    }

    /// Whether this stage lies in the first half of the line.
    pub fn is_red(&self, stage: Count) -> bool {
        stage <= self.half
    }

    pub(super) fn meet(&self, u: &mut State, v: &mut State) -> Option<Rule> {
        use State::{Fresh, Line};
        let (after, rule) = match (*u, *v) {
            (Line(i), Line(j)) if i.min(j) >= self.last() => ((Fresh, Fresh), DEPART_TOGETHER),
            (Line(i), Line(j)) => ((Line(i.min(j) + 1), Line(i.min(j) + 1)), PROGRESS),
            (Line(i), _) | (_, Line(i)) if self.is_red(i) => {
                ((Line(Self::FIRST), Line(Self::FIRST)), SPREAD_RESET)
            }
            (Line(_), outside) => ((Fresh, outside), FOLLOW_OUT),
            (outside, Line(_)) => ((outside, Fresh), FOLLOW_OUT),
            _ => return None,
        };
        (*u, *v) = after;
        Some(rule)
    }
}

impl Protocol for Buffer {
    type State = State;
    type Queries = NoQueries;
    const NAME: &'static str = "buffer";
    const RULES: &'static [Rule] = &[PROGRESS, SPREAD_RESET, DEPART_TOGETHER, FOLLOW_OUT];

    fn interact(&self, u: &mut State, v: &mut State, _: Query<'_, NoQueries>) -> Option<Rule> {
        self.meet(u, v)
    }
}
