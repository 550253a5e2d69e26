//! Every scheduler has the exact chain's distribution on random protocols with coins, and on random weighted graphs.

use std::sync::Arc;

use spatial_pp_checks::engine::AnyChain;
use spatial_pp_checks::engine::any::hide;
use spatial_pp_checks::{Instance, Limits, Problem, Random, Snapshot, StartSet, Until, World};
use spatial_pp_spec::Rational;

use super::table::Table;
use super::{Options, Scheduler, Stop, new_run, start};
use crate::simulation::distributions::{arrived_by, has_distribution};
use crate::simulation::{Ending, Erased, Plan, run};

const TRIALS: u64 = 1500;
/// Runs are compared up to so many interactions, since some never end.
const HORIZON: usize = 360;

/// With one start. Only one seed has the guards, which take far longer than these runs.
fn table(seed: u64, n: usize) -> Table {
    let mut table = Table::tossing(seed, n);
    table.starts.iter_mut().for_each(|states| states.truncate(1));
    Table { are_alike: true, is_unguarded: seed != 1, ..table }
}

fn exact(table: &Table, world: &World, until: Until) -> Vec<f64> {
    let (starts, problem) = (StartSet::single(start(table, world)), Arc::new(table.clone()));
    let instance = Instance::new(Arc::clone(&problem), Arc::new(world.clone()), starts, &[]).unwrap();
    let (chain, problem) = (AnyChain::new(instance.any, &Limits::default()).unwrap(), hide(problem));
    let is_end = |configuration| match until {
        Until::Silent => chain.weights(configuration).is_empty(),
        _ => problem.is_correct(chain.snapshot(configuration)),
    };
    arrived_by(&chain, is_end).take(HORIZON).collect()
}

fn sorted(trial: impl FnMut(u64) -> Option<u64>) -> Vec<u64> {
    let mut times: Vec<_> = (0..TRIALS).map(trial).map(|time| time.unwrap_or(u64::MAX)).collect();
    times.sort_unstable();
    times
}

fn sample(table: &Table, world: &World, scheduler: Scheduler, until: Until) -> Vec<u64> {
    let (options, max_time) =
        (Options { scheduler, ..Options::default() }, Some((HORIZON / world.size()) as f64));
    let plan = Plan { options, max_time, until: Some(until), ..Plan::default() };
    let table = Table { is_unguarded: table.is_unguarded || scheduler == Scheduler::Batch, ..table.clone() };
    let (protocol, world) = (Erased::of(Arc::new(table)), Arc::new(world.clone()));
    sorted(|number| {
        let end = run(&protocol, (None, &world), &plan, Random::new(7, &[scheduler as u64, number])).unwrap();
        let has_ended = end.assessment.ending != Ending::Unfinished
            && (until == Until::Silent || end.assessment.is_correct);
        has_ended.then_some(end.interactions)
    })
}

/// Short runs would never begin to skip by themselves.
fn sample_with_frontier(table: &Table, world: &World) -> Vec<u64> {
    sorted(|number| {
        let mut run = new_run(table, world, Scheduler::Skip, Random::new(8, &[number]));
        run.open_frontier(u64::MAX).unwrap();
        (run.advance(HORIZON as u64, None) == Ok(Stop::Silent)).then_some(run.last_change)
    })
}

/// For each scheduler and each time, whether runs of `sampled` have the exact distribution of `table`.
fn matches(table: &Table, sampled: &Table, seed: u64) -> Vec<bool> {
    let (complete, graph, mut answers) = (table.world(), table.world_with_graph(seed), Vec::new());
    for until in [Until::Silent, Until::Correct] {
        for (world, other) in [(&complete, Scheduler::Batch), (&graph, Scheduler::Plain)] {
            let exact = exact(table, world, until);
            answers.extend(
                [Scheduler::Skip, other]
                    .map(|scheduler| has_distribution(&sample(sampled, world, scheduler, until), &exact)),
            );
        }
    }
    answers.extend([complete, graph].map(|world| {
        has_distribution(&sample_with_frontier(sampled, &world), &exact(table, &world, Until::Silent))
    }));
    answers
}

#[test]
fn every_scheduler_matches_the_exact_chain() {
    let mut telling = 0;
    for seed in 0..8 {
        let table = table(seed, 4 + seed as usize % 2);
        assert_eq!(matches(&table, &table, seed), [true; 10], "seed {seed}");
        let (world, states) = (table.world(), start(&table, &table.world()));
        let is_trivial = table.is_correct(Snapshot::new(&world, &states));
        telling += usize::from(!is_trivial && exact(&table, &world, Until::Silent)[HORIZON - 1] > 0.5);
    }
    assert!(telling >= 3, "most runs of these protocols never end");
}

#[test]
fn a_biased_coin_is_caught_under_every_scheduler() {
    let rumour = |chance| Table {
        starts: vec![vec![0], vec![1], vec![0], vec![0]],
        chances: vec![chance; 2],
        is_unguarded: true,
        are_alike: true,
        ..Table::of(&[([0, 1], [1, 1]), ([1, 0], [1, 1])], 1)
    };
    let [fair, biased] = [Rational::fraction(1, 2), Rational::fraction(3, 5)].map(rumour);
    assert_eq!([matches(&fair, &fair, 0), matches(&fair, &biased, 0)], [[true; 10], [false; 10]]);
}
