//! The k-contact epidemic (Section 2.1): a blue agent turns green after meeting k *distinct* green
//! agents, in either role.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::number::count::Count;
use crate::{NoQueries, Protocol, Query, Rule};

/// A blue agent notes a green one that it has not met before.
pub const KEEP_CONTACT: Rule = "keep-contact";
/// A blue agent meets its k-th distinct green one.
pub const TURN_GREEN: Rule = "turn-green";

/// What tells one green agent from another. In localisation a label does that; the epidemic has no
/// geometry, so each agent gets a token as its input, and the rules only compare tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Token(pub Count);

/// An agent's colour, and what it remembers.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum State {
    /// It has been reached, and stays so.
    Green(Token),
    /// It has not been reached yet.
    Blue {
        /// The agent's own token, which it shows once it is green.
        token: Token,
        /// The tokens of the green agents that it has met, as a sorted set.
        met: SmallVec<[Token; 4]>,
    },
}

/// The k-contact epidemic.
#[derive(Clone, Copy, Debug)]
pub struct Epidemic {
    /// The paper's k.
    pub contacts: usize,
}

impl Epidemic {
    fn infect(&self, blue: &mut State, green: &State) -> Option<Rule> {
        let (State::Blue { token, met }, State::Green(contact)) = (&mut *blue, green) else {
            return None;
        };
        let place = met.binary_search(contact).err()?;
        if met.len() + 1 >= self.contacts {
            *blue = State::Green(*token);
            return Some(TURN_GREEN);
        }
        met.insert(place, *contact);
        Some(KEEP_CONTACT)
    }
}

impl Protocol for Epidemic {
    type State = State;
    type Queries = NoQueries;
    const NAME: &'static str = "epidemic";
    const RULES: &'static [Rule] = &[KEEP_CONTACT, TURN_GREEN];

    fn interact(&self, u: &mut State, v: &mut State, _: Query<'_, NoQueries>) -> Option<Rule> {
        self.infect(u, v).or_else(|| self.infect(v, u))
    }
}
