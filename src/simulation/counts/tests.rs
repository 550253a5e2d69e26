//! Every kind of leg must have the distribution of the exact chain, and that of the plain scheduler.

use std::sync::Arc;

use spatial_pp_checks::engine::any::{AnyState, hide};
use spatial_pp_checks::engine::{AnyChain, Watch};
use spatial_pp_checks::{Instance, Limits, Problem, Random, Snapshot, StartSet, Until, Varied, World};
use spatial_pp_spec::protocols::buffer::Buffer;
use spatial_pp_spec::protocols::election::{Election, Pairing};
use spatial_pp_spec::{NoQueries, Protocol, Query, Rational, Rule};

use super::leg::LegKind;
use super::{Past, Runner, Sampler, Transitions, advance, start};
use crate::simulation::distributions::{are_alike, has_distribution, silent_by};
use crate::simulation::scheduler::{Options, Scheduler, Turn};
use crate::simulation::{Erased, Stop, Target};
use crate::simulation::{Plan, run};

/// Approximate majority on 0 and 1, with 2 for undecided. It is correct once no 0 is left or no 1.
#[derive(Clone)]
struct Vote;

impl Protocol for Vote {
    type State = u8;
    type Queries = NoQueries;
    const NAME: &'static str = "vote";
    const RULES: &'static [Rule] = &["step"];

    fn interact(&self, u: &mut u8, v: &mut u8, _: Query<'_, NoQueries>) -> Option<Rule> {
        *v = match (*u, *v) {
            (0, 1) | (1, 0) => 2,
            (0 | 1, 2) => *u,
            _ => return None,
        };
        Some("step")
    }
}

impl Problem for Vote {
    fn initial_states(&self, _: &World, agent: usize) -> Vec<u8> {
        vec![u8::from(agent.is_multiple_of(3))]
    }

    fn is_correct(&self, votes: Snapshot<'_, u8>) -> bool {
        votes.count(|&vote| vote == 0).min(votes.count(|&vote| vote == 1)) == 0
    }

    fn agents_are_alike(&self) -> bool {
        true
    }
}

#[derive(Clone, Copy)]
enum Legs {
    AsUsual,
    Fixed(LegKind),
    Biased(u64),
}

/// The interactions until silence and until correct of so many runs on counts, each sorted.
fn on_counts<P: Problem>(problem: P, n: usize, legs: Legs, trials: u64) -> [Vec<u64>; 2] {
    let (world, watch, plan) = (World::unplaced(n, 1, 1), Watch::new(&Limits::default()), Plan::default());
    let problem = &*hide(Arc::new(problem));
    let trial = |number| {
        let mut runner = Runner::new(Transitions::new(problem, &world, &watch), u64::MAX);
        (runner.fixed_kind, runner.urns.ignores_collisions) = match legs {
            Legs::AsUsual => (None, false),
            Legs::Fixed(kind) => (Some(kind), false),
            Legs::Biased(length) => (Some(LegKind::Batch(length)), true),
        };
        let mut now = start::draw(&mut runner.transitions, None, Random::new(5, &[number]), &watch).unwrap();
        let mut past = Past::new(&now, None);
        assert_eq!(
            advance(
                &mut runner,
                &mut now,
                Target { problem, until: Until::Silent },
                (&mut past, &mut Sampler::new(problem, &plan)),
                &watch
            ),
            Ok(Stop::Silent)
        );
        let silence = past.last_change(&mut runner, now.clock, &watch).unwrap();
        (silence, past.correct_since(&mut runner, silence, &watch).unwrap().clock)
    };
    sorted((0..trials).map(trial).unzip())
}

fn plain<P: Problem>(problem: P, n: usize, trials: u64) -> [Vec<u64>; 2] {
    let (problem, world) = (Erased::of(Arc::new(problem)), Arc::new(World::unplaced(n, 1, 1)));
    let plan =
        Plan { options: Options { scheduler: Scheduler::Plain, ..Options::default() }, ..Plan::default() };
    let trial = |number| run(&problem, (None, &world), &plan, Random::new(6, &[number])).unwrap();
    sorted((0..trials).map(trial).map(|end| (end.interactions, end.correct_at.clock)).unzip())
}

fn sorted((mut one, mut other): (Vec<u64>, Vec<u64>)) -> [Vec<u64>; 2] {
    one.sort_unstable();
    other.sort_unstable();
    [one, other]
}

/// For each kind of leg, whether the time until silence has the chain's exact mean, and its exact distribution.
fn is_exact<P: Problem>(problem: impl Fn() -> P, n: usize, legs: [Legs; 6]) -> [[bool; 2]; 6] {
    let samples = legs.map(|legs| on_counts(problem(), n, legs, 4000)[0].clone());
    let problem = problem();
    let world = World::unplaced(n, 1, 1);
    let starts = StartSet::single(problem.random_start(None, &world, &mut Random::new(1, &[])));
    let instance = Instance::new(Arc::new(problem), Arc::new(world), starts, &[]).unwrap();
    let chain = AnyChain::new(instance.any, &Limits::default()).unwrap();
    let exact = silent_by(&chain);
    let mean: f64 = exact.iter().map(|chance| 1.0 - chance).sum();
    samples.map(|sample| {
        let errors = sample.iter().map(|&time| time as f64 - mean);
        let deviations = errors.clone().sum::<f64>() / errors.map(|error| error * error).sum::<f64>().sqrt();
        [deviations.abs() < 3.3, has_distribution(&sample, &exact)]
    })
}

#[test]
fn all_legs_match_the_exact_chain_and_a_biased_batch_does_not() {
    let legs = |longest| {
        let [a, b, c, d] =
            [LegKind::Skip, LegKind::Steps, LegKind::Batch(2), LegKind::Batch(longest)].map(Legs::Fixed);
        [Legs::AsUsual, a, b, c, d, Legs::Biased(longest)]
    };
    let only_the_last_fails = [true, true, true, true, true, false].map(|is_exact| [is_exact; 2]);
    assert_eq!(is_exact(|| Vote, 12, legs(6)), only_the_last_fails);
    // A batch must share its meetings among three outcomes.
    let hesitant = || {
        Varied::new(Vote, |vote, u, v, query| match query.coin(Rational::fraction(1, 3)) {
            true => vote.interact(v, u, query),
            false => query.coin(Rational::fraction(3, 4)).then(|| vote.interact(u, v, query))?,
        })
    };
    assert_eq!(is_exact(hesitant, 12, legs(6))[..5], [[true; 2]; 5]);
    assert_eq!(is_exact(|| Election { log_n: 2, pairing: Pairing::Always }, 6, legs(3)), only_the_last_fails);
}

/// For the time until silence and until correct, whether the two-sample test finds no difference.
fn agree(one: &[Vec<u64>; 2], other: &[Vec<u64>; 2]) -> [bool; 2] {
    [0, 1].map(|which| are_alike(&one[which], &other[which]))
}

#[test]
fn batches_match_the_plain_scheduler_and_a_biased_batch_does_not() {
    let (n, trials) = (600, 600);
    let truth = plain(Vote, n, trials);
    assert_eq!(agree(&truth, &on_counts(Vote, n, Legs::AsUsual, trials)), [true; 2]);
    assert_eq!(agree(&truth, &on_counts(Vote, n, Legs::Fixed(LegKind::Batch(300)), trials)), [true; 2]);
    assert_eq!(agree(&truth, &on_counts(Vote, n, Legs::Biased(300), trials)), [false; 2]);

    let buffer = Buffer { half: 2 };
    assert_eq!(
        agree(&plain(buffer, 40, trials), &on_counts(buffer, 40, Legs::Fixed(LegKind::Batch(20)), trials)),
        [true; 2]
    );

    // The printed election is correct long before it is silent.
    let election = Election { log_n: 4, pairing: Pairing::Always };
    assert_eq!(agree(&plain(election, 200, 300), &on_counts(election, 200, Legs::AsUsual, 300)), [true; 2]);
}

/// More legs than are kept, and more changes after the turn than are tried one by one.
#[test]
fn the_turn_to_correct_is_found_far_back_in_a_long_run() {
    let election = &*hide(Arc::new(Election { log_n: 3, pairing: Pairing::Always }));
    let (world, watch, plan) =
        (World::unplaced(1 << 21, 1, 1), Watch::new(&Limits::default()), Plan::default());
    let mut runner = Runner::new(Transitions::new(election, &world, &watch), u64::MAX);
    let start = start::draw(&mut runner.transitions, None, Random::new(1, &[]), &watch).unwrap();
    let (mut now, mut past) = (start.clone(), Past::new(&start, None));
    let target = Target { problem: election, until: Until::Silent };
    advance(&mut runner, &mut now, target, (&mut past, &mut Sampler::new(election, &plan)), &watch).unwrap();
    let Turn { clock: turn, is_sampled } = past.correct_since(&mut runner, now.clock, &watch).unwrap();
    assert!(is_sampled);

    let (mut again, mut began) = (start, 0);
    while !election.is_correct(runner.transitions.listed(&again.counts).snapshot(&world)) {
        began = again.clock;
        runner.leg(&mut again, None).unwrap();
    }
    assert!(past.legs > 1024 && (began + 1..=again.clock).contains(&turn) && turn < now.clock / 100);
    assert_eq!(past.last_change(&mut runner, turn, &watch), Ok(turn));
}

#[test]
fn a_run_that_goes_on_on_counts_matches_the_plain_scheduler() {
    let (n, trials) = (12_000, 100);
    let (problem, world) = (Erased::of(Arc::new(Vote)), Arc::new(World::unplaced(n, 1, 1)));
    let sample = |needs_no_trace| {
        let plan = Plan { needs_no_trace, ..Plan::default() };
        let ends = Vec::from_iter(
            (0..trials).map(|trial| run(&problem, (None, &world), &plan, Random::new(7, &[trial])).unwrap()),
        );
        assert!(ends.iter().all(|end| end.changed_over_at == needs_no_trace.then_some(1 << 16)));
        sorted(ends.iter().map(|end| (end.interactions, end.correct_at.clock)).unzip())
    };
    assert_eq!(agree(&sample(true), &sample(false)), [true; 2]);
}

#[test]
fn a_lone_agent_does_not_meet_itself_and_a_forgotten_pair_is_idle_only_if_it_surely_is() {
    let unnamed = Varied::new(Vote, |_, u, v, query| match (*u, *v) {
        (0, 0) => (std::mem::replace(u, 1) == 0).then_some("step"),
        (3, 0) => (!query.coin(Rational::fraction(1, 2))).then(|| *u = 0).map(|()| "step"),
        (4, 0) => (std::mem::replace(u, 0) == 0).then_some("step"),
        (5, 0) => Some("step"),
        _ => None,
    });
    let (problem, world, watch) =
        (hide(Arc::new(unnamed)), World::unplaced(3, 1, 1), Watch::new(&Limits::default()));
    let mut transitions = Transitions::new(&*problem, &world, &watch);
    (0..6_u8).for_each(|state| _ = transitions.number(&AnyState::new(state)));
    let silence = [[(0, 1), (1, 2)], [(0, 2), (1, 1)], [(0, 3), (1, 1)], [(0, 1), (3, 1)]];
    assert_eq!(silence.map(|counts| transitions.is_silent(&counts).unwrap()), [true, false, false, false]);
    let idleness = [2, 0, 3, 4, 5].map(|initiator| transitions.is_plainly_idle([initiator, 0]).unwrap());
    assert_eq!(idleness, [true, false, false, false, false]);
}
