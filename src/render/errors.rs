//! The error of the labels over time, as a table and as a chart.

use std::path::Path;

use spatial_pp_checks::judge::approximate;

use crate::base::{Error, ensure, files};
use crate::library::Ran;
use crate::simulation::{RMS_ERROR, Sighting};
use crate::statistics::{Chart, Series, Style};

impl Ran {
    /// Writes [the errors](Self::errors) as CSV, with the columns `time`, `labelled` and `rms_error`.
    pub fn save_errors(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        ensure!(!self.errors().is_empty(), "the run kept no errors; ask for them with `keep_errors`");
        let row = |Sighting { time, labelled, error }: &Sighting| {
            format!("{time},{labelled},{}\n", error.map_or(String::new(), |error| error.to_string()))
        };
        let rows: String = self.errors().iter().map(row).collect();
        files::write_text(path.as_ref(), &format!("time,labelled,{RMS_ERROR}\n{rows}"))
    }

    /// `None` unless there are two errors to draw.
    pub(super) fn error_chart(&self) -> Option<Chart> {
        let mut points =
            Vec::from_iter(self.errors().iter().filter_map(|seen| Some([seen.time, seen.error?])));
        // Errors fall through many orders of magnitude, but logarithmic axes cannot show a 0.
        let is_log_log = points.len() > 2 && points[1..].iter().all(|&[_, error]| error > 0.0);
        points.retain(|&[time, error]| !is_log_log || time > 0.0 && error > 0.0);
        let &[[first, _], .., [last, _]] = points.as_slice() else { return None };
        let level = |accuracy| {
            Series::new("accuracy", Style::Dashed, [first, last].map(|time| [time, approximate(accuracy)]))
        };
        Some(Chart {
            title: "The error of the labels".into(),
            axes: ["parallel time".into(), "root mean square error".into()],
            is_log_log,
            series: [Series::new("error", Style::Line, points)]
                .into_iter()
                .chain(self.world().accuracy().map(level))
                .collect(),
        })
    }
}
