//! Exact numbers: rationals, and their square roots.

mod arithmetic;
mod rational;
mod surd;
mod text;

pub use rational::Rational;
pub use surd::Surd;
pub use text::NumberError;
