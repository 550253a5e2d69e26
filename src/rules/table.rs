//! A protocol as a list of arrows, with what it claims. A state is known by its place in the list of states.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use spatial_pp_spec::Rational;

use super::condition::Condition;
use super::reader::{RESERVED, is_in_name};

/// A search numbers states with 16 bits.
const MAX_STATES: usize = 100_000;
const MAX_NAME: usize = 100;

/// One line of a file, or one transition of Peregrine's.
pub struct Arrow {
    /// The initiator's state and the responder's.
    pub before: [usize; 2],
    pub after: [usize; 2],
    /// It applies with the roles exchanged too.
    pub is_symmetric: bool,
    pub chance: Rational,
    /// 0 in JSON.
    pub line: usize,
}

impl Arrow {
    /// Whether a meeting in its states can change one of them.
    pub fn acts(&self) -> bool {
        self.before != self.after && !self.chance.is_zero()
    }

    /// Each ordered pair to which it applies, with the states that follow.
    pub fn roles(&self) -> impl Iterator<Item = [[usize; 2]; 2]> + use<> {
        let ([a, b], [c, d]) = (self.before, self.after);
        [[[a, b], [c, d]], [[b, a], [d, c]]].into_iter().take(if self.is_symmetric && a != b { 2 } else { 1 })
    }
}

/// A formula with its text.
pub struct Stated {
    pub text: String,
    pub condition: Condition,
}

pub enum Specification {
    /// A configuration is correct if its counts satisfy this.
    Correct(Stated),
    /// All agents must be in the states that say yes if the start satisfies the predicate, and none otherwise.
    Computes { predicate: Stated, says_yes: Vec<bool> },
}

/// Where a file speaks of a state.
pub struct Mentions {
    pub first_line: usize,
    pub count: usize,
}

/// In the order in which they first appear.
#[derive(Default)]
pub struct StateNames(pub IndexMap<String, Mentions, FxBuildHasher>);

impl StateNames {
    /// The place of a state, which is added if it is new.
    pub fn mention(&mut self, name: &str, line: usize) -> Result<usize, String> {
        if let Some((place, _, mentions)) = self.0.get_full_mut(name) {
            mentions.count += 1;
            return Ok(place);
        }
        match () {
            () if self.len() == MAX_STATES => Err("a protocol can have at most 100,000 states".into()),
            () if name.chars().count() > MAX_NAME => {
                Err(format!("a name can have at most {MAX_NAME} characters"))
            }
            () => Ok(self.0.insert_full(name.into(), Mentions { first_line: line, count: 1 }).0),
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn name(&self, state: usize) -> &str {
        self.0.get_index(state).map_or("", |(name, _)| name)
    }

    /// Its count, as a formula has it.
    pub fn count(&self, state: usize) -> String {
        let name = self.name(state);
        let is_plain = name.starts_with(char::is_alphabetic)
            && name.chars().all(is_in_name)
            && !RESERVED.contains(&name);
        if is_plain { name.into() } else { format!("C[{name}]") }
    }
}

pub struct RuleTable {
    pub states: StateNames,
    pub arrows: Vec<Arrow>,
    /// Those of every agent but a leader. None is there twice.
    pub starts: Vec<usize>,
    pub leader: Option<usize>,
    pub specification: Specification,
    pub given: Option<Stated>,
    pub needs_silence: bool,
}

impl RuleTable {
    pub fn formula(&self) -> &Stated {
        match &self.specification {
            Specification::Correct(formula) | Specification::Computes { predicate: formula, .. } => formula,
        }
    }

    /// That one, and any of `given`.
    pub fn formulas(&self) -> impl Iterator<Item = &Stated> {
        [self.formula()].into_iter().chain(&self.given)
    }

    /// `A + B -> a + b`
    pub fn text_of(&self, arrow: &Arrow) -> String {
        let ([a, b], [c, d]) = (
            arrow.before.map(|state| self.states.name(state)),
            arrow.after.map(|state| self.states.name(state)),
        );
        if arrow.is_symmetric { format!("{a} + {b} -> {c} + {d}") } else { format!("{a}, {b} -> {c}, {d}") }
    }
}
