//! What the harness relies on in a protocol, and the words for a protocol that breaks it.

use std::any::Any;
use std::fmt::Debug;
use std::panic::{AssertUnwindSafe, catch_unwind};

use spatial_pp_spec::Rule;

pub use crate::shortcuts::Finality;
use crate::{Cut, MAX_CLASSES, Pair, Problem, Shortcuts, Snapshot, World};

/// The promise of a protocol that only looks its meetings up in a table. It can hide no coin, and its author has no
/// way to declare anything else.
pub fn table<'a, S>() -> Shortcuts<'a, S> {
    Shortcuts { is_table: true, ..Shortcuts::none() }
}

pub fn is_table<P: Problem>(problem: &P) -> bool {
    problem.shortcuts().is_table
}

/// The [`Shortcuts`] that the loop of a run takes with the protocol's own type.
pub fn is_unguarded<P: Problem>(problem: &P) -> bool {
    problem.shortcuts().is_unguarded
}

pub fn known_silence<P: Problem>(problem: &P, configuration: Snapshot<'_, P::State>) -> Option<bool> {
    problem.shortcuts().silence?(configuration)
}

pub fn finality<P: Problem>(problem: &P, start: Snapshot<'_, P::State>) -> Option<Finality<P::State>> {
    problem.shortcuts().finality?(start)
}

/// The error for a method or property, `who`, that has answered differently for two arrangements of the same states.
#[cold]
pub fn false_likeness(protocol: &str, who: &str, one: &str, other: &str) -> Cut {
    Cut::Breach(format!(
        "{protocol} declares that its agents are alike, but {who} tells them apart: it gives one answer for {one}, \
         and another for {other}; mend that, or remove `agents_are_alike`"
    ))
}

/// The source of the first answer that differs.
pub fn first_difference<T: PartialEq>(
    one: &[(&'static str, T)],
    other: &[(&'static str, T)],
) -> Option<String> {
    let place = (0..one.len().max(other.len())).find(|&place| one.get(place) != other.get(place))?;
    one.get(place).or(other.get(place)).map(|(name, _)| format!("`{name}`"))
}

/// A state as a message shows it. `describe` might leave out the very part that is at fault.
pub fn shown(state: &impl Debug) -> String {
    format!("{:.300}", format!("{state:?}"))
}

/// The error for a meeting in which the protocol did `what`.
#[cold]
pub fn breach<S: Debug>(protocol: &str, world: &World, pair: Pair, before: [&S; 2], what: &str) -> Cut {
    let ([u, v], [x, y]) = (pair.map(|agent| world.name(agent)), before.map(shown));
    Cut::Breach(format!(
        "{protocol} breaks its contract when initiator {u} in state {x} meets responder {v} in state {y}: {what}"
    ))
}

/// Runs a call of `interact`, and puts a panic into words.
#[inline]
pub fn catching<T>(interact: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(interact))
        .map_err(|panic| format!("`interact` panics: {}", panic_message(&*panic)))
}

/// The text that a panic was raised with.
pub fn panic_message(panic: &(dyn Any + Send)) -> &str {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message")
}

/// What is wrong with the name that `interact` gave to a meeting, if anything.
#[inline]
pub fn misnaming<S: Eq + Debug>(
    rules: &[Rule],
    before: [&S; 2],
    after: [&S; 2],
    rule: Option<&str>,
) -> Option<String> {
    match (rule, before != after) {
        (None, false) => None,
        (None, true) => Some(format!(
            "the states become {} and {}, but `interact` returns None; it must name a rule whenever it changes a state",
            shown(after[0]),
            shown(after[1])
        )),
        (Some(rule), false) => {
            Some(format!("`interact` names the rule {rule:?}, but changes nothing; it must then return None"))
        }
        (Some(rule), true) => place_of(rules, rule)
            .is_none()
            .then(|| format!("`interact` names the rule {rule:?}, which `RULES` lacks")),
    }
}

/// Where a rule stands in a problem's list.
#[inline]
pub fn place_of(rules: &[Rule], rule: &str) -> Option<usize> {
    rules.iter().position(|&known| known == rule)
}

/// The class of a state, if it is one that the scheduler has room for.
#[inline]
pub fn class_of<P: Problem>(problem: &P, state: &P::State) -> Result<u8, String> {
    admit_class(problem.class(state), state)
}

#[inline]
pub(crate) fn admit_class(class: u8, state: &impl Debug) -> Result<u8, String> {
    match class {
        class if usize::from(class) < MAX_CLASSES => Ok(class),
        class => Err(format!(
            "`class` returns {class} for the state {}, but classes must be below {MAX_CLASSES}",
            shown(state)
        )),
    }
}

/// Results are filed by name, so two `kind`s with one name would hide each other.
pub fn require_distinct<'a>(kind: &str, names: impl Iterator<Item = &'a str>) -> Result<(), String> {
    let mut names: Vec<_> = names.collect();
    names.sort_unstable();
    match names.windows(2).find(|names| names[0] == names[1]) {
        Some(twice) => Err(format!("{kind} need different names, but two are called {:?}", twice[0])),
        None => Ok(()),
    }
}

/// The name under which an event is reported beside `taken`, the names of the harness's own.
pub fn event_key(name: &str, taken: &[&str], events: &[&str]) -> String {
    let mut key = name.to_owned();
    while taken.contains(&key.as_str()) || key != name && events.contains(&key.as_str()) {
        key.insert_str(0, "event_");
    }
    key
}
