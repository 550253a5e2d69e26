//! Polynomials and their quotients, with exact coefficients. Nothing here knows of paths or solvers.

mod fraction;
mod polynomial;

pub use fraction::Fraction;
pub use polynomial::{MAX_VARIABLES, Polynomial};
/// The specification's own numbers, as the product uses them.
pub use spatial_pp_spec::Rational as Exact;
