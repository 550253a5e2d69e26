use std::fmt;

use spatial_pp_checks::Cut;

/// Why the library could not give a result. A violated property is a result, and not an error.
///
/// `Debug` prints the same sentence as `Display`, so that `?` in a test gives a readable failure.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// An argument, or the content of a file, is not acceptable.
    Input(String),
    /// The protocol breaks the contract of `Protocol` or `Problem`. The text shows the meeting or the state.
    Contract(String),
    /// A file cannot be read or written.
    File(String),
    /// A limit was reached, and the work has no partial result to give.
    Inconclusive(Cut),
}

impl Error {
    /// Sorts one of the crate's own errors by its cause.
    pub(crate) fn of(error: anyhow::Error) -> Self {
        let text = format!("{error:#}");
        match error.downcast_ref() {
            Some(Cut::Breach(_)) => Self::Contract(text),
            Some(cut) => Self::Inconclusive(cut.clone()),
            None if error.chain().any(|cause| cause.is::<std::io::Error>()) => Self::File(text),
            None => Self::Input(text),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(text) | Self::Contract(text) | Self::File(text) => f.write_str(text),
            Self::Inconclusive(cut) => write!(f, "inconclusive: {cut}"),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
