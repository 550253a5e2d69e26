//! Algorithm 1 line by line, both agents reading the states from before the interaction.
//!
//! It departs from [`super::leader`] in one test, `|L(u)| = |L(v)|`. The leader's list leaves the
//! leader out and a blue agent's list may hold it, so equal lengths do not mean that the blue agent
//! has met every green one, and having met every green one does not make the lengths equal.

use serde::{Deserialize, Serialize};

use super::leader::{KEEP_CONTACT, MULTILATERATE};
use crate::geometry::mirror_candidates;
use crate::{Contact, Contacts, DistanceQueries, Label, Projection, Protocol, Query, Rule};

/// The leader registers a blue agent whose list is as long as the leader's own.
pub const APPROVE: Rule = "approve";

/// An agent's colour, and its list L.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum State {
    /// It is green, at the origin.
    Leader {
        /// The length of the leader's list, which is all that is ever read of it.
        registered: usize,
    },
    /// It has a label, for good.
    Green(Label),
    /// It is collecting contacts with green agents.
    Blue(Contacts),
}

impl State {
    /// The label of a green agent.
    pub fn label(&self) -> Option<&Label> {
        match self {
            Self::Leader { .. } => Some(Label::origin()),
            Self::Green(label) => Some(label),
            Self::Blue(_) => None,
        }
    }
}

/// Algorithm 1 as printed, which can give a wrong label or none.
#[derive(Clone, Copy, Debug)]
pub struct PrintedLeader {
    /// The dimension k, which must be that of the positions.
    pub dimension: usize,
}

impl PrintedLeader {
    fn learn(&self, blue: &mut State, green: &mut State, query: Query<'_, DistanceQueries>) -> Option<Rule> {
        let (State::Blue(list), Some(label)) = (&mut *blue, green.label()) else {
            return None;
        };
        let mut longer = list.clone();
        let is_new =
            longer.insert(Contact { label: label.clone(), squared_distance: query.squared_distance() });
        let mut rule = None;

        // The first two `if`s, which are the two sides of one meeting.
        if let State::Leader { registered } = green
            && *registered == list.len()
            && *registered <= self.dimension
        {
            *registered += 1;
            rule = Some(APPROVE);
            if let Some(position) = self.consistent_position(&longer) {
                *blue = State::Green(position);
                return rule;
            }
        }
        // The third `if`.
        if is_new {
            if longer.len() == self.dimension + 1
                && let Some(position) = self.project(&longer).and_then(|projection| projection.position())
            {
                *blue = State::Green(position);
                return Some(MULTILATERATE);
            }
            *list = longer;
            rule = rule.or(Some(KEEP_CONTACT));
        }
        rule
    }

    /// "A position consistent with" the list: the foot, plus a positive height on the next axis.
    /// If the contacts use every axis, it is one of the two mirror images.
    fn consistent_position(&self, list: &Contacts) -> Option<Label> {
        let projection = self.project(list)?;
        projection.position().or_else(|| {
            if projection.axes_used() < self.dimension {
                return Some(projection.on_next_axis());
            }
            mirror_candidates([list], self.dimension)?.into_iter().flatten().max()
        })
    }

    fn project<'a>(&self, list: &'a Contacts) -> Option<Projection<'a>> {
        Projection::new(list.iter(), self.dimension).ok()
    }
}

impl Protocol for PrintedLeader {
    type State = State;
    type Queries = DistanceQueries;
    const NAME: &'static str = "leader";
    const RULES: &'static [Rule] = &[KEEP_CONTACT, MULTILATERATE, APPROVE];

    fn interact(&self, u: &mut State, v: &mut State, query: Query<'_, DistanceQueries>) -> Option<Rule> {
        self.learn(u, v, query).or_else(|| self.learn(v, u, query))
    }
}
