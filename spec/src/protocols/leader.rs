//! Leader-based localisation as the prose of Section 2.2 describes it, on any positions.
//!
//! Green agents know their labels and blue ones collect distances to them. A blue agent that lies
//! in the span of its contacts has only one place to be. One that lies outside the span of *all*
//! green agents may choose its side, and only the leader can tell it so, since only the leader
//! knows how many axes are open. The pseudocode differs: see [`super::printed_leader`].

use serde::{Deserialize, Serialize};

use crate::{Contact, Contacts, DistanceQueries, Label, Misfit, Projection, Protocol, Query, Rule};

/// A blue agent notes a contact that is affinely independent of those that it has.
pub const KEEP_CONTACT: Rule = "keep-contact";
/// A blue agent lies in the span of its contacts, and takes its one possible label.
pub const MULTILATERATE: Rule = "multilaterate";
/// The leader lets an agent outside the span of all green agents define the next axis.
pub const OPEN_AXIS: Rule = "open-axis";

/// An agent's colour, and what it knows.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[repr(u8)]
pub enum State {
    /// It is green, at the origin.
    Leader {
        /// How many axes are open: the paper's counter i, less one.
        axes: usize,
    },
    /// It knows its label, for good.
    Green(Label),
    /// It is collecting contacts with green agents.
    Blue(Contacts),
}

impl State {
    /// The leader's first state.
    pub const NEW_LEADER: Self = Self::Leader { axes: 0 };

    /// Every other agent's first state.
    pub fn new_follower() -> Self {
        Self::Blue(Contacts::default())
    }

    /// The label of a green agent.
    pub fn label(&self) -> Option<&Label> {
        match self {
            Self::Leader { .. } => Some(Label::origin()),
            Self::Green(label) => Some(label),
            Self::Blue(_) => None,
        }
    }

    /// Whether the agent still lacks a label.
    pub fn is_blue(&self) -> bool {
        matches!(self, Self::Blue(_))
    }
}

/// Leader-based localisation, as repaired.
#[derive(Clone, Copy, Debug)]
pub struct Leader {
    /// The dimension k, which must be that of the positions.
    pub dimension: usize,
}

impl Leader {
    /// The transition, or a misfit: the contacts fit no position, and nothing has changed.
    /// That cannot happen in a population with one leader and a clean start.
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

    fn interact(&self, u: &mut State, v: &mut State, query: Query<'_, DistanceQueries>) -> Option<Rule> {
        self.meet(u, v, query).unwrap_or(None)
    }
}
