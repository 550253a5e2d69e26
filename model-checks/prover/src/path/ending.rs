//! How a path ends before its case does.

use std::panic::resume_unwind;

/// Why a path ended before its case did.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    /// The path contradicts an assumption, or its own facts.
    Excluded,
    /// A requirement is false, or the code panics.
    Failed(String),
    /// The code did something that has no symbolic meaning.
    Unsupported(String),
}

pub(super) fn stop(reason: Stop) -> ! {
    resume_unwind(Box::new(reason))
}

pub fn unsupported(what: &str) -> ! {
    stop(Stop::Unsupported(format!("{what} has no symbolic meaning")))
}
