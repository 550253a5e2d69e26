//! What is probably a slip in a table that can be read.

use std::collections::BTreeSet;

use spatial_pp_checks::engine::spelling;

use super::table::{RuleTable, Specification};
use crate::base::words::{grouped, some_of};

const LISTED: usize = 12;
/// Looking for a similar name takes a step for each state, so it is done for only so many.
const COMPARED: usize = 200;

/// For each state, whether an ordinary agent may come to have it, and whether the leader may. It can err only towards yes.
struct Reach(Vec<[bool; 2]>);

impl Reach {
    fn of(table: &RuleTable) -> Self {
        let (mut reach, mut arrows_of) =
            (Self(vec![[false; 2]; table.states.len()]), vec![Vec::new(); table.states.len()]);
        for arrow in table.arrows.iter().filter(|arrow| arrow.acts()) {
            arrow.before.into_iter().for_each(|state| arrows_of[state].push(arrow));
        }
        let mut due = Vec::from_iter(
            table.starts.iter().map(|&state| (state, 0)).chain(table.leader.map(|state| (state, 1))),
        );
        while let Some((state, role)) = due.pop() {
            if !std::mem::replace(&mut reach.0[state][role], true) {
                for arrow in &arrows_of[state] {
                    let after =
                        reach.roles(arrow.before).flat_map(|roles| arrow.after.into_iter().zip(roles));
                    due.extend(after.filter(|&(state, role)| !reach.0[state][role]));
                }
            }
        }
        reach
    }

    /// The ways in which two agents can have these states. At most one of them leads.
    fn roles(&self, [a, b]: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
        [[0, 0], [0, 1], [1, 0]].into_iter().filter(move |&[own, other]| self.0[a][own] && self.0[b][other])
    }

    fn has(&self, state: usize) -> bool {
        self.0[state] != [false; 2]
    }
}

fn of_ambiguity(table: &RuleTable) -> Option<String> {
    let mut terms = table.formulas().flat_map(|formula| formula.condition.terms());
    (table.states.0.contains_key("n") && terms.any(|(term, _)| term.agents != 0))
        .then(|| "in a formula, n is the number of all agents; that of the state n is C[n]".into())
}

/// Those that may make the claim say something other than was meant.
pub fn of_claim(table: &RuleTable) -> Vec<String> {
    let counted = table
        .formulas()
        .flat_map(|formula| formula.condition.terms())
        .flat_map(|(term, _)| term.counts.keys());
    let reach = Reach::of(table);
    let empty = Vec::from_iter(BTreeSet::from_iter(
        counted.filter(|&&state| !reach.has(state)).map(|&state| table.states.name(state)),
    ));
    let never = (!empty.is_empty())
        .then(|| format!("the claim counts {}, in which no agent ever is", some_of(&empty)));
    never.into_iter().chain(of_ambiguity(table)).collect()
}

pub fn of(table: &RuleTable) -> Vec<String> {
    let (reach, names) = (Reach::of(table), Vec::from_iter(table.states.0.keys().map(String::as_str)));
    // Names that differ only in their digits are usually meant to.
    let similar = |name: &str| {
        let letters = |name: &str| name.replace(|character: char| character.is_ascii_digit(), "");
        let is_candidate = |other: &&str| {
            letters(other) != letters(name)
                && (name.len().min(other.len()) > 2 || spelling::is_same(name, other))
        };
        spelling::suggestion(name, &Vec::from_iter(names.iter().copied().filter(is_candidate)))
    };
    let (mut found, mut compared) = (Vec::new(), 0..COMPARED);
    for (state, (name, mentions)) in table.states.0.iter().enumerate() {
        // JSON lists its states, so none of those is misspelt.
        let is_suspect =
            mentions.first_line > 0 && (!reach.has(state) || mentions.count == 1 && name.len() > 2);
        let near = is_suspect.then(|| compared.next()).flatten().map_or(String::new(), |_| similar(name));
        if !reach.has(state) {
            found.push((mentions.first_line, format!("nothing produces the state {name}{near}")));
        } else if !near.is_empty() {
            found.push((mentions.first_line, format!("the state {name} is named only here{near}")));
        }
    }

    let computed = matches!(table.specification, Specification::Computes { .. }).then(|| table.formula());
    for formula in computed.into_iter().chain(&table.given) {
        let counted = formula.condition.terms().into_iter().flat_map(|(term, _)| term.counts.keys().copied());
        let mut others = BTreeSet::from_iter(counted.filter(|&state| reach.has(state)));
        table.starts.iter().chain(&table.leader).for_each(|state| _ = others.remove(state));
        found.extend(others.into_iter().map(|state| {
            (
                0,
                format!(
                    "`{:.60}` speaks of the start, in which no agent is in the state {}",
                    formula.text, names[state]
                ),
            )
        }));
    }

    let idle = table
        .arrows
        .iter()
        .filter(|arrow| arrow.chance.is_zero() || reach.roles(arrow.before).next().is_none());
    let unlisted = idle.clone().count().saturating_sub(LISTED);
    for arrow in idle.take(LISTED) {
        let reason = match arrow.before.into_iter().find(|&state| !reach.has(state)) {
            Some(state) => format!("no agent is ever in the state {}", names[state]),
            None if arrow.chance.is_zero() => "its chance is 0".into(),
            None => "it needs two leaders".into(),
        };
        found.push((arrow.line, format!("the rule {} can never fire, since {reason}", table.text_of(arrow))));
    }

    found.extend(of_ambiguity(table).map(|text| (0, text)));
    found.sort_by_key(|(line, _)| *line);
    let more = unlisted + found.len().saturating_sub(LISTED);
    let located =
        |(line, text): (usize, String)| if line == 0 { text } else { format!("line {line}: {text}") };
    found
        .into_iter()
        .take(LISTED)
        .map(located)
        .chain((more > 0).then(|| format!("and {} more", grouped(more))))
        .collect()
}
