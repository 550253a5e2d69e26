use std::sync::Arc;

use anyhow::Result;
use spatial_pp_checks::{Problem, World};
use spatial_pp_spec::Rational;

use super::{Catalog, OneProtocol, Purpose, Settings, Subject, Variant};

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
        Self::of(OneProtocol(move |_: &World| Arc::clone(&problem)))
    }
}

impl Setup {
    pub(crate) fn of(catalog: impl Catalog + 'static) -> Self {
        Self { catalog: Arc::new(catalog), settings: Settings::default() }
    }

    /// For a protocol whose parameters depend on the population. `make` is given n and the dimension.
    pub fn sized<P: Problem>(make: impl Fn(usize, usize) -> P + Send + Sync + 'static) -> Self {
        Self::of(OneProtocol(move |world: &World| Arc::new(make(world.size(), world.dimension()))))
    }

    pub(super) fn with(mut self, set: impl FnOnce(&mut Settings)) -> Self {
        set(&mut self.settings);
        self
    }

    /// Uses one of the problem's [named starts](Problem::start_names).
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
        self.with(|settings| settings.log_n = Some(log_n))
    }

    /// Gives the buffer `factor` · log n red states, and as many white ones.
    pub fn buffer_factor(self, factor: u32) -> Self {
        self.with(|settings| settings.buffer_factor = Some(factor))
    }

    /// Lets an agent of `self_stabilising` wait for so many of its own interactions.
    pub fn deadline(self, interactions: u32) -> Self {
        self.with(|settings| (settings.deadline, settings.deadline_factor) = (Some(interactions), None))
    }

    /// Sets that deadline to `factor` · n · (log n / n)^(1/(k+1)).
    pub fn deadline_factor(self, factor: impl Into<Rational>) -> Self {
        self.with(|settings| (settings.deadline, settings.deadline_factor) = (None, Some(factor.into())))
    }

    /// Lets `vector` ignore corrections up to this size.
    pub fn tolerance(self, tolerance: impl Into<Rational>) -> Self {
        self.with(|settings| settings.tolerance = Some(tolerance.into()))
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
            flag("-k", &settings.k.filter(|_| !settings.k_is_dimension())),
            flag("--start", &settings.start),
            flag("--log-n", &settings.log_n),
            flag("--buffer-factor", &settings.buffer_factor),
            flag("--deadline-factor", &settings.deadline_factor),
            flag("--deadline", &settings.deadline),
            flag("--range", &settings.range),
            flag("--noise", &settings.noise),
            flag("--tolerance", &settings.tolerance),
        ];
        words.into_iter().flatten().collect::<Vec<_>>().join(" ")
    }

    /// The argument for the dimension, with a space before it. Protocols without geometry need none.
    pub(crate) fn dimension_argument(&self, dimension: usize) -> String {
        match self.settings.name() {
            "epidemic" => String::new(),
            "election" | "buffer" if dimension == 2 => String::new(),
            _ => format!(" -k {dimension}"),
        }
    }
}
