//! Coordinates in different units of length, which are converted exactly.

use anyhow::{Context, Result, bail, ensure};
use spatial_pp_spec::Rational;

use super::choices::choose_among;
use super::lengths::{LENGTHS, in_metres, is_unit};
use super::names;
use super::table::Table;

const PIXELS: [&str; 3] = ["px", "pixel", "pixels"];

/// The unit in a name, as in `z (cm)`, `z_cm`, `zCm` and `position_cm.0`. Any word in brackets may be one.
fn unit_of(name: &str) -> Option<String> {
    let known =
        names::words(name).into_iter().skip(1).rfind(|word| is_unit(word) || PIXELS.contains(&word.as_str()));
    let bracketed = || Some(name.split_once(['(', '['])?.1.trim_end_matches([')', ']']).to_owned());
    known.or_else(|| bracketed().filter(|word| word.starts_with(char::is_alphabetic)))
}

fn is_of_units(name: &str) -> bool {
    names::words(name)
        .iter()
        .any(|word| ["unit", "units", "einheit", "unité", "unidad"].contains(&word.as_str()))
}

/// The unit in a column such as `z_unit`.
fn unit_beside(table: &Table, name: &str) -> Result<Option<String>> {
    let axis = |name: &str| names::axis(name).map(|name| name.axis);
    let is_its = |&column: &usize| {
        is_of_units(table.heading(column))
            && axis(name).is_some()
            && axis(table.heading(column)) == axis(name)
    };
    let Some(column) = (0..table.width).find(is_its) else { return Ok(None) };
    ensure!(
        table.is_constant(column),
        "column {} changes from row to row; give each coordinate one unit",
        table.heading(column)
    );
    Ok(Some(table.rows[0].cell(column).to_lowercase()))
}

/// What to multiply the coordinates by, so that all are in one unit.
pub(super) enum Conversion {
    None,
    ByColumn(Vec<Rational>),
    ByRow(Vec<Rational>),
}

impl Conversion {
    pub fn of(table: &Table, columns: &[usize], stated: &[String], notes: &mut Vec<String>) -> Result<Self> {
        let names = table.column_names(columns);
        ensure!(
            stated.is_empty() || stated.len() == columns.len(),
            "--units needs one unit for each of the coordinates {}",
            names.join(", ")
        );
        if let Some(unit) = stated.iter().find(|unit| in_metres(unit).is_none()) {
            bail!("--units: {unit:?} is not one of {}", LENGTHS.map(|(names, ..)| names[0]).join(", "));
        }
        if let Some(lengths) =
            stated.is_empty().then(|| lengths_by_row(table, columns, notes)).transpose()?.flatten()
        {
            notes.push("each row converted from its own unit to metres".into());
            return Ok(Self::ByRow(lengths));
        }
        let units: Vec<_> = match stated {
            [] => names
                .iter()
                .map(|name| Ok(unit_beside(table, name)?.or_else(|| unit_of(name))))
                .collect::<Result<_>>()?,
            stated => stated.iter().cloned().map(Some).collect(),
        };
        let lengths: Vec<_> = units.iter().map(|unit| in_metres(unit.as_deref()?)).collect();
        // Metres go without saying.
        let is_metres = |unit: &String| in_metres(unit) == Some(Rational::ONE);
        if lengths.iter().all(|length| *length == lengths[0]) || units.iter().flatten().all(is_metres) {
            return Ok(Self::None);
        }
        if let Some(lengths) = lengths.iter().cloned().collect() {
            notes.push(format!(
                "converted from {} to metres",
                units.into_iter().flatten().collect::<Vec<_>>().join(", ")
            ));
            return Ok(Self::ByColumn(lengths));
        }
        let known = units.iter().flatten().find(|unit| is_unit(unit)).map_or("m", String::as_str);
        let reading = |missing: &str, meaning: &str| {
            let all: Vec<_> = units
                .iter()
                .map(|unit| unit.as_deref().filter(|unit| is_unit(unit)).unwrap_or(missing))
                .collect();
            (format!("--units {}", all.join(",")), format!("if the others are in {meaning}"))
        };
        let mut readings = vec![reading(known, &format!("{known} too")), reading("m", "metres")];
        readings.dedup_by(|one, other| one.0 == other.0);
        Err(choose_among(
            &format!("only some of the columns {} name a unit of length", names.join(", ")),
            &readings,
        ))
    }

    pub fn apply(&self, value: Rational, row: usize, axis: usize) -> Rational {
        match self {
            Self::None => value,
            Self::ByColumn(lengths) => value * &lengths[axis],
            Self::ByRow(lengths) => value * &lengths[row],
        }
    }
}

/// The length of each row's unit, if a column of units has several, and is about the coordinates.
fn lengths_by_row(
    table: &Table,
    coordinates: &[usize],
    notes: &mut Vec<String>,
) -> Result<Option<Vec<Rational>>> {
    let is_units = |&column: &usize| {
        is_of_units(table.heading(column))
            && names::axis(table.heading(column)).is_none()
            && table.is_mostly(column, |cell| in_metres(cell).is_some())
            && table.column(column).any(|cell| !cell.is_empty() && cell != table.rows[0].cell(column))
    };
    // In `range,unit` and `range_unit`, it is the unit of the range.
    let is_of_another = |column: usize| {
        let (name, is_other) =
            (table.heading(column), |other: usize| !coordinates.contains(&other) && table.is_numeric(other));
        let is_about =
            |other: usize| names::words(table.heading(other)).first() == names::words(name).first();
        let follows = |other: usize| {
            other + 1 == column && other > coordinates[0] && !names::may_be_id(table.heading(other))
        };
        !names::speaks_of_position(name)
            && (0..table.width).any(|other| (is_about(other) || follows(other)) && is_other(other))
    };
    let have_own_units = coordinates.iter().all(|&column| unit_of(table.heading(column)).is_some());
    let (others, own): (Vec<_>, Vec<_>) =
        (0..table.width).filter(is_units).partition(|&column| have_own_units || is_of_another(column));
    let Some(&column) = own.first() else {
        notes.extend(others.first().map(|&column| {
            format!("the units in column {} are not applied to the coordinates", table.heading(column))
        }));
        return Ok(None);
    };
    let lengths = table.rows.iter().map(|row| {
        in_metres(row.cell(column)).with_context(|| {
            format!(
                "line {}: the rows have different units, and {:?} is none that is known",
                row.line,
                row.cell(column)
            )
        })
    });
    lengths.collect::<Result<_>>().map(Some)
}
