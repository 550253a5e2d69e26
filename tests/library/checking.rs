//! `check` and `expect`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use spatial_pp::protocols::election::{Election, Pairing};
use spatial_pp::protocols::greenish::Greenish;
use spatial_pp::protocols::leader::{Leader, State};
use spatial_pp::protocols::printed_leader::PrintedLeader;
use spatial_pp::protocols::vector::VectorProtocol;
use spatial_pp::{
    Cut, Ending, Engine, Error, Grid, Limits, Parameter, Population, Problem, Protocol, Rational, Setup,
    Varied, Verdict, check, expect, paper, run,
};

use crate::failure;

fn unchanged<P: Problem>(problem: P) -> Varied<P> {
    Varied::new(problem, |problem, u, v, query| problem.interact(u, v, query))
}

#[test]
fn a_failed_assertion_shows_the_schedule_and_a_command() -> Result<(), Error> {
    let line = || Population::points([[0], [3], [-5]]);
    let checked = check(paper::leader().printed()).on(line())?;
    insta::assert_snapshot!(failure(|| checked.assert_holds()));
    assert_eq!(checked.assert_violates("consistent").schedule, [[0, 1], [0, 2], [0, 2]]);
    assert!(failure(|| checked.assert_violates("final")).ends_with("the verdict is: holds"));
    assert!(failure(|| checked.assert_violates("tidy")).starts_with("no property \"tidy\""));
    Ok(())
}

#[test]
fn the_way_to_replay_names_a_start_that_a_run_would_not_draw() -> Result<(), Error> {
    let stuck = || Varied::new(VectorProtocol, |_, _, _, _| None);
    let message =
        failure(|| check(stuck()).on(Population::points([[0], [5]])).unwrap().assert_holds().verdict());
    assert!(message.contains(r#".starting_in("[[\"0\"],[\"6\"]]").schedule([])"#), "{message}");
    let replay = |start| run(stuck()).starting_in(start).schedule([]).on(Population::points([[0], [5]]));
    assert_eq!(replay(r#"[["0"],["6"]]"#)?.ending(), Ending::Wrong);
    assert_eq!(replay(r#"[["0"],["5"]]"#)?.ending(), Ending::Stabilised);
    Ok(())
}

#[test]
fn an_inconclusive_search_fails_its_assertion() -> Result<(), Error> {
    let limits = Limits::default().max_configurations(9);
    let limited = check(paper::leader()).limits(limits.clone());
    for checked in [limited.on(Population::generic(4, 2))?, limited.on(Grid::new(4, 2, 3))?] {
        assert_eq!((checked.cut(), checked.engines()), (Some(&Cut::Configurations(9)), &[][..]));
        assert!(failure(|| checked.assert_holds()).contains("inconclusive: the search reached its limit"));
    }
    let outcome = expect(paper::leader()).limits(limits).on(Population::generic(4, 2));
    assert_eq!(outcome.unwrap_err(), Error::Inconclusive(Cut::Configurations(9)));
    Ok(())
}

#[test]
fn a_progress_callback_can_cancel_a_grid() -> Result<(), Error> {
    let (mut limits, flag) = (Limits::default(), Arc::new(AtomicBool::new(false)));
    limits.cancel = Some(Arc::clone(&flag));
    limits.progress = Some(Arc::new(move |_, placements| {
        flag.fetch_or(placements > 3, Ordering::Relaxed);
    }));
    let checked = check(paper::leader()).limits(limits).on(Grid::new(4, 2, 9))?;
    assert_eq!((checked.verdict(), checked.cut()), (Verdict::Inconclusive, Some(&Cut::Cancelled)));
    Ok(())
}

#[test]
fn errors_have_kinds() {
    let three = || Population::generic(3, 2);
    let input =
        |outcome: Result<_, Error>, words| matches!(outcome, Err(Error::Input(text)) if text.contains(words));
    assert!(input(check(paper::leader()).on(Population::generic(1, 2)), "at least 2 agents"));
    assert!(input(check(paper::leader()).on(Population::generic(3, 0)), "at least one"));
    assert!(input(check(paper::leader().log_n(2)).on(three()), "does not apply"));
    assert!(input(check(paper::leader()).on(Grid::new(3, 2, 0)), "at least 1 point"));
    assert!(input(check(paper::leader()).on(Grid::new(40, 2, 3)), "3^80 placements"));
    assert!(input(check(unchanged(Leader { dimension: 3 })).on(three()), "varied was made for k = 3"));
    assert!(matches!(Population::read("no-such-file.csv"), Err(Error::File(_))));
    let panics = Varied::new(Leader { dimension: 2 }, |_, _, _, _| panic!("not yet"));
    assert!(matches!(check(panics).on(three()), Err(Error::Contract(text)) if text.ends_with("not yet")));
    let twice = Parameter::whole("c", "", 1..=2, |_, _| 1);
    let setup = Setup::with_parameters([twice.clone(), twice], |_| Leader { dimension: 2 });
    assert!(
        matches!(check(setup).on(three()), Err(Error::Contract(text)) if text.contains("two are called"))
    );
}

#[test]
fn a_variant_keeps_the_properties_and_can_be_compared_with_its_original() -> Result<(), Error> {
    let (leader, four) = (Leader { dimension: 2 }, || Population::generic(4, 2));
    let one_way = || {
        Varied::new(
            leader,
            |leader, u, v, query| if u.is_blue() { leader.interact(u, v, query) } else { None },
        )
    };
    check(one_way()).on(four())?.assert_holds();
    let mean = |setup: Setup| expect(setup).on(four()).map(|expected| expected.interactions().cloned());
    assert_eq!(mean(one_way().into())?, mean(leader.into())?.map(|mean| mean * Rational::integer(2)));

    let forgetful = Varied::new(leader, |leader, u, v, query| match (&*u, &*v) {
        (State::Green(_), State::Green(_)) => {
            *u = State::new_follower();
            Some("keep-contact")
        }
        _ => leader.interact(u, v, query),
    });
    check(forgetful).on(four())?.assert_violates("final");

    let election = Election { log_n: 2, pairing: Pairing::Always };
    let [own, varied] = [expect(election).on(four())?, expect(unchanged(election)).on(four())?];
    assert!(
        own.chance_of("unique_leader")
            .is_some_and(|chance| varied.chance_of("unique_leader") == Some(chance))
    );
    Ok(())
}

/// A wrapper has no symmetries, so its check really searches every placement.
#[test]
fn symmetries_change_no_verdict_and_no_failing_placement() -> Result<(), Error> {
    let (leader, printed) = (Leader { dimension: 2 }, PrintedLeader { dimension: 2 });
    let cases: [(Setup, Setup, Grid); 5] = [
        (leader.into(), unchanged(leader).into(), Grid::new(3, 2, 3)),
        (printed.into(), unchanged(printed).into(), Grid::new(3, 2, 3)),
        (Setup::from(leader).range(2), Setup::from(unchanged(leader)).range(2), Grid::new(3, 2, 3)),
        (paper::greenish(), unchanged(Greenish { dimension: 1 }).into(), Grid::new(4, 1, 4)),
        (paper::vector(), unchanged(VectorProtocol).into(), Grid::new(2, 2, 3)),
    ];
    for (own, wrapped, grid) in cases {
        let [reduced, whole] = [check(own).on(grid)?, check(wrapped).threads(1).on(grid)?];
        assert_eq!((reduced.verdict(), reduced.placements()), (whole.verdict(), whole.placements()));
        match whole.verdict() {
            Verdict::Holds => assert!(reduced.configurations() < whole.configurations()),
            _ => assert_eq!(reduced.positions(), whole.positions()),
        }
    }
    Ok(())
}

#[test]
fn a_grid_finds_a_fault_at_its_far_corner_and_leaves_the_other_properties_open() -> Result<(), Error> {
    let blind = Varied::new(Leader { dimension: 2 }, |leader, u, v, query| {
        if query.squared_distance() == 8.into() { None } else { leader.interact(u, v, query) }
    });
    let check = check(blind);
    check.on(Grid::new(2, 2, 2))?.assert_holds();
    let checked = check.on(Grid::new(2, 2, 3))?;
    checked.assert_violates("finishes");
    assert_eq!(checked.positions()[1].to_string(), "(2, 2)");
    assert_eq!(checked.property("final").unwrap().verdict, Verdict::Inconclusive);
    Ok(())
}

#[test]
fn a_grid_goes_on_until_a_property_that_was_named_fails() -> Result<(), Error> {
    let named = |name| check(paper::leader().printed()).property(name).on(Grid::new(3, 2, 3));
    let wrong = named("consistent")?;
    wrong.assert_violates("consistent");
    check(paper::leader().printed())
        .on(wrong.positions().iter().cloned().collect::<Population>())?
        .assert_violates("consistent");

    // This one never fails, so the whole grid is searched, and the first failure of another is kept.
    let never = named("final")?;
    assert_eq!(
        (never.verdict(), never.property("final").unwrap().verdict),
        (Verdict::Violated, Verdict::Holds)
    );
    assert_ne!(never.property("consistent").unwrap().verdict, Verdict::Holds);
    assert_eq!(never.positions(), check(paper::leader().printed()).on(Grid::new(3, 2, 3))?.positions());
    Ok(())
}

#[test]
fn a_grid_leaves_out_disconnected_placements_and_says_so() -> Result<(), Error> {
    let checked = check(paper::vector().range(1)).on(Grid::new(3, 1, 4))?;
    assert!(checked.assert_holds().to_string().contains("that the range leaves connected"));
    Ok(())
}

#[test]
fn the_second_opinion_is_left_out_of_a_large_search_unless_it_is_demanded() -> Result<(), Error> {
    let engines =
        |n| check(paper::epidemic(2)).on(Population::generic(n, 1)).map(|checked| checked.engines().to_vec());
    assert_eq!([engines(4)?, engines(8)?], [vec![Engine::Stateright, Engine::Graph], vec![Engine::Graph]]);
    let alone = check(paper::epidemic(2)).engines([Engine::Stateright]).on(Population::generic(4, 1))?;
    assert_eq!(alone.assert_holds().engines(), [Engine::Stateright]);
    Ok(())
}

#[test]
fn an_expectation_that_is_not_certain_fails_its_assertion() -> Result<(), Error> {
    let expected = expect(paper::leader().printed()).on(Population::points([[0], [3], [-5]]))?;
    assert!(failure(|| expected.assert_stabilised()).contains("it ends correct with probability"));
    let one_of_many = expect(paper::vector()).on(Population::generic(3, 1))?;
    assert!(
        one_of_many.stabilises() && failure(|| one_of_many.assert_stabilised()).contains("several starts")
    );
    Ok(())
}
