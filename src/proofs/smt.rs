//! The questions of a proof in SMT-LIB. The count of state 3 is `c3` at the start and `d3` in the component, and
//! transition 3 has fired `x3` times. No name from a file is ever written.

use std::fmt::Display;

use spatial_pp_spec::Rational;

use super::invariant::Invariant;
use super::net::{Net, StatePair, StateSet, Transition};
use super::stage::{Assumption, Danger, Knowledge};
use crate::rules::{Condition, Remainder, Specification, Term};

fn applied(operator: &str, neutral: &str, parts: impl IntoIterator<Item = String>) -> String {
    let mut parts = Vec::from_iter(parts);
    match parts.len() {
        0 => neutral.into(),
        1 => parts.remove(0),
        _ => format!("({operator} {})", parts.join(" ")),
    }
}

pub fn sum(parts: impl IntoIterator<Item = String>) -> String {
    applied("+", "0", parts)
}

pub fn any(parts: impl IntoIterator<Item = String>) -> String {
    applied("or", "false", parts)
}

/// For a whole number.
pub fn number(number: impl Display) -> String {
    let digits = number.to_string();
    digits.strip_prefix('-').map(|size| format!("(- {size})")).unwrap_or(digits)
}

pub fn times(factor: impl Display, what: impl Display) -> String {
    format!("(* {} {what})", number(factor))
}

pub fn asserted(facts: impl IntoIterator<Item = String>) -> String {
    facts.into_iter().map(|fact| format!("(assert {fact})\n")).collect()
}

pub fn names(letter: char, count: usize) -> impl Iterator<Item = String> {
    (0..count).map(move |place| format!("{letter}{place}"))
}

pub fn declared(letter: char, count: usize, sort: &str) -> String {
    names(letter, count).map(|name| format!("(declare-const {name} {sort})\n")).collect()
}

pub fn declared_not_negative(letter: char, count: usize, sort: &str) -> String {
    declared(letter, count, sort) + &asserted(names(letter, count).map(|name| format!("(>= {name} 0)")))
}

fn term(Term { constant, agents, counts, remainders }: &Term, letter: char) -> String {
    let counts = counts.iter().map(|(state, factor)| times(factor, format!("{letter}{state}")));
    let remainder = |Remainder { factor, term: inner, modulus }: &Remainder| {
        times(factor, format!("(mod {} {modulus})", term(inner, letter)))
    };
    sum([number(constant), times(agents, "n")]
        .into_iter()
        .chain(counts)
        .chain(remainders.iter().map(remainder)))
}

pub fn condition(own: &Condition, letter: char) -> String {
    match own {
        Condition::IsZero(value) => format!("(= {} 0)", term(value, letter)),
        Condition::IsNegative(value) => format!("(< {} 0)", term(value, letter)),
        Condition::Not(inner) => format!("(not {})", condition(inner, letter)),
        Condition::All(parts) => applied("and", "true", parts.iter().map(|part| condition(part, letter))),
        Condition::Any(parts) => any(parts.iter().map(|part| condition(part, letter))),
    }
}

fn agents_in(states: &StateSet, letter: char) -> String {
    sum(states.iter().map(|state| format!("{letter}{state}")))
}

fn weighed(weights: &[Rational], letter: char) -> String {
    let terms = weights.iter().zip(names(letter, weights.len())).filter(|(weight, _)| !weight.is_zero());
    sum(terms.map(|(weight, name)| times(weight, name)))
}

fn lacks(&[a, b]: &StatePair) -> String {
    if a == b { format!("(<= d{a} 1)") } else { format!("(or (<= d{a} 0) (<= d{b} 0))") }
}

/// A count that is above 0 is at least 1. Saying so keeps that true of firings that may be fractions.
fn fact(invariant: &Invariant, net: &Net<'_>) -> String {
    let fired = |test: fn(&Transition, &StateSet) -> bool, states: &StateSet| {
        sum(net
            .transitions
            .iter()
            .enumerate()
            .filter(|(_, each)| test(each, states))
            .map(|(place, _)| format!("x{place}")))
    };
    match invariant {
        Invariant::Conserved { weights, modulus, until } => {
            let [then, now] = ['c', 'd'].map(|letter| {
                let total = weighed(weights, letter);
                modulus.map(|modulus| format!("(mod {total} {modulus})")).unwrap_or(total)
            });
            format!("(or (>= {} 1) (= {then} {now}))", agents_in(until, 'd'))
        }
        Invariant::Threshold { weights, least, states } => {
            format!(
                "(or (>= {} 1) (>= {} {}) (<= {} 0))",
                agents_in(states, 'c'),
                weighed(weights, 'c'),
                number(least),
                agents_in(states, 'd')
            )
        }
        Invariant::Trap(states) => {
            format!("(or (<= {} 0) (>= {} 1))", agents_in(states, 'c'), agents_in(states, 'd'))
        }
        Invariant::Siphon(states) => {
            format!("(or (>= {} 1) (<= {} 0))", agents_in(states, 'c'), agents_in(states, 'd'))
        }
        Invariant::Firings { .. } => {
            let mut flows = Vec::from_iter(names('c', net.states).map(|start| vec![start]));
            for (place, transition) in net.transitions.iter().enumerate() {
                transition
                    .effect()
                    .for_each(|(state, change)| flows[state].push(times(change, format!("x{place}"))));
            }
            applied(
                "and",
                "true",
                flows.into_iter().enumerate().map(|(state, flow)| format!("(= d{state} {})", sum(flow))),
            )
        }
        Invariant::FiredTrap(states) => format!(
            "(or (>= {} 1) (>= {} 1) (<= (+ {} {}) 0))",
            agents_in(states, 'd'),
            fired(Transition::may_empty, states),
            agents_in(states, 'c'),
            fired(Transition::gives_to, states)
        ),
        Invariant::FiredSiphon(states) => format!(
            "(or (>= {} 1) (>= {} 1) (<= {} 0))",
            agents_in(states, 'c'),
            fired(Transition::may_fill, states),
            fired(Transition::takes_from, states)
        ),
    }
}

/// Declares a start of any size.
pub fn starts(Net { table, states, .. }: &Net<'_>) -> String {
    let count = |state: usize| {
        let relation = if table.starts.contains(&state) { ">=" } else { "=" };
        format!("({relation} c{state} {})", u8::from(table.leader == Some(state)))
    };
    let size = [format!("(= n {})", sum(names('c', *states))), "(>= n 2)".into()];
    let given = table.given.iter().map(|given| condition(&given.condition, 'c'));
    format!(
        "(declare-const n Int)\n{}{}",
        declared('c', *states, "Int"),
        asserted((0..*states).map(count).chain(size).chain(given))
    )
}

/// Whether a start and a configuration can be as `known` says, meet the invariants, and have this danger. With
/// `are_named`, the invariants are called `i0`, `i1` and so on.
pub fn question(
    net: &Net<'_>,
    known: &Knowledge,
    danger: &Danger,
    invariants: &[Invariant],
    are_named: bool,
) -> String {
    let (table, all) = (net.table, StateSet::from_iter(0..net.states));
    let mut text = String::from(if are_named { "(set-option :produce-unsat-cores true)\n" } else { "" });
    text.extend([starts(net), declared_not_negative('d', net.states, "Int")]);
    if invariants.iter().any(Invariant::speaks_of_firings) {
        let sort = if invariants.contains(&Invariant::Firings { are_whole: true }) { "Int" } else { "Real" };
        text += &declared_not_negative('x', net.transitions.len(), sort);
    }

    text += &asserted([format!("(= n {})", agents_in(&all, 'd'))]);

    let formula = |letter| condition(&table.formula().condition, letter);
    let unless = |is_true: bool, fact: String| if is_true { fact } else { format!("(not {fact})") };
    let assumed = known.assumed.iter().map(|(assumption, is_true)| match assumption {
        Assumption::Predicate => unless(*is_true, formula('c')),
        Assumption::Empty(states) => unless(*is_true, format!("(<= {} 0)", agents_in(states, 'd'))),
    });
    text += &asserted(known.dead.iter().map(lacks).chain(assumed));

    let named = |(place, invariant)| {
        if are_named { format!("(! {} :named i{place})", fact(invariant, net)) } else { fact(invariant, net) }
    };
    text += &asserted(invariants.iter().enumerate().map(named));
    text + &asserted(match (danger, &table.specification) {
        (Danger::Meeting(pairs), _) => vec![any(pairs.iter().map(|pair| unless(false, lacks(pair))))],
        (&Danger::WrongAnswer(answer), Specification::Computes { says_yes, .. }) => {
            let mistaken = all.iter().copied().filter(|&state| says_yes[state] != answer).collect();
            vec![unless(answer, formula('c')), format!("(>= {} 1)", agents_in(&mistaken, 'd'))]
        }
        _ => vec![unless(false, formula('d'))],
    })
}
