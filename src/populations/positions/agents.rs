//! Which rows are agents. An agent may have several rows, or a blank position.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use anyhow::{Result, bail, ensure};

use super::choices::{ReadingChoices, RepeatedIds, choose_among};
use super::columns::Choice;
use super::decimals::is_blank;
use super::names;
use super::table::Table;
use crate::base::words::{counted, printable, some_of};

pub(super) struct Agents {
    /// The row of each.
    pub rows: Vec<usize>,
    pub ids: Option<Vec<String>>,
    /// The column that the ids come from.
    pub id_column: Option<usize>,
    /// The ids of those that were left out for a blank position.
    pub blank: Vec<String>,
}

/// The first row of each agent, if the agents seem to have several.
struct Repeats {
    firsts: Vec<usize>,
    id_column: Option<usize>,
    reason: String,
}

pub(super) fn select(
    table: &Table,
    choice: &Choice,
    choices: &ReadingChoices,
    notes: &mut Vec<String>,
) -> Result<Agents> {
    let (mut rows, mut id_column): (Vec<_>, _) = ((0..table.rows.len()).collect(), choice.id);
    let by_id = || choice.id.map(|column| repeats_of(table, column));
    match (repeats(table, choice), choices.repeated_ids) {
        (Some(Repeats { firsts, reason, .. }), None) => {
            let first = format!("{}, each where its first row has it", counted(firsts.len(), "agent"));
            let all = format!("{}, one for each row", counted(rows.len(), "agent"));
            return Err(choose_among(
                &reason,
                &[("--repeated-ids first".into(), first), ("--repeated-ids all".into(), all)],
            ));
        }
        (found, Some(RepeatedIds::First)) => {
            let Some(found) = found.or_else(by_id) else {
                bail!("--repeated-ids first needs a column of ids or of times, and the file has none")
            };
            notes.push(format!(
                "the first row of each agent, and not {}",
                counted(rows.len() - found.firsts.len(), "later row")
            ));
            (rows, id_column) = (found.firsts, found.id_column);
        }
        _ => {}
    }

    let id = |row: usize| {
        let given = table
            .keys
            .as_ref()
            .map(|keys| keys[row].as_str())
            .or(id_column.map(|column| table.rows[row].cell(column)))?;
        Some(printable(given.strip_suffix(':').unwrap_or(given)))
    };
    let given: Option<Vec<_>> = rows.iter().map(|&row| id(row)).collect();
    let mut ids = given.filter(|ids| ids.iter().all(|id| !id.is_empty()) && distinct(ids) == ids.len());
    notes.push(match (id_column.map(|column| table.column_name(column)), &ids) {
        (Some(column), Some(_)) => format!("ids from column {column}"),
        (None, Some(_)) => "ids from the keys".into(),
        (Some(column), None) => format!("agents numbered from 0, since column {column} has repeats or gaps"),
        (None, None) if table.keys.is_some() => {
            "agents numbered from 0, since the keys have repeats or gaps".into()
        }
        (None, None) => "agents numbered from 0".into(),
    });
    let id_column = id_column.filter(|_| ids.is_some());

    let blank_column = |row: usize| {
        choice.coordinates.iter().copied().find(|&column| is_blank(table.rows[row].cell(column)))
    };
    let mut blank = Vec::new();
    if let Some((first, column)) = rows.iter().find_map(|&row| Some((row, blank_column(row)?))) {
        // Those that stay keep their numbers, so that labels can be matched with the file.
        let all = ids.unwrap_or_else(|| (0..rows.len()).map(|number| number.to_string()).collect());
        let (left_out, kept): (Vec<_>, Vec<_>) =
            rows.into_iter().zip(all).partition(|(row, _)| blank_column(*row).is_some());
        blank = left_out.into_iter().map(|(_, id)| id).collect();
        let place = format!("line {}, column {}", table.rows[first].line, table.column_name(column));
        ensure!(
            !kept.is_empty(),
            "{place}: every agent has a blank coordinate; name the others with --columns"
        );
        ensure!(
            choices.skip_blank,
            "{place}: {} a blank position; --skip-blank leaves such agents out",
            if blank.len() == 1 {
                format!("agent {} has", blank[0])
            } else {
                format!("agents {} have", some_of(&blank))
            }
        );
        notes.push(format!("left out for a blank position: {}", some_of(&blank)));
        let (kept_rows, kept_ids) = kept.into_iter().unzip();
        (rows, ids) = (kept_rows, Some(kept_ids));
    }
    Ok(Agents { rows, ids, id_column, blank })
}

fn distinct<T: Eq + Hash>(values: impl IntoIterator<Item = T>) -> usize {
    values.into_iter().collect::<HashSet<_>>().len()
}

/// Whether there are several values, each as often as the others, and more than once.
fn repeats_evenly<'a>(values: impl Iterator<Item = &'a str>) -> bool {
    let mut counts = HashMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0_usize) += 1);
    counts.len() > 1 && distinct(counts.values()) == 1 && counts.values().all(|&count| count > 1)
}

fn repeats_of(table: &Table, column: usize) -> Repeats {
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

fn repeats(table: &Table, choice: &Choice) -> Option<Repeats> {
    if table.keys.is_some() {
        return None;
    }
    let (rows, different) = (table.rows.len(), |column: usize| distinct(table.column(column)));
    let others = || (0..table.width).filter(|column| !choice.coordinates.contains(column));
    let is_row_number = |name: &str| names::is_one_of(name, &["index", "no", "nr", "fid", "objectid"]);
    let mut ids: Vec<_> = others()
        .filter(|&column| names::may_be_id(table.heading(column)) && !is_row_number(table.heading(column)))
        .collect();
    let is_unnamed_id = |&column: &usize| {
        table.header.is_none() || !table.is_numeric(column) && !names::is_time(table.heading(column))
    };
    let time = others().find(|&column| names::is_time(table.heading(column)) && different(column) > 1);
    if ids.is_empty() {
        let takes_turns = |&column: &usize| {
            time.is_some() && is_unnamed_id(&column) && repeats_evenly(table.column(column))
        };
        ids.extend(choice.id.filter(is_unnamed_id).into_iter().chain(others().filter(takes_turns)));
    }
    let has_unique_id = ids.iter().any(|&column| different(column) == rows);

    let has_several_rows = |&id: &usize| {
        let (agents, name) = (different(id), table.heading(id));
        let is_once_at_each = |time: usize| distinct(table.column(id).zip(table.column(time))) == rows;
        let is_periodic =
            || table.column(id).zip(table.column(id).skip(agents)).all(|(one, next)| one == next);
        let are_numbered_names = || {
            !table.is_numeric(id) && table.column(id).all(|cell| cell.ends_with(|c: char| c.is_ascii_digit()))
        };
        let is_clock =
            |column: usize| column != id && different(column) * agents == rows && is_once_at_each(column);
        match time {
            _ if agents < 2 || agents == rows => false,
            Some(time) if is_once_at_each(time) => !has_unique_id || different(time) < rows,
            _ if has_unique_id => false,
            _ if names::identifies(name) => rows * 2 >= agents * 3,
            Some(_) => false,
            None => {
                repeats_evenly(table.column(id))
                    && (is_periodic() && (agents > 2 || are_numbered_names())
                        || table.header.is_none() && table.width > 3 && (0..2).any(is_clock))
            }
        }
    };
    if let Some(id) = ids.iter().copied().find(has_several_rows) {
        return Some(repeats_of(table, id));
    }
    let time = time.filter(|&time| !has_unique_id && different(time) * 2 <= rows)?;
    let firsts: Vec<_> =
        (0..rows).filter(|&row| table.rows[row].cell(time) == table.rows[0].cell(time)).collect();
    let reason = format!(
        "column {} has {} times, with {} rows at the first",
        table.column_name(time),
        different(time),
        firsts.len()
    );
    Some(Repeats { firsts, id_column: choice.id.filter(|&id| id != time), reason })
}
