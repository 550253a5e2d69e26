use super::{Exact, Polynomial};

/// A polynomial over a product of polynomials. It means something only where no factor of the denominator
/// is zero, so whoever divides must rule that out first.
///
/// The denominator is kept in factors, since the geometry divides by what it has multiplied by before.
/// Trying each factor as an exact divisor then does the work of a greatest common divisor.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Fraction {
    pub numerator: Polynomial,
    pub denominator: Vec<Polynomial>,
}

impl From<Polynomial> for Fraction {
    fn from(numerator: Polynomial) -> Self {
        Self { numerator, denominator: Vec::new() }
    }
}

fn times<'a>(start: &Polynomial, factors: impl IntoIterator<Item = &'a Polynomial>) -> Polynomial {
    factors.into_iter().fold(start.clone(), |product, factor| &product * factor)
}

/// The factors of `these` that are left when each of `those` has cancelled one that is equal.
fn without(these: &[Polynomial], those: &[Polynomial]) -> Vec<Polynomial> {
    let mut left = these.to_vec();
    for factor in those {
        if let Some(place) = left.iter().position(|own| own == factor) {
            left.remove(place);
        }
    }
    left
}

impl Fraction {
    pub fn cancelled(mut numerator: Polynomial, mut denominator: Vec<Polynomial>) -> Self {
        denominator
            .retain(|factor| numerator.divided_by(factor).map(|quotient| numerator = quotient).is_none());
        denominator.sort();
        Self { numerator, denominator }
    }

    pub fn as_constant(&self) -> Option<Exact> {
        self.numerator.as_constant().filter(|_| self.denominator.is_empty())
    }

    #[cfg(test)]
    pub fn at(&self, values: &[Exact]) -> Option<Exact> {
        let denominator: Exact = self.denominator.iter().map(|factor| factor.at(values)).product();
        (!denominator.is_zero()).then(|| self.numerator.at(values) / denominator)
    }

    pub fn plus(&self, other: &Self) -> Self {
        let (theirs, own) =
            (without(&other.denominator, &self.denominator), without(&self.denominator, &other.denominator));
        let numerator = &times(&self.numerator, &theirs) + &times(&other.numerator, &own);
        Self::cancelled(numerator, [self.denominator.clone(), theirs].concat())
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.plus(&Self {
            numerator: other.numerator.scaled(&-Exact::ONE),
            denominator: other.denominator.clone(),
        })
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::cancelled(
            &self.numerator * &other.numerator,
            [self.denominator.as_slice(), &other.denominator].concat(),
        )
    }

    /// `other` must not be the zero polynomial.
    pub fn over(&self, other: &Self) -> Self {
        let (leading, powers, rest) = other.numerator.split(|_| true);
        let variables = powers
            .into_iter()
            .enumerate()
            .flat_map(|(index, power)| (0..power).map(move |_| Polynomial::variable(index)));
        let factors = variables.chain(rest.as_constant().is_none().then_some(rest));
        let numerator = times(&self.numerator.scaled(&(Exact::ONE / leading)), &other.denominator);
        Self::cancelled(numerator, self.denominator.iter().cloned().chain(factors).collect())
    }

    /// The numerator and the denominator, both multiplied by what makes the denominator a square. The
    /// second result is the root of that square.
    pub fn over_a_square(&self) -> (Polynomial, Vec<Polynomial>) {
        let pairs: Vec<_> =
            self.denominator.chunk_by(|a, b| a == b).flat_map(|equal| equal.chunks(2)).collect();
        let unpaired = pairs.iter().filter(|pair| pair.len() == 1).map(|pair| &pair[0]);
        (times(&self.numerator, unpaired), pairs.iter().map(|pair| pair[0].clone()).collect())
    }
}
