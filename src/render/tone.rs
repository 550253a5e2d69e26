//! Whether a result is good news, as a colour.

use std::fmt::Display;

#[derive(Clone, Copy, PartialEq)]
pub enum Tone {
    Good,
    Bad,
    Unsure,
    Plain,
}

/// The colour is stripped again unless the output is a terminal and `NO_COLOR` is unset.
pub fn paint(text: impl Display, tone: Tone) -> String {
    let colour = match tone {
        Tone::Good => 32,
        Tone::Bad => 31,
        Tone::Unsure => 33,
        Tone::Plain => 39,
    };
    format!("\x1b[{colour}m{text}\x1b[0m")
}
