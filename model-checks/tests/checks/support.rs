use std::sync::Arc;

use spatial_pp_checks::engine::Coins;
use spatial_pp_checks::{
    Counterexample, Instance, Limits, Problem, Random, Report, StartSet, Verdict, World, check, confirm,
    generate_positions,
};
use spatial_pp_spec::Vector;
use spatial_pp_spec::protocols::buffer::Buffer;
use spatial_pp_spec::protocols::election::{Election, Pairing};
use spatial_pp_spec::protocols::leader::Leader;
use spatial_pp_spec::protocols::self_stabilising::{SelfStabilising, Timed};

pub fn generated(n: usize, k: usize) -> World {
    World::new(generate_positions(n, k, 1)).unwrap()
}

pub fn at<const K: usize>(points: &[[i64; K]]) -> World {
    World::new(points.iter().map(|point| Vector::from_integers(point)).collect()).unwrap()
}

pub fn stabilising(dimension: usize) -> SelfStabilising {
    SelfStabilising {
        election: Election { log_n: 1, pairing: Pairing::WhileTossing },
        localisation: Leader { dimension },
        buffer: Buffer { half: 2 },
        deadline: 3,
        timed: Timed::BlueAndElecting,
    }
}

/// From all of the problem's starts, with the properties that are checked only when `requested`.
pub fn requesting<P: Problem>(problem: P, world: World, requested: &[&str]) -> Instance<P> {
    let starts = problem.start_set(None, &world, &mut Random::new(1, &[]));
    let requested: Vec<_> = requested.iter().map(|&name| name.into()).collect();
    Instance::new(Arc::new(problem), Arc::new(world), starts, &requested).unwrap()
}

pub fn instance<P: Problem>(problem: P, world: World) -> Instance<P> {
    requesting(problem, world, &[])
}

pub fn from_one_start<P: Problem>(problem: P, world: World) -> Instance<P> {
    let start = problem.random_start(Some("fresh"), &world, &mut Random::new(1, &[]));
    Instance::new(Arc::new(problem), Arc::new(world), StartSet::single(start), &[]).unwrap()
}

/// A complete search, each of whose counterexamples is confirmed afresh.
pub fn search<P: Problem>(instance: Instance<P>) -> Report<P::State> {
    let (instance, limits) = (Arc::new(instance), Limits::default());
    let report = check(&instance, &limits);
    assert_eq!(report.cut, None);
    for property in &report.properties {
        if let Some(example) = &property.counterexample {
            let confirmed = confirm(&instance, property.name, &example.start, &example.schedule, &limits);
            assert_eq!(confirmed, Ok(Some(example.fault.clone())), "{}", property.name);
        }
    }
    report
}

pub fn violated<S>(report: &Report<S>) -> Vec<&'static str> {
    let failing = report.properties.iter().filter(|property| property.verdict == Verdict::Violated);
    failing.map(|property| property.name).collect()
}

pub fn example<'a, S>(report: &'a Report<S>, name: &str) -> &'a Counterexample<S> {
    report.properties.iter().find(|property| property.name == name).unwrap().counterexample.as_ref().unwrap()
}

/// For a protocol that tosses none.
pub fn no_coins() -> Coins {
    Coins::given(Default::default())
}
