//! The words for a problem's events and measures.

use crate::base::words::rounded;

pub(super) fn event(name: &str, has_happened: bool) -> String {
    format!("{}: {}", name.replace('_', " "), if has_happened { "yes" } else { "no" })
}

pub(super) fn measure(name: &str, value: f64, digits: usize) -> String {
    format!("{} = {}", name.replace('_', " "), rounded(value, digits))
}
