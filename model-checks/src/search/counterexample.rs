use super::findings::Lead;
use super::report::Counterexample;
use crate::any::{AnyInstance, AnyProperty, AnyState};
use crate::schedule::{Action, split};

/// Turns a lead into a counterexample, by running the specification afresh along it. `None` if
/// the property does not fail there after all.
pub(super) fn build(
    instance: &AnyInstance,
    property: &AnyProperty,
    Lead { start, schedule, cycle }: Lead,
) -> Option<Counterexample<AnyState>> {
    let instance = &instance.aimed_at(&start);
    let goal = instance.world.goal().cloned().unwrap_or_default();
    let cycle_from = (!cycle.is_empty()).then_some(schedule.len());
    let mut schedule = [schedule, cycle].concat();
    let states = play(instance, &start, &schedule);
    let fault = instance.judge_configuration(property, &states).err().or_else(|| {
        let (action, fault) = instance.failing_step(property, &states)?;
        schedule.push(action);
        Some(fault)
    })?;
    let (schedule, coins) = split(&schedule);
    Some(Counterexample { start, goal, schedule, coins, cycle_from, fault })
}

pub(super) fn play(instance: &AnyInstance, start: &[AnyState], schedule: &[Action]) -> Vec<AnyState> {
    schedule.iter().fold(start.to_vec(), |states, &action| instance.after(&states, action))
}
