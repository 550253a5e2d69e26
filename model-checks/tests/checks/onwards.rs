//! A search that begins in mid-run.

use std::sync::Arc;

use spatial_pp_checks::engine::any::AnyState;
use spatial_pp_checks::{Fault, Limits, Property, Verdict, check};

use crate::table::Table;

/// State 1 opens a round, state 0 closes it, and no round may see state 3. The search begins where `future` does.
fn verdict_between(past: &[u8], future: &[u8]) -> Verdict {
    let properties = || {
        vec![Property::<Table>::within(
            "round",
            "",
            (|_, all| *all.state(0) == 1, |_, all| *all.state(0) != 0),
            |_, all| if *all.state(0) == 3 { Err(Fault::new("it is there", [])) } else { Ok(()) },
            &[],
        )]
    };
    let table =
        Table { starts: vec![vec![future[0]]; 2], properties, ..Table::along(&[past, future].concat(), 0) };
    let mut instance = table.instance();
    instance.any =
        instance.any.continuing(AnyState::all(vec![past[0]; 2]), &vec![[0, 1].into(); past.len()]).unwrap();
    check(&Arc::new(instance), &Limits::default()).verdict()
}

#[test]
fn a_round_that_began_earlier_is_still_checked_unless_it_has_ended() {
    let verdict_after = |past| verdict_between(past, &[2, 3]);
    assert_eq!([&[0, 1][..], &[1, 4]].map(verdict_after), [Verdict::Violated; 2]);
    assert_eq!([&[1, 0][..], &[4]].map(verdict_after), [Verdict::Holds; 2]);
}

#[test]
fn a_round_that_began_earlier_ends_as_any_other() {
    assert_eq!(verdict_between(&[1], &[2, 0, 3]), Verdict::Holds);
}
