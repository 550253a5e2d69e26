//! What runs and traces ask of a protocol, with its states as JSON.

use serde_json::Value;
use spatial_pp_checks::engine::any::{AnySnapshot, AnyState};
use spatial_pp_checks::engine::starts::{ChosenStart, stream};
use spatial_pp_checks::engine::{Coins, Watch, contract};
use spatial_pp_checks::{Cut, Limits, Pair, Random, Tosses, Until, World};
use spatial_pp_spec::{QueryKind, Rule, Vector};

use super::{Alternatives, Subject};
use crate::base::{Error, InContext, Result};
use crate::simulation::scheduler::Options;
use crate::simulation::{
    self, Appearance, Assessment, Ending, Erased, Finished, Handover, Plan, Recording, Target, fingerprint,
    shortcuts, unless_breach,
};

impl Erased {
    pub fn parse(&self, state: &Value) -> Result<AnyState> {
        self.forms
            .parse(state)
            .with_context(|| format!("{:.200} is no state of {}", state.to_string(), self.problem.name()))
    }

    pub fn parse_all(&self, states: &[Value]) -> Result<Vec<AnyState>> {
        states.iter().map(|state| self.parse(state)).collect()
    }

    pub fn queries(&self) -> QueryKind {
        self.problem.queries()
    }

    /// When the protocol has done its work.
    pub fn end(&self) -> Until {
        if self.problem.needs_silence() { Until::Silent } else { Until::Stable }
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
