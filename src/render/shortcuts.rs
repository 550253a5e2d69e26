//! What a result says of the shortcuts on which it rests.

use crate::base::words::printable;

/// A line without its end, unless there are none.
pub(super) fn line(names: impl IntoIterator<Item: AsRef<str>>) -> Option<String> {
    let names = Vec::from_iter(names.into_iter().map(|name| printable(name.as_ref())));
    (!names.is_empty())
        .then(|| format!("shortcuts that the protocol declares, tested on a sample: {}", names.join(", ")))
}
