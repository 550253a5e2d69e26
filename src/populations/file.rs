use std::path::{Path, PathBuf};

use super::{Population, positions};
use crate::base::Error;
use crate::populations::positions::DecimalMark;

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
    columns: Vec<String>,
    mark: Option<DecimalMark>,
}

impl PositionFile {
    /// The file at this path. Its format, columns and decimal mark are detected.
    pub fn new(path: impl AsRef<Path>) -> Self {
        Self { path: path.as_ref().into(), columns: Vec::new(), mark: None }
    }

    /// Chooses the coordinate columns, by name or by number from 1.
    pub fn columns(self, columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), ..self }
    }

    /// Says whether `1,234` is a fraction (true) or more than a thousand (false).
    pub fn decimal_comma(self, is_comma: bool) -> Self {
        Self { mark: Some(if is_comma { DecimalMark::Comma } else { DecimalMark::Point }), ..self }
    }

    /// Reads the file. One that can be understood in two ways is refused, with the reason.
    pub fn read(&self) -> Result<Population, Error> {
        let file = positions::read(&self.path, &self.columns, self.mark).map_err(Error::of)?;
        Ok(Population::of_file(file, &self.path))
    }
}
