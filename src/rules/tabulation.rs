//! Writes out a protocol in Rust as the text of a rule file.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use indexmap::IndexSet;
use spatial_pp_checks::World;
use spatial_pp_checks::engine::any::{AnyProblem, AnyState};
use spatial_pp_checks::engine::contract::{breach, catching};
use spatial_pp_checks::engine::spelling;
use spatial_pp_spec::Rational;

use super::reader::{RESERVED, is_in_name};
use crate::base::{Result, bail, ensure};

/// Every pair of them is tried.
const MAX_STATES: usize = 2000;
const REPEATS: usize = 4;

/// A name for the specification, and the states that it stands for.
pub type AnyGroup<'a> = (&'a str, Box<dyn Fn(&AnyState) -> bool + 'a>);

type Arrows = BTreeMap<[usize; 2], BTreeMap<[usize; 2], Rational>>;

pub fn text(problem: Arc<dyn AnyProblem>, groups: &[AnyGroup<'_>], specification: &str) -> Result<String> {
    let (leader, starts) = starts(&*problem)?;
    let mut states = IndexSet::from_iter(starts.iter().chain(&leader).cloned());
    let arrows = closure(&*problem, &mut states, (leader.as_ref(), &starts))?;
    let names = names(&*problem, &states, groups);
    let name = |state: &AnyState| names[states.get_index_of(state).unwrap_or_default()].as_str();

    let mut lines = Vec::new();
    for line in specification.lines().map(str::trim) {
        let spelt_out = |word: &str| {
            let (_, has) = groups.iter().find(|(name, _)| *name == word)?;
            let members = Vec::from_iter(states.iter().filter(|state| has(state)).map(name));
            Some(match () {
                () if line.starts_with("yes") => members.join(" "),
                () if members.is_empty() => "(0 * n)".into(),
                () => format!("({})", members.join(" + ")),
            })
        };
        let (key, value) = line.split_at(line.find(':').unwrap_or(line.len()));
        let mut words = value
            .split(|character| !is_in_name(character))
            .filter(|word| word.starts_with(char::is_alphabetic));
        if let Some(word) = words.find(|word| spelt_out(word).is_none() && !RESERVED.contains(word)) {
            let known = Vec::from_iter(groups.iter().map(|(name, _)| *name));
            bail!(
                "the specification names {word:?}, which is no group{}",
                spelling::suggestion(word, &known)
            );
        }
        let pieces = value.split_inclusive(|character| !is_in_name(character)).map(|piece| {
            let word = piece.trim_end_matches(|character| !is_in_name(character));
            spelt_out(word).map_or(piece.into(), |text| text + &piece[word.len()..])
        });
        lines.push(format!("{key}{}", pieces.collect::<String>()));
    }
    lines.push(format!("start: {}", Vec::from_iter(starts.iter().map(name)).join(" ")));
    lines.extend(leader.iter().map(|state| format!("leader: {}", name(state))));
    lines.extend((!problem.needs_silence()).then(|| "silent: no".into()));
    for (before, outcomes) in arrows {
        for (after, chance) in outcomes.into_iter().filter(|(after, _)| *after != before) {
            let [[a, b], [c, d]] = [before, after].map(|pair| pair.map(|state| &names[state]));
            let with = if chance == Rational::ONE { String::new() } else { format!(" with {chance}") };
            lines.push(format!("{a}, {b} -> {c}, {d}{with}"));
        }
    }
    Ok(lines.join("\n") + "\n")
}

/// The leader's state if it differs, and the states of the others.
fn starts(problem: &dyn AnyProblem) -> Result<(Option<AnyState>, Vec<AnyState>)> {
    let of = |n, agent| problem.initial_states(None, &World::unplaced(n, 1, 0), agent);
    let (leader, others) = (of(2, 0), of(2, 1));
    let is_alike = |n| of(n, 0) == leader && (1..n).all(|agent| of(n, agent) == others);
    ensure!(
        !others.is_empty() && (leader == others || leader.len() == 1) && (3..=64).all(is_alike),
        "{} cannot be written as rules: all agents must have the same initial states at every n, except that the leader may have one of its own",
        problem.name()
    );
    Ok(((leader != others).then(|| leader[0].clone()), others))
}

/// Tries every meeting that two agents may come to have, and adds the states that it finds. Two leaders never meet.
fn closure(
    problem: &dyn AnyProblem,
    states: &mut IndexSet<AnyState>,
    (leader, starts): (Option<&AnyState>, &[AnyState]),
) -> Result<Arrows> {
    let (world, mut arrows) = (World::unplaced(2, 1, 0), Arrows::new());
    let first = starts.iter().map(|state| (state, false)).chain(leader.map(|state| (state, true)));
    let mut holders = IndexSet::<_>::from_iter(
        first.filter_map(|(state, leads)| Some((states.get_index_of(state)?, leads))),
    );
    for newest in 0.. {
        let Some(&own) = holders.get_index(newest) else { break };
        for earlier in 0..=newest {
            for [(a, a_leads), (b, b_leads)] in [[own, holders[earlier]], [holders[earlier], own]] {
                if a_leads && b_leads {
                    continue;
                }
                let (before, mut outcomes) = ([states[a].clone(), states[b].clone()], BTreeMap::new());
                let refuse = |what: String| breach(problem.name(), &world, [0, 1], before.each_ref(), &what);
                for meeting in
                    catching(|| Vec::from_iter(problem.outcomes(&world, [0, 1], before.each_ref())))
                        .map_err(refuse)?
                {
                    if catching(|| problem.other_outcome(&meeting, REPEATS)).map_err(refuse)?.is_some() {
                        return Err(refuse("it has two outcomes, so `interact` keeps hidden state, or tosses a coin other than `query.coin`".into()).into());
                    }
                    let after = meeting.after.map(|state| states.insert_full(state).0);
                    holders.extend(after.into_iter().zip([a_leads, b_leads]));
                    *outcomes.entry(after).or_insert(Rational::ZERO) += meeting.chance;
                }
                ensure!(
                    states.len() <= MAX_STATES,
                    "{} cannot be written as rules: it reaches more than 2,000 states",
                    problem.name()
                );
                if outcomes.keys().any(|&after| after != [a, b]) {
                    arrows.insert([a, b], outcomes);
                }
            }
        }
    }
    Ok(arrows)
}

/// What `describe` says, made into names that differ from each other and from those of the groups.
fn names(problem: &dyn AnyProblem, states: &IndexSet<AnyState>, groups: &[AnyGroup<'_>]) -> Vec<String> {
    let reserved = groups.iter().map(|(name, _)| *name).chain(RESERVED);
    let mut taken = BTreeSet::from_iter(reserved.map(String::from));
    let name = |(state, number): (&AnyState, usize)| {
        let words = problem.describe(state).join(" ").replace('-', " minus ");
        let words =
            Vec::from_iter(words.split(|character| !is_in_name(character)).filter(|word| !word.is_empty()))
                .join("_");
        let mut name =
            format!("{}{words:.80}", if words.starts_with(char::is_alphabetic) { "" } else { "q" });
        while !taken.insert(name.clone()) {
            name += &format!("_{number}");
        }
        name
    };
    states.iter().zip(1..).map(name).collect()
}
