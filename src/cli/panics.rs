//! A panic in a user's protocol is bad input, and gets an error message like any other.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use spatial_pp_checks::engine::contract::panic_message;

use crate::base::{Result, bail};

/// The place and the message of each panic. A thread that waits for one that has panicked panics too.
static PANICS: Mutex<Vec<(String, String)>> = Mutex::new(Vec::new());

pub(super) fn as_errors<T>(command: impl FnOnce() -> Result<T>) -> Result<T> {
    // Whoever asks for a backtrace gets Rust's own report as well.
    let usual =
        std::env::var_os("RUST_BACKTRACE").filter(|value| value != "0").map(|_| std::panic::take_hook());
    std::panic::set_hook(Box::new(move |panic| {
        let place = panic.location().map_or("an unknown place".into(), ToString::to_string);
        if let Ok(mut panics) = PANICS.lock() {
            panics.push((place, panic_message(panic.payload()).into()));
        }
        usual.iter().for_each(|hook| hook(panic));
    }));
    let outcome = catch_unwind(AssertUnwindSafe(command));
    let panics = PANICS.lock().map(|panics| panics.clone()).unwrap_or_default();
    match outcome {
        Ok(Err(error)) => {
            Err(match panics.iter().find(|(_, message)| error.to_string().ends_with(message)) {
                Some((place, _)) => error.reworded(|text| format!("{text} (at {place})")),
                None => error,
            })
        }
        Ok(success) => success,
        Err(_) => {
            let (place, message) = panics.first().cloned().unwrap_or_default();
            bail!("the code at {place} panics: {message}")
        }
    }
}
