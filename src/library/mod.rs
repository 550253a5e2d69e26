//! The typed entries: `check`, `run`, `time`, `stage`, `slowest`, `expect` and `prove`. They print nothing, and install no
//! signal handler. The claims and the command line are built on them.

use std::sync::Arc;
use std::time::Instant;

use spatial_pp_checks::Limits;

use crate::base::Result;
use crate::base::machine;
use crate::populations::Population;
use crate::simulation::Plan;
use crate::subject::{Purpose, Setup, Subject};

/// The methods that every entry has. It needs the fields `seed` and `limits`.
macro_rules! common_options {
    () => {
        /// Sets the seed for generated positions, random starts and random schedules. The default is 1,
        /// so that a test gives the same result each time.
        pub fn seed(self, seed: u64) -> Self {
            Self { seed, ..self }
        }

        /// Bounds the work, and lets you watch or cancel it. Work that reaches a bound is inconclusive.
        pub fn limits(self, limits: Limits) -> Self {
            Self { limits, ..self }
        }
    };
}

/// For entries that work in parallel. It needs the field `threads`.
macro_rules! thread_option {
    () => {
        /// Uses at most so many threads, in place of one for each core. This changes no result, unless
        /// a limit on time or memory is reached.
        pub fn threads(self, threads: usize) -> Self {
            Self { threads: threads.max(1), ..self }
        }
    };
}

/// For entries that search. It needs the field `request`.
macro_rules! symmetry_option {
    () => {
        /// Keeps every agent apart, even if the problem [declares them alike](spatial_pp_checks::Problem::agents_are_alike).
        /// On a grid, it also searches the placements that a [symmetry](spatial_pp_checks::Shortcuts::symmetry) would skip.
        /// That is slower, and does not rest on the declarations.
        pub fn without_symmetry(mut self) -> Self {
            self.request.keeps_agents_apart = true;
            self
        }
    };
}

/// The methods that `run` and `time` share. It needs the field `plan`.
macro_rules! run_options {
    () => {
        /// Chooses what is timed. The default is silence, unless the problem [needs none](spatial_pp_checks::Problem::needs_silence).
        /// Any other time has the configuration judged after every change. After a fault, it is waited for from then on.
        pub fn until(mut self, until: spatial_pp_checks::Until) -> Self {
            self.plan.until = Some(until);
            self
        }

        /// Stops a run as unfinished at this parallel time. The default is 10,000 + 1,000·n, or 1,000 with noise, speed or an accuracy.
        pub fn max_time(mut self, parallel_time: f64) -> Self {
            self.plan.max_time = Some(parallel_time);
            self
        }

        /// Sets the parallel time at which [`corrupt`](Self::corrupt) and [`relocate`](Self::relocate) strike.
        pub fn fault_at(mut self, parallel_time: f64) -> Self {
            self.plan.faults.fault_at = Some(parallel_time);
            self
        }

        /// Puts so many random agents into [arbitrary states](spatial_pp_checks::Problem::corrupt_states).
        pub fn corrupt(mut self, agents: usize) -> Self {
            self.plan.faults.corrupt = agents;
            self
        }

        /// Carries so many random agents to random places, without their knowing.
        pub fn relocate(mut self, agents: usize) -> Self {
            self.plan.faults.moved = agents;
            self
        }

        /// Carries out every interaction, even those that the protocol declares idle. The distribution
        /// of the results is the same.
        pub fn plain_scheduler(mut self) -> Self {
            self.plan.options.scheduler = crate::simulation::scheduler::Scheduler::Plain;
            self
        }

        /// Establishes silence without trying the pairs that the protocol declares idle. That can spare
        /// n² meetings, but the result then rests on the declaration.
        pub fn trust_idle(mut self) -> Self {
            self.plan.options.trusts_idle = true;
            self
        }

        /// Sets all of the above at once.
        pub(crate) fn plan(self, plan: Plan) -> Self {
            Self { plan, ..self }
        }
    };
}

mod assertions;
mod campaign;
mod check;
mod expect;
mod grids;
mod prove;
mod run;
mod slowest;
mod stage;
mod store;
#[cfg(test)]
mod tests;
mod time;

pub use campaign::Campaign;
pub use check::{Check, Checked, check};
pub use expect::{Expect, Expected, expect};
pub use grids::Coverage;
pub use prove::{Proof, ProofVerdict, Prove, prove};
pub use run::{MAX_KEPT_STEPS, Ran, Run, run};
pub use slowest::{SlowCase, Slowest, slowest};
pub use stage::{Passage, Stage, stage};
pub use store::{Store, UNKNOWN_BEHAVIOUR};
pub use time::{Time, time};

const DEFAULT_SEED: u64 = 1;

/// By default a search may use this share of the memory, since tables double as they grow, and at most so much.
const MEMORY_SHARE: f64 = 0.7;
const MAX_DEFAULT_MEMORY: usize = 16 << 30;

/// The subject of a run that will be on counts, which needs no positions; `None` for any other.
fn subject_on_counts(
    setup: &Setup,
    population: &Population,
    seed: u64,
    plan: &Plan,
) -> Result<Option<Arc<Subject>>> {
    let world = population.unplaced_world(seed)?.filter(|_| setup.settings.is_complete());
    let subject = world.map(|world| setup.subject(world, Purpose::Simulate)).transpose()?;
    Ok(subject.filter(|subject| subject.protocol.is_on_counts(subject, plan)))
}

/// The same limits with their clock running, so that all parts of the work share one.
fn started(limits: &Limits) -> Limits {
    let mut limits = limits.clone();
    limits.since.get_or_insert_with(Instant::now);
    limits
}

/// The same limits with one on memory, so that a search which is too large ends as inconclusive.
pub fn bounded(mut limits: Limits) -> Limits {
    limits
        .memory
        .get_or_insert_with(|| ((machine::memory() as f64 * MEMORY_SHARE) as usize).min(MAX_DEFAULT_MEMORY));
    limits
}
