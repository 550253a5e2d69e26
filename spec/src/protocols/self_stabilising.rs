//! Self-stabilising localisation (Section 3). A round is an [`election`] and then [`leader`]'s
//! localisation. An anomaly sends everybody through the [`buffer`] into the next round.
//!
//! The printed and the repaired protocol differ in [`election::Pairing`] and in [`Timed`], and
//! nowhere else. Both localise with the repaired [`leader`].

use serde::{Deserialize, Serialize};

use super::buffer::{self, Buffer};
use super::election::{self, Coin, Election, Status};
use super::leader::{self, Leader};
use crate::number::count::{Count, ONE, ZERO};
use crate::{DistanceQueries, Label, Misfit, Protocol, Query, Rule};

/// An anomaly: two green agents are not as far apart as their labels.
pub const LABELS_DISAGREE: Rule = "labels-disagree";
/// An anomaly: a blue agent's contacts fit no position. The paper leaves this case undefined.
pub const CONTACTS_MISFIT: Rule = "contacts-misfit";
/// An anomaly: an agent has waited for as many interactions as the deadline allows.
pub const DEADLINE: Rule = "deadline";
/// A waiting agent counts the interaction, and nothing else happens.
pub const COUNT: Rule = "count";

/// The phase that an agent is in.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[repr(u8)]
pub enum State {
    /// It is at this stage of the buffer's line.
    Buffering(Count),
    /// It is tossing coins.
    Electing {
        /// What others read.
        coin: Coin,
        /// Its next toss, counted from 1.
        toss: Count,
        /// Its own interactions in this phase.
        waited: Count,
    },
    /// It has become a leader or a follower.
    Localising {
        /// What those who still toss read.
        coin: Coin,
        /// Its own interactions in this phase. A green agent's count is never read.
        waited: Count,
        /// Its state in the localisation.
        agent: leader::State,
    },
}

/// Who counts towards the deadline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timed {
    /// As printed. An electing agent that finds no coin to read waits for ever.
    Blue,
    /// Repaired.
    BlueAndElecting,
}

/// Self-stabilising localisation, put together from its three parts.
#[derive(Clone, Copy, Debug)]
pub struct SelfStabilising {
    /// The first phase of a round.
    pub election: Election,
    /// The second phase.
    pub localisation: Leader,
    /// The way from an anomaly to the next round.
    pub buffer: Buffer,
    /// The value of `waited` at which an agent gives up and raises a reset.
    pub deadline: Count,
    /// Whether electing agents have that deadline too.
    pub timed: Timed,
}

impl Protocol for SelfStabilising {
    type State = State;
    type Queries = DistanceQueries;
    const NAME: &'static str = "self-stabilising";
    const RULES: &'static [Rule] = &[
        election::PAIR_COINS,
        election::TOSS_HEADS,
        election::BECOME_LEADER,
        election::BECOME_FOLLOWER,
        leader::KEEP_CONTACT,
        leader::MULTILATERATE,
        leader::OPEN_AXIS,
        COUNT,
        LABELS_DISAGREE,
        CONTACTS_MISFIT,
        DEADLINE,
        buffer::PROGRESS,
        buffer::SPREAD_RESET,
        buffer::DEPART_TOGETHER,
        buffer::FOLLOW_OUT,
    ];

    #[inline(always)]
    fn interact(&self, u: &mut State, v: &mut State, query: Query<'_, DistanceQueries>) -> Option<Rule> {
        let (Some(as_u), Some(as_v)) = (u.in_election(), v.in_election()) else {
            return self.pass_through_buffer(u, v);
        };
        self.play_round((u, as_u), (v, as_v), query).unwrap_or_else(|anomaly| Self::reset(u, v, anomaly))
    }
}

impl SelfStabilising {
    /// One interaction outside the buffer. Several things can happen in it; the most telling one
    /// gives it its name. An `Err` names an anomaly.
    #[inline(always)]
    fn play_round(
        &self,
        (u, mut as_u): (&mut State, election::State),
        (v, mut as_v): (&mut State, election::State),
        query: Query<'_, DistanceQueries>,
    ) -> Result<Option<Rule>, Rule> {
        let localised = if u.is_green() || v.is_green() { self.localise(u, v, query)? } else { None };
        let elected = self.election.meet(&mut as_u, &mut as_v);
        let counted = self.count(u, as_u)? | self.count(v, as_v)?;
        if elected.is_some() {
            u.adopt(as_u);
            v.adopt(as_v);
        }
        Ok(localised.or(elected).or(counted.then_some(COUNT)))
    }

    fn localise(
        &self,
        u: &mut State,
        v: &mut State,
        query: Query<'_, DistanceQueries>,
    ) -> Result<Option<Rule>, Rule> {
        let (State::Localising { agent: a, .. }, State::Localising { agent: b, .. }) = (&mut *u, &mut *v)
        else {
            return Ok(None);
        };
        if let (Some(x), Some(y)) = (a.label(), b.label()) {
            return if x.is_at(&query.squared_distance(), y) { Ok(None) } else { Err(LABELS_DISAGREE) };
        }
        let rule = self.localisation.meet(a, b, query).map_err(|Misfit| CONTACTS_MISFIT)?;
        if rule.is_some() {
            u.drop_counter_if_green();
            v.drop_counter_if_green();
        }
        Ok(rule)
    }

    /// Counts this interaction for an agent that is still waiting after it, and says whether it did.
    #[inline(always)]
    fn count(&self, state: &mut State, elector: election::State) -> Result<bool, Rule> {
        let waited = match state {
            State::Localising { agent, waited, .. } if agent.is_blue() => waited,
            State::Electing { waited, .. }
                if elector.is_tossing() && self.timed == Timed::BlueAndElecting =>
            {
                waited
            }
            _ => return Ok(false),
        };
        *waited = waited.saturating_add(1);
        if *waited >= self.deadline { Err(DEADLINE) } else { Ok(true) }
    }

    #[cold]
    fn reset(u: &mut State, v: &mut State, anomaly: Rule) -> Option<Rule> {
        (*u, *v) = (State::RESET, State::RESET);
        Some(anomaly)
    }

    fn pass_through_buffer(&self, u: &mut State, v: &mut State) -> Option<Rule> {
        let (mut as_u, mut as_v) = (u.in_buffer(), v.in_buffer());
        let rule = self.buffer.meet(&mut as_u, &mut as_v);
        for (state, after) in [(u, as_u), (v, as_v)] {
            match after {
                buffer::State::Line(stage) => *state = State::Buffering(stage),
                buffer::State::Fresh => *state = State::FRESH,
                buffer::State::Old => {}
            }
        }
        rule
    }
}

impl State {
    /// The paper's (N, 1).
    pub const FRESH: Self = Self::Electing { coin: Coin::Neutral, toss: ONE, waited: ZERO };
    /// The paper's X₁.
    pub const RESET: Self = Self::Buffering(Buffer::FIRST);

    /// The label of a green agent.
    pub fn label(&self) -> Option<&Label> {
        match self {
            Self::Localising { agent, .. } => agent.label(),
            _ => None,
        }
    }

    /// Whether the agent has a label. The leader has one.
    pub fn is_green(&self) -> bool {
        matches!(self, Self::Localising { agent, .. } if !agent.is_blue())
    }

    /// The agent as the election sees it; agents in the buffer take no part.
    pub fn in_election(&self) -> Option<election::State> {
        let (coin, status) = match *self {
            Self::Buffering(_) => return None,
            Self::Electing { coin, toss, .. } => (coin, Status::Tossing(toss)),
            Self::Localising { coin, agent: leader::State::Leader { .. }, .. } => (coin, Status::Leader),
            Self::Localising { coin, .. } => (coin, Status::Follower),
        };
        Some(election::State { coin, status })
    }

    /// The agent as the buffer sees it.
    pub fn in_buffer(&self) -> buffer::State {
        match *self {
            Self::Buffering(stage) => buffer::State::Line(stage),
            _ => buffer::State::Old,
        }
    }

    fn drop_counter_if_green(&mut self) {
        if let Self::Localising { agent, waited, .. } = self
            && !agent.is_blue()
        {
            *waited = ZERO;
        }
    }

    /// Takes over what the election decided. An agent that is done keeps its coin for the others.
    fn adopt(&mut self, election::State { coin, status }: election::State) {
        let start = |agent| Self::Localising { coin, agent, waited: ZERO };
        match (&mut *self, status) {
            (Self::Electing { waited, .. }, Status::Tossing(toss)) => {
                *self = Self::Electing { coin, toss, waited: *waited }
            }
            (Self::Electing { .. }, Status::Leader) => *self = start(leader::State::NEW_LEADER),
            (Self::Electing { .. }, Status::Follower) => *self = start(leader::State::new_follower()),
            (Self::Localising { coin: kept, .. }, _) => *kept = coin,
            (Self::Buffering(_), _) => {}
        }
    }
}
