//! What a run is asked to do.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;
use spatial_pp_checks::engine::any::AnyProblem;
use spatial_pp_checks::{Limits, Until, World};

use super::scheduler::Options;
use crate::base::values;
use crate::base::{Result, ensure};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[cfg_attr(feature = "cli", command(next_help_heading = "Environment"))]
pub struct Faults {
    /// The parallel time at which --corrupt and --move strike
    #[cfg_attr(feature = "cli", arg(long, value_name = "T", value_parser = values::duration))]
    pub fault_at: Option<f64>,

    /// Put so many random agents into arbitrary states
    #[cfg_attr(feature = "cli", arg(long, value_name = "M", default_value = "0", hide_default_value = true, value_parser = values::count, requires = "fault_at"))]
    pub corrupt: usize,

    /// Carry so many random agents to random places, without their knowing
    #[cfg_attr(feature = "cli", arg(long = "move", value_name = "M", default_value = "0", hide_default_value = true, value_parser = values::count, requires = "fault_at"))]
    pub moved: usize,
}

/// For how much of a run the agents in each kind of state are counted. Each choice includes those before it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum KindsWanted {
    #[default]
    Never,
    /// If the run begins on counts, since it then has no other picture, and only until it leaves them.
    OnCounts,
    /// If the run begins on counts, and then to its end.
    FromCounts,
    Always,
}

#[derive(Clone, Default)]
pub struct Plan {
    pub options: Options,
    /// `None` leaves it to the problem.
    pub until: Option<Until>,
    /// In parallel time.
    pub max_time: Option<f64>,
    pub faults: Faults,
    /// The agents' first states, in place of a start of the protocol. The world must then have its goal.
    pub start: Option<Arc<[Value]>>,
    /// Keep so many of the last changes for a trace.
    pub window: Option<usize>,
    pub with_curve: bool,
    pub kinds: KindsWanted,
    /// The run may use counts with few agents too. It is then not the run that its seed gives with a trace.
    pub needs_no_trace: bool,
    /// Keep the error of the labels over time, even if the world has no accuracy.
    pub with_errors: bool,
    pub audit: bool,
    /// A run that a limit on real time stops is an error, which spares judging its last configuration.
    pub fails_if_cut: bool,
    /// With more agents than this, a run that is beyond repair does not go on to silence.
    pub gives_up_above: Option<usize>,
    pub limits: Limits,
}

/// The most interactions that n agents can have within a parallel time. A product such as 0.29 · 100 is a hair too small in floating point.
pub fn interactions_within(parallel_time: f64, n: usize) -> u64 {
    (parallel_time * n as f64 * (1.0 + 4.0 * f64::EPSILON)) as u64
}

impl Plan {
    /// What runs of this problem are timed until.
    pub fn until(&self, problem: &dyn AnyProblem, world: &World) -> Result<Until> {
        if !world.is_ideal() {
            ensure!(
                self.until != Some(Until::Stable),
                "with noise, movement or an accuracy, a run cannot tell when it is correct for good; use --until correct"
            );
            let may_fall_silent = problem.needs_silence() && world.accuracy().or(world.speed()).is_none();
            return Ok(self.until.unwrap_or(if may_fall_silent { Until::Silent } else { Until::Correct }));
        }
        ensure!(
            self.until != Some(Until::Stable) || problem.knows_stability(),
            "a run of {} cannot tell when it is correct for good, since it lacks the shortcut `correct_for_good`; \
             use --until correct, or `expect` for a small population",
            problem.name()
        );
        Ok(self.until.unwrap_or(match (problem.needs_silence(), problem.knows_stability()) {
            (true, _) => Until::Silent,
            (false, true) => Until::Stable,
            (false, false) => Until::Correct,
        }))
    }

    /// By default, far beyond every bound of the paper; in a world that is not ideal, enough to see a drift.
    pub fn time_limit(&self, world: &World) -> f64 {
        let default = if world.is_ideal() { 10_000.0 + 1000.0 * world.size() as f64 } else { 1000.0 };
        self.max_time.unwrap_or(self.faults.fault_at.unwrap_or(0.0) + default)
    }

    pub fn validate(&self, world: &World) -> Result<()> {
        ensure!(
            self.max_time.into_iter().chain(self.faults.fault_at).all(|time| time >= 0.0),
            "a parallel time must be a number that is not negative"
        );
        ensure!(
            self.faults.fault_at.is_some() || self.faults == Faults::default(),
            "a fault needs its time; set it with `fault_at`"
        );
        let Faults { fault_at: Some(time), corrupt, moved } = self.faults else { return Ok(()) };
        ensure!(self.until != Some(Until::Lost), "a holding time is that of runs without a fault");
        ensure!(corrupt.max(moved) > 0, "--fault-at needs --corrupt M or --move M");
        ensure!(
            corrupt.max(moved) <= world.size(),
            "a fault cannot strike more than the {} agents",
            world.size()
        );
        ensure!(
            time < self.time_limit(world) && time * (world.size() as f64) < 1e18,
            "--fault-at must come before --max-time"
        );
        Ok(())
    }
}
