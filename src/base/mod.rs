//! What every layer uses: words, numbers, files and threads. Nothing here knows a protocol.

mod bisection;
pub mod digest;
mod error;
pub mod files;
pub mod machine;
pub mod parallel;
pub mod stored;
pub mod values;
pub mod words;

pub use bisection::first_late;
pub use error::{Error, InContext, Result};
pub(crate) use error::{bail, ensure};
