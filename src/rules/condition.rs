//! Formulas that are linear in the counts of states. A state is known by its place in its table.

use std::collections::BTreeMap;

/// The largest size of any number in a term. With it, no value overflows for any population.
pub const MAX_COEFFICIENT: i64 = 1_000_000_000_000_000;

/// The sum of all its parts.
#[derive(Clone, Default)]
pub struct Term {
    pub constant: i64,
    /// The coefficient of n.
    pub agents: i64,
    pub counts: BTreeMap<usize, i64>,
    pub remainders: Vec<Remainder>,
}

/// `factor * (term % modulus)`, where the remainder is from 0 to `modulus - 1`.
#[derive(Clone)]
pub struct Remainder {
    pub factor: i64,
    pub term: Term,
    pub modulus: i64,
}

#[derive(Clone)]
pub enum Condition {
    IsZero(Term),
    IsNegative(Term),
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

/// Gives the sum of the counts with these coefficients.
pub type Weighing<'a> = &'a dyn Fn(&BTreeMap<usize, i64>) -> i128;

fn bounded(number: Option<i64>) -> Option<i64> {
    number.filter(|number| number.unsigned_abs() <= MAX_COEFFICIENT as u64)
}

impl Term {
    pub fn as_constant(&self) -> Option<i64> {
        (self.agents == 0 && self.counts.is_empty() && self.remainders.is_empty()).then_some(self.constant)
    }

    /// This and `factor` times the other; `None` if a number grows too large.
    pub fn plus(mut self, factor: i64, other: Self) -> Option<Self> {
        let sum = |own: i64, theirs: i64| bounded(own.checked_add(theirs.checked_mul(factor)?));
        (self.constant, self.agents) = (sum(self.constant, other.constant)?, sum(self.agents, other.agents)?);
        for (state, theirs) in other.counts {
            let own = self.counts.entry(state).or_insert(0);
            *own = sum(*own, theirs)?;
        }
        for remainder in other.remainders {
            self.remainders.push(Remainder { factor: sum(0, remainder.factor)?, ..remainder });
        }
        Some(self)
    }

    pub fn modulo(self, modulus: i64) -> Self {
        match self.as_constant() {
            Some(constant) => Self { constant: constant.rem_euclid(modulus), ..Self::default() },
            None => {
                Self { remainders: vec![Remainder { factor: 1, term: self, modulus }], ..Self::default() }
            }
        }
    }

    fn value(&self, n: usize, weigh: Weighing<'_>) -> i128 {
        let part = |Remainder { factor, term, modulus }: &Remainder| {
            i128::from(*factor) * term.value(n, weigh).rem_euclid((*modulus).into())
        };
        i128::from(self.constant)
            + i128::from(self.agents) * n as i128
            + weigh(&self.counts)
            + self.remainders.iter().map(part).sum::<i128>()
    }

    fn collect<'a>(&'a self, modulus: Option<i64>, found: &mut Vec<(&'a Self, Option<i64>)>) {
        found.push((self, modulus));
        self.remainders.iter().for_each(|remainder| remainder.term.collect(Some(remainder.modulus), found));
    }
}

impl Condition {
    pub fn negated(self) -> Self {
        Self::Not(Box::new(self))
    }

    pub fn holds(&self, n: usize, weigh: Weighing<'_>) -> bool {
        match self {
            Self::IsZero(term) => term.value(n, weigh) == 0,
            Self::IsNegative(term) => term.value(n, weigh) < 0,
            Self::Not(inner) => !inner.holds(n, weigh),
            Self::All(parts) => parts.iter().all(|part| part.holds(n, weigh)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(n, weigh)),
        }
    }

    /// Every term in it, each with the modulus by which it is divided, if it is.
    pub fn terms(&self) -> Vec<(&Term, Option<i64>)> {
        let mut found = Vec::new();
        match self {
            Self::IsZero(term) | Self::IsNegative(term) => term.collect(None, &mut found),
            Self::Not(inner) => return inner.terms(),
            Self::All(parts) | Self::Any(parts) => found.extend(parts.iter().flat_map(Self::terms)),
        }
        found
    }
}
