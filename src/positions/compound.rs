//! Cells that hold more than a number: `(1.5, 2)`, `POINT (1.5 2)` and `x=1.5`. They become columns.

use anyhow::Result;

use super::choices::{DecimalMark, choose_among};
use super::decimals::{self, is_blank, looks_numeric};
use super::names;
use super::table::{Commas, Table, Tuple, make_room};
use crate::base::values::MAX_K;

pub(super) const OPENING: [char; 4] = ['(', '[', '{', '<'];
pub(super) const CLOSING: [char; 4] = [')', ']', '}', '>'];

/// The items between semicolons, or else commas, or else spaces. One item needs a separator after it.
fn items(text: &str) -> Option<Vec<&str>> {
    let between =
        |separator: char| text.split_terminator(separator).map(str::trim).take(MAX_K + 1).collect::<Vec<_>>();
    let spaced = || text.split_whitespace().take(MAX_K + 1);
    let has_decimal_commas =
        || spaced().nth(1).is_some() && spaced().all(|item| !item.ends_with(',') && looks_numeric(item));
    let mut items = match () {
        () if text.contains(';') => between(';'),
        () if text.contains(',') && !has_decimal_commas() => between(','),
        () => Some(spaced().collect::<Vec<_>>()).filter(|items| items.len() > 1)?,
    };
    items.iter_mut().for_each(|item| *item = item.trim_matches(['"', '\'']));
    (items.len() <= MAX_K).then_some(items)
}

/// The items of a cell in brackets, whatever they are. A word may come first, as in `Vector3(1, 2, 3)`.
fn bracketed(cell: &str) -> Option<Vec<&str>> {
    let (word, rest) = cell.strip_suffix(CLOSING)?.split_once(OPENING)?;
    let inner = rest.trim_start_matches(OPENING).trim_end_matches(CLOSING).trim();
    let mut items =
        (!word.split_whitespace().any(looks_numeric) && !inner.contains(OPENING)).then(|| items(inner))??;
    // The last number of such a point is a measure, and no coordinate.
    if ["POINT M", "POINT ZM", "POINTM"].iter().any(|kind| word.trim().eq_ignore_ascii_case(kind)) {
        items.pop();
    }
    Some(items)
}

fn parts(cell: &str, may_be_bare: bool) -> Option<Vec<&str>> {
    bracketed(cell).or_else(|| may_be_bare.then(|| items(cell))?)
}

fn are_numbers(items: &[&str]) -> bool {
    !items.iter().all(|item| is_blank(item)) && items.iter().all(|item| is_blank(item) || looks_numeric(item))
}

/// The numbers of a cell in brackets.
pub(super) fn tuple(cell: &str) -> Option<Vec<&str>> {
    bracketed(cell).filter(|items| are_numbers(items))
}

/// Whether a cell is several numbers without brackets, and cannot be one.
pub(super) fn is_bare_tuple(cell: &str) -> bool {
    !looks_numeric(cell) && items(cell).is_some_and(|items| items.len() > 1 && are_numbers(&items))
}

/// Whether a column could hold several numbers without brackets, as far as its name says.
fn may_hold_points(table: &Table, column: usize) -> bool {
    let name = table.heading(column);
    table.header.is_none()
        || (names::speaks_of_position(name) || names::is_start(name)) && names::axis(name).is_none()
}

/// Where every cell of the only coordinate is like `1,5`, the agents are on a line or in the plane.
pub(super) fn doubt_pairs(table: &Table, column: usize, notes: &mut Vec<String>) -> Result<()> {
    if table.commas == Commas::Decimal
        || !may_hold_points(table, column)
        || !table.column(column).all(|cell| cell.contains(','))
    {
        return Ok(());
    }
    // A spreadsheet writes a single column, or columns without names, in the numbers of its language.
    if table.commas == Commas::Either && (table.header.is_none() || table.width == 1) {
        notes.push("one number in each cell (if they are pairs, say --decimal point)".into());
        return Ok(());
    }
    let cell = table.rows[0].cell(column);
    let mut readings = vec![(
        "--decimal comma".into(),
        format!("puts the first agent at {} on a line", cell.replace(',', ".")),
    )];
    if table.column(column).any(is_pair_of_whole_numbers) {
        readings.push((
            "--decimal point".into(),
            format!("puts the first agent at ({})", cell.replace(',', ", ")),
        ));
    }
    Err(choose_among(&format!("{cell:?} could be one number or a pair"), &readings))
}

/// Such as `10,20`, which is no number if the decimal mark is a point.
fn is_pair_of_whole_numbers(cell: &str) -> bool {
    looks_numeric(cell) && cell.contains(',') && decimals::read(cell, DecimalMark::Point).is_err()
}

/// `x=1.5` and `x: 1.5` give "x" and "1.5".
fn pair(cell: &str) -> Option<(&str, &str)> {
    let (key, value) = cell.split_once(['=', ':'])?;
    key.starts_with(char::is_alphabetic).then(|| (key.trim(), value.trim().trim_end_matches([',', ';'])))
}

pub(super) fn holds_number(cell: &str) -> bool {
    looks_numeric(cell)
        || tuple(cell).is_some()
        || cell.contains(',') && is_bare_tuple(cell)
        || pair(cell).is_some_and(|(key, value)| looks_numeric(value) && names::axis(key).is_some())
}

/// Gives a table without a header the names that its rows repeat, as in `x=1 y=2` and `x: 1 y: 2`.
pub(super) fn name_by_keys(table: &mut Table) {
    if table.header.is_some() {
        return;
    }
    let first = &table.rows[0];
    let own_key = |column: usize| {
        let (key, _) = pair(first.cell(column)).filter(|(_, value)| !value.is_empty())?;
        table.column(column).all(|cell| pair(cell).is_some_and(|(other, _)| other == key)).then_some(key)
    };
    let key_before = |column: usize| {
        let before = column.checked_sub(1)?;
        let key = first.cell(before);
        (!holds_number(key) && table.column(before).all(|cell| cell == key))
            .then(|| key.trim_end_matches([':', '=']))
    };
    let own: Vec<_> = (0..table.width).map(own_key).collect();
    let header: Vec<String> = own
        .iter()
        .enumerate()
        .map(|(column, key)| key.or_else(|| key_before(column)).unwrap_or("").into())
        .collect();
    if names::has_x_and_y(&header) {
        let has_key: Vec<_> = own.iter().map(Option::is_some).collect();
        for row in &mut table.rows {
            for (cell, _) in row.cells.iter_mut().zip(&has_key).filter(|(_, has_key)| **has_key) {
                *cell = pair(cell).map_or("", |(_, value)| value).into();
            }
        }
        table.header = Some(header);
    }
}

/// Gives each number of a tuple a column: `pos` becomes `pos.0`, `pos.1` and so on.
pub(super) fn spread_tuples(table: &mut Table, mark: Option<DecimalMark>) -> Result<()> {
    let is_several = |cell: &str| {
        is_bare_tuple(cell) || mark == Some(DecimalMark::Point) && is_pair_of_whole_numbers(cell)
    };
    let may_be_bare = |column: usize| {
        may_hold_points(table, column)
            && table.column(column).any(is_several)
            && table.is_mostly(column, |cell| items(cell).is_some_and(|items| are_numbers(&items)))
    };
    let are_bare: Vec<_> = (0..table.width).map(may_be_bare).collect();
    let length = |column: usize| {
        let has_tuples = are_bare[column] || table.is_mostly(column, |cell| tuple(cell).is_some());
        has_tuples.then(|| {
            table.column(column).filter_map(|cell| Some(parts(cell, are_bare[column])?.len())).max()
        })?
    };
    let lengths: Vec<_> = (0..table.width).map(length).collect();
    if lengths.iter().all(Option::is_none) {
        return Ok(());
    }
    make_room(table.rows.len(), lengths.iter().map(|length| length.unwrap_or(1)).sum())?;

    let (mut header, mut tuples) = (Vec::new(), Vec::new());
    for (column, length) in lengths.iter().enumerate() {
        let name = table.heading(column);
        let Some(length) = *length else {
            header.push(name.to_owned());
            continue;
        };
        tuples.push(Tuple { name: name.into(), columns: header.len()..header.len() + length });
        // A heading such as `(y, x)` names each number.
        let own_names = parts(name, true);
        match own_names.filter(|own| {
            own.len() == length && own.iter().all(|name| names::axis(name).is_some() || names::is_angle(name))
        }) {
            Some(own) => header.extend(own.into_iter().map(String::from)),
            None => header.extend((0..length).map(|place| format!("{name}.{place}"))),
        }
    }
    let spread = |cells: &[String]| {
        let mut all = Vec::with_capacity(header.len());
        for (column, (cell, length)) in cells.iter().zip(&lengths).enumerate() {
            let end = all.len() + length.unwrap_or(1);
            let own = length.and_then(|_| parts(cell, are_bare[column]));
            all.extend(own.unwrap_or_else(|| vec![cell]).into_iter().map(String::from));
            all.resize(end, String::new());
        }
        all
    };
    table.rows.iter_mut().for_each(|row| row.cells = spread(&row.cells));
    (table.width, table.tuples) = (header.len(), tuples);
    table.header = table.header.take().map(|_| header);
    Ok(())
}
