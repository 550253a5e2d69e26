//! A trace in words: a line for each step, with only what changed.

use spatial_pp_checks::Limits;
use spatial_pp_checks::engine::decimals::{self, DIGITS};
use spatial_pp_checks::engine::{Action, Coins};
use spatial_pp_spec::{DistanceQueries, QueryKind, Surd, Vector, VectorQueries};

use super::{Cursor, Trace};
use crate::base::Result;
use crate::base::words::{counted, grouped, table};
use crate::simulation::Step;

/// A larger start is abridged.
const LISTED_AGENTS: usize = 20;

/// The parts of a step's line.
pub struct StepInWords {
    pub pair: String,
    pub measurement: String,
    pub rule: String,
    pub changes: String,
}

impl Trace {
    /// All of a trace that was made by shrinking another.
    pub fn shrunk_story(&self, limits: &Limits) -> Result<String> {
        let (agents, steps) =
            (counted(self.subject.world.size(), "agent"), counted(self.recording.steps.len(), "step"));
        Ok(format!(
            "The smallest run found that fails in the same way has {agents} and {steps}:\n{}{}\n",
            self.narrative()?,
            self.conclusion(limits)?.text
        ))
    }

    /// The start and the steps, without title or conclusion.
    pub fn narrative(&self) -> Result<String> {
        let mut cursor = self.start()?;
        let mut text = match self.recording.opens_at {
            0 => "start\n".to_owned(),
            clock => format!("after {}, which the trace leaves out\n", counted(clock, "interaction")),
        };
        text.extend(self.goal().map(|goal| format!("  goal: {goal}\n")));
        let agent_row = |(agent, state)| {
            let place = if self.subject.protocol.queries() == QueryKind::Nothing {
                String::new()
            } else {
                format!("at {}", cursor.world.positions()[agent])
            };
            Ok(vec![
                format!("agent {}", cursor.world.name(agent)),
                place,
                self.subject.protocol.describe(state)?.join(", "),
            ])
        };
        text += &table(
            &cursor
                .states
                .iter()
                .take(LISTED_AGENTS)
                .enumerate()
                .map(agent_row)
                .collect::<Result<Vec<_>>>()?,
            3,
        );
        if let Some(more @ 1..) = cursor.states.len().checked_sub(LISTED_AGENTS) {
            text += &format!("  and {} more\n", grouped(more));
        }

        let mut rows = Vec::new();
        for (step, number) in self.recording.steps.iter().zip(1..) {
            let StepInWords { pair, measurement, rule, changes } = self.line(step, &cursor)?;
            let clock =
                if step.interaction == number { String::new() } else { format!(" (#{})", step.interaction) };
            rows.push(vec![format!("{number}{clock}"), pair, measurement, rule, changes]);
            cursor.apply(step)?;
        }
        text += if rows.is_empty() { "no steps\n" } else { "steps\n" };
        text += &table(&rows, 5);
        if let Some(from) = self.cycle_from() {
            text += &format!("  steps {} to {} then repeat\n", from + 1, rows.len());
        }
        Ok(text)
    }

    /// `before` is the population just before the step.
    pub fn line(&self, step: &Step, before: &Cursor) -> Result<StepInWords> {
        let (protocol, world) = (&self.subject.protocol, &before.world);
        let mut changes = Vec::new();
        for (agent, state) in step.states.iter().take(LISTED_AGENTS) {
            let (old, new) = (protocol.describe(&before.states[*agent])?, protocol.describe(state)?);
            let only = |these: &[String], those: &[String]| {
                these.iter().filter(|part| !those.contains(part)).cloned().collect::<Vec<_>>().join(", ")
            };
            changes.extend(match (only(&old, &new).as_str(), only(&new, &old).as_str()) {
                ("", "") => None,
                ("", gained) => Some(format!("{agent}: gains {gained}")),
                (lost, "") => Some(format!("{agent}: loses {lost}")),
                (lost, gained) => Some(format!("{agent}: {lost} → {gained}")),
            });
        }
        changes.extend(
            step.moves.iter().take(LISTED_AGENTS).map(|(agent, place)| format!("{agent}: moved to {place}")),
        );
        if step.states.len().max(step.moves.len()) > LISTED_AGENTS {
            changes.push("and more".into());
        }
        let changes = changes.join(";  ");
        let Some([u, v]) = step.pair else {
            return Ok(StepInWords {
                pair: String::new(),
                measurement: String::new(),
                rule: if step.is_fault() { "fault" } else { "movement" }.into(),
                changes,
            });
        };
        let error = world.error([u, v], step.error.as_ref(), &Coins::given(step.coins));
        let measured = |error: Option<&Vector>| match protocol.queries() {
            QueryKind::Distance => {
                let square = world.query::<DistanceQueries>([u, v], error).squared_distance();
                format!("distance {}", decimals::number(&Surd::from_signed_square(&square), DIGITS))
            }
            QueryKind::Vector => format!("vector {}", world.query::<VectorQueries>([u, v], error).vector()),
            _ => String::new(),
        };
        let (mut measurement, truth) = (measured(error.as_ref()), measured(None));
        if measurement != truth {
            measurement += &format!(", not {}", truth.split_once(' ').map_or("", |(_, value)| value));
        }
        Ok(StepInWords {
            pair: Action { pair: [u, v], coins: step.coins }.to_string(),
            measurement,
            rule: step.rule.clone().unwrap_or("nothing changes".into()),
            changes,
        })
    }
}
