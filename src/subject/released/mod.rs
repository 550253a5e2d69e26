//! Five parameters of the paper had flags and stored keys of their own before a protocol could declare any. This
//! folder keeps those forms, so that nothing else need know them.

mod names;
mod stored;

#[cfg(feature = "paper")]
pub use names::{BUFFER_FACTOR, DEADLINE, DEADLINE_FACTOR, LOG_N, TOLERANCE};
pub use names::{argument, called, excluded_by, place};
pub use stored::{StoredSettings, store_key};
