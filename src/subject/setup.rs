use std::sync::Arc;

use spatial_pp_checks::{Problem, World};
use spatial_pp_spec::Rational;

use super::{Catalog, OneProtocol, Parameter, Purpose, Settings, Subject, Values, Variant, released};
use crate::base::Result;
use crate::simulation::Erased;

/// A protocol with its start and its environment: all that a check or a run needs but the population.
///
/// Any [`Problem`] converts into one, so you need this type only to set an option. The functions in
/// [`paper`](super::paper) return one too. An option that does not apply to the protocol is an error
/// when the setup is used. Messages call each option by its flag, such as `--log-n`.
///
/// ```
/// use spatial_pp::{Population, Verdict, check, paper};
///
/// // The agents at 3 and −4 cannot meet, so whichever comes second never gets its second contact.
/// let nearby = paper::leader().range(4);
/// assert_eq!(check(nearby).on(Population::points([[0], [3], [-4]]))?.verdict(), Verdict::Violated);
/// # Ok::<(), spatial_pp::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Setup {
    pub(crate) catalog: Arc<dyn Catalog>,
    pub(crate) settings: Settings,
}

impl<P: Problem> From<P> for Setup {
    fn from(problem: P) -> Self {
        let problem = Arc::new(problem);
        let make = Box::new(move |_: &Values| Erased::of(Arc::clone(&problem)));
        Self::of(OneProtocol { name: P::NAME, parameters: Vec::new(), make })
    }
}

impl Setup {
    pub(crate) fn of(catalog: impl Catalog + 'static) -> Self {
        Self { catalog: Arc::new(catalog), settings: Settings::default() }
    }

    /// For a protocol whose parameters depend on the population. `make` is given n and the dimension.
    pub fn sized<P: Problem>(make: impl Fn(usize, usize) -> P + Send + Sync + 'static) -> Self {
        Self::with_parameters([], move |values| make(values.n(), values.dimension()))
    }

    /// For a protocol with parameters that its user may choose. `make` is given their values.
    ///
    /// ```
    /// use spatial_pp::protocols::buffer::Buffer;
    /// use spatial_pp::{Parameter, Population, Setup, run};
    ///
    /// let half = Parameter::whole("half", "the number of red states", 1..=100, |n, _| n.ilog2());
    /// let buffer = Setup::with_parameters([half], |values| Buffer { half: values.whole("half") });
    /// let ran = run(buffer.set("half", 7)).on(Population::generic(50, 2))?;
    /// assert!(ran.to_string().contains("half 7"));
    /// # Ok::<(), spatial_pp::Error>(())
    /// ```
    pub fn with_parameters<P: Problem>(
        parameters: impl IntoIterator<Item = Parameter>,
        make: impl Fn(&Values) -> P + Send + Sync + 'static,
    ) -> Self {
        let make = Box::new(move |values: &Values| Erased::of(Arc::new(make(values))));
        Self::of(OneProtocol { name: P::NAME, parameters: parameters.into_iter().collect(), make })
    }

    /// Gives a value to one of the protocol's [`Parameter`]s. The paper's have the names of their flags, such as `buffer-factor`.
    pub fn set(self, name: &str, value: impl Into<Rational>) -> Self {
        self.with(|settings| settings.set(name, value.into()))
    }

    pub(super) fn with(mut self, set: impl FnOnce(&mut Settings)) -> Self {
        set(&mut self.settings);
        self
    }

    /// Uses one of the problem's [named starts](Problem::starts).
    pub fn start(self, name: impl Into<String>) -> Self {
        self.with(|settings| settings.start = Some(name.into()))
    }

    /// Lets only agents that are at most this far apart meet.
    pub fn range(self, radius: impl Into<Rational>) -> Self {
        self.with(|settings| settings.range = Some(radius.into()))
    }

    /// Adds −E, −E/2, 0, E/2 or E at random to each coordinate of a vector query, where E is `bound`.
    pub fn noise(self, bound: impl Into<Rational>) -> Self {
        self.with(|settings| settings.noise = Some(bound.into()))
    }

    /// Follows the paper's text where it has faults. For `leader`, `election` and `self_stabilising`.
    pub fn printed(self) -> Self {
        self.with(|settings| settings.variant = Some(Variant::Printed))
    }

    /// Sets the value of log n that the agents of `election`, `buffer` and `self_stabilising` use.
    pub fn log_n(self, log_n: u32) -> Self {
        self.set(released::LOG_N, i64::from(log_n))
    }

    /// Gives the buffer `factor` · log n red states, and as many white ones.
    pub fn buffer_factor(self, factor: u32) -> Self {
        self.set(released::BUFFER_FACTOR, i64::from(factor))
    }

    /// Lets an agent of `self_stabilising` wait for so many of its own interactions.
    pub fn deadline(self, interactions: u32) -> Self {
        self.set(released::DEADLINE, i64::from(interactions))
    }

    /// Sets that deadline to `factor` · n · (log n / n)^(1/(k+1)).
    pub fn deadline_factor(self, factor: impl Into<Rational>) -> Self {
        self.set(released::DEADLINE_FACTOR, factor)
    }

    /// Lets `vector` ignore corrections up to this size.
    pub fn tolerance(self, tolerance: impl Into<Rational>) -> Self {
        self.set(released::TOLERANCE, tolerance)
    }

    pub(crate) fn subject(&self, world: World, purpose: Purpose) -> Result<Arc<Subject>> {
        Subject::new(&*self.catalog, self.settings.clone(), world, purpose).map(Arc::new)
    }

    /// The arguments that give `spp` the same setup, around those for the population. They are for
    /// people to read and to type, and nothing here runs them.
    pub(crate) fn arguments(&self, population: &str) -> String {
        fn flag(name: &str, value: &Option<impl ToString>) -> Option<String> {
            value.as_ref().map(|value| format!("{name} {}", value.to_string()))
        }
        let settings = &self.settings;
        let words = [
            settings.protocol.clone(),
            (settings.variant == Some(Variant::Printed)).then(|| "--variant printed".into()),
            (!population.is_empty()).then(|| population.into()),
            flag("-k", &settings.k.filter(|_| !self.k_is_dimension())),
            flag("--start", &settings.start),
            flag("--range", &settings.range),
            flag("--noise", &settings.noise),
        ];
        let parameters =
            settings.listed_parameters().into_iter().map(|(name, value)| released::argument(name, value));
        words.into_iter().flatten().chain(parameters).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn k_is_dimension(&self) -> bool {
        self.catalog.k_is_dimension(self.settings.name())
    }

    /// The argument for the dimension, with a space before it, if one is needed.
    pub(crate) fn dimension_argument(&self, dimension: usize) -> String {
        if self.catalog.needs_dimension(self.settings.name(), dimension) {
            format!(" -k {dimension}")
        } else {
            String::new()
        }
    }
}
