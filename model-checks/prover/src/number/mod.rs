//! The symbolic counterpart of the specification's `number` module.

pub mod count;
mod operators;
mod rational;
#[path = "../../../../spec/src/number/count.rs"]
mod real_count;
#[allow(dead_code)]
#[path = "../../../../spec/src/number/surd.rs"]
mod surd;
#[cfg(test)]
mod tests;
mod value;

pub use surd::Surd;
pub use value::{Memory, Rational};

/// What `Surd` needs in order to print a decimal.
mod text {
    pub fn power_of_ten(exponent: u32) -> super::Rational {
        num_bigint::BigInt::from(10).pow(exponent).into()
    }
}
