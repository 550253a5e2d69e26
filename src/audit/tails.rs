//! The tests of a tail, each with its rival.

use crate::claims::hypotheses::Hypothesis;
use crate::claims::probe::Probe;
use crate::claims::studies::{FAR_EXCESS, Quantity, Study, TAIL};
use crate::library::Time;
use crate::statistics::Formula;

/// The test that the time which is exceeded with chance n⁻² is O(`factor`) times the median. Its rival is a tail that
/// shrinks beside the median, as 1 / log n.
pub(super) fn far_tail(runs: Time, factor: Formula) -> Probe {
    let shrinking = Formula::new("1 / log n", |n| 1.0 / n.ln());
    Study::far_tail(runs, [16, 256], 60).at_most(FAR_EXCESS, factor).but_not(Hypothesis::AtMost(shrinking))
}

impl Study {
    /// The test that the quantile 1 − 1/n is O(`factor`) times the mean. Its rival is a single exponential wait.
    pub fn has_thin_tail(self, quantity: Quantity, factor: Formula) -> Probe {
        // The ratio takes a while to level off, so a constant bound on it leaves out the smallest size.
        let smallest = if factor.text == "1" { 16 } else { TAIL.0[0] };
        self.over(([smallest, TAIL.0[1]], TAIL.1))
            .test(quantity, Hypothesis::Tail(factor))
            .unlike(super::stages::first_meeting())
    }

    /// The test that the tail is no heavier than an exponential one, which a factor log n needs.
    pub fn has_exponential_tail(self, quantity: Quantity) -> Probe {
        self.over(([64; 2], 8000))
            .test(quantity, Hypothesis::TailShape(1.15))
            .unlike(super::stages::first_meeting().raised_to(1.5))
    }
}
