//! The files that `time --csv` and `--trials-csv` write.

use std::io::Write;

use serde_json::{Map, Value, json};
use spatial_pp_checks::Until;

use super::timing::json_number;
use crate::base::words::spreadsheet_text;
use crate::base::{Error, Result};
use crate::statistics::{TRIAL_COLUMNS, Timing, Trial};

/// The heading and the cell of a last column that says what was timed, unless that is silence.
fn until_column(timings: &[Timing]) -> [Option<String>; 2] {
    let until = timings.first().map(Timing::until).filter(|&until| until != Until::Silent);
    [until.map(|_| "until".into()), json!(until).as_str().map(String::from)]
}

/// The rows of the JSON, with a column for each part of a tail.
pub fn write_csv(timings: &[Timing], out: &mut dyn Write) -> Result<()> {
    let flattened = |mut row: Map<String, Value>| {
        if let Some(Value::Object(tail)) = row.get("tail").cloned() {
            row.shift_remove("tail");
            row.extend(tail.into_iter().map(|(key, value)| (format!("tail_{key}"), value)));
        }
        row
    };
    let rows: Vec<_> = timings.iter().flat_map(Timing::json_rows).map(flattened).collect();
    let columns: Map<_, _> = rows.iter().flatten().map(|(name, _)| (name.clone(), Value::Null)).collect();
    let (mut writer, [heading, until]) = (csv::Writer::from_writer(out), until_column(timings));
    writer
        .write_record(columns.keys().map(|name| spreadsheet_text(name)).chain(heading))
        .map_err(Error::file)?;
    for row in &rows {
        writer
            .write_record(
                columns
                    .keys()
                    .map(|name| {
                        row.get(name).filter(|value| !value.is_null()).map_or(String::new(), Value::to_string)
                    })
                    .chain(until.clone()),
            )
            .map_err(Error::file)?;
    }
    Ok(writer.flush()?)
}

pub fn write_trials_csv(timings: &[Timing], out: &mut dyn Write) -> Result<()> {
    let rows: Vec<_> = timings
        .iter()
        .flat_map(|timing| timing.rows.iter().map(|row| (row, timing.parameters_of(row))))
        .collect();
    let names =
        rows.iter().take(1).flat_map(|(_, parameters)| parameters).map(|(key, _)| spreadsheet_text(key));
    let (mut writer, [heading, until]) = (csv::Writer::from_writer(out), until_column(timings));
    writer
        .write_record(TRIAL_COLUMNS.map(String::from).into_iter().chain(names).chain(heading))
        .map_err(Error::file)?;
    for (row, parameters) in &rows {
        for trial in &row.trials {
            let Trial { n, number, interactions, ending, resets, .. } = trial;
            let ending = format!("{ending:?}").to_lowercase();
            let correct = if trial.has_settled(timings[0].until()) {
                trial.time_until_correct().to_string()
            } else {
                String::new()
            };
            let cells: [&dyn ToString; 7] =
                [n, number, &ending, interactions, &trial.time(), &correct, &resets.len()];
            let values = parameters.iter().map(|(_, value)| json_number(value).to_string());
            writer
                .write_record(cells.map(ToString::to_string).into_iter().chain(values).chain(until.clone()))
                .map_err(Error::file)?;
        }
    }
    Ok(writer.flush()?)
}
