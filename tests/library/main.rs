//! The library as a user's tests call it.

mod checking;
mod claims;
mod counts;
mod guards;
mod populations;
mod proving;
mod running;
mod shortcuts;
mod starts;
mod tutorial;

use std::panic::{AssertUnwindSafe, catch_unwind};

/// The message with which an assertion fails.
#[track_caller]
fn failure<T>(assertion: impl FnOnce() -> T) -> String {
    let Err(panic) = catch_unwind(AssertUnwindSafe(assertion)) else { panic!("the assertion passes") };
    *panic.downcast().unwrap()
}
