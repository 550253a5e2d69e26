//! What `time` and `merge` print.

use serde_json::{Map, Value, json};
use spatial_pp_checks::{Until, judge};
use spatial_pp_spec::Rational;

use super::{Tone, paint, shortcuts};
use crate::base::words::{counted, grouped, printable, rounded, table};
use crate::simulation::{Ending, caveats, sampling_caveat};
use crate::statistics::tail::{LEAST_EFFECTIVE, Splitting, Tail};
use crate::statistics::{
    BoundTest, Estimate, Experiment, Extra, Part, RISK, Sample, SizeSummary, Support, Timing, Trial,
};
use crate::subject::Prediction;

const QUANTILES: [(&str, f64); 4] = [("median", 0.5), ("q90", 0.9), ("q99", 0.99), ("max", 1.0)];

impl SizeSummary {
    fn fields(&self, experiment: &Experiment) -> Map<String, Value> {
        let (mean, correct) = (self.time.mean_estimate(RISK), self.until_correct(experiment.until));
        let fixed = [
            ("n", json!(self.n)),
            ("trials", json!(self.trials.len())),
            ("unfinished", json!(self.unfinished())),
            ("failed", json!(self.failed())),
            ("mean", json!(mean.value)),
            ("standard_error", json!(self.time.standard_error())),
            ("standard_deviation", json!(self.time.standard_deviation())),
            ("mean_low", json!(mean.low)),
            ("mean_high", json!(mean.high)),
            ("mean_until_correct", json!(correct.as_ref().map(Sample::mean))),
            ("standard_error_until_correct", json!(correct.as_ref().map(Sample::standard_error))),
        ];
        let quantiles = QUANTILES.map(|(name, level)| (name, json!(self.time.quantile(level))));
        let extras = self.extras(experiment).into_iter().flat_map(|Extra { key, trials, estimate }| {
            let partial = (trials < self.trials.len()).then(|| ("_trials", json!(trials)));
            [("", json!(estimate.value)), ("_low", json!(estimate.low)), ("_high", json!(estimate.high))]
                .into_iter()
                .chain(partial)
                .map(move |(suffix, number)| (format!("{key}{suffix}"), number))
        });
        fixed
            .into_iter()
            .chain(quantiles)
            .chain(
                Some(self.sampled(experiment.until))
                    .filter(|&count| count > 0)
                    .map(|count| ("sampled", json!(count))),
            )
            .map(|(name, value)| (name.to_owned(), value))
            .chain(extras)
            .chain(
                self.ensembles()
                    .zip(experiment.splitting)
                    .map(|(tail, splitting)| ("tail".into(), tail_json(&tail, splitting))),
            )
            .collect()
    }
}

fn tail_json(Tail { effective, estimate, .. }: &Tail, Splitting { time, .. }: Splitting) -> Value {
    json!({
        "parallel_time": time,
        "probability": estimate.map(|estimate| estimate.value),
        "low": estimate.map(|estimate| estimate.low),
        "high": estimate.map(|estimate| estimate.high),
        "effective_trials": effective,
    })
}

/// Why a tail is inconclusive, and what may help.
fn advice(tail: &Tail, trials: usize) -> String {
    let why = match tail.effective {
        0.0 => "no copy was late, so the chance is 0 or beyond reach".into(),
        _ if tail.unseen.is_some() => format!(
            "the coins of a meeting have an outcome with a chance of {}, which so few copies may never see; use more --copies or --trials",
            rounded(tail.unseen.unwrap_or_default(), 2)
        ),
        _ if (trials as f64) < 2.0 * LEAST_EFFECTIVE => {
            format!("it rests on too few trials; use at least {}", 2.0 * LEAST_EFFECTIVE)
        }
        effective => format!(
            "the trials disagree, and in effect only {effective:.1} of them count, where {LEAST_EFFECTIVE} must. \
             More --copies may help, or a better measure of `progress`"
        ),
    };
    format!("{}: {why}", paint("inconclusive", Tone::Unsure))
}

fn least_sure(predictions: &[Prediction]) -> Option<&Prediction> {
    predictions.iter().max_by_key(|prediction| prediction.source.is_some())
}

fn source_of(prediction: &Prediction) -> String {
    format!("The predicted mean is {}.\n", printable(prediction.source.as_deref().unwrap_or("exact")))
}

/// The lines and the JSON for the bounds that `time` has tested.
pub fn tests_of_bounds(tests: &[BoundTest], verdict: Support) -> (String, Value) {
    let line = |BoundTest { bound, verdict, explanation }: &BoundTest| {
        let tone = match verdict {
            Support::Consistent => Tone::Good,
            Support::Inconclusive => Tone::Unsure,
            Support::Contradicted => Tone::Bad,
        };
        format!("\nthe mean is {}: {}\n  {explanation}.\n", printable(bound), paint(verdict, tone))
    };
    (tests.iter().map(line).collect(), json!({ "verdict": verdict, "bounds": tests }))
}

/// The same for a comparison with another protocol.
pub fn comparison(own: &Timing, other: &Timing) -> (String, Value) {
    let ratios = own.ratios_to(other);
    let ratio_at = |row: &SizeSummary| ratios.iter().find(|(n, _)| *n == row.n).map(|(_, ratio)| *ratio);
    let line = |row: &SizeSummary| {
        let ratio = ratio_at(row)
            .map_or("unknown, since some trials failed or did not finish".into(), |ratio| ratio.to_string());
        let at_least = if other.is_lower_bound(row) { "≥ " } else { "" };
        vec![grouped(row.n), format!("{at_least}{:.3}", row.recovery.mean()), ratio]
    };
    let header = [
        "n",
        if other.experiment.faults.fault_at.is_some() { "its mean since the fault" } else { "its mean" },
        "ratio of the means [95%]",
    ]
    .map(String::from)
    .into();
    let lines: Vec<_> = [header].into_iter().chain(other.rows.iter().map(line)).collect();
    let entry = |row: &SizeSummary| {
        let ratio = ratio_at(row);
        json!({ "n": row.n, "ratio": ratio.map(|ratio| ratio.value), "interval": ratio.map(|ratio| [ratio.low, ratio.high]) })
    };
    // Its time until correct is not printed here.
    let caveats = if other.until() == Until::Lost { other.caveats() } else { other.caveats_on_silence() };
    let remarks = shortcuts::line(other.shortcuts()).into_iter().chain(caveats.into_iter().map(String::from));
    let mut json = other.json();
    json["ratios"] = other.rows.iter().map(entry).collect();
    (
        format!(
            "\nversus {}; a ratio below 1 means that the first is faster\n{}{}",
            printable(&other.experiment.title),
            table(&lines, 0),
            remarks.map(|line| line + "\n").collect::<String>()
        ),
        json,
    )
}

impl Timing {
    pub(crate) fn title(&self) -> String {
        let Experiment { title, trials, seed, faults, .. } = &self.experiment;
        let fault = faults.fault_at.map_or(String::new(), |time| {
            format!(", {} corrupted and {} moved at time {time}", faults.corrupt, faults.moved)
        });
        let shard = if self.shard == Part::WHOLE { String::new() } else { format!(", shard {}", self.shard) };
        let selection = self
            .experiment
            .selection
            .as_ref()
            .map_or(String::new(), |text| format!(".\n{}", printable(text)));
        format!("{}{fault}, {}, seed {seed}{shard}{selection}", printable(title), counted(trials, "trial"))
    }

    pub(crate) fn text(&self) -> String {
        let header = [
            "n",
            "trials",
            "unfinished",
            "failed",
            "mean",
            "± 95%",
            "median",
            "90%",
            "99%",
            "max",
            "until correct",
        ];
        let line = |row: &SizeSummary| {
            let (mean, at_least) =
                (row.time.mean_estimate(RISK), if self.is_lower_bound(row) { "≥ " } else { "" });
            let counts = [row.n, row.trials.len(), row.unfinished(), row.failed()].map(grouped);
            let means = [format!("{at_least}{:.3}", mean.value), format!("{:.3}", mean.high - mean.value)];
            let about = if row.sampled(self.until()) > 0 { "≈ " } else { "" };
            let correct = row
                .until_correct(self.until())
                .map_or("unknown".into(), |sample| format!("{about}{:.3}", sample.mean()));
            counts
                .into_iter()
                .chain(means)
                .chain(QUANTILES.map(|(_, level)| format!("{:.2}", row.time.quantile(level))))
                .chain([correct])
                .collect()
        };
        let mut lines: Vec<Vec<_>> =
            [header.map(String::from).into()].into_iter().chain(self.rows.iter().map(line)).collect();
        if self.until() == Until::Correct {
            lines.iter_mut().for_each(|line| drop(line.pop()));
        }
        let predictions = self.predictions();
        if !predictions.is_empty() {
            let cells = predictions.iter().map(|prediction| format!("{:.3}", prediction.mean));
            lines
                .iter_mut()
                .zip(["predicted".into()].into_iter().chain(cells))
                .for_each(|(line, cell)| line.insert(6, cell));
        }
        let mut text = format!("{}\nparallel time {}\n{}", self.title(), self.until(), table(&lines, 0));

        text.extend(least_sure(&predictions).map(source_of));

        let extra = |row: &SizeSummary, Extra { key, trials, estimate }: Extra| {
            let interval = format!("[{}, {}]", rounded(estimate.low, 4), rounded(estimate.high, 4));
            vec![
                format!("n = {}", grouped(row.n)),
                printable(&key).replace('_', " "),
                rounded(estimate.value, 4),
                interval,
                if trials < row.trials.len() {
                    format!("over the {} with it", counted(trials, "trial"))
                } else {
                    String::new()
                },
            ]
        };
        let extras: Vec<_> = self
            .rows
            .iter()
            .flat_map(|row| row.extras(&self.experiment).into_iter().map(|each| extra(row, each)))
            .collect();
        if !extras.is_empty() {
            text += &format!("means and chances, with 95% intervals\n{}", table(&extras, 5));
        }
        if let Some(Splitting { time, copies }) = self.experiment.splitting {
            text += &format!(
                "P(parallel time > {time}) with its 95% interval, by splitting {} copies in each trial\n",
                grouped(copies)
            );
            for (row, tail) in self.rows.iter().filter_map(|row| Some((row, row.ensembles()?))) {
                let shown = tail.estimate.map_or_else(
                    || advice(&tail, row.trials.len()),
                    |Estimate { value, low, high }| {
                        format!("{} [{}, {}]", rounded(value, 3), rounded(low, 3), rounded(high, 3))
                    },
                );
                text += &format!("n = {}  {shown}\n", grouped(row.n));
            }
            text += "This covers the ways of being late that some copy has found; see docs/tails.md.\n";
        }
        if let Some(fit) = &self.fit {
            text += &fit
                .with_log_term
                .map_or(String::new(), |exponent| format!("exponent {exponent} in a·n^b + c·ln n; "));
            text += &format!("straight slope {} on log–log axes", fit.straight);
            text += &self
                .experiment
                .predicted
                .map_or("\n".into(), |growth| format!("; predicted growth {growth}\n"));
        }
        text.extend(shortcuts::line(&self.experiment.shortcuts).map(|line| line + "\n"));
        text.extend(self.caveats().into_iter().map(|caveat| format!("{caveat}\n")));
        text.extend(self.remarks().into_iter().flatten().map(|remark| format!("{remark}\n")));
        text
    }

    /// A trial that has failed did fall silent, but would never have reached any other end.
    pub(super) fn is_lower_bound(&self, row: &SizeSummary) -> bool {
        row.unfinished() > 0 || row.failed() > 0 && self.until() != Until::Silent
    }

    /// What the table must not be read without.
    fn remarks(&self) -> [Option<&'static str>; 4] {
        let any = |test: fn(&Trial) -> bool| self.rows.iter().flat_map(|row| &row.trials).any(test);
        let of_ending = match self.ending() {
            Ending::Stabilised => None,
            Ending::Reached => (self.until() == Until::Correct)
                .then_some("A trial ends when it is first correct. It is not known to stay so."),
            Ending::Unfinished => Some(
                "Unfinished trials count with the time at which they were stopped, so their rows are lower bounds and are not fitted.",
            ),
            Ending::Wrong => {
                Some("Failed trials fell silent without being correct. Their rows are not fitted.")
            }
            Ending::Disconnected => {
                Some("In failed trials the network is disconnected; `run` says who is cut off.")
            }
        };
        [
            of_ending,
            any(|trial| trial.is_holding && trial.ending == Ending::Stabilised).then_some(
                "Some trials became correct for good, so the mean is infinite. They count as unfinished, with all the time up to the limit.",
            ),
            any(|trial| trial.is_holding && trial.ending == Ending::Unfinished && !trial.stopped_correct)
                .then_some("Some trials were stopped before they were first correct, and count as 0."),
            (self.until() == Until::Silent && any(|trial| trial.stopped_correct)).then_some(
                "Some trials were correct when they were stopped. If the protocol never falls silent, use --until correct or --holding.",
            ),
        ]
    }

    fn caveats_on_silence(&self) -> Vec<&'static str> {
        let hides_coins = self.rows.iter().flat_map(|row| &row.trials).any(|trial| trial.hides_coins);
        caveats(hides_coins, self.experiment.trusts_idle)
    }

    pub(super) fn caveats(&self) -> Vec<&'static str> {
        let is_sampled = self.rows.iter().any(|row| row.sampled(self.until()) > 0);
        self.caveats_on_silence()
            .into_iter()
            .chain(is_sampled.then(|| sampling_caveat(self.until())))
            .collect()
    }

    pub(crate) fn json(&self) -> Value {
        let fit = self.fit.as_ref().map(|fit| {
            let (exponent, straight) = (fit.exponent(), fit.straight);
            json!({
                "model": if fit.with_log_term.is_some() { "a*n^b + c*ln(n)" } else { "a*n^b" },
                "exponent": exponent.value,
                "interval": [exponent.low, exponent.high],
                "straight_slope": straight.value,
                "straight_interval": [straight.low, straight.high],
                "predicted": self.experiment.predicted.map(|growth| growth.to_string()),
            })
        });
        let (settings, rows) = (&self.experiment.settings[0], self.json_rows());
        let predictions = self.predictions();
        let prediction = least_sure(&predictions).map(|prediction| {
            let means: Vec<_> = predictions.iter().map(|prediction| prediction.mean).collect();
            json!({ "exact": prediction.source.is_none(), "means": means })
        });
        json!({ "protocol": settings.protocol, "k": settings.k, "seed": self.experiment.seed, "until": self.until(), "rows": rows, "fit": fit, "prediction": prediction, "caveats": self.caveats(), "shortcuts": self.experiment.shortcuts, "selection": self.experiment.selection })
    }

    pub(super) fn json_rows(&self) -> Vec<Map<String, Value>> {
        let row = |row: &SizeSummary| {
            let parameters =
                self.parameters_of(row).into_iter().map(|(key, value)| (key, json_number(value)));
            row.fields(&self.experiment).into_iter().chain(parameters).collect()
        };
        self.rows.iter().map(row).collect()
    }
}

pub(super) fn json_number(value: &Rational) -> Value {
    value.to_string().parse::<i64>().map_or_else(|_| json!(judge::approximate(value)), Value::from)
}
