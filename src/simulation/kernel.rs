//! The one part of a run that is compiled for each protocol: the loop that goes agent by agent.

use std::ops::ControlFlow;
use std::sync::Arc;

use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::engine::any::{self, AnyList, AnyProblem, AnySnapshot, AnyState};
use spatial_pp_checks::{Cut, Problem, Random, Until, World};
use spatial_pp_spec::Rule;

use super::scheduler::{Change, Options, Resumption, Simulation, Turn};
use super::{Forms, Step, Stop, Target};

/// All that the engines need of a protocol. This is where its type is left behind.
#[derive(Clone)]
pub struct Erased {
    pub problem: Arc<dyn AnyProblem>,
    pub forms: Arc<dyn Forms>,
    pub launcher: Arc<dyn Launcher>,
}

impl Erased {
    pub fn of<P: Problem>(problem: Arc<P>) -> Self {
        Self { forms: problem.clone(), launcher: problem.clone(), problem: any::hide(problem) }
    }
}

/// What a run hands on when it ends, or when a fault makes it begin anew.
pub struct Handover {
    pub states: AnyList,
    pub random: Random,
    pub resets: Vec<(u64, Rule)>,
}

pub trait Launcher: Send + Sync {
    fn launch<'a>(
        &'a self,
        world: &'a World,
        parts: Handover,
        resumed: Option<Resumption>,
        options: Options,
        watch: &'a Watch,
    ) -> Result<Box<dyn Running + 'a>, Cut>;
}

/// A [`Simulation`], with its methods and fields of the same names.
pub trait Running {
    /// `record` is given each change. The target is judged only after one.
    fn advance(
        &mut self,
        until: u64,
        target: Target<'_>,
        record: Option<&mut dyn FnMut(Step<AnyState>)>,
    ) -> Result<Stop, Cut>;
    fn snapshot(&self) -> AnySnapshot<'_>;
    fn state(&self, agent: usize) -> AnyState;
    fn clock(&self) -> u64;
    fn changes(&self) -> u64;
    fn rarest_coins(&mut self) -> f64;
    fn last_change(&self) -> u64;
    fn is_silent_now(&mut self) -> Result<bool, Cut>;
    fn is_plainly_silent(&mut self) -> Result<bool, Cut>;
    fn is_correct(&self) -> bool;
    fn correct_since(&mut self) -> Turn;
    fn hides_coins(&self) -> bool;
    fn suits_counts(&self) -> bool;
    fn costly_silence(&self) -> Option<u64>;
    fn audit(&self) -> Result<(), Cut>;
    fn into_parts(self: Box<Self>) -> Handover;
}

impl<P: Problem> Launcher for P {
    fn launch<'a>(
        &'a self,
        world: &'a World,
        Handover { states, random, resets }: Handover,
        resumed: Option<Resumption>,
        options: Options,
        watch: &'a Watch,
    ) -> Result<Box<dyn Running + 'a>, Cut> {
        let mut run = Box::new(Simulation::new((self, world), states.into_typed(), options, random, watch)?);
        run.resets = resets;
        if let Some(resumption) = resumed {
            run.resume(resumption);
        }
        Ok(run)
    }
}

impl<P: Problem> Running for Simulation<'_, P> {
    fn advance(
        &mut self,
        until: u64,
        target: Target<'_>,
        record: Option<&mut dyn FnMut(Step<AnyState>)>,
    ) -> Result<Stop, Cut> {
        let (world, is_watched) = (self.world, record.is_some() || target.until != Until::Silent);
        let (mut record, trusts_rules) =
            (record, target.until == Until::Correct && target.problem.is_unguarded());
        let mut observer =
            |Change { interaction, pair, coins, rule, error, states }: Change<'_, P::State>| {
                if let Some(record) = &mut record {
                    let states = pair.map(|agent| (agent, AnyState::new(states[agent].clone()))).into();
                    let (pair, rule, error) = (Some(pair), Some(rule.into()), error.cloned());
                    record(Step { interaction, pair, coins, rule, error, states, moves: Vec::new() });
                }
                let is_met = !(trusts_rules && target.problem.keeps_output(rule))
                    && target.is_met(AnySnapshot::of_typed(world, states));
                if is_met { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
            };
        Simulation::advance(self, until, is_watched.then_some(&mut observer))
    }

    fn snapshot(&self) -> AnySnapshot<'_> {
        AnySnapshot::of_typed(self.world, &self.states)
    }

    fn state(&self, agent: usize) -> AnyState {
        AnyState::new(self.states[agent].clone())
    }

    fn clock(&self) -> u64 {
        self.clock
    }

    fn rarest_coins(&mut self) -> f64 {
        self.coins.rarest()
    }

    fn changes(&self) -> u64 {
        self.changes
    }

    fn last_change(&self) -> u64 {
        self.last_change
    }

    fn is_silent_now(&mut self) -> Result<bool, Cut> {
        Simulation::is_silent_now(self)
    }

    fn is_plainly_silent(&mut self) -> Result<bool, Cut> {
        Simulation::is_plainly_silent(self)
    }

    fn is_correct(&self) -> bool {
        Simulation::is_correct(self)
    }

    fn correct_since(&mut self) -> Turn {
        Simulation::correct_since(self)
    }

    fn hides_coins(&self) -> bool {
        Simulation::hides_coins(self)
    }

    fn suits_counts(&self) -> bool {
        Simulation::suits_counts(self)
    }

    fn costly_silence(&self) -> Option<u64> {
        Simulation::costly_silence(self)
    }

    fn audit(&self) -> Result<(), Cut> {
        Simulation::audit(self)
    }

    fn into_parts(self: Box<Self>) -> Handover {
        Handover { states: AnyList::new(self.states), random: self.random, resets: self.resets }
    }
}
