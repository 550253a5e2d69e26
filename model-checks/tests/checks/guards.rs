//! Mistakes that only one part of a guard can see.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use spatial_pp_checks::engine::Futures;
use spatial_pp_checks::engine::any::AnyState;
use spatial_pp_checks::{Cut, Engine, Event, Limits, Problem, Snapshot, World, check_with};
use spatial_pp_spec::{NoQueries, Protocol, Query, Rule};

use crate::support::{generated, instance};

/// The initiator counts up to 9, in steps of 2 from this call of `interact` on.
struct Hastening {
    from_call: u64,
    calls: AtomicU64,
}

fn hastening(from_call: u64) -> Hastening {
    Hastening { from_call, calls: AtomicU64::new(0) }
}

impl Protocol for Hastening {
    type State = u8;
    type Queries = NoQueries;
    const NAME: &'static str = "hastening";
    const RULES: &'static [Rule] = &["step"];

    fn interact(&self, u: &mut u8, _: &mut u8, _: Query<'_, NoQueries>) -> Option<Rule> {
        let step = 1 + u8::from(self.calls.fetch_add(1, Ordering::Relaxed) >= self.from_call);
        (*u < 9).then(|| *u += step).map(|()| "step")
    }
}

impl Problem for Hastening {
    fn initial_states(&self, _: &World, _: usize) -> Vec<u8> {
        vec![0]
    }

    fn is_correct(&self, _: Snapshot<'_, u8>) -> bool {
        true
    }
}

#[test]
fn a_search_that_is_cut_before_its_audit_has_repeated_each_meeting() {
    let is_refused = |from_call| {
        let (search, limits) =
            (instance(hastening(from_call), generated(2, 1)), Limits::default().max_configurations(5));
        matches!(check_with(&Arc::new(search), &[Engine::Graph], &limits).cut.unwrap(), Cut::Breach(_))
    };
    assert_eq!([4, u64::MAX].map(is_refused), [true, false]);
}

#[test]
fn there_is_no_outlook_under_hidden_state() {
    let has_outlook = |from_call| {
        let futures =
            Futures::new(instance(hastening(from_call), generated(2, 1)).any.only(&["stabilises".into()]));
        let start = futures.begin(AnyState::all(vec![0_u8; 2])).unwrap();
        futures.search([&start].into_iter()).outlook(&start).is_some()
    };
    assert_eq!([1, u64::MAX].map(has_outlook), [false, true]);
}

/// Two agents in state 0 go to 0 and 1. Its event asks for the state of agent 0, so agents are not alike as it says.
struct Favouring;

impl Protocol for Favouring {
    type State = u8;
    type Queries = NoQueries;
    const NAME: &'static str = "favouring";
    const RULES: &'static [Rule] = &["step"];

    fn interact(&self, u: &mut u8, v: &mut u8, _: Query<'_, NoQueries>) -> Option<Rule> {
        ([*u, *v] == [0, 0]).then(|| *v = 1).map(|()| "step")
    }
}

impl Problem for Favouring {
    fn initial_states(&self, _: &World, _: usize) -> Vec<u8> {
        vec![0]
    }

    fn is_correct(&self, _: Snapshot<'_, u8>) -> bool {
        true
    }

    fn events(&self) -> Vec<Event<Self>> {
        vec![("first_wins", |_, all| *all.state(0) == 0)]
    }

    fn agents_are_alike(&self) -> bool {
        true
    }
}

#[test]
fn an_event_that_tells_agents_apart_only_at_the_end_is_caught() {
    let report =
        check_with(&Arc::new(instance(Favouring, generated(2, 1))), &[Engine::Graph], &Limits::default());
    assert!(
        matches!(&report.cut, Some(Cut::Breach(why)) if why.contains("`first_wins` tells")),
        "{:?}",
        report.cut
    );
}
