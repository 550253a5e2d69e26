//! A run or a counterexample that can be stored, read, replayed and viewed.

pub mod changes;
mod fork;
mod itf;
mod landmarks;
mod narrative;
mod prospects;
mod replay;
mod shrink;
mod variants;

use std::sync::Arc;

use serde_json::Value;
use spatial_pp_checks::engine::starts::stream;
use spatial_pp_checks::engine::{Action, Coins, schedule};
use spatial_pp_checks::{Counterexample, Goal, Limits, Pair, Random, World};
use spatial_pp_spec::Vector;

pub use fork::Fork;
pub use itf::MAX_AGENTS;
pub use landmarks::Landmark;
pub use narrative::StepInWords;
pub use prospects::Prospects;
pub use replay::Conclusion;
pub use variants::Comparison;

use crate::base::{Error, Result, ensure};
use crate::simulation::{Ending, Recording, Step};
use crate::subject::Subject;

/// What a trace claims to show.
#[derive(Clone, PartialEq)]
pub enum Outcome {
    Violation {
        property: String,
        /// The steps after the first so many repeat for ever.
        cycle_from: Option<usize>,
        /// The search began after so many steps of another trace, and not in a start.
        searched_from: Option<usize>,
    },
    Run(Ending),
}

#[derive(Clone)]
pub struct Trace {
    /// Its world has the goal.
    pub subject: Arc<Subject>,
    pub recording: Recording,
    pub outcome: Outcome,
    /// The seed from which the start was drawn, if that is known.
    pub seed: Option<u64>,
}

/// The population as a trace unfolds.
pub struct Cursor {
    pub world: Arc<World>,
    pub states: Vec<Value>,
}

impl Cursor {
    pub fn apply(&mut self, step: &Step) -> Result<()> {
        for (agent, state) in &step.states {
            self.states[*agent] = state.clone();
        }
        self.move_agents(&step.moves)
    }

    fn move_agents(&mut self, moves: &[(usize, Vector)]) -> Result<()> {
        if !moves.is_empty() {
            self.world = Arc::new(World::clone(&self.world).with_moved(moves).map_err(Error::Input)?);
        }
        Ok(())
    }
}

impl Trace {
    /// Runs the specification along a schedule. Any coins that it leaves open are drawn, and so is the error of a meeting
    /// for which it gives none.
    pub fn play(
        subject: &Arc<Subject>,
        start: Vec<Value>,
        schedule: &[Action],
        random: &mut Random,
        limits: &Limits,
    ) -> Result<Self> {
        let (subject, steps) = (&subject.aimed_at(&start)?, unplayed(subject, schedule, random));
        let trace =
            Self::execute(subject, Recording { steps, ..Recording::starting_with(start) }, random, limits)?;
        for (given, Step { coins, .. }) in schedule.iter().zip(&trace.recording.steps) {
            let tossed = coins.to_string();
            ensure!(
                tossed.starts_with(&given.coins.to_string()),
                "{given} has more coins than the {} that the meeting tosses",
                tossed.len()
            );
        }
        Ok(trace)
    }

    pub fn of_counterexample(
        subject: &Arc<Subject>,
        property: &str,
        example: &Counterexample<Value>,
        seed: u64,
    ) -> Result<Self> {
        let subject = &subject.with_goal(example.goal.clone());
        let steps =
            unplayed(subject, &schedule::joined(&example.schedule, &example.coins), &mut stream(seed));
        let mut recording = Recording { steps, ..Recording::starting_with(example.start.clone()) };
        fill_in(subject, &mut recording, &stream(seed))?;
        let outcome = Outcome::Violation {
            property: property.into(),
            cycle_from: example.cycle_from,
            searched_from: None,
        };
        Ok(Self { subject: Arc::clone(subject), recording, outcome, seed: Some(seed) })
    }

    /// Works out what each interaction of the recording does, and how it all ends.
    fn execute(
        subject: &Arc<Subject>,
        mut recording: Recording,
        random: &Random,
        limits: &Limits,
    ) -> Result<Self> {
        let end = fill_in(subject, &mut recording, random)?;
        let ending = subject.protocol.assess(&end.world, &end.states, limits)?.ending;
        Ok(Self { subject: Arc::clone(subject), recording, outcome: Outcome::Run(ending), seed: None })
    }

    pub fn start(&self) -> Result<Cursor> {
        cursor_at_start(&self.subject, &self.recording)
    }

    pub fn end(&self) -> Result<Cursor> {
        self.after(self.recording.steps.len())
    }

    /// The population after so many steps.
    pub fn after(&self, steps: usize) -> Result<Cursor> {
        let mut cursor = self.start()?;
        self.recording.steps[..steps].iter().try_for_each(|step| cursor.apply(step))?;
        Ok(cursor)
    }

    /// The pairs and coins of the steps after the first so many.
    pub fn schedule_after(&self, steps: usize) -> Vec<Action> {
        self.recording.steps[steps..].iter().filter_map(Step::action).collect()
    }

    /// The number of the last step that no schedule can express, such as a fault or a meeting with a drawn error; or 0.
    fn last_unscheduled(&self) -> usize {
        let is_unscheduled = |step: &Step| step.pair.is_none() || step.error.is_some();
        self.recording.steps.iter().rposition(is_unscheduled).map_or(0, |index| index + 1)
    }

    /// `None` if the problem has none.
    pub fn goal(&self) -> Option<&Goal> {
        self.subject.world.goal().filter(|&goal| *goal != Goal::None)
    }

    /// The property to which this is a counterexample.
    pub fn violated(&self) -> Option<&str> {
        match &self.outcome {
            Outcome::Violation { property, .. } => Some(property),
            Outcome::Run(_) => None,
        }
    }

    pub fn has_stabilised(&self) -> bool {
        self.outcome == Outcome::Run(Ending::Stabilised)
    }

    pub fn cycle_from(&self) -> Option<usize> {
        match self.outcome {
            Outcome::Violation { cycle_from, .. } => cycle_from,
            Outcome::Run(_) => None,
        }
    }
}

fn cursor_at_start(subject: &Subject, recording: &Recording) -> Result<Cursor> {
    let mut cursor = Cursor { world: Arc::clone(&subject.world), states: recording.start.clone() };
    cursor.move_agents(&recording.moved_before)?;
    Ok(cursor)
}

fn unplayed(subject: &Subject, schedule: &[Action], random: &mut Random) -> Vec<Step> {
    let step = |(&Action { pair, coins }, interaction)| Step {
        interaction,
        pair: Some(pair),
        coins,
        rule: None,
        // A pair that cannot meet is refused when it is played.
        error: (coins.is_empty() && subject.world.can_meet(pair))
            .then(|| subject.world.draw_error(pair, random))
            .flatten(),
        states: Vec::new(),
        moves: Vec::new(),
    };
    schedule.iter().zip(1..).map(step).collect()
}

/// Gives each interaction its rule, its new states and any coins that it lacks, and returns the population at the end.
fn fill_in(subject: &Subject, recording: &mut Recording, random: &Random) -> Result<Cursor> {
    let (mut cursor, mut coins) = (cursor_at_start(subject, recording)?, Coins::drawn(random));
    for step in &mut recording.steps {
        fill_in_step(subject, step, &mut cursor, &mut coins)?;
    }
    Ok(cursor)
}

fn fill_in_step(subject: &Subject, step: &mut Step, cursor: &mut Cursor, coins: &mut Coins) -> Result<()> {
    if let Some(pair @ [u, v]) = step.pair {
        let n = cursor.world.size();
        ensure!(u != v && u.max(v) < n, "{u}-{v} is not a pair of different agents from 0 to {}", n - 1);
        ensure!(cursor.world.can_meet(pair), "{}", apart(subject, pair));
        let before = pair.map(|agent| &cursor.states[agent]);
        let (rule, after) = subject.protocol.step(
            &cursor.world,
            pair,
            before,
            step.error.as_ref(),
            coins.begin(step.coins),
        )?;
        step.coins = coins.tossed();
        (step.rule, step.states) = (rule.map(String::from), pair.into_iter().zip(after).collect());
    }
    cursor.apply(step)
}

fn apart(subject: &Subject, [u, v]: Pair) -> String {
    match subject.settings.graph {
        Some(_) => format!("the graph has no edge from agent {u} to agent {v}"),
        None => format!("agents {u} and {v} are out of each other's range"),
    }
}
