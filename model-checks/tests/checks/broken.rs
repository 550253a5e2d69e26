//! Every property fails for some deliberately broken protocol.

use spatial_pp_checks::{Instance, Problem, Verdict, World};
use spatial_pp_spec::protocols::buffer::{self, Buffer};
use spatial_pp_spec::protocols::election::{Coin, Election, Pairing, Status};
use spatial_pp_spec::protocols::epidemic::{self, Epidemic};
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::{self, Leader};
use spatial_pp_spec::protocols::printed_leader::PrintedLeader;
use spatial_pp_spec::protocols::self_stabilising::{SelfStabilising, State, Timed};
use spatial_pp_spec::protocols::vector::VectorProtocol;
use spatial_pp_spec::{Label, Protocol, Rational, Rule};

use crate::support::{at, example, generated, instance, requesting, search, stabilising, violated};

fn line() -> World {
    at(&[[0], [3], [-5]])
}

fn pair() -> World {
    at(&[[0], [3]])
}

/// The properties that fail when each result of `rule` is tampered with.
fn after<P: Problem>(
    problem: P,
    world: World,
    rule: Rule,
    tamper: fn(&[P::State; 2], [&mut P::State; 2]),
) -> Vec<&'static str> {
    violated(&search(instance(problem, world).altered(move |problem, u, v, query| {
        let (before, fired) = ([u.clone(), v.clone()], problem.interact(u, v, query));
        if fired == Some(rule) {
            tamper(&before, [u, v]);
        }
        fired.filter(|_| before != [u.clone(), v.clone()])
    })))
}

/// Where `rule` would fire, nothing happens.
fn without<P: Problem>(instance: Instance<P>, rule: Rule) -> Instance<P> {
    instance.altered(move |problem, u, v, query| {
        let (mut x, mut y) = (u.clone(), v.clone());
        let fired = problem.interact(&mut x, &mut y, query).filter(|&fired| fired != rule)?;
        (*u, *v) = (x, y);
        Some(fired)
    })
}

fn mirrored(state: &mut leader::State) {
    if let leader::State::Green(label) = state {
        *label = Label::from_signed_squares(&[-label.coordinate(0).signed_square()]);
    }
}

#[test]
fn the_printed_leader_gives_a_wrong_label_and_a_stuck_agent() {
    let report = search(instance(PrintedLeader { dimension: 1 }, line()));
    assert_eq!((report.verdict(), violated(&report)), (Verdict::Violated, vec!["consistent", "stabilises"]));
    let wrong = example(&report, "consistent");
    assert_eq!((wrong.schedule.as_slice(), wrong.cycle_from), ([[0, 1], [0, 2], [0, 2]].as_slice(), None));
    assert_eq!(wrong.fault.message, "agents 1 and 2 are 8 apart, but their labels are 2 apart");

    let report = search(instance(PrintedLeader { dimension: 2 }, generated(3, 2)));
    assert_eq!(example(&report, "consistent").schedule.len(), 3);
    let stuck = example(&report, "finishes");
    assert!(stuck.fault.message.ends_with("agent 2 is blue for ever"));
    assert_eq!(
        (stuck.schedule.as_slice(), stuck.fault.agents.as_slice()),
        ([[0, 1], [0, 2], [1, 2]].as_slice(), [2].as_slice())
    );
}

#[test]
fn one_contact_too_few() {
    let hasty = instance(Epidemic { contacts: 3 }, generated(4, 1))
        .altered(|_, u, v, query| Epidemic { contacts: 2 }.interact(u, v, query));
    let report = search(hasty);
    assert_eq!((violated(&report), example(&report, "consistent").schedule.len()), (vec!["consistent"], 2));

    let guessing = instance(Leader { dimension: 1 }, line()).altered(|leader, u, v, query| {
        if let leader::State::Leader { axes: axes @ 1 } = u
            && v.is_blue()
        {
            *axes = 0;
        }
        leader.interact(u, v, query)
    });
    assert!(violated(&search(guessing)).contains(&"consistent"));
}

#[test]
fn a_mirrored_label() {
    let failed = after(Leader { dimension: 1 }, line(), "multilaterate", |before, now| {
        now.into_iter()
            .zip(before)
            .filter(|(_, before)| before.is_blue())
            .for_each(|(state, _)| mirrored(state));
    });
    assert_eq!(failed, ["consistent", "stabilises"]);
}

#[test]
fn a_green_agent_that_changes() {
    assert!(
        after(Leader { dimension: 1 }, line(), "keep-contact", |_, [u, _]| mirrored(u)).contains(&"final")
    );
    let swap_token = |_: &[epidemic::State; 2], [u, _]: [&mut epidemic::State; 2]| {
        *u = epidemic::State::Green(epidemic::Token(9))
    };
    assert_eq!(after(Epidemic { contacts: 1 }, pair(), "turn-green", swap_token), ["final"]);
}

#[test]
fn greenish_without_its_rule_has_more_than_two_exceptions() {
    let report = search(without(
        requesting(Greenish { dimension: 1 }, generated(4, 1), &["two-exceptions"]),
        "resolve-mirrors",
    ));
    assert_eq!(violated(&report), ["two-exceptions"]);
    assert_eq!(
        search(requesting(Greenish { dimension: 1 }, at(&[[0], [1], [2], [3], [5]]), &["two-exceptions"]))
            .verdict(),
        Verdict::Holds
    );
}

#[test]
fn min_for_max() {
    let minimum = instance(VectorProtocol, line()).altered(|_, u, v, query| {
        let proposed = &v[0] - query.component(0);
        (proposed < u[0]).then(|| u[0] = proposed).map(|()| "raise")
    });
    // The smallest offset spreads just as well, so only the facts can tell.
    assert_eq!(
        violated(&search(minimum)),
        ["never-decreases", "largest-offset-constant", "holders-agree", "largest-offset-spreads"]
    );
}

#[test]
fn a_vector_rule_that_stops_short() {
    let timid = instance(VectorProtocol, line()).altered(|vector, u, v, query| {
        (&v[0] - query.component(0) - &u[0] > Rational::ONE).then(|| vector.interact(u, v, query)).flatten()
    });
    assert_eq!(violated(&search(timid)), ["consistent", "largest-offset-spreads", "stabilises"]);
}

#[test]
fn an_unfair_or_fickle_election() {
    let election = Election { log_n: 1, pairing: Pairing::Always };
    assert_eq!(after(election, pair(), "pair-coins", |_, [_, v]| v.coin = Coin::Heads), ["balanced-coins"]);
    assert_eq!(after(election, pair(), "become-leader", |_, [_, v]| v.status = Status::Leader), ["final"]);
}

#[test]
fn a_reset_can_miss_an_agent_and_must_spread() {
    assert_eq!(
        violated(&search(requesting(Buffer { half: 2 }, line(), &["reset-reaches-everybody"]))),
        ["reset-reaches-everybody"]
    );
    assert_eq!(
        search(requesting(Buffer { half: 2 }, pair(), &["reset-reaches-everybody"])).verdict(),
        Verdict::Holds
    );
    assert_eq!(
        after(Buffer { half: 2 }, pair(), "spread-reset", |_, [u, _]| *u = buffer::State::Line(2)),
        ["red-spreads"]
    );
}

#[test]
fn each_property_of_the_reset_catches_its_own_fault() {
    let broken = |rule, tamper| after(stabilising(1), pair(), rule, tamper);
    assert_eq!(broken("labels-disagree", |_, [u, _]| *u = State::Buffering(2)), ["anomaly-resets"]);
    assert_eq!(broken("spread-reset", |_, [u, _]| *u = State::Buffering(2)), ["red-spreads"]);
    let keeps_a_coin = |_: &[State; 2], now: [&mut State; 2]| {
        now.into_iter()
            .zip([Coin::Heads, Coin::Tails])
            .for_each(|(state, coin)| *state = State::Electing { coin, toss: 1, waited: 0 });
    };
    assert_eq!(broken("depart-together", keeps_a_coin), ["leaves-clean", "clean-restart"]);

    let two_heads = broken("pair-coins", |_, [_, v]| {
        if let State::Electing { coin, .. } = v {
            *coin = Coin::Heads;
        }
    });
    assert!(two_heads.contains(&"balanced-coins"));
    let misplaced = broken("open-axis", |_, now| {
        for state in now {
            if let State::Localising { agent: leader::State::Green(label), .. } = state {
                *label = Label::origin().clone();
            }
        }
    });
    assert!(misplaced.contains(&"no-false-alarm"));
}

#[test]
fn a_needless_alarm_ends_every_localisation() {
    let nervous = instance(stabilising(1), pair()).altered(|protocol, u, v, query| {
        if u.label().is_some() && v.label().is_some() {
            (*u, *v) = (State::RESET, State::RESET);
            return Some("labels-disagree");
        }
        protocol.interact(u, v, query)
    });
    let expected = [
        "anomaly-resets",
        "no-false-alarm",
        "stays-localised",
        "localised-is-silent",
        "stabilises",
        "silent",
        "declarations",
    ];
    assert_eq!(violated(&search(nervous)), expected);
}

/// The table "What each rule is for" in `docs/findings.md`.
#[test]
fn no_anomaly_repair_or_buffer_rule_can_be_taken_out() {
    let without = |rule| violated(&search(without(instance(stabilising(1), pair()), rule)));
    assert_eq!(
        without("labels-disagree"),
        ["consistent", "anomaly-resets", "silent-is-localised", "stabilises"]
    );
    assert_eq!(without("contacts-misfit"), ["anomaly-resets", "silent-is-localised", "stabilises"]);
    assert_eq!(without("deadline"), ["anomaly-resets", "silent-is-localised", "stabilises"]);
    assert_eq!(
        without("spread-reset"),
        ["red-spreads", "clean-restart", "silent-is-localised", "stabilises"]
    );
    assert_eq!(without("progress"), ["clean-restart", "silent-is-localised", "stabilises"]);
    assert_eq!(without("depart-together"), ["clean-restart", "silent-is-localised", "stabilises"]);
    assert_eq!(without("follow-out"), ["silent-is-localised", "stabilises"]);

    let unrepaired = |protocol| violated(&search(instance(protocol, pair())));
    assert_eq!(
        unrepaired(SelfStabilising { timed: Timed::Blue, ..stabilising(1) }),
        ["silent-is-localised", "stabilises"]
    );
    let election = Election { pairing: Pairing::Always, ..stabilising(1).election };
    assert_eq!(unrepaired(SelfStabilising { election, ..stabilising(1) }), ["localised-is-silent"]);
}
