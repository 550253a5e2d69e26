//! The options that choose what is timed.

use spatial_pp_checks::Until;

use crate::base::{Result, ensure};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum UntilChoice {
    /// The last change of any state
    Silent,
    /// The first correct configuration
    Correct,
    /// The first configuration that only correct ones can follow
    Stable,
}

#[derive(clap::Args)]
#[command(next_help_heading = "What is timed")]
pub struct UntilArgs {
    /// What is timed [default: silent, unless the protocol says that it need not fall silent]
    #[arg(long, value_name = "WHAT")]
    until: Option<UntilChoice>,

    /// Give the holding time: how long it stays correct once it first is
    #[arg(long)]
    holding: bool,
}

impl UntilArgs {
    pub fn given(&self) -> Result<Option<Until>> {
        ensure!(
            !self.holding || self.until.is_none_or(|until| until == UntilChoice::Correct),
            "--holding counts from the first correct configuration, so leave out --until"
        );
        let chosen = self.until.map(|until| match until {
            UntilChoice::Silent => Until::Silent,
            UntilChoice::Correct => Until::Correct,
            UntilChoice::Stable => Until::Stable,
        });
        Ok(if self.holding { Some(Until::Lost) } else { chosen })
    }
}
