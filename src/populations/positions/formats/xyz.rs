//! XYZ: a count, one line of free text, then an element and three coordinates on each line.

use anyhow::{Result, ensure};

use super::split::split_rows;
use crate::populations::positions::Line;
use crate::populations::positions::decimals::looks_numeric;
use crate::populations::positions::table::Table;

/// `None` if the lines are not of this form. Point clouds, too, are often called `.xyz`.
pub fn table(lines: &[Line<'_>], is_named_xyz: bool, notes: &mut Vec<String>) -> Result<Option<Table>> {
    let count_in = |line: &Line<'_>| line.text.trim().parse::<usize>().ok();
    let Some((first, count)) = lines.first().and_then(|first| Some((first.number, count_in(first)?))) else {
        return Ok(None);
    };
    // The free text may be blank, so it is found by its line's number.
    let body: Vec<_> = lines.iter().copied().filter(|line| line.number > first + 1).collect();
    let (atoms, rest) = body.split_at(count.min(body.len()));
    let mut rows = split_rows(atoms, None)?;
    let is_atom = |cells: &[String]| {
        cells.len() >= 4 && (is_named_xyz || rows.len() == count || !looks_numeric(&cells[0]))
    };
    if !rows.first().is_some_and(|row| is_atom(&row.cells)) {
        return Ok(None);
    }
    ensure!(rows.len() == count, "line {first} announces {count} atoms, but the file has {}", rows.len());
    if let Some(next) = rest.first() {
        ensure!(
            count_in(next).is_some(),
            "line {} follows the {count} atoms that line {first} announces",
            next.number
        );
    }
    notes.push(if rest.is_empty() { "XYZ" } else { "XYZ, the first frame only" }.into());
    for (place, row) in rows.iter_mut().enumerate() {
        row.cells.truncate(4);
        // Elements repeat, so the id is the element and the atom's place: C1, C2.
        let joint = if row.cells[0].ends_with(|c: char| c.is_ascii_digit()) { "-" } else { "" };
        row.cells[0] = format!("{}{joint}{}", row.cells[0], place + 1);
    }
    Table::new(Some(["name", "x", "y", "z"].map(String::from).into()), rows, None).map(Some)
}
