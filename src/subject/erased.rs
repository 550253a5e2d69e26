//! A protocol behind an interface without type parameters. This is the one place where its type is
//! erased, so that the layers above are written and compiled once for all protocols.

use std::io::Write;
use std::sync::Arc;

use anyhow::{Context, Error, Result};
use serde::Deserialize;
use serde_json::Value;
use spatial_pp_checks::starts::stream;
use spatial_pp_checks::{
    Chain, Cut, Expectation, Fault, Instance, Limits, Pair, Problem, Random, Report, Snapshot, StartSet,
    Watch, World, contract, starts,
};
use spatial_pp_spec::{QueryKind, QueryModel, Rule, Vector};

use super::{Format, Subject, export};
use crate::cli::terminal;
use crate::render::picture;
use crate::simulation::scheduler::{Options, Simulation};
use crate::simulation::{
    self, Appearance, Assessment, Finished, Plan, Recording, appearance, fingerprint, to_json, unless_breach,
};

/// The Explorer draws every start on its first page.
const MAX_EXPLORED_STARTS: u64 = 64;

/// A protocol whose states are JSON values.
pub trait Erased: Send + Sync {
    fn queries(&self) -> QueryKind;
    fn start_names(&self) -> &'static [&'static str];

    fn check(
        &self,
        subject: &Subject,
        seed: u64,
        requested: &[String],
        limits: &Limits,
    ) -> Result<Report<Value>>;
    /// With the number of configurations.
    fn expect(
        &self,
        subject: &Subject,
        seed: u64,
        limits: &Limits,
    ) -> Result<Result<(Expectation, usize), Cut>>;
    fn export(
        &self,
        subject: &Subject,
        seed: u64,
        limits: &Limits,
        format: Format,
        out: &mut dyn Write,
    ) -> Result<Result<(), Cut>>;
    /// Builds the Explorer, which serves for ever once called with a port.
    fn explorer(&self, subject: &Subject, seed: u64) -> Result<Box<dyn FnOnce(u16)>>;

    fn run(&self, subject: &Subject, plan: &Plan, random: Random) -> Result<Finished>;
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
    fn same_state(&self, a: &Value, b: &Value) -> Result<bool>;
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
        Instance::<P>::admit(&subject.world).map_err(Error::msg)?;
        starts::all(&*self.0, subject.settings.start.as_deref(), &subject.world, seed).map_err(Error::msg)
    }

    fn draw_start(&self, subject: &Subject, random: &mut Random) -> Result<Vec<P::State>> {
        starts::draw(&*self.0, subject.settings.start.as_deref(), &subject.world, random).map_err(Error::msg)
    }

    fn one_start(&self, subject: &Subject, seed: u64) -> Result<StartSet<P::State>> {
        let name = subject.settings.start.as_deref();
        starts::draw_repeatably(&*self.0, name, &subject.world, seed)
            .map(StartSet::single)
            .map_err(Error::msg)
    }

    fn instance(
        &self,
        subject: &Subject,
        starts: StartSet<P::State>,
        requested: &[String],
    ) -> Result<Instance<P>> {
        Instance::new(Arc::clone(&self.0), Arc::clone(&subject.world), starts, requested).map_err(Error::msg)
    }

    fn chain(&self, subject: &Subject, seed: u64, limits: &Limits) -> Result<Result<Chain<P>, Cut>> {
        match Chain::build(self.instance(subject, self.one_start(subject, seed)?, &[])?, limits) {
            Ok(chain) => Ok(Ok(chain)),
            Err(cut) => unless_breach(cut).map(Err),
        }
    }
}

impl<P: Problem> Erased for Typed<P> {
    fn queries(&self) -> QueryKind {
        P::Queries::KIND
    }

    fn start_names(&self) -> &'static [&'static str] {
        self.0.start_names()
    }

    fn check(
        &self,
        subject: &Subject,
        seed: u64,
        requested: &[String],
        limits: &Limits,
    ) -> Result<Report<Value>> {
        let instance = self.instance(subject, self.all_starts(subject, seed)?, requested)?;
        let report = spatial_pp_checks::check(&Arc::new(instance), limits);
        report.cut.clone().map(unless_breach).transpose()?;
        report.map_states(|state| to_json(&state))
    }

    fn expect(
        &self,
        subject: &Subject,
        seed: u64,
        limits: &Limits,
    ) -> Result<Result<(Expectation, usize), Cut>> {
        Ok(self
            .chain(subject, seed, limits)?
            .and_then(|chain| Ok((chain.expectation()?, chain.configurations()))))
    }

    fn export(
        &self,
        subject: &Subject,
        seed: u64,
        limits: &Limits,
        format: Format,
        out: &mut dyn Write,
    ) -> Result<Result<(), Cut>> {
        match self.chain(subject, seed, limits)? {
            Ok(chain) => match export::write(&*self.0, chain, &subject.title(), format, out) {
                Ok(()) => Ok(Ok(())),
                Err(error) => error.downcast().map(Err),
            },
            Err(cut) => Ok(Err(cut)),
        }
    }

    fn explorer(&self, subject: &Subject, seed: u64) -> Result<Box<dyn FnOnce(u16)>> {
        let mut starts = self.all_starts(subject, seed)?;
        if starts.count() > MAX_EXPLORED_STARTS {
            terminal::note(
                "note: there are too many starts to list, so the Explorer shows one, drawn from the seed",
            );
            starts = self.one_start(subject, seed)?;
        }
        let (instance, problem, world) =
            (Arc::new(self.instance(subject, starts, &[])?), Arc::clone(&self.0), Arc::clone(&subject.world));
        let painter = move |states: &[P::State], pair, fault: Option<&Fault>| {
            let agents: Vec<_> = states.iter().map(|state| appearance(&*problem, state)).collect();
            let scene = picture::Scene {
                world: &world,
                queries: P::Queries::KIND,
                agents: &agents,
                pair,
                before: None,
                fault,
            };
            picture::svg(&scene, "")
        };
        Ok(Box::new(move |port| spatial_pp_checks::serve_explorer(&instance, port, Box::new(painter))))
    }

    fn run(&self, subject: &Subject, plan: &Plan, random: Random) -> Result<Finished> {
        simulation::run(&self.0, subject, plan, random)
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
            .map_err(Error::msg)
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
        let refuse = |what: String| contract::breach::<P>(world, pair, before.each_ref(), &what);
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
            if let Some(what) = contract::misnaming::<P>(before.each_ref(), after, step.rule.as_deref()) {
                return Err(contract::breach::<P>(world, pair, before.each_ref(), &what).into());
            }
        }
        Ok(correct_since)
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
        Assessment::of(&*self.0, &run, is_silent)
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
            .map_err(Error::msg)
    }

    fn describe(&self, state: &Value) -> Result<Vec<String>> {
        Ok(self.0.describe(&self.parse(state)?))
    }

    fn appearance(&self, state: &Value) -> Result<Appearance> {
        Ok(appearance(&*self.0, &self.parse(state)?))
    }
}
