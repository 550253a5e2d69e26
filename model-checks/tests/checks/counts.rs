//! Searches on counts find what searches of ordered configurations find.

use std::collections::BTreeSet;
use std::sync::Arc;

use spatial_pp_checks::engine::AnyChain;
use spatial_pp_checks::judge::approximate;
use spatial_pp_checks::{
    Cut, Engine, Fault, Instance, Limits, Problem, Property, Report, Until, Verdict, check, check_with,
    confirm,
};
use spatial_pp_spec::Rational;
use spatial_pp_spec::protocols::buffer::Buffer;
use spatial_pp_spec::protocols::election::{Election, Pairing};

use crate::support::{at, example, from_one_start, generated, instance, no_coins, requesting};
use crate::table::Table;

fn by_graph<P: Problem>(instance: Instance<P>) -> Report<P::State> {
    check_with(&Arc::new(instance), &[Engine::Graph], &Limits::default())
}

/// The reduced search, once it has agreed with the other on verdicts, counts, depths and expectations.
#[track_caller]
fn agreed<P: Problem + Clone>(problem: P, n: usize, requested: &[&str]) -> Report<P::State> {
    let all_starts = || requesting(problem.clone(), generated(n, 1), requested);
    let apart = |mut instance: Instance<P>| {
        instance.any = instance.any.without_symmetry().unwrap();
        instance
    };
    let (reduced, ordered) =
        (check(&Arc::new(all_starts()), &Limits::default()), by_graph(apart(all_starts())));
    assert_eq!(reduced.cut, None);
    for property in &reduced.properties {
        let Some(example) = &property.counterexample else { continue };
        let confirmed =
            confirm(&all_starts(), property.name, &example.start, &example.schedule, &Limits::default());
        assert!(matches!(confirmed, Ok(Some(_))), "{}", property.name);
    }
    let answers = |report: &Report<P::State>| {
        let properties = report.properties.iter().map(|each| (each.verdict, each.is_vacuous));
        let witnesses = report.rules.iter().map(|rule| rule.witness.as_ref().map(Vec::len));
        (report.exact_configurations.clone(), properties.collect::<Vec<_>>(), witnesses.collect::<Vec<_>>())
    };
    assert_eq!(answers(&reduced), answers(&ordered));
    assert!(reduced.classes.is_some() && ordered.classes.is_none());

    let one_start = || from_one_start(problem.clone(), generated(n, 1));
    let [lumped, whole] = [one_start(), apart(one_start())].map(|instance| {
        let chain = AnyChain::new(instance.any, &Limits::default()).unwrap();
        // Elimination on long cycles would take too long.
        let expectation = (n <= 3 || P::NAME != "table").then(|| chain.expectation(Until::Silent).unwrap());
        (chain.census().0, expectation.map(|each| (each.interactions, each.probabilities)))
    });
    assert_eq!(lumped, whole);
    reduced
}

#[test]
fn on_the_election_and_the_buffer() {
    for n in 2..=4 {
        for pairing in [Pairing::Always, Pairing::WhileTossing] {
            assert_eq!(agreed(Election { log_n: 2, pairing }, n, &[]).verdict(), Verdict::Holds);
        }
    }
    assert_eq!(agreed(Buffer { half: 1 }, 3, &["reset-reaches-everybody"]).verdict(), Verdict::Violated);
}

#[test]
fn on_random_protocols_whose_cycles_bring_every_agent_back() {
    let (mut seen, mut cycles) = (BTreeSet::new(), 0);
    for seed in 0..200 {
        let table = Table { are_alike: true, ..Table::random(seed, 5) };
        for property in agreed(table.clone(), table.starts.len(), &[]).properties {
            seen.insert((property.name, property.verdict));
            let Some(example) = property.counterexample else { continue };
            let after = |steps: usize| {
                let (world, mut states) = (table.world(), example.start.clone());
                example.schedule[..steps]
                    .iter()
                    .for_each(|&pair| _ = world.step(&table, &mut states, pair, None, &no_coins()));
                states
            };
            assert!(example.start.iter().zip(&table.starts).all(|(state, choices)| choices.contains(state)));
            if let Some(first) = example.cycle_from {
                assert_eq!(after(first), after(example.schedule.len()), "{seed}");
                cycles += 1;
            }
        }
    }
    assert!(seen.len() == 24 && cycles > 20, "{seen:?}, {cycles}");
}

#[test]
fn a_class_that_only_exchanges_states_is_not_silent() {
    let table = Table {
        are_alike: true,
        starts: vec![vec![0]; 3],
        ..Table::of(&[([0, 0], [1, 2]), ([1, 2], [2, 1])], 0)
    };
    let report = agreed(table, 3, &[]);
    assert_eq!((report.classes, example(&report, "silent").schedule.len()), (Some(2), 3));
}

#[test]
fn the_reference_figures_of_the_election() {
    for (n, classes, configurations, mean, unique) in
        [(5, 1406, 113_751, 27.935_733, 0.438_658_05), (6, 5161, 1_868_751, 33.794_749, 0.418_947_86)]
    {
        let election = Election { log_n: 3, pairing: Pairing::WhileTossing };
        let chain = AnyChain::new(from_one_start(election, generated(n, 1)).any, &Limits::default()).unwrap();
        assert_eq!(chain.census(), (configurations.into(), Some(classes)));
        let expectation = chain.expectation(Until::Silent).unwrap();
        assert!((approximate(&expectation.interactions.unwrap()) - mean).abs() < 1e-6);
        assert!((approximate(&expectation.probabilities[1].1) - unique).abs() < 1e-8);
    }
}

#[test]
fn configurations_stay_exact_beyond_a_machine_word() {
    let table = Table { are_alike: true, starts: vec![vec![0, 1]; 200], ..Table::of(&[([0, 1], [1, 1])], 0) };
    let report = by_graph(table.instance());
    let all: Rational = (0..200).map(|_| Rational::integer(2)).product();
    assert_eq!(
        (report.exact_configurations, report.configurations, report.classes),
        (all, usize::MAX, Some(201))
    );
}

#[test]
fn a_range_keeps_agents_apart() {
    let path = at(&[[0], [1], [2]]).with_range(1.into()).unwrap();
    assert_eq!(by_graph(instance(Buffer { half: 1 }, path)).classes, None);
}

/// Each of these is true of the one configuration of each class that the search keeps, and false of another.
#[test]
fn a_false_declaration_is_caught() {
    fn unless(fails: bool) -> Result<(), Fault> {
        if fails { Err(Fault::new("it fails", [])) } else { Ok(()) }
    }
    let partial: [fn() -> Vec<Property<Table>>; 6] = [
        || vec![Property::always("p", "", |_, all| unless(*all.state(4) == 1 && *all.state(5) == 0))],
        || {
            vec![Property::every_pair("p", "", |_, _, pair, states| {
                unless(pair == [3, 7] && states == [&1, &1])
            })]
        },
        || vec![Property::every_meeting("p", "", |_, it| unless(it.pair[0] == 9 && it.rule.is_some()))],
        || vec![Property::reaches("p", "", |_, all| all.state(2) > all.state(8), |_, _| false)],
        || {
            vec![Property::every_step(
                "p",
                "",
                |_, all| all.state(2) > all.state(8),
                |_, _, _, _| unless(true),
            )]
        },
        || {
            vec![Property::within(
                "p",
                "",
                (|_, _| true, |_, _| true),
                |_, all| unless(all.state(2) > all.state(8)),
                &[],
            )]
        },
    ];
    for properties in partial {
        let table = |are_alike| Table {
            are_alike,
            properties,
            starts: vec![vec![0]; 10],
            ..Table::of(&[([0, 0], [0, 1])], 0)
        };
        assert_eq!(by_graph(table(false).instance()).verdict(), Verdict::Violated);
        let report = by_graph(table(true).instance());
        assert!(
            matches!(&report.cut, Some(Cut::Breach(why)) if why.contains("`p` tells them apart")),
            "{:?}",
            report.cut
        );
    }
}

#[test]
fn every_agent_is_tried_in_every_state_of_the_end() {
    let properties = || {
        vec![Property::at_silence("p", "", |_, all| {
            if *all.state(111) == 0 { Err(Fault::new("it is left", [])) } else { Ok(()) }
        })]
    };
    let table = Table {
        are_alike: true,
        properties,
        starts: vec![vec![0]; 300],
        ..Table::of(&[([0, 0], [0, 1])], 0)
    };
    assert!(matches!(by_graph(table.instance()).cut, Some(Cut::Breach(_))));
}

#[test]
fn a_false_declaration_is_caught_in_a_large_search_and_in_a_small_unguarded_one() {
    let properties = || {
        vec![Property::always("p", "", |_, all| {
            if all.state(0) > all.state(1) { Err(Fault::new("it is out of order", [])) } else { Ok(()) }
        })]
    };
    for (n, is_unguarded) in [(70, false), (10, true)] {
        let steps = Table::of(&[([0, 0], [0, 1]), ([1, 1], [1, 2])], 0);
        let table = Table { are_alike: true, is_unguarded, properties, starts: vec![vec![0]; n], ..steps };
        assert!(matches!(by_graph(table.instance()).cut, Some(Cut::Breach(_))), "{n}");
    }
}
