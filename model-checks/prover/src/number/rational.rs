use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Rational;
use crate::algebra::{Exact, Fraction, Polynomial};
use crate::path::{self, Signs};

impl Rational {
    pub const ZERO: Self = Self::integer(0);
    pub const ONE: Self = Self::integer(1);

    pub const fn integer(value: i128) -> Self {
        Self::Constant(Exact::integer(value))
    }

    #[allow(dead_code, reason = "an edit of the rules may use it")]
    pub fn fraction(numerator: i128, denominator: i128) -> Self {
        Self::Constant(Exact::fraction(numerator, denominator))
    }

    pub fn as_fraction(&self) -> Cow<'_, Fraction> {
        match self {
            Self::Constant(value) => Cow::Owned(Polynomial::constant(value.clone()).into()),
            Self::Symbolic(fraction) => Cow::Borrowed(fraction),
        }
    }

    fn constant(&self, operation: &str) -> &Exact {
        match self {
            Self::Constant(value) => value,
            Self::Symbolic(_) => path::unsupported(operation),
        }
    }

    /// Whether the sign is among `signs`. This is where a path splits.
    pub(super) fn has_sign(&self, signs: Signs) -> bool {
        match self {
            Self::Constant(value) => Signs::of(value) & signs == Signs::of(value),
            Self::Symbolic(fraction) => {
                // No factor of a denominator is zero, since the division has ruled that out.
                let factors = fraction.denominator.iter().filter(|_| signs.negative != signs.positive);
                let negative_factors =
                    factors.filter(|factor| path::has_sign(factor, Signs::NEGATIVE)).count();
                path::has_sign(&fraction.numerator, signs.flipped(negative_factors % 2 == 1))
            }
        }
    }

    pub fn is_zero(&self) -> bool {
        self.has_sign(Signs::ZERO)
    }

    pub fn is_negative(&self) -> bool {
        self.has_sign(Signs::NEGATIVE)
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn squared(&self) -> Self {
        self * self
    }

    /// The real method gives a positive integer. A new positive variable covers each one that it could be.
    pub fn denominator(&self) -> Self {
        match self {
            Self::Constant(value) => value.denominator().into(),
            Self::Symbolic(fraction) => path::with(|path::Context { path, variables, .. }| {
                let known = path.divided.iter().position(|earlier| earlier == &**fraction);
                variables.denominator(known.unwrap_or_else(|| {
                    path.divided.push((**fraction).clone());
                    path.divided.len() - 1
                }))
            })
            .into(),
        }
    }

    pub fn numerator(&self) -> Self {
        self * self.denominator()
    }

    /// The real method gives the root if that is rational, and otherwise `None`. Whether a number is rational
    /// cannot be said in the solver's logic, so both outcomes are explored. The exception is the square of an
    /// expression in rational numbers, whose root is surely rational.
    pub fn sqrt(&self) -> Option<Self> {
        let fraction = match self {
            Self::Constant(value) => return value.sqrt().map(Self::Constant),
            Self::Symbolic(fraction) => &**fraction,
        };
        if let Some(earlier) = path::with(|context| context.path.roots.get(fraction).cloned()) {
            return earlier;
        }
        let (square, denominator) = fraction.over_a_square();
        let root =
            match square.square_root().map(|root| Self::from(Fraction::cancelled(root, denominator.clone())))
            {
                Some(root) => (root.is_surely_rational() || path::either()).then(|| root.abs()),
                None if self.is_zero() => Some(Self::ZERO),
                None if self.is_negative() || path::either() => None,
                None => {
                    let numerator = path::with(|context| context.variables.root_of(square));
                    Some(Self::from(Fraction { numerator, denominator }).abs())
                }
            };
        path::with(|context| context.path.roots.insert(fraction.clone(), root.clone()));
        root
    }

    pub fn is_surely_rational(&self) -> bool {
        let fraction = self.as_fraction();
        let occurs = |variable| {
            fraction.denominator.iter().chain([&fraction.numerator]).any(|part| part.degree_in(variable) > 0)
        };
        path::with(|context| {
            (0..context.variables.len())
                .all(|index| context.variables.domain(index).is_rational() || !occurs(index))
        })
    }

    /// The root of a square. Lemmas use it for the lengths of units.
    pub fn real_root(&self) -> Self {
        let fraction = self.as_fraction();
        let root = fraction.numerator.square_root().filter(|_| fraction.denominator.is_empty());
        root.map_or_else(|| path::unsupported("this root"), |root| Self::from(root).abs())
    }

    pub fn words(&self) -> Option<(i128, u64)> {
        self.constant("`words`").words()
    }

    pub fn to_big(&self) -> Cow<'_, BigRational> {
        self.constant("`to_big`").to_big()
    }
}

impl From<Exact> for Rational {
    fn from(value: Exact) -> Self {
        Self::Constant(value)
    }
}

impl From<i64> for Rational {
    fn from(value: i64) -> Self {
        Self::Constant(value.into())
    }
}

impl From<BigInt> for Rational {
    fn from(value: BigInt) -> Self {
        Self::Constant(value.into())
    }
}

impl From<Fraction> for Rational {
    fn from(fraction: Fraction) -> Self {
        fraction.as_constant().map_or_else(|| Self::Symbolic(Arc::new(fraction)), Self::Constant)
    }
}

impl From<Polynomial> for Rational {
    fn from(polynomial: Polynomial) -> Self {
        Fraction::from(polynomial).into()
    }
}

impl PartialEq for Rational {
    fn eq(&self, other: &Self) -> bool {
        matches!((self, other), (Self::Symbolic(own), Self::Symbolic(other)) if own == other)
            || (self - other).is_zero()
    }
}

impl Eq for Rational {}

impl Ord for Rational {
    fn cmp(&self, other: &Self) -> Ordering {
        match self - other {
            difference if difference.is_zero() => Ordering::Equal,
            difference if difference.is_negative() => Ordering::Less,
            _ => Ordering::Greater,
        }
    }
}

/// Each operator splits a path in two, where `cmp` would split it in three.
impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    fn lt(&self, other: &Self) -> bool {
        (self - other).is_negative()
    }

    fn gt(&self, other: &Self) -> bool {
        other.lt(self)
    }

    fn le(&self, other: &Self) -> bool {
        !other.lt(self)
    }

    fn ge(&self, other: &Self) -> bool {
        !self.lt(other)
    }
}

impl Hash for Rational {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.constant("hashing").hash(state);
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.constant("printing").fmt(f)
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl Serialize for Rational {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.constant("storing").serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Rational {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Exact::deserialize(deserializer).map(Self::Constant)
    }
}
