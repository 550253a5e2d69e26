//! The coins of a meeting. A run draws them. A search finds all outcomes by running the rule again with other answers.

use std::fmt;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};

use spatial_pp_spec::{NoQueries, Protocol, Query, Rational, Rule, Vector};

use crate::Random;

const MAX_COINS: u8 = 64;
const MAX_OUTCOMES: usize = 1 << 16;

/// How the [coins](spatial_pp_spec::Query::coin) of one meeting fell. As text it has H for heads and T for tails, as in
/// `HTT`. The default is empty, for a meeting that tosses none.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Tosses {
    /// One bit for each coin, the first lowest.
    heads: u64,
    count: u8,
}

impl Tosses {
    /// Whether no coin was tossed.
    pub fn is_empty(self) -> bool {
        self.count == 0
    }

    fn get(self, place: u8) -> Option<bool> {
        (place < self.count).then(|| self.heads >> place & 1 == 1)
    }

    fn and(self, is_heads: bool) -> Self {
        Self { heads: self.heads | u64::from(is_heads) << self.count, count: self.count + 1 }
    }

    /// How the next outcome begins, in a depth-first walk.
    fn next(self) -> Option<Self> {
        let place = (0..self.count).rfind(|&place| self.get(place) == Some(first_answer(place)))?;
        Some(Self { heads: self.heads & ((1 << place) - 1), count: place }.and(!first_answer(place)))
    }
}

/// The answers alternate, so that a rule which tosses until it sees one side has a short first outcome.
fn first_answer(place: u8) -> bool {
    place.is_multiple_of(2)
}

/// Every outcome of a meeting. `meet` runs it with coins that begin as given, and says how they all fell.
///
/// # Panics
/// If there are too many, which counts as a panic of the rule.
pub fn each_outcome<T>(mut meet: impl FnMut(Tosses) -> (Tosses, T)) -> impl Iterator<Item = T> {
    let mut next = Some(Tosses::default());
    (0..).map_while(move |number| {
        let given = next?;
        assert!(number < MAX_OUTCOMES, "the coins of one meeting may fall in at most {MAX_OUTCOMES} ways");
        let (tossed, outcome) = meet(given);
        next = tossed.next();
        Some(outcome)
    })
}

impl fmt::Display for Tosses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (0..self.count)
            .try_for_each(|place| f.write_str(if self.get(place) == Some(true) { "H" } else { "T" }))
    }
}

impl fmt::Debug for Tosses {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\"{self}\"")
    }
}

impl FromStr for Tosses {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text.len() > MAX_COINS.into() || !text.chars().all(|side| "HT".contains(side)) {
            return Err(format!("coins are written as up to {MAX_COINS} of the letters H and T"));
        }
        Ok(text.chars().fold(Self::default(), |tosses, side| tosses.and(side == 'H')))
    }
}

impl serde::Serialize for Tosses {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Answers the coins of a meeting. It has a lock because a query, which refers to it, can be shared between threads.
pub struct Coins(Mutex<Tossing>);

struct Tossing {
    given: Tosses,
    tossed: Tosses,
    /// For the coins beyond those that are given. Without it, they get their first answers.
    random: Option<Random>,
    /// Of all that was tossed. It is not kept where coins are drawn.
    chance: Rational,
    /// Where they are drawn: roughly the chance of this meeting's coins so far, and the least that any outcome has had.
    so_far: f64,
    rarest: f64,
}

impl Coins {
    /// They begin as given, and go on as in the first outcome that does.
    #[inline]
    pub fn given(given: Tosses) -> Self {
        Self(Mutex::new(Tossing {
            given,
            tossed: Tosses::default(),
            random: None,
            chance: Rational::ONE,
            so_far: 1.0,
            rarest: 1.0,
        }))
    }

    /// They have a stream of their own, which `random` fixes without being used up. So the pairs of a run do not
    /// depend on how many coins it tosses.
    pub fn drawn(random: &Random) -> Self {
        let mut coins = Self::given(Tosses::default());
        coins.tossing().random = Some(Random::new(random.clone().below(u64::MAX), &[0]));
        coins
    }

    /// Makes them ready for another meeting, whose coins begin as given.
    #[inline(always)]
    pub fn begin(&mut self, given: Tosses) -> &Self {
        let tossing = self.tossing();
        (tossing.given, tossing.tossed) = (given, Tosses::default());
        self
    }

    #[inline(always)]
    pub fn tossed(&mut self) -> Tosses {
        self.tossing().tossed
    }

    /// The least chance of a way in which the drawn coins of some meeting fell, or would have fallen but for the last.
    pub fn rarest(&mut self) -> f64 {
        self.tossing().rarest
    }

    /// The chance that given coins fall as they did.
    pub fn into_chance(self) -> Rational {
        self.0.into_inner().unwrap_or_else(PoisonError::into_inner).chance
    }

    #[inline(always)]
    fn tossing(&mut self) -> &mut Tossing {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// One interaction with these coins. Checker, scheduler and replay all reach the specification through here.
    #[inline(always)]
    pub fn interact<P: Protocol>(
        &self,
        protocol: &P,
        [initiator, responder]: [&mut P::State; 2],
        query: Query<'_, P::Queries>,
    ) -> Option<Rule> {
        protocol.interact(initiator, responder, query.with_coins(&|heads| self.toss(heads)))
    }

    /// A number below `count`, from the meeting's next coins.
    pub fn uniform(&self, count: u64) -> u64 {
        let nowhere = Vector::default();
        Query::<NoQueries>::between(&nowhere, &nowhere, None)
            .with_coins(&|heads| self.toss(heads))
            .uniform(count)
    }

    fn toss(&self, heads: &Rational) -> bool {
        let Tossing { given, tossed, random, chance, so_far, rarest } =
            &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        assert!(
            tossed.count < MAX_COINS,
            "a meeting may toss at most {MAX_COINS} coins, so a loop that tosses them needs a bound"
        );
        let is_heads = given.get(tossed.count).unwrap_or_else(|| match random {
            Some(random) => random.coin(heads),
            None => first_answer(tossed.count),
        });
        if random.is_none() {
            *chance *= if is_heads { heads.clone() } else { Rational::ONE - heads };
        } else {
            let (before, heads) =
                (if tossed.count == 0 { 1.0 } else { *so_far }, crate::numerics::approximate(heads));
            *rarest = rarest.min(before * heads.min(1.0 - heads));
            *so_far = before * if is_heads { heads } else { 1.0 - heads };
        }
        *tossed = tossed.and(is_heads);
        is_heads
    }
}
