use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use spatial_pp_checks::{Cut, Limits, Until};

use super::{Campaign, DEFAULT_SEED, Store, started, subject_on_counts};
use crate::base::digest::digest;
use crate::base::{Error, Result, ensure, files, machine};
use crate::populations::Population;
use crate::simulation::scheduler::Scheduler;
use crate::simulation::{Faults, Plan};
use crate::statistics::tail::Splitting;
use crate::statistics::{Experiment, Part, Shard, Timing};
use crate::subject::{Purpose, Settings, Setup, Subject};
use crate::traces::Fork;

/// Prepares many runs at several sizes, to see how their time grows. [`Time::run`] starts them.
///
/// ```
/// use spatial_pp::{paper, time};
///
/// let timing = time(paper::epidemic(1)).sizes([64, 256, 1024]).trials(100).run()?;
/// timing.assert_at_most("log n")?;
/// assert!(timing.sizes()[2].mean().low > 7.0);
/// # Ok::<(), spatial_pp::Error>(())
/// ```
pub fn time(protocol: impl Into<Setup>) -> Time {
    Time {
        setup: protocol.into(),
        seed: DEFAULT_SEED,
        limits: Limits::default(),
        threads: machine::cores(),
        plan: Plan::default(),
        population: Population::generic(0, 2),
        sizes: Vec::new(),
        trials: 100,
        first_trial: 0,
        store: None,
        tail: None,
        copies: Splitting::USUAL_COPIES,
        given: None,
    }
}

/// The options of a [`time()`].
#[derive(Clone)]
#[must_use = "nothing is timed until `run` is called"]
pub struct Time {
    setup: Setup,
    seed: u64,
    limits: Limits,
    threads: usize,
    plan: Plan,
    population: Population,
    sizes: Vec<usize>,
    trials: usize,
    first_trial: usize,
    store: Option<PathBuf>,
    tail: Option<f64>,
    copies: usize,
    /// It takes the place of the setup's settings, the population and the sizes. The plan has its states.
    given: Option<Arc<Subject>>,
}

impl Time {
    common_options!();
    thread_option!();
    run_options!();

    /// The numbers of agents to try. The default is the size of the [`population`](Self::population).
    pub fn sizes(self, sizes: impl IntoIterator<Item = usize>) -> Self {
        Self { sizes: sizes.into_iter().collect(), ..self }
    }

    /// Runs the trials with a number below this, at each size. The default is 100.
    pub fn trials(self, trials: usize) -> Self {
        Self { trials, ..self }
    }

    /// Leaves out the trials with a number below this, so as to extend an earlier sample. Trials are
    /// numbered from 0, and each is fixed by the seed, its size and its number.
    pub fn first_trial(self, first_trial: usize) -> Self {
        Self { first_trial, ..self }
    }

    /// Generates the positions in this dimension. The default is 2.
    pub fn dimension(self, dimension: usize) -> Self {
        self.population(Population::generic(0, dimension))
    }

    /// Takes the positions from this population: for each size n, its first n.
    pub fn population(self, population: Population) -> Self {
        Self { population, ..self }
    }

    /// Also estimates [the chance](crate::SizeSummary::tail) that a run takes longer than this parallel time, down to
    /// about 10⁻¹². Each trial then follows [many copies](Self::copies) of a run as well, and splits those that lag.
    /// The problem's [progress](spatial_pp_checks::Problem::progress) helps to tell which those are. `docs/tails.md` has the method.
    ///
    /// ```
    /// use spatial_pp::{paper, time};
    ///
    /// let timing = time(paper::epidemic(1)).sizes([30]).trials(60).copies(300).tail(12.0).run()?;
    /// let chance = timing.sizes()[0].tail().expect("the ensembles agree");
    /// assert!(1e-7 < chance.low && chance.high < 1e-6);
    /// # Ok::<(), spatial_pp::Error>(())
    /// ```
    pub fn tail(self, parallel_time: f64) -> Self {
        Self { tail: Some(parallel_time), ..self }
    }

    /// Sets how many copies of a run each trial follows for a [`tail`](Self::tail). The default is 1,000.
    pub fn copies(self, copies: usize) -> Self {
        Self { copies, ..self }
    }

    /// Begins every trial at a step of a trace. Call it after [`plan`](Self::plan).
    pub(crate) fn onwards(mut self, fork: &Fork) -> Self {
        self.plan.start = Some(fork.states.as_slice().into());
        Self { given: Some(Arc::clone(&fork.subject)), ..self }
    }

    /// Keeps the finished trials in this file, and goes on from those that it has. So work that a limit has stopped,
    /// or that was killed, is not done twice. It is the file of `spp time --out`, which `spp merge` reads.
    ///
    /// A file of another experiment is an error. So is one from before an edit of the rules, as far as some seeded runs
    /// show it; that is not tested if the rules toss hidden coins, or if the earlier work was stopped before those runs had ended.
    pub fn stored_in(self, path: impl AsRef<Path>) -> Self {
        Self { store: Some(path.as_ref().into()), ..self }
    }

    /// Runs all trials. A limit on real time, or a cancellation, gives [`Error::Inconclusive`].
    pub fn run(&self) -> Result<Timing, Error> {
        let (limits, campaign) = (started(&self.limits), self.campaign(Part::WHOLE)?);
        let (cut, shard) = match &self.store {
            Some(path) => self.run_stored(campaign, path, &limits)?,
            None => (campaign.run(&limits, |_| ())?, campaign.into_shard()),
        };
        cut.map_or_else(|| Ok(Timing::of(shard, &self.setup.catalog)), |cut| Err(cut.into()))
    }

    fn run_stored(&self, campaign: Campaign, path: &Path, limits: &Limits) -> Result<(Option<Cut>, Shard)> {
        ensure!(
            self.first_trial == 0,
            "a stored experiment has all its trials, so `first_trial` does not apply"
        );
        files::check_outputs(&[&self.store], &[])?;
        let (_reservation, store) =
            (files::reserve(path)?, Store::new(path.into(), path.into(), campaign, drop));
        store.begin_fingerprint();
        Store::earlier(path)?.map_or(Ok(()), |earlier| store.resume(earlier, limits))?;
        let cut = store.saving_during(|| store.campaign.run(limits, |_| ()))?;
        // A limit can now cost only the fingerprint.
        store.await_fingerprint(limits).ok();
        store.save()?;
        Ok((cut, store.campaign.shard().clone()))
    }

    /// One for each size.
    pub(crate) fn subjects(&self) -> Result<Vec<Arc<Subject>>> {
        let Self { setup, population, plan, .. } = self;
        if let Some(given) = &self.given {
            return Ok(vec![Arc::clone(given)]);
        }
        let own_size = Some(population.size()).filter(|&n| n > 0 && self.sizes.is_empty());
        let sizes: Vec<_> = self.sizes.iter().copied().chain(own_size).collect();
        ensure!(!sizes.is_empty(), "choose the numbers of agents with `sizes`");
        population.admit(&sizes)?;
        let on_counts = |&n: &usize| subject_on_counts(setup, &population.clone().first(n), self.seed, plan);
        let on_counts = sizes.iter().map(on_counts).collect::<Result<Vec<_>>>()?;
        ensure!(
            self.tail.is_none()
                || on_counts.iter().all(Option::is_none) && plan.options.scheduler != Scheduler::Batch,
            "a tail is estimated agent by agent, and these runs are on counts; use at most 100,000 agents, or --scheduler plain"
        );
        let kept: Vec<_> =
            sizes.iter().zip(&on_counts).filter(|(_, subject)| subject.is_none()).map(|(&n, _)| n).collect();
        let each = if self.tail.is_some() { self.copies } else { 1 };
        population.make_room(&kept, self.threads.min(self.trials).saturating_mul(each))?;
        let placed = |n| setup.subject(population.clone().first(n).world(self.seed)?, Purpose::Simulate);
        sizes.iter().zip(on_counts).map(|(&n, subject)| subject.map_or_else(|| placed(n), Ok)).collect()
    }

    /// The same work with nothing run yet, for a caller that stores and resumes it.
    pub(crate) fn campaign(&self, part: Part) -> Result<Campaign> {
        let Self { setup, population, plan, .. } = self;
        ensure!(self.first_trial < self.trials, "there must be at least one trial to run");
        if let Some(time) = self.tail {
            ensure!((0.0..1e15).contains(&time), "the time of a tail must be a number from 0 to 1e15");
            ensure!(self.copies >= 10, "a tail needs at least 10 copies");
            ensure!(
                plan.faults.fault_at.is_none() && plan.until != Some(Until::Lost),
                "a tail is that of runs without a fault, and not of a holding time"
            );
        }
        let subjects = self.subjects()?;
        let sizes = Vec::from_iter(subjects.iter().map(|subject| subject.world.size()));
        subjects.iter().try_for_each(|subject| plan.validate(&subject.world))?;

        let until = plan.until(&*subjects[0].protocol.problem, &subjects[0].world)?;
        let accuracy = subjects[0].world.accuracy();
        ensure!(
            subjects.iter().all(|subject| subject.world.accuracy() == accuracy),
            "the default accuracy differs between these sizes, so their times could not be compared; give --accuracy"
        );
        ensure!(
            self.tail.is_none() || accuracy.or(subjects[0].world.speed()).is_none(),
            "a tail cannot be estimated with an accuracy, or for agents that move"
        );
        let shortcuts =
            subjects.iter().map(|subject| setup.tested_shortcuts(subject)).collect::<Result<Vec<_>>>()?;

        let (first, leader) = (&subjects[0].settings, subjects[0].world.leader());
        let shared = Settings {
            protocol: first.protocol.clone(),
            k: first.k,
            start: first.start.clone(),
            conditions: first.conditions.clone(),
            ..self.given.as_ref().map_or(&setup.settings, |given| &given.settings).clone()
        };
        let of_trace = self.given.as_ref().map(|given| given.world.positions());
        let points = of_trace.or(population.given_points()).unwrap_or_default().iter();
        let points = points.flat_map(|point| point.to_string().into_bytes().into_iter().chain([b' ']));
        let experiment = Experiment {
            release: env!("CARGO_PKG_VERSION").into(),
            title: shared.title(None) + if self.given.is_some() { ", from a trace" } else { "" },
            selection: population.selection(&sizes),
            sizes,
            settings: subjects.iter().map(|subject| subject.settings.clone()).collect(),
            rules: first.rules().map(ToString::to_string),
            trials: self.trials,
            seed: self.seed,
            positions: digest(points.chain(leader.to_string().into_bytes())),
            until,
            scheduler: plan.options.scheduler,
            max_time: plan.max_time,
            faults: plan.faults.clone(),
            predicted: setup
                .definition()
                .filter(|_| until == Until::Silent && self.given.is_none())
                .and_then(|definition| definition.growth(first, subjects[0].world.size())),
            trusts_idle: plan.options.trusts_idle,
            shortcuts: shortcuts.concat().into_iter().map(String::from).collect(),
            behaviour: None,
            splitting: self.tail.map(|time| Splitting { time, copies: self.copies }),
            states: plan.start.as_deref().map(Vec::from),
        };
        let shard = Mutex::new(Shard::new(experiment, part)?);
        Ok(Campaign {
            catalog: Arc::clone(&setup.catalog),
            subjects,
            shard,
            threads: self.threads,
            first_trial: self.first_trial,
        })
    }

    /// The protocol with what has been set for it, but for sizes, trials and seed.
    pub(crate) fn title(&self) -> String {
        let (Faults { fault_at, corrupt, moved }, mut settings) =
            (&self.plan.faults, self.setup.settings.clone());
        settings.protocol =
            settings.protocol.or(self.setup.definition().map(|definition| definition.name.into()));
        settings.k = settings.k.or((!self.setup.measures_nothing()).then(|| self.population.dimension()));
        let parts = [
            Some(settings.title(None)),
            self.plan.until.map(|until| until.to_string()),
            self.plan.max_time.map(|time| format!("stopped at time {time}")),
            fault_at.map(|time| format!("{corrupt} corrupted and {moved} moved at time {time}")),
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    }

    /// The sizes and the trials, for the test of a claim.
    pub(crate) fn extent(&self) -> Result<([usize; 3], usize)> {
        ensure!(
            self.store.is_none() && self.tail.is_none() && self.first_trial == 0,
            "the runs of a claim take no store, tail or first trial"
        );
        match self.sizes[..] {
            [small, middle, large] if small < middle && middle < large => {
                Ok(([small, middle, large], self.trials))
            }
            _ => Err(Error::input("the runs of a claim need three rising sizes")),
        }
    }

    pub(crate) fn fault_time(&self) -> f64 {
        self.plan.faults.fault_at.unwrap_or(0.0)
    }
}
