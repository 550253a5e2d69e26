//! One experiment for each value of a parameter.

use std::collections::BTreeSet;

use serde_json::{Value, json};
use spatial_pp_checks::judge::approximate;

use super::chart::figure;
use super::timing::json_number;
use crate::base::words::{counted, grouped, printable};
use crate::statistics::{Chart, RISK, Series, SizeSummary, Timing};

/// `results` has the JSON that each would have by itself.
pub fn json(timings: &[Timing], results: Vec<Value>) -> Value {
    let swept: Vec<_> = timings.iter().filter_map(|timing| timing.swept.as_ref()).collect();
    let (name, values) = (
        swept.first().map(|(name, _)| name),
        Vec::from_iter(swept.iter().map(|(_, value)| json_number(value))),
    );
    json!({
        "protocol": results[0]["protocol"],
        "k": results[0]["k"],
        "seed": results[0]["seed"],
        "until": results[0]["until"],
        "rows": Vec::from_iter(timings.iter().flat_map(Timing::json_rows)),
        "fit": null,
        "caveats": BTreeSet::from_iter(timings.iter().flat_map(Timing::caveats)),
        "sweep": { "parameter": name, "values": values, "results": results },
    })
}

/// The mean against the value, for each size. A mean that is not known is left out.
pub fn plot(timings: &[Timing]) -> super::Figure {
    let (first, name) = (&timings[0], timings[0].swept.as_ref().map_or("", |(name, _)| name));
    let is_known = |row: &&SizeSummary| row.untimed() == 0;
    let series = |place: usize| {
        let means = timings.iter().filter_map(|timing| {
            let row = timing.rows.get(place).filter(is_known)?;
            Some((approximate(&timing.swept.as_ref()?.1), row.recovery.mean_estimate(RISK)))
        });
        Series::of_estimates(&format!("n = {}", grouped(first.rows[place].n)), means)
    };
    let unknown = timings.iter().flat_map(|timing| &timing.rows).filter(|row| !is_known(row)).count();
    let left_out = match unknown {
        0 => String::new(),
        _ => format!(". Left out: {} with failed or unfinished trials", counted(unknown, "mean")),
    };
    let (experiment, protocol) = (&first.experiment, printable(first.experiment.settings[0].name()));
    let chart = Chart {
        title: "Mean, with its 95% interval".into(),
        axes: [name.into(), first.quantity()],
        is_log_log: false,
        series: (0..first.rows.len()).map(series).collect(),
    };
    figure(
        &format!("{protocol}, {}, seed {}{left_out}", counted(experiment.trials, "trial"), experiment.seed),
        &[chart],
    )
}
