//! How many agents were in each kind of state over time, as a table and as a chart.

use std::io::Write;
use std::path::Path;

use spatial_pp_checks::Colour;

use super::markers::{self, Marker};
use crate::base::words::spreadsheet_text;
use crate::base::{Error, InContext, Result, files};
use crate::library::Ran;
use crate::simulation::Kinds;
use crate::statistics::{Chart, Series, Style};

/// The palette has so many colours. As many more kinds are dashed, and the rest are drawn as one.
const COLOURS: usize = 6;

impl Ran {
    /// Writes CSV with the parallel `time` and a column for each kind of state. The run must have had
    /// [`keep_counts`](crate::Run::keep_counts).
    ///
    /// Without queries, a kind is a state as [`describe`](spatial_pp_checks::Problem::describe) gives it, if those are at most
    /// 16 or agents are alike. Otherwise it is a colour, or if there is only one colour, done and not done.
    pub fn save_counts(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let kinds =
            self.end.kinds.as_ref().context("the run kept no counts; ask for them with `keep_counts`");
        kinds.and_then(|kinds| files::write_file(path.as_ref(), |out| write(kinds, out)))
    }
}

fn write(kinds: &Kinds, out: &mut dyn Write) -> Result<()> {
    let heading = |name: &String| if name == "time" { "state time".into() } else { spreadsheet_text(name) };
    let mut writer = csv::Writer::from_writer(out);
    writer
        .write_record(["time".into()].into_iter().chain(kinds.names.iter().map(heading)))
        .map_err(Error::file)?;
    for (time, counts) in &kinds.rows {
        writer
            .write_record([time.to_string()].into_iter().chain(counts.iter().map(ToString::to_string)))
            .map_err(Error::file)?;
    }
    Ok(writer.flush()?)
}

/// Where the kinds are too many to tell apart, a second chart has their colours.
pub(super) fn charts(kinds: &Kinds) -> Vec<Chart> {
    let by_colour = kinds.by_colour.iter().filter(|_| kinds.names.len() > 2 * COLOURS);
    [chart("Agents in each kind of state", kinds)]
        .into_iter()
        .chain(by_colour.map(|colours| chart("Agents of each colour", colours)))
        .collect()
}

/// What a kind that is called after a colour is drawn with. White would not show.
fn ink(name: &str) -> Option<&'static str> {
    let colour = markers::COLOURS.into_iter().find(|&colour| Marker::of_colour(colour).name == name)?;
    Some(if colour == Colour::White { "#222" } else { Marker::of_colour(colour).fill })
}

fn chart(title: &str, kinds: &Kinds) -> Chart {
    let mut places: Vec<_> = (0..kinds.names.len()).collect();
    places.sort_by_cached_key(|&place| {
        std::cmp::Reverse(kinds.rows.iter().map(|(_, counts)| counts[place]).max())
    });
    let rare = if places.len() > 2 * COLOURS { places.split_off(2 * COLOURS - 1) } else { Vec::new() };
    places.sort_unstable();
    let named = places.into_iter().map(|place| (kinds.names[place].clone(), vec![place]));
    let others = (!rare.is_empty()).then(|| (format!("{} other kinds", rare.len()), rare));
    let are_colours = kinds.names.iter().all(|name| ink(name).is_some());
    let series = |(rank, (name, places)): (usize, (String, Vec<usize>))| {
        let sum = |counts: &[usize]| places.iter().map(|&place| counts[place]).sum::<usize>() as f64;
        let style = if rank < COLOURS { Style::Line } else { Style::Dashed };
        let points = kinds.rows.iter().map(|(time, counts)| [*time, sum(counts)]);
        Series {
            colour: ink(&name).filter(|_| are_colours),
            ..Series::new(format!("{name:.48}"), style, points)
        }
    };
    Chart {
        title: title.into(),
        axes: ["parallel time".into(), "agents".into()],
        is_log_log: false,
        series: named.chain(others).enumerate().map(series).collect(),
    }
}
