//! What the statistical tests observe: the trials of a process, at several sizes.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use spatial_pp_checks::Limits;
use spatial_pp_checks::engine::Watch;

use super::context::{Context, Observation};
use crate::base::{Error, Result, parallel};
use crate::library::{Passage, Stage, Time, slowest};
use crate::populations::Population;
use crate::simulation::{Ending, Plan};
use crate::statistics::{MinorTerm, Trial, tail};
use crate::subject::Setup;

/// Which of a study's numbers is meant, and what it is called.
pub(crate) type Quantity = (usize, &'static str);

/// A stage's time stands in the places of both times of a run, so that either can be a rival of the other.
pub(crate) const TIME: Quantity = (0, "time");
/// The numbers of a whole run.
pub(crate) const UNTIL_SILENT: Quantity = (0, "time until silence");
pub(crate) const UNTIL_CORRECT: Quantity = (1, "time until correct");
pub(crate) const STABILISES: Quantity = (2, "chance of stabilising in time");
pub(crate) const UNIQUE_LEADER: Quantity = (3, "chance of a unique leader");
pub(crate) const RECOVERY: Quantity = (4, "time from the fault to silence");
/// The 1 gives a rate of growth to a wait that is always 0.
pub(crate) const LAG: Quantity = (5, "time from the last label to silence, plus 1,");
/// The numbers of a stage.
pub(crate) const INTERACTIONS: Quantity = (4, "number of interactions");
pub(crate) const HAPPENS: Quantity = (2, "chance that it happens");
pub(crate) const SUCCEEDS: Quantity = (3, "chance that it ends in silence");

pub(crate) const PASSES: Quantity = (0, "chance of passing");

/// The numbers of a far tail. The excess shows a slow growth sooner. But where it is about c log n − 1, it outgrows log n
/// at any size in reach, so a bound of that order is tested on the ratio.
pub(crate) const FAR_EXCESS: Quantity = (0, "excess of the quantile 1 − 1/n² over the median, in medians,");
pub(crate) const FAR_RATIO: Quantity = (1, "quantile 1 − 1/n², in medians,");

/// An ensemble is resampled so often in the time of a median run.
const LEGS_TO_THE_MEDIAN: f64 = 12.0;

/// A test of the tail needs many more trials than n, so its sizes are small.
pub(crate) const TAIL: Extent = ([8, 256], 4000);

/// The smallest and the largest size, and the number of trials at the first look.
pub(crate) type Extent = ([usize; 2], usize);

/// Which trials to run, at what size, and under which options.
struct Order {
    n: usize,
    trials: Range<usize>,
    seed: u64,
    threads: usize,
    limits: Limits,
}

type Sampler = Box<dyn Fn(Order) -> Result<Vec<Observation>, Error>>;

/// A process that is observed at several sizes.
pub(crate) struct Study {
    pub name: String,
    /// Studies share their trials if they have the same name and the same number here.
    identity: usize,
    /// They take the place of those that follow from the next two.
    given_sizes: Option<[usize; 3]>,
    pub minor_term: MinorTerm,
    smallest: usize,
    largest: usize,
    /// At the first look.
    trials: usize,
    sample: Sampler,
}

impl Study {
    fn new(name: String, ([smallest, largest], trials): Extent, sample: Sampler) -> Self {
        Self {
            name,
            identity: 0,
            given_sizes: None,
            minor_term: MinorTerm::Logarithm,
            smallest,
            largest,
            trials,
            sample,
        }
    }

    /// Whole runs, the same ones that `spp time` makes.
    pub fn runs(runs: Time, sizes: [usize; 2], trials: usize) -> Self {
        let fault_time = runs.fault_time();
        Self::observing(runs, (sizes, trials), move |trial| {
            let is_finished = matches!(trial.ending(), Ending::Stabilised | Ending::Reached);
            let is_unique = trial.event("unique_leader") == Some(true);
            let values = vec![
                trial.time(),
                trial.time_until_correct(),
                is_finished.into(),
                is_unique.into(),
                trial.time() - fault_time,
                1.0 + trial.time() - trial.time_until_correct(),
            ];
            Observation { values, is_finished }
        })
    }

    /// The same at the sizes that they have. Two protocols of a user may share a name, so these share no trials.
    pub fn of_a_user(runs: Time) -> Result<Self> {
        static MADE: AtomicUsize = AtomicUsize::new(1);
        let (sizes, trials) = runs.extent()?;
        Ok(Self {
            identity: MADE.fetch_add(1, Ordering::Relaxed),
            given_sizes: Some(sizes),
            ..Self::runs(runs, [0; 2], trials)
        })
    }

    /// Whether whole runs pass a test, which `words` describe. Its one number is [`PASSES`].
    pub fn passing(
        runs: Time,
        words: &str,
        extent: Extent,
        passes: impl Fn(&Trial) -> bool + 'static,
    ) -> Self {
        let name = format!("{}, where a run passes if {words}", runs.title());
        let observe =
            move |trial: &Trial| Observation { values: vec![passes(trial).into()], is_finished: true };
        Self::observing(runs, extent, observe).named(&name)
    }

    fn observing(runs: Time, extent: Extent, observe: impl Fn(&Trial) -> Observation + 'static) -> Self {
        let name = runs.title();
        let sample = move |Order { n, trials, seed, threads, limits }| {
            let runs = runs.clone().sizes([n]).first_trial(trials.start).trials(trials.end);
            let timing = runs.seed(seed).threads(threads).limits(limits).run()?;
            Ok(timing.sizes()[0].trials().iter().map(&observe).collect())
        };
        Self::new(name, extent, Box::new(sample))
    }

    /// The far tail of the same runs, by splitting. An observation is that of one ensemble of so many copies: by how many
    /// medians the time that is exceeded with chance n⁻² lies beyond the median.
    pub fn far_tail(runs: Time, sizes: [usize; 2], copies: usize) -> Self {
        let name = runs.title();
        let sample = move |Order { n, trials, seed, threads, limits }| {
            let (runs, watch) = (runs.clone().sizes([n]).seed(seed), Watch::new(&limits));
            let pilot = runs.clone().trials(9).threads(threads).limits(limits).run()?;
            let (subject, leg) =
                (&runs.subjects()?[0], pilot.sizes()[0].quantile(0.5) * n as f64 / LEGS_TO_THE_MEDIAN);
            parallel::map(&Vec::from_iter(trials), threads, |&number| {
                let ensemble = tail::ensemble(
                    subject,
                    &Plan::default(),
                    copies,
                    tail::ensemble_stream(seed, n, number),
                )?;
                let [median, far] =
                    tail::quantiles(ensemble, leg.ceil() as u64, [0.5, (n as f64).powi(-2)], &watch)?;
                Ok(Observation {
                    values: vec![far / median - 1.0, far / median],
                    is_finished: far.is_finite(),
                })
            })
        };
        Self::new(format!("{name}, by splitting {copies} copies"), (sizes, 30), Box::new(sample))
            .without_logarithmic_end()
    }

    /// Runs from the slowest start that a search finds at each size, on generic positions.
    pub fn from_slowest_start(
        name: &str,
        setup: Setup,
        dimension: usize,
        extent: Extent,
        rounds: usize,
    ) -> Self {
        let sample = move |Order { n, trials, seed, threads, limits }| {
            let search = slowest(setup.clone()).keeping_positions().rounds(rounds).trials(trials.end);
            let found =
                search.seed(seed).threads(threads).limits(limits).on(Population::generic(n, dimension))?;
            let observe =
                |trial: &Trial| Observation { values: vec![trial.time()], is_finished: trial.is_timed() };
            Ok(found.timing().sizes()[0].trials()[trials].iter().map(observe).collect())
        };
        Self::new(name.into(), extent, Box::new(sample))
    }

    /// A part of a run. `setting` gives it, and the population, for a number of agents. Unless it may end in
    /// silence, a trial that falls silent before its goal is censored.
    pub fn stage(
        name: String,
        extent: Extent,
        may_end_in_silence: bool,
        setting: impl Fn(usize) -> (Stage, Population) + 'static,
    ) -> Self {
        let sample = move |Order { n, trials, seed, threads, limits }| {
            let observe = |Passage { interactions, is_reached, is_silent }| Observation {
                values: [
                    [interactions as f64 / n as f64; 2].as_slice(),
                    &[f64::from(is_reached), f64::from(is_silent), interactions as f64],
                ]
                .concat(),
                is_finished: is_reached || is_silent && may_end_in_silence,
            };
            let (stage, population) = setting(n);
            let passages = stage
                .first_trial(trials.start)
                .trials(trials.end)
                .seed(seed)
                .threads(threads)
                .limits(limits)
                .on(population)?;
            Ok(passages.into_iter().map(observe).collect())
        };
        Self::new(name, extent, Box::new(sample))
    }

    /// Made-up times, for a test of the tests.
    #[cfg(test)]
    pub fn of_numbers(
        sizes: [usize; 2],
        trials: usize,
        draw: fn(f64, &mut spatial_pp_checks::Random) -> f64,
    ) -> Self {
        let sample = move |Order { n, trials, seed, .. }| {
            let time = |number| draw(n as f64, &mut crate::statistics::trial_stream(seed, n, number));
            Ok(trials.map(|number| Observation { values: vec![time(number)], is_finished: true }).collect())
        };
        Self::new(String::new(), (sizes, trials), Box::new(sample))
    }

    /// Trials are kept by name, so a process that its title does not describe needs a name of its own.
    pub fn named(self, name: &str) -> Self {
        Self { name: name.into(), ..self }
    }

    /// The sizes, of which the middle one shows whether the growth bends, and the trials at the first look.
    pub fn extent(&self, is_deep: bool) -> ([usize; 3], usize) {
        if let Some(sizes) = self.given_sizes {
            return (sizes, self.trials);
        }
        // The shape of a tail is tested at one size, since it needs so many trials.
        if self.largest == self.smallest {
            return ([self.largest; 3], self.trials);
        }
        // Such sizes are those at which the exact answer is in reach.
        if self.largest == self.smallest + 2 {
            return ([self.smallest, self.smallest + 1, self.largest], self.trials);
        }
        let (stretch, odd) = (if is_deep { 4 } else { 1 }, self.largest % 2);
        let largest = (self.largest - odd) * stretch;
        let middle = ((self.smallest - self.smallest % 2) * largest).isqrt().next_power_of_two();
        // A study of the tail keeps as many trials beyond its quantile.
        let trials = if self.trials > 8 * self.largest { self.trials * stretch } else { self.trials };
        ([self.smallest, middle + odd, largest + odd], trials)
    }

    /// For a stage that ends while most agents have yet to act.
    pub fn without_logarithmic_end(self) -> Self {
        Self { minor_term: MinorTerm::Constant, ..self }
    }

    /// The same process at other sizes.
    pub fn over(self, ([smallest, largest], trials): Extent) -> Self {
        Self { smallest, largest, trials, ..self }
    }

    /// A process whose observations are powers of this one's.
    pub fn raised_to(self, exponent: f64) -> Self {
        let sample = move |order| {
            let mut observations = (self.sample)(order)?;
            observations
                .iter_mut()
                .flat_map(|each| &mut each.values)
                .for_each(|value| *value = value.powf(exponent));
            Ok(observations)
        };
        Self { name: format!("{}, to the power {exponent}", self.name), sample: Box::new(sample), ..self }
    }

    /// The first so many trials. Each is run once, however many tests look at it.
    pub fn observe(
        &self,
        n: usize,
        trials: usize,
        limits: &Limits,
        context: &mut Context,
    ) -> Result<Vec<Observation>, Error> {
        let known = context.observations.entry((self.name.clone(), [self.identity, n])).or_default();
        if known.len() < trials {
            let (seed, threads) = (context.seed, context.threads);
            known.extend((self.sample)(Order {
                n,
                trials: known.len()..trials,
                seed,
                threads,
                limits: limits.clone(),
            })?);
        }
        Ok(known[..trials].to_vec())
    }
}
