//! Lists every outcome of a function that draws from a [`Random`](crate::Random), by running it again with other answers.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use spatial_pp_spec::Rational;

#[derive(Debug, PartialEq)]
pub(crate) enum Question {
    Below(u64),
    /// Its answer is 1 with this chance, and otherwise 0.
    Coin(Rational),
}

impl Question {
    fn answers(&self) -> u64 {
        match self {
            Self::Below(bound) => *bound,
            Self::Coin(_) => 2,
        }
    }

    fn chance(&self, answer: u64) -> Rational {
        match self {
            Self::Below(bound) => Rational::fraction(1, (*bound).max(1).into()),
            Self::Coin(heads) if answer == 1 => heads.clone(),
            Self::Coin(heads) => Rational::ONE - heads,
        }
    }
}

/// The questions of one outcome with their answers; `None` once the function has drawn in a way that cannot be listed.
#[derive(Clone, Debug)]
pub(crate) struct Script(Arc<Mutex<Option<Dialogue>>>);

type Dialogue = Vec<(Question, u64)>;

/// A place in a script. A clone goes on from the same place, and so gets the same answers, as that of a generator does.
#[derive(Clone, Debug)]
pub(crate) struct Reading(Script, usize);

/// A function that waits for some answer would ask for ever in the first outcome, where all of them are 0.
const LONGEST: usize = 1 << 16;

impl Script {
    /// That of the first outcome.
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(Some(Vec::new()))))
    }

    fn dialogue(&self) -> MutexGuard<'_, Option<Dialogue>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn reading(&self) -> Reading {
        Reading(self.clone(), 0)
    }

    /// The chance of the outcome that was just read, and how many there would be if all asked alike.
    pub fn weigh(&self) -> Option<(Rational, u64)> {
        let dialogue = self.dialogue();
        let asked = dialogue.as_ref()?.iter();
        let ways = asked.clone().fold(1, |ways: u64, (question, _)| ways.saturating_mul(question.answers()));
        Some((asked.map(|(question, answer)| question.chance(*answer)).product(), ways))
    }

    /// Turns to the next outcome, if there is one.
    pub fn advance(&self) -> bool {
        let Some(dialogue) = &mut *self.dialogue() else { return false };
        while let Some((question, answer)) = dialogue.pop() {
            if answer + 1 < question.answers() {
                dialogue.push((question, answer + 1));
                return true;
            }
        }
        false
    }
}

impl Reading {
    #[cold]
    pub fn answer(&mut self, question: Question) -> u64 {
        let (place, mut dialogue) = (self.1, self.0.dialogue());
        self.1 += 1;
        match dialogue.as_mut().filter(|_| place < LONGEST) {
            Some(asked) if place == asked.len() => {
                asked.push((question, 0));
                0
            }
            Some(asked) if asked[place].0 == question => asked[place].1,
            _ => {
                *dialogue = None;
                // These answers are thrown away. They vary, so that the function comes to an end.
                let mixed = (place as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                (mixed ^ mixed >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(32)
                    % question.answers().max(1)
            }
        }
    }

    #[cold]
    pub fn spoil(&self) {
        *self.0.dialogue() = None;
    }
}
