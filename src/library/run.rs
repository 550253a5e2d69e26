use std::path::Path;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde_json::Value;
use spatial_pp_checks::engine::Action;
use spatial_pp_checks::engine::starts::stream;
use spatial_pp_checks::{Cut, Fault, Goal, Limits, Pair, Until, World};
use spatial_pp_spec::{Label, QueryKind};

use super::{DEFAULT_SEED, started, subject_on_counts};
use crate::base::words::{counted, grouped};
use crate::base::{Error, InContext, Result, bail, ensure, values};
use crate::populations::Population;
use crate::simulation::scheduler::Turn;
use crate::simulation::{
    Appearance, Ending, Finished, KindsWanted, Plan, Recording, Sighting, caveats, sampling_caveat,
};
use crate::subject::{Purpose, Setup, Subject};
use crate::traces::{Fork, MAX_AGENTS, Outcome, Trace};

pub const MAX_KEPT_STEPS: usize = 500_000;
/// A failing run of up to so many agents is shrunk unasked, which takes at most a few seconds.
const SHRUNK_UNASKED: usize = 1000;
/// Up to this size, even a run that is beyond repair falls silent in a moment.
const RUN_TO_THE_END: usize = 100;

/// Prepares one run under the random scheduler. [`Run::on`] starts it.
///
/// ```
/// use spatial_pp::{Population, paper, run};
///
/// let ran = run(paper::leader()).seed(7).on(Population::points([[2], [5], [-3]]))?;
/// ran.assert_stabilised();
/// assert_eq!(ran.label(0).unwrap().coordinate(0).to_string(), "0");
/// # Ok::<(), spatial_pp::Error>(())
/// ```
pub fn run(protocol: impl Into<Setup>) -> Run {
    Run {
        setup: protocol.into(),
        seed: DEFAULT_SEED,
        limits: Limits::default(),
        plan: Plan::default(),
        schedule: None,
        start: None,
        needs_labels: false,
    }
}

/// The options of a [`run()`].
#[derive(Clone)]
#[must_use = "nothing runs until `on` is called"]
pub struct Run {
    setup: Setup,
    seed: u64,
    limits: Limits,
    plan: Plan,
    schedule: Option<Result<Vec<Action>, String>>,
    start: Option<String>,
    needs_labels: bool,
}

impl Run {
    common_options!();
    run_options!();

    /// Keeps the last so many interactions that changed something, for [`Ran::save_trace`].
    pub fn keep_steps(mut self, steps: usize) -> Self {
        self.plan.window = Some(steps);
        self
    }

    /// Samples how many agents are in each kind of state, for [`Ran::save_counts`].
    pub fn keep_counts(mut self) -> Self {
        self.plan.kinds = KindsWanted::Always;
        self
    }

    /// Notes the error of the labels once in each unit of parallel time, for [`Ran::errors`]. With an
    /// [accuracy](Setup::accuracy) or a [speed](Setup::speed), a run does so anyway.
    pub fn keep_errors(mut self) -> Self {
        self.plan.with_errors = true;
        self
    }

    /// Follows these pairs in place of the random scheduler. Each is an initiator and a responder,
    /// counted from 0. Their coins are drawn from the seed.
    pub fn schedule(self, pairs: impl IntoIterator<Item = Pair>) -> Self {
        Self { schedule: Some(Ok(pairs.into_iter().map(Action::from).collect())), ..self }
    }

    /// The same for a schedule in the form of `--schedule`, which can also say how coins fall: `0-1 0-2:HT`.
    pub fn steps(self, schedule: &str) -> Self {
        Self { schedule: Some(values::schedule(schedule)), ..self }
    }

    /// Begins the given [`schedule`](Self::schedule) in these states: a JSON list with one for each
    /// agent, as a failed assertion prints it.
    pub fn starting_in(self, states: impl Into<String>) -> Self {
        Self { start: Some(states.into()), ..self }
    }

    /// Refuses, before the work, a protocol that cannot give labels.
    pub(crate) fn needing_labels(self, needs_labels: bool) -> Self {
        Self { needs_labels, ..self }
    }

    /// Runs until silence or a limit, and judges the last configuration exactly. With an [accuracy](Setup::accuracy) it
    /// stops once the labels have that, unless it has a [`max_time`](Self::max_time) to go on to.
    pub fn on(&self, population: Population) -> Result<Ran, Error> {
        let plan = Plan { audit: true, limits: started(&self.limits), ..self.plan.clone() };
        let subject = match subject_on_counts(&self.setup, &population, self.seed, &plan)? {
            Some(subject) => subject,
            None => self.setup.subject(population.world(self.seed)?, Purpose::Simulate)?,
        };
        self.of_subject(subject, plan, None)
    }

    /// A run that begins on counts then keeps them for its plot, even if it goes on agent by agent.
    pub(crate) fn plotted(mut self, is_plotted: bool) -> Self {
        if is_plotted {
            self.plan.kinds = self.plan.kinds.max(KindsWanted::FromCounts);
        }
        self
    }

    /// Runs on from a step of a trace. Times and interactions count from there.
    pub(crate) fn onwards(&self, fork: Fork) -> Result<Ran> {
        let start = Some(fork.states.as_slice().into());
        let plan = Plan { audit: true, limits: started(&self.limits), start, ..self.plan.clone() };
        self.of_subject(Arc::clone(&fork.subject), plan, Some(fork))
    }

    fn of_subject(&self, subject: Arc<Subject>, mut plan: Plan, fork: Option<Fork>) -> Result<Ran> {
        ensure!(plan.until != Some(Until::Lost), "only `time` and `expect` give a holding time");
        plan.gives_up_above = Some(RUN_TO_THE_END);
        plan.kinds = plan.kinds.max(KindsWanted::OnCounts);
        ensure!(
            plan.window.is_none() && self.schedule.is_none() || subject.world.size() <= MAX_AGENTS,
            "a trace holds at most {} agents",
            grouped(MAX_AGENTS)
        );
        ensure!(
            plan.window <= Some(MAX_KEPT_STEPS),
            "--trace-window can be at most {}",
            grouped(MAX_KEPT_STEPS)
        );
        let has_labels = subject.protocol.queries() != QueryKind::Nothing;
        ensure!(
            has_labels || !(self.needs_labels || plan.with_errors),
            "{} gives no labels, so --{} does not apply",
            subject.settings.name(),
            if self.needs_labels { "labels" } else { "errors" }
        );
        ensure!(
            self.schedule.is_none() || subject.world.speed().is_none() && !plan.with_errors,
            "a given schedule has no parallel time, and so neither --speed nor --errors"
        );
        plan.with_errors |= has_labels && subject.world.speed().is_some();
        let goes_on = subject.world.accuracy().is_some() && plan.max_time.is_some() && plan.until.is_none();
        plan.until = plan.until.or(goes_on.then_some(Until::Silent));
        let shortcuts = self.setup.tested_shortcuts(&subject)?;
        let mut end = match &self.schedule {
            Some(Ok(schedule)) => self.follow(&subject, schedule, &plan)?,
            Some(Err(mistake)) => bail!("--schedule: {mistake}"),
            None => {
                ensure!(self.start.is_none(), "`starting_in` needs a `schedule`");
                subject.protocol.run(&subject, &plan, stream(self.seed))?
            }
        };
        if goes_on
            && end.assessment.is_correct
            && end.assessment.ending == Ending::Unfinished
            && end.cut.is_none()
        {
            end.assessment.ending = Ending::Reached;
        }
        // The limits may hold a progress display, which must not outlive the work.
        let (plan, recording) = (Plan { limits: Limits::default(), ..plan }, end.recording.take());
        let (setup, is_scheduled) = (self.setup.clone(), self.schedule.is_some());
        let ran =
            Ran { subject, seed: self.seed, plan, end, trace: None, is_scheduled, fork, setup, shortcuts };
        Ok(Ran { trace: recording.map(|recording| ran.trace_of(recording)), ..ran })
    }

    fn follow(&self, subject: &Arc<Subject>, schedule: &[Action], plan: &Plan) -> Result<Finished> {
        let limits = &plan.limits;
        ensure!(
            self.plan.faults.fault_at.is_none() && self.plan.max_time.is_none() && self.plan.until.is_none(),
            "a given schedule can have neither a fault nor a time limit nor --until"
        );
        let (protocol, mut random, n) = (&subject.protocol, stream(self.seed), subject.world.size());
        let start: Vec<Value> = match (&self.start, &plan.start) {
            (Some(text), _) => {
                serde_json::from_str(text).context("the start is not a JSON list of states")?
            }
            (None, Some(states)) => states.to_vec(),
            (None, None) => protocol.start(subject, &mut random)?,
        };
        ensure!(start.len() == n, "the start has {} for {n} agents", counted(start.len(), "state"));
        let subject = &subject.aimed_at(&start)?;
        let first_measures = protocol.assess(&subject.world, &start, limits)?.measures;
        let trace = Trace::play(subject, start, schedule, &mut random, limits).context("--schedule")?;
        let end = trace.end()?;
        let agents = end.states.iter().map(|state| protocol.parse(state)).collect::<Result<Vec<_>>>()?;
        Ok(Finished {
            assessment: protocol.assess(&end.world, &end.states, limits)?,
            cut: None,
            interactions: schedule.len() as u64,
            correct_at: Turn::at(protocol.audit_schedule(&subject.world, &trace.recording)?),
            until: protocol.end(),
            resets: Vec::new(),
            first_measures,
            curve: Vec::new(),
            kinds: None,
            errors: Vec::new(),
            is_on_counts: false,
            changed_over_at: None,
            costly_silence: None,
            recording: Some(trace.recording),
            world: end.world,
            state: Box::new(move |agent| agents[agent].clone()),
        })
    }
}

/// The result of a [`run()`]. `Display` gives the text that `spp run` prints.
#[must_use = "a run that is not looked at passes however it ends; call `assert_stabilised`"]
pub struct Ran {
    pub(crate) subject: Arc<Subject>,
    pub(crate) seed: u64,
    pub(crate) plan: Plan,
    pub(crate) end: Finished,
    pub(crate) trace: Option<Trace>,
    pub(crate) is_scheduled: bool,
    pub(crate) shortcuts: Vec<&'static str>,
    pub(crate) fork: Option<Fork>,
    setup: Setup,
}

impl Ran {
    /// Whether it stabilised, went wrong or was stopped.
    pub fn ending(&self) -> Ending {
        self.end.assessment.ending
    }

    /// What it was timed until.
    pub fn until(&self) -> Until {
        self.end.until
    }

    /// The interactions until the last change if the run fell silent, and otherwise until it was stopped.
    pub fn interactions(&self) -> u64 {
        self.end.interactions
    }

    /// The same divided by the number of agents.
    pub fn parallel_time(&self) -> f64 {
        self.time_of(self.end.interactions)
    }

    /// The parallel time at which the configuration last became correct, if it is correct at the end.
    pub fn time_until_correct(&self) -> Option<f64> {
        self.end.assessment.is_correct.then(|| self.time_of(self.end.correct_at.clock))
    }

    /// What is wrong with the last configuration, if it is not correct.
    pub fn fault(&self) -> Option<&Fault> {
        self.end.assessment.fault.as_ref()
    }

    /// The limit on real time, or the cancellation, that stopped the run.
    pub fn cut(&self) -> Option<&Cut> {
        self.end.cut.as_ref()
    }

    /// The names of the protocol's [shortcuts](spatial_pp_checks::Shortcuts) on which the result may rest.
    pub fn shortcuts(&self) -> &[&'static str] {
        &self.shortcuts
    }

    /// Sentences on why a finding of silence, or the time until correct, is weaker than it sounds, apart from those
    /// shortcuts. Usually there are none.
    pub fn caveats(&self) -> Vec<&'static str> {
        let assessment = &self.end.assessment;
        let mut all = if assessment.is_silent {
            caveats(assessment.hides_coins, self.plan.options.trusts_idle)
        } else {
            Vec::new()
        };
        all.extend(self.end.is_sampled().then(|| sampling_caveat(self.end.until)));
        all
    }

    /// The true positions at the end.
    pub fn world(&self) -> &World {
        &self.end.world
    }

    /// What its start had to lead to.
    pub fn goal(&self) -> &Goal {
        self.end.world.goal().unwrap_or(&Goal::None)
    }

    /// The last label of an agent, if there is such an agent and it has a label.
    pub fn label(&self, agent: usize) -> Option<Label> {
        (agent < self.world().size()).then(|| self.appearance(agent).label).flatten()
    }

    /// The error of the labels over time, if the run [kept it](Run::keep_errors). Beyond time 1,000 the sightings thin out.
    pub fn errors(&self) -> &[Sighting] {
        &self.end.errors
    }

    /// The agents' last states. `S` must be the protocol's type of state. After a run
    /// [on counts](spatial_pp_checks::Problem::agents_are_alike), their order means nothing.
    pub fn states<S: DeserializeOwned>(&self) -> Result<Vec<S>, Error> {
        let state = |agent| {
            S::deserialize(self.subject.protocol.forms.to_json(&(self.end.state)(agent))?)
                .context("the states are of another type")
        };
        (0..self.world().size()).map(state).collect::<Result<_>>()
    }

    /// Writes the run as a trace file. The run must have had [`Run::keep_steps`] or a [`Run::schedule`].
    pub fn save_trace(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let trace = self.trace.as_ref().context("the run kept no steps; ask for them with `keep_steps`");
        trace.and_then(|trace| trace.save(path.as_ref()))
    }

    pub(crate) fn appearance(&self, agent: usize) -> Appearance {
        self.subject.protocol.forms.appearance(&(self.end.state)(agent))
    }

    fn trace_of(&self, recording: Recording) -> Trace {
        let (subject, outcome) = (self.subject.with_goal(self.goal().clone()), Outcome::Run(self.ending()));
        let trace = Trace { subject, recording, outcome, seed: Some(self.seed) };
        match &self.fork {
            Some(fork) => fork.joined(trace),
            None => trace,
        }
    }

    /// The last so many steps. A run repeats from its seed, so steps that were not kept can be found again.
    pub(crate) fn last_steps(&self, window: usize, limits: &Limits) -> Result<Trace> {
        if let Some(trace) =
            self.trace.as_ref().filter(|_| self.is_scheduled || self.plan.window == Some(window))
        {
            return Ok(trace.clone());
        }
        ensure!(self.cut().is_none(), "a limit stopped the run");
        ensure!(!self.end.assessment.hides_coins, "the rules toss hidden coins, so the run does not repeat");
        ensure!(self.world().size() <= MAX_AGENTS, "there are more than {} agents", grouped(MAX_AGENTS));
        ensure!(!self.end.is_on_counts, "the run was on counts, which have no numbered agents");
        let (window, limits) = (Some(window), limits.clone());
        let plan = Plan { window, fails_if_cut: true, limits, ..self.plan.clone() };
        let again = self.subject.protocol.run(&self.subject, &plan, stream(self.seed))?;
        let recording = again.recording.filter(|_| again.interactions == self.interactions());
        Ok(self.trace_of(recording.context("the run does not repeat from its seed")?))
    }

    /// A run of few of these agents that fails in the same way.
    pub(crate) fn shrunk(&self, limits: &Limits) -> Result<Trace> {
        self.last_steps(MAX_KEPT_STEPS, limits)?.shrunk(&self.setup.catalog, limits)
    }

    /// The same where it is cheap, and makes the run smaller.
    pub(crate) fn shrunk_if_easy(&self, limits: &Limits) -> Option<Trace> {
        let n = self.world().size();
        let is_easy = self.ending() == Ending::Wrong && !self.is_scheduled && n <= SHRUNK_UNASKED;
        // Labels that are only too inaccurate need many agents to be so, and their numbers are long.
        let is_easy = is_easy && self.world().accuracy().is_none();
        is_easy.then(|| self.shrunk(limits).ok()).flatten().filter(|small| small.subject.world.size() < n)
    }

    pub(crate) fn time_of(&self, interactions: u64) -> f64 {
        interactions as f64 / self.world().size() as f64
    }

    pub(crate) fn recovery_time(&self) -> Option<f64> {
        self.plan.faults.fault_at.map(|fault| (self.parallel_time() - fault).max(0.0))
    }
}
