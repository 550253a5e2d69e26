//! The plain model and the graph, each run alone, find the same.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use spatial_pp_checks::{Cut, Engine, Instance, Limits, Problem, Verdict, check_with};
use spatial_pp_spec::protocols::buffer::Buffer;
use spatial_pp_spec::protocols::election::{Election, Pairing};
use spatial_pp_spec::protocols::epidemic::Epidemic;
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::Leader;
use spatial_pp_spec::protocols::printed_leader::PrintedLeader;
use spatial_pp_spec::protocols::self_stabilising::{SelfStabilising, Timed};
use spatial_pp_spec::protocols::vector::{TolerantVector, VectorProtocol};

use crate::support::{at, example, from_one_start, generated, instance, requesting, stabilising};
use crate::table::Table;

/// Each property with the verdict that both engines give it.
#[track_caller]
fn agreed<P: Problem>(instance: Instance<P>) -> Vec<(&'static str, Verdict)> {
    let instance = Arc::new(instance);
    let answers = |engines: &[Engine]| {
        let report = check_with(&instance, engines, &Limits::default());
        assert_eq!((report.engines.as_slice(), &report.cut), (engines, &None));
        let verdicts: Vec<_> = report.properties.iter().map(|each| (each.name, each.verdict)).collect();
        let vacuous: Vec<_> = report.properties.iter().map(|each| each.is_vacuous).collect();
        let witnesses: Vec<_> = report.rules.iter().map(|rule| rule.witness.as_ref().map(Vec::len)).collect();
        (verdicts, report.configurations, vacuous, witnesses)
    };
    let plain = answers(&[Engine::Stateright]);
    assert_eq!(plain, answers(&[Engine::Graph]));
    assert_eq!(plain, answers(&[Engine::Stateright, Engine::Graph]));
    plain.0
}

#[track_caller]
fn holds<P: Problem>(instance: Instance<P>) -> bool {
    agreed(instance).iter().all(|(_, verdict)| *verdict == Verdict::Holds)
}

#[test]
fn on_the_protocols_with_a_leader() {
    for dimension in 1..=3 {
        assert!(holds(instance(Epidemic { contacts: dimension }, generated(4, 1))));
        assert!(holds(instance(Leader { dimension }, generated(4, dimension))));
        assert!(holds(instance(Greenish { dimension }, generated(4, dimension))));
        assert!(!holds(instance(PrintedLeader { dimension }, generated(4, dimension))));
    }
    let path = at(&[[0], [3], [-4]]).with_range(4.into()).unwrap();
    assert!(!holds(instance(Leader { dimension: 1 }, path)));
    // Nobody meets, so both must find the properties of meetings and of green pairs vacuous.
    let apart = at(&[[0], [9]]).with_range(4.into()).unwrap();
    assert!(!holds(instance(Leader { dimension: 1 }, apart.clone())));
    agreed(instance(Table { starts: vec![vec![0]; 2], ..Table::random(1, 4) }, apart));
}

#[test]
fn on_the_vector_protocols() {
    assert!(holds(instance(VectorProtocol, generated(3, 2))));
    assert!(holds(instance(TolerantVector { tolerance: 1.into() }, generated(4, 1))));
}

#[test]
fn on_self_stabilising_and_its_parts() {
    for pairing in [Pairing::Always, Pairing::WhileTossing] {
        assert!(holds(instance(Election { log_n: 2, pairing }, generated(3, 1))));
    }
    assert!(holds(instance(Buffer { half: 2 }, generated(3, 1))));
    assert!(!holds(requesting(Buffer { half: 2 }, generated(3, 1), &["reset-reaches-everybody"])));

    let (repaired, election) = (stabilising(1), Election { log_n: 1, pairing: Pairing::Always });
    assert!(holds(instance(repaired, generated(2, 1))));
    assert!(holds(from_one_start(repaired, generated(3, 1))));
    assert!(!holds(instance(SelfStabilising { election, timed: Timed::Blue, ..repaired }, generated(2, 1))));
}

#[test]
fn on_random_protocols() {
    let mut seen = BTreeSet::new();
    for seed in 0..300 {
        seen.extend(agreed(Table::random(seed, 4).instance()));
    }
    // Each of the twelve properties has been seen both to hold and to fail.
    assert_eq!(seen.len(), 24, "{seen:?}");
}

#[test]
fn on_random_protocols_with_coins_goals_and_graphs() {
    let mut seen = BTreeSet::new();
    for seed in 0..100 {
        let table = Table::tossing(seed, 2 + seed as usize % 3);
        let verdicts = agreed(table.clone().instance());
        assert_eq!(verdicts, agreed(Table { are_alike: true, ..table.clone() }.instance()));
        seen.extend(
            verdicts.into_iter().chain(agreed(instance(table.clone(), table.world_with_graph(seed)))),
        );
    }
    for name in ["stabilises", "silent", "consistent", "meeting", "from", "reaches"] {
        assert!(
            [Verdict::Holds, Verdict::Violated].iter().all(|&verdict| seen.contains(&(name, verdict))),
            "{name}"
        );
    }
}

#[test]
fn threads_change_nothing_in_the_graph() {
    let report = |threads| {
        let mut instance = instance(PrintedLeader { dimension: 1 }, generated(7, 1));
        instance.any.threads = threads;
        check_with(&Arc::new(instance), &[Engine::Graph], &Limits::default())
    };
    let alone = report(1);
    assert!(alone.configurations > 20_000 && alone.verdict() == Verdict::Violated);
    assert_eq!(format!("{alone:?}"), format!("{:?}", report(3)));
}

#[test]
fn each_alone_gives_the_cycle_of_a_run_that_never_falls_silent() {
    for engine in [Engine::Stateright, Engine::Graph] {
        let report = check_with(
            &Arc::new(Table::along(&[0, 1, 2, 3, 1], 0).instance()),
            &[engine],
            &Limits::default(),
        );
        let lasso = example(&report, "silent");
        assert_eq!((lasso.cycle_from, lasso.schedule.len()), (Some(1), 4), "{engine:?}");
    }
}

#[test]
fn each_alone_finds_a_rare_coin_even_in_a_rule_of_the_paper() {
    for engine in [Engine::Stateright, Engine::Graph] {
        let calls = AtomicUsize::new(1);
        let tossing =
            instance(Epidemic { contacts: 1 }, generated(2, 1)).altered(move |rule, u, v, query| {
                let is_lazy = calls.fetch_add(1, Ordering::Relaxed) > 2000;
                if is_lazy { None } else { spatial_pp_spec::Protocol::interact(rule, u, v, query) }
            });
        let cut = check_with(&Arc::new(tossing), &[engine], &Limits::default()).cut;
        assert!(matches!(cut, Some(Cut::Breach(_))), "{engine:?}: {cut:?}");
    }
}

/// Without a property of paths, the graph keeps one edge for each configuration until it sees a cycle of states.
#[test]
fn on_protocols_that_undo_a_change_late_or_never() {
    let mut verdicts = BTreeSet::new();
    for seed in 0..120 {
        let mut table = Table { are_alike: seed % 3 == 0, properties: Vec::new, ..Table::tossing(seed, 3) };
        table.transitions.retain(|(before, after, _)| before[0] <= after[0] && before[1] <= after[1]);
        // Only the highest state can be left downwards, by an initiator or by a responder.
        let ways_back = [([3, 3], [2, 3]), ([3, 3], [3, 1]), ([3, 2], [2, 3])];
        table
            .transitions
            .extend(ways_back.get(seed as usize % 4).map(|&(from, to)| (from, to, Some("step"))));
        verdicts.extend(agreed(table.instance()).into_iter().map(|(name, it)| (name, it == Verdict::Holds)));
    }
    assert!(
        ["silent", "stabilises"]
            .iter()
            .all(|&name| [true, false].iter().all(|&it| verdicts.contains(&(name, it))))
    );
}

/// One move out of state 4 leads back, and the other to silence. Only the first is kept if the cycle is overlooked.
/// The way back is the last thing that the search learns.
#[test]
fn a_cycle_of_either_agent_in_either_role_is_seen_before_edges_are_dropped() {
    for (waiting, is_reversed) in [(0, false), (0, true), (1, false), (1, true)] {
        // The waiting agent stays in state 7, and the last, which gives the way out, in state 6.
        let roles = |own: u8| if is_reversed { [own, 7] } else { [7, own] };
        let steps =
            (0..4).map(|own| (own, own + 1)).chain([(4, 3)]).map(|(from, to)| (roles(from), roles(to)));
        let transitions = Vec::from_iter(steps.chain([([4, 6], [5, 6]), ([0, 6], [5, 6])]));
        let mut starts = vec![vec![0], vec![0], vec![6]];
        starts[waiting] = vec![7];
        assert!(holds(Table { starts, ..Table::of(&transitions, 5) }.instance()));
    }
}
