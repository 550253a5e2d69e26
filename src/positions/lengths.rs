//! The units of length that are known.

use spatial_pp_spec::Rational;

/// Each unit's names, and its length in metres as a fraction.
pub(super) const LENGTHS: [(&[&str], i128, i128); 11] = [
    (&["m", "metre", "metres", "meter", "meters"], 1, 1),
    (&["km", "kilometre", "kilometres", "kilometer", "kilometers"], 1000, 1),
    (&["dm"], 1, 10),
    (&["cm", "centimetre", "centimetres", "centimeter", "centimeters"], 1, 100),
    (&["mm", "millimetre", "millimetres", "millimeter", "millimeters"], 1, 1000),
    (&["um", "µm", "μm"], 1, 1_000_000),
    (&["nm"], 1, 1_000_000_000),
    (&["in", "inch", "inches"], 254, 10_000),
    (&["ft", "feet", "foot"], 3048, 10_000),
    (&["yd", "yard", "yards"], 9144, 10_000),
    (&["mi", "miles"], 1_609_344, 1000),
];

pub(super) fn in_metres(unit: &str) -> Option<Rational> {
    let unit = unit.trim().to_lowercase();
    let (_, numerator, denominator) = LENGTHS.iter().find(|(names, ..)| names.contains(&unit.as_str()))?;
    Some(Rational::fraction(*numerator, *denominator))
}

pub(super) fn is_unit(word: &str) -> bool {
    LENGTHS.iter().any(|(names, ..)| names.contains(&word))
}
