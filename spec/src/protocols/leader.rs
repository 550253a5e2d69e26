//! Leader-based localisation as the prose of Section 2.2 describes it, on any positions.
//!
//! Green agents know their labels and blue ones collect distances to them. A blue agent that lies
//! in the span of its contacts has only one place to be. One that lies outside the span of *all*
//! green agents may choose its side, and only the leader can tell it so, since only the leader
//! knows how many axes are open. The pseudocode differs: see [`super::printed_leader`].

use serde::{Deserialize, Serialize};

use crate::{Contact, Contacts, DistanceQueries, Label, Misfit, Projection, Protocol, Query, Rule};

pub const KEEP_CONTACT: Rule = "keep-contact";
pub const MULTILATERATE: Rule = "multilaterate";
pub const OPEN_AXIS: Rule = "open-axis";

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[repr(u8)]
pub enum State {
    /// Green, at the origin. `axes` is the paper's counter i, less one.
    Leader {
        axes: usize,
    },
    Green(Label),
    Blue(Contacts),
}

impl State {
    pub const NEW_LEADER: Self = Self::Leader { axes: 0 };

    pub fn new_follower() -> Self {
        Self::Blue(Contacts::default())
    }

    /// The label of a green agent.
    #[inline]
    pub fn label(&self) -> Option<&Label> {
        match self {
            Self::Leader { .. } => Some(Label::origin()),
            Self::Green(label) => Some(label),
            Self::Blue(_) => None,
        }
    }

    #[inline]
    pub fn is_blue(&self) -> bool {
        matches!(self, Self::Blue(_))
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Leader {
    pub dimension: usize,
}

impl Leader {
    /// The transition, or a misfit: the contacts fit no position, and nothing has changed.
    /// That cannot happen in a population with one leader and a clean start.
    #[inline]
    pub(super) fn meet(
        &self,
        u: &mut State,
        v: &mut State,
        query: Query<'_, DistanceQueries>,
    ) -> Result<Option<Rule>, Misfit> {
        match (u.is_blue(), v.is_blue()) {
            (true, false) => self.learn(u, v, query),
            (false, true) => self.learn(v, u, query),
            _ => Ok(None),
        }
    }

    fn learn(
        &self,
        blue: &mut State,
        green: &mut State,
        query: Query<'_, DistanceQueries>,
    ) -> Result<Option<Rule>, Misfit> {
        let (State::Blue(contacts), Some(label)) = (&mut *blue, green.label()) else {
            return Ok(None);
        };
        let contact = Contact { label: label.clone(), squared_distance: query.squared_distance() };
        let projection = Projection::new(contacts.iter().chain([&contact]), self.dimension)?;

        let (label, rule) = if let Some(position) = projection.position() {
            (position, MULTILATERATE)
        } else if let State::Leader { axes } = green
            && projection.spans(*axes)
        {
            *axes += 1;
            (projection.on_next_axis(), OPEN_AXIS)
        } else {
            let is_independent = projection.independent_contacts() > contacts.len();
            drop(projection);
            return Ok((is_independent && contacts.insert(contact)).then_some(KEEP_CONTACT));
        };
        drop(projection);
        *blue = State::Green(label);
        Ok(Some(rule))
    }
}

impl Protocol for Leader {
    type State = State;
    type Queries = DistanceQueries;
    const NAME: &'static str = "leader";
    const RULES: &'static [Rule] = &[KEEP_CONTACT, MULTILATERATE, OPEN_AXIS];

    #[inline]
    fn interact(&self, u: &mut State, v: &mut State, query: Query<'_, DistanceQueries>) -> Option<Rule> {
        self.meet(u, v, query).unwrap_or(None)
    }
}
