//! Three routes must agree: the exact chain, the plain scheduler and the skipping one.

mod guards;
#[allow(dead_code)]
#[path = "../../../../model-checks/tests/checks/table.rs"]
mod table;
mod tossing;

use std::ops::ControlFlow;
use std::sync::{Arc, LazyLock};

use spatial_pp_checks::engine::{AnyChain, Watch};
use spatial_pp_checks::{Instance, Limits, Problem, Random, StartSet, World, generate_positions};
use spatial_pp_spec::protocols::election::{Election, Pairing};
use spatial_pp_spec::protocols::epidemic::Epidemic;
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::Leader;
use spatial_pp_spec::protocols::self_stabilising::{SelfStabilising, Timed};
use spatial_pp_spec::protocols::vector::VectorProtocol;
use spatial_pp_spec::{NoQueries, Protocol, Query, Rule, Vector};

use super::{Observer, Options, Scheduler, Simulation, Stop};
use crate::paper;
use crate::simulation::distributions::{are_alike, has_distribution, silent_by};

fn world(n: usize, k: usize) -> World {
    World::new(generate_positions(n, k, 1)).unwrap()
}

fn start<P: Problem>(problem: &P, world: &World) -> Vec<P::State> {
    problem.random_start(Some("fresh"), world, &mut Random::new(1, &[]))
}

static UNLIMITED: LazyLock<Arc<Watch>> = LazyLock::new(|| Watch::new(&Limits::default()));

fn new_run<'a, P: Problem>(
    problem: &'a P,
    world: &'a World,
    scheduler: Scheduler,
    random: Random,
) -> Simulation<'a, P> {
    let options = Options { scheduler, ..Options::default() };
    Simulation::new((problem, world), start(problem, world), options, random, &UNLIMITED).unwrap()
}

/// The interactions until silence of so many runs, sorted.
fn sample<P: Problem>(problem: &P, world: &World, scheduler: Scheduler, trials: u64) -> Vec<u64> {
    let trial = |number| {
        let random = Random::new(2, &[scheduler as u64, number]);
        let mut run = new_run(problem, world, scheduler, random);
        assert_eq!(run.advance(u64::MAX, None), Ok(Stop::Silent));
        run.last_change
    };
    let mut times: Vec<_> = (0..trials).map(trial).collect();
    times.sort_unstable();
    times
}

fn assert_matches_exact_distribution<P: Problem>(problem: P, world: World) {
    let samples =
        [Scheduler::Plain, Scheduler::Skip].map(|scheduler| sample(&problem, &world, scheduler, 4000));
    let starts = StartSet::single(start(&problem, &world));
    let instance = Instance::new(Arc::new(problem), Arc::new(world), starts, &[]).unwrap();
    let chain = AnyChain::new(instance.any.without_symmetry().unwrap(), &Limits::default()).unwrap();
    let exact = silent_by(&chain);
    assert_eq!(samples.map(|sample| has_distribution(&sample, &exact)), [true; 2], "{}", P::NAME);
}

#[test]
fn both_schedulers_match_the_exact_distribution() {
    assert_matches_exact_distribution(Epidemic { contacts: 2 }, world(5, 1));
    assert_matches_exact_distribution(Leader { dimension: 2 }, world(4, 2));
    assert_matches_exact_distribution(Greenish { dimension: 1 }, world(5, 1));
    assert_matches_exact_distribution(VectorProtocol, world(4, 2));
    assert_matches_exact_distribution(Election { log_n: 2, pairing: Pairing::Always }, world(4, 1));

    assert_matches_exact_distribution(
        SelfStabilising { deadline: 3, ..paper::self_stabilising_for(2, 1) },
        world(2, 1),
    );
    let path = World::new([0, 1, 2, 4, 5].map(|x| Vector::from_integers(&[x])).into()).unwrap();
    assert_matches_exact_distribution(Epidemic { contacts: 1 }, path.with_range(2.into()).unwrap());
}

/// Four agents pass a count along among many that never act, so the skipping scheduler does skip.
struct Crowd;

impl Protocol for Crowd {
    type State = u8;
    type Queries = NoQueries;
    const NAME: &'static str = "crowd";
    const RULES: &'static [Rule] = &["step"];

    fn interact(&self, u: &mut u8, v: &mut u8, _: Query<'_, NoQueries>) -> Option<Rule> {
        (*u, *v) = match (*u, *v) {
            (1, 1) => (2, 1),
            (2, 1) => (0, 2),
            _ => return None,
        };
        Some("step")
    }
}

impl Problem for Crowd {
    fn initial_states(&self, _: &World, agent: usize) -> Vec<u8> {
        vec![u8::from(agent.is_multiple_of(7))]
    }

    fn is_correct(&self, _: spatial_pp_checks::Snapshot<'_, u8>) -> bool {
        true
    }

    fn class(&self, state: &u8) -> u8 {
        *state
    }

    fn is_idle(&self, initiator: u8, responder: u8, _: bool) -> bool {
        initiator == 0 || responder != 1
    }
}

#[test]
fn skipping_itself_matches_the_exact_distribution() {
    let world = world(28, 1);
    assert!(new_run(&Crowd, &world, Scheduler::Skip, Random::new(1, &[])).classes.is_sparse());
    assert_matches_exact_distribution(Crowd, world);
}

fn agree<P: Problem, Q: Problem>(plain: P, skipping: Q, k: usize) -> bool {
    let (world, trials) = (world(300, k), 250);
    are_alike(
        &sample(&plain, &world, Scheduler::Plain, trials),
        &sample(&skipping, &world, Scheduler::Skip, trials),
    )
}

#[test]
fn the_schedulers_match_each_other_at_300_agents() {
    assert!(agree(Epidemic { contacts: 3 }, Epidemic { contacts: 3 }, 1));
    assert!(agree(Leader { dimension: 2 }, Leader { dimension: 2 }, 2));
    assert!(agree(Greenish { dimension: 1 }, Greenish { dimension: 1 }, 1));
    assert!(agree(VectorProtocol, VectorProtocol, 2));
    let election = Election { log_n: 9, pairing: Pairing::Always };
    assert!(agree(election, election, 1));
    assert!(!agree(Leader { dimension: 1 }, Greenish { dimension: 1 }, 1), "the test has power");
}

#[test]
fn an_observer_does_not_alter_a_run() {
    let (world, mut problem) = (world(40, 1), paper::self_stabilising_for(40, 1));
    (problem.election.pairing, problem.timed) = (Pairing::Always, Timed::Blue);
    for seed in 0..10 {
        let end = |observer: Option<Observer<'_, _>>| {
            let mut run = new_run(&problem, &world, Scheduler::Skip, Random::new(seed, &[]));
            run.advance(u64::MAX, observer).unwrap();
            (run.clock, run.last_change, run.output_turn.clock, run.resets, run.states)
        };
        assert_eq!(end(None), end(Some(&mut |_| ControlFlow::Continue(()))));
    }
}

#[test]
fn pauses_do_not_alter_a_run() {
    let (leader, world) = (Leader { dimension: 1 }, world(500, 1));
    let end_with_stride = |stride: u64| {
        let mut run = new_run(&leader, &world, Scheduler::Skip, Random::new(3, &[]));
        while run.advance(run.clock.saturating_add(stride), None) == Ok(Stop::Paused) {}
        (run.last_change, run.states)
    };
    assert_eq!(end_with_stride(7), end_with_stride(u64::MAX));
}
