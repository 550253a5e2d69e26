use std::num::ParseIntError;
use std::{fmt, io};

use spatial_pp_checks::Cut;
use spatial_pp_checks::engine::Refusal;
use spatial_pp_checks::engine::starts::NONE_ADMITTED;

pub type Result<T, E = Error> = std::result::Result<T, E>;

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

impl From<Cut> for Error {
    fn from(cut: Cut) -> Self {
        match cut {
            Cut::Breach(what) => Self::Contract(what),
            limit => Self::Inconclusive(limit),
        }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::File(error.to_string())
    }
}

impl Error {
    pub(crate) fn of(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Request(text) => Self::Input(text),
            Refusal::Cut(cut) => cut.into(),
        }
    }

    pub(crate) fn input(cause: impl fmt::Display) -> Self {
        Self::Input(cause.to_string())
    }

    pub(crate) fn file(cause: impl fmt::Display) -> Self {
        Self::File(cause.to_string())
    }

    /// The limit that was reached. Any other error is passed on.
    pub(crate) fn into_cut(self) -> Result<Cut> {
        if let Self::Inconclusive(cut) = self { Ok(cut) } else { Err(self) }
    }

    /// Whether a search was refused because the problem admits no start of that size.
    pub(crate) fn is_lack_of_starts(&self) -> bool {
        matches!(self, Self::Contract(reason) if reason.ends_with(NONE_ADMITTED))
    }

    /// An error of the same kind in other words. A limit has none of its own.
    pub(crate) fn reworded(mut self, reword: impl FnOnce(&str) -> String) -> Self {
        if let Self::Input(text) | Self::Contract(text) | Self::File(text) = &mut self {
            *text = reword(text);
        }
        self
    }
}

/// Says what was being done when an error occurred, and keeps its kind. A missing value is bad input.
pub trait InContext<T>: Sized {
    fn with_context<C: fmt::Display>(self, context: impl FnOnce() -> C) -> Result<T>;

    fn context(self, context: impl fmt::Display) -> Result<T> {
        self.with_context(|| context)
    }
}

impl<T, E: Cause> InContext<T> for Result<T, E> {
    fn with_context<C: fmt::Display>(self, context: impl FnOnce() -> C) -> Result<T> {
        self.map_err(|error| error.typed().reworded(|cause| format!("{}: {cause}", context())))
    }
}

/// An error whose kind is known.
pub trait Cause: fmt::Display + Sized {
    fn typed(self) -> Error {
        Error::input(self)
    }
}

impl Cause for serde_json::Error {}
impl Cause for ParseIntError {}

impl Cause for io::Error {
    fn typed(self) -> Error {
        self.into()
    }
}

impl Cause for Error {
    fn typed(self) -> Error {
        self
    }
}

impl<T> InContext<T> for Option<T> {
    fn with_context<C: fmt::Display>(self, context: impl FnOnce() -> C) -> Result<T> {
        self.ok_or_else(|| Error::input(context()))
    }
}

/// Returns an [`Error::Input`] with this message.
macro_rules! bail {
    ($($message:tt)+) => {
        return Err($crate::base::Error::Input(format!($($message)+)))
    };
}

/// The same unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if let false = $condition {
            $crate::base::bail!($($message)+);
        }
    };
}

pub(crate) use {bail, ensure};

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
