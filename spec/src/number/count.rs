//! Counters. They have a type of their own so that the prover can run the rules on symbolic ones.

pub(crate) type Count = u32;

pub(crate) const ZERO: Count = 0;
pub(crate) const ONE: Count = 1;
