//! Every scheduler has the plain one's distribution on protocols with many states.

use std::sync::Arc;

use spatial_pp_checks::{Problem, Random, Shortcuts, Snapshot, Start, World};
use spatial_pp_spec::{NoQueries, Protocol, Query, Rule};

use super::distributions::are_alike;
use super::scheduler::{Options, Scheduler};
use super::{Ending, Erased, Finished, Plan, run};

#[derive(Clone, Copy)]
enum Crowded {
    /// Of two equal ranks, one moves on. From its start, exactly one pair acts, in each of n − 1 steps.
    Ranking,
    /// The initiator takes over a larger number, of which there are so many. It is correct once none below 9 is left.
    Largest(u32),
    /// Two agents count together up to this number, among others that do nothing.
    Counting(u32),
    /// Nothing happens among 500 states.
    Idle,
    /// The one that is behind advances, for ever. It is correct once some agent has reached this number.
    Clock(u32),
}

impl Protocol for Crowded {
    type State = u32;
    type Queries = NoQueries;
    const NAME: &'static str = "crowded";
    const RULES: &'static [Rule] = &["step"];

    fn interact(&self, u: &mut u32, v: &mut u32, _: Query<'_, NoQueries>) -> Option<Rule> {
        (*u, *v) = match *self {
            Self::Ranking if u == v => (*u, *v + 1),
            Self::Largest(_) if u < v => (*v, *v),
            Self::Counting(last) if u == v && (1..last).contains(u) => (*u + 1, *v + 1),
            Self::Clock(_) => (*u + u32::from(u <= v), *v + u32::from(u > v)),
            _ => return None,
        };
        Some("step")
    }
}

impl Problem for Crowded {
    fn starts(&self) -> Vec<Start<'_, u32>> {
        vec![Start::counted("", |n| match *self {
            Self::Ranking => (0..n as u32 - 1).map(|rank| (rank, 1 + usize::from(rank == 0))).collect(),
            Self::Largest(all) => (0..all).map(|own| (own, (n + own as usize) / all as usize)).collect(),
            Self::Idle => (0..500).map(|own| (own, (n + own as usize) / 500)).collect(),
            Self::Clock(_) => vec![(0, n)],
            Self::Counting(_) => vec![(1, 2), (0, n - 2)],
        })]
    }

    fn is_correct(&self, all: Snapshot<'_, u32>) -> bool {
        match *self {
            Self::Largest(_) => all.runs().all(|(&own, _)| own >= 9),
            Self::Clock(least) => all.runs().any(|(&own, _)| own >= least),
            _ => true,
        }
    }

    fn agents_are_alike(&self) -> bool {
        true
    }

    fn shortcuts(&self) -> Shortcuts<'_, u32> {
        if matches!(self, Self::Ranking | Self::Largest(_) | Self::Clock(_)) {
            Shortcuts::none()
        } else {
            Shortcuts::none().unguarded()
        }
    }
}

fn runs(problem: Crowded, n: usize, scheduler: Scheduler, max_time: f64) -> impl Iterator<Item = Finished> {
    let (problem, world) = (Erased::of(Arc::new(problem)), Arc::new(World::unplaced(n, 1, 1)));
    let options = Options { scheduler, ..Options::default() };
    let plan = Plan { options, max_time: Some(max_time), needs_no_trace: true, ..Plan::default() };
    (0..).map(move |trial| run(&problem, (None, &world), &plan, Random::new(3, &[trial])).unwrap())
}

/// Whether the mean is that of so many waits for one unordered pair.
fn waits_for_pairs(runs: impl Iterator<Item = Finished>, n: usize, waits: usize) -> bool {
    let times = runs.inspect(|end| assert_eq!(end.assessment.ending, Ending::Stabilised));
    let times = Vec::from_iter(times.map(|end| end.interactions as f64));
    let all_waits = (times.len() * waits) as f64;
    (times.iter().sum::<f64>() / all_waits / (n * (n - 1) / 2) as f64 - 1.0).abs() * all_waits.sqrt() < 3.3
}

#[test]
fn ranking_takes_its_known_time_with_more_states_than_the_table_has() {
    for scheduler in [Scheduler::Skip, Scheduler::Batch] {
        assert!(waits_for_pairs(runs(Crowded::Ranking, 60, scheduler, 1e9).take(40), 60, 59));
        assert!(!waits_for_pairs(runs(Crowded::Ranking, 60, scheduler, 1e9).take(40), 60, 50));
        assert!(waits_for_pairs(runs(Crowded::Ranking, 1100, scheduler, 1e9).take(1), 1100, 1099));
    }
}

#[test]
fn millions_of_agents_pass_through_a_hundred_thousand_states() {
    let n = 1 << 23;
    assert!(waits_for_pairs(runs(Crowded::Counting(100_000), n, Scheduler::Skip, 1e15).take(1), n, 99_999));
}

#[test]
fn steps_on_counts_match_the_plain_scheduler() {
    let sample = |all, scheduler| {
        let ends = runs(Crowded::Largest(all), 400, scheduler, 1e9).take(200);
        let mut times: [Vec<_>; 2] = ends.map(|end| (end.interactions, end.correct_at.clock)).unzip().into();
        times.iter_mut().for_each(|times| times.sort_unstable());
        times
    };
    let [plain, counted, other] = [(100, Scheduler::Plain), (100, Scheduler::Batch), (10, Scheduler::Batch)]
        .map(|(all, it)| sample(all, it));
    assert!(are_alike(&plain[0], &counted[0]) && are_alike(&plain[1], &counted[1]));
    assert!(!are_alike(&plain[0], &other[0]) && !are_alike(&plain[1], &other[1]));
}

#[test]
fn a_run_that_leaves_counts_goes_on_from_the_same_moment() {
    let (n, all) = (100_001, 2000);
    let first = |scheduler| runs(Crowded::Largest(all), n, scheduler, 1.0).next().unwrap();
    let ends = [Scheduler::Skip, Scheduler::Batch, Scheduler::Plain].map(first);
    assert!(matches!(ends.each_ref().map(|end| end.changed_over_at), [Some(1000..50_000), None, None]));
    // In one unit of time, a share x of agents below some number falls to x / (x + (1 − x) e).
    for end in ends {
        let lower = (0..n).filter(|&agent| *(end.state)(agent).typed::<u32>() < all / 2).count();
        assert_eq!((end.interactions, end.assessment.ending), (n as u64, Ending::Unfinished));
        assert!((lower as f64 / n as f64 - 1.0 / (1.0 + std::f64::consts::E)).abs() < 0.004, "{lower}");
    }
    let idle = runs(Crowded::Idle, n, Scheduler::Skip, 1e9).next().unwrap();
    assert!(idle.changed_over_at > Some(0));
    assert_eq!(
        (idle.assessment.ending, idle.interactions, idle.correct_at.clock),
        (Ending::Stabilised, 0, 0)
    );
}

#[test]
fn a_run_that_goes_on_on_counts_remembers_when_it_became_correct() {
    let n = 70_000;
    let [early, late] =
        [1, 8].map(|least| runs(Crowded::Clock(least), n, Scheduler::Skip, 12.0).next().unwrap());
    assert_eq!([early.changed_over_at, late.changed_over_at], [Some(n as u64); 2]);
    let [early, turn] = [early.correct_at, late.correct_at];
    assert!(early.clock == 1 && (3 * n..8 * n).contains(&(turn.clock as usize)), "{turn:?}");
    assert!(early.is_sampled && turn.is_sampled);
    // Each interaction has advanced one agent.
    assert_eq!((0..n).map(|agent| *(late.state)(agent).typed::<u32>() as usize).sum::<usize>(), 12 * n);
}
