use std::path::Path;
use std::sync::Arc;

use serde_json::Value;
use spatial_pp_checks::engine::spelling;
use spatial_pp_checks::{
    Counterexample, Cut, Engine, Limits, PropertyReport, Report, RuleReport, Symmetry, Verdict,
};
use spatial_pp_spec::{Rational, Vector};

use super::{Coverage, DEFAULT_SEED, bounded, grids, started};
use crate::base::{Error, InContext, Result, machine};
use crate::populations::{Placements, points_text};
use crate::subject::{Purpose, Request, Setup, Subject};
use crate::traces::{Fork, Trace};

/// Prepares a search of every schedule. [`Check::on`] runs it on a population or a grid.
///
/// ```
/// use spatial_pp::{Grid, Population, check, paper};
///
/// let checked = check(paper::leader()).on(Population::generic(4, 2))?;
/// assert_eq!(checked.assert_holds().configurations(), 95);
/// check(paper::leader()).on(Grid::new(3, 2, 3))?.assert_holds();
/// # Ok::<(), spatial_pp::Error>(())
/// ```
pub fn check(protocol: impl Into<Setup>) -> Check {
    let (limits, threads) = (Limits::default(), machine::cores());
    Check { setup: protocol.into(), seed: DEFAULT_SEED, limits, threads, request: Request::default() }
}

/// The options of a [`check()`].
#[derive(Clone)]
#[must_use = "nothing is checked until `on` is called"]
pub struct Check {
    pub(crate) setup: Setup,
    seed: u64,
    limits: Limits,
    threads: usize,
    request: Request,
}

impl Check {
    common_options!();
    thread_option!();
    symmetry_option!();

    /// Shows this property's counterexample first, and checks it even if it is [only on
    /// request](spatial_pp_checks::Property::on_request).
    pub fn property(mut self, name: impl Into<String>) -> Self {
        self.request.properties.push(name.into());
        self
    }

    /// Checks this property alone, or with the others that are named here or by [`property`](Self::property). The
    /// verdict then says nothing of the rest.
    pub fn only(mut self, name: impl Into<String>) -> Self {
        self.request.only.push(name.into());
        self
    }

    /// Uses exactly these engines, all of which must finish and agree. By default the graph always
    /// runs, and Stateright confirms it if the search is small enough.
    pub fn engines(mut self, engines: impl IntoIterator<Item = Engine>) -> Self {
        self.request.engines = engines.into_iter().collect();
        self
    }

    /// Searches every schedule of a [`Population`](crate::Population), or of every placement on a [`Grid`](crate::Grid). A grid is
    /// searched, distinct points first, up to the first placement on which something does not hold. If
    /// [properties were named](Self::property), it goes on until one of those fails.
    ///
    /// A limit gives the verdict [`Verdict::Inconclusive`], and not an error. Unless the limits say
    /// otherwise, the search may use 70% of the free memory, and at most 16 GiB. That is counted for the
    /// whole process, so tests that run in parallel share it.
    pub fn on(&self, placements: impl Into<Placements>) -> Result<Checked, Error> {
        self.on_each([placements])
    }

    /// Searches each of these in turn, until something does not hold. The result is that of the last one searched, so it
    /// holds only if all do. They share the limit on time. One without an [admitted](spatial_pp_checks::Problem::admits) start is passed over.
    ///
    /// ```
    /// use spatial_pp::{Population, check, paper};
    ///
    /// let checked = check(paper::leader().printed()).on_each((2..=5).map(|n| Population::generic(n, 1)))?;
    /// checked.assert_violates("stabilises");
    /// assert_eq!(checked.positions().len(), 4);
    /// # Ok::<(), spatial_pp::Error>(())
    /// ```
    pub fn on_each(&self, all: impl IntoIterator<Item = impl Into<Placements>>) -> Result<Checked, Error> {
        self.search_each(all.into_iter().map(Into::into).collect())
    }

    fn search_each(&self, all: Vec<Placements>) -> Result<Checked> {
        let (limits, mut searched) = (bounded(started(&self.limits)), Vec::new());
        for placements in &all {
            match self.search(placements, &limits) {
                // A list may have sizes that the problem does not speak of. The result names those that were searched.
                Err(error) if all.len() > 1 && error.is_lack_of_starts() => {}
                checked => searched.push(checked?),
            }
            if searched.iter().any(|checked| checked.verdict() != Verdict::Holds) {
                break;
            }
        }
        let last = searched.pop().context("there is no population with a start to check")?;
        Ok(Checked { earlier: (all.len() > 1).then_some(searched), ..last })
    }

    fn search(&self, placements: &Placements, limits: &Limits) -> Result<Checked> {
        let (subject, report, coverage) = match placements {
            Placements::One(population) => {
                let subject = self.setup.subject(population.world(self.seed)?, Purpose::SearchAllStarts)?;
                let request = Request { threads: self.threads, ..self.request.clone() };
                let report = subject.protocol.check(&subject, self.seed, &request, limits)?;
                (subject, report, None)
            }
            Placements::All(grid) => {
                let (subject, report, coverage) =
                    grids::search((&self.setup, &self.request), (self.seed, self.threads), *grid, limits)?;
                (subject, report, Some(coverage))
            }
        };
        let is_generated =
            matches!(placements, Placements::One(population) if population.given_points().is_none());
        let (setup, requested) = (self.setup.clone(), self.request.properties.clone());
        Ok(Checked {
            setup,
            seed: self.seed,
            requested,
            is_partial: !self.request.only.is_empty(),
            subject,
            report,
            coverage,
            is_generated,
            fork: None,
            earlier: None,
        })
    }

    /// Searches every schedule that goes on from a step of a trace.
    pub(crate) fn onwards(&self, fork: Fork) -> Result<Checked> {
        let request = Request { threads: self.threads, start: Some(fork.arrival()?), ..self.request.clone() };
        let (subject, setup) = (Arc::clone(&fork.subject), self.setup.clone());
        let report =
            subject.protocol.check(&subject, self.seed, &request, &bounded(started(&self.limits)))?;
        let requested = request.properties;
        Ok(Checked {
            setup,
            seed: self.seed,
            requested,
            is_partial: !request.only.is_empty(),
            subject,
            report,
            coverage: None,
            is_generated: false,
            fork: Some(fork),
            earlier: None,
        })
    }

    /// The arguments of `spp check` that do the same, but for the seed and the limits.
    pub(crate) fn arguments(&self, placements: &Placements) -> String {
        let sized = |n, dimension| format!("-n {n}{}", self.setup.dimension_argument(dimension));
        let population = match placements {
            Placements::All(grid) => format!("{} --grid {}", sized(grid.agents, grid.dimension), grid.width),
            Placements::One(population) => match population.given_points() {
                Some(points) => format!("--points '{}'", points_text(points)),
                None => sized(population.size(), population.dimension()),
            },
        };
        let properties = self.request.properties.iter().map(|name| format!(" --property {name}"));
        self.setup.arguments(&population) + &properties.collect::<String>()
    }
}

/// The result of a [`check()`]. `Display` gives the text that `spp check` prints.
///
/// The states in a counterexample are in the JSON form that serde gives them.
#[must_use = "a check that is not looked at passes whatever it finds; call `assert_holds`"]
pub struct Checked {
    pub(crate) setup: Setup,
    pub(crate) seed: u64,
    requested: Vec<String>,
    /// The verdict concerns only some properties.
    pub(crate) is_partial: bool,
    /// On a grid, this has the failing placement, or else the last that was searched.
    pub(crate) subject: Arc<Subject>,
    pub(crate) report: Report<Value>,
    pub(crate) coverage: Option<Coverage>,
    pub(crate) is_generated: bool,
    pub(crate) fork: Option<Fork>,
    /// If a list of populations was given, those before this one. Everything holds on them.
    pub(crate) earlier: Option<Vec<Checked>>,
}

impl Checked {
    /// The worst verdict on any property.
    pub fn verdict(&self) -> Verdict {
        self.report.verdict()
    }

    /// Every property with its verdict. If a grid's search stops at a failing placement, the
    /// properties that have held so far are inconclusive.
    pub fn properties(&self) -> &[PropertyReport<Value>] {
        &self.report.properties
    }

    /// The property of this name, if it was checked.
    pub fn property(&self, name: &str) -> Option<&PropertyReport<Value>> {
        self.properties().iter().find(|property| property.name == name)
    }

    /// Each rule, and whether it was seen to fire.
    pub fn rules(&self) -> &[RuleReport] {
        &self.report.rules
    }

    /// The number of configurations that were reached, or `usize::MAX` if there are more. On a grid, it is the sum
    /// over the placements searched.
    pub fn configurations(&self) -> usize {
        self.report.configurations
    }

    /// The same number, however large.
    pub fn exact_configurations(&self) -> &Rational {
        &self.report.exact_configurations
    }

    /// The number of classes that stood for them, if the search [worked on counts](spatial_pp_checks::Problem::agents_are_alike).
    pub fn classes(&self) -> Option<usize> {
        self.report.classes
    }

    /// The number of starts, summed in the same way, or `u64::MAX` if there are more.
    pub fn starts(&self) -> u64 {
        self.report.starts
    }

    /// What the problem says of those starts, with a warning if they are not all the starts of a run. It may be empty.
    pub fn start_description(&self) -> &str {
        &self.report.start_description
    }

    /// The number of placements on the grid, or 1 for a single population.
    pub fn placements(&self) -> u64 {
        self.coverage.as_ref().map_or(1, |coverage| coverage.placements)
    }

    /// The engines that finished. On a grid, those that finished every placement that was searched.
    pub fn engines(&self) -> &[Engine] {
        &self.report.engines
    }

    /// Why the search is incomplete, if it is.
    pub fn cut(&self) -> Option<&Cut> {
        self.report.cut.as_ref()
    }

    /// The positions that the counterexamples concern. On a grid, that is the failing placement, if there is one.
    pub fn positions(&self) -> &[Vector] {
        self.subject.world.positions()
    }

    /// Writes a counterexample as a trace file, which `trace show`, `trace replay` and `trace html`
    /// read. It is an error if there is none.
    pub fn save_trace(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.first_trace().and_then(|trace| trace.save(path.as_ref()))
    }

    pub(crate) fn first_trace(&self) -> Result<Trace> {
        let (name, example) = self.first_violation().context("there is no counterexample to save")?;
        self.trace(name, example)
    }

    /// The violation to show: one that was asked for, or else the first.
    pub(crate) fn first_violation(&self) -> Option<(&'static str, &Counterexample<Value>)> {
        let violated =
            self.properties().iter().filter_map(|each| Some((each.name, each.counterexample.as_ref()?)));
        violated.min_by_key(|(name, _)| !self.requested.iter().any(|wanted| spelling::is_same(wanted, name)))
    }

    pub(crate) fn trace(&self, name: &str, example: &Counterexample<Value>) -> Result<Trace> {
        let trace = Trace::of_counterexample(&self.subject, name, example, self.seed)?;
        Ok(match &self.fork {
            Some(fork) => fork.joined(trace),
            None => trace,
        })
    }

    /// The names of the protocol's [shortcuts](spatial_pp_checks::Shortcuts) on which the verdict rests.
    pub fn shortcuts(&self) -> Vec<&'static str> {
        let has_skipped = self.coverage.as_ref().is_some_and(|coverage| coverage.symmetry != Symmetry::None);
        self.subject.shortcuts_in_searches().into_iter().chain(has_skipped.then_some("symmetry")).collect()
    }
}
