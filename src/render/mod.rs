//! Results as text, JSON, pictures and pages. Nothing here computes a result.
//!
//! The pictures and pages work offline, and all text in them passes through [`escape`].

mod argument;
mod backdrop;
mod captions;
pub mod census;
mod chart;
mod check;
mod coins;
pub mod composition;
mod counts;
mod errors;
mod expect;
mod figure;
#[cfg(feature = "cli")]
pub mod image;
pub mod labels;
#[cfg(feature = "cli")]
pub mod latex;
mod layout;
mod markers;
#[cfg(feature = "cli")]
mod mathml;
#[cfg(feature = "png")]
mod pdf;
pub mod picture;
mod plots;
#[cfg(feature = "png")]
mod png;
mod proof;
mod readings;
mod run;
mod scene;
mod shortcuts;
#[cfg(feature = "cli")]
pub mod site;
mod slowest;
mod start;
#[cfg(feature = "cli")]
mod summary;
pub mod sweep;
mod tally;
pub mod timing;
pub mod timing_csv;
mod tone;
#[cfg(feature = "cli")]
pub mod verify;
#[cfg(feature = "cli")]
pub mod viewer;
mod viewport;

use std::fmt;

pub use backdrop::Backdrop;
pub use figure::Figure;
pub use run::SPARING_THE_SCAN;
pub use scene::Scene;
pub use tone::{Tone, paint};

use crate::base::Result;
use crate::base::words::{printable, uncoloured};
use crate::library::{Checked, Expected, Proof, Ran};
use crate::statistics::Timing;

const STYLE: &str = include_str!("page.css");

/// A result shows itself as the command line would print it, without the colours. `Debug` does the
/// same, so that `unwrap_err` and `dbg!` give something readable.
macro_rules! shown_as_text {
    ($($result:ty: $text:expr),*) => {$(
        impl fmt::Display for $result {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let text: fn(&Self) -> Result<String> = $text;
                let text = text(self).unwrap_or_else(|error| format!("{error}"));
                write!(f, "{}", uncoloured(text.trim_end()))
            }
        }

        impl fmt::Debug for $result {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                fmt::Display::fmt(self, f)
            }
        }
    )*};
}

shown_as_text!(Checked: Checked::text, Proof: Proof::text, Ran: Ran::text, Expected: |it| Ok(it.text()), Timing: |it| Ok(it.text()));

/// For text and for quoted attributes, in HTML and in SVG.
pub fn escape(text: &str) -> String {
    let text = printable(text);
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// The same, with whatever stands between backticks as code.
fn with_code(text: &str) -> String {
    marked(text, "`", "code", escape)
}

/// Whatever stands between two marks becomes this element, and `plain` turns the rest into HTML.
fn marked(text: &str, mark: &str, element: &str, plain: impl Fn(&str) -> String) -> String {
    let part = |(place, part)| {
        if place % 2 == 0 { plain(part) } else { format!("<{element}>{}</{element}>", escape(part)) }
    };
    text.split(mark).enumerate().map(part).collect()
}

/// A page that can load nothing from anywhere.
fn page(title: &str, body: &str) -> String {
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>{}</title>
<style>
{STYLE}</style>
</head>
<body>
{body}
</body>
</html>
"#,
        escape(title)
    )
}

/// An SVG document on white, which shrinks to fit a page.
fn svg_document([width, height]: [f64; 2], title: &str, content: &str) -> String {
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}" width="{width}" height="{height}" style="max-width:100%;height:auto" role="img" aria-label="{}" font-family="DejaVu Sans, Verdana, sans-serif" font-size="12" fill="#222"><rect width="{width}" height="{height}" fill="#fff"/>{content}</svg>"##,
        escape(title)
    )
}

/// `attributes` is markup; `content` is not.
fn text([x, y]: [f64; 2], attributes: &str, content: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, escape(content))
}

/// The lines at the top of a figure, and their height.
fn caption_of(lines: &[String]) -> (String, f64) {
    const PITCH: f64 = 18.0;
    let placed = lines
        .iter()
        .zip(1..)
        .map(|(words, row)| text([10.0, PITCH * f64::from(row)], r#"font-size="13""#, words));
    (placed.collect(), PITCH * lines.len() as f64)
}

fn line([x1, y1]: [f64; 2], [x2, y2]: [f64; 2], attributes: &str) -> String {
    format!(r#"<line x1="{x1:.1}" y1="{y1:.1}" x2="{x2:.1}" y2="{y2:.1}" {attributes}/>"#)
}

/// Breaks between words, into lines of about `width` characters.
fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < width => {
                *line = format!("{line} {word}")
            }
            _ => lines.push(word.into()),
        }
    }
    lines
}
