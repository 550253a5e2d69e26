//! The pairs that the scheduler has found to be active, and what finding them has cost.

use super::links::ActiveLinks;
use super::roster::Roster;

/// The active pairs.
pub(super) enum Frontier {
    OfLinks(ActiveLinks),
    OfStates(Box<Roster>),
}

impl Frontier {
    pub fn is_empty(&self) -> bool {
        match self {
            Self::OfLinks(links) => links.is_empty(),
            Self::OfStates(roster) => roster.survey.active_pairs() == 0,
        }
    }
}

/// What the scheduler has done since it last asked whether skipping pays.
#[derive(Default)]
pub(super) struct Expenses {
    /// The effort then, or the clock if it skips.
    pub since: u64,
    /// Changes while it does not skip, and pairs that were drawn or tried while it does.
    pub count: u64,
    /// The effort since changes were last frequent, and what it must be before the states are counted again.
    pub quiet: u64,
    pub awaited: u64,
    /// How often a roster has been given up. Each time doubles the wait for the next.
    pub failures: u32,
}
