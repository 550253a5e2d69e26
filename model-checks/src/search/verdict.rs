//! Runs the engines, and turns what they find into a report.

use std::sync::Arc;

use super::findings::Findings;
use super::{
    Cut, Engine, Limits, PropertyReport, Report, RuleReport, Verdict, Watch, counterexample, fast, plain,
};
use crate::groups::saturated;
use crate::{Instance, Problem};

/// By default, the plain model runs if it has at most so many interactions to try: the number of
/// configurations times that of ordered pairs. That takes it a second or two.
const SECOND_OPINION: usize = 500_000;
/// The same for all the searches of one check together.
const SECOND_OPINIONS: usize = 4_000_000;

/// Searches every schedule of the instance. The graph always runs, and the plain model gives a
/// second opinion if the instance is small enough; [`Report::engines`] says whether it did.
///
/// ```
/// use std::sync::Arc;
/// use spatial_pp_checks::{Instance, Limits, StartSet, Verdict, World, check, generate_positions};
/// use spatial_pp_spec::protocols::buffer::{Buffer, State};
///
/// let world = World::new(generate_positions(3, 1, 1))?;
/// let start = StartSet::single(vec![State::Line(1), State::Old, State::Old]);
/// let instance = Instance::new(Arc::new(Buffer { half: 2 }), Arc::new(world), start, &[])?;
/// assert_eq!(check(&Arc::new(instance), &Limits::default()).verdict(), Verdict::Holds);
/// # Ok::<(), String>(())
/// ```
pub fn check<P: Problem>(instance: &Arc<Instance<P>>, limits: &Limits) -> Report<P::State> {
    check_with(instance, &[], limits)
}

/// The same with these engines, whatever the size. Nothing holds unless all of them finish and
/// agree. An empty list leaves the choice to [`check`].
pub fn check_with<P: Problem>(
    instance: &Arc<Instance<P>>,
    engines: &[Engine],
    limits: &Limits,
) -> Report<P::State> {
    let (watch, demands_plain) = (Watch::new(limits), engines.contains(&Engine::Stateright));
    if demands_plain && !engines.contains(&Engine::Graph) {
        let findings = plain::search(instance, &watch, plain::Audit::Due);
        let finished = findings.cut.is_none().then_some(Engine::Stateright);
        return report(instance, findings, finished.into_iter().collect());
    }

    let mut findings = fast::search(instance, &watch);
    if findings.cut.is_some() {
        return report(instance, findings, Vec::new());
    }
    let interactions =
        saturated(&findings.census.configurations).saturating_mul(instance.world.pair_count() as usize);
    let is_small = interactions <= SECOND_OPINION.min(SECOND_OPINIONS / instance.siblings);
    if !(demands_plain || engines.is_empty() && is_small) {
        return report(instance, findings, vec![Engine::Graph]);
    }

    let second = plain::search(instance, &watch, plain::Audit::Done);
    match second.cut {
        None => {
            findings.cut = second.difference(&findings, instance).map(Cut::Disagreement);
            // A violation that only the graph has found may be its mistake.
            for (own, theirs) in findings.violations.iter_mut().zip(&second.violations) {
                own.take_if(|_| theirs.is_none());
            }
            report(instance, findings, vec![Engine::Stateright, Engine::Graph])
        }
        Some(Cut::Breach(_)) => report(instance, second, Vec::new()),
        Some(cut) => {
            findings.cut = (demands_plain || matches!(cut, Cut::Disagreement(_))).then_some(cut);
            report(instance, findings, vec![Engine::Graph])
        }
    }
}

fn report<P: Problem>(
    instance: &Instance<P>,
    findings: Findings<P::State>,
    engines: Vec<Engine>,
) -> Report<P::State> {
    let Findings { census, violations, vacuous, witnesses, mut cut } = findings;
    let mut counterexamples = Vec::new();
    for (property, lead) in instance.properties.iter().zip(violations) {
        // A violation is real even if the search was cut, since its schedule is run afresh.
        let example = lead.map(|lead| counterexample::build(instance, property, lead));
        if matches!(example, Some(None)) {
            cut.get_or_insert(Cut::Disagreement(format!("a counterexample to {}", property.name)));
        }
        counterexamples.push(example.flatten());
    }
    let unrefuted = if cut.is_some() { Verdict::Inconclusive } else { Verdict::Holds };
    let properties = instance.properties.iter().zip(vacuous).zip(counterexamples).map(
        |((property, is_vacuous), counterexample)| PropertyReport {
            name: property.name,
            statement: property.statement,
            verdict: if counterexample.is_some() { Verdict::Violated } else { unrefuted },
            is_vacuous: is_vacuous && counterexample.is_none(),
            counterexample,
        },
    );
    Report {
        configurations: saturated(&census.configurations),
        exact_configurations: census.configurations,
        classes: census.classes,
        starts: instance.starts.count(),
        start_description: instance.starts.description.clone(),
        properties: properties.collect(),
        rules: P::RULES.iter().zip(witnesses).map(|(name, witness)| RuleReport { name, witness }).collect(),
        cut,
        engines,
    }
}
