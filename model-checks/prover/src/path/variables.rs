use indexmap::IndexMap;

use crate::algebra::{Exact, MAX_VARIABLES, Polynomial};

/// The numbers that a variable stands for. The solver lets each range over the reals, which is more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Domain {
    Real,
    PositiveReal,
    /// A number that the code holds. That it is rational matters only to `sqrt`.
    Rational,
    PositiveRational,
    Natural,
}

impl Domain {
    pub fn is_positive(self) -> bool {
        matches!(self, Self::PositiveReal | Self::PositiveRational)
    }

    pub fn is_rational(self) -> bool {
        !matches!(self, Self::Real | Self::PositiveReal)
    }

    pub fn admits(self, value: &Exact) -> bool {
        match self {
            Self::Natural => value.words().is_some_and(|(top, bottom)| bottom == 1 && top >= 0),
            _ => !self.is_positive() || *value > Exact::ZERO,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Meaning {
    Input(String),
    /// The positive root of a polynomial that is positive on each path that uses the root.
    Root(Polynomial),
    /// Any positive number. A path uses one for each number whose denominator it asks for.
    Denominator(usize),
}

/// The variables of one case. Each keeps its number on all paths, so that results can be remembered.
#[derive(Default)]
pub struct Variables(IndexMap<Meaning, Domain>);

impl Variables {
    fn get(&mut self, meaning: Meaning, domain: Domain) -> Polynomial {
        let (index, earlier) = self.0.insert_full(meaning, domain);
        if index >= MAX_VARIABLES || earlier.is_some_and(|earlier| earlier != domain) {
            super::ending::unsupported("a case with too many variables, or with one name in two domains,");
        }
        Polynomial::variable(index)
    }

    pub fn input(&mut self, name: &str, domain: Domain) -> Polynomial {
        self.get(Meaning::Input(name.into()), domain)
    }

    pub fn root_of(&mut self, radicand: Polynomial) -> Polynomial {
        self.get(Meaning::Root(radicand), Domain::PositiveReal)
    }

    pub fn denominator(&mut self, place: usize) -> Polynomial {
        self.get(Meaning::Denominator(place), Domain::PositiveRational)
    }

    pub fn len(&self) -> usize {
        self.0.len().min(MAX_VARIABLES)
    }

    pub fn domain(&self, index: usize) -> Domain {
        self.0[index]
    }

    pub fn name(&self, index: usize) -> String {
        match self.0.get_index(index) {
            Some((Meaning::Input(name), _)) => name.clone(),
            Some((Meaning::Root(_), _)) => format!("root_{index}"),
            _ => format!("denominator_{index}"),
        }
    }

    pub fn is_input(&self, index: usize) -> bool {
        matches!(self.0.get_index(index), Some((Meaning::Input(_), _)))
    }

    pub fn radicand(&self, index: usize) -> Option<&Polynomial> {
        match self.0.get_index(index) {
            Some((Meaning::Root(radicand), _)) => Some(radicand),
            _ => None,
        }
    }

    /// The value of each variable when the inputs have these values, in their order. A variable that has no
    /// rational value then gets 1.
    #[cfg(test)]
    pub fn valuation(&self, inputs: &[Exact], divided: &[crate::algebra::Fraction]) -> Vec<Exact> {
        let mut values = vec![Exact::ONE; self.0.len()];
        // A denominator may be that of later variables, so one pass is not enough.
        for _ in 0..values.len() {
            let mut inputs = inputs.iter().cloned();
            for (index, meaning) in self.0.keys().enumerate() {
                let value = match meaning {
                    Meaning::Input(_) => inputs.next(),
                    Meaning::Root(radicand) => radicand.at(&values).sqrt(),
                    Meaning::Denominator(place) => divided
                        .get(*place)
                        .and_then(|number| number.at(&values))
                        .map(|value| value.denominator()),
                };
                values[index] = value.unwrap_or(Exact::ONE);
            }
        }
        values
    }

    /// One bit for each variable of the polynomial, and for each that its roots depend on.
    pub fn behind(&self, polynomial: &Polynomial) -> u64 {
        let own = (0..self.len()).filter(|&index| polynomial.degree_in(index) > 0);
        own.fold(0, |all, index| {
            all | 1 << index | self.radicand(index).map_or(0, |inner| self.behind(inner))
        })
    }

    /// Writes the radicand for the square of each root. A radicand has only earlier variables.
    pub fn without_squared_roots(&self, polynomial: Polynomial) -> Polynomial {
        let roots = (0..self.len()).rev().filter_map(|index| Some((index, self.radicand(index)?)));
        roots.fold(polynomial, |polynomial, (index, radicand)| polynomial.replacing(index, 2, radicand))
    }
}
