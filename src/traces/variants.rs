//! One schedule under both variants of a protocol.
//!
//! A run's trace leaves out the meetings that were idle, and under the other variant those may act. The plain
//! scheduler's pairs depend on nothing but the seed, so they can be drawn again.

use std::sync::Arc;

use spatial_pp_checks::Limits;
use spatial_pp_checks::engine::starts::stream;
use spatial_pp_checks::engine::{Coins, schedule};

use super::{Landmark, Outcome, Trace, fill_in_step, unplayed};
use crate::base::words::{counted, grouped};
use crate::base::{Result, ensure};
use crate::simulation::scheduler::draw_pairs;
use crate::simulation::{Appearance, Ending, Recording, Step};
use crate::subject::{Catalog, Purpose, Settings, Subject, Variant};

/// The idle meetings are recovered for a run of up to so many interactions.
const MOST_RECOVERED: u64 = 500_000;
/// All pairs of so many agents are tried for a way out.
const MOST_SCANNED: usize = 200;

pub struct Comparison {
    /// The trace, with those of its idle meetings put back that act under the other variant.
    pub own: Trace,
    pub other: Trace,
    pub parting: Option<Landmark>,
    /// A meeting that is idle at the end under one variant, and acts under the other.
    way_out: Option<String>,
    restored: usize,
    /// How many idle meetings are unknown.
    pub unknown: u64,
}

impl Comparison {
    /// What to say if there is no parting.
    pub fn agreement(&self) -> String {
        let so_far = match (self.unknown, &self.own.outcome) {
            (0, _) if self.way_out.is_some() => "The variants agree up to the last step.",
            (0, Outcome::Run(Ending::Unfinished)) => {
                "The variants agree up to the last step. If a limit stopped the run, they might differ at an idle meeting after it."
            }
            (0, _) => "The variants do not differ on this schedule.",
            _ => "The variants agree on the steps that the trace has.",
        };
        self.way_out.as_ref().map_or(so_far.into(), |way_out| format!("{so_far} {way_out}"))
    }

    /// A sentence on the meetings that the stored trace leaves out, if they matter.
    pub fn remark(&self) -> Option<String> {
        let restored = (self.restored > 0).then(|| {
            format!(
                "The stored trace leaves out idle meetings. They were drawn again from its seed, and the steps here include the {} that the other variant acts on.",
                grouped(self.restored)
            )
        });
        restored.or_else(|| (self.unknown > 0).then(|| unknown_meetings(self.unknown)
            + &format!(" They can be drawn again for a whole run with --scheduler plain, no fault, no coins and up to {} interactions.", grouped(MOST_RECOVERED))))
    }
}

fn unknown_meetings(count: u64) -> String {
    format!("The trace leaves out {}, at which the variants might differ.", counted(count, "idle meeting"))
}

impl Trace {
    pub fn beside(&self, catalog: &Catalog, variant: Variant) -> Result<Comparison> {
        let (mut own, mut other) = (self.clone(), self.under_variant(catalog, variant)?);
        let (mut restored, mut unknown) = (0, self.idle_meetings());
        if unknown > 0
            && let Some(steps) = self.with_idle_meetings(&other)?
        {
            (restored, unknown) = (steps.len() - self.recording.steps.len(), 0);
            own.recording.steps = steps;
            // A search leaves nothing out, so all of them come before it.
            if let Outcome::Violation { cycle_from, searched_from, .. } = &mut own.outcome {
                cycle_from.iter_mut().chain(searched_from).for_each(|step| *step += restored);
            }
            other = own.under_variant(catalog, variant)?;
        }
        let (parting, way_out) = (own.parting_from(&other)?, own.way_out(&other)?.or(other.way_out(&own)?));
        Ok(Comparison { parting, way_out, own, other, restored, unknown })
    }

    /// A sentence on the first meeting that the other variant acts on, if this trace ends where every meeting is idle.
    fn way_out(&self, other: &Self) -> Result<Option<String>> {
        if self.subject.world.size() > MOST_SCANNED || self.next_change()?.is_some() {
            return Ok(None);
        }
        let [own, theirs] = [self, other].map(|trace| trace.subject.settings.variant_name());
        Ok(other.next_change()?.map(|(action, rule)| {
            format!("After it, every meeting is idle {own}; but {theirs}, {action} fires the rule {rule}.")
        }))
    }

    /// A sentence for whoever plays only the trace's own steps under the other variant, if it leaves out others.
    pub fn remark_on_idle_meetings(&self) -> Option<String> {
        Some(self.idle_meetings()).filter(|&count| count > 0).map(unknown_meetings)
    }

    /// How many interactions between the start and the last step the trace leaves out.
    fn idle_meetings(&self) -> u64 {
        let Recording { opens_at, steps, .. } = &self.recording;
        let kept = steps.iter().filter(|step| step.pair.is_some()).count() as u64;
        steps.last().map_or(0, |last| last.interaction.saturating_sub(*opens_at).saturating_sub(kept))
    }

    /// The steps with the idle meetings that act under the variant of `other`. `None` unless the plain scheduler, from
    /// the trace's seed, gives each step up to the last gap, and only idle meetings in the gaps.
    fn with_idle_meetings(&self, other: &Self) -> Result<Option<Vec<Step>>> {
        let (subject, Recording { opens_at, start, steps, .. }) = (&self.subject, &self.recording);
        let before = |place: usize| place.checked_sub(1).map_or(0, |place| steps[place].interaction);
        let last_gap =
            (0..steps.len()).rfind(|&place| steps[place].interaction.saturating_sub(before(place)) > 1);
        let (Some(seed), Some(last_gap), 0) = (self.seed, last_gap, opens_at) else { return Ok(None) };
        let ((drawn, later), mut random) = (steps.split_at(last_gap + 1), stream(seed));
        let is_plain = |(place, step): (usize, &Step)| {
            step.pair.is_some()
                && (before(place).saturating_add(1)..=MOST_RECOVERED).contains(&step.interaction)
        };
        let is_searched = matches!(self.outcome, Outcome::Violation { searched_from, .. } if searched_from < Some(drawn.len()));
        if is_searched
            || subject.world.pair_count() == 0
            || steps.iter().any(|step| !step.coins.is_empty())
            || !drawn.iter().enumerate().all(is_plain)
            || subject.protocol.start(subject, &mut random)? != *start
        {
            return Ok(None);
        }
        let mut pairs = vec![[0; 2]; drawn[last_gap].interaction as usize];
        draw_pairs(&mut pairs, &subject.world, &mut random);
        let pairs: Vec<_> = pairs.into_iter().map(|pair| pair.map(|agent| agent as usize)).collect();
        if drawn.iter().any(|step| step.pair != Some(pairs[step.interaction as usize - 1])) {
            return Ok(None);
        }

        let (mut coins, pairs) = (Coins::drawn(&random), schedule::joined(&pairs, &[]));
        let (mut own, mut theirs, mut all) = (self.start()?, other.start()?, Vec::new());
        let mut stored = drawn.iter().peekable();
        for mut step in unplayed(subject, &pairs, &mut random) {
            fill_in_step(&other.subject, &mut step, &mut theirs, &mut coins)?;
            let acts_there = step.rule.is_some();
            if let Some(step) = stored.next_if(|stored| stored.interaction == step.interaction) {
                own.apply(step)?;
                all.push(step.clone());
                continue;
            }
            fill_in_step(subject, &mut step, &mut own, &mut coins)?;
            if step.rule.is_some() || !step.coins.is_empty() {
                return Ok(None);
            }
            all.extend(acts_there.then_some(step));
        }
        Ok(Some([&all, later].concat()))
    }

    /// The trace's own steps under another variant: from the same start, if that variant has those
    /// states, and otherwise from its own.
    pub fn under_variant(&self, catalog: &Catalog, variant: Variant) -> Result<Self> {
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
            &stream(self.seed.unwrap_or(0)),
            &Limits::default(),
        )?;
        Ok(Self { seed: self.seed, ..trace })
    }

    /// The variant that was asked for, unless it is the trace's own. A protocol with one variant counts as repaired.
    pub fn other_variant(&self, asked: Option<Variant>) -> Option<Variant> {
        asked.filter(|&variant| variant != self.subject.settings.variant.unwrap_or(Variant::Repaired))
    }

    /// The first step after which another variant, on the same schedule, has agents that differ.
    fn parting_from(&self, other: &Self) -> Result<Option<Landmark>> {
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
                    let [own, theirs] = sides.map(|(protocol, state)| protocol.appearance(state));
                    Appearance { words: Vec::new(), ..own? } == Appearance { words: Vec::new(), ..theirs? }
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
