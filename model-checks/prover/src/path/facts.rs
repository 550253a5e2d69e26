//! What a path knows about the signs of polynomials.

use std::ops::{BitAnd, Not};

use rustc_hash::FxHashMap;

use super::Variables;
use crate::algebra::{Exact, Polynomial};

/// A set of signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signs {
    pub negative: bool,
    pub zero: bool,
    pub positive: bool,
}

impl Signs {
    const NONE: Self = Self { negative: false, zero: false, positive: false };
    pub const NEGATIVE: Self = Self { negative: true, ..Self::NONE };
    pub const ZERO: Self = Self { zero: true, ..Self::NONE };
    pub const POSITIVE: Self = Self { positive: true, ..Self::NONE };

    pub fn of(value: &Exact) -> Self {
        Self { negative: value.is_negative(), zero: value.is_zero(), positive: *value > Exact::ZERO }
    }

    /// The signs of the negated numbers, if `is_negated`.
    pub fn flipped(self, is_negated: bool) -> Self {
        if is_negated { Self { negative: self.positive, positive: self.negative, ..self } } else { self }
    }
}

impl Not for Signs {
    type Output = Self;

    fn not(self) -> Self {
        Self { negative: !self.negative, zero: !self.zero, positive: !self.positive }
    }
}

impl BitAnd for Signs {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self {
            negative: self.negative && other.negative,
            zero: self.zero && other.zero,
            positive: self.positive && other.positive,
        }
    }
}

#[derive(Default)]
pub struct Facts {
    /// The condition of the path, which is what the solver is given.
    pub all: Vec<(Polynomial, Signs)>,
    /// Equations that have been solved for a variable, in order. Each value lacks the earlier variables.
    solved: Vec<(usize, Polynomial)>,
    /// The facts in normal form, with those variables eliminated.
    known: FxHashMap<Polynomial, Signs>,
}

impl Facts {
    /// The facts in groups that share no variable, with the group of the latest fact first.
    pub fn independent_parts(&self, variables: &Variables) -> Vec<Vec<(Polynomial, Signs)>> {
        let masks: Vec<_> = self.all.iter().map(|(fact, _)| variables.behind(fact)).collect();
        let mut groups: Vec<u64> = Vec::new();
        for &mask in &masks {
            let joined =
                groups.iter().filter(|&group| group & mask != 0).fold(mask, |all, group| all | group);
            groups.retain(|group| group & joined == 0);
            groups.insert(0, joined);
        }
        let part = |group: u64| {
            let members = self.all.iter().zip(&masks).filter(|&(_, mask)| mask & group == *mask);
            members.map(|(fact, _)| fact.clone()).collect()
        };
        groups.into_iter().map(part).collect()
    }

    /// A polynomial with the same sign as this one on this path, or with the opposite sign if the flag is set.
    fn normalised(&self, polynomial: &Polynomial, variables: &Variables) -> (Polynomial, bool) {
        let eliminate = |polynomial: Polynomial, (variable, value): &(usize, Polynomial)| {
            polynomial.replacing(*variable, 1, value)
        };
        let polynomial = self.solved.iter().fold(polynomial.clone(), eliminate);
        if polynomial.as_constant().is_some() {
            return (polynomial, false);
        }
        let (leading, _, rest) = polynomial.split(|variable| variables.domain(variable).is_positive());
        (rest, leading.is_negative())
    }

    /// The signs that a polynomial in normal form can have, as far as is known without a solver.
    fn possible(&self, normal: &Polynomial, variables: &Variables) -> Signs {
        if let Some(value) = normal.as_constant() {
            return Signs::of(&value);
        }
        // The odd and the even powers of the variables that may be zero or negative.
        let doubtful = |monomial: &[u8]| {
            let powers = monomial
                .iter()
                .enumerate()
                .filter(|&(variable, &power)| power > 0 && !variables.domain(variable).is_positive());
            powers.fold((false, false), |(has_odd, _), (_, power)| (has_odd || power % 2 == 1, true))
        };
        let has_no_negative_term =
            normal.terms().all(|(monomial, value)| !value.is_negative() && !doubtful(monomial).0);
        let evident = match has_no_negative_term {
            true if normal.terms().any(|(monomial, _)| !doubtful(monomial).1) => Signs::POSITIVE,
            true => !Signs::NEGATIVE,
            false => !Signs::NONE,
        };
        self.known.get(normal).map_or(evident, |&known| known & evident)
    }

    /// Whether the sign is among `signs`, if the facts decide that.
    pub fn decide(&self, polynomial: &Polynomial, signs: Signs, variables: &Variables) -> Option<bool> {
        let (normal, is_negated) = self.normalised(polynomial, variables);
        let possible = self.possible(&normal, variables).flipped(is_negated);
        match possible & signs {
            Signs::NONE => Some(false),
            shared => (shared == possible).then_some(true),
        }
    }

    /// Returns false if the facts are now seen to contradict each other.
    pub fn add(&mut self, polynomial: &Polynomial, signs: Signs, variables: &Variables) -> bool {
        let (normal, is_negated) = self.normalised(polynomial, variables);
        self.all.push((normal.clone(), signs.flipped(is_negated)));
        let signs = signs.flipped(is_negated) & self.possible(&normal, variables);
        // A positive variable stays, since its value would not show that it is positive.
        let mut free =
            (0..variables.len()).rev().filter(|&variable| !variables.domain(variable).is_positive());
        let solution = (signs == Signs::ZERO)
            .then(|| free.find_map(|variable| Some((variable, normal.solved_for(variable)?))));
        let Some(solution) = solution.flatten() else {
            self.known.insert(normal, signs);
            return signs != Signs::NONE;
        };
        self.solved.push(solution);
        std::mem::take(&mut self.known).into_iter().all(|(earlier, signs)| {
            let (normal, is_negated) = self.normalised(&earlier, variables);
            let signs = signs.flipped(is_negated) & self.possible(&normal, variables);
            self.known.insert(normal, signs);
            signs != Signs::NONE
        })
    }
}
