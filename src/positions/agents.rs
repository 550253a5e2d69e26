//! The agents of a table, with their ids. Some may have a blank position.

use anyhow::{Result, ensure};

use super::choices::ReadingChoices;
use super::columns::Choice;
use super::decimals::is_blank;
use super::repeats;
use super::table::{Table, distinct};
use crate::base::words::{printable, some_of};

pub(super) struct Agents {
    /// The row of each.
    pub rows: Vec<usize>,
    pub ids: Option<Vec<String>>,
    /// The column that the ids come from.
    pub id_column: Option<usize>,
    /// The ids of those that were left out for a blank position.
    pub blank: Vec<String>,
}

pub(super) fn select(
    table: &Table,
    choice: &Choice,
    choices: &ReadingChoices,
    notes: &mut Vec<String>,
) -> Result<Agents> {
    let (mut rows, id_column) = repeats::rows_of_agents(table, choice, choices.repeated_ids, notes)?;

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
