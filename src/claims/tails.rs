//! The tests of a tail, each with its rival.

use super::hypotheses::Hypothesis;
use super::probe::Probe;
use super::studies::{Quantity, Study, TAIL};
use crate::statistics::Formula;

impl Study {
    /// The test that the quantile 1 − 1/n is O(`factor`) times the mean. Its rival is a single exponential wait.
    pub fn has_thin_tail(self, quantity: Quantity, factor: Formula) -> Probe {
        // The ratio takes a while to level off, so a constant bound on it leaves out the smallest size.
        let smallest = if factor.text == "1" { 16 } else { TAIL.0[0] };
        self.over(([smallest, TAIL.0[1]], TAIL.1))
            .test(quantity, Hypothesis::Tail(factor))
            .unlike(super::stages::first_meeting())
    }

    /// The test that the tail falls faster than any exponential, which a factor (log n)^(1/c) with c > 1 needs. Its
    /// rival has Gumbel's law, the lightest exponential tail among the processes here.
    pub fn has_light_tail(self, quantity: Quantity) -> Probe {
        self.over(([128; 2], 24_000))
            .test(quantity, Hypothesis::TailShape(0.76))
            .unlike(super::stages::everybody_has_met())
    }

    /// The test that the tail is no heavier than an exponential one, which a factor log n needs.
    pub fn has_exponential_tail(self, quantity: Quantity) -> Probe {
        self.over(([64; 2], 8000))
            .test(quantity, Hypothesis::TailShape(1.15))
            .unlike(super::stages::first_meeting().raised_to(1.5))
    }
}
