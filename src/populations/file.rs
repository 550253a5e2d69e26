use std::path::{Path, PathBuf};

use super::Population;
use super::population::Given;
use crate::base::Error;
use crate::positions::{self, DecimalMark, FirstRow, HashRows, Positions, ReadingChoices, RepeatedIds};

/// A position file, with the options that settle how to read it. `docs/positions.md` has the rules.
///
/// ```
/// let hall = spatial_pp::PositionFile::new("examples/hall.csv").columns(["2", "3"]).read()?;
/// assert_eq!(hall.dimension(), 2);
/// # Ok::<(), spatial_pp::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PositionFile {
    path: PathBuf,
    choices: ReadingChoices,
}

impl PositionFile {
    /// The file at this path. Its format, columns and decimal mark are detected.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().into(), choices: ReadingChoices::default() }
    }

    /// Chooses the coordinates, as `--columns` does: by name, by number from 1, or by a path into a record.
    pub fn columns(mut self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.choices.columns = columns.into_iter().map(Into::into).collect();
        self
    }

    /// Says where the agents are in JSON or YAML, as `--records` does.
    pub fn records(mut self, paths: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.choices.records = paths.into_iter().map(Into::into).collect();
        self
    }

    /// Gives the unit of each coordinate, as `--units` does.
    pub fn units(mut self, units: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.choices.units = units.into_iter().map(Into::into).collect();
        self
    }

    /// Says whether `1,234` is a fraction (true) or more than a thousand (false).
    pub fn decimal_comma(mut self, is_comma: bool) -> Self {
        self.choices.decimal = Some(if is_comma { DecimalMark::Comma } else { DecimalMark::Point });
        self
    }

    /// Says whether a first row of numbers is a header (true) or an agent (false), as `--first-row` does.
    pub fn first_row_is_header(mut self, is_header: bool) -> Self {
        self.choices.first_row = Some(if is_header { FirstRow::Header } else { FirstRow::Agent });
        self
    }

    /// Says whether rows such as `#a,1,2` are agents (true) or comments (false), as `--hash-rows` does.
    pub fn hash_rows_are_agents(mut self, are_agents: bool) -> Self {
        self.choices.hash_rows = Some(if are_agents { HashRows::Agents } else { HashRows::Comments });
        self
    }

    /// Takes the first row of each id (true) or lets every row be an agent (false), as `--repeated-ids` does.
    pub fn first_row_of_each_id(mut self, only_first: bool) -> Self {
        self.choices.repeated_ids = Some(if only_first { RepeatedIds::First } else { RepeatedIds::All });
        self
    }

    /// Leaves out the agents that have a blank coordinate, as `--skip-blank` does.
    pub fn skip_blank(mut self) -> Self {
        self.choices.skip_blank = true;
        self
    }

    /// Reads the file. One that can be understood in two ways is refused, with the reason.
    pub fn read(&self) -> Result<Population, Error> {
        positions::read(&self.path, &self.choices).map(Population::of_file)
    }
}

impl Population {
    /// The positions in a table, or in a JSON, YAML, TSPLIB or XYZ file. [`PositionFile`] has options for ambiguous ones.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        PositionFile::new(path).read()
    }

    pub(crate) fn of_file(file: Positions) -> Self {
        Self::of(Given { reading: Some(file.input.summary()), points: file.points }, file.ids)
    }
}
