use super::findings::Lead;
use super::report::Counterexample;
use crate::Pair;
use crate::any::{AnyInstance, AnyProperty, AnyState};

/// Turns a lead into a counterexample, by running the specification afresh along it. `None` if
/// the property does not fail there after all.
pub(super) fn build(
    instance: &AnyInstance,
    property: &AnyProperty,
    Lead { start, schedule, cycle }: Lead,
) -> Option<Counterexample<AnyState>> {
    let cycle_from = (!cycle.is_empty()).then_some(schedule.len());
    let mut schedule = [schedule, cycle].concat();
    let states = play(instance, &start, &schedule);
    let fault = instance.judge_configuration(property, &states).err().or_else(|| {
        let (pair, fault) = instance
            .pairs()
            .find_map(|pair| Some((pair, instance.judge_step(property, &states, pair).err()?)))?;
        schedule.push(pair);
        Some(fault)
    })?;
    Some(Counterexample { start, schedule, cycle_from, fault })
}

pub(super) fn play(instance: &AnyInstance, start: &[AnyState], schedule: &[Pair]) -> Vec<AnyState> {
    schedule.iter().fold(start.to_vec(), |states, &pair| instance.after(&states, pair))
}
