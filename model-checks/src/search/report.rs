//! The result of a search.

use std::fmt;

use serde::Serialize;
use spatial_pp_spec::{Rational, Rule};

use super::Cut;
use crate::{Fault, Goal, Pair, Tosses, schedule};

/// One of the two independent searches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// The plain model, which is the definition of the system. It is slow, since it remembers no meeting.
    Stateright,
    /// The fast search, on numbered states.
    Graph,
}

/// What a search says of a property.
///
/// The verdicts are ordered from best to worst, so that the verdict on several things is their maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// True on every schedule of the population that was searched, from the starts that were searched.
    Holds,
    /// The search is incomplete, and has found no violation.
    Inconclusive,
    /// A schedule breaks it.
    Violated,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Holds => "holds",
            Self::Inconclusive => "inconclusive",
            Self::Violated => "violated",
        })
    }
}

/// The verdict on one property, whose counterexample has states of type `S`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PropertyReport<S> {
    /// The name that `--property` takes.
    pub name: &'static str,
    /// What the property says, in words.
    pub statement: &'static str,
    /// Whether it holds.
    pub verdict: Verdict,
    /// It holds only because no reachable configuration meets its premise.
    pub is_vacuous: bool,
    /// A shortest counterexample, if the property is violated.
    pub counterexample: Option<Counterexample<S>>,
}

/// Whether a rule ever fires. If one does not, the search says nothing about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RuleReport {
    /// The rule, as `Protocol::RULES` lists it.
    pub name: Rule,
    /// A shortest schedule whose last interaction fires the rule.
    pub witness: Option<Vec<Pair>>,
    /// How the coins fall in each of those interactions.
    pub coins: Vec<Tosses>,
}

/// All that a search found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report<S> {
    /// The number of reachable configurations, or of those seen before a cut. It is `usize::MAX` if there are more.
    /// One that starts with different [goals](crate::Problem::goal) reach counts once for each.
    pub configurations: usize,
    /// The same number, however large.
    pub exact_configurations: Rational,
    /// If [agents are alike](crate::Problem::agents_are_alike), the number of configurations that differ in more
    /// than the order of agents with the same possible starts. The search holds only those.
    pub classes: Option<usize>,
    /// The number of starts, or `u64::MAX` if there are more.
    pub starts: u64,
    /// What the start set says of itself; it may be empty.
    pub start_description: String,
    /// Why the search is incomplete, if it is. No property then holds.
    pub cut: Option<Cut>,
    /// The problem's own properties, and those that every check has.
    pub properties: Vec<PropertyReport<S>>,
    /// The protocol's rules, in their order.
    pub rules: Vec<RuleReport>,
    /// The engines that finished. If there are two and no cut, they agree.
    pub engines: Vec<Engine>,
}

impl<S> Report<S> {
    /// The worst verdict on any property.
    pub fn verdict(&self) -> Verdict {
        self.properties.iter().map(|property| property.verdict).max().unwrap_or(Verdict::Inconclusive)
    }

    /// The same report with the counterexamples' states in another form.
    pub fn map_states<T, E>(self, convert: impl Fn(S) -> Result<T, E>) -> Result<Report<T>, E> {
        let Self {
            configurations,
            exact_configurations,
            classes,
            starts,
            start_description,
            cut,
            properties,
            rules,
            engines,
        } = self;
        let example =
            |Counterexample { start, goal, schedule, coins, cycle_from, fault }: Counterexample<S>| {
                let start = start.into_iter().map(&convert).collect::<Result<_, E>>()?;
                Ok(Counterexample { start, goal, schedule, coins, cycle_from, fault })
            };
        let property =
            |PropertyReport { name, statement, verdict, is_vacuous, counterexample }: PropertyReport<S>| {
                let counterexample = counterexample.map(example).transpose()?;
                Ok(PropertyReport { name, statement, verdict, is_vacuous, counterexample })
            };
        let properties = properties.into_iter().map(property).collect::<Result<_, E>>()?;
        Ok(Report {
            configurations,
            exact_configurations,
            classes,
            starts,
            start_description,
            cut,
            properties,
            rules,
            engines,
        })
    }
}

/// A start and a schedule that break a property.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample<S> {
    /// Each agent's state at the start.
    pub start: Vec<S>,
    /// What that start must lead to.
    pub goal: Goal,
    /// The pairs that meet, in order.
    pub schedule: Vec<Pair>,
    /// How the coins fall in each of those meetings.
    pub coins: Vec<Tosses>,
    /// For a lasso, the number of interactions before the cycle. The rest repeat for ever.
    pub cycle_from: Option<usize>,
    /// What is wrong at the end of the schedule.
    pub fault: Fault,
}

impl<S> Counterexample<S> {
    /// The schedule with its coins, as `--schedule` takes it: `0-1 0-2:HT`.
    pub fn steps(&self) -> String {
        schedule::text(&schedule::joined(&self.schedule, &self.coins))
    }
}
