//! Leader election (Section 3.2). Neutral agents pair up into heads and tails; an initiator tosses
//! by reading the responder's coin, and leads if it reads log n heads in a row.

use serde::{Deserialize, Serialize};

use crate::number::count::{Count, ONE};
use crate::{NoQueries, Protocol, Query, Rule};

/// Two neutral coins become a head and a tail.
pub const PAIR_COINS: Rule = "pair-coins";
/// The initiator reads a head, and has more tosses to make.
pub const TOSS_HEADS: Rule = "toss-heads";
/// The initiator reads its last head.
pub const BECOME_LEADER: Rule = "become-leader";
/// The initiator reads a tail.
pub const BECOME_FOLLOWER: Rule = "become-follower";

/// The coin that an agent shows to the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Coin {
    /// The paper's N: not paired yet.
    Neutral,
    /// The paper's H.
    Heads,
    /// The paper's T.
    Tails,
}

/// How far an agent has come with its own tosses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Status {
    /// About to make this toss, counted from 1.
    Tossing(Count),
    /// It has read log n heads in a row.
    Leader,
    /// It has read a tail.
    Follower,
}

/// An agent's part in the election.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct State {
    /// What others read.
    pub coin: Coin,
    /// What it has read itself.
    pub status: Status,
}

impl State {
    /// The paper's (N, 1).
    pub const FRESH: Self = Self { coin: Coin::Neutral, status: Status::Tossing(ONE) };

    /// Whether the agent has yet to decide.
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

/// The election by itself. It gives exactly one leader only with constant probability.
#[derive(Clone, Copy, Debug)]
pub struct Election {
    /// How many heads in a row make a leader.
    pub log_n: Count,
    /// Whether coins pair as printed or as repaired.
    pub pairing: Pairing,
}

impl Election {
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

    fn interact(&self, u: &mut State, v: &mut State, _: Query<'_, NoQueries>) -> Option<Rule> {
        self.meet(u, v)
    }
}
