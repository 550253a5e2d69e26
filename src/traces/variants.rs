//! One schedule under both variants of a protocol.

use std::sync::Arc;

use anyhow::{Result, ensure};
use spatial_pp_checks::Limits;
use spatial_pp_checks::starts::stream;

use super::{Landmark, Trace};
use crate::simulation::Recording;
use crate::subject::{Catalog, Purpose, Settings, Subject, Variant};

impl Trace {
    /// The same schedule under another variant: from the same start, if that variant has those
    /// states, and otherwise from its own.
    pub fn under_variant(&self, catalog: &dyn Catalog, variant: Variant) -> Result<Self> {
        let settings = Settings { variant: Some(variant), ..self.subject.settings.clone() };
        let subject =
            Arc::new(Subject::new(catalog, settings, (*self.start()?.world).clone(), Purpose::Simulate)?);
        let Recording { opens_at, start, steps, .. } = &self.recording;
        let start = if start.iter().all(|state| subject.protocol.describe(state).is_ok()) {
            start.clone()
        } else {
            ensure!(
                *opens_at == 0,
                "the trace begins in the middle of a run, in states that the other variant does not have"
            );
            subject.protocol.start(&subject, &mut stream(0))?
        };
        let trace = Self::execute(
            &subject,
            Recording { opens_at: *opens_at, moved_before: Vec::new(), start, steps: steps.clone() },
            &Limits::default(),
        )?;
        Ok(Self { seed: self.seed, ..trace })
    }

    /// The variant that was asked for, unless it is the trace's own. A protocol with one variant counts as repaired.
    pub fn other_variant(&self, asked: Option<Variant>) -> Option<Variant> {
        asked.filter(|&variant| variant != self.subject.settings.variant.unwrap_or(Variant::Repaired))
    }

    /// The first step after which another variant, on the same schedule, has agents that differ.
    pub fn parting_from(&self, other: &Self) -> Result<Option<Landmark>> {
        // Variants with states of different types are compared by what an agent shows.
        let has_same_states = self.recording.start == other.recording.start;
        for ((own, theirs), step) in self.recording.steps.iter().zip(&other.recording.steps).zip(1..) {
            for (agent, state) in &own.states {
                let Some((_, their_state)) = theirs.states.iter().find(|(same, _)| same == agent) else {
                    continue;
                };
                let sides = [(&self.subject.protocol, state), (&other.subject.protocol, their_state)];
                let is_same = if has_same_states {
                    sides[0].0.same_state(state, their_state)?
                } else {
                    sides[0].0.appearance(state)? == sides[1].0.appearance(their_state)?
                };
                if !is_same {
                    let [own, theirs] =
                        sides.map(|(protocol, state)| protocol.describe(state).map(|parts| parts.join(", ")));
                    let [own_name, their_name] =
                        [self, other].map(|trace| trace.subject.settings.variant_name());
                    let agent = self.subject.world.name(*agent);
                    let what =
                        format!("agent {agent} is [{}] {own_name}, and [{}] {their_name}", own?, theirs?);
                    return Ok(Some(Landmark { step, what }));
                }
            }
        }
        Ok(None)
    }
}
