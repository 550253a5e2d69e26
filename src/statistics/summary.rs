//! The trials of an experiment, summed up for each size.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use spatial_pp_checks::Until;
use spatial_pp_spec::Rational;

use super::bounds::Bound;
use super::forecast::Forecast;
use super::keys::{Keys, reset_key};
use super::tail::Tail;
use super::{
    BoundTest, Column, Estimate, Experiment, Fit, Formula, Mean, MinorTerm, Part, RISK, Sample, Shard, Side,
    Statistic, Trial, critical_value,
};
use crate::base::{Error, Result};
use crate::simulation::Ending;
use crate::subject::{Catalog, Growth, Prediction, released};

/// The trials with one number of agents. Times are parallel times, by default until silence.
///
/// An unfinished trial counts with the time at which it was stopped. If there is one, the mean and
/// the quantiles are lower bounds.
pub struct SizeSummary {
    pub(crate) n: usize,
    pub(crate) trials: Vec<Trial>,
    pub(crate) time: Sample,
    /// The same from the fault on, if there was one. This is what is plotted, fitted and tested.
    pub(crate) recovery: Sample,
    keys: Arc<Keys>,
    /// The size of each trial's ensemble.
    copies: Option<usize>,
}

/// A mean or a chance that only some protocols and environments have.
pub struct Extra {
    pub key: String,
    /// How many trials reported it.
    pub trials: usize,
    pub estimate: Estimate,
}

/// The result of [`time`](crate::time()). `Display` gives the table that `spp time` prints.
pub struct Timing {
    pub(crate) experiment: Experiment,
    pub(crate) shard: Part,
    pub(crate) rows: Vec<SizeSummary>,
    pub(crate) fit: Option<Fit>,
    forecast: Option<Forecast>,
    /// The parameter and the value that tell this experiment from the others of a sweep.
    pub(crate) swept: Option<(String, Rational)>,
}

// A timing never changes once it is made, so a panic cannot leave it half changed. Releases have promised these.
impl UnwindSafe for Timing {}
impl RefUnwindSafe for Timing {}

impl SizeSummary {
    /// The number of agents.
    pub fn n(&self) -> usize {
        self.n
    }

    /// The trials, in the order of their numbers.
    pub fn trials(&self) -> &[Trial] {
        &self.trials
    }

    /// How many trials ended in this way.
    pub fn count(&self, ending: Ending) -> usize {
        self.trials.iter().filter(|trial| trial.ending == ending).count()
    }

    /// The mean time, with its 95% confidence interval.
    pub fn mean(&self) -> Estimate {
        self.time.mean_estimate(RISK)
    }

    /// The least time within which this share of the trials ended; 0.5 gives the median. A level
    /// that is not from 0 to 1 gives NaN.
    pub fn quantile(&self, level: f64) -> f64 {
        if (0.0..=1.0).contains(&level) { self.time.quantile(level) } else { f64::NAN }
    }

    /// The chance that a run takes longer than the time given to [`Time::tail`](crate::Time::tail), with its 95% interval.
    /// It is `None` if none was given, and if the estimate is inconclusive.
    pub fn tail(&self) -> Option<Estimate> {
        self.ensembles()?.estimate
    }

    pub(crate) fn ensembles(&self) -> Option<Tail> {
        Some(Tail::of(&self.trials.iter().map(|trial| trial.tail).collect::<Option<Vec<_>>>()?, self.copies?))
    }

    pub(crate) fn failed(&self) -> usize {
        self.count(Ending::Wrong) + self.count(Ending::Disconnected)
    }

    /// The trials that have not failed, and whose times are only lower bounds.
    pub(crate) fn unfinished(&self) -> usize {
        self.untimed() - self.failed()
    }

    /// The trials whose time is not known.
    pub(crate) fn untimed(&self) -> usize {
        self.trials.iter().filter(|trial| !trial.is_timed()).count()
    }

    /// `None` if it would mislead.
    pub(crate) fn until_correct(&self, until: Until) -> Option<Sample> {
        self.trials
            .iter()
            .all(|trial| trial.has_settled(until))
            .then(|| Sample::new(self.trials.iter().map(Trial::time_until_correct)))
    }

    /// How many trials have a time until correct, or a holding time, that is shown and rests on a sample.
    pub(crate) fn sampled(&self, until: Until) -> usize {
        let is_shown = until == Until::Lost || self.trials.iter().all(|trial| trial.has_settled(until));
        self.trials.iter().filter(|trial| is_shown && trial.is_sampled).count()
    }

    /// What only some protocols and environments have.
    pub(crate) fn extras(&self, experiment: &Experiment) -> Vec<Extra> {
        let over = |key: String, values: Vec<f64>| Extra {
            key,
            trials: values.len(),
            estimate: Sample::new(values.into_iter()).mean_estimate(RISK),
        };
        let mean = |key: &str, value: &dyn Fn(&Trial) -> f64| {
            over(key.into(), self.trials.iter().map(value).collect())
        };
        let mut extras = Vec::new();
        if experiment.faults.fault_at.is_some() {
            extras.push(over("recovery_time".into(), self.recovery.values().to_vec()));
        }
        let causes: BTreeSet<_> = self.trials.iter().flat_map(|trial| &trial.resets).collect();
        if !causes.is_empty() {
            extras.push(mean("rounds", &|trial| 1.0 + trial.resets.len() as f64));
        }
        for cause in causes {
            let count = |trial: &Trial| trial.resets.iter().filter(|&own| own == cause).count() as f64;
            extras.push(mean(&reset_key(cause), &count));
        }
        for (name, key) in &self.keys.events {
            let outcomes: Vec<_> = self.trials.iter().filter_map(|trial| trial.events.get(name)).collect();
            let (happened, trials) = (outcomes.iter().filter(|&&&happened| happened).count(), outcomes.len());
            extras.extend((trials > 0).then(|| Extra {
                key: key.clone(),
                trials,
                estimate: Estimate::of_chance(happened, trials, RISK),
            }));
        }
        for (name, key) in &self.keys.measures {
            let reported =
                self.trials.iter().filter_map(|trial| Some((trial.time(), *trial.measures.get(name)?)));
            let values: Vec<_> = reported.clone().map(|(_, (_, last))| last).collect();
            extras.extend((!values.is_empty()).then(|| over(key.clone(), values)));
            let drifts: Vec<_> =
                reported.filter_map(|(time, (first, last))| Some((last - first?) / time)).collect();
            if !experiment.settings[0].is_ideal() && name.ends_with("offset") && !drifts.is_empty() {
                extras.push(over(format!("{key}_drift"), drifts));
            }
        }
        extras
    }
}

impl Timing {
    pub(crate) fn of(Shard { experiment, shard, trials, .. }: Shard, catalog: &Catalog) -> Self {
        let (keys, mut by_size) = (Arc::new(Keys::of(&trials)), BTreeMap::<_, Vec<_>>::new());
        trials.into_iter().for_each(|trial| by_size.entry(trial.n).or_default().push(trial));
        let row = |(n, mut trials): (usize, Vec<Trial>)| {
            trials.sort_by_key(|trial| trial.number);
            let since = |start: f64| Sample::new(trials.iter().map(|trial| (trial.time() - start).max(0.0)));
            SizeSummary {
                n,
                time: since(0.0),
                recovery: since(experiment.faults.fault_at.unwrap_or(0.0)),
                trials,
                keys: Arc::clone(&keys),
                copies: experiment.splitting.map(|splitting| splitting.copies),
            }
        };
        let rows: Vec<_> = by_size.into_iter().map(row).collect();
        let complete = rows.iter().filter(|row| row.untimed() == 0);
        let means: Vec<_> = complete
            .map(|row| Mean {
                n: row.n as f64,
                value: row.recovery.mean(),
                standard_error: row.recovery.standard_error(),
            })
            .collect();
        let fit = Fit::of(&means, experiment.predicted != Some(Growth::Logarithmic));
        Self { forecast: Forecast::of(&experiment, catalog), experiment, shard, rows, fit, swept: None }
    }

    /// The names of the protocol's [shortcuts](spatial_pp_checks::Shortcuts) on which the trials may rest.
    pub fn shortcuts(&self) -> Vec<&str> {
        self.experiment.shortcuts.iter().map(String::as_str).collect()
    }

    /// One for each row, or none.
    pub(crate) fn predictions(&self) -> Vec<Prediction> {
        self.rows
            .iter()
            .map(|row| self.forecast.as_ref()?.at(row.n))
            .collect::<Option<_>>()
            .unwrap_or_default()
    }

    /// The keys and values of the parameters that a row names. The paper's were released without such columns, and
    /// so have one only in a sweep.
    pub(crate) fn parameters_of(&self, row: &SizeSummary) -> Vec<(String, &Rational)> {
        let Experiment { sizes, settings, .. } = &self.experiment;
        let own = sizes
            .iter()
            .zip(settings)
            .filter(|(n, _)| **n == row.n)
            .flat_map(|(_, settings)| &settings.parameters);
        let declared = own.filter(|(name, _)| released::place(name).is_none());
        let swept = self
            .swept
            .iter()
            .map(|(name, value)| (name, value))
            .filter(|(name, _)| released::place(name).is_some());
        declared.chain(swept).map(|(name, value)| (row.keys.of_parameter(name), value)).collect()
    }

    /// What was timed.
    pub fn until(&self) -> Until {
        self.experiment.until
    }

    /// A summary for each size, from the smallest to the largest.
    pub fn sizes(&self) -> &[SizeSummary] {
        &self.rows
    }

    /// The exponent b of a fit of a·n^b + c·ln n to the means, with its 95% interval. Where the sizes do not
    /// determine that, or the growth is known to be logarithmic, it is the straight slope: b in a·n^b.
    /// It is `None` unless all trials stabilised at two sizes that are far enough apart.
    pub fn exponent(&self) -> Option<Estimate> {
        self.fit.as_ref().map(Fit::exponent)
    }

    /// Tests whether the mean time is O(`bound`). `docs/statistics.md` has the method and its error rates.
    ///
    /// `bound` is a formula with `n`, numbers, `+ - * / ^`, `log`, `sqrt` and brackets. It is an error if that
    /// cannot be read, or is not positive. After a fault, the time counts from the fault.
    pub fn at_most(&self, bound: &str) -> Result<BoundTest, Error> {
        self.test(Side::AtMost, bound)
    }

    /// The same for Ω(`bound`).
    pub fn at_least(&self, bound: &str) -> Result<BoundTest, Error> {
        self.test(Side::AtLeast, bound)
    }

    fn test(&self, side: Side, bound: &str) -> Result<BoundTest> {
        let column = |row: &SizeSummary| Column {
            n: row.n as f64,
            sample: row.recovery.clone(),
            censored: row.untimed(),
        };
        let columns: Vec<_> = self.rows.iter().map(column).collect();
        let formula = &Formula::parse(bound)?;
        let bound = Bound { side, formula, statistic: Statistic::Mean, minor_term: MinorTerm::Logarithm };
        // A holding time is meant to be too long to wait for.
        let may_be_cut = self.until() == Until::Lost && self.rows.iter().all(|row| row.failed() == 0);
        if may_be_cut { bound.test_cut_times(&columns, RISK) } else { bound.test(&columns, RISK) }
    }

    /// For each size that both have, the ratio of this mean time to the other's, with its 95% interval. A size at
    /// which some trial failed or did not finish is left out, since its mean is not known.
    ///
    /// ```
    /// use spatial_pp::{paper, time};
    ///
    /// let [fast, slow] = [paper::greenish(), paper::leader()].map(|setup| time(setup).dimension(1).sizes([200]).run());
    /// let [(200, ratio)] = fast?.ratios_to(&slow?)[..] else { panic!() };
    /// assert!(ratio.high < 0.8);
    /// # Ok::<(), spatial_pp::Error>(())
    /// ```
    pub fn ratios_to(&self, other: &Self) -> Vec<(usize, Estimate)> {
        let is_known = |row: &&SizeSummary| row.untimed() == 0 && row.recovery.mean() > 0.0;
        let ratio = |own: &SizeSummary| {
            let theirs = other.rows.iter().filter(is_known).find(|row| row.n == own.n)?;
            // To first order, the error of the ratio's logarithm is a sum with a term for each trial. Trials with one
            // number may share their random stream, so their terms are added up before they are squared.
            let mut terms = BTreeMap::<_, f64>::new();
            for (timing, row, sign) in [(self, own, 1.0), (other, theirs, -1.0)] {
                let (start, mean, count) = (
                    timing.experiment.faults.fault_at.unwrap_or(0.0),
                    row.recovery.mean(),
                    row.trials.len() as f64,
                );
                for trial in &row.trials {
                    *terms.entry(trial.number).or_default() += sign
                        * ((trial.time() - start).max(0.0) / mean - 1.0)
                        / (count * (count - 1.0)).sqrt();
                }
            }
            let error = terms.values().map(|term| term * term).sum::<f64>().sqrt();
            let width = critical_value(RISK, own.trials.len().min(theirs.trials.len())) * error;
            Some((
                own.n,
                Estimate::around((own.recovery.mean() / theirs.recovery.mean()).ln(), width).map(f64::exp),
            ))
        };
        self.rows.iter().filter(is_known).filter_map(ratio).collect()
    }

    /// The worst ending of any trial.
    pub fn ending(&self) -> Ending {
        let occurs = |ending: &Ending| self.rows.iter().any(|row| row.count(*ending) > 0);
        [Ending::Disconnected, Ending::Wrong, Ending::Unfinished, Ending::Reached]
            .into_iter()
            .find(occurs)
            .unwrap_or(Ending::Stabilised)
    }
}
