//! The charts of `time`.

use spatial_pp_checks::Until;

use super::chart::figure;
use crate::base::words::grouped;
use crate::statistics::{Chart, RISK, Series, SizeSummary, Style, Timing};

const BINS: usize = 24;

impl Timing {
    /// Growth with n, if there are several sizes; the distribution at the largest; progress over time.
    /// Under noise, when nothing finishes, what the protocol measures takes their place.
    pub(crate) fn plot(&self) -> super::Figure {
        let mut charts = if !self.experiment.settings[0].is_ideal() { self.measures() } else { Vec::new() };
        if charts.is_empty() || self.rows.iter().any(|row| row.unfinished() < row.trials.len()) {
            charts.extend((self.rows.len() > 1).then(|| self.growth()));
            charts.extend(self.rows.last().map(|row| self.distribution(row)));
            // A protocol that has neither colours nor a measure of progress would get a flat line.
            let has_progress = |row: &SizeSummary| row.trials[0].curve.iter().any(|&(_, done)| done > 0);
            charts.extend(self.rows.iter().any(has_progress).then(|| self.progress()));
        }
        figure(&self.title(), &charts)
    }

    fn measures(&self) -> Vec<Chart> {
        let extras: Vec<_> = self.rows.iter().map(|row| row.extras(&self.experiment)).collect();
        let chart = |name: &String| {
            let found = self.rows.iter().zip(&extras).filter_map(|(row, extras)| {
                extras.iter().find(|extra| extra.key == *name).map(|extra| (row.n as f64, extra.estimate))
            });
            let series = Series::of_estimates("mean, 95% interval", found);
            Chart {
                title: name.replace('_', " "),
                axes: [
                    "agents".into(),
                    if name.ends_with("drift") { "per unit of parallel time" } else { "at the end" }.into(),
                ],
                is_log_log: series.points.iter().all(|[_, value]| *value > 0.0),
                series: vec![series],
            }
        };
        // An offset says nothing by itself; its drift does.
        extras
            .iter()
            .take(1)
            .flatten()
            .map(|extra| &extra.key)
            .filter(|name| !name.ends_with("offset"))
            .map(chart)
            .collect()
    }

    pub(super) fn quantity(&self) -> String {
        match (self.until(), self.experiment.faults.fault_at) {
            (Until::Lost, _) => "holding time".into(),
            (Until::Silent, Some(_)) => "parallel time from fault to silence".into(),
            (until, Some(_)) => format!("time from fault {until}"),
            (until, None) => format!("parallel time {until}"),
        }
    }

    fn growth(&self) -> Chart {
        let is_lower_bound = self.rows.iter().any(|row| self.is_lower_bound(row));
        let points =
            |value: fn(&SizeSummary) -> f64| self.rows.iter().map(move |row| [row.n as f64, value(row)]);
        let means = Series::of_estimates(
            if is_lower_bound { "mean (a lower bound)" } else { "mean, 95% interval" },
            self.rows.iter().map(|row| (row.n as f64, row.recovery.mean_estimate(RISK))),
        );
        let ([first, _], [last, height]) = (means.points[0], means.points[means.points.len() - 1]);
        let predicted = self.experiment.predicted.map(|growth| {
            let sizes = (0..=20).map(|step| first * (last / first).powf(f64::from(step) / 20.0));
            Series::new(
                format!("predicted {growth}"),
                Style::Dashed,
                sizes.map(|n| [n, height * growth.at(n) / growth.at(last)]),
            )
        });
        let maxima = Series::new("maximum", Style::Line, points(|row| row.recovery.quantile(1.0)));
        Chart {
            title: self.fit.as_ref().map_or("Growth".into(), |fit| match fit.with_log_term {
                Some(exponent) => format!("Growth: exponent {exponent}"),
                None => format!("Growth: straight slope {}", fit.straight),
            }),
            axes: ["agents".into(), self.quantity()],
            is_log_log: true,
            series: [means].into_iter().chain(predicted).chain([maxima]).collect(),
        }
    }

    fn distribution(&self, row: &SizeSummary) -> Chart {
        let (low, high) = (row.recovery.quantile(0.0), row.recovery.quantile(1.0));
        let bins = BINS.min(row.trials.len().isqrt() + 1);
        let width = if high > low { (high - low) / bins as f64 } else { 1.0 };
        let mut counts = vec![0.0; bins + 1];
        row.recovery
            .values()
            .iter()
            .for_each(|time| counts[(((time - low) / width) as usize).min(bins - 1)] += 1.0);
        let name = match row.unfinished() {
            0 => String::new(),
            unfinished => format!("with {unfinished} unfinished, at the time limit"),
        };
        Chart {
            title: format!("Distribution at n = {}", grouped(row.n)),
            axes: [self.quantity(), "trials".into()],
            is_log_log: false,
            series: vec![Series::new(
                name,
                Style::Bars,
                counts.iter().enumerate().map(|(bin, &count)| [low + width * bin as f64, count]),
            )],
        }
    }

    fn progress(&self) -> Chart {
        let curve = |row: &SizeSummary| {
            let points =
                row.trials[0].curve.iter().map(|&(time, done)| [time, 100.0 * done as f64 / row.n as f64]);
            Series::new(format!("n = {}", grouped(row.n)), Style::Line, points)
        };
        Chart {
            title: "Progress over time, in the first trial".into(),
            axes: ["parallel time".into(), "% of agents that are done".into()],
            is_log_log: false,
            series: self.rows[self.rows.len().saturating_sub(6)..].iter().map(curve).collect(),
        }
    }
}
