//! The methods with which the paper's parameters were released. Each is short for [`Setup::set`].

use spatial_pp_spec::Rational;

use crate::subject::{Setup, released};

impl Setup {
    /// Sets the value of log n that the agents of `election`, `buffer` and `self_stabilising` use.
    pub fn log_n(self, log_n: u32) -> Self {
        self.set(released::LOG_N, i64::from(log_n))
    }

    /// Gives the buffer `factor` · log n red states, and as many white ones.
    pub fn buffer_factor(self, factor: u32) -> Self {
        self.set(released::BUFFER_FACTOR, i64::from(factor))
    }

    /// Lets an agent of `self_stabilising` wait for so many of its own interactions.
    pub fn deadline(self, interactions: u32) -> Self {
        self.set(released::DEADLINE, i64::from(interactions))
    }

    /// Sets that deadline to `factor` · n · (log n / n)^(1/(k+1)).
    pub fn deadline_factor(self, factor: impl Into<Rational>) -> Self {
        self.set(released::DEADLINE_FACTOR, factor)
    }

    /// Lets `vector` ignore corrections up to this size.
    pub fn tolerance(self, tolerance: impl Into<Rational>) -> Self {
        self.set(released::TOLERANCE, tolerance)
    }
}
