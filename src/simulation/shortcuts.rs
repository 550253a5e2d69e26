//! The test of a problem's shortcuts for runs, on a short run of a few agents.

use std::panic::{AssertUnwindSafe, catch_unwind};

use spatial_pp_checks::engine::any::{AnyProblem, AnySnapshot, AnyState, false_declaration};
use spatial_pp_checks::engine::contract::{Finality, panic_message, shown};
use spatial_pp_checks::engine::starts::ChosenStart;
use spatial_pp_checks::engine::{Action, Coins, each_outcome};
use spatial_pp_checks::{Goal, Pair, World};
use spatial_pp_spec::Rational;

use super::short_run::ShortRun;
use crate::base::{Error, Result};

/// In parallel time.
const LENGTH: usize = 32;
/// Each step looks at every agent, so a run of many is cut short at so many steps times agents.
const MAX_LOOKS: usize = 1 << 23;
/// Silence is confirmed by trying every pair only if that takes at most so many meetings.
const MAX_MEETINGS: u64 = 100_000;

/// One short run in this world. The inner error says why it could not be made, and so has tested nothing.
pub fn rehearse(start: ChosenStart<'_>, world: &World) -> Result<Result<(), String>> {
    match catch_unwind(AssertUnwindSafe(|| short_run(start, world))) {
        Ok(Ok(Some(what))) => {
            Err(false_shortcut(start.problem, &format!("in a test run of {} agents, {what}", world.size())))
        }
        Ok(outcome) => Ok(outcome.map(drop)),
        Err(panic) => Ok(Err(format!("it panics: {}", panic_message(&*panic)))),
    }
}

pub fn false_shortcut(problem: &dyn AnyProblem, what: &str) -> Error {
    Error::Contract(format!("{} declares a false shortcut: {what}", problem.name()))
}

/// Whether no pair acts, found with no help from the problem; `None` if there are too many to try.
pub fn is_surely_silent(problem: &dyn AnyProblem, world: &World, states: &[AnyState]) -> Option<bool> {
    let is_idle = |pair: Pair| {
        let before = pair.map(|agent| &states[agent]);
        world.all_errors(pair).all(|error| {
            let meet = |given| {
                let mut coins = Coins::given(given);
                let (rule, _) = problem.interact(world, pair, before, error.as_ref(), &coins);
                (coins.tossed(), rule)
            };
            each_outcome(meet).all(|rule| rule.is_none())
        })
    };
    let is_affordable = world.error_count().saturating_mul(world.pair_count()) <= MAX_MEETINGS;
    is_affordable.then(|| world.pairs().all(is_idle))
}

/// What was seen to be false, and where.
fn short_run(start: ChosenStart<'_>, world: &World) -> Result<Option<String>, String> {
    let (problem, n, factor) = (start.problem, world.size(), Rational::fraction(1000, 3));
    let mut run = ShortRun::new(start, world)?;
    let (world, finality) = (&run.world.clone(), problem.finality(run.snapshot()));
    let mut rehearsal = Rehearsal {
        problem,
        world,
        magnified: world.rescaled(&factor),
        factor,
        finality,
        is_lost: false,
        is_stable: false,
    };
    let mut has_changed = true;
    for _ in 0..(LENGTH * n).min(MAX_LOOKS / n) {
        let before = run.states.clone();
        if let Some(what) = has_changed.then(|| rehearsal.in_configuration(&before)).flatten() {
            return Ok(Some(format!("{what}, for the states {}", shown(&before))));
        }
        let (pair @ [u, v], rule) = run.step();
        has_changed = rule.is_some();
        if let Some(what) = rehearsal.in_meeting(&before, Action { pair, coins: run.coins.tossed() }) {
            return Ok(Some(format!(
                "{what}, when agents {u} and {v} meet among the states {}",
                shown(&before)
            )));
        }
    }
    Ok(None)
}

struct Rehearsal<'a> {
    problem: &'a dyn AnyProblem,
    world: &'a World,
    factor: Rational,
    magnified: World,
    finality: Option<Finality<AnyState>>,
    /// The problem has said that this run is beyond repair.
    is_lost: bool,
    /// It has said that this run is correct for good.
    is_stable: bool,
}

impl Rehearsal<'_> {
    fn rescaled(&self, states: &[AnyState], factor: &Rational) -> Option<Vec<AnyState>> {
        states.iter().map(|state| self.problem.rescaled(state, factor)).collect()
    }

    fn in_configuration(&mut self, states: &[AnyState]) -> Option<String> {
        let (problem, here) = (self.problem, AnySnapshot::new(self.world, states));
        self.is_lost |= problem.is_beyond_repair(here);
        if self.is_lost && problem.is_correct(here) {
            return Some("a run is correct, though `beyond_repair` has said that it cannot become so".into());
        }
        let was_stable = std::mem::replace(&mut self.is_stable, problem.is_correct_for_good(here));
        if (was_stable || self.is_stable) && !(self.is_stable && problem.is_correct(here)) {
            return Some(
                "a run has passed `correct_for_good`, and is not correct or no longer passes it".into(),
            );
        }
        let is_false = |claim: &bool| is_surely_silent(problem, self.world, states) == Some(!claim);
        if let Some(claim) = problem.known_silence(here).filter(is_false) {
            return Some(format!("`silence` answers {claim}, and trying every pair shows otherwise"));
        }
        // A run with a goal, or in a world that is not ideal, keeps its units.
        let may_rescale = self.world.is_ideal() && self.world.goal() == Some(&Goal::None);
        let larger = self.rescaled(states, &self.factor).filter(|_| may_rescale)?;
        if self.rescaled(&larger, &(Rational::ONE / &self.factor))? != states {
            return Some("`rescaling` by a factor and then by its inverse changes a state".into());
        }
        (problem.is_correct(here) != problem.is_correct(AnySnapshot::new(&self.magnified, &larger)))
            .then(|| "`rescaling` changes the answer of `is_correct`".into())
    }

    fn in_meeting(&self, states: &[AnyState], action @ Action { pair, .. }: Action) -> Option<String> {
        let (problem, before) = (self.problem, pair.map(|agent| states[agent].clone()));
        let meeting = problem.meet(self.world, action, before.each_ref());
        if problem.other_outcome(&meeting, 1).is_some() {
            return Some(
                "one meeting has two outcomes, so `interact` keeps hidden state, or tosses a coin other than `query.coin`".into(),
            );
        }
        if let Some(what) = false_declaration(problem, states, &meeting) {
            return Some(what);
        }
        let is_final =
            self.finality.as_ref().is_some_and(|test| test(&self.world.positions()[pair[0]], &before[0]));
        if let Some(rule) = meeting.rule.filter(|_| is_final) {
            return Some(format!(
                "the rule {rule:?} fires, though `finality` says that its initiator changes nothing"
            ));
        }
        let larger = self.rescaled(&before, &self.factor).filter(|_| self.world.is_ideal())?;
        let other = problem.meet(&self.magnified, action, [&larger[0], &larger[1]]);
        let is_same = other.rule == meeting.rule && other.chance == meeting.chance;
        (!is_same || self.rescaled(&meeting.after, &self.factor)? != other.after)
            .then(|| "`rescaling` changes what a meeting does".into())
    }
}
