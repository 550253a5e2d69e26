//! Problems that describe their starts in `start_set` and `random_start`, which can disagree.

use std::collections::BTreeSet;
use std::sync::Arc;

use spatial_pp_checks::engine::any::{AnyState, hide};
use spatial_pp_checks::engine::starts::{ChosenStart, stream};
use spatial_pp_checks::{Problem, Random, Snapshot, StartSet, World};
use spatial_pp_spec::{NoQueries, Protocol, Query, Rule};

use crate::support::generated;

/// Both functions are told whether the start has a name. Each agent may be in any state of `set`, and a run puts all
/// into the state that `draw` gives.
#[derive(Clone, Copy)]
struct Older {
    set: fn(bool, &mut Random) -> Vec<u64>,
    draw: fn(bool, &mut Random) -> u64,
}

impl Protocol for Older {
    type State = u64;
    type Queries = NoQueries;
    const NAME: &'static str = "older";
    const RULES: &'static [Rule] = &[];

    fn interact(&self, _: &mut u64, _: &mut u64, _: Query<'_, NoQueries>) -> Option<Rule> {
        None
    }
}

impl Problem for Older {
    fn initial_states(&self, _: &World, _: usize) -> Vec<u64> {
        vec![0, 1]
    }

    fn is_correct(&self, _: Snapshot<'_, u64>) -> bool {
        true
    }

    fn start_set(&self, name: Option<&str>, world: &World, random: &mut Random) -> StartSet<u64> {
        StartSet::new(vec![(self.set)(name.is_some(), random); world.size()], "")
    }

    fn random_start(&self, name: Option<&str>, world: &World, random: &mut Random) -> Vec<u64> {
        vec![(self.draw)(name.is_some(), random); world.size()]
    }
}

const FIXED: Older = Older { set: |_, _| vec![0, 1], draw: |_, _| 0 };
const SEEDED: Older =
    Older { set: |_, random| vec![random.below(1000)], draw: |_, random| random.below(1000) };

impl Older {
    fn ask<T>(self, name: Option<&str>, question: impl FnOnce(ChosenStart<'_>, &World) -> T) -> T {
        question(ChosenStart { problem: &*hide(Arc::new(self)), name }, &generated(2, 1))
    }

    /// Whether a check says that runs have other starts too.
    fn warns(self, name: Option<&str>) -> bool {
        let set = self.ask(name, |start, world| start.list(world, 1)).unwrap();
        format!("{set:?}").contains("not all the starts")
    }

    /// The states that runs from the named start give to agent 0.
    fn drawn(self) -> Vec<u64> {
        let first = |seed| {
            *self
                .ask(Some("name"), |start, world| start.draw(world, &mut stream(seed)))
                .unwrap()
                .get(0)
                .typed()
        };
        Vec::from_iter(BTreeSet::from_iter((0..64).map(first)))
    }
}

#[test]
fn a_check_warns_exactly_if_runs_have_starts_that_it_lacks() {
    let covered = Older { draw: |_, random| random.below(2), ..FIXED };
    let wider = Older {
        set: |is_named, _| if is_named { vec![5] } else { vec![0, 1] },
        draw: |is_named, random| if is_named { 5 + random.below(2) } else { 0 },
    };
    assert_eq!(
        [SEEDED.warns(None), covered.warns(Some("name")), wider.warns(Some("name"))],
        [false, false, true]
    );
}

#[test]
fn a_run_draws_from_the_set_only_if_that_alone_knows_the_name() {
    let set = |is_named, _: &mut Random| if is_named { vec![5] } else { vec![0, 1] };
    let only_the_set = Older { set, draw: |_, _| 7 };
    let both = Older { set, draw: |is_named, _| 7 + u64::from(is_named) };
    let neither = Older { draw: |_, _| 7, ..FIXED };
    assert_eq!([only_the_set, both, neither].map(Older::drawn), [[5], [8], [7]]);
}

#[test]
fn a_stored_start_is_refused_only_if_no_seed_could_give_it() {
    let both_in = |state: u64| AnyState::all(vec![state; 2]);
    let of_search = |problem: Older, seed| {
        problem.ask(None, |start, world| start.begins_search(world, seed, &both_in(5000))).unwrap()
    };
    assert_eq!(
        [of_search(FIXED, None), of_search(SEEDED, Some(1)), of_search(SEEDED, None)],
        [Some(false), Some(false), None]
    );
    let of_run = |problem: Older, state| {
        problem.ask(None, |start, world| start.begins_run(world, None, &both_in(state))).unwrap()
    };
    assert_eq!(
        [of_run(FIXED, 1), of_run(FIXED, 5000), of_run(SEEDED, 5000)],
        [Some(true), Some(false), None]
    );
}
