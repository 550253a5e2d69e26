//! A guarded protocol must not be called silent while any pair can act.

use std::sync::atomic::{AtomicU64, Ordering};

use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::{Cut, Limits, Problem, Random, Snapshot, World};
use spatial_pp_spec::{DistanceQueries, Protocol, Query, Rational, Rule, Vector};

use crate::simulation::scheduler::{Options, Simulation};

type Step = dyn Fn([u8; 2], u64, Query<'_, DistanceQueries>) -> u8 + Send + Sync;

/// The initiator's state grows by `step`, which is given the two states, the number of the call, and the query.
struct Scripted {
    step: Box<Step>,
    calls: AtomicU64,
    claims_idleness: bool,
}

fn scripted(
    step: impl Fn([u8; 2], u64, Query<'_, DistanceQueries>) -> u8 + Send + Sync + 'static,
) -> Scripted {
    Scripted { step: Box::new(step), calls: AtomicU64::new(1), claims_idleness: false }
}

impl Protocol for Scripted {
    type State = u8;
    type Queries = DistanceQueries;
    const NAME: &'static str = "scripted";
    const RULES: &'static [Rule] = &["step"];

    fn interact(&self, u: &mut u8, v: &mut u8, query: Query<'_, DistanceQueries>) -> Option<Rule> {
        let step = (self.step)([*u, *v], self.calls.fetch_add(1, Ordering::Relaxed), query);
        *u = u.wrapping_add(step);
        (step > 0).then_some("step")
    }
}

impl Problem for Scripted {
    fn initial_states(&self, _: &World, _: usize) -> Vec<u8> {
        vec![0]
    }

    fn is_correct(&self, _: Snapshot<'_, u8>) -> bool {
        true
    }

    fn is_idle(&self, _: u8, _: u8, _: bool) -> bool {
        self.claims_idleness
    }
}

/// Agent i stands at i³, so that among the first few no distance repeats.
fn ask<T>(problem: &Scripted, states: &[u8], question: impl FnOnce(&mut Simulation<'_, Scripted>) -> T) -> T {
    let world =
        World::new((0..states.len() as i64).map(|i| Vector::from_integers(&[i.pow(3)])).collect()).unwrap();
    let (watch, options) = (
        Watch::new(&Limits::default()),
        Options { trusts_idle: problem.claims_idleness, ..Options::default() },
    );
    question(
        &mut Simulation::new((problem, &world), states.into(), options, Random::new(1, &[]), &watch).unwrap(),
    )
}

#[test]
fn one_pair_that_acts_is_found_among_agents_in_equal_states() {
    let states = [0, 1, 1, 2, 2];
    for (u, v) in (0..5_usize).flat_map(|u| (0..5_usize).map(move |v| (u, v))) {
        let distance = Rational::integer(u.pow(3).abs_diff(v.pow(3)).pow(2) as i128);
        let problem = scripted(move |met, _, query| {
            u8::from(query.squared_distance() == distance && met == [states[u], states[v]])
        });
        // No agent meets itself.
        assert_eq!(ask(&problem, &states, |run| run.is_silent_now()), Ok(u == v), "{u}-{v}");
    }
}

#[test]
fn a_rare_coin_is_found_by_repeated_scans_which_then_grow_longer() {
    let problem = scripted(|_, call, _| u8::from(call == 50_000 || call == 200_000));
    ask(&problem, &[0, 1, 2, 3], |run| {
        assert_eq!((run.is_silent_now(), run.hides_coins()), (Ok(false), true));
        assert_eq!([run.is_silent_now(), run.is_silent_now()], [Ok(false), Ok(true)]);
    });
    let after_a_change = scripted(|_, call, _| if call <= 2 { 9 } else { u8::from(call == 1500) });
    ask(&after_a_change, &[0, 1, 2, 3], |run| {
        assert_eq!((run.guarded_step([0, 1], None), run.hides_coins()), (Ok(Some("step")), false));
        assert_eq!(run.is_silent_now(), Ok(false));
    });
}

#[test]
fn changes_are_repeated_early_and_late_to_find_a_coin() {
    let is_found = |from_call: u64, steps: usize| {
        let problem = scripted(move |_, call, _| if call < from_call { 1 } else { 1 + (call % 2) as u8 });
        ask(&problem, &[0, 0], |run| {
            (0..steps).for_each(|_| _ = run.guarded_step([0, 1], None).unwrap());
            run.hides_coins()
        })
    };
    assert_eq!([is_found(0, 1), is_found(300, 400), is_found(u64::MAX, 400)], [true, true, false]);
}

#[test]
fn a_coin_that_was_seen_once_is_remembered() {
    ask(&scripted(|_, call, _| 1 + u8::from(call == 1)), &[0, 0], |run| {
        (0..9).for_each(|_| _ = run.guarded_step([0, 1], None).unwrap());
        assert!(run.hides_coins());
    });
}

#[test]
fn an_audit_tries_the_trusted_pairs_of_a_small_population() {
    let problem = Scripted { claims_idleness: true, ..scripted(|_, _, _| 1) };
    let is_refused = |n: usize| {
        ask(&problem, &vec![0; n], |run| {
            assert_eq!(run.is_silent_now(), Ok(true));
            matches!(run.audit(), Err(Cut::Breach(_)))
        })
    };
    assert_eq!([3, 64, 65].map(is_refused), [true, true, false]);
}

#[test]
fn a_run_may_go_over_to_counts_only_once_its_rules_have_had_their_repeats() {
    ask(&scripted(|_, _, _| 1), &[0, 0], |run| {
        let mut suits_after = |steps: usize| {
            (0..steps).for_each(|_| _ = run.guarded_step([0, 1], None).unwrap());
            run.suits_counts()
        };
        assert_eq!([suits_after(63), suits_after(1)], [false, true]);
    });
}

#[test]
fn a_scan_with_a_budget_is_not_held_against_the_protocol() {
    ask(&scripted(|_, _, _| 0), &[0, 1, 2, 3], |run| {
        assert_eq!((run.is_plainly_silent(), run.scanned), (Ok(true), 0));
        assert_eq!((run.is_silent_now(), run.scanned), (Ok(true), 12));
    });
}
