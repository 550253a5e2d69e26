use std::io::Write;
use std::sync::Arc;

use spatial_pp_checks::engine::Solved;
use spatial_pp_checks::{Expectation, Limits, Until};
use spatial_pp_spec::Rational;

use super::{DEFAULT_SEED, bounded, started};
use crate::base::{Error, Result, machine};
use crate::populations::Population;
use crate::subject::{Format, Purpose, Request, Setup, Starts, Subject};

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

    /// Chooses between one start, which is the default, and the mean over all. A [drawn](spatial_pp_checks::Start::drawn)
    /// start has its mean if it takes only whole numbers and coins from its generator, in up to four million ways.
    pub fn starts(self, starts: Starts) -> Self {
        Self { starts, ..self }
    }

    pub(crate) fn threads(mut self, threads: usize) -> Self {
        self.request.threads = threads;
        self
    }

    /// Solves the chain. A limit gives [`Error::Inconclusive`].
    pub fn on(&self, population: Population) -> Result<Expected, Error> {
        let (limits, subject) = (bounded(started(&self.limits)), self.subject(&population)?);
        let until = self.until.unwrap_or(subject.protocol.end());
        let Solved { expectation, configurations, classes } =
            subject.protocol.expect(&subject, self.seed, (&self.request, until, self.starts), &limits)?;
        let has_random_start = self.starts == Starts::One && subject.start().is_random(&subject.world);
        Ok(Expected {
            subject,
            seed: self.seed,
            until,
            starts: self.starts,
            expectation,
            configurations,
            classes,
            has_random_start,
        })
    }

    pub(crate) fn subject(&self, population: &Population) -> Result<Arc<Subject>> {
        self.setup.subject(population.world(self.seed)?, Purpose::SearchOneStart)
    }

    /// Writes the same chain for another tool. A limit is an error.
    pub(crate) fn export(&self, subject: &Subject, format: Format, out: &mut dyn Write) -> Result<()> {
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
}

impl Expected {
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
    /// becomes correct.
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
