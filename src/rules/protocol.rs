//! The one protocol that runs every table.

use std::collections::BTreeMap;
use std::sync::Arc;

use spatial_pp_checks::engine::contract;
use spatial_pp_checks::engine::starts::led;
use spatial_pp_checks::{Colour, Fault, Goal, MAX_CLASSES, Problem, Shortcuts, Snapshot, Start};
use spatial_pp_spec::{NoQueries, Protocol, Query, Rational, Rule};

use super::condition::Condition;
use super::outcomes::Outcomes;
use super::symbol::Symbol;
use super::table::{RuleTable, Specification};

pub struct TableProtocol {
    table: Arc<RuleTable>,
    outcomes: Arc<Outcomes>,
    starts: Vec<Symbol>,
    /// One start in place of all.
    counts: Option<Vec<(Symbol, usize)>>,
    /// By the classes of the initiator and the responder.
    may_act: [[bool; MAX_CLASSES]; MAX_CLASSES],
}

/// The first few states have a class each, and the others share the last.
fn class_of(state: usize) -> usize {
    state.min(MAX_CLASSES - 1)
}

impl TableProtocol {
    pub fn new(
        table: &Arc<RuleTable>,
        outcomes: &Arc<Outcomes>,
        counts: Option<Vec<(usize, usize)>>,
    ) -> Self {
        let mut may_act = [[false; MAX_CLASSES]; MAX_CLASSES];
        for [[a, b], _] in table.arrows.iter().filter(|arrow| arrow.acts()).flat_map(|arrow| arrow.roles()) {
            may_act[class_of(a)][class_of(b)] = true;
        }
        Self {
            starts: table.starts.iter().map(|&state| outcomes.symbols[state]).collect(),
            counts: counts.map(|counts| {
                counts.into_iter().map(|(state, count)| (outcomes.symbols[state], count)).collect()
            }),
            table: Arc::clone(table),
            outcomes: Arc::clone(outcomes),
            may_act,
        }
    }

    fn satisfies(&self, agents: Snapshot<'_, Symbol>, condition: &Condition) -> bool {
        let weigh = |weights: &BTreeMap<usize, i64>| {
            let part = |(state, count): (&Symbol, usize)| {
                Some(i128::from(*weights.get(&self.outcomes.place(*state)?)?) * count as i128)
            };
            agents.runs().filter_map(part).sum()
        };
        condition.holds(agents.world().size(), &weigh)
    }

    fn answer(&self, state: Symbol) -> Goal {
        match (&self.table.specification, self.outcomes.place(state)) {
            (Specification::Computes { says_yes, .. }, Some(place)) => Goal::Answer(says_yes[place]),
            _ => Goal::None,
        }
    }
}

impl Protocol for TableProtocol {
    type State = Symbol;
    type Queries = NoQueries;
    /// Only messages use this. Results and traces have the name of the file.
    const NAME: &'static str = "the rule file";
    const RULES: &'static [Rule] = &[];

    #[inline]
    fn interact(&self, u: &mut Symbol, v: &mut Symbol, query: Query<'_, NoQueries>) -> Option<Rule> {
        self.outcomes.interact(u, v, query)
    }
}

impl Problem for TableProtocol {
    fn rule_names(&self) -> &[Rule] {
        &self.outcomes.rules
    }

    fn starts(&self) -> Vec<Start<'_, Symbol>> {
        vec![match &self.counts {
            Some(counts) => Start::counted("", |_| counts.clone()),
            None => led(self.table.leader.map(|state| &self.outcomes.symbols[state]), &self.starts),
        }]
    }

    fn admits(&self, start: Snapshot<'_, Symbol>) -> bool {
        self.table.given.as_ref().is_none_or(|given| self.satisfies(start, &given.condition))
    }

    fn goal(&self, start: Snapshot<'_, Symbol>) -> Goal {
        match &self.table.specification {
            Specification::Correct(_) => Goal::None,
            Specification::Computes { predicate, .. } => {
                Goal::Answer(self.satisfies(start, &predicate.condition))
            }
        }
    }

    fn is_correct(&self, agents: Snapshot<'_, Symbol>) -> bool {
        match &self.table.specification {
            Specification::Correct(formula) => self.satisfies(agents, &formula.condition),
            Specification::Computes { .. } => {
                agents.runs().all(|(state, _)| self.answer(*state) == *agents.goal())
            }
        }
    }

    fn needs_silence(&self) -> bool {
        self.table.needs_silence
    }

    fn agents_are_alike(&self) -> bool {
        true
    }

    fn class(&self, state: &Symbol) -> u8 {
        class_of(self.outcomes.place(*state).unwrap_or(usize::MAX)) as u8
    }

    fn is_idle(&self, initiator: u8, responder: u8, _: bool) -> bool {
        !self.may_act[usize::from(initiator)][usize::from(responder)]
    }

    fn shortcuts(&self) -> Shortcuts<'_, Symbol> {
        contract::table()
    }

    fn fault(&self, agents: Snapshot<'_, Symbol>) -> Fault {
        match *agents.goal() {
            Goal::Answer(answer) => {
                let mistaken = agents.agents_where(|state| self.answer(*state) != Goal::Answer(answer));
                Fault::about(agents.world(), mistaken, if answer { "answering no" } else { "answering yes" })
            }
            _ => Fault::new(format!("`{:.200}` is false", self.table.formula().text), []),
        }
    }

    fn describe(&self, state: &Symbol) -> Vec<String> {
        vec![state.name().into()]
    }

    fn describe_rule(&self, rule: Rule) -> Option<String> {
        let same = Vec::from_iter(self.table.arrows.iter().filter(|arrow| self.table.text_of(arrow) == rule));
        let (arrow, chance) =
            (same.first()?, same.iter().map(|arrow| arrow.chance.clone()).sum::<Rational>());
        let [[a, b], [c, d]] =
            [arrow.before, arrow.after].map(|pair| pair.map(|state| self.table.states.name(state)));
        let [first, second] =
            if arrow.is_symmetric { ["An agent", "one"] } else { ["An initiator", "a responder"] };
        let chance = if chance == Rational::ONE { String::new() } else { format!(", with chance {chance}") };
        Some(format!("{first} in {a} and {second} in {b} go to {c} and {d}{chance}."))
    }

    fn colour(&self, state: &Symbol) -> Colour {
        match self.answer(*state) {
            Goal::Answer(true) => Colour::Green,
            Goal::Answer(false) => Colour::Blue,
            _ => Colour::Grey,
        }
    }

    fn progress(&self, agents: Snapshot<'_, Symbol>) -> usize {
        agents.count(|state| *agents.goal() != Goal::None && self.answer(*state) == *agents.goal())
    }
}
