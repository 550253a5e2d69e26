//! The plain engine: Stateright checks the invariants of [`model`], and a textbook search of the same
//! model decides the properties of [`whole_runs`].

/// Stateright's conditions are plain functions, which cannot capture a place in a list. So this gives one
/// function for each place that a property or a rule can have.
macro_rules! for_each_place {
    ($method:ident) => {
        for_each_place!($method: 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31)
    };
    ($method:ident: $($place:literal)*) => {{
        let all: [fn(&Self, &Self::State) -> bool; crate::any::MAX_LISTED] =
            [$(|model, state| model.$method($place, state)),*];
        all
    }};
}

#[cfg(feature = "explorer")]
mod explorer;
mod model;
mod whole_runs;

use std::collections::HashSet;
use std::sync::Arc;

use stateright::{Checker, HasDiscoveries, Model};

#[cfg(feature = "explorer")]
pub(crate) use self::explorer::Painter;
use self::model::{PlainModel, WITHIN_LIMITS};
use self::whole_runs::Runs;
use super::findings::Findings;
use super::repeats::{first_repeats, later_repeats, repeated_outcomes};
use super::{Cut, Watch};
use crate::any::{AnyInstance, AnyState, MAX_LISTED};

/// Whether the rules have yet to be tested for hidden coins, which the fast engine does as it goes.
#[derive(PartialEq)]
pub(super) enum Audit {
    Due,
    Done,
}

pub(super) fn search(instance: &Arc<AnyInstance>, watch: &Arc<Watch>, audit: Audit) -> Findings {
    let model = PlainModel { instance: Arc::clone(instance), watch: Arc::clone(watch) };
    let mut findings = Findings::nothing(instance);
    findings.cut = fill_in(&model, audit, &mut findings).err();
    findings
}

fn fill_in(model: &PlainModel, audit: Audit, findings: &mut Findings) -> Result<(), Cut> {
    let (runs, outcome) = Runs::explore(model);
    findings.census.configurations = (runs.len() as i64).into();
    findings.census.starts = (runs.starts as i64).into();
    if !matches!(outcome, Ok(()) | Err(Cut::Configurations(_))) {
        return outcome;
    }
    if audit == Audit::Due {
        repeat_meetings(model, &runs)?;
    }
    // Stateright says which invariants fail and which rules fire. Its own paths need not be shortest, so
    // the nearest configuration is then looked up. After a cut, all of them are looked for in that way.
    let discovered = outcome.clone().ok().map(|()| ask_stateright(model, runs.len())).transpose()?;
    let nearest = |name: &str, test: &dyn Fn(&[AnyState]) -> bool| match &discovered {
        Some(names) if !names.contains(name) => Ok(None),
        Some(_) => runs.nearest(test)?.map(Some).ok_or(Cut::Disagreement(format!("where {name} is seen"))),
        None => runs.nearest(test),
    };
    let properties = &model.instance.properties;
    for (place, property) in properties.iter().enumerate().filter(|(_, property)| property.kind.is_local()) {
        let failing = nearest(property.name, &|states| !model.holds(place, states))?;
        findings.violations[place] = failing.map(|node| runs.lead_to(node));
    }
    findings.witnesses = runs.witnesses()?;
    for (rule, witness) in model.instance.problem.rules().iter().zip(&findings.witnesses).take(MAX_LISTED) {
        if discovered.as_ref().is_some_and(|names| names.contains(rule) != witness.is_some()) {
            return Err(Cut::Disagreement(format!("where {rule} is seen")));
        }
    }
    outcome?;

    let bottoms = runs.bottom_components();
    (findings.census.moves, findings.census.bottom_components) = (runs.moves(), bottoms.len());
    for (place, property) in properties.iter().enumerate() {
        if !property.kind.is_local() {
            findings.violations[place] = runs.violation(&property.kind, &bottoms)?;
        }
        findings.vacuous[place] = runs.nearest(&|states| runs.meets_premise(property, states))?.is_none();
    }
    Ok(())
}

/// The names of the invariants that fail and of the rules that fire.
fn ask_stateright(model: &PlainModel, configurations: usize) -> Result<HashSet<&'static str>, Cut> {
    let twin = PlainModel { instance: Arc::clone(&model.instance), watch: Arc::clone(&model.watch) };
    let checker =
        twin.checker().finish_when(HasDiscoveries::AnyOf([WITHIN_LIMITS].into())).spawn_bfs().join();
    // Stateright itself would report a search that was cut as done.
    model.watch.cut().cloned().map_or(Ok(()), Err)?;
    match checker.unique_state_count() {
        count if count < configurations => Err(Cut::WeakHash),
        count if count > configurations => {
            Err(Cut::Disagreement(format!("the number of configurations ({count}; {configurations})")))
        }
        _ => Ok(checker.discoveries().into_keys().collect()),
    }
}

fn repeat_meetings(model: &PlainModel, runs: &Runs<'_>) -> Result<(), Cut> {
    let mut meetings = indexmap::IndexSet::new();
    for states in runs.configurations() {
        model.watch.count("repeating meetings")?;
        meetings.extend(model.instance.pairs().map(|pair| (pair, pair.map(|agent| &states[agent]))));
    }
    let repeats = first_repeats(&model.instance) + 1 + later_repeats(&model.instance, meetings.len());
    meetings.into_iter().try_for_each(|(pair, before)| {
        model.watch.count("repeating meetings")?;
        repeated_outcomes(&model.instance, pair, before, repeats).map(drop)
    })
}
