//! What decides a step, and schedules as people type them.

use std::fmt;

use crate::{Pair, Tosses};

/// Who meets, and how their coins fall. It is written `0-2`, or with coins `0-2:HT`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Action {
    pub pair: Pair,
    pub coins: Tosses,
}

impl From<Pair> for Action {
    fn from(pair: Pair) -> Self {
        Self { pair, coins: Tosses::default() }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { pair: [u, v], coins } = self;
        write!(f, "{u}-{v}{}{coins}", if coins.is_empty() { "" } else { ":" })
    }
}

/// Reports have the pairs and the coins of a schedule in two lists.
pub fn split(schedule: &[Action]) -> (Vec<Pair>, Vec<Tosses>) {
    schedule.iter().map(|action| (action.pair, action.coins)).unzip()
}

/// The reverse. A pair beyond the list of coins gets none.
pub fn joined(pairs: &[Pair], coins: &[Tosses]) -> Vec<Action> {
    let coins = coins.iter().copied().chain(std::iter::repeat(Tosses::default()));
    pairs.iter().zip(coins).map(|(&pair, coins)| Action { pair, coins }).collect()
}

/// As `--schedule` takes it.
pub fn text(schedule: &[Action]) -> String {
    schedule.iter().map(Action::to_string).collect::<Vec<_>>().join(" ")
}
