//! A first cell that has the id and the first coordinate, as in `A1: 1.5, 2.5`. Ids such as `Room 1.05` and `host:8080`
//! look much the same, so a cell is split only on good evidence.

use crate::positions::decimals::looks_numeric;
use crate::positions::table::{Table, distinct};

struct Parts<'a> {
    name: &'a str,
    /// What stands between the name and the number.
    joint: &'a str,
    number: &'a str,
}

fn parts(cell: &str) -> Option<Parts<'_>> {
    let (before, number) = cell.rsplit_once([' ', ':', '='])?;
    let name = before.trim_end_matches([' ', ':', '=']);
    let is_name =
        !name.is_empty() && !name.contains(':') && (!looks_numeric(name) || name.parse::<u64>().is_ok());
    (is_name && looks_numeric(number) && !looks_numeric(cell)).then(|| Parts {
        name,
        joint: &cell[name.len()..cell.len() - number.len()],
        number,
    })
}

/// For a table without a header. `is_loose` says that commas divide it and nothing is quoted, as when people type.
pub(super) fn split(table: &mut Table, is_loose: bool, notes: &mut Vec<String>) {
    let Some(all) = table.column(0).map(parts).collect::<Option<Vec<_>>>() else { return };
    let names = || all.iter().map(|parts| parts.name);
    if table.width < 2 || !table.is_numeric(1) || distinct(names()) < 2 {
        return;
    }
    let is_assigned = all.iter().all(|parts| parts.joint.contains('=') || parts.joint.contains(": "));
    let is_possible = is_loose && distinct(names()) == all.len();
    let has_fractions = all.iter().any(|parts| parts.number.contains('.'));
    let is_series = names().all(|name| name.ends_with(|c: char| c.is_ascii_digit()))
        && distinct(names().map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()))) == 1;
    // One number after such a cell is more often the second of two than a position on a line.
    let is_likely = if table.width > 2 && table.is_numeric(2) {
        is_series && has_fractions
    } else {
        is_series || has_fractions
    };
    if !(is_assigned || is_possible && is_likely) {
        let remark = "the number that ends each id is not taken for a coordinate (if it is one, put a comma before it)";
        return notes.extend((is_possible && has_fractions).then(|| remark.into()));
    }
    // The colon keeps `7:` from passing for a coordinate.
    let cells = |parts: Parts<'_>| {
        [format!("{}{}", parts.name, if parts.joint == " " { "" } else { ":" }), parts.number.into()]
    };
    let all: Vec<_> = all.into_iter().map(cells).collect();
    for (row, cells) in table.rows.iter_mut().zip(all) {
        row.cells.splice(..1, cells);
    }
    table.width += 1;
    notes.push("the first cell is split into an id, column 1, and a number, column 2".into());
}
