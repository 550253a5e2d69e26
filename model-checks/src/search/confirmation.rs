//! Whether a given schedule breaks a property.

use std::sync::Arc;

use super::counterexample::play;
use super::report::Counterexample;
use super::verdict::check;
use super::{Limits, Verdict};
use crate::any::{AnyInstance, AnySnapshot, AnyState, Kind, Scope};
use crate::refusal::Refusal;
use crate::schedule::Action;
use crate::{Fault, spelling};

pub(super) fn confirm(
    instance: &AnyInstance,
    name: &str,
    start: &[AnyState],
    schedule: &[Action],
    limits: &Limits,
) -> Result<Option<Fault>, Refusal> {
    let instance = &instance.aimed_at(start);
    let world = &*instance.world;
    let mut end = start.to_vec();
    for &action @ Action { pair: [u, v], coins } in schedule {
        if !world.can_meet([u, v]) {
            return Err(Refusal::Request(format!("agents {u} and {v} cannot meet")));
        }
        let meeting = instance.meeting(&end, action);
        if meeting.coins != coins {
            return Err(Refusal::Request(format!(
                "the step {action} does not have the coins that its meeting tosses"
            )));
        }
        end = meeting.applied_to(&end);
    }
    let instance = instance.restarted(start.to_vec(), name)?;
    let names: Vec<_> = instance.properties.iter().map(|property| property.name).collect();
    let place = names.iter().position(|&own| Some(own) == spelling::find(name, &names)).unwrap_or_default();
    let property = &instance.properties[place];

    let in_scope = |length: usize| {
        let Kind::Within(Scope { from, inside, .. }) = &property.kind else { return true };
        let visited = (0..=length).rev().map(|length| play(&instance, start, &schedule[..length]));
        let mut scope = visited.take_while(|states| inside(AnySnapshot::new(world, states)));
        scope.any(|states| from(AnySnapshot::new(world, &states)))
    };
    if let Kind::InTheEnd(_) | Kind::FallsSilent | Kind::Reaches { .. } = property.kind {
        let report = check(&Arc::new(instance.restarted(end, name)?), &[], limits);
        let found = &report.properties[place];
        if let (Verdict::Inconclusive, Some(cut)) = (found.verdict, &report.cut) {
            return Err(Refusal::Cut(cut.clone()));
        }
        let is_here =
            |example: &&Counterexample<_>| example.cycle_from.unwrap_or(example.schedule.len()) == 0;
        return Ok(found.counterexample.as_ref().filter(is_here).map(|example| example.fault.clone()));
    }
    let at_end = instance.judge_configuration(property, &end).err().filter(|_| in_scope(schedule.len()));
    Ok(at_end.or_else(|| {
        let (&last, earlier) = schedule.split_last()?;
        let before = play(&instance, start, earlier);
        instance
            .judge_step(property, &before, &instance.meeting(&before, last))
            .err()
            .filter(|_| in_scope(earlier.len()))
    }))
}
