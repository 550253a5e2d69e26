use std::sync::Arc;

use spatial_pp_checks::engine::contract::catching;
use spatial_pp_checks::{Problem, World};
use spatial_pp_spec::{QueryKind, Rational};

use super::definition::maker;
use super::{
    Catalog, Definition, Growth, Parameter, Prediction, Purpose, Settings, Subject, Values, Variant, released,
};
use crate::base::{Error, Result};
use crate::populations::{Graph, GraphSetting};
use crate::rules::{Rules, TableProtocol};
use crate::simulation::{Erased, shortcuts};

/// The numbers of agents on which shortcuts are tested. The larger ones are tried only if no smaller one can start.
const REHEARSED_SIZES: [usize; 5] = [3, 5, 8, 64, 512];
const ALWAYS_REHEARSED: usize = 8;

/// A protocol with its start and its environment: all that a check or a run needs but the population.
///
/// Any [`Problem`] converts into one, so you need this type only to set an option. The functions in
/// [`paper`](crate::paper) return one too. An option that does not apply to the protocol is an error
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
    pub(crate) catalog: Arc<Catalog>,
    pub(crate) settings: Settings,
}

impl<P: Problem> From<P> for Setup {
    fn from(problem: P) -> Self {
        let problem = Arc::new(problem);
        Self::of(Definition::of::<P>(Vec::new(), Arc::new(move |_| Erased::of(Arc::clone(&problem)))))
    }
}

impl From<Rules> for Setup {
    fn from(rules: Rules) -> Self {
        let own = rules.clone();
        let definition = Definition {
            name: rules.name,
            ..Definition::of::<TableProtocol>(Vec::new(), maker(move |_| own.general_protocol()))
        };
        Self { settings: Settings::of_rules(rules), ..Self::of(definition) }
    }
}

impl Setup {
    pub(crate) fn of(definition: Definition) -> Self {
        Self { catalog: Arc::new(Catalog::of_one(definition)), settings: Settings::default() }
    }

    /// One setup for all of these, whose settings then choose a protocol.
    pub(crate) fn of_program(protocols: Vec<Self>) -> Result<Self> {
        let member =
            |mut setup: Self| (Arc::make_mut(&mut setup.catalog).first_mut().clone(), setup.settings);
        Ok(Self {
            catalog: Arc::new(Catalog::new(protocols.into_iter().map(member).collect())?),
            settings: Settings::default(),
        })
    }

    pub(crate) fn defined(mut self, change: impl FnOnce(&mut Definition)) -> Self {
        change(Arc::make_mut(&mut self.catalog).first_mut());
        self
    }

    pub(crate) fn definition(&self) -> Option<&Definition> {
        self.catalog.definition_of(&self.settings)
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
        Self::of(Definition::of::<P>(parameters.into_iter().collect(), maker(make)))
    }

    /// Adds the protocol as a paper prints it, beside this one as repaired. `--variant printed` and [`printed`](Self::printed)
    /// choose it, and a trace of one can be replayed under the other. It has the same parameters.
    pub fn with_printed<P: Problem>(self, make: impl Fn(&Values) -> P + Send + Sync + 'static) -> Self {
        self.defined(|definition| definition.printed = Some(maker(make)))
    }

    /// Says how the time should grow. `time` prints that beside the measured growth, and draws it, unless there is a range,
    /// a graph or noise. It tests nothing; for that, see [`Timing::at_most`](crate::Timing::at_most).
    pub fn with_growth(self, growth: fn(&Values) -> Growth) -> Self {
        self.defined(|definition| definition.growth = Some(growth))
    }

    /// Says what the mean time should be. `time` prints that beside the measured mean if it is known at every size, and
    /// there is no range, graph, noise or fault.
    pub fn with_mean(self, mean: fn(&Values) -> Option<Prediction>) -> Self {
        self.defined(|definition| definition.mean = Some(mean))
    }

    /// Gives a value to one of the protocol's [`Parameter`]s. The paper's have the names of their flags, such as `buffer-factor`.
    pub fn set(self, name: &str, value: impl Into<Rational>) -> Self {
        self.with(|settings| settings.set(name, value.into()))
    }

    pub(crate) fn with(mut self, set: impl FnOnce(&mut Settings)) -> Self {
        set(&mut self.settings);
        self
    }

    /// Uses one of the problem's [named starts](Problem::starts). For [`Rules`], it gives counts, as in `A=60%,B=rest`.
    pub fn start(self, name: impl Into<String>) -> Self {
        self.with(|settings| settings.start = Some(name.into()))
    }

    /// Lets only agents that are at most this far apart meet.
    pub fn range(self, radius: impl Into<Rational>) -> Self {
        self.with(|settings| settings.range = Some(radius.into()))
    }

    /// Lets only neighbours in this graph meet. Searches and runs then keep every agent apart.
    pub fn graph(self, graph: Graph) -> Self {
        self.with(|settings| settings.graph = Some(GraphSetting(graph)))
    }

    /// Lets each distance, or each coordinate of a vector, be off by up to `bound`. The errors are uniform and
    /// independent, and both agents get the same answer. A check tries only the extremes and 0.
    pub fn noise(self, bound: impl Into<Rational>) -> Self {
        self.with(|settings| settings.noise = Some(bound.into()))
    }

    /// Like [`noise`](Self::noise), with a bound that is this share of the number that is measured.
    pub fn relative_noise(self, share: impl Into<Rational>) -> Self {
        self.with(|settings| settings.conditions.relative_noise = Some(share.into()))
    }

    /// Makes the noise roughly normal. It keeps its bound, and its standard deviation is about a third of that.
    pub fn normal_noise(self) -> Self {
        self.with(|settings| settings.conditions.normal_noise = true)
    }

    /// Makes the error of a query ten times as large, with this chance.
    pub fn outliers(self, chance: impl Into<Rational>) -> Self {
        self.with(|settings| settings.conditions.outliers = Some(chance.into()))
    }

    /// After each unit of parallel time, moves every agent by a random step of up to this length. Agents stay within the
    /// box around their first positions. A [range](Self::range) follows them. Searches refuse it.
    pub fn speed(self, length: impl Into<Rational>) -> Self {
        self.with(|settings| settings.conditions.speed = Some(length.into()))
    }

    /// Lets near agents meet more often: a pair at distance d has the weight 1 / (1 + (d / `scale`)²)². Among evenly
    /// spread agents in the plane, half of all meetings are then within `scale`.
    pub fn near(self, scale: impl Into<Rational>) -> Self {
        self.with(|settings| settings.conditions.near = Some(scale.into()))
    }

    /// Counts labels as correct if [their error](spatial_pp_checks::judge::label_error) is at most this, whatever the
    /// problem's own test says. Runs are then judged once in each unit of parallel time.
    pub fn accuracy(self, error: impl Into<Rational>) -> Self {
        self.with(|settings| settings.conditions.accuracy = Some(error.into()))
    }

    /// Chooses the [printed variant](Self::with_printed), which follows a paper's text where that has faults.
    pub fn printed(self) -> Self {
        self.with(|settings| settings.variant = Some(Variant::Printed))
    }

    pub(crate) fn subject(&self, world: World, purpose: Purpose) -> Result<Arc<Subject>> {
        Subject::new(&self.catalog, self.settings.clone(), world, purpose).map(Arc::new)
    }

    /// The names of the shortcuts that runs of this subject may take, once those have passed their test. The protocol is
    /// made anew for each size of the test, since it may know n.
    pub(crate) fn tested_shortcuts(&self, subject: &Subject) -> Result<Vec<&'static str>> {
        let (names, n) = (subject.protocol.problem.shortcuts(), subject.world.size());
        let mut settings = Settings { range: None, ..subject.settings.clone() };
        settings.conditions.speed = None;
        if names.is_empty() {
            return Ok(names);
        }
        let mut outcome = Err("the protocol cannot be made for them".to_owned());
        // A list of edges has no smaller version, and a promise need not hold on any other graph.
        if settings.has_edge_list() {
            outcome = shortcuts::rehearse(subject.start(), &subject.world)?;
        }
        for size in REHEARSED_SIZES.into_iter().filter(|_| !settings.has_edge_list()) {
            if outcome.is_ok() && size > ALWAYS_REHEARSED {
                break;
            }
            let make = || {
                Subject::new(
                    &self.catalog,
                    settings.clone(),
                    subject.world.sample(size.min(n))?,
                    Purpose::Simulate,
                )
                .ok()
            };
            if let Ok(Some(small)) = catching(make) {
                let own = shortcuts::rehearse(small.start(), &small.world)?;
                outcome = outcome.or(own);
            }
        }
        outcome.map(|()| names).map_err(|cause| {
            let (name, most) = (settings.name(), n.min(REHEARSED_SIZES[4]));
            Error::Contract(format!("the shortcuts of {name} cannot be tested, since no run of up to {most} agents can be made: {cause}"))
        })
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
            flag("--graph", &settings.graph()),
            flag("--noise", &settings.noise),
        ];
        let parameters =
            settings.listed_parameters().into_iter().map(|(name, value)| released::argument(name, value));
        let conditions =
            settings.conditions.listed().into_iter().map(|(flag, value)| format!("--{flag}{value}"));
        words.into_iter().flatten().chain(conditions).chain(parameters).collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn k_is_dimension(&self) -> bool {
        self.definition().is_none_or(|definition| definition.k_is_dimension)
    }

    pub(crate) fn measures_nothing(&self) -> bool {
        self.settings.rules.is_some()
            || self.definition().is_some_and(|definition| definition.queries == QueryKind::Nothing)
    }

    /// The argument for the dimension, with a space before it, if one is needed.
    pub(crate) fn dimension_argument(&self, dimension: usize) -> String {
        if self.k_is_dimension() && (!self.measures_nothing() || dimension != 2) {
            format!(" -k {dimension}")
        } else {
            String::new()
        }
    }
}
