//! Runs the engines, and turns what they find into a report.

use std::sync::Arc;

use super::findings::Findings;
use super::{
    Cut, Engine, Limits, PropertyReport, Report, RuleReport, Verdict, Watch, counterexample, fast, plain,
};
use crate::any::{AnyInstance, AnyState};
use crate::groups::saturated;
use crate::schedule::split;

/// By default, the plain model runs if it has at most so many interactions to try: the number of
/// configurations times that of ordered pairs. That takes it a second or two.
const SECOND_OPINION: usize = 500_000;
/// The same for all the searches of one check together.
const SECOND_OPINIONS: usize = 4_000_000;

/// An empty list of engines leaves the choice to the size of the search.
pub(super) fn check(instance: &Arc<AnyInstance>, engines: &[Engine], limits: &Limits) -> Report<AnyState> {
    let (watch, demands_plain) = (Watch::new(limits), engines.contains(&Engine::Stateright));
    if demands_plain && !engines.contains(&Engine::Graph) {
        let findings =
            Findings::of_all_goals(instance, |part| plain::search(part, &watch, plain::Audit::Due));
        let finished = findings.cut.is_none().then_some(Engine::Stateright);
        return report(instance, findings, finished.into_iter().collect());
    }

    let mut findings = Findings::of_all_goals(instance, |part| fast::search(part, &watch));
    if findings.cut.is_some() {
        return report(instance, findings, Vec::new());
    }
    let interactions =
        saturated(&findings.census.configurations).saturating_mul(instance.world.pair_count() as usize);
    let is_small = interactions <= SECOND_OPINION.min(SECOND_OPINIONS / instance.siblings);
    if !(demands_plain || engines.is_empty() && is_small) {
        return report(instance, findings, vec![Engine::Graph]);
    }

    let second = Findings::of_all_goals(instance, |part| plain::search(part, &watch, plain::Audit::Done));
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

fn report(instance: &AnyInstance, findings: Findings, engines: Vec<Engine>) -> Report<AnyState> {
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
    let (listed, admitted) = (instance.starts.count(), saturated(&census.starts) as u64);
    let starts = if cut.is_none() { admitted } else { listed };
    let notes = [
        instance.starts.description.as_str(),
        if starts < listed { "only those that the problem admits" } else { "" },
    ];
    Report {
        configurations: saturated(&census.configurations),
        exact_configurations: census.configurations,
        classes: census.classes,
        starts,
        start_description: Vec::from_iter(notes.into_iter().filter(|note| !note.is_empty())).join("; "),
        properties: properties.collect(),
        rules: instance
            .problem
            .rules()
            .iter()
            .zip(witnesses)
            .map(|(name, witness)| {
                let (witness, coins) = witness.as_deref().map(split).unzip();
                RuleReport { name, witness, coins: coins.unwrap_or_default() }
            })
            .collect(),
        cut,
        engines,
    }
}
