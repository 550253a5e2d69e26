use std::fmt;

use serde::{Deserialize, Serialize};

/// What is timed. `Display` gives the words with which results say so.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Until {
    /// The last change of any state.
    #[default]
    Silent,
    /// The first correct configuration. Others that are not correct may follow it.
    Correct,
    /// The first configuration that is *correct for good*: only correct ones can follow it. A run needs the
    /// [shortcut](crate::Shortcuts::correct_for_good) of that name to know this.
    Stable,
    /// The *holding time*, from the first correct configuration until the next that is not correct.
    Lost,
}

impl fmt::Display for Until {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Silent => "until silence",
            Self::Correct => "until first correct",
            Self::Stable => "until correct for good",
            Self::Lost => "from first correct until not correct",
        })
    }
}
