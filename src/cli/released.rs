//! The flags with which five of the paper's parameters were released. Each is short for `--set`.

use std::collections::BTreeMap;

use spatial_pp_spec::Rational;

use crate::base::values;
use crate::subject::Settings;
use crate::subject::released::StoredSettings;

pub const IDS: [&str; 5] = ["log_n", "buffer_factor", "deadline_factor", "deadline", "tolerance"];

#[derive(clap::Args)]
pub struct ReleasedArgs {
    /// The agents' value of log n: a leader's tosses [default: ⌈log₂ n⌉; 1 in a search of buffer or self-stabilising]
    #[arg(long, value_name = "L", help_heading = "Protocol")]
    log_n: Option<u32>,

    /// The buffer has D·log n red states and as many white ones [default: 2]
    #[arg(long, value_name = "D", help_heading = "Protocol")]
    buffer_factor: Option<u32>,

    /// An agent waits for C·n·(log n / n)^(1/(k+1)) of its own interactions [default: 4, or 2k if more]
    #[arg(long, value_name = "C", value_parser = values::amount, conflicts_with = "deadline", help_heading = "Protocol")]
    deadline_factor: Option<Rational>,

    /// The same as a number of interactions [default in a search: 3, or k + 1 if more]
    #[arg(long, value_name = "INTERACTIONS", help_heading = "Protocol")]
    deadline: Option<u32>,

    /// For vector: ignore corrections up to this size
    #[arg(long, value_name = "T", value_parser = values::amount, allow_negative_numbers = true, help_heading = "Protocol")]
    tolerance: Option<Rational>,
}

impl ReleasedArgs {
    pub fn given(&self) -> BTreeMap<String, Rational> {
        let Self { log_n, buffer_factor, deadline, .. } = *self;
        let (deadline_factor, tolerance) = (self.deadline_factor.clone(), self.tolerance.clone());
        let stored = StoredSettings {
            log_n,
            buffer_factor,
            deadline_factor,
            deadline,
            tolerance,
            ..StoredSettings::default()
        };
        Settings::from(stored).parameters
    }
}
