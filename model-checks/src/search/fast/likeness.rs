//! The guard against a false declaration that agents are alike. A search has judged one configuration of each
//! class, and one pair for each two states. So it asks again of others, and the answers must be the same.

use spatial_pp_spec::Rational;

use super::components::for_each_component;
use super::graph::StateGraph;
use super::system::System;
use crate::any::{AnyInstance, AnySnapshot, AnyState, Kind, Scope};
use crate::contract::{false_likeness, first_difference, shown};
use crate::search::repeats::share_of;
use crate::search::{Cut, Watch};
use crate::{Pair, Random};

/// The classes share so many agents' states for their rearrangements. Those in which runs end decide most verdicts,
/// and have a share of their own. The meetings share so many pairs.
const STATES: usize = 1 << 21;
const STATES_AT_END: usize = 1 << 24;
const PAIRS: usize = 1 << 18;
/// An unguarded problem is tested only in a search of at most so many classes.
const UNGUARDED_CLASSES: usize = 2000;

pub(super) fn audit(system: &System, graph: &StateGraph, watch: &Watch) -> Result<(), Cut> {
    let is_spared = system.instance.problem.is_unguarded() && graph.len() > UNGUARDED_CLASSES;
    if !system.groups().are_alike || is_spared {
        return Ok(());
    }
    let mut random = Random::new(0, &[]);
    other_pairs(system, &mut random, watch)?;
    other_arrangements(system, graph, &mut random, watch)
}

fn other_pairs(system: &System, random: &mut Random, watch: &Watch) -> Result<(), Cut> {
    let (instance, n) = (&*system.instance, system.instance.world.size());
    let (problem, world) = (&*instance.problem, &*instance.world);
    let answers = |pair: Pair, before: [&AnyState; 2]| -> Vec<_> {
        // A property of pairs is always given the lower number first.
        let (rising, states) =
            if pair[0] < pair[1] { (pair, before) } else { ([pair[1], pair[0]], [before[1], before[0]]) };
        let holds = |kind: &Kind| match kind {
            Kind::EveryPair(test) => Some(test(world, rising, states).is_ok()),
            Kind::EveryMeeting(test) => {
                Some(problem.outcomes(world, pair, before).all(|meeting| test(&meeting).is_ok()))
            }
            _ => None,
        };
        instance
            .properties
            .iter()
            .filter_map(|property| Some((property.name, holds(&property.kind)?)))
            .collect()
    };
    // Each shift tries every agent in both roles, and n − 1 shifts try every pair.
    let shifts = (share_of(instance, PAIRS) / n / system.meetings().count().max(1)).clamp(1, n - 1);
    for (own_pair, before, _) in system.meetings() {
        let (own, first) = (answers(own_pair, before), random.index(n - 1));
        if own.is_empty() {
            break;
        }
        for pair in
            (first..first + shifts).flat_map(|shift| (0..n).map(move |u| [u, (u + 1 + shift % (n - 1)) % n]))
        {
            watch.count("rearranging")?;
            if let Some(who) = first_difference(&own, &answers(pair, before)) {
                let one =
                    format!("agents {} and {} in the states {}", own_pair[0], own_pair[1], shown(&before));
                return Err(false_likeness(
                    instance.problem.name(),
                    &who,
                    &one,
                    &format!("agents {} and {}", pair[0], pair[1]),
                ));
            }
        }
    }
    Ok(())
}

fn other_arrangements(
    system: &System,
    graph: &StateGraph,
    random: &mut Random,
    watch: &Watch,
) -> Result<(), Cut> {
    let (instance, n) = (&*system.instance, system.instance.world.size());
    let mut is_last = vec![false; graph.len()];
    for_each_component(graph, |members, is_bottom| {
        members.iter().for_each(|&node| is_last[node as usize] = is_bottom);
        watch.count("rearranging")
    })?;
    let share =
        |states: usize, classes: usize| (share_of(instance, states) / n / classes.max(1)).clamp(2, 8 * n * n);
    let tries = [share(STATES, graph.len()), share(STATES_AT_END, is_last.iter().filter(|&&is| is).count())];
    let mut order: Vec<_> = (0..n).collect();
    for (node, is_at_end) in graph.nodes().zip(is_last) {
        let configuration = graph.configuration(node);
        let states = || system.states(configuration);
        let is_start = instance.goals.is_some() && graph.is_start(node);
        let mut pair = [0, 1];
        let mut own = Vec::new();
        for attempt in 0..tries[usize::from(is_at_end)] {
            watch.count("rearranging")?;
            // Shuffles alternate with rotations, which in time give every state to every agent.
            if attempt % 2 == 1 {
                random.shuffle(&mut order);
            } else {
                let shift = node as usize + attempt / 2;
                order
                    .iter_mut()
                    .zip((0..n).cycle().skip(1 + shift % (n - 1)))
                    .for_each(|(own, source)| *own = source);
                pair = random.distinct_pair(n as u32).map(|agent| agent as usize);
                own = answers(instance, (system.snapshot(configuration), &states), pair, is_at_end);
            }
            let [groups, numbers] = [&system.groups().of_agent[..], configuration]
                .map(|all| Vec::from_iter(order.iter().map(|&source| all[source])));
            let rearranged = || {
                let states = states();
                Vec::from_iter(order.iter().map(|&source| states[source].clone()))
            };
            let moved = pair.map(|agent| order.iter().position(|&source| source == agent).unwrap_or(agent));
            let other =
                answers(instance, (system.rearranged(&groups, &numbers), &rearranged), moved, is_at_end);
            let goal = || instance.problem.goal(system.rearranged(&groups, &numbers));
            let has_other_goal = is_start && instance.world.goal() != Some(&goal());
            let is_left_out = is_start && !instance.problem.admits(system.rearranged(&groups, &numbers));
            let of_start = has_other_goal.then_some("`goal`").or(is_left_out.then_some("`admits`"));
            if let Some(who) = of_start.map(String::from).or(first_difference(&own, &other)) {
                return Err(false_likeness(
                    instance.problem.name(),
                    &who,
                    &format!("the states {}", shown(&states())),
                    &shown(&rearranged()),
                ));
            }
        }
    }
    Ok(())
}

/// All that the problem and its properties say of a configuration, and of one step out of it. A test of the end
/// may presume that the run has ended, and so is asked only there. A list of the states is costly, and only a step needs it.
fn answers(
    instance: &AnyInstance,
    (here, states): (AnySnapshot<'_>, &dyn Fn() -> Vec<AnyState>),
    pair: Pair,
    is_at_end: bool,
) -> Vec<(&'static str, Rational)> {
    let mut all = instance.problem.answers(here, is_at_end);
    for property in &instance.properties {
        let bits = match &property.kind {
            Kind::Always(test) => [test(here).is_ok(), false, false],
            Kind::AtSilence(test) | Kind::InTheEnd(test) if is_at_end => [test(here).is_ok(), false, false],
            Kind::EveryStep { from, .. } => {
                let states = states();
                let mut outcomes =
                    instance.problem.outcomes(here.world, pair, pair.map(|agent| &states[agent]));
                [
                    from(here),
                    outcomes.all(|meeting| instance.judge_step(property, &states, &meeting).is_ok()),
                    false,
                ]
            }
            Kind::Reaches { from, to } => [from(here), to(here), false],
            Kind::Within(Scope { from, inside, test, .. }) => {
                let is_inside = inside(here);
                [from(here), is_inside, is_inside && test(here).is_ok()]
            }
            _ => continue,
        };
        all.extend(bits.map(|bit| (property.name, i64::from(bit).into())));
    }
    all
}
