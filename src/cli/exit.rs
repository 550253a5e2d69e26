use crate::simulation::Ending;
use crate::statistics::Support;

/// The exit codes but 2, which an error gives.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Exit {
    Success = 0,
    Failure = 1,
    Inconclusive = 3,
}

impl Exit {
    /// A failure is a settled result, so it outweighs what is inconclusive.
    pub fn or_worse(self, other: Self) -> Self {
        if self == Self::Failure || other == Self::Success { self } else { other }
    }
}

impl From<Support> for Exit {
    fn from(support: Support) -> Self {
        match support {
            Support::Consistent => Self::Success,
            Support::Contradicted => Self::Failure,
            Support::Inconclusive => Self::Inconclusive,
        }
    }
}

impl From<Ending> for Exit {
    fn from(ending: Ending) -> Self {
        match ending {
            Ending::Stabilised | Ending::Reached => Self::Success,
            Ending::Wrong | Ending::Disconnected => Self::Failure,
            Ending::Unfinished => Self::Inconclusive,
        }
    }
}
