//! How many configurations a search has covered. On counts, that number outgrows every machine word.

use serde_json::Value;
use spatial_pp_spec::Rational;

use crate::base::words::counted;

const KEY: &str = "configurations";

/// `1,868,751 configurations in 5,161 classes`
pub fn census(configurations: &Rational, classes: Option<usize>) -> String {
    let digits = configurations.to_string();
    let all = match digits.len() {
        ..=24 => counted(digits, "configuration"),
        length => format!("{}.{}… × 10^{} configurations", &digits[..1], &digits[1..4], length - 1),
    };
    match classes {
        None => all,
        Some(classes) => format!("{all} in {}", counted(classes, "class")),
    }
}

/// A `Value` has no room for an integer above 2⁶⁴, so it holds the digits as text until [`json_text`].
pub(super) fn add_to(json: &mut Value, configurations: &Rational, classes: Option<usize>) {
    let digits = configurations.to_string();
    json[KEY] = digits.parse::<u64>().map_or(digits.into(), Value::from);
    if let Some(classes) = classes {
        json["classes"] = classes.into();
    }
}

/// The result of a command, with the number of configurations as an integer of any length.
pub fn json_text(json: &Value) -> serde_json::Result<String> {
    let text = serde_json::to_string_pretty(json)?;
    let Some(digits) = json[KEY].as_str() else { return Ok(text) };
    // Only a key of the outermost object stands two spaces after the end of a line.
    Ok(text.replacen(&format!("\n  \"{KEY}\": \"{digits}\""), &format!("\n  \"{KEY}\": {digits}"), 1))
}
