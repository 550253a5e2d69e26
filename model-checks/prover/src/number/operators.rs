//! The four operations on symbolic numbers.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub};

use super::Rational;
use crate::algebra::Fraction;
use crate::path;

fn apply(
    name: &'static str,
    operation: fn(&Fraction, &Fraction) -> Fraction,
    operands: [&Rational; 2],
) -> Rational {
    let [left, right] = operands.map(|operand| operand.as_fraction().into_owned());
    path::with(|context| {
        let result = context.memory.0.entry((name, left, right)).or_insert_with_key(|(_, left, right)| {
            let Fraction { numerator, denominator } = operation(left, right);
            Fraction::cancelled(context.variables.without_squared_roots(numerator), denominator).into()
        });
        result.clone()
    })
}

macro_rules! operation {
    ($trait:ident, $method:ident, $on_fractions:ident) => {
        impl $trait<&Rational> for &Rational {
            type Output = Rational;

            fn $method(self, other: &Rational) -> Rational {
                if let (Rational::Constant(left), Rational::Constant(right)) = (self, other) {
                    return left.$method(right).into();
                }
                // The real type panics too, so a path that divides by zero must be impossible.
                assert!(stringify!($method) != "div" || !other.is_zero(), "division by zero");
                apply(stringify!($method), Fraction::$on_fractions, [self, other])
            }
        }

        operation!(@forward $trait, $method, Rational, Rational);
        operation!(@forward $trait, $method, Rational, &Rational);
        operation!(@forward $trait, $method, &Rational, Rational);
    };
    (@forward $trait:ident, $method:ident, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Rational;

            fn $method(self, other: $right) -> Rational {
                <&Rational as $trait<&Rational>>::$method(&self, &other)
            }
        }
    };
}

operation!(Add, add, plus);
operation!(Sub, sub, minus);
operation!(Mul, mul, times);
operation!(Div, div, over);

impl Neg for &Rational {
    type Output = Rational;

    fn neg(self) -> Rational {
        Rational::ZERO - self
    }
}

impl Neg for Rational {
    type Output = Self;

    fn neg(self) -> Self {
        -&self
    }
}

impl AddAssign for Rational {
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
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl Product for Rational {
    fn product<I: Iterator<Item = Self>>(factors: I) -> Self {
        factors.fold(Self::ONE, Mul::mul)
    }
}
