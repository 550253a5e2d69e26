//! Looks for weights on the states: sums that fall, and sums that are conserved. Nothing here is trusted.

use std::collections::{BTreeMap, BTreeSet};

use spatial_pp_spec::Rational;

use super::invariant::Invariant;
use super::net::{Net, StatePair, StateSet, Transition, weight};
use super::smt::{any, asserted, declared, declared_not_negative, names, number, sum, times};
use super::solver::{NEEDED, OPTIONAL, Solver, values_of};
use super::stage::{Knowledge, ProofStep, StatePairs};
use crate::base::Result;
use crate::rules::Specification;

/// Conserved sums are looked for for so many terms of a formula.
const TERMS: usize = 8;

fn change(transition: &Transition) -> String {
    sum(transition.effect().map(|(state, change)| times(change, format!("y{state}"))))
}

/// The least multiple in whole numbers.
fn made_whole(mut weights: Vec<Rational>) -> Vec<Rational> {
    while let Some(factor) = weights.iter().map(Rational::denominator).find(|factor| *factor != Rational::ONE)
    {
        weights.iter_mut().for_each(|weight| *weight *= factor.clone());
    }
    weights
}

/// A step of this kind that kills as many pairs as it can, with small weights.
pub fn falling(
    net: &Net<'_>,
    known: &Knowledge,
    never_rises: bool,
    solver: &Solver<'_>,
) -> Result<Option<ProofStep>> {
    let (alive, mut by_pair) = (known.alive(net), BTreeMap::<_, BTreeSet<_>>::new());
    for transition in alive.iter().filter(|transition| transition.before != transition.after) {
        by_pair.entry(transition.before).or_default().insert(format!("(<= {} (- 1))", change(transition)));
    }
    let pairs = Vec::from_iter(by_pair.keys().copied());
    let chosen = |pair: &StatePair| pairs.binary_search(pair).ok().map(|place| format!("p{place}"));
    let mut script = declared_not_negative('y', net.states, "Real") + &declared('p', pairs.len(), "Bool");
    script += &asserted(
        by_pair.into_values().enumerate().map(|(place, falls)| format!("(=> p{place} {})", any(falls))),
    );
    script += &asserted(BTreeSet::from_iter(alive.iter().flat_map(|transition| match never_rises {
        true => vec![format!("(<= {} 0)", change(transition))],
        false => {
            let woken = pairs.iter().filter(|pair| pair.iter().any(|state| transition.after.contains(state)));
            let was_there = |pair| {
                Some(format!(
                    "(=> {} {})",
                    chosen(pair)?,
                    any(known.before_waking(transition, *pair)?.iter().filter_map(chosen))
                ))
            };
            woken.filter_map(was_there).collect()
        }
    })));

    let purpose = if never_rises {
        "weights that no rule raises, and some lower"
    } else {
        "a layer of rules that die out and stay so"
    };
    let attempt = |wanted: &StatePairs, more: &str, seconds| -> Result<Option<(Vec<Rational>, StatePairs)>> {
        let script = format!("{script}{}{more}", asserted(wanted.iter().filter_map(chosen)));
        let reply = solver.ask(
            purpose,
            &script,
            &values_of(names('y', net.states).chain(names('p', pairs.len()))),
            seconds,
        )?;
        Ok(reply.values('y', net.states).zip(reply.values('p', pairs.len())).map(|(weights, are_chosen)| {
            let falls = alive
                .iter()
                .filter(|each| never_rises && each.change(&weights).is_negative())
                .map(|each| each.before);
            let found = pairs
                .iter()
                .zip(are_chosen)
                .filter(|(_, is_chosen)| !is_chosen.is_zero())
                .map(|(pair, _)| *pair)
                .chain(falls)
                .collect();
            (weights, found)
        }))
    };
    let mut best =
        if pairs.is_empty() { None } else { attempt(&pairs.iter().copied().collect(), "", NEEDED)? };
    loop {
        let found = best.as_ref().map_or(StatePairs::new(), |(_, found)| found.clone());
        let others = Vec::from_iter(pairs.iter().filter(|pair| !found.contains(*pair)).filter_map(chosen));
        let seconds = if best.is_some() { OPTIONAL } else { NEEDED };
        let wider =
            if others.is_empty() { None } else { attempt(&found, &asserted([any(others)]), seconds)? };
        match wider.filter(|(_, wider)| wider.len() > found.len()) {
            None => break,
            wider => best = wider,
        }
    }
    let Some((weights, pairs)) = best else { return Ok(None) };
    let smallest = attempt(&pairs, &format!("(minimize {})\n", sum(names('y', net.states))), OPTIONAL)?;
    let (weights, pairs) = smallest.unwrap_or((weights, pairs));
    Ok(Some(ProofStep::Falls { weights: made_whole(weights), pairs, never_rises }))
}

/// Extends each sum that the specification speaks of to weights on all states, which the rules conserve. If they do not,
/// they may do so until the first agent has a final answer.
pub fn conserved(net: &Net<'_>, solver: &Solver<'_>) -> Result<Vec<Invariant>> {
    let (table, mut found, mut ends) = (net.table, Vec::new(), vec![StateSet::new()]);
    if let Specification::Computes { says_yes, .. } = &table.specification {
        let answering =
            |answer| StateSet::from_iter((0..net.states).filter(|&state| says_yes[state] == answer));
        ends.extend(
            [true, false]
                .map(answering)
                .into_iter()
                .filter(|states| Invariant::Trap(states.clone()).is_valid(net)),
        );
    }
    let terms = table.formulas().flat_map(|formula| formula.condition.terms());
    for (counts, modulus) in BTreeSet::from_iter(terms.map(|(term, modulus)| (&term.counts, modulus)))
        .into_iter()
        .filter(|(counts, _)| !counts.is_empty())
        .take(TERMS)
    {
        let fixed = table
            .starts
            .iter()
            .chain(counts.keys())
            .map(|state| format!("(= y{state} {})", number(counts.get(state).unwrap_or(&0))));
        let script =
            declared('y', net.states, if modulus.is_some() { "Int" } else { "Real" }) + &asserted(fixed);
        for until in &ends {
            let is_kept = |each| {
                modulus.map_or(format!("(= {} 0)", change(each)), |modulus| {
                    format!("(= (mod {} {modulus}) 0)", change(each))
                })
            };
            let kept = asserted(net.transitions.iter().filter(|each| !each.gives_to(until)).map(is_kept));
            let reply = solver.ask(
                "weights that the rules conserve",
                &format!("{script}{kept}"),
                &values_of(names('y', net.states)),
                OPTIONAL,
            )?;
            let Some(mut weights) = reply.values('y', net.states).map(made_whole) else { continue };
            until.iter().for_each(|&state| weights[state] = Rational::ZERO);
            for (weight, modulus) in
                weights.iter_mut().flat_map(|weight| Some((weight, Rational::from(modulus?))))
            {
                *weight = &*weight - Rational::from((&*weight / &modulus).to_big().floor()) * modulus;
            }
            for weights in [weights.clone(), weights.iter().map(|weight| -weight).collect()] {
                let least = net
                    .transitions
                    .iter()
                    .filter(|each| each.may_fill(until))
                    .map(|each| weight(each.before, &weights))
                    .min();
                found.extend(least.map(|least| Invariant::Threshold {
                    weights,
                    least,
                    states: until.clone(),
                }));
            }
            found.push(Invariant::Conserved { weights, modulus, until: until.clone() });
            break;
        }
    }
    found.retain(|invariant| invariant.is_valid(net));
    Ok(found)
}
