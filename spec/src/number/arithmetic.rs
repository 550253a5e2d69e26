//! The four operations. Each tries word-sized integers, then word-sized fractions, then big
//! numbers; every step in words is checked, so an overflow costs time and never accuracy.

use std::iter::{Product, Sum};
use std::num::NonZeroU64;
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub};

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

use super::Rational;
use super::rational::Operand;

type Fraction = (i128, i128);

#[inline]
fn multiply_words(a: i128, b: i128) -> Option<i128> {
    match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => Some(i128::from(a) * i128::from(b)),
        _ => a.checked_mul(b),
    }
}

#[inline]
fn divide_words(a: i128, b: i128) -> Option<i128> {
    let quotient = match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => a.checked_div(b)?.into(),
        _ => a.checked_div(b)?,
    };
    (quotient * b == a).then_some(quotient)
}

fn add_fractions((a, b): Fraction, (c, d): Fraction) -> Option<Fraction> {
    if b == d {
        return Some((a.checked_add(c)?, b));
    }
    if b == 1 || d == 1 {
        return Some((multiply_words(a, d)?.checked_add(multiply_words(c, b)?)?, b * d));
    }
    let common = b.gcd(&d);
    let (left, right) = (a.checked_mul(d / common)?, c.checked_mul(b / common)?);
    Some((left.checked_add(right)?, b.checked_mul(d / common)?))
}

fn subtract_fractions(left: Fraction, (c, d): Fraction) -> Option<Fraction> {
    add_fractions(left, (c.checked_neg()?, d))
}

fn multiply_fractions((a, b): Fraction, (c, d): Fraction) -> Option<Fraction> {
    Some((a.checked_mul(c)?, b.checked_mul(d)?))
}

fn divide_fractions(left: Fraction, (c, d): Fraction) -> Option<Fraction> {
    multiply_fractions(left, (d * c.signum(), c.checked_abs()?))
}

/// `None` also for a zero denominator, which the big numbers then report.
fn reduce((numerator, denominator): Fraction) -> Option<Rational> {
    let rest = numerator.checked_rem(denominator)?;
    let common = match u64::try_from(denominator) {
        Ok(short) => (rest.unsigned_abs() as u64).gcd(&short).into(),
        Err(_) => rest.gcd(&denominator),
    };
    let (numerator, denominator) =
        if common == 1 { (numerator, denominator) } else { (numerator / common, denominator / common) };
    Some(Rational::in_lowest_terms(numerator, NonZeroU64::new(denominator.try_into().ok()?)?))
}

/// # Panics
/// If the denominator is zero.
fn reduce_big(numerator: BigInt, denominator: BigInt) -> Rational {
    if denominator.is_one() {
        return numerator.into();
    }
    // With the denominator's sign, which makes that positive, and makes a zero divide by zero.
    let common =
        BigInt::from_biguint(denominator.sign(), long_gcd([&numerator, &denominator].map(BigInt::magnitude)));
    BigRational::new_raw(numerator / &common, denominator / &common).into()
}

/// By Lehmer's method, which is ten times faster than the binary one of num-bigint.
#[cfg(feature = "long-fractions")]
fn long_gcd(numbers: [&BigUint; 2]) -> BigUint {
    let [a, b] = numbers.map(|number| dashu_int::UBig::from_le_bytes(&number.to_bytes_le()));
    BigUint::from_bytes_le(&dashu_int::ops::Gcd::gcd(a, b).to_le_bytes())
}

#[cfg(not(feature = "long-fractions"))]
fn long_gcd([a, b]: [&BigUint; 2]) -> BigUint {
    a.gcd(b)
}

macro_rules! operation {
    ($trait:ident, $method:ident, $words:expr, $fractions:expr, |$a:ident, $b:ident, $c:ident, $d:ident| $big:expr) => {
        impl $trait<&Rational> for &Rational {
            type Output = Rational;

            #[inline(always)]
            fn $method(self, other: &Rational) -> Rational {
                #[inline(never)]
                fn in_general(left: Operand<'_>, right: Operand<'_>) -> Rational {
                    if let (Operand::Small(a, b), Operand::Small(c, d)) = (left, right)
                        && let Some(result) = $fractions((a, b.into()), (c, d.into()))
                        && let Some(result) = reduce(result)
                    {
                        return result;
                    }
                    let (left, right) = (left.to_big(), right.to_big());
                    let [$a, $b, $c, $d] = [left.numer(), left.denom(), right.numer(), right.denom()];
                    let (numerator, denominator) = $big;
                    reduce_big(numerator, denominator)
                }

                if let (Some((a, 1)), Some((b, 1))) = (self.words(), other.words())
                    && let Some(result) = $words(a, b)
                {
                    return Rational::integer(result);
                }
                in_general(self.operand(), other.operand()).in_registers()
            }
        }

        operation!(@forward $trait, $method, Rational, Rational);
        operation!(@forward $trait, $method, Rational, &Rational);
        operation!(@forward $trait, $method, &Rational, Rational);
    };
    (@forward $trait:ident, $method:ident, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Rational;

            #[inline(always)]
            fn $method(self, other: $right) -> Rational {
                <&Rational as $trait<&Rational>>::$method(&self, &other)
            }
        }
    };
}

operation!(Add, add, i128::checked_add, add_fractions, |a, b, c, d| (a * d + c * b, b * d));
operation!(Sub, sub, i128::checked_sub, subtract_fractions, |a, b, c, d| (a * d - c * b, b * d));
operation!(Mul, mul, multiply_words, multiply_fractions, |a, b, c, d| (a * c, b * d));
operation!(Div, div, divide_words, divide_fractions, |a, b, c, d| (a * d, b * c));

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        Rational::ZERO - self
    }
}

impl Neg for Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        -&self
    }
}

impl AddAssign for Rational {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = &*self + other;
    }
}

impl MulAssign for Rational {
    fn mul_assign(&mut self, other: Self) {
        *self = &*self * other;
    }
}

impl Sum for Rational {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        let mut total = Self::ZERO;
        for term in terms {
            total += term;
        }
        total
    }
}

impl Product for Rational {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::ONE, Mul::mul)
    }
}
