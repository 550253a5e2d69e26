use std::fmt;

use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::Rational;
use super::text::power_of_ten;

/// Square factors are drawn out of a root up to this one; factoring further is not worth its time.
const LARGEST_TRIAL_FACTOR: u32 = 300;

/// `coefficient · √radicand`: a distance, or one coordinate of a label.
#[derive(Clone, Debug)]
pub struct Surd {
    coefficient: Rational,
    radicand: Rational,
}

impl Surd {
    #[inline]
    pub(crate) fn new(coefficient: Rational, radicand: Rational) -> Self {
        Self { coefficient, radicand }
    }

    /// `√square`, or `-√-square` if `square` is negative.
    pub fn from_signed_square(square: &Rational) -> Self {
        match square {
            _ if square.is_zero() => Rational::ZERO.into(),
            _ if square.is_negative() => Self::new(-Rational::ONE, -square),
            _ => Self::new(Rational::ONE, square.clone()),
        }
    }

    /// The factor in front of the root, which carries the sign.
    #[inline]
    pub fn coefficient(&self) -> &Rational {
        &self.coefficient
    }

    /// The number under the root, which is positive.
    #[inline]
    pub fn radicand(&self) -> &Rational {
        &self.radicand
    }

    /// The square with the number's sign: the same for every way to write the number.
    pub fn signed_square(&self) -> Rational {
        &self.coefficient * self.coefficient.abs() * &self.radicand
    }

    /// In plain decimal notation, rounded to at least `digits` significant digits.
    pub fn decimal(&self, digits: u32) -> String {
        let square = self.signed_square().abs();
        let mut places = digits;
        while !square.is_zero() && &square * power_of_ten(2 * (places - digits)) < Rational::ONE {
            places += 1;
        }
        let scaled = (square * power_of_ten(2 * places + 2)).to_big().to_integer();
        let rounded = (scaled.sqrt() + 5_u8) / 10_u8;
        let text = format!("{rounded:0width$}", width = places as usize + 1);
        let (whole, fraction) = text.split_at(text.len() - places as usize);
        let sign = if self.coefficient.is_negative() { "-" } else { "" };
        format!("{sign}{whole}.{fraction}")
    }

    /// The same number as a rational times the root of as small an integer as is cheap to find.
    fn simplified(&self) -> (Rational, BigInt) {
        let (mut outside, mut inside) = (self.coefficient.clone(), BigInt::one());
        let (top, bottom) = (self.radicand.numerator(), self.radicand.denominator());
        outside = outside / &bottom;
        for part in [top, bottom] {
            let mut rest = part.to_big().to_integer();
            for factor in 2..=LARGEST_TRIAL_FACTOR {
                while (&rest % (factor * factor)).is_zero() {
                    rest /= factor * factor;
                    outside *= Rational::integer(factor.into());
                }
            }
            match Rational::from(rest.clone()).sqrt() {
                Some(root) => outside *= root,
                None => inside *= rest,
            }
        }
        (outside, inside)
    }
}

impl From<Rational> for Surd {
    fn from(rational: Rational) -> Self {
        Self::new(rational, Rational::ONE)
    }
}

/// As a mathematician would write it: `3√5/5`.
impl fmt::Display for Surd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (outside, inside) = self.simplified();
        if outside.is_zero() || inside.is_one() {
            return write!(f, "{outside}");
        }
        match outside.numerator().words() {
            Some((1, _)) => write!(f, "√{inside}")?,
            Some((-1, _)) => write!(f, "-√{inside}")?,
            _ => write!(f, "{}√{inside}", outside.numerator())?,
        }
        match outside.denominator() {
            denominator if denominator == Rational::ONE => Ok(()),
            denominator => write!(f, "/{denominator}"),
        }
    }
}
