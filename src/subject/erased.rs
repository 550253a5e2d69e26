//! A protocol behind an interface without type parameters. This is the one place where its type is
//! erased, so that the layers above are written and compiled once for all protocols.

use std::io::Write;
use std::sync::Arc;

use anyhow::{Context, Result};
use serde::Deserialize;
use serde_json::Value;
use spatial_pp_checks::contract::Symmetry;
use spatial_pp_checks::starts::stream;
use spatial_pp_checks::{
    Chain, Cut, Expectation, Fault, Instance, Limits, Pair, Problem, Random, Report, Snapshot, StartSet,
    Watch, World, contract, starts,
};
use spatial_pp_spec::{QueryKind, QueryModel, Rational, Rule, Vector};

use super::{Alternatives, Arrival, Format, Request, Subject, export};
use crate::simulation::scheduler::{Options, Simulation};
use crate::simulation::{
    self, Appearance, Assessment, Finished, Plan, Recording, appearance, fingerprint, to_json, unless_breach,
};

/// The Explorer draws every start on its first page.
const MAX_EXPLORED_STARTS: u64 = 64;

/// How many configurations a chain has, and in how many classes if agents are alike.
pub type ChainSize = (Rational, Option<usize>);

/// Draws the agents, the pair that has just met, and what is wrong.
pub type Draw = Box<dyn Fn(&[Appearance], Option<Pair>, Option<&Fault>) -> String + Send + Sync>;

/// Stateright's Explorer, ready to start.
pub struct Exploration {
    /// Serves for ever on the given port.
    pub serve: Box<dyn FnOnce(u16) + Send>,
    /// There are too many starts to list, so it has one that is drawn from the seed.
    pub has_one_start: bool,
}

/// A protocol whose states are JSON values.
pub trait Erased: Send + Sync {
    fn queries(&self) -> QueryKind;
    fn start_names(&self) -> &'static [&'static str];
    fn symmetry(&self) -> Symmetry;

    fn check(
        &self,
        subject: &Subject,
        seed: u64,
        request: &Request,
        limits: &Limits,
    ) -> Result<Report<Value>>;
    /// Here and in `export`, a limit is an error that holds the `Cut`.
    fn expect(
        &self,
        subject: &Subject,
        seed: u64,
        request: &Request,
        limits: &Limits,
    ) -> Result<(Expectation, ChainSize)>;
    fn export(
        &self,
        subject: &Subject,
        seed: u64,
        limits: &Limits,
        format: Format,
        out: &mut dyn Write,
    ) -> Result<()>;
    fn explorer(&self, subject: &Subject, seed: u64, draw: Draw) -> Result<Exploration>;

    fn run(&self, subject: &Subject, plan: &Plan, random: Random) -> Result<Finished>;
    /// Whether such a run is on counts, and so needs neither positions nor memory for each agent.
    fn is_on_counts(&self, subject: &Subject, plan: &Plan) -> bool;
    /// A digest of what the protocol does; `None` if it does not do the same twice.
    fn fingerprint(&self, subject: &Subject) -> Option<String>;
    /// Whether a search, or else a run, can begin in these states; `None` if that cannot be told.
    fn can_begin(
        &self,
        subject: &Subject,
        is_search: bool,
        seed: Option<u64>,
        states: &[Value],
    ) -> Result<Option<bool>>;
    fn has_random_start(&self, subject: &Subject) -> bool;

    fn start(&self, subject: &Subject, random: &mut Random) -> Result<Vec<Value>>;
    fn step(
        &self,
        world: &World,
        pair: Pair,
        before: [&Value; 2],
        error: Option<&Vector>,
    ) -> Result<(Option<Rule>, [Value; 2])>;
    /// Holds each step to the protocol's contract, and gives the interaction after which the
    /// configuration last became correct.
    fn audit_schedule(&self, world: &World, recording: &Recording) -> Result<u64>;
    /// The numbers, from 1, of the steps that begin a reset.
    fn resets(&self, world: &World, recording: &Recording) -> Result<Vec<usize>>;
    fn same_state(&self, a: &Value, b: &Value) -> Result<bool>;
    fn is_consistent(&self, world: &World, states: &[Value]) -> Result<bool>;
    fn assess(&self, world: &World, states: &[Value], limits: &Limits) -> Result<Assessment>;
    fn confirm(
        &self,
        world: &Arc<World>,
        property: &str,
        start: &[Value],
        schedule: &[Pair],
        limits: &Limits,
    ) -> Result<Option<Fault>>;

    fn describe(&self, state: &Value) -> Result<Vec<String>>;
    fn appearance(&self, state: &Value) -> Result<Appearance>;
    fn find_alternatives(&self, state: &Value, found: &mut Alternatives) -> Result<()>;
}

pub fn of<P: Problem>(problem: Arc<P>) -> Box<dyn Erased> {
    Box::new(Typed(problem))
}

struct Typed<P>(Arc<P>);

impl<P: Problem> Typed<P> {
    fn parse(&self, state: &Value) -> Result<P::State> {
        P::State::deserialize(state)
            .with_context(|| format!("{:.200} is no state of {}", state.to_string(), P::NAME))
    }

    fn parse_all(&self, states: &[Value]) -> Result<Vec<P::State>> {
        states.iter().map(|state| self.parse(state)).collect()
    }

    fn all_starts(&self, subject: &Subject, seed: u64) -> Result<StartSet<P::State>> {
        Instance::admit_for(&*self.0, &subject.world).map_err(anyhow::Error::msg)?;
        Ok(starts::all(&*self.0, subject.settings.start.as_deref(), &subject.world, seed)
            .map_err(Cut::Breach)?)
    }

    fn draw_start(&self, subject: &Subject, random: &mut Random) -> Result<Vec<P::State>> {
        Ok(starts::draw(&*self.0, subject.settings.start.as_deref(), &subject.world, random)
            .map_err(Cut::Breach)?)
    }

    fn one_start(&self, subject: &Subject, seed: u64) -> Result<StartSet<P::State>> {
        Instance::admit_for(&*self.0, &subject.world).map_err(anyhow::Error::msg)?;
        let name = subject.settings.start.as_deref();
        Ok(StartSet::single(
            starts::draw_repeatably(&*self.0, name, &subject.world, seed).map_err(Cut::Breach)?,
        ))
    }

    fn instance(
        &self,
        subject: &Subject,
        starts: StartSet<P::State>,
        request: &Request,
    ) -> Result<Instance<P>> {
        Instance::new(Arc::clone(&self.0), Arc::clone(&subject.world), starts, &request.properties)
            .and_then(
                |instance| {
                    if request.keeps_agents_apart { instance.without_symmetry() } else { Ok(instance) }
                },
            )
            .map(|instance| instance.among(request.siblings).on_threads(request.threads))
            .map_err(anyhow::Error::msg)
    }

    fn chain(&self, subject: &Subject, seed: u64, request: &Request, limits: &Limits) -> Result<Chain<P>> {
        Ok(Chain::lumped(self.instance(subject, self.one_start(subject, seed)?, request)?, limits)?)
    }
}

impl<P: Problem> Erased for Typed<P> {
    fn queries(&self) -> QueryKind {
        P::Queries::KIND
    }

    fn start_names(&self) -> &'static [&'static str] {
        self.0.start_names()
    }

    fn symmetry(&self) -> Symmetry {
        contract::symmetry(&*self.0)
    }

    fn check(
        &self,
        subject: &Subject,
        seed: u64,
        request: &Request,
        limits: &Limits,
    ) -> Result<Report<Value>> {
        let instance = match &request.start {
            Some(Arrival { states, earlier, schedule }) => self
                .instance(subject, StartSet::single(self.parse_all(states)?), request)?
                .continuing(self.parse_all(earlier)?, schedule)
                .map_err(anyhow::Error::msg)?,
            None => self.instance(subject, self.all_starts(subject, seed)?, request)?,
        };
        let report = spatial_pp_checks::check_with(&Arc::new(instance), &request.engines, limits);
        report.cut.clone().map(unless_breach).transpose()?;
        report.map_states(|state| to_json(&state))
    }

    fn expect(
        &self,
        subject: &Subject,
        seed: u64,
        request: &Request,
        limits: &Limits,
    ) -> Result<(Expectation, ChainSize)> {
        let chain = self.chain(subject, seed, request, limits)?;
        Ok((chain.expectation()?, chain.census()))
    }

    fn export(
        &self,
        subject: &Subject,
        seed: u64,
        limits: &Limits,
        format: Format,
        out: &mut dyn Write,
    ) -> Result<()> {
        export::write(
            &*self.0,
            self.chain(subject, seed, &Request::apart(), limits)?,
            &subject.title(),
            format,
            out,
        )
    }

    fn explorer(&self, subject: &Subject, seed: u64, draw: Draw) -> Result<Exploration> {
        let all = self.all_starts(subject, seed)?;
        let has_one_start = all.count() > MAX_EXPLORED_STARTS;
        let starts = if has_one_start { self.one_start(subject, seed)? } else { all };
        let (instance, problem) =
            (Arc::new(self.instance(subject, starts, &Request::apart())?), Arc::clone(&self.0));
        let painter = move |states: &[P::State], pair, fault: Option<&Fault>| {
            draw(&states.iter().map(|state| appearance(&*problem, state)).collect::<Vec<_>>(), pair, fault)
        };
        let serve = move |port| spatial_pp_checks::serve_explorer(&instance, port, Box::new(painter));
        Ok(Exploration { serve: Box::new(serve), has_one_start })
    }

    fn run(&self, subject: &Subject, plan: &Plan, random: Random) -> Result<Finished> {
        simulation::run(&self.0, (subject.settings.start.as_deref(), &subject.world), plan, random)
    }

    fn is_on_counts(&self, subject: &Subject, plan: &Plan) -> bool {
        simulation::is_on_counts(&*self.0, &subject.world, plan)
    }

    fn fingerprint(&self, subject: &Subject) -> Option<String> {
        fingerprint::of(&*self.0, subject.settings.start.as_deref(), &subject.world)
    }

    fn can_begin(
        &self,
        subject: &Subject,
        is_search: bool,
        seed: Option<u64>,
        states: &[Value],
    ) -> Result<Option<bool>> {
        let begins = if is_search { starts::begins_search } else { starts::begins_run };
        begins(&*self.0, subject.settings.start.as_deref(), &subject.world, seed, &self.parse_all(states)?)
            .map_err(anyhow::Error::msg)
    }

    fn has_random_start(&self, subject: &Subject) -> bool {
        starts::is_random(&*self.0, subject.settings.start.as_deref(), &subject.world)
    }

    fn start(&self, subject: &Subject, random: &mut Random) -> Result<Vec<Value>> {
        self.draw_start(subject, random)?.iter().map(to_json).collect()
    }

    fn step(
        &self,
        world: &World,
        pair: Pair,
        [u, v]: [&Value; 2],
        error: Option<&Vector>,
    ) -> Result<(Option<Rule>, [Value; 2])> {
        let mut states = [self.parse(u)?, self.parse(v)?];
        let before = states.clone();
        let refuse = |what: String| contract::breach(P::NAME, world, pair, before.each_ref(), &what);
        let rule = contract::catching(|| world.interact(&*self.0, pair, states.each_mut(), error))
            .map_err(refuse)?;
        Ok((rule, [to_json(&states[0])?, to_json(&states[1])?]))
    }

    fn audit_schedule(&self, world: &World, recording: &Recording) -> Result<u64> {
        let (mut states, mut correct_since) = (self.parse_all(&recording.start)?, 0);
        for step in &recording.steps {
            let Some(pair) = step.pair else { continue };
            if !self.0.is_correct(Snapshot::new(world, &states)) {
                correct_since = step.interaction;
            }
            let before = pair.map(|agent| states[agent].clone());
            for (agent, state) in &step.states {
                states[*agent] = self.parse(state)?;
            }
            let after = pair.map(|agent| &states[agent]);
            if let Some(what) = contract::misnaming(P::RULES, before.each_ref(), after, step.rule.as_deref())
            {
                return Err(contract::breach(P::NAME, world, pair, before.each_ref(), &what).into());
            }
        }
        Ok(correct_since)
    }

    fn resets(&self, world: &World, recording: &Recording) -> Result<Vec<usize>> {
        let (mut world, mut states, mut resets) =
            (world.clone(), self.parse_all(&recording.start)?, Vec::new());
        for (step, number) in recording.steps.iter().zip(1..) {
            for (agent, state) in &step.states {
                states[*agent] = self.parse(state)?;
            }
            if !step.moves.is_empty() {
                world = world.with_moved(&step.moves).map_err(anyhow::Error::msg)?;
            }
            let rule = P::RULES.iter().find(|rule| Some(**rule) == step.rule.as_deref());
            resets.extend(
                rule.filter(|rule| self.0.begins_reset(rule, Snapshot::new(&world, &states))).map(|_| number),
            );
        }
        Ok(resets)
    }

    fn is_consistent(&self, world: &World, states: &[Value]) -> Result<bool> {
        let states = self.parse_all(states)?;
        let configuration = Snapshot::new(world, &states);
        Ok(self.0.is_consistent(configuration, self.0.is_correct(configuration)))
    }

    fn same_state(&self, a: &Value, b: &Value) -> Result<bool> {
        Ok(a == b || self.parse(a)? == self.parse(b)?)
    }

    fn assess(&self, world: &World, states: &[Value], limits: &Limits) -> Result<Assessment> {
        let watch = Watch::new(limits);
        let mut run = Simulation::new(
            (&*self.0, world),
            self.parse_all(states)?,
            Options::default(),
            stream(0),
            &watch,
        )?;
        let is_silent = run.is_silent_now().or_else(|cut| unless_breach(cut).map(|_| false))?;
        Ok(Assessment::of(&*self.0, &run, is_silent)?)
    }

    fn confirm(
        &self,
        world: &Arc<World>,
        property: &str,
        start: &[Value],
        schedule: &[Pair],
        limits: &Limits,
    ) -> Result<Option<Fault>> {
        let start = self.parse_all(start)?;
        Instance::new(Arc::clone(&self.0), Arc::clone(world), StartSet::single(start.clone()), &[])
            .and_then(|instance| spatial_pp_checks::confirm(&instance, property, &start, schedule, limits))
            .map_err(anyhow::Error::msg)
    }

    fn describe(&self, state: &Value) -> Result<Vec<String>> {
        Ok(self.0.describe(&self.parse(state)?))
    }

    fn appearance(&self, state: &Value) -> Result<Appearance> {
        Ok(appearance(&*self.0, &self.parse(state)?))
    }

    fn find_alternatives(&self, state: &Value, found: &mut Alternatives) -> Result<()> {
        self.parse(state).map(|state| found.learn_from(&state))
    }
}
