//! Whether a column of whole numbers, in a table without telling names, numbers the rows or is a coordinate.

use anyhow::Result;

use super::refusals::undecided;
use crate::positions::decimals::rough_value;
use crate::positions::table::{Table, distinct};

/// From so many rows on, a first column that counts up by one is no accident.
const SURELY_COUNTING: usize = 6;

enum FirstColumn {
    Id,
    Coordinate,
    /// Taken for a coordinate, with a remark.
    CountingCoordinate,
    Either,
}

/// These columns of numbers without the one that is an index. A doubt is refused.
pub(super) fn without_index(
    table: &Table,
    columns: Vec<usize>,
    notes: &mut Vec<String>,
) -> Result<Vec<usize>> {
    let is_bracketed = !table.tuples.is_empty();
    if columns.len() <= 1 + usize::from(is_bracketed) {
        return Ok(columns);
    }
    let (first, others) = (columns[0], &columns[1..]);
    match first_column(table, first, others) {
        FirstColumn::Id if !is_bracketed && first == 0 || others.len() > 2 => return Ok(others.to_vec()),
        FirstColumn::Id | FirstColumn::Either => return Err(doubt(table, first, &columns)),
        FirstColumn::CountingCoordinate => notes.push(format!(
            "column {} counts up, and is taken for a coordinate (if it is not, say --columns {})",
            first + 1,
            others[0] + 1
        )),
        FirstColumn::Coordinate => {}
    }
    refuse_index_beside_a_pair(table, &columns, 2).map(|()| columns)
}

/// Of three columns, the one at `place` may be an index if it numbers the rows and the other two have fractions.
pub(super) fn refuse_index_beside_a_pair(table: &Table, columns: &[usize], place: usize) -> Result<()> {
    let is_index_or_measured = |(own, &column): (usize, &usize)| {
        if own == place { numbers_the_rows(table, column) } else { table.has_fractions(column) }
    };
    match columns.len() == 3
        && table.tuples.is_empty()
        && columns.iter().enumerate().all(is_index_or_measured)
    {
        true => Err(doubt(table, columns[place], columns)),
        false => Ok(()),
    }
}

fn doubt(table: &Table, index: usize, columns: &[usize]) -> anyhow::Error {
    let without = columns.iter().copied().filter(|&column| column != index).collect();
    let reason = format!("column {} could be ids or a coordinate", table.column_name(index));
    undecided(table, &reason, &[without, columns.to_vec()])
}

/// Whether a column numbers at least four rows from 0 or from 1.
fn numbers_the_rows(table: &Table, column: usize) -> bool {
    let counts_from =
        |start: usize| table.column(column).zip(start..).all(|(cell, number)| cell.parse() == Ok(number));
    table.rows.len() > 3 && (counts_from(0) || counts_from(1))
}

fn first_column(table: &Table, first: usize, others: &[usize]) -> FirstColumn {
    let whole = |cell: &str| {
        rough_value(cell).filter(|value| value.fract() == 0.0 && value.abs() < 1e15).map(|value| value as i64)
    };
    let values = table.column(first).map(whole).collect::<Option<Vec<_>>>();
    let Some(values) = values.filter(|values| values.len() > 1) else { return FirstColumn::Coordinate };
    let is_written_whole = table.column(first).all(|cell| cell.parse::<i64>().is_ok());
    let column = WholeNumbers { table, others, values, is_written_whole };
    if column.values.windows(2).all(|pair| pair[1] == pair[0] + 1) {
        column.counting_up()
    } else if column.may_be_shuffled_ids() || column.may_be_repeated_ids() || column.may_be_ids_with_gaps() {
        FirstColumn::Either
    } else {
        FirstColumn::Coordinate
    }
}

/// A first column of whole numbers, and the other columns of numbers.
struct WholeNumbers<'a> {
    table: &'a Table,
    others: &'a [usize],
    values: Vec<i64>,
    /// NumPy writes an index as `0.0`, but a coordinate is far more often written so.
    is_written_whole: bool,
}

impl WholeNumbers<'_> {
    fn counting_up(&self) -> FirstColumn {
        let (rows, is_from_one) = (self.values.len(), self.values[0] == 1);
        let is_id =
            self.is_written_whole && (rows >= SURELY_COUNTING || is_from_one && self.others.len() > 1);
        match self.others.len() {
            2 if rows == 2 && self.is_written_whole && self.are_others_measured() => FirstColumn::Either,
            _ if rows == 2 => FirstColumn::Coordinate,
            _ if is_id => FirstColumn::Id,
            3.. => FirstColumn::Id,
            // Without the first column, all agents would be in one place.
            2 if self.others.iter().all(|&column| self.table.is_constant(column)) => FirstColumn::Coordinate,
            2 => FirstColumn::Either,
            _ if self.is_written_whole && (is_from_one || self.are_others_measured()) => FirstColumn::Either,
            _ => FirstColumn::CountingCoordinate,
        }
    }

    fn may_be_shuffled_ids(&self) -> bool {
        let rows = self.values.len();
        self.is_written_whole && rows >= SURELY_COUNTING && self.is_dense() && distinct(&self.values) == rows
    }

    /// As in 1, 2, 3, 1, 2, 3. A lattice goes round too, but its other columns stand still for each round.
    fn may_be_repeated_ids(&self) -> bool {
        let (rows, agents, least) = (self.values.len(), distinct(&self.values), self.least());
        let goes_round = (3..rows).contains(&agents)
            && self.values.iter().zip(0..).all(|(value, row)| value - least == row % agents as i64);
        let (true, &[x, y]) = (goes_round, self.others) else { return false };
        let places = distinct(self.table.column(x).zip(self.table.column(y)));
        places >= agents && places * agents > rows
    }

    fn may_be_ids_with_gaps(&self) -> bool {
        let is_rising = self.is_written_whole && self.values.is_sorted_by(|one, next| one < next);
        self.others.len() == 2
            && self.values.len() > 3
            && self.least() >= 0
            && (self.is_dense() || is_rising)
            && self.are_others_measured()
    }

    /// The columns of a lattice repeat their values, and its whole numbers are no sign of ids.
    fn are_others_measured(&self) -> bool {
        let is_measured = |&column: &usize| {
            self.table.has_fractions(column) && distinct(self.table.column(column)) * 2 > self.values.len()
        };
        self.others.iter().all(is_measured)
    }

    /// Whether the values fill at least half of their range.
    fn is_dense(&self) -> bool {
        let (different, least) = (distinct(&self.values), self.least());
        different > 1 && self.values.iter().all(|value| value - least < 2 * different as i64)
    }

    fn least(&self) -> i64 {
        self.values.iter().copied().min().unwrap_or(0)
    }
}
