//! The bounds that the claims speak of.

use crate::statistics::Formula;

pub(super) fn constant() -> Formula {
    power(0, 1)
}

pub(super) fn log_log_n() -> Formula {
    Formula::new("log log n", |n| n.ln().ln())
}

pub(super) fn log_n() -> Formula {
    root_of_log(1)
}

/// (log n)^(1/degree)
pub(super) fn root_of_log(degree: u32) -> Formula {
    Formula::power_log([0, 1], [1, degree])
}

/// n^(top/bottom)
pub(super) fn power(top: u32, bottom: u32) -> Formula {
    Formula::power_log([top, bottom], [0, 1])
}

/// The bound of Theorem 9.
pub(super) fn greenish_bound() -> Formula {
    Formula::power_log([1, 3], [1, 3])
}

/// n (log n / n)^(1/(k+1)): the deadline, and so the length of a round.
pub(super) fn round_bound(k: u32) -> Formula {
    Formula::power_log([k, k + 1], [1, k + 1])
}
