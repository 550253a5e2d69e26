//! A proof in words.

use spatial_pp_spec::Rational;

use crate::base::words::grouped;
use crate::proofs::{Assumption, Danger, Invariant, ProofStep, StatePairs, StateSet, pair};
use crate::rules::{RuleTable, Specification};

const PREAMBLE: &str = "For each n there are finitely many configurations. So with probability 1 a run ends in a bottom component:
configurations that it never leaves, each of which can be reached from each. A rule is dead if no configuration
of that component has the pair of agents that it needs, and it is left until that has been shown.
In a sum, a state stands for the number of agents in it. These numbers always add up to n.";

/// The words for one table.
pub(super) struct Phrasing<'a> {
    pub table: &'a RuleTable,
    /// A list of rules or invariants is cut short after so many, and one of states after five times as many.
    pub most: usize,
}

impl<'t> Phrasing<'t> {
    pub fn for_a_page(table: &'t RuleTable) -> Self {
        Self { table, most: 10 }
    }

    fn listed(&self, mut items: Vec<String>, most: usize) -> Vec<String> {
        if items.len() > most.saturating_add(1) {
            let more = items.split_off(most).len();
            items.push(format!("… and {} more, which --json has", grouped(more)));
        }
        items
    }

    pub fn states(&self, states: &StateSet) -> String {
        let names = states.iter().map(|&state| self.table.states.name(state).into()).collect();
        format!("{{{}}}", self.listed(names, self.most.saturating_mul(5)).join(", "))
    }

    fn answering(&self, answer: bool) -> String {
        let Specification::Computes { says_yes, .. } = &self.table.specification else {
            return String::new();
        };
        self.states(&(0..says_yes.len()).filter(|&state| says_yes[state] == answer).collect())
    }

    /// `2*A - B`
    fn sum(&self, weights: &[Rational]) -> String {
        let term = |(state, weight): (usize, &Rational)| {
            let factor =
                if weight.abs() == Rational::ONE { String::new() } else { format!("{}*", weight.abs()) };
            format!(
                "{} {factor}{}",
                if weight.is_negative() { '-' } else { '+' },
                self.table.states.count(state)
            )
        };
        let mut terms = Vec::from_iter(weights.iter().enumerate().filter(|(_, weight)| !weight.is_zero()));
        terms.sort_by_key(|&(state, weight)| (weight.is_negative(), self.table.states.name(state).len()));
        let text = self.listed(terms.into_iter().map(term).collect(), self.most.saturating_mul(5)).join(" ");
        format!("`{}`", text.strip_prefix("+ ").unwrap_or(if text.is_empty() { "0" } else { &text }))
    }

    /// One to a line.
    pub fn rules(&self, places: impl Iterator<Item = usize>, indent: &str) -> String {
        let rules = places.map(|place| self.table.text_of(&self.table.arrows[place])).collect();
        self.listed(rules, self.most).iter().map(|rule| format!("\n{indent}  {rule}")).collect()
    }

    /// What a correct configuration has.
    pub fn end(&self) -> String {
        let (table, formula) = (self.table, &self.table.formula().text);
        match table.specification {
            Specification::Correct(_) => format!("`{formula}`"),
            Specification::Computes { .. } => format!(
                "all agents in {} if the start has `{formula}`, and none otherwise",
                self.answering(true)
            ),
        }
    }

    /// A sentence on the states in which agents start, and a clause on which of those starts count.
    pub fn starts(&self) -> [String; 2] {
        let table = self.table;
        let starts = self.states(&table.starts.iter().copied().collect());
        let leader = table.leader.map_or("Each starts".into(), |state| {
            format!("One starts in {}, and each other", table.states.name(state))
        });
        let given = table.given.as_ref().map_or(String::new(), |given| format!(" with `{}`", given.text));
        [format!("{leader} in any of {starts}."), format!("every such start{given}")]
    }

    pub fn claim(&self) -> String {
        let ([states, starts], end) = (self.starts(), self.end());
        let ends = if self.table.needs_silence { "falls silent" } else { "ends up, for good," };
        format!(
            "Any two agents can meet. {states}\nFor every n ≥ 2 and {starts}, with probability 1 the population {ends} with {end}."
        )
    }

    pub fn proof(&self, steps: &[ProofStep]) -> String {
        let (mut text, mut cited) = (format!("{PREAMBLE}\n"), Vec::new());
        self.steps(steps, ("", ""), &mut cited, &mut text);
        if self.table.needs_silence {
            text += "\nEvery rule is dead, so the component is one silent configuration.";
        }
        if !cited.is_empty() {
            text += "\n\nThese invariants hold in every run.";
            let lines = cited
                .iter()
                .zip(1..)
                .map(|(invariant, number)| format!("I{number}. {}", self.invariant(invariant)));
            text.extend(
                self.listed(lines.collect(), self.most.saturating_mul(2))
                    .iter()
                    .map(|line| format!("\n{line}")),
            );
        }
        text
    }

    fn steps<'a>(
        &self,
        steps: &'a [ProofStep],
        (prefix, indent): (&str, &str),
        cited: &mut Vec<&'a Invariant>,
        text: &mut String,
    ) {
        let (formula, inner) = (&self.table.formula().text, format!("{indent}   "));
        let dead = |pairs: &StatePairs| {
            let arrows = self.table.arrows.iter().enumerate();
            let places = arrows
                .filter(|(_, arrow)| arrow.acts() && pairs.contains(&pair(arrow.before)))
                .map(|(place, _)| place);
            format!("So these rules are dead:{}", self.rules(places, &inner))
        };
        for (step, number) in steps.iter().zip(1..) {
            let sentence = match step {
                ProofStep::Falls { weights, pairs, never_rises: true } => format!(
                    "No rule that is left raises {}, so it cannot fall in the component.\n{inner}The pair of each rule below can meet so as to lower it. {}",
                    self.sum(weights),
                    dead(pairs)
                ),
                ProofStep::Falls { weights, pairs, .. } => format!(
                    "The pair of each rule below can meet so as to lower {}, which can go on until no such pair remains.\n{inner}No other rule that is left can then bring one back. {}",
                    self.sum(weights),
                    dead(pairs)
                ),
                ProofStep::Excludes { danger, invariants } => {
                    let what = match danger {
                        Danger::WrongAnswer(true) => format!(
                            "if the start has `{formula}`, all agents are in {}.",
                            self.answering(true)
                        ),
                        Danger::WrongAnswer(false) => format!(
                            "unless the start has `{formula}`, no agent is in {}.",
                            self.answering(true)
                        ),
                        Danger::Incorrect => format!("the counts satisfy `{formula}`."),
                        Danger::Meeting(pairs) => {
                            format!("no rule below ever has its pair. {}", dead(pairs))
                        }
                    };
                    format!(
                        "From the steps so far{}, it follows that {what}",
                        self.citation(invariants, cited)
                    )
                }
                ProofStep::Case { assumption: Assumption::Predicate, .. } => {
                    format!("Suppose that the start has `{formula}`.")
                }
                ProofStep::Case { assumption: Assumption::Empty(states), .. } => {
                    format!(
                        "Suppose that no agent is in {}. No rule that is left can change that, so those that need such an agent are dead.",
                        self.states(states)
                    )
                }
            };
            *text += &format!("\n{indent}{prefix}{number}. {sentence}");
            if let ProofStep::Case { steps, .. } = step {
                self.steps(steps, (&format!("{prefix}{number}."), &inner), cited, text);
                *text += &format!("\n{inner}That settles this case. From here on, suppose the opposite.");
            }
        }
    }

    /// ` and I1, I2`
    fn citation<'a>(&self, invariants: &'a [Invariant], cited: &mut Vec<&'a Invariant>) -> String {
        let mut label = |invariant| {
            let place = cited.iter().position(|known| *known == invariant).unwrap_or_else(|| {
                cited.push(invariant);
                cited.len() - 1
            });
            format!("I{}", place + 1)
        };
        let (equation, others): (Vec<_>, Vec<_>) =
            invariants.iter().partition(|each| matches!(each, Invariant::Firings { .. }));
        let labels = Vec::from_iter(equation.into_iter().chain(others).map(&mut label));
        if labels.is_empty() {
            String::new()
        } else {
            format!(" and {}", self.listed(labels, self.most).join(", "))
        }
    }

    fn invariant(&self, invariant: &Invariant) -> String {
        match invariant {
            Invariant::Conserved { weights, modulus, until } => {
                let modulo = modulus.map_or(String::new(), |modulus| format!(" modulo {modulus}"));
                let unless = match until.is_empty() {
                    true => String::new(),
                    false => format!(", unless it leaves an agent in {}; from then on, one always is there", self.states(until)),
                };
                format!("No rule changes {}{modulo}{unless}.", self.sum(weights))
            }
            Invariant::Threshold { weights, least, states } => format!(
                "If {} starts below {least} and no agent starts in {}, none ever gets there: while none is there, a rule that leads there or raises that sum needs two agents that add {least} or more to it.",
                self.sum(weights),
                self.states(states)
            ),
            Invariant::Trap(states) => format!("If an agent starts in {}, one always is there: each rule that takes such an agent gives one.", self.states(states)),
            Invariant::Siphon(states) => format!("If no agent starts in {}, none ever is there: each rule that gives such an agent takes one.", self.states(states)),
            Invariant::Firings { .. } => "The state equation: the counts are those of the start, plus the effect of each rule as often as it has fired.".into(),
            Invariant::FiredTrap(states) => format!("Once an agent is in {}, one always is there, unless a rule fires that takes such an agent and gives none.", self.states(states)),
            Invariant::FiredSiphon(states) => format!("No rule that takes an agent from {} fires, unless one starts there, or a rule fires that gives one and takes none.", self.states(states)),
        }
    }
}
