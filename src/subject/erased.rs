//! What the layers above ask of a protocol, with its states as JSON.

use std::io::Write;
use std::sync::Arc;

use serde_json::Value;
use spatial_pp_checks::engine::any::{AnyInstance, AnySnapshot, AnyState};
use spatial_pp_checks::engine::starts::{ChosenStart, NONE_ADMITTED, stream};
use spatial_pp_checks::engine::{
    Action, AnyChain, Coins, ExactInquiry, Futures, Solved, Watch, contract, hull, solve,
};
use spatial_pp_checks::{Cut, Fault, Limits, Pair, Random, Report, StartSet, Tosses, Until, World};
use spatial_pp_spec::{QueryKind, Rational, Rule, Vector};

use super::{Alternatives, Arrival, Format, Request, Starts, Subject, export};
use crate::base::{Error, InContext, Result, ensure};
use crate::simulation::scheduler::Options;
use crate::simulation::{
    self, Appearance, Assessment, Ending, Erased, Finished, Handover, Plan, Recording, Target, fingerprint,
    shortcuts, unless_breach,
};

/// The Explorer draws every start on its first page.
const MAX_EXPLORED_STARTS: u64 = 64;
/// Errors can add up for ever, so a search under noise stops at so many configurations unless it is told otherwise.
const MOST_UNDER_NOISE: usize = 500_000;

/// Draws the agents, the pair that has just met, and what is wrong.
pub type Draw = Box<dyn Fn(&[Appearance], Option<Pair>, Option<&Fault>) -> String + Send + Sync>;

/// Stateright's Explorer, ready to start.
pub struct Exploration {
    /// Serves for ever on the given port.
    pub serve: Box<dyn FnOnce(u16) + Send>,
    /// There are too many starts to list, so it has one that is drawn from the seed.
    pub has_one_start: bool,
}

impl Erased {
    pub fn parse(&self, state: &Value) -> Result<AnyState> {
        self.forms
            .parse(state)
            .with_context(|| format!("{:.200} is no state of {}", state.to_string(), self.problem.name()))
    }

    pub fn parse_all(&self, states: &[Value]) -> Result<Vec<AnyState>> {
        states.iter().map(|state| self.parse(state)).collect()
    }

    fn all_starts(&self, subject: &Subject, seed: u64) -> Result<StartSet<AnyState>> {
        AnyInstance::admit(&subject.world, self.problem.allows_counts(&subject.world)).map_err(Error::of)?;
        Ok(subject.start().list(&subject.world, seed).map_err(Cut::Breach)?)
    }

    fn one_start(&self, subject: &Subject, seed: u64) -> Result<StartSet<AnyState>> {
        AnyInstance::admit(&subject.world, self.problem.allows_counts(&subject.world)).map_err(Error::of)?;
        Ok(StartSet::single(
            subject.start().draw_repeatably(&subject.world, seed).map_err(Cut::Breach)?.to_vec(),
        ))
    }

    fn instance(
        &self,
        subject: &Subject,
        starts: StartSet<AnyState>,
        request: &Request,
    ) -> Result<AnyInstance> {
        let requested = [&request.properties[..], &request.only].concat();
        AnyInstance::new(Arc::clone(&self.problem), Arc::clone(&subject.world), starts, &requested)
            .map(|instance| if request.only.is_empty() { instance } else { instance.only(&requested) })
            .and_then(
                |instance| {
                    if request.keeps_agents_apart { instance.without_symmetry() } else { Ok(instance) }
                },
            )
            .map(|mut instance| {
                (instance.siblings, instance.threads) = (request.siblings.max(1), request.threads.max(1));
                instance
            })
            .map_err(Error::of)
    }

    pub fn queries(&self) -> QueryKind {
        self.problem.queries()
    }

    /// When the protocol has done its work.
    pub fn end(&self) -> Until {
        if self.problem.needs_silence() { Until::Silent } else { Until::Stable }
    }

    pub fn check(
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
                .map_err(Error::of)?,
            None => self.instance(subject, self.all_starts(subject, seed)?, request)?,
        };
        let mut limits = limits.clone();
        if subject.world.noise().is_some() {
            limits.configurations.get_or_insert(MOST_UNDER_NOISE);
        }
        let report = instance.check(&request.engines, &limits);
        report.cut.clone().map(unless_breach).transpose()?;
        report.map_states(|state| self.forms.to_json(&state))
    }

    /// Here and in `export`, a limit is an error that holds the `Cut`.
    pub fn expect(
        &self,
        subject: &Subject,
        seed: u64,
        (request, inquiry, starts): (&Request, ExactInquiry, Starts),
        limits: &Limits,
    ) -> Result<Solved> {
        require_exact_queries(subject)?;
        let (watch, world) = (Watch::new(limits), &subject.world);
        let are_alike = self.problem.allows_counts(world) && !request.keeps_agents_apart;
        AnyInstance::admit(world, are_alike).map_err(Error::of)?;
        let law = match starts {
            Starts::One => Some(vec![(
                subject.start().draw_repeatably(world, seed).map_err(Cut::Breach)?.to_vec(),
                Rational::ONE,
            )]),
            Starts::Mean => Some(subject.start().law(world, are_alike, &watch).map_err(Error::of)?),
            Starts::Worst => None,
        };
        let starts = law.as_ref().map_or_else(|| self.all_starts(subject, seed), |law| Ok(hull(law)))?;
        solve(&self.instance(subject, starts, request)?, law, inquiry, &watch)?
            .with_context(|| format!("no start {NONE_ADMITTED}"))
    }

    /// The refusals of `export`, for a caller that has yet to open its output.
    pub fn admit_export(&self, subject: &Subject, on_counts: bool) -> Result<()> {
        ensure!(
            !on_counts || self.problem.allows_counts(&subject.world),
            "--counts needs a protocol without queries whose agents are alike, and no range or graph"
        );
        require_exact_queries(subject)
    }

    pub fn export(
        &self,
        subject: &Subject,
        seed: u64,
        limits: &Limits,
        (format, on_counts): (Format, bool),
        out: &mut dyn Write,
    ) -> Result<()> {
        self.admit_export(subject, on_counts)?;
        let request = Request { keeps_agents_apart: !on_counts, ..Request::default() };
        let instance = self.instance(subject, self.one_start(subject, seed)?, &request)?;
        let drawn = subject
            .start()
            .is_random(&subject.world)
            .then(|| format!(", from the start that seed {seed} draws"));
        let title = subject.title() + &drawn.unwrap_or_default() + if on_counts { ", on counts" } else { "" };
        export::write(&*self.problem, AnyChain::new(instance, limits)?, &title, format, out)
    }

    #[cfg(feature = "cli")]
    pub fn explorer(&self, subject: &Subject, seed: u64, draw: Draw) -> Result<Exploration> {
        let all = self.all_starts(subject, seed)?;
        let has_one_start = all.count() > MAX_EXPLORED_STARTS;
        let starts = if has_one_start { self.one_start(subject, seed)? } else { all };
        let (instance, forms) = (self.instance(subject, starts, &Request::apart())?, Arc::clone(&self.forms));
        let painter = move |states: &[AnyState], pair, fault: Option<&Fault>| {
            draw(&states.iter().map(|state| forms.appearance(state)).collect::<Vec<_>>(), pair, fault)
        };
        let serve = move |port| instance.serve_explorer(port, Box::new(painter));
        Ok(Exploration { serve: Box::new(serve), has_one_start })
    }

    pub fn run(&self, subject: &Subject, plan: &Plan, random: Random) -> Result<Finished> {
        simulation::run(self, (subject.settings.start.as_deref(), &subject.world), plan, random)
    }

    /// Whether such a run is on counts, and so needs neither positions nor memory for each agent.
    pub fn is_on_counts(&self, subject: &Subject, plan: &Plan) -> bool {
        simulation::is_on_counts(&*self.problem, &subject.world, plan)
    }

    /// A digest of what the protocol does; `None` if it does not do the same twice.
    pub fn fingerprint(&self, subject: &Subject) -> Option<String> {
        fingerprint::of(self, subject.settings.start.as_deref(), &subject.world)
    }

    /// Whether a search, or else a run, can begin in these states; `None` if that cannot be told.
    pub fn can_begin(
        &self,
        subject: &Subject,
        is_search: bool,
        seed: Option<u64>,
        states: &[Value],
    ) -> Result<Option<bool>> {
        let begins = if is_search { ChosenStart::begins_search } else { ChosenStart::begins_run };
        begins(subject.start(), &subject.world, seed, &self.parse_all(states)?).map_err(Error::Contract)
    }

    pub fn start(&self, subject: &Subject, random: &mut Random) -> Result<Vec<Value>> {
        subject
            .start()
            .draw(&subject.world, random)
            .map_err(Cut::Breach)?
            .to_vec()
            .iter()
            .map(|state| self.forms.to_json(state))
            .collect()
    }

    pub fn step(
        &self,
        world: &World,
        pair: Pair,
        [u, v]: [&Value; 2],
        error: Option<&Vector>,
        coins: &Coins,
    ) -> Result<(Option<Rule>, [Value; 2])> {
        let before = [&self.parse(u)?, &self.parse(v)?];
        let refuse = |what: String| contract::breach(self.problem.name(), world, pair, before, &what);
        let (rule, [u, v]) = contract::catching(|| self.problem.interact(world, pair, before, error, coins))
            .map_err(refuse)?;
        Ok((rule, [self.forms.to_json(&u)?, self.forms.to_json(&v)?]))
    }

    /// The first so many falls of this meeting's coins, each with its rule unless it is idle.
    pub fn outcomes(
        &self,
        world: &World,
        pair: Pair,
        before: [&AnyState; 2],
        most: usize,
    ) -> Result<Vec<(Tosses, Option<Rule>)>> {
        let refuse = |what: String| contract::breach(self.problem.name(), world, pair, before, &what);
        let all = self.problem.outcomes(world, pair, before).take(most);
        Ok(contract::catching(|| all.map(|meeting| (meeting.coins, meeting.rule)).collect())
            .map_err(refuse)?)
    }

    /// Holds each step to the protocol's contract, and gives the interaction after which the
    /// configuration last became correct.
    pub fn audit_schedule(&self, world: &World, recording: &Recording) -> Result<u64> {
        let (mut states, mut correct_since) = (self.parse_all(&recording.start)?, 0);
        for step in &recording.steps {
            let Some(pair) = step.pair else { continue };
            if !self.problem.is_correct(AnySnapshot::new(world, &states)) {
                correct_since = step.interaction;
            }
            let before = pair.map(|agent| states[agent].clone());
            for (agent, state) in &step.states {
                states[*agent] = self.parse(state)?;
            }
            let after = pair.map(|agent| &states[agent]);
            if let Some(what) =
                contract::misnaming(self.problem.rules(), before.each_ref(), after, step.rule.as_deref())
            {
                return Err(
                    contract::breach(self.problem.name(), world, pair, before.each_ref(), &what).into()
                );
            }
        }
        Ok(correct_since)
    }

    /// The numbers, from 1, of the steps that begin a reset.
    pub fn resets(&self, world: &World, recording: &Recording) -> Result<Vec<usize>> {
        let (mut world, mut states, mut resets) =
            (world.clone(), self.parse_all(&recording.start)?, Vec::new());
        for (step, number) in recording.steps.iter().zip(1..) {
            for (agent, state) in &step.states {
                states[*agent] = self.parse(state)?;
            }
            if !step.moves.is_empty() {
                world = world.with_moved(&step.moves).map_err(Error::Input)?;
            }
            let rule = self.problem.rules().iter().copied().find(|&rule| Some(rule) == step.rule.as_deref());
            resets.extend(
                rule.filter(|rule| self.problem.begins_reset(rule, AnySnapshot::new(&world, &states)))
                    .map(|_| number),
            );
        }
        Ok(resets)
    }

    pub fn is_consistent(&self, world: &World, states: &[Value]) -> Result<bool> {
        let states = self.parse_all(states)?;
        let configuration = AnySnapshot::new(world, &states);
        Ok(self.problem.is_consistent(configuration, self.problem.is_correct(configuration)))
    }

    pub fn same_state(&self, a: &Value, b: &Value) -> Result<bool> {
        Ok(a == b || self.parse(a)? == self.parse(b)?)
    }

    pub fn assess(&self, world: &World, states: &[Value], limits: &Limits) -> Result<Assessment> {
        self.assess_for(self.end(), world, states, limits)
    }

    /// The same as the end of a run that is timed so.
    pub fn assess_for(
        &self,
        until: Until,
        world: &World,
        states: &[Value],
        limits: &Limits,
    ) -> Result<Assessment> {
        let watch = Watch::new(limits);
        let parts = Handover {
            states: self.problem.list(&self.parse_all(states)?),
            random: stream(0),
            resets: Vec::new(),
        };
        let mut run = self.launcher.launch(world, parts, None, Options::default(), &watch)?;
        let is_silent = run.is_silent_now().or_else(|cut| unless_breach(cut).map(|_| false))?;
        let (target, assessment) =
            (Target { problem: &*self.problem, until }, Assessment::of(&*self.problem, &*run, is_silent)?);
        Ok(if target.is_met(run.snapshot()) { assessment.having_met(target)? } else { assessment })
    }

    /// The shortcuts on which this assessment of these states rests. Silence is confirmed without them where that is cheap.
    pub fn relied_on(
        &self,
        world: &World,
        states: &[Value],
        assessment: &Assessment,
    ) -> Result<Vec<&'static str>> {
        let mut names = self.problem.shortcuts();
        names.retain(|name| match *name {
            "unguarded" | "silence" | "finality" => assessment.is_silent,
            "beyond_repair" => !assessment.is_silent && assessment.ending == Ending::Wrong,
            "correct_for_good" => !assessment.is_silent && assessment.ending == Ending::Stabilised,
            _ => false,
        });
        if names.is_empty() || !assessment.is_silent {
            return Ok(names);
        }
        match shortcuts::is_surely_silent(&*self.problem, world, &self.parse_all(states)?) {
            Some(true) => Ok(Vec::new()),
            Some(false) => Err(shortcuts::false_shortcut(
                &*self.problem,
                "the last configuration is said to be silent, but a pair acts",
            )),
            None => Ok(names),
        }
    }

    pub fn confirm(
        &self,
        world: &Arc<World>,
        property: &str,
        start: &[Value],
        schedule: &[Action],
        limits: &Limits,
    ) -> Result<Option<Fault>> {
        let start = self.parse_all(start)?;
        AnyInstance::new(Arc::clone(&self.problem), Arc::clone(world), StartSet::single(start.clone()), &[])
            .and_then(|instance| instance.confirm(property, &start, schedule, limits))
            .map_err(Error::of)
    }

    /// For runs from this start, which fail if they do not stabilise, or if they violate this further property.
    pub fn futures(&self, world: &Arc<World>, start: &[AnyState], property: Option<&str>) -> Result<Futures> {
        let names = ["stabilises"]
            .into_iter()
            .chain(self.problem.needs_silence().then_some("silent"))
            .chain(property);
        let names = Vec::from_iter(names.map(String::from));
        AnyInstance::new(
            Arc::clone(&self.problem),
            Arc::clone(world),
            StartSet::single(start.to_vec()),
            &names,
        )
        .map(|instance| Futures::new(instance.only(&names)))
        .map_err(Error::of)
    }

    pub fn describe(&self, state: &Value) -> Result<Vec<String>> {
        Ok(self.problem.describe(&self.parse(state)?))
    }

    pub fn appearance(&self, state: &Value) -> Result<Appearance> {
        Ok(self.forms.appearance(&self.parse(state)?))
    }

    pub fn find_alternatives(&self, state: &Value, found: &mut Alternatives) -> Result<()> {
        self.forms.content(&self.parse(state)?).iter().for_each(|content| found.learn_from(content));
        Ok(())
    }
}

fn require_exact_queries(subject: &Subject) -> Result<()> {
    ensure!(
        subject.world.noise().is_none(),
        "a search tries only a few of the errors that a run draws, so its chain would not be that of the runs; use check, run or time"
    );
    Ok(())
}
