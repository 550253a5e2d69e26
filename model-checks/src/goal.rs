use std::fmt;

use serde::{Deserialize, Serialize};
use spatial_pp_spec::Rational;

/// What a start must lead to. [`Problem::goal`](crate::Problem::goal) gives it, and
/// [`Snapshot::goal`](crate::Snapshot::goal) shows it in every configuration that follows.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Goal {
    /// What is correct does not depend on the start.
    #[default]
    None,
    /// The value of a predicate.
    Answer(bool),
    /// The value of a function, or the number of a case.
    Number(Rational),
}

impl fmt::Display for Goal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Answer(answer) => answer.fmt(f),
            Self::Number(number) => number.fmt(f),
        }
    }
}
