//! The k-contact epidemic (Section 2.1): a blue agent turns green after meeting k *distinct* green
//! agents, in either role.

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::{NoQueries, Protocol, Query, Rule};

pub const KEEP_CONTACT: Rule = "keep-contact";
pub const TURN_GREEN: Rule = "turn-green";

/// What tells one green agent from another. In localisation a label does that; the epidemic has no
/// geometry, so each agent gets a token as its input, and the rules only compare tokens.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Token(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum State {
    Green(Token),
    /// `met` is a set, kept sorted.
    Blue {
        token: Token,
        met: SmallVec<[Token; 4]>,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct Epidemic {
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

    #[inline]
    fn interact(&self, u: &mut State, v: &mut State, _: Query<'_, NoQueries>) -> Option<Rule> {
        self.infect(u, v).or_else(|| self.infect(v, u))
    }
}
