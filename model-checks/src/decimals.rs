//! Exact numbers as messages show them. A reader compares decimals at a glance, and roots not at all.

use spatial_pp_spec::{Label, Surd};

use crate::numerics::approximate_root;

pub const DIGITS: usize = 6;

/// A longer exact form is left out. Traces and label files have it.
fn is_short(exact: &str) -> bool {
    exact.chars().count() <= if exact.contains(['/', '√']) { 9 } else { 15 }
}

/// A number to `digits` significant digits, without zeros at its end.
pub fn rounded(value: f64, digits: usize) -> String {
    let short: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if short != 0.0 && !(1e-4..1e9).contains(&short.abs()) {
        format!("{short:e}")
    } else {
        (short + 0.0).to_string()
    }
}

/// `5`, `2.5`, `≈2.23607 (√5)`, or only the decimal if the exact form is long.
pub fn number(value: &Surd, digits: usize) -> String {
    let (exact, decimal) = (value.to_string(), rounded(approximate_root(value), digits));
    match is_short(&exact) {
        true if !exact.contains(['/', '√']) => exact,
        _ if decimal.parse().is_ok_and(|decimal: spatial_pp_spec::Rational| decimal.to_string() == exact) => {
            decimal
        }
        true => format!("≈{decimal} ({exact})"),
        false => format!("≈{decimal}"),
    }
}

/// Exact if every coordinate is short, and otherwise in decimals.
pub fn label(label: &Label, dimension: usize) -> String {
    let coordinates = (0..dimension.max(label.axes())).map(|axis| label.coordinate(axis));
    if coordinates.clone().all(|x| is_short(&x.to_string())) {
        return label.in_dimension(dimension).to_string();
    }
    format!(
        "≈({})",
        coordinates.map(|x| rounded(approximate_root(&x), DIGITS)).collect::<Vec<_>>().join(", ")
    )
}
