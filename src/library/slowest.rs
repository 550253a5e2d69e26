//! A search for slow starts and slow positions. `docs/tails.md` has the method.

use std::path::Path;
use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde_json::Value;
use spatial_pp_checks::engine::any::{AnySnapshot, AnyState};
use spatial_pp_checks::engine::starts::{Variations, stream};
use spatial_pp_checks::{Cut, Limits, Random, Until, World};
use spatial_pp_spec::Vector;

use super::{DEFAULT_SEED, grids, started, time};
use crate::base::words::grouped;
use crate::base::{Error, InContext, Result, ensure, machine, parallel};
use crate::populations::{Population, layouts};
use crate::simulation::{Ending, Plan};
use crate::statistics::Timing;
use crate::subject::{Purpose, Setup, Subject};
use crate::traces::{MAX_AGENTS, Trace};

/// Each round has so many candidates. Each of them gets so many runs, and each that is among the slower half as many again.
const CANDIDATES: usize = 16;
const FIRST_RUNS: u64 = 4;

/// Prepares a search for the slowest start and positions, at a size that [`expect`](crate::expect()) cannot solve.
/// [`Slowest::on`] runs it. What it finds is a lower bound on the worst case.
///
/// ```
/// use spatial_pp::{Population, paper, slowest};
///
/// let found = slowest(paper::leader()).rounds(2).on(Population::generic(40, 2))?;
/// assert!(found.timing().sizes()[0].mean().low > found.usual().sizes()[0].mean().high);
/// # Ok::<(), spatial_pp::Error>(())
/// ```
pub fn slowest(protocol: impl Into<Setup>) -> Slowest {
    Slowest {
        setup: protocol.into(),
        seed: DEFAULT_SEED,
        limits: Limits::default(),
        threads: machine::cores(),
        plan: Plan::default(),
        rounds: 20,
        trials: 200,
        keeps_positions: false,
    }
}

/// The options of a [`slowest()`].
#[derive(Clone)]
#[must_use = "nothing is searched until `on` is called"]
pub struct Slowest {
    setup: Setup,
    seed: u64,
    limits: Limits,
    threads: usize,
    plan: Plan,
    rounds: usize,
    trials: usize,
    keeps_positions: bool,
}

#[derive(Clone)]
struct Candidate {
    /// Its world has no goal yet.
    subject: Arc<Subject>,
    states: Vec<AnyState>,
    layout: &'static str,
    are_positions_varied: bool,
    is_start_varied: bool,
}

impl Candidate {
    fn as_json(&self) -> Result<(Arc<Subject>, Vec<Value>)> {
        let states = self
            .states
            .iter()
            .map(|state| self.subject.protocol.forms.to_json(state))
            .collect::<Result<Vec<_>>>()?;
        Ok((self.subject.aimed_at(&states)?, states))
    }
}

impl Slowest {
    common_options!();
    thread_option!();

    /// Chooses what is timed, as [`Time::until`](crate::Time::until) does.
    pub fn until(mut self, until: Until) -> Self {
        self.plan.until = Some(until);
        self
    }

    /// Stops a run as unfinished at this parallel time. The search ends with the first candidate that has such a run.
    pub fn max_time(mut self, parallel_time: f64) -> Self {
        self.plan.max_time = Some(parallel_time);
        self
    }

    /// Sets how often the slowest so far is varied. Each round takes about 160 runs, and the default is 20.
    pub fn rounds(self, rounds: usize) -> Self {
        Self { rounds, ..self }
    }

    /// Sets with how many fresh runs the winner is measured. The default is 200.
    pub fn trials(self, trials: usize) -> Self {
        Self { trials, ..self }
    }

    /// Varies only the start. That is so anyway if the population's positions are given.
    pub fn keeping_positions(self) -> Self {
        Self { keeps_positions: true, ..self }
    }

    /// Searches, and then measures the winner on runs that had no part in choosing it. If the setup names a start, no
    /// other is tried. A limit gives [`Error::Inconclusive`].
    pub fn on(&self, population: Population) -> Result<SlowCase, Error> {
        ensure!(
            self.plan.until != Some(Until::Lost),
            "a search for slow cases does not apply to a holding time"
        );
        ensure!(
            population.size() <= MAX_AGENTS,
            "a search for slow cases takes at most {} agents",
            grouped(MAX_AGENTS)
        );
        let limits = started(&self.limits);
        let runs = time(self.setup.clone()).seed(self.seed).threads(self.threads).limits(limits.clone());
        let runs = runs.plan(self.plan.clone()).trials(self.trials);
        let usual = runs.clone().population(population.clone()).run()?;

        let first = self.setup.subject(population.world(self.seed)?, Purpose::Simulate)?;
        let moves_agents =
            first.has_geometry() && !self.keeps_positions && population.given_points().is_none();
        let plan = Plan { fails_if_cut: true, limits: limits.clone(), ..self.plan.clone() };
        let random = Random::new(self.seed, &[2]);
        let mut hunt = Hunt { options: self, plan, population, random, tried: 0, has_failure: false };
        let winner = hunt.run(&first, moves_agents)?;

        let (subject, states) = winner.as_json()?;
        let trace = Trace::play(&subject, states, &[], &mut stream(self.seed), &limits)?;
        let timing = runs.onwards(&trace.fork(&self.setup.catalog, 0, &limits)?).run()?;
        let varied = |is_varied| if is_varied { ", and then varied" } else { "" };
        let start =
            winner.subject.settings.start.as_ref().map_or("the default".into(), |name| format!("{name:?}"));
        Ok(SlowCase {
            positions: moves_agents
                .then(|| format!("{}{}", winner.layout, varied(winner.are_positions_varied))),
            start: format!("{start}{}", varied(winner.is_start_varied)),
            candidates: hunt.tried,
            trace,
            timing,
            usual,
        })
    }
}

struct Hunt<'a> {
    options: &'a Slowest,
    plan: Plan,
    population: Population,
    random: Random,
    tried: usize,
    /// Some run has failed or has not finished. Nothing is slower than that.
    has_failure: bool,
}

impl Hunt<'_> {
    fn run(&mut self, first: &Subject, moves_agents: bool) -> Result<Candidate> {
        let (generic, seed, rounds) = (first.world.positions(), self.options.seed, self.options.rounds);
        let names = match &first.settings.start {
            Some(name) => vec![Some(name.clone())],
            None => {
                let names = spatial_pp_checks::engine::starts::names(&*first.protocol.problem)
                    .map_err(Error::Contract)?;
                if names.is_empty() {
                    vec![None]
                } else {
                    // The one start of a rule file has no name.
                    names.into_iter().map(|name| (!name.is_empty()).then(|| name.into())).collect()
                }
            }
        };
        let mut all = vec![("generic", generic.to_vec())];
        all.extend(if moves_agents { layouts::special(generic) } else { Vec::new() });
        let mut field = Vec::new();
        for (layout, points) in &all {
            for name in &names {
                field.extend(self.candidate(layout, points, name)?);
            }
        }
        let mut best = self.race(field)?;
        let mut winners = vec![best.clone()];

        let on_positions = if moves_agents { rounds.div_ceil(2) } else { 0 };
        for _ in 0..on_positions {
            best = self.improve(best, &mut winners, |hunt, best| {
                let points = layouts::varied(best.subject.world.positions(), generic, &mut hunt.random);
                let moved = hunt.candidate(best.layout, &points, &best.subject.settings.start)?;
                Ok(moved.map(|moved| Candidate { are_positions_varied: true, ..moved }))
            })?;
        }

        // A named start may be a single configuration. The climb then begins with the default start, on the same positions.
        let variations =
            |of: &Candidate| Variations::of(of.subject.start(), &of.subject.world, seed).map_err(Cut::Breach);
        let mut near = variations(&best)?;
        if near.is_none()
            && let Some(other) = self.candidate(best.layout, best.subject.world.positions(), &names[0])?
        {
            (near, best) =
                (variations(&other)?, Candidate { are_positions_varied: best.are_positions_varied, ..other });
        }
        let is_drawn = best.subject.start().is_random(&best.subject.world);
        for _ in (on_positions..rounds).filter(|_| near.is_some() || is_drawn) {
            best = self.improve(best, &mut winners, |hunt, best| {
                let (Subject { world, protocol, .. }, mut states) = (&*best.subject, best.states.clone());
                match &near {
                    Some(near) => near.vary(world, &mut states, &mut hunt.random),
                    None => {
                        states =
                            best.subject.start().draw(world, &mut hunt.random).map_err(Cut::Breach)?.to_vec()
                    }
                }
                let is_admitted = protocol.problem.admits(AnySnapshot::new(world, &states));
                Ok(is_admitted.then(|| Candidate { states, is_start_varied: near.is_some(), ..best.clone() }))
            })?;
        }
        // Luck can unseat a slow candidate, so the winners of all rounds meet again.
        self.tried -= if self.has_failure { 0 } else { winners.len() };
        if self.has_failure { Ok(winners.swap_remove(winners.len() - 1)) } else { self.race(winners) }
    }

    /// `None` for positions that a range leaves disconnected, unless they are the user's own.
    fn candidate(
        &mut self,
        layout: &'static str,
        points: &[Vector],
        name: &Option<String>,
    ) -> Result<Option<Candidate>> {
        let own = self.population.world(self.options.seed)?;
        let is_own = own.positions() == points;
        let world = if is_own {
            own
        } else {
            World::new(points.to_vec())
                .and_then(|world| world.with_leader(own.leader()))
                .map_err(Error::Input)?
        };
        let mut setup = self.options.setup.clone();
        setup.settings.start.clone_from(name);
        let subject = setup.subject(world, Purpose::Simulate)?;
        let states = subject.start().draw(&subject.world, &mut self.random).map_err(Cut::Breach)?.to_vec();
        let is_tried = is_own || !grids::is_left_out(&subject);
        Ok(is_tried.then_some(Candidate {
            subject,
            states,
            layout,
            are_positions_varied: false,
            is_start_varied: false,
        }))
    }

    /// One round: the slowest of `best` and its variations.
    fn improve(
        &mut self,
        best: Candidate,
        winners: &mut Vec<Candidate>,
        vary: impl Fn(&mut Self, &Candidate) -> Result<Option<Candidate>>,
    ) -> Result<Candidate> {
        if self.has_failure {
            return Ok(best);
        }
        let mut field = vec![best];
        for _ in 1..CANDIDATES {
            field.extend(vary(self, &field[0])?);
        }
        self.tried -= 1;
        let winner = self.race(field)?;
        winners.push(winner.clone());
        Ok(winner)
    }

    /// Successive halving. All candidates get the same random streams, so that luck tells them apart as little as it can.
    fn race(&mut self, field: Vec<Candidate>) -> Result<Candidate> {
        self.tried += field.len();
        let prepared = |candidate: Candidate| {
            let (subject, states) = candidate.as_json()?;
            Ok((0.0, candidate, subject, Plan { start: Some(states.into()), ..self.plan.clone() }))
        };
        let (mut field, mut runs) = (field.into_iter().map(prepared).collect::<Result<Vec<_>>>()?, 0);
        while field.len() > 1 && !self.has_failure {
            let (seed, more) = (self.random.below(u64::MAX), FIRST_RUNS.max(runs));
            let times = parallel::map(&field, self.options.threads, |(_, _, subject, plan)| {
                let mut sum = 0.0;
                for number in 0..more {
                    let run = subject.protocol.run(subject, plan, Random::new(seed, &[number]))?;
                    if !matches!(run.assessment.ending, Ending::Stabilised | Ending::Reached) {
                        return Ok(f64::INFINITY);
                    }
                    sum += run.interactions as f64;
                }
                Ok(sum)
            })?;
            field.iter_mut().zip(times).for_each(|((sum, ..), time)| *sum += time);
            field.sort_by(|a, b| f64::total_cmp(&b.0, &a.0));
            field.truncate(field.len().div_ceil(2));
            (runs, self.has_failure) = (runs + more, field[0].0 == f64::INFINITY);
        }
        Ok(field.swap_remove(0).1)
    }
}

/// The result of a [`slowest()`]. `Display` gives the text that `spp slowest` prints.
#[must_use]
pub struct SlowCase {
    /// It has the positions and the start, and no steps.
    pub(crate) trace: Trace,
    /// How they came about.
    pub(crate) positions: Option<String>,
    pub(crate) start: String,
    pub(crate) candidates: usize,
    timing: Timing,
    usual: Timing,
}

impl SlowCase {
    /// Fresh runs of the slowest case. The lower end of their mean's interval is a lower bound on the worst case.
    pub fn timing(&self) -> &Timing {
        &self.timing
    }

    /// As many runs from the protocol's own start, on the positions that the search began with.
    pub fn usual(&self) -> &Timing {
        &self.usual
    }

    /// The positions of the slowest case.
    pub fn world(&self) -> &World {
        &self.trace.subject.world
    }

    /// Its start. `S` must be the protocol's type of state.
    pub fn start<S: DeserializeOwned>(&self) -> Result<Vec<S>, Error> {
        self.trace
            .recording
            .start
            .iter()
            .map(|state| S::deserialize(state).context("the states are of another type"))
            .collect()
    }

    /// Writes both as a trace without steps, which `spp time --from-trace` and `spp run --from-trace` begin from.
    pub fn save_trace(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.trace.save(path.as_ref())
    }
}
