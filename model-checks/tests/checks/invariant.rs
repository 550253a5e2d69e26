//! The invariant and the rank of `docs/proofs.md`, held against the real code.

use std::collections::HashSet;

use spatial_pp_checks::judge::{affine_basis, all_labels};
use spatial_pp_checks::{Pair, Problem, Random, Varied, World};
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::{Leader, State};
use spatial_pp_spec::protocols::vector::VectorProtocol;
use spatial_pp_spec::{Contacts, Protocol, Rational};

use crate::support::{crowded, generated, no_coins, pairs};

fn independent(world: &World, agents: impl Iterator<Item = usize>) -> usize {
    affine_basis(agents.map(|agent| (agent, &world.positions()[agent]))).len()
}

/// The first clause of the invariant that is false.
fn invariant(world: &World, states: &[State]) -> Result<(), &'static str> {
    let require = |holds: bool, clause| if holds { Ok(()) } else { Err(clause) };
    let greens = || states.iter().enumerate().filter_map(|(agent, state)| Some((agent, state.label()?)));
    let leaders: Vec<_> = states.iter().filter(|state| matches!(state, State::Leader { .. })).collect();
    let [State::Leader { axes }] = leaders[..] else { return Err("one leader") };
    require(all_labels(world, greens()).is_ok(), "true labels")?;
    let spans = independent(world, greens().map(|(agent, _)| agent)) == axes + 1;
    require(spans && greens().all(|(_, label)| label.axes() <= *axes), "the greens span the open axes")?;
    for (blue, state) in states.iter().enumerate() {
        let State::Blue(contacts) = state else { continue };
        let met = contacts.iter().filter_map(|contact| {
            let (green, _) = greens().find(|(_, label)| **label == contact.label)?;
            (world.squared_distance([blue, green]) == contact.squared_distance).then_some(green)
        });
        require(
            independent(world, met) == contacts.len() && contacts.len() <= world.dimension(),
            "true and independent contacts",
        )?;
    }
    Ok(())
}

fn rank(world: &World, states: &[State]) -> usize {
    let of = |state: &State| {
        if let State::Blue(contacts) = state { world.dimension() + 1 - contacts.len() } else { 0 }
    };
    states.iter().map(of).sum()
}

/// The next configuration, if the meeting changes anything. It must then lower the rank.
fn after<P: Problem<State = State>>(
    problem: &P,
    world: &World,
    states: &[State],
    pair: Pair,
) -> Result<Option<Vec<State>>, &'static str> {
    let mut next = states.to_vec();
    world.step(problem, &mut next, pair, None, &no_coins());
    match next == states {
        true => Ok(None),
        false if rank(world, &next) < rank(world, states) => invariant(world, &next).map(|()| Some(next)),
        false => Err("the rank falls"),
    }
}

/// Follows every schedule, or else one random one.
fn explore<P: Problem<State = State>>(
    problem: &P,
    world: &World,
    mut random: Option<Random>,
) -> Result<usize, &'static str> {
    let start = problem.random_start(None, world, &mut Random::new(1, &[]));
    let (mut seen, mut open) = (HashSet::from([start.clone()]), vec![start]);
    while let Some(states) = open.pop() {
        let mut all = pairs(world);
        if let Some(random) = &mut random {
            (0..all.len()).for_each(|place| all.swap(place, random.index(place + 1)));
        }
        let successors = all.into_iter().filter_map(|pair| after(problem, world, &states, pair).transpose());
        let successors: Vec<_> =
            successors.take(if random.is_some() { 1 } else { usize::MAX }).collect::<Result<_, _>>()?;
        if successors.is_empty() != (rank(world, &states) == 0) {
            return Err("some meeting acts exactly if the rank is above 0");
        }
        open.extend(successors.into_iter().filter(|next| seen.insert(next.clone())));
    }
    Ok(seen.len())
}

#[test]
fn it_holds_on_every_schedule_of_small_populations() {
    assert_eq!(explore(&Leader { dimension: 2 }, &generated(4, 2), None), Ok(95));
    for dimension in 1..=3 {
        for world in (0..4).map(|seed| crowded(5, dimension, seed)).chain([generated(5, dimension)]) {
            explore(&Leader { dimension }, &world, None).unwrap();
            explore(&Greenish { dimension }, &world, None).unwrap();
        }
    }
}

#[test]
fn it_holds_along_random_schedules_of_large_ones() {
    for (dimension, seed) in [1, 2, 3].into_iter().zip(0..) {
        for world in [crowded(60, dimension, seed), generated(60, dimension)] {
            let random = || Some(Random::new(seed, &[]));
            assert!(explore(&Leader { dimension }, &world, random()).unwrap() >= 60);
            assert!(explore(&Greenish { dimension }, &world, random()).unwrap() >= 30);
        }
    }
}

#[test]
fn it_fails_for_broken_rules() {
    let (leader, world) = (Leader { dimension: 2 }, generated(4, 2));
    let deaf = Varied::new(leader, |_, _, _, _| None);
    assert_eq!(explore(&deaf, &world, None), Err("some meeting acts exactly if the rank is above 0"));
    let gossiping = Varied::new(leader, |leader, u, v, query| match (&*u, &*v) {
        (State::Blue(own), State::Blue(theirs)) if own.len() < theirs.len() => {
            *u = v.clone();
            Some("keep-contact")
        }
        _ => leader.interact(u, v, query),
    });
    assert_eq!(explore(&gossiping, &world, None), Err("true and independent contacts"));
    let forgetful = Varied::new(leader, |leader, u, v, query| {
        if u.is_blue() && v.is_blue() {
            *u = State::Blue(Contacts::default());
        }
        leader.interact(u, v, query)
    });
    assert_eq!(explore(&forgetful, &world, None), Err("the rank falls"));
}

#[test]
fn one_round_of_meetings_with_each_holder_settles_the_vector_protocol() {
    for dimension in 1..=3 {
        let world = crowded(200, dimension, 1);
        let mut labels = VectorProtocol.random_start(None, &world, &mut Random::new(1, &[]));
        let offsets = |labels: &[spatial_pp_spec::Vector], axis: usize| -> Vec<Rational> {
            labels
                .iter()
                .zip(world.positions())
                .map(|(label, position)| &label[axis] - &position[axis])
                .collect()
        };
        for axis in 0..dimension {
            let (largest, holder) = offsets(&labels, axis).into_iter().zip(0..).max().unwrap();
            for agent in (0..world.size()).filter(|&agent| agent != holder) {
                world.step(&VectorProtocol, &mut labels, [agent, holder], None, &no_coins());
            }
            assert_eq!(offsets(&labels, axis), vec![largest; world.size()]);
        }
        assert!(
            pairs(&world)
                .into_iter()
                .all(|pair| world.step(&VectorProtocol, &mut labels, pair, None, &no_coins()).is_none())
        );
    }
}
