//! The properties that a check has besides the problem's own.

use std::sync::Arc;

use super::{AnyProblem, AnyProperty, AnySnapshot, Kind, OfConfiguration};
use crate::{Fault, World};

pub(super) fn all_properties(problem: &Arc<dyn AnyProblem>, world: &World) -> Vec<AnyProperty> {
    let (mut properties, shared) = (problem.properties(), Arc::clone(problem));
    let correctness: OfConfiguration<_> = Arc::new(move |configuration| shared.correctness(configuration));
    let of_silence = |property| AnyProperty { on_request: !problem.needs_silence(), ..property };
    if properties.iter().all(|property| property.name != "consistent") {
        let kind = Kind::AtSilence(Arc::clone(&correctness));
        properties.insert(
            0,
            of_silence(AnyProperty::new("consistent", "every silent configuration is correct", kind)),
        );
    }
    properties.extend([
        AnyProperty::new(
            "stabilises",
            "with probability 1 it becomes correct and stays so",
            Kind::InTheEnd(correctness),
        ),
        of_silence(AnyProperty::new(
            "silent",
            "with probability 1 all states stop changing",
            Kind::FallsSilent,
        )),
        AnyProperty::new(
            "declarations",
            "pairs that the scheduler skips as idle never act",
            Kind::Declarations,
        ),
    ]);
    properties.extend(problem.knows_stability().then(|| stays_correct(problem)));
    // A problem may have used this name before it was one of ours.
    let recovers = recovers(problem);
    if properties
        .iter()
        .map(|property| &property.name)
        .chain(problem.rules())
        .all(|&name| name != recovers.name)
    {
        properties.push(recovers);
    }
    // A run in such a world fails whatever the protocol does, and a check must agree with it.
    properties.extend(world.disconnection().map(|fault| {
        let kind = Kind::Always(Arc::new(move |_| Err(fault.clone())));
        AnyProperty::new("network-connected", "a chain of meetings links any two agents", kind)
    }));
    properties
}

/// What is left of `stabilises` for a protocol that stabilises only loosely.
fn recovers(problem: &Arc<dyn AnyProblem>) -> AnyProperty {
    let problem = Arc::clone(problem);
    let kind = Kind::Reaches { from: Arc::new(|_| true), to: Arc::new(move |here| problem.is_correct(here)) };
    let statement = "with probability 1 it becomes correct, and does so again whenever it is not";
    AnyProperty { on_request: true, ..AnyProperty::new("recovers", statement, kind) }
}

fn stays_correct(problem: &Arc<dyn AnyProblem>) -> AnyProperty {
    let [declaring, judging] = [(); 2].map(|()| Arc::clone(problem));
    let test = move |before: AnySnapshot<'_>, pair: [usize; 2], after: AnySnapshot<'_>| {
        let what = match () {
            () if !judging.is_correct(before) => "is not correct before this step, though it passes",
            () if !judging.is_correct_for_good(after) => "passed before this step, but no longer passes",
            () => return Ok(()),
        };
        Err(Fault::new(format!("the configuration {what} the test `correct_for_good`"), pair))
    };
    let kind = Kind::EveryStep {
        from: Arc::new(move |here| declaring.is_correct_for_good(here)),
        test: Arc::new(test),
    };
    AnyProperty::new("stays-correct", "what the protocol declares correct for good is so", kind)
}
