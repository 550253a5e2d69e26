//! The options that begin a command at a step of a stored trace.

use std::path::{Path, PathBuf};

use spatial_pp_checks::Limits;
use spatial_pp_checks::engine::spelling;

use super::{released, terminal};
use crate::base::values;
use crate::base::{InContext, Result, ensure};
use crate::subject::{Settings, Setup};
use crate::traces::{Fork, Trace};

/// The trace decides all of these.
const OF_THE_TRACE: [&str; 12] = [
    "set",
    "n",
    "k",
    "positions",
    "points",
    "leader",
    "start",
    "range",
    "graph",
    "directed",
    "noise",
    "Conditions",
];

#[derive(clap::Args)]
#[command(next_help_heading = "From a trace")]
pub struct Onwards {
    /// Begin at a step of this trace, with its protocol and positions; --variant plays its schedule under the other variant first
    #[arg(long, value_name = "FILE", conflicts_with_all = OF_THE_TRACE.into_iter().chain(released::IDS))]
    pub from_trace: Option<PathBuf>,

    /// That step, where 0 is the start [default: the last]
    #[arg(long, value_name = "S", value_parser = values::count, allow_negative_numbers = true)]
    pub step: Option<usize>,
}

impl Onwards {
    /// The files that the command reads, with this one.
    pub fn among<'a>(&'a self, others: Vec<&'a Path>) -> Vec<&'a Path> {
        others.into_iter().chain(self.from_trace.as_deref()).collect()
    }

    pub fn trace(&self, setup: &Setup, asked: &Settings) -> Result<Option<Trace>> {
        let Some(path) = &self.from_trace else {
            ensure!(self.step.is_none(), "--step needs --from-trace FILE");
            return Ok(None);
        };
        let trace = Trace::load(path, &setup.catalog)?;
        let own = &trace.subject.settings;
        ensure!(
            asked.protocol.is_none() || spelling::is_same(asked.name(), own.name()),
            "{} is a trace of {}, not of {:?}",
            path.display(),
            own.name(),
            asked.name()
        );
        ensure!(
            asked.rules.is_none() || asked.rules == own.rules,
            "{} has other rules than this file; leave the file out, since a trace carries its own",
            path.display()
        );
        match trace.other_variant(asked.variant) {
            Some(variant) => {
                // Putting those meetings back would change what --step counts.
                trace
                    .remark_on_idle_meetings()
                    .iter()
                    .for_each(|remark| terminal::note(format!("note: {remark}")));
                trace.under_variant(&setup.catalog, variant).map(Some)
            }
            None => Ok(Some(trace)),
        }
    }

    pub fn fork(&self, setup: &Setup, asked: &Settings, limits: &Limits) -> Result<Option<Fork>> {
        let fork = |trace: Trace| {
            trace.fork(&setup.catalog, self.step.unwrap_or(trace.recording.steps.len()), limits)
        };
        self.trace(setup, asked)?.map(fork).transpose().context("--from-trace")
    }
}
