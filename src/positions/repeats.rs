//! Logs, in which an agent has a row for each moment.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result};

use super::choices::{RepeatedIds, choose_among};
use super::columns::Choice;
use super::decimals::looks_numeric;
use super::names;
use super::table::{Table, distinct};
use crate::base::words::counted;

/// The first row of each agent, if the agents seem to have several.
struct Repeats {
    firsts: Vec<usize>,
    id_column: Option<usize>,
    reason: String,
}

/// One row for each agent, and the column of their ids. A log is refused until the user has chosen.
pub(super) fn rows_of_agents(
    table: &Table,
    choice: &Choice,
    chosen: Option<RepeatedIds>,
    notes: &mut Vec<String>,
) -> Result<(Vec<usize>, Option<usize>)> {
    let rows = table.rows.len();
    if chosen == Some(RepeatedIds::First) {
        let found = find(table, choice).or_else(|| Some(by_id(table, choice.id?)));
        let Repeats { firsts, id_column, .. } =
            found.context("--repeated-ids first needs a column of ids or of times, and the file has none")?;
        notes.push(format!(
            "the first row of each agent, and not {}",
            counted(rows - firsts.len(), "later row")
        ));
        return Ok((firsts, id_column));
    }
    if chosen.is_none()
        && let Some(Repeats { firsts, reason, .. }) = find(table, choice)
    {
        let first = format!("{}, each where its first row has it", counted(firsts.len(), "agent"));
        let all = format!("{}, one for each row", counted(rows, "agent"));
        let readings = [("--repeated-ids first".into(), first), ("--repeated-ids all".into(), all)];
        return Err(choose_among(&reason, &readings));
    }
    Ok(((0..rows).collect(), choice.id))
}

fn find(table: &Table, choice: &Choice) -> Option<Repeats> {
    if table.keys.is_some() {
        return None;
    }
    let (rows, different) = (table.rows.len(), |column: usize| distinct(table.column(column)));
    let others: Vec<_> = (0..table.width).filter(|column| !choice.coordinates.contains(column)).collect();
    let time = others.iter().copied().find(|&column| is_time(table, column) && different(column) > 1);
    let ids = possible_ids(table, &others, choice.id, time);
    let has_unique_id = ids.iter().any(|&column| different(column) == rows);

    let names_moving_agents = |&id: &usize| match time {
        _ if !(2..rows).contains(&different(id)) => false,
        // A row's own number beside its own time is a list of sightings, each of another agent.
        Some(time) if is_once_at_each(table, id, time) => !has_unique_id || different(time) < rows,
        _ if has_unique_id => false,
        // A few ids that stand twice are a slip of the pen.
        _ if names::identifies(table.heading(id)) => rows * 2 >= different(id) * 3,
        Some(_) => false,
        None => repeats_evenly(table, id) && (takes_turns(table, id) || has_unnamed_clock(table, id)),
    };
    if let Some(id) = ids.iter().copied().find(names_moving_agents) {
        return Some(by_id(table, id));
    }
    time.filter(|&time| !has_unique_id && different(time) * 2 <= rows)
        .map(|time| by_time(table, time, choice.id))
}

/// By its name, or without names by cells that end as `12:00:01.5` does.
fn is_time(table: &Table, column: usize) -> bool {
    let is_time_of_day = |cell: &str| {
        let parts: Vec<_> =
            cell.trim_end_matches('Z').rsplit([' ', 'T']).next().unwrap_or(cell).split(':').collect();
        parts.len() == 3 && parts.iter().all(|part| looks_numeric(part))
    };
    names::is_time(table.heading(column))
        || table.header.is_none() && table.column(column).all(is_time_of_day)
}

/// The columns that are called ids, or else those that look like ids.
fn possible_ids(table: &Table, others: &[usize], leading: Option<usize>, time: Option<usize>) -> Vec<usize> {
    let is_row_number = |name: &str| names::is_one_of(name, &["index", "no", "nr", "fid", "objectid"]);
    let is_called_id =
        |&column: &usize| names::may_be_id(table.heading(column)) && !is_row_number(table.heading(column));
    let called: Vec<_> = others.iter().copied().filter(is_called_id).collect();
    if !called.is_empty() {
        return called;
    }
    let looks_like_id =
        |&column: &usize| !is_time(table, column) && (table.header.is_none() || !table.is_numeric(column));
    let beside_time = |column: &usize| {
        time.is_some() && looks_like_id(column) && (table.header.is_none() || repeats_evenly(table, *column))
    };
    leading.filter(looks_like_id).into_iter().chain(others.iter().copied().filter(beside_time)).collect()
}

/// Whether there are several values, each as often as the others, and more than once.
fn repeats_evenly(table: &Table, column: usize) -> bool {
    let mut counts = HashMap::new();
    table.column(column).for_each(|value| *counts.entry(value).or_insert(0_usize) += 1);
    counts.len() > 1 && distinct(counts.values()) == 1 && counts.values().all(|&count| count > 1)
}

/// Whether no id stands twice at one time.
fn is_once_at_each(table: &Table, id: usize, time: usize) -> bool {
    distinct(table.column(id).zip(table.column(time))) == table.rows.len()
}

/// Whether the ids come round in one order. Two values that alternate, such as C and H, are more often kinds.
fn takes_turns(table: &Table, id: usize) -> bool {
    let agents = distinct(table.column(id));
    let are_numbered_names =
        || !table.is_numeric(id) && table.column(id).all(|cell| cell.ends_with(|c: char| c.is_ascii_digit()));
    table.column(id).zip(table.column(id).skip(agents)).all(|(one, next)| one == next)
        && (agents > 2 || are_numbered_names())
}

/// Whether one of the first two columns has each of its values once for every id.
fn has_unnamed_clock(table: &Table, id: usize) -> bool {
    let agents = distinct(table.column(id));
    let is_clock = |column: usize| {
        column != id
            && distinct(table.column(column)) * agents == table.rows.len()
            && is_once_at_each(table, id, column)
    };
    table.header.is_none() && table.width > 3 && (0..2).any(is_clock)
}

fn by_id(table: &Table, column: usize) -> Repeats {
    let mut seen = HashSet::new();
    let firsts: Vec<_> =
        (0..table.rows.len()).filter(|&row| seen.insert(table.rows[row].cell(column))).collect();
    let reason = format!(
        "column {} has {} in {} rows",
        table.column_name(column),
        counted(firsts.len(), "id"),
        table.rows.len()
    );
    Repeats { firsts, id_column: Some(column), reason }
}

fn by_time(table: &Table, time: usize, id: Option<usize>) -> Repeats {
    let firsts: Vec<_> =
        (0..table.rows.len()).filter(|&row| table.rows[row].cell(time) == table.rows[0].cell(time)).collect();
    let reason = format!(
        "column {} has {} different times, with {} rows at the first",
        table.column_name(time),
        distinct(table.column(time)),
        firsts.len()
    );
    Repeats { firsts, id_column: id.filter(|&id| id != time), reason }
}
