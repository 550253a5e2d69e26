//! Exact numbers: rationals, their square roots, and counters.

mod arithmetic;
pub(crate) mod count;
mod rational;
mod surd;
mod text;

pub use rational::Rational;
pub use surd::Surd;
pub use text::NumberError;
