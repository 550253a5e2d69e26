//! XYZ: a count, one line of free text, then an element and three coordinates on each line. In extended
//! XYZ, `Properties=` in the free text says what the columns are.

use anyhow::{Context, Result, ensure};

use super::split::{Line, comment, have_numbers_alike, require_width, split, split_rows};
use crate::positions::decimals::looks_numeric;
use crate::positions::names;
use crate::positions::table::{MAX_COLUMNS, Row, Table};

/// The columns of an atom's line.
struct AtomColumns {
    names: Vec<String>,
    position: usize,
    element: Option<usize>,
    id: Option<usize>,
}

/// `None` if the lines are not of this form. Point clouds, too, are often called `.xyz`.
pub(super) fn table(
    lines: &[Line<'_>],
    is_named_xyz: bool,
    notes: &mut Vec<String>,
) -> Result<Option<Table>> {
    let count_in = |line: &Line<'_>| line.text.trim().parse::<usize>().ok();
    let Some((first, count)) = lines.first().and_then(|first| Some((first.number, count_in(first)?))) else {
        return Ok(None);
    };
    // The free text may be blank, so it is found by its line's number.
    let free_text = lines.get(1).filter(|line| line.number == first + 1);
    let body = &lines[1 + usize::from(free_text.is_some())..];
    let (atoms, rest) = body.split_at(count.min(body.len()));
    let rows = split_rows(atoms, None)?;
    let declared = free_text.map(properties).transpose()?.flatten();
    let Some(atom) = rows.first() else { return Ok(None) };
    let is_atom = atom.cells.len() >= 4
        && may_be_element(&atom.cells[0])
        && (is_named_xyz || rows.len() == count || !looks_numeric(&atom.cells[0]));
    let is_counted_table = rows.len() + 1 == count
        && free_text.is_some_and(|line| have_numbers_alike(&split(line.text, None), &atom.cells));
    if declared.is_none()
        && (!is_atom || is_counted_table || free_text.is_some_and(|line| is_header(line.text, atom)))
    {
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
    let kind = if declared.is_some() { "extended XYZ" } else { "XYZ" };
    notes.push(if rest.is_empty() { kind.into() } else { format!("{kind}, the first frame only") });

    let columns = match declared {
        Some(columns) => {
            require_width(&rows, columns.names.len(), "", |_| false)?;
            columns
        }
        None if !looks_numeric(&atom.cells[1]) && atom.cells.len() > 4 || has_atomic_numbers(&rows) => {
            require_width(&rows, atom.cells.len(), "", |_| false)?;
            return Ok(Some(Table::new(None, rows)));
        }
        None => {
            let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(4);
            require_width(&rows, width, "", |row| row.cells.len() >= 4)?;
            AtomColumns { names: vec![String::new(); width], position: 1, element: Some(0), id: None }
        }
    };
    Ok(Some(arranged(&columns, rows)))
}

/// An element has a symbol or a number. In a table, the first cell may be a coordinate, or end with its separator.
fn may_be_element(cell: &str) -> bool {
    !cell.ends_with([',', ';']) && (!looks_numeric(cell) || cell.parse::<u64>().is_ok())
}

/// Whether the free text names the columns of this row, and otherwise than XYZ has them.
fn is_header(text: &str, atom: &Row) -> bool {
    let mut names = split(comment(text).unwrap_or(text), None);
    let is_plain_xyz = names.get(1..4).is_some_and(|axes| axes.concat().eq_ignore_ascii_case("xyz"))
        && names.get(4).is_none_or(|next| !next.starts_with(['(', '[']));
    names.retain(|name| !name.starts_with(['(', '[']));
    let is_prose = |name: &String| {
        ["in", "of", "the", "and", "coordinates", "positions", "plane"]
            .contains(&name.to_lowercase().as_str())
    };
    let fits = |(name, cell): (&String, &String)| names::axis(name).is_none() || looks_numeric(cell);
    names.len() == atom.cells.len()
        && !is_plain_xyz
        && !names.iter().any(is_prose)
        && names.iter().zip(&atom.cells).all(fits)
        && (names::has_x_and_y(&names) || names.iter().filter(|name| names::is_angle(name)).count() > 1)
}

/// Whether the lightest elements, at least, are followed by their atomic numbers, and all then by three more numbers.
fn has_atomic_numbers(rows: &[Row]) -> bool {
    const ELEMENTS: [&str; 18] =
        ["H", "He", "Li", "Be", "B", "C", "N", "O", "F", "Ne", "Na", "Mg", "Al", "Si", "P", "S", "Cl", "Ar"];
    let is_own = |row: &Row| match (
        ELEMENTS.iter().position(|&element| element == row.cell(0)),
        row.cell(1).parse::<usize>(),
    ) {
        (Some(place), Ok(number)) => number == place + 1,
        (None, Ok(number)) => number > ELEMENTS.len(),
        (_, Err(_)) => false,
    };
    rows.iter().all(|row| row.cells.len() > 4 && is_own(row))
}

/// `Properties=species:S:1:pos:R:3` gives a name, a type and a number of columns for each property.
fn properties(line: &Line<'_>) -> Result<Option<AtomColumns>> {
    let lower = line.text.to_ascii_lowercase();
    let value_at =
        |(place, key): (usize, &str)| line.text[place + key.len()..].trim_start().strip_prefix('=');
    let Some(value) = lower.match_indices("properties").find_map(value_at) else { return Ok(None) };
    let value = value.trim_start_matches([' ', '"', '\'']).split([' ', '\t', '"', '\'']).next().unwrap_or("");
    let (mut names, mut firsts) = (Vec::new(), Vec::new());
    for property in value.split(':').collect::<Vec<_>>().chunks(3) {
        let count = property.get(2).and_then(|count| count.parse::<usize>().ok());
        let count = count.filter(|&count| count > 0 && count <= MAX_COLUMNS - names.len());
        let count = count.with_context(|| {
            format!(
                "line {}: Properties needs name:type:columns, and has {:.60}",
                line.number,
                property.join(":")
            )
        })?;
        // Z is the atomic number, and must not be taken for an axis.
        let name = if names::axis(property[0]).is_some() {
            format!("property {}", property[0])
        } else {
            property[0].into()
        };
        firsts.push((property[0].to_lowercase(), names.len(), count));
        names.extend(
            (0..count).map(|place| if count == 1 { name.clone() } else { format!("{name}.{place}") }),
        );
    }
    let find = |wanted: &[&str], count: usize| {
        firsts
            .iter()
            .find(|(name, _, own)| wanted.contains(&name.as_str()) && *own == count)
            .map(|found| found.1)
    };
    let position = find(&["pos", "positions", "position"], 3).with_context(|| {
        format!("line {}: Properties has no pos of three columns, so no coordinates", line.number)
    })?;
    let id = find(&["id"], 1).filter(|&id| id < position);
    Ok(Some(AtomColumns { names, position, element: find(&["species", "element"], 1), id }))
}

/// The name first, then the position, then all else.
fn arranged(columns: &AtomColumns, mut rows: Vec<Row>) -> Table {
    let position = columns.position..columns.position + 3;
    let source = columns.id.or(columns.element);
    let others: Vec<_> = (0..columns.names.len())
        .filter(|column| !position.contains(column) && Some(*column) != source)
        .collect();
    for (place, row) in rows.iter_mut().enumerate() {
        // Elements repeat, so the id is the element and the atom's place: C1, C2.
        let element = source.map_or("", |column| row.cell(column));
        let joint = if element.ends_with(|c: char| c.is_ascii_digit()) { "-" } else { "" };
        let name =
            if columns.id.is_some() { element.into() } else { format!("{element}{joint}{}", place + 1) };
        let rest =
            position.clone().chain(others.iter().copied()).take_while(|&column| column < row.cells.len());
        row.cells = [name].into_iter().chain(rest.map(|column| row.cells[column].clone())).collect();
    }
    let header = ["name", "x", "y", "z"]
        .into_iter()
        .chain(others.iter().map(|&column| columns.names[column].as_str()));
    Table::new(Some(header.map(String::from).collect()), rows)
}
