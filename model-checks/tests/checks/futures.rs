//! The outlook of a run, against a check from the same configuration.

use std::collections::BTreeSet;
use std::sync::Arc;

use spatial_pp_checks::engine::any::AnyState;
use spatial_pp_checks::engine::{Action, Futures, Outlook};
use spatial_pp_checks::{Engine, Fault, Limits, Property, Snapshot, Verdict, check_with};

use crate::table::Table;

#[test]
fn a_run_cannot_fail_exactly_if_a_check_holds_and_alike_agents_change_no_outlook() {
    let mut seen = BTreeSet::new();
    for seed in 0..150 {
        let mut table = Table::random(seed, 4);
        table.starts.iter_mut().for_each(|states| states.truncate(1));
        table.transitions.retain(|(before, after, _)| before != after);
        for property in
            ["always", "pair", "meeting", "from", "at-silence", "in-the-end", "reaches", "within", "silent"]
        {
            let outlooks = |are_alike| {
                let mut instance = Table { are_alike, ..table.clone() }.instance();
                instance.any = instance.any.only(&["meeting".into(), property.into()][seed as usize % 2..]);
                let (futures, pairs) =
                    (Futures::new(instance.any.clone()), Vec::from_iter(instance.any.pairs()));
                let verdict = check_with(&Arc::new(instance), &[Engine::Graph], &Limits::default()).verdict();
                let start = futures.begin(AnyState::all(table.starts.concat()));
                let futures = futures.search(start.iter());
                let first = start.as_ref().map_or(Outlook::MustFail, |start| futures.outlook(start).unwrap());
                assert_eq!(
                    first == Outlook::CannotFail,
                    verdict == Verdict::Holds,
                    "{property}, seed {seed}"
                );
                let next = start.iter().map(|start| futures.outlooks_after(start).unwrap());
                (
                    first,
                    Vec::from_iter(
                        next.flat_map(|after| {
                            pairs.iter().map(move |&pair| after(Action::from(pair)).unwrap())
                        }),
                    ),
                )
            };
            let apart = outlooks(false);
            assert_eq!(apart, outlooks(true), "{property}, seed {seed}");
            seen.insert((property, apart.0 == Outlook::CannotFail));
        }
    }
    assert_eq!(seen.len(), 18, "{seen:?}");
}

/// State 1 opens both scopes, and state 0 closes them. Another property stands before them.
#[test]
fn a_scope_lasts_beyond_the_configuration_that_opens_it() {
    let properties = || {
        let opens = |_: &Table, all: Snapshot<'_, u8>| *all.state(0) == 1;
        let lasts = |_: &Table, all: Snapshot<'_, u8>| *all.state(0) != 0;
        let lacks_3 = |_: &Table, all: Snapshot<'_, u8>| {
            if *all.state(0) == 3 { Err(Fault::new("", [])) } else { Ok(()) }
        };
        vec![
            Property::always("first", "", |_, _| Ok(())),
            Property::within("no-3", "", (opens, lasts), lacks_3, &[]),
            Property::within("no-step", "", (opens, lasts), |_, _| Ok(()), &["step"]),
        ]
    };
    let outlook = |property: &str, path: &[u8]| {
        let table = Table { properties, ..Table::along(path, 0) };
        let futures = Futures::new(table.instance().any.only(&["first".into(), property.into()]));
        let start = futures.begin(AnyState::all(vec![0_u8; 2])).unwrap();
        futures.search([&start].into_iter()).outlook(&start).unwrap()
    };
    let expected = [Outlook::MustFail, Outlook::CannotFail];
    assert_eq!([outlook("no-3", &[0, 1, 2, 3]), outlook("no-3", &[0, 2, 3])], expected);
    assert_eq!([outlook("no-step", &[0, 1, 2]), outlook("no-step", &[0, 2, 1])], expected);
}
