use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{Add, Mul, Sub};

use super::Exact;

pub const MAX_VARIABLES: usize = 64;

/// The exponent of each variable.
pub type Monomial = [u8; MAX_VARIABLES];

const UNIT: Monomial = [0; MAX_VARIABLES];

/// A polynomial in normal form: no coefficient is zero, so equal polynomials are equal data. The terms
/// are in lexicographic order, and the last one leads.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Polynomial(BTreeMap<Monomial, Exact>);

fn product(a: &Monomial, b: &Monomial) -> Monomial {
    let sum: Monomial = std::array::from_fn(|i| a[i].saturating_add(b[i]));
    assert!(!sum.contains(&u8::MAX), "a polynomial's degree is too high for the prover");
    sum
}

fn quotient(a: &Monomial, b: &Monomial) -> Option<Monomial> {
    a.iter().zip(b).all(|(a, b)| a >= b).then(|| std::array::from_fn(|i| a[i] - b[i]))
}

impl Polynomial {
    pub fn constant(value: Exact) -> Self {
        Self::term(UNIT, value)
    }

    pub fn variable(index: usize) -> Self {
        Self::term(std::array::from_fn(|i| u8::from(i == index)), Exact::ONE)
    }

    fn term(monomial: Monomial, coefficient: Exact) -> Self {
        let mut term = Self::default();
        term.add_term(monomial, coefficient);
        term
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: Exact) {
        match self.0.entry(monomial) {
            _ if coefficient.is_zero() => {}
            Entry::Vacant(entry) => drop(entry.insert(coefficient)),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }

    /// Adds `other` times one term.
    fn add_multiple(&mut self, other: &Self, monomial: &Monomial, coefficient: &Exact) {
        other.terms().for_each(|(own, factor)| self.add_term(product(own, monomial), factor * coefficient));
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, &Exact)> + Clone {
        self.0.iter()
    }

    pub fn as_constant(&self) -> Option<Exact> {
        match self.0.last_key_value() {
            None => Some(Exact::ZERO),
            Some((monomial, value)) => (*monomial == UNIT).then(|| value.clone()),
        }
    }

    pub fn degree_in(&self, variable: usize) -> u8 {
        self.0.keys().map(|monomial| monomial[variable]).max().unwrap_or(0)
    }

    pub fn scaled(&self, factor: &Exact) -> Self {
        let mut scaled = Self::default();
        scaled.add_multiple(self, &UNIT, factor);
        scaled
    }

    /// Splits off the leading coefficient, and the highest power of each `chosen` variable that divides
    /// every term. The three parts multiply to `self`, which must not be zero.
    pub fn split(&self, chosen: impl Fn(usize) -> bool) -> (Exact, Monomial, Self) {
        let (&first, leading) = self.0.last_key_value().expect("zero has no leading term");
        let least = self.0.keys().fold(first, |least, other| std::array::from_fn(|i| least[i].min(other[i])));
        let common: Monomial = std::array::from_fn(|i| if least[i] > 0 && chosen(i) { least[i] } else { 0 });
        let rest = self
            .terms()
            .map(|(monomial, value)| (std::array::from_fn(|i| monomial[i] - common[i]), value / leading));
        (leading.clone(), common, Self(rest.collect()))
    }

    /// The quotient, if the division leaves no remainder.
    pub fn divided_by(&self, divisor: &Self) -> Option<Self> {
        let (leader, leading) = divisor.0.last_key_value()?;
        let (mut rest, mut result) = (self.clone(), Self::default());
        while let Some((monomial, coefficient)) = rest.0.last_key_value() {
            let (monomial, coefficient) = (quotient(monomial, leader)?, coefficient / leading);
            rest.add_multiple(divisor, &monomial, &-&coefficient);
            result.add_term(monomial, coefficient);
        }
        Some(result)
    }

    /// A polynomial whose square this is, if a short search finds one.
    pub fn square_root(&self) -> Option<Self> {
        let (first, square) = self.0.last_key_value()?;
        let (leader, leading) = (first.map(|exponent| exponent / 2), square.sqrt()?);
        let mut root = Self::term(leader, leading.clone());
        for _ in 0..=self.0.len() {
            let rest = self - &(&root * &root);
            let Some((monomial, coefficient)) = rest.0.last_key_value() else { return Some(root) };
            let next = quotient(monomial, &leader).filter(|next| *next < leader)?;
            root.add_term(next, coefficient / (&leading + &leading));
        }
        None
    }

    /// Writes `value` for each occurrence of the variable's `power`-th power.
    pub fn replacing(self, variable: usize, power: u8, value: &Self) -> Self {
        if self.degree_in(variable) < power {
            return self;
        }
        let (mut result, mut powers) = (Self::default(), vec![Self::constant(Exact::ONE)]);
        for (mut monomial, coefficient) in self.0 {
            let times = usize::from(monomial[variable] / power);
            monomial[variable] %= power;
            while powers.len() <= times {
                powers.push(&powers[powers.len() - 1] * value);
            }
            result.add_multiple(&powers[times], &monomial, &coefficient);
        }
        result
    }

    /// What this variable must be for the polynomial to vanish, if it occurs only as a term by itself.
    pub fn solved_for(&self, variable: usize) -> Option<Self> {
        let alone = Self::variable(variable);
        let coefficient = self.0.get(alone.0.keys().next()?)?;
        Some(&alone - &self.scaled(&(Exact::ONE / coefficient)))
            .filter(|value| value.degree_in(variable) == 0)
    }

    #[cfg(test)]
    pub fn at(&self, values: &[Exact]) -> Exact {
        let fix = |polynomial: Self, (variable, value): (usize, &Exact)| {
            polynomial.replacing(variable, 1, &Self::constant(value.clone()))
        };
        values.iter().enumerate().fold(self.clone(), fix).as_constant().expect("every variable has a value")
    }
}

impl Add for &Polynomial {
    type Output = Polynomial;

    fn add(self, other: Self) -> Polynomial {
        let mut sum = self.clone();
        sum.add_multiple(other, &UNIT, &Exact::ONE);
        sum
    }
}

impl Sub for &Polynomial {
    type Output = Polynomial;

    fn sub(self, other: Self) -> Polynomial {
        let mut difference = self.clone();
        difference.add_multiple(other, &UNIT, &-Exact::ONE);
        difference
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: Self) -> Polynomial {
        let mut result = Polynomial::default();
        self.terms().for_each(|(monomial, coefficient)| result.add_multiple(other, monomial, coefficient));
        result
    }
}
