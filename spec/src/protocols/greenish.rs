//! The faster localisation of Section 2.3: [`super::leader`] and one more rule.
//!
//! A blue agent with k contacts is *greenish*: it is at one of two mirror images. When two meet and
//! just one of the four pairs of places fits their distance, both know where they are. The paper
//! has k = 1, where the rule fails in its two cases: the same contact, or the same offset from
//! their contacts. Higher dimensions are this project's extension.

use super::leader::{KEEP_CONTACT, Leader, MULTILATERATE, OPEN_AXIS, State};
use crate::geometry::mirror_candidates;
use crate::{DistanceQueries, Protocol, Query, Rule};

/// Two greenish agents find that only one pair of their places fits, and both turn green.
pub const RESOLVE_MIRRORS: Rule = "resolve-mirrors";

/// The faster localisation.
#[derive(Clone, Copy, Debug)]
pub struct Greenish {
    /// The dimension k, which must be that of the positions.
    pub dimension: usize,
}

impl Greenish {
    /// Whether the agent is blue with exactly k contacts.
    pub fn is_greenish(&self, state: &State) -> bool {
        matches!(state, State::Blue(contacts) if contacts.len() == self.dimension)
    }

    fn resolve_mirrors(
        &self,
        u: &mut State,
        v: &mut State,
        query: Query<'_, DistanceQueries>,
    ) -> Option<Rule> {
        let (State::Blue(of_u), State::Blue(of_v)) = (&*u, &*v) else {
            return None;
        };
        let candidates = mirror_candidates([of_u, of_v], self.dimension)?;
        let measured = query.squared_distance();
        let pairs = candidates[0].iter().flat_map(|x| candidates[1].iter().map(move |y| (x, y)));
        let mut fitting = pairs.filter(|(x, y)| x.is_at(&measured, y));
        let (Some((x, y)), None) = (fitting.next(), fitting.next()) else {
            return None;
        };
        (*u, *v) = (State::Green(x.clone()), State::Green(y.clone()));
        Some(RESOLVE_MIRRORS)
    }
}

impl Protocol for Greenish {
    type State = State;
    type Queries = DistanceQueries;
    const NAME: &'static str = "greenish";
    const RULES: &'static [Rule] = &[KEEP_CONTACT, MULTILATERATE, OPEN_AXIS, RESOLVE_MIRRORS];

    fn interact(&self, u: &mut State, v: &mut State, query: Query<'_, DistanceQueries>) -> Option<Rule> {
        if self.is_greenish(u) && self.is_greenish(v) {
            return self.resolve_mirrors(u, v, query);
        }
        Leader { dimension: self.dimension }.interact(u, v, query)
    }
}
