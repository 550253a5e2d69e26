use std::io::Write;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde_json::Value;
use spatial_pp_checks::engine::{ExactInquiry, Horizon, Solved};
use spatial_pp_checks::{Expectation, Limits, Symmetry, Until, World};
use spatial_pp_spec::Rational;

use super::{DEFAULT_SEED, bounded, grids, started};
use crate::base::{Error, InContext, Result, ensure, machine, parallel};
use crate::populations::{Grid, Population};
use crate::simulation::interactions_within;
use crate::subject::{Format, Purpose, Request, Setup, Starts, Subject};

/// An approximate solution whose bound is above this has left the range of floating point.
const LARGEST_ERROR: f64 = 0.01;
/// A chance that equals a quantile's level may be rounded to either side of it.
const TIE: f64 = 1e-12;

/// Prepares the exact expected time, from the Markov chain. [`Expect::on`] solves it.
///
/// ```
/// use spatial_pp::{Population, Rational, expect, paper};
///
/// let expected = expect(paper::leader()).on(Population::generic(4, 2))?;
/// assert_eq!(expected.assert_stabilised().interactions(), Some(&Rational::fraction(329, 18)));
/// # Ok::<(), spatial_pp::Error>(())
/// ```
pub fn expect(protocol: impl Into<Setup>) -> Expect {
    Expect {
        setup: protocol.into(),
        seed: DEFAULT_SEED,
        limits: Limits::default(),
        until: None,
        starts: Starts::One,
        is_approximate: false,
        tail: None,
        levels: Vec::new(),
        request: Request { threads: machine::cores(), ..Request::default() },
    }
}

/// The options of an [`expect()`].
#[derive(Clone)]
#[must_use = "nothing is solved until `on` is called"]
pub struct Expect {
    setup: Setup,
    seed: u64,
    limits: Limits,
    until: Option<Until>,
    starts: Starts,
    is_approximate: bool,
    tail: Option<f64>,
    levels: Vec<f64>,
    request: Request,
}

impl Expect {
    common_options!();
    symmetry_option!();

    /// Chooses what is timed. The default is silence, or [`Until::Stable`] if the problem
    /// [needs none](spatial_pp_checks::Problem::needs_silence).
    pub fn until(self, until: Until) -> Self {
        Self { until: Some(until), ..self }
    }

    /// Chooses between one start, which is the default, the mean over all, and the worst. A [drawn](spatial_pp_checks::Start::drawn)
    /// start has its mean if it takes only whole numbers and coins from its generator, in up to four million ways.
    pub fn starts(self, starts: Starts) -> Self {
        Self { starts, ..self }
    }

    /// Also works out [the chance](Expected::tail) that a run takes longer than this parallel time.
    ///
    /// ```
    /// use spatial_pp::{Population, expect, paper};
    ///
    /// let expected = expect(paper::epidemic(2)).tail(5.0).quantiles([0.5]).on(Population::generic(6, 2))?;
    /// assert!((expected.tail().unwrap() - 0.0563).abs() < 1e-4 && expected.quantile(0.5) < Some(5.0));
    /// # Ok::<(), spatial_pp::Error>(())
    /// ```
    pub fn tail(self, parallel_time: f64) -> Self {
        Self { tail: Some(parallel_time), ..self }
    }

    /// Also works out [the quantiles](Expected::quantile) at these levels, each above 0 and below 1.
    pub fn quantiles(self, levels: impl IntoIterator<Item = f64>) -> Self {
        Self { levels: levels.into_iter().collect(), ..self }
    }

    /// Solves in floating point, for a chain whose fractions are too long. The figures are then within
    /// [a guaranteed error](Expected::relative_error). A probability of 0 or 1 stays exact.
    pub fn approximately(self) -> Self {
        Self { is_approximate: true, ..self }
    }

    pub(crate) fn threads(mut self, threads: usize) -> Self {
        self.request.threads = threads;
        self
    }

    /// Solves the chain. A limit gives [`Error::Inconclusive`].
    pub fn on(&self, population: Population) -> Result<Expected, Error> {
        self.of(self.subject(&population)?, &bounded(started(&self.limits)))
    }

    /// Solves every placement on the grid, and gives [the slowest](Expected::world). The chance of success is the
    /// least of all placements, but a tail is that of the slowest in the mean. Those that a range leaves disconnected are left out.
    pub fn on_grid(&self, grid: Grid) -> Result<Expected, Error> {
        let (limits, count) = (bounded(started(&self.limits)), grid.count()?);
        let place = |points: &Vec<_>| self.subject(&points.iter().cloned().collect());
        let any = place(&grid.all_in_one_place())?;
        ensure!(
            any.has_geometry(),
            "{} does the same wherever its agents are, so it has no slowest placement",
            any.settings.name()
        );
        let symmetry = grids::symmetry(&self.setup, &self.request, &any);
        let request = Request { threads: 1, ..self.request.clone() };
        let means = Self { tail: None, levels: Vec::new(), request, ..self.clone() };
        let (mut placements, mut worst) = (grid.placements(symmetry).peekable(), None::<Expected>);
        while placements.peek().is_some() {
            let batch = Vec::from_iter(placements.by_ref().take(grids::BATCH).flatten());
            let solved = parallel::map(&batch, self.request.threads, |(points, _)| {
                let subject = Some(place(points)?).filter(|subject| !grids::is_left_out(subject));
                subject.map(|subject| means.of(subject, &limits)).transpose()
            })?;
            worst = worst.into_iter().chain(solved.into_iter().flatten()).reduce(Expected::or_worse);
        }
        let worst = worst.context("the range leaves every placement disconnected")?;
        let survival = match self.horizon(&worst.subject.world)? {
            Some(_) => self.of(Arc::clone(&worst.subject), &limits)?.survival,
            None => Vec::new(),
        };
        let (tail_time, levels) = (self.tail, self.levels.clone());
        Ok(Expected { placements: Some((count, symmetry)), survival, tail_time, levels, ..worst })
    }

    /// How far the distribution must be followed, if at all.
    fn horizon(&self, world: &World) -> Result<Option<Horizon>> {
        ensure!(
            self.tail.is_none_or(|time| time >= 0.0),
            "a parallel time must be a number that is not negative"
        );
        ensure!(
            self.levels.iter().all(|&level| 0.0 < level && level < 1.0),
            "the level of a quantile must be above 0 and below 1"
        );
        let is_asked = self.tail.is_some() || !self.levels.is_empty();
        ensure!(
            !is_asked || self.until != Some(Until::Lost),
            "only the mean of a holding time is solved exactly; `time --holding` has its quantiles"
        );
        Ok(is_asked.then(|| Horizon {
            interactions: interactions_within(self.tail.unwrap_or(0.0), world.size()),
            chance: self.levels.iter().fold(1.0, |least, level| least.min(1.0 - level)),
        }))
    }

    fn of(&self, subject: Arc<Subject>, limits: &Limits) -> Result<Expected> {
        let (until, horizon) = (self.until.unwrap_or(subject.protocol.end()), self.horizon(&subject.world)?);
        let inquiry = ExactInquiry { until, is_approximate: self.is_approximate, horizon };
        let Solved { expectation, configurations, classes, relative_error, worst_start, survival } =
            subject.protocol.expect(&subject, self.seed, (&self.request, inquiry, self.starts), limits)?;
        ensure!(
            relative_error.is_none_or(|error| error < LARGEST_ERROR),
            "some chance or time is beyond the range of floating point, so no bound on its error can be given; solve it exactly"
        );
        let as_json =
            |states: Vec<_>| states.iter().map(|state| subject.protocol.forms.to_json(state)).collect();
        Ok(Expected {
            seed: self.seed,
            until,
            starts: self.starts,
            expectation,
            configurations,
            classes,
            has_random_start: self.starts == Starts::One && subject.start().is_random(&subject.world),
            relative_error,
            worst_start: worst_start.map(as_json).transpose()?,
            placements: None,
            survival,
            tail_time: self.tail,
            levels: self.levels.clone(),
            subject,
        })
    }

    pub(crate) fn subject(&self, population: &Population) -> Result<Arc<Subject>> {
        let purpose =
            if self.starts == Starts::Worst { Purpose::SearchAllStarts } else { Purpose::SearchOneStart };
        self.setup.subject(population.world(self.seed)?, purpose)
    }

    /// Writes the same chain for another tool, on counts if the flag is set. A limit is an error.
    pub(crate) fn export(
        &self,
        subject: &Subject,
        format: (Format, bool),
        out: &mut dyn Write,
    ) -> Result<()> {
        subject.protocol.export(subject, self.seed, &bounded(started(&self.limits)), format, out)
    }
}

/// The result of an [`expect()`]. `Display` gives the text that `spp expect` prints.
#[must_use]
pub struct Expected {
    pub(crate) subject: Arc<Subject>,
    pub(crate) seed: u64,
    pub(crate) expectation: Expectation,
    until: Until,
    pub(crate) starts: Starts,
    configurations: Rational,
    classes: Option<usize>,
    has_random_start: bool,
    relative_error: Option<f64>,
    pub(crate) worst_start: Option<Vec<Value>>,
    /// On a grid: how many there are, and by which symmetry some were skipped.
    pub(crate) placements: Option<(u64, Symmetry)>,
    /// For t = 0, 1, …, the chance that a run needs more than t interactions.
    pub(crate) survival: Vec<f64>,
    pub(crate) tail_time: Option<f64>,
    pub(crate) levels: Vec<f64>,
}

impl Expected {
    /// The result for whichever of two placements is worse.
    fn or_worse(mut self, other: Self) -> Self {
        let relative_error =
            self.relative_error.zip(other.relative_error).map(|(own, others)| own.max(others));
        if self.expectation.keep_worse(other.expectation.clone(), self.until) {
            self = Self { expectation: self.expectation, ..other };
        }
        Self { relative_error, ..self }
    }

    /// The chance that a run takes longer than the time given to [`Expect::tail`]. With [`Starts::Worst`], it is the
    /// largest over all starts. It is worked out in floating point, and is 0 if it is below 10⁻²⁸⁰.
    pub fn tail(&self) -> Option<f64> {
        let interactions = interactions_within(self.tail_time?, self.world().size());
        usize::try_from(interactions)
            .ok()
            .and_then(|place| self.survival.get(place))
            .or(self.survival.last())
            .copied()
    }

    /// The least parallel time within which a run ends with this chance, if it was given to [`Expect::quantiles`]. It
    /// is infinite if there is none. With [`Starts::Worst`], it is the largest over all starts.
    pub fn quantile(&self, level: f64) -> Option<f64> {
        let interactions = self.survival.iter().position(|&chance| chance <= (1.0 - level) * (1.0 + TIE));
        self.levels
            .contains(&level)
            .then(|| interactions.map_or(f64::INFINITY, |count| count as f64 / self.world().size() as f64))
    }

    /// After [`Expect::approximately`], the mean and the probabilities differ from the true ones by at most this share.
    pub fn relative_error(&self) -> Option<f64> {
        self.relative_error
    }

    /// With [`Starts::Worst`], the states of the start whose time is given. `S` must be the protocol's type of state.
    pub fn worst_start<S: DeserializeOwned>(&self) -> Result<Vec<S>, Error> {
        let states =
            self.worst_start.as_ref().context("ask for the worst start with `starts(Starts::Worst)`")?;
        states.iter().map(|state| S::deserialize(state).context("the states are of another type")).collect()
    }

    /// The positions that were solved. On a grid, they are the slowest placement.
    pub fn world(&self) -> &World {
        &self.subject.world
    }

    /// What was timed.
    pub fn until(&self) -> Until {
        self.until
    }

    /// The expected number of interactions until then. It is `None`, for infinite, if some runs never get there.
    pub fn interactions(&self) -> Option<&Rational> {
        self.expectation.interactions.as_ref()
    }

    /// The same divided by the number of agents.
    pub fn parallel_time(&self) -> Option<Rational> {
        Some(self.interactions()? / Rational::integer(self.subject.world.size() as i128))
    }

    /// The probability that a run becomes correct and stays so. For [`Until::Correct`] and [`Until::Lost`], only that it
    /// becomes correct. With [`Starts::Worst`], it is the least over all starts.
    pub fn chance_of_success(&self) -> &Rational {
        &self.expectation.probabilities[0].1
    }

    /// The probability of one of the problem's [events](spatial_pp_checks::Problem::events), if one has this name.
    pub fn chance_of(&self, event: &str) -> Option<&Rational> {
        self.expectation.probabilities[1..].iter().find(|(name, _)| *name == event).map(|(_, chance)| chance)
    }

    /// Whether a run from the starts that were solved falls silent in a correct configuration with probability 1, on a connected network.
    /// For [`Until::Stable`], whether it becomes correct for good. The other times do not show that, and give false.
    pub fn stabilises(&self) -> bool {
        matches!(self.until, Until::Silent | Until::Stable) && self.succeeds()
    }

    /// Whether what was asked for comes with probability 1. To stay correct for ever is no failure.
    pub(crate) fn succeeds(&self) -> bool {
        (self.interactions().is_some() || self.until == Until::Lost)
            && *self.chance_of_success() == Rational::ONE
            && self.subject.world.disconnection().is_none()
    }

    /// The number of configurations in the chain, or `usize::MAX` if there are more.
    pub fn configurations(&self) -> usize {
        self.configurations.words().and_then(|(count, _)| count.try_into().ok()).unwrap_or(usize::MAX)
    }

    /// The same number, however large.
    pub fn exact_configurations(&self) -> &Rational {
        &self.configurations
    }

    /// The number of classes that stood for them, if the chain is [one of counts](spatial_pp_checks::Problem::agents_are_alike).
    pub fn classes(&self) -> Option<usize> {
        self.classes
    }

    /// Whether other seeds give other starts, and so other figures. That is never so for [`Starts::Mean`].
    pub fn has_random_start(&self) -> bool {
        self.has_random_start
    }
}
