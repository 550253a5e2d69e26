//! Exact expectations, against figures from an independent solver and against closed forms.

use spatial_pp_checks::{Chain, Cut, Expectation, Limits, Problem, World};
use spatial_pp_spec::Rational;
use spatial_pp_spec::protocols::election::{Election, Pairing};
use spatial_pp_spec::protocols::epidemic::Epidemic;
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::Leader;
use spatial_pp_spec::protocols::printed_leader::PrintedLeader;
use spatial_pp_spec::protocols::vector::VectorProtocol;

use crate::support::{at, from_one_start, generated, stabilising};
use crate::table::Table;

fn solve<P: Problem>(problem: P, world: World) -> Expectation {
    Chain::build(from_one_start(problem, world), &Limits::default()).unwrap().expectation().unwrap()
}

fn interactions<P: Problem>(problem: P, world: World) -> String {
    solve(problem, world).interactions.unwrap().to_string()
}

#[test]
fn the_reference_fractions() {
    assert_eq!(interactions(Epidemic { contacts: 1 }, generated(5, 1)), "25/3");
    assert_eq!(interactions(Epidemic { contacts: 2 }, generated(5, 1)), "431/30");
    assert_eq!(interactions(Leader { dimension: 1 }, generated(4, 1)), "67/6");
    assert_eq!(interactions(Leader { dimension: 2 }, generated(3, 2)), "15/2");
    assert_eq!(interactions(Leader { dimension: 2 }, generated(4, 2)), "329/18");
    assert_eq!(interactions(Leader { dimension: 2 }, generated(5, 2)), "285685/10368");
    assert_eq!(interactions(Greenish { dimension: 1 }, generated(4, 1)), "21/2");
    assert_eq!(interactions(Greenish { dimension: 1 }, generated(5, 1)), "1933/125");
    assert_eq!(interactions(VectorProtocol, generated(5, 1)), "50/3");
}

#[test]
fn vector_on_the_line_takes_twice_n_minus_one_harmonic_numbers() {
    for n in 2..=5 {
        let harmonic: Rational = (1..n).map(|i| Rational::fraction(1, i)).sum();
        let expected = Rational::integer(2 * (n - 1)) * harmonic;
        assert_eq!(solve(VectorProtocol, generated(n as usize, 1)).interactions, Some(expected));
    }
}

#[test]
fn cycles_are_solved() {
    // From 00, one step leads to 01 or 10; from there, half of the pairs go back and half finish.
    let table = Table::of(&[([0, 0], [0, 1]), ([0, 1], [0, 0]), ([1, 0], [2, 2])], 2);
    assert_eq!(interactions(table, generated(2, 1)), "4");
    // Storm gives the same from the exported chain.
    assert_eq!(interactions(stabilising(1), generated(2, 1)), "11");
}

#[test]
fn the_mean_is_infinite_if_a_run_can_go_round_for_ever() {
    let table = Table {
        starts: vec![vec![0], vec![1]],
        ..Table::of(&[([0, 1], [5, 5]), ([1, 0], [2, 2]), ([2, 2], [6, 6]), ([6, 6], [2, 2])], 5)
    };
    let expectation = solve(table, generated(2, 1));
    assert_eq!(expectation.interactions, None);
    assert_eq!(expectation.probabilities, [("correct", Rational::fraction(1, 2))]);
}

#[test]
fn probabilities_of_events() {
    // With two agents and one toss, the one with tails reads heads, and leads alone.
    let election =
        |log_n, n| solve(Election { log_n, pairing: Pairing::Always }, generated(n, 1)).probabilities;
    assert_eq!(election(1, 2), [("correct", Rational::ONE), ("unique_leader", Rational::ONE)]);
    // With three, the agent without a coin reads heads half of the time, and then there are two.
    assert_eq!(election(1, 3)[1].1, Rational::fraction(1, 2));
    assert_eq!(election(2, 3)[1].1, Rational::fraction(3, 4));
    let printed = solve(PrintedLeader { dimension: 1 }, at(&[[0], [3], [-5]]));
    assert!(Rational::ZERO < printed.probabilities[0].1 && printed.probabilities[0].1 < Rational::ONE);
}

#[test]
fn a_range_changes_who_is_drawn() {
    // On a path of three, each of the two links is drawn half of the time.
    let path = at(&[[0], [1], [2]]).with_range(Rational::ONE).unwrap();
    assert_eq!(interactions(Epidemic { contacts: 1 }, path), "4");
}

#[test]
fn the_chain_lists_its_transitions_and_respects_limits() {
    let instance = || from_one_start(Epidemic { contacts: 1 }, generated(3, 1));
    let mut chain = Chain::build(instance(), &Limits::default()).unwrap();
    assert_eq!((chain.configurations(), chain.pairs(), chain.transitions(0)), (4, 6, vec![(1, 2), (2, 2)]));
    assert_eq!(chain.moves(0).unwrap()[..2], [([0, 1], "turn-green", 1), ([1, 0], "turn-green", 1)]);

    let mut limits = Limits::default();
    limits.configurations = Some(3);
    assert_eq!(Chain::build(instance(), &limits).err(), Some(Cut::Configurations(3)));
}
