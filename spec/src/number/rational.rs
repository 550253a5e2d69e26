use std::borrow::Cow;
use std::cmp::Ordering;
use std::num::NonZeroU64;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// An exact rational: machine words while it fits them, a [`BigRational`] beyond.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Rational(Repr);

/// In lowest terms, and `Big` only if it cannot be `Small`, so that equal values are equal data.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(Numerator, NonZeroU64),
    Big(Box<BigRational>),
}

/// The lower alignment makes a `Rational` three words instead of four.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(Rust, packed(8))]
struct Numerator(i128);

/// What a slow path is given. A reference would pin the fast path's operands to memory too.
#[derive(Clone, Copy)]
pub(super) enum Operand<'a> {
    Small(i128, u64),
    Big(&'a BigRational),
}

impl<'a> Operand<'a> {
    pub fn to_big(self) -> Cow<'a, BigRational> {
        match self {
            Self::Small(top, bottom) => Cow::Owned(BigRational::new_raw(top.into(), bottom.into())),
            Self::Big(big) => Cow::Borrowed(big),
        }
    }
}

impl Rational {
    /// The number 0.
    pub const ZERO: Self = Self::integer(0);
    /// The number 1.
    pub const ONE: Self = Self::integer(1);

    /// This integer as a rational.
    #[inline]
    pub const fn integer(value: i128) -> Self {
        Self(Repr::Small(Numerator(value), NonZeroU64::MIN))
    }

    /// The quotient of two integers.
    ///
    /// # Panics
    /// If `denominator` is zero.
    pub fn fraction(numerator: i128, denominator: i128) -> Self {
        Self::integer(numerator) / Self::integer(denominator)
    }

    #[inline(always)]
    pub(super) fn in_lowest_terms(numerator: i128, denominator: NonZeroU64) -> Self {
        Self(Repr::Small(Numerator(numerator), denominator))
    }

    /// The same number, copied word by word. Otherwise a fast path's result shares its place in
    /// memory with the slow path's, and every use of it waits for a store to finish.
    #[inline(always)]
    pub(super) fn in_registers(self) -> Self {
        match self.0 {
            Repr::Small(numerator, denominator) => Self::in_lowest_terms(numerator.0, denominator),
            Repr::Big(big) => Self(Repr::Big(big)),
        }
    }

    /// Numerator and denominator, if they fit machine words.
    #[inline]
    pub fn words(&self) -> Option<(i128, u64)> {
        match self.0 {
            Repr::Small(numerator, denominator) => Some((numerator.0, denominator.get())),
            Repr::Big(_) => None,
        }
    }

    #[inline(always)]
    pub(super) fn operand(&self) -> Operand<'_> {
        match &self.0 {
            Repr::Small(numerator, denominator) => Operand::Small(numerator.0, denominator.get()),
            Repr::Big(big) => Operand::Big(big),
        }
    }

    /// The same number in num-rational's type.
    pub fn to_big(&self) -> Cow<'_, BigRational> {
        self.operand().to_big()
    }

    /// Whether the number is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.words(), Some((0, _)))
    }

    /// Whether the number is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(numerator, _) => numerator.0 < 0,
            Repr::Big(big) => big.is_negative(),
        }
    }

    /// The numerator in lowest terms, which carries the sign.
    #[inline]
    pub fn numerator(&self) -> Self {
        match &self.0 {
            Repr::Small(numerator, _) => Self::integer(numerator.0),
            Repr::Big(big) => big.numer().clone().into(),
        }
    }

    /// The denominator in lowest terms, which is positive.
    #[inline]
    pub fn denominator(&self) -> Self {
        match &self.0 {
            Repr::Small(_, denominator) => Self::integer(denominator.get().into()),
            Repr::Big(big) => big.denom().clone().into(),
        }
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The number times itself.
    #[inline]
    pub fn squared(&self) -> Self {
        // The square of a fraction in lowest terms is in lowest terms.
        let of_fraction = |(top, bottom): (i128, u64)| {
            Some(Self::in_lowest_terms(top.checked_mul(top)?, NonZeroU64::new(bottom.checked_mul(bottom)?)?))
        };
        self.words().filter(|&(_, bottom)| bottom > 1).and_then(of_fraction).unwrap_or_else(|| self * self)
    }

    /// The square root, if it is rational.
    pub fn sqrt(&self) -> Option<Self> {
        if self.is_negative() {
            return None;
        }
        let root: Self = match self.words() {
            Some((numerator, denominator)) => Self::fraction(numerator.isqrt(), denominator.isqrt().into()),
            None => {
                let big = self.to_big();
                BigRational::new(big.numer().sqrt(), big.denom().sqrt()).into()
            }
        };
        (root.squared() == *self).then_some(root)
    }

    /// The integer part of the quotient, which is rounded towards 0. A rule that rounds keeps its numbers short. This is
    /// much faster than `/`, since it reduces no fraction.
    ///
    /// # Panics
    /// If `divisor` is zero.
    pub fn truncated_div(&self, divisor: &Self) -> Self {
        let in_words = || {
            let ((a, b), (c, d)) = (self.words()?, divisor.words()?);
            a.checked_mul(d.into())?.checked_div(c.checked_mul(b.into())?)
        };
        in_words().map_or_else(|| (self / divisor).to_big().to_integer().into(), Self::integer)
    }

    /// The integer part of the square root of the absolute value.
    pub fn truncated_sqrt(&self) -> Self {
        let whole = self.truncated_div(&Self::ONE).abs();
        match whole.words() {
            Some((number, _)) => Self::integer(number.isqrt()),
            None => whole.to_big().numer().sqrt().into(),
        }
    }
}

impl From<BigRational> for Rational {
    fn from(big: BigRational) -> Self {
        let denominator = big.denom().to_u64().and_then(NonZeroU64::new);
        match (big.numer().to_i128(), denominator) {
            (Some(numerator), Some(denominator)) => Self::in_lowest_terms(numerator, denominator),
            _ => Self(Repr::Big(Box::new(big))),
        }
    }
}

impl From<BigInt> for Rational {
    fn from(integer: BigInt) -> Self {
        match integer.to_i128() {
            Some(small) => Self::integer(small),
            None => BigRational::from_integer(integer).into(),
        }
    }
}

impl From<i64> for Rational {
    fn from(integer: i64) -> Self {
        Self::integer(integer.into())
    }
}

impl Ord for Rational {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.words(), other.words()) {
            (Some((a, b)), Some((c, d))) if b == d => a.cmp(&c),
            _ => cross_multiplied_order(self.operand(), other.operand()),
        }
    }
}

#[inline(never)]
fn cross_multiplied_order(left: Operand<'_>, right: Operand<'_>) -> Ordering {
    if let (Operand::Small(a, b), Operand::Small(c, d)) = (left, right)
        && let (Some(left), Some(right)) = (a.checked_mul(d.into()), c.checked_mul(b.into()))
    {
        return left.cmp(&right);
    }
    let (left, right) = (left.to_big(), right.to_big());
    (left.numer() * right.denom()).cmp(&(right.numer() * left.denom()))
}

impl PartialOrd for Rational {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Zero for Rational {
    fn zero() -> Self {
        Self::ZERO
    }

    fn is_zero(&self) -> bool {
        Rational::is_zero(self)
    }
}

impl One for Rational {
    fn one() -> Self {
        Self::ONE
    }
}
