//! Leader election (Section 3.2). Neutral agents pair up into heads and tails; an initiator tosses
//! by reading the responder's coin, and leads if it reads log n heads in a row.

use serde::{Deserialize, Serialize};

use crate::{NoQueries, Protocol, Query, Rule};

pub const PAIR_COINS: Rule = "pair-coins";
pub const TOSS_HEADS: Rule = "toss-heads";
pub const BECOME_LEADER: Rule = "become-leader";
pub const BECOME_FOLLOWER: Rule = "become-follower";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Coin {
    Neutral,
    Heads,
    Tails,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Status {
    /// About to make this toss, counted from 1.
    Tossing(u32),
    Leader,
    Follower,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State {
    pub coin: Coin,
    pub status: Status,
}

impl State {
    /// The paper's (N, 1).
    pub const FRESH: Self = Self { coin: Coin::Neutral, status: Status::Tossing(1) };

    #[inline]
    pub fn is_tossing(&self) -> bool {
        matches!(self.status, Status::Tossing(_))
    }
}

/// When two neutral coins become a head and a tail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pairing {
    /// As printed. The last two neutral coins take linear time to find each other.
    Always,
    /// Repaired: only while one of the two agents still tosses.
    WhileTossing,
}

#[derive(Clone, Copy, Debug)]
pub struct Election {
    pub log_n: u32,
    pub pairing: Pairing,
}

impl Election {
    #[inline]
    pub(super) fn meet(&self, initiator: &mut State, responder: &mut State) -> Option<Rule> {
        let may_pair = self.pairing == Pairing::Always || initiator.is_tossing() || responder.is_tossing();
        if may_pair && (initiator.coin, responder.coin) == (Coin::Neutral, Coin::Neutral) {
            (initiator.coin, responder.coin) = (Coin::Heads, Coin::Tails);
            return Some(PAIR_COINS);
        }
        let Status::Tossing(toss) = initiator.status else {
            return None;
        };
        let (status, rule) = match responder.coin {
            Coin::Neutral => return None,
            Coin::Heads if toss < self.log_n => (Status::Tossing(toss + 1), TOSS_HEADS),
            Coin::Heads => (Status::Leader, BECOME_LEADER),
            Coin::Tails => (Status::Follower, BECOME_FOLLOWER),
        };
        initiator.status = status;
        Some(rule)
    }
}

impl Protocol for Election {
    type State = State;
    type Queries = NoQueries;
    const NAME: &'static str = "election";
    const RULES: &'static [Rule] = &[PAIR_COINS, TOSS_HEADS, BECOME_LEADER, BECOME_FOLLOWER];

    #[inline]
    fn interact(&self, u: &mut State, v: &mut State, _: Query<'_, NoQueries>) -> Option<Rule> {
        self.meet(u, v)
    }
}
