//! Tests of asymptotic bounds.
//!
//! No finite sample can refute "O(f(n))", since any constant will do. What can be measured is the
//! *excess*: the exponent with which time / f(n) grows from the smallest size to the largest.

use super::{Estimate, Formula, Sample, critical_value};

/// A ratio may creep up to its constant from below, so an excess must pass this to count.
pub const MARGIN: f64 = 0.1;

/// The excess of a time that is `first` at the first of the sizes `n`, and `last` at the last.
pub fn excess(n: &[f64], bound: &Formula, first: f64, last: f64) -> f64 {
    let (smallest, largest) = (n[0], n[n.len() - 1]);
    (last / first * (bound.at)(smallest) / (bound.at)(largest)).ln() / (largest / smallest).ln()
}

/// The excess of the mean, from a sample for each size. The interval is wrong with probability `risk`.
pub fn mean_excess(n: &[f64], samples: &[Sample], bound: &Formula, risk: f64) -> Estimate {
    let (first, last) = (&samples[0], &samples[samples.len() - 1]);
    let relative_error = |sample: &Sample| sample.standard_error() / sample.mean();
    let error = relative_error(first).hypot(relative_error(last)) / (n[n.len() - 1] / n[0]).ln();
    Estimate::around(
        excess(n, bound, first.mean(), last.mean()),
        critical_value(risk, first.values().len()) * error,
    )
}
