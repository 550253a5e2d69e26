//! The search itself, on protocols small enough to work out by hand.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use spatial_pp_checks::{
    Cut, Fault, Finding, Instance, Limits, Property, Snapshot, StartSet, Verdict, check, confirm,
};
use spatial_pp_spec::protocols::epidemic::Epidemic;
use spatial_pp_spec::protocols::leader::Leader;
use spatial_pp_spec::protocols::printed_leader::PrintedLeader;
use spatial_pp_spec::protocols::vector::VectorProtocol;

use crate::support::{example, generated, instance, requesting, search, violated};
use crate::table::Table;

fn limits(set: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    set(&mut limits);
    limits
}

fn first_is<const STATE: u8>(_: &Table, configuration: Snapshot<'_, u8>) -> bool {
    *configuration.state(0) == STATE
}

fn first_is_not<const STATE: u8>(table: &Table, configuration: Snapshot<'_, u8>) -> Finding {
    if first_is::<STATE>(table, configuration) { Err(Fault::new("there", [0])) } else { Ok(()) }
}

#[test]
fn a_two_state_livelock_is_a_lasso() {
    let report = search(Table::along(&[0, 1, 2, 1], 3).instance());
    assert_eq!(violated(&report), ["stabilises", "silent"]);
    for name in ["stabilises", "silent"] {
        let lasso = example(&report, name);
        assert_eq!((lasso.schedule.len(), lasso.cycle_from), (3, Some(1)));
    }
    assert!(example(&report, "stabilises").fault.message.starts_with("the population returns here for ever"));
}

#[test]
fn a_cycle_may_be_correct_throughout_or_only_in_part() {
    assert_eq!(violated(&search(Table::along(&[0, 1, 2, 3, 1], 1).instance())), ["silent"]);
    let report = search(Table::along(&[0, 2, 3, 1, 2], 2).instance());
    let lasso = example(&report, "stabilises");
    assert_eq!((lasso.schedule.len(), lasso.cycle_from), (6, Some(3)));
}

#[test]
fn a_cycle_with_a_way_out_is_left_with_probability_one() {
    let table = Table::of(&[([0, 0], [0, 1]), ([0, 1], [0, 0]), ([1, 0], [2, 2])], 2);
    let report = search(table.instance());
    assert_eq!((report.verdict(), report.configurations), (Verdict::Holds, 4));
    let witnesses: Vec<_> = report.rules.iter().map(|rule| (rule.name, rule.witness.clone())).collect();
    assert_eq!(witnesses, [("step", Some(vec![[0, 1]])), ("quiet", None)]);
}

#[test]
fn a_broken_invariant_is_no_lasso_though_it_lies_on_a_cycle() {
    let properties = || vec![Property::always("always", "", first_is_not::<1>)];
    let report = search(Table { properties, ..Table::along(&[0, 1, 0], 0) }.instance());
    assert_eq!((example(&report, "always").schedule.len(), example(&report, "always").cycle_from), (1, None));
}

#[test]
fn a_dead_end_is_no_lasso() {
    let report = search(Table::along(&[0, 1, 2], 3).instance());
    assert_eq!(violated(&report), ["consistent", "stabilises"]);
    let stuck = example(&report, "stabilises");
    assert_eq!((stuck.schedule.len(), stuck.cycle_from), (2, None));
    assert!(stuck.fault.message.starts_with("no interaction changes anything any more"));
}

#[test]
fn every_combination_of_starts_is_tried_once() {
    let table = Table { starts: vec![vec![1, 2, 1], vec![1], vec![1, 2, 0]], ..Table::of(&[], 1) };
    let report = search(table.instance());
    let stuck = example(&report, "consistent");
    assert_eq!((report.configurations, stuck.start.as_slice(), stuck.schedule.len()), (6, &[1, 1, 0][..], 0));
}

#[test]
fn the_two_roles_are_two_moves_unless_they_have_one_effect() {
    let table =
        Table { starts: vec![vec![0], vec![1]], ..Table::of(&[([0, 1], [2, 3]), ([1, 0], [2, 3])], 2) };
    assert_eq!(search(table.instance()).configurations, 3);
    let table = Table { starts: vec![vec![0]; 3], ..Table::of(&[([0, 0], [1, 1])], 0) };
    assert_eq!(search(table.instance()).configurations, 4);
    let table = Table { starts: vec![vec![0], vec![1], vec![1]], ..Table::of(&[([0, 1], [2, 2])], 0) };
    assert_eq!(search(table.instance()).configurations, 3, "different pairs are never one move");
}

#[test]
fn each_kind_of_property_fails_at_the_first_place_that_it_can() {
    let properties = || {
        vec![
            Property::always("always", "", first_is_not::<2>),
            Property::<Table>::every_pair("pair", "", |_, _, pair, [u, _]| {
                if *u == 1 { Err(Fault::new("pair", pair)) } else { Ok(()) }
            }),
            Property::<Table>::every_meeting("meeting", "", |_, it| it.require(it.after[0] != 3, "")),
            Property::<Table>::every_meeting("idle", "", |_, it| it.require(it.changes_anything(), "")),
            Property::every_step("from-1", "", first_is::<1>, |table, _, _, after| {
                first_is_not::<2>(table, after)
            }),
            Property::every_step("from-2", "", first_is::<2>, |table, _, _, after| {
                first_is_not::<2>(table, after)
            }),
            Property::at_silence("at-3", "", first_is_not::<3>),
            Property::at_silence("at-4", "", first_is_not::<4>),
            Property::reaches("on", "", first_is::<1>, first_is::<3>),
            Property::reaches("here", "", first_is::<1>, first_is::<1>),
            Property::reaches("back", "", first_is::<3>, first_is::<1>),
        ]
    };
    let report = search(Table { properties, ..Table::along(&[0, 1, 2, 3, 4], 4) }.instance());
    let lengths: Vec<_> =
        violated(&report).into_iter().map(|name| (name, example(&report, name).schedule.len())).collect();
    let expected =
        [("always", 2), ("pair", 1), ("meeting", 3), ("idle", 5), ("from-1", 2), ("at-4", 4), ("back", 3)];
    assert_eq!(lengths, expected);
}

fn scoped() -> Vec<Property<Table>> {
    let below_4 = |_: &Table, configuration: Snapshot<'_, u8>| *configuration.state(0) < 4;
    vec![
        Property::within("before", "", (first_is::<2>, below_4), first_is_not::<1>, &[]),
        Property::within("inside", "", (first_is::<1>, below_4), first_is_not::<3>, &[]),
        Property::within("after", "", (first_is::<1>, below_4), first_is_not::<5>, &["quiet"]),
        Property::within("forbidden", "", (first_is::<2>, below_4), |_, _| Ok(()), &["step"]),
        Property::within("never", "", (first_is::<7>, below_4), first_is_not::<1>, &[]),
        Property::reaches("nowhere", "", first_is::<7>, first_is::<7>),
    ]
}

#[test]
fn a_scoped_property_speaks_only_of_its_scope_and_owns_up_to_an_empty_one() {
    let report = search(Table { properties: scoped, ..Table::along(&[0, 1, 2, 3, 4, 5], 5) }.instance());
    assert_eq!(violated(&report), ["inside", "forbidden"]);
    assert_eq!(["inside", "forbidden"].map(|name| example(&report, name).schedule.len()), [3, 3]);
    let vacuous = report.properties.iter().filter(|property| property.is_vacuous);
    assert_eq!(vacuous.map(|property| property.name).collect::<Vec<_>>(), ["never", "nowhere"]);
}

#[test]
fn a_scoped_counterexample_is_the_shortest_over_all_ways_into_the_scope() {
    // From the start 1, the scope is open at once and the fault three steps away. From the start 6,
    // the scope opens after one step, and the fault follows after one more.
    let properties = || {
        let opens = |_: &Table, configuration: Snapshot<'_, u8>| [1, 5].contains(configuration.state(0));
        vec![Property::within("scoped", "", (opens, |_, _| true), first_is_not::<7>, &[])]
    };
    let edges = [(1, 2), (2, 3), (3, 7), (6, 5), (5, 7)].map(|(from, to)| ([from, 0], [to, 0]));
    let table = Table { properties, starts: vec![vec![1, 6], vec![0]], ..Table::of(&edges, 0) };
    assert_eq!(example(&search(table.instance()), "scoped").schedule.len(), 2);
}

#[test]
fn a_schedule_that_breaks_nothing_is_not_confirmed() {
    let confirms = |table: Table, name, steps| {
        confirm(&table.instance(), name, &[0, 0], &vec![[0, 1]; steps], &Limits::default()).unwrap().is_some()
    };
    let path = || Table { properties: scoped, ..Table::along(&[0, 1, 2, 3, 4, 5], 6) };
    assert_eq!(
        [0, 1, 2, 3, 4].map(|steps| confirms(path(), "inside", steps)),
        [false, false, false, true, false]
    );
    assert_eq!(
        [1, 2, 3, 4, 5].map(|steps| confirms(path(), "forbidden", steps)),
        [false, false, true, true, false]
    );
    assert!(!confirms(path(), "before", 1) && !confirms(path(), "after", 5));
    assert_eq!([4, 5].map(|steps| confirms(path(), "stabilises", steps)), [false, true]);
    assert_eq!([4, 5].map(|steps| confirms(path(), "consistent", steps)), [false, true]);
    assert_eq!([0, 1].map(|steps| confirms(Table::along(&[0, 1, 2, 1], 0), "silent", steps)), [false, true]);

    let from_1 = || Table {
        properties: || {
            vec![Property::every_step("from-1", "", first_is::<1>, |_, _, pair, _| Err(Fault::new("", pair)))]
        },
        ..path()
    };
    assert_eq!([1, 2, 3].map(|steps| confirms(from_1(), "from-1", steps)), [false, true, false]);

    let attempt =
        |name, pair, limits| confirm(&path().instance(), name, &[0, 0], &[pair], &limits).unwrap_err();
    assert_eq!(attempt("silent", [1, 1], Limits::default()), "agents 1 and 1 cannot meet");
    assert!(attempt("unheard-of", [0, 1], Limits::default()).contains("has no property"));
    assert!(attempt("silent", [0, 1], limits(|it| it.configurations = Some(2))).contains("limit of 2"));
}

#[test]
fn false_declarations_are_caught() {
    let fails = |table: Table| violated(&search(table.instance())) == ["declarations"];
    let path = || Table::along(&[0, 1, 2], 1);
    assert!(fails(Table { is_idle: |classes, _| classes == [0, 0], ..path() }));
    assert!(fails(Table { is_idle: |_, when_correct| when_correct, ..path() }));
    assert!(!fails(Table { is_idle: |classes, _| classes == [2, 2], ..path() }));
    assert!(!fails(Table { is_idle: |_, when_correct| when_correct, least: 2, ..path() }));

    let with_rule = |place: usize, rule| {
        let mut table = path();
        table.transitions[place].2 = rule;
        table
    };
    assert!(fails(with_rule(0, Some("quiet"))) && !fails(with_rule(1, Some("quiet"))));
    assert!(fails(with_rule(0, None)) && fails(with_rule(0, Some("unannounced"))));
    assert!(fails(Table::along(&[0, 1, 1], 1)), "a rule that changes nothing");
    assert!(fails(Table::along(&[0, 8], 1)) && !fails(Table::along(&[0, 7], 1)), "too many classes");
}

#[test]
fn a_search_that_is_cut_never_holds() {
    let leader = Arc::new(instance(Leader { dimension: 2 }, generated(4, 2)));
    let all = check(&leader, &Limits::default()).configurations;
    let cuts = [
        (limits(|it| it.configurations = Some(all - 1)), Cut::Configurations(all - 1)),
        (limits(|it| it.time = Some(Duration::ZERO)), Cut::Time(Duration::ZERO)),
        (limits(|it| it.memory = Some(1 << 20)), Cut::Memory(1 << 20)),
    ];
    for (mut limits, cut) in cuts {
        for single_thread in [false, true] {
            limits.single_thread = single_thread;
            let report = check(&leader, &limits);
            assert!(report.properties.iter().all(|property| property.verdict == Verdict::Inconclusive));
            assert_eq!(
                (report.verdict().to_string(), report.cut),
                ("inconclusive".into(), Some(cut.clone()))
            );
        }
    }
    let roomy = limits(|it| {
        (it.configurations, it.time, it.memory) = (Some(all), Some(Duration::MAX), Some(usize::MAX));
    });
    assert_eq!(check(&leader, &roomy).verdict(), Verdict::Holds);
    assert_eq!(Cut::Memory(3 << 20).to_string(), "the search reached its memory limit of 3 MiB");
}

#[test]
fn a_cut_stops_both_searches() {
    let endless = Arc::new(instance(Epidemic { contacts: 3 }, generated(30, 1)));
    assert_eq!(check(&endless, &limits(|it| it.configurations = Some(20_000))).configurations, 20_000);
}

#[test]
fn too_many_starts_or_states_are_a_cut_too() {
    let starts = check(
        &Arc::new(instance(VectorProtocol, generated(9, 2))),
        &limits(|it| it.configurations = Some(99)),
    );
    assert_eq!((starts.verdict(), starts.configurations), (Verdict::Inconclusive, 99));
    let states = check(&Arc::new(instance(VectorProtocol, generated(2, 16))), &Limits::default());
    assert_eq!((states.verdict(), states.cut), (Verdict::Inconclusive, Some(Cut::AgentStates)));
}

#[test]
fn a_violation_stands_though_the_search_was_cut() {
    let printed = Arc::new(instance(PrintedLeader { dimension: 2 }, generated(6, 2)));
    let report = check(&printed, &limits(|it| it.configurations = Some(500)));
    assert_eq!((report.verdict(), violated(&report)), (Verdict::Violated, vec!["consistent"]));
    assert!(report.properties.iter().all(|property| property.verdict != Verdict::Holds));
}

#[test]
fn a_transition_that_is_no_function_gets_no_verdict() {
    // It gives itself away only long after the search has first seen the meeting.
    static CALLS: AtomicU32 = AtomicU32::new(0);
    let fickle = Table::of(&[], 0).instance().altered(|_, u, v, _| {
        (*u == 0 && CALLS.fetch_add(1, Ordering::Relaxed) < 5000).then(|| (*u, *v) = (1, 1)).map(|()| "step")
    });
    let report = check(&Arc::new(fickle), &limits(|it| it.single_thread = true));
    assert!(matches!((report.verdict(), report.cut), (Verdict::Inconclusive, Some(Cut::Breach(_)))));
}

#[test]
fn a_property_on_request_is_left_out_until_then() {
    let table = Table {
        properties: || vec![Property::always("strict", "", first_is_not::<1>).on_request()],
        ..Table::along(&[0, 1], 1)
    };
    assert_eq!(search(table.clone().instance()).verdict(), Verdict::Holds);
    assert_eq!(violated(&search(requesting(table.clone(), table.world(), &["strict"]))), ["strict"]);
}

#[test]
fn what_cannot_be_searched_is_refused() {
    let refusal = |table: Table, world, choices| {
        Instance::new(Arc::new(table), Arc::new(world), StartSet::new(choices, ""), &[]).err()
    };
    let (plain, pair) = (|| Table::of(&[], 0), || generated(2, 1));
    assert!(refusal(plain(), generated(65, 1), vec![vec![0]; 65]).unwrap().contains("at most 64 agents"));
    assert_eq!(refusal(plain(), generated(64, 1), vec![vec![0]; 64]), None);
    for choices in [vec![vec![0]], vec![vec![0], vec![]]] {
        assert!(refusal(plain(), pair(), choices).unwrap().contains("at least one initial state"));
    }
    let twice = Table { properties: || vec![Property::always("step", "", first_is_not::<1>)], ..plain() };
    assert!(refusal(twice, pair(), vec![vec![0]; 2]).unwrap().contains("two are called \"step\""));

    fn many<const COUNT: usize>() -> Vec<Property<Table>> {
        (0..COUNT).map(|place| Property::always(place.to_string().leak(), "", first_is_not::<1>)).collect()
    }
    assert_eq!(refusal(Table { properties: many::<28>, ..plain() }, pair(), vec![vec![0]; 2]), None);
    let too_many = refusal(Table { properties: many::<29>, ..plain() }, pair(), vec![vec![0]; 2]);
    assert!(too_many.unwrap().contains("at most 32"));
}
