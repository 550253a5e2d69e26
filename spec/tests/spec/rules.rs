//! Each protocol on schedules short enough to follow by hand.

use proptest::prelude::*;
use spatial_pp_spec::protocols::buffer::{self, Buffer};
use spatial_pp_spec::protocols::election::{self, Coin, Election, Pairing, Status};
use spatial_pp_spec::protocols::epidemic::{self, Epidemic, Token};
use spatial_pp_spec::protocols::greenish::Greenish;
use spatial_pp_spec::protocols::leader::{self, Leader};
use spatial_pp_spec::protocols::printed_leader::{self, PrintedLeader};
use spatial_pp_spec::protocols::self_stabilising::{SelfStabilising, State, Timed};
use spatial_pp_spec::protocols::vector::{TolerantVector, VectorProtocol};
use spatial_pp_spec::{Contacts, Label, Protocol, Query, Rule, Vector, VectorQueries};

use crate::support::{contact, label, play, point, roots, seeded};

fn on_line(places: &[i64]) -> Vec<Vector> {
    places.iter().map(|&x| point(&[x])).collect()
}

fn in_plane(places: &[[i64; 2]]) -> Vec<Vector> {
    places.iter().map(|place| point(place)).collect()
}

fn named(rules: Vec<Option<Rule>>) -> String {
    rules.iter().map(|rule| rule.unwrap_or("-")).collect::<Vec<_>>().join(" ")
}

/// The rule and the states after one interaction of agents 3 apart.
fn meet<P: Protocol>(protocol: &P, mut states: [P::State; 2]) -> (Option<Rule>, [P::State; 2]) {
    (play(protocol, &on_line(&[0, 3]), &mut states, &[[0, 1]])[0], states)
}

fn led(n: usize) -> Vec<leader::State> {
    [leader::State::NEW_LEADER].into_iter().chain((1..n).map(|_| leader::State::new_follower())).collect()
}

#[test]
fn the_epidemic_counts_distinct_greens_in_either_role() {
    let blue = epidemic::State::Blue { token: Token(3), met: Default::default() };
    let mut states: Vec<_> = (0..3).map(|token| epidemic::State::Green(Token(token))).chain([blue]).collect();
    let rules = play(
        &Epidemic { contacts: 3 },
        &on_line(&[0; 4]),
        &mut states,
        &[[0, 3], [3, 0], [3, 1], [0, 1], [2, 3]],
    );
    assert_eq!(named(rules), "keep-contact - keep-contact - turn-green");
    assert_eq!(states[3], epidemic::State::Green(Token(3)));
}

#[test]
fn the_leader_opens_an_axis_only_for_an_agent_that_has_met_everybody() {
    let (positions, mut states) = (in_plane(&[[0, 0], [1, 2], [3, 3], [2, 4], [-1, -2]]), led(5));
    let schedule = [[0, 1], [0, 2], [0, 2], [3, 1], [3, 0], [1, 2], [3, 2], [2, 0], [4, 2]];
    let rules = play(&Leader { dimension: 2 }, &positions, &mut states, &schedule);
    assert_eq!(
        named(rules),
        "open-axis keep-contact - keep-contact multilaterate keep-contact - open-axis keep-contact"
    );
    let labels: Vec<_> =
        states.iter().filter_map(|state| Some(state.label()?.in_dimension(2).to_string())).collect();
    assert_eq!(labels, ["(0, 0)", "(√5, 0)", "(9√5/5, 3√5/5)", "(2√5, 0)"]);
    assert_eq!(states[0], leader::State::Leader { axes: 2 });
}

#[test]
fn contacts_off_the_open_axes_open_no_further_one() {
    let blue = leader::State::Blue(vec![contact(label(&[0, 3]), 18)].into());
    assert_eq!(
        meet(&Leader { dimension: 2 }, [leader::State::Leader { axes: 1 }, blue]).0,
        Some("keep-contact")
    );
}

fn printed(
    dimension: usize,
    positions: &[Vector],
    schedule: &[[usize; 2]],
) -> (String, Vec<printed_leader::State>) {
    let mut states = vec![printed_leader::State::Blue(Contacts::default()); positions.len()];
    states[0] = printed_leader::State::Leader { registered: 0 };
    (named(play(&PrintedLeader { dimension }, positions, &mut states, schedule)), states)
}

#[test]
fn the_pseudocode_approves_an_agent_that_has_met_only_the_leader() {
    let (rules, states) =
        printed(1, &on_line(&[0, 3, -5, 7]), &[[0, 1], [0, 2], [0, 2], [0, 3], [3, 0], [1, 3]]);
    assert_eq!(rules, "approve keep-contact approve keep-contact - multilaterate");
    assert_eq!([2, 3].map(|agent| states[agent].label()), [Some(&label(&[5])), Some(&label(&[7]))]);
}

#[test]
fn the_pseudocode_never_approves_an_agent_that_has_met_everybody() {
    let (rules, _) =
        printed(2, &in_plane(&[[0, 0], [3, 0], [0, 4]]), &[[0, 1], [0, 2], [1, 2], [0, 2], [1, 2]]);
    assert_eq!(rules, "approve keep-contact keep-contact - -");
}

#[test]
fn the_pseudocode_takes_any_consistent_position_and_stays_blue_without_one() {
    use printed_leader::State::{Blue, Green, Leader};
    let approve = |dimension, registered, list: Vec<_>| {
        meet(&PrintedLeader { dimension }, [Leader { registered }, Blue(list.into())])
    };
    assert_eq!(approve(2, 1, vec![contact(label(&[4, 0]), 25)]).1[1], Green(label(&[0, 3])));
    assert_eq!(
        approve(2, 1, vec![contact(label(&[1, 1]), 5)]).1[1],
        Green(label(&[3, 0])),
        "one of two mirror images"
    );
    let (rule, [leader, blue]) = approve(1, 1, vec![contact(label(&[9]), 1)]);
    assert_eq!((rule, leader, blue.label()), (Some("approve"), Leader { registered: 2 }, None));
    let full = vec![contact(label(&[9]), 1), contact(label(&[8]), 1)];
    assert_eq!(approve(1, 2, full).0, Some("keep-contact"), "the leader's list is full");
}

#[test]
fn greenish_agents_place_each_other_but_for_the_two_exceptions() {
    let (positions, mut states) = (on_line(&[0, 10, 2, 12, -7, 15]), led(6));
    let schedule = [[0, 1], [0, 2], [1, 3], [0, 4], [2, 4], [2, 3], [2, 5], [3, 4]];
    let rules = play(&Greenish { dimension: 1 }, &positions, &mut states, &schedule);
    assert_eq!(named(rules), "open-axis keep-contact keep-contact keep-contact - - - resolve-mirrors");
    assert_eq!([states[3].label(), states[4].label()], [Some(&label(&[12])), Some(&label(&[-7]))]);
}

#[test]
fn greenish_agents_in_space_place_each_other() {
    let positions = [[3, 1, 4], [-1, 5, 9]].map(|place| point(&place));
    let blue = |agent: usize, anchors: [[i64; 3]; 3]| {
        let measure = |at: [i64; 3]| spatial_pp_spec::Contact {
            label: label(&at),
            squared_distance: point(&at).squared_distance(&positions[agent]),
        };
        leader::State::Blue(anchors.map(measure).to_vec().into())
    };
    let mut states = [blue(0, [[0, 0, 0], [0, 2, 1], [5, 1, 0]]), blue(1, [[1, 1, 1], [2, 7, 3], [6, 2, 8]])];
    assert_eq!(
        named(play(&Greenish { dimension: 3 }, &positions, &mut states, &[[0, 1]])),
        "resolve-mirrors"
    );
    assert_eq!(states, positions.map(|position| leader::State::Green(position.into())));
}

#[test]
fn the_election_follows_the_papers_three_rules() {
    use {Coin::*, Status::*};
    let meet = |pairing, u, v| {
        let (rule, after) = meet(
            &Election { log_n: 2, pairing },
            [u, v].map(|(coin, status)| election::State { coin, status }),
        );
        (rule.unwrap_or("-"), after.map(|state| (state.coin, state.status)))
    };
    let repaired = |u, v| meet(Pairing::WhileTossing, u, v);
    assert_eq!(
        repaired((Neutral, Tossing(1)), (Neutral, Follower)),
        ("pair-coins", [(Heads, Tossing(1)), (Tails, Follower)])
    );
    assert_eq!(repaired((Neutral, Leader), (Neutral, Tossing(2))).0, "pair-coins");
    assert_eq!(
        repaired((Tails, Tossing(1)), (Heads, Leader)),
        ("toss-heads", [(Tails, Tossing(2)), (Heads, Leader)])
    );
    assert_eq!(repaired((Tails, Tossing(2)), (Heads, Leader)).1[0].1, Leader);
    assert_eq!(
        repaired((Neutral, Tossing(2)), (Tails, Tossing(1))).1,
        [(Neutral, Follower), (Tails, Tossing(1))]
    );
    assert_eq!(repaired((Heads, Tossing(1)), (Neutral, Tossing(1))).0, "-");
    assert_eq!(repaired((Neutral, Leader), (Neutral, Follower)).0, "-");
    assert_eq!(meet(Pairing::Always, (Neutral, Leader), (Neutral, Follower)).0, "pair-coins");
}

#[test]
fn the_buffer_follows_the_papers_rules_in_either_role() {
    use buffer::State::*;
    let cases = [
        ([Line(2), Line(5)], [Line(3), Line(3)]),
        ([Line(5), Line(6)], [Line(6), Line(6)]),
        ([Line(6), Line(6)], [Fresh, Fresh]),
        ([Line(3), Old], [Line(1), Line(1)]),
        ([Line(1), Fresh], [Line(1), Line(1)]),
        ([Line(4), Old], [Fresh, Old]),
        ([Old, Fresh], [Old, Fresh]),
    ];
    for ([u, v], [x, y]) in cases {
        assert_eq!(
            [meet(&Buffer { half: 3 }, [u, v]).1, meet(&Buffer { half: 3 }, [v, u]).1],
            [[x, y], [y, x]]
        );
    }
}

#[test]
fn vector_raises_only_the_initiator_and_each_coordinate_alone() {
    let (positions, mut labels) = (in_plane(&[[1, 2], [4, 6]]), in_plane(&[[5, 5], [10, 1]]));
    assert_eq!(named(play(&VectorProtocol, &positions, &mut labels, &[[0, 1], [0, 1]])), "raise -");
    assert_eq!(labels, in_plane(&[[7, 5], [10, 1]]));

    let tolerant =
        |other| meet(&TolerantVector { tolerance: 2.into() }, [point(&[1]), point(&[other])]).1[0].clone();
    assert_eq!([tolerant(6), tolerant(7)], [point(&[1]), point(&[4])]);
    let error = point(&[1, -1]);
    assert_eq!(
        Query::<VectorQueries>::between(&positions[0], &positions[1], Some(&error)).vector(),
        point(&[4, 3])
    );
}

fn stabilising(dimension: usize, timed: Timed) -> SelfStabilising {
    let election = Election { log_n: 2, pairing: Pairing::WhileTossing };
    SelfStabilising {
        election,
        localisation: Leader { dimension },
        buffer: Buffer { half: 1 },
        deadline: 4,
        timed,
    }
}

fn localising(agent: leader::State, waited: u32) -> State {
    State::Localising { coin: Coin::Heads, agent, waited }
}

#[test]
fn a_round_leads_from_the_buffer_through_the_election_to_labels() {
    let mut states = [State::RESET, localising(leader::State::Green(roots(&[2])), 0)];
    let schedule = [[0, 1], [0, 1], [0, 1], [0, 1], [1, 0], [1, 0], [0, 1], [0, 1], [0, 1]];
    let rules = play(&stabilising(1, Timed::BlueAndElecting), &on_line(&[0, 3]), &mut states, &schedule);
    assert_eq!(
        named(rules),
        "spread-reset progress depart-together pair-coins toss-heads become-leader become-follower open-axis -"
    );
    assert_eq!([states[0].label(), State::FRESH.label()], [Some(&label(&[3])), None]);
    let leading =
        State::Localising { coin: Coin::Tails, agent: leader::State::Leader { axes: 1 }, waited: 0 };
    assert_eq!(states, [localising(leader::State::Green(label(&[3])), 0), leading]);
}

#[test]
fn each_anomaly_resets_both_agents() {
    let (protocol, green) =
        (stabilising(1, Timed::BlueAndElecting), |x| localising(leader::State::Green(label(&[x])), 0));
    let blue = |contacts: Vec<_>, waited| localising(leader::State::Blue(contacts.into()), waited);
    let reset = |cause| (Some(cause), [State::RESET, State::RESET]);
    assert_eq!(meet(&protocol, [green(1), green(5)]), reset("labels-disagree"));
    assert_eq!(
        meet(&protocol, [green(1), blue(vec![contact(label(&[20]), 1)], 0)]),
        reset("contacts-misfit")
    );
    assert_eq!(meet(&protocol, [blue(vec![], 3), blue(vec![], 0)]), reset("deadline"));
    assert_eq!(
        meet(&protocol, [blue(vec![], 2), blue(vec![], 0)]),
        (Some("count"), [blue(vec![], 3), blue(vec![], 1)])
    );
    assert_eq!(meet(&protocol, [green(1), blue(vec![], 1)]).1[1], blue(vec![contact(label(&[1]), 9)], 2));
    assert_eq!(
        meet(&protocol, [green(1), blue(vec![contact(label(&[0]), 16)], 3)]).1[1],
        green(4),
        "just in time"
    );
}

#[test]
fn only_the_repaired_protocol_times_an_electing_agent() {
    let electing = |waited| State::Electing { coin: Coin::Heads, toss: 1, waited };
    let green = State::Localising { coin: Coin::Neutral, agent: leader::State::NEW_LEADER, waited: 0 };
    let after = |timed| meet(&stabilising(1, timed), [electing(0), green.clone()]).1[0].clone();
    assert_eq!([after(Timed::Blue), after(Timed::BlueAndElecting)], [electing(0), electing(1)]);
}

fn corrupt_state() -> impl Strategy<Value = State> {
    let counter = || prop_oneof![0..6_u32, Just(u32::MAX)];
    let coin = || prop::sample::select(vec![Coin::Neutral, Coin::Heads, Coin::Tails]);
    let any_label = || prop::collection::vec(-9..=9_i64, 0..5).prop_map(|squares| roots(&squares));
    let contacts = prop::collection::vec(
        (any_label(), -2..20_i64).prop_map(|(label, square)| contact(label, square)),
        0..6,
    );
    let agent = prop_oneof![
        prop_oneof![0..5_usize, Just(usize::MAX)].prop_map(|axes| leader::State::Leader { axes }),
        any_label().prop_map(leader::State::Green),
        contacts.prop_map(|contacts| leader::State::Blue(contacts.into())),
    ];
    prop_oneof![
        1 => counter().prop_map(State::Buffering),
        1 => (coin(), counter(), counter()).prop_map(|(coin, toss, waited)| State::Electing { coin, toss, waited }),
        6 => (coin(), agent, counter()).prop_map(|(coin, agent, waited)| State::Localising { coin, agent, waited }),
    ]
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn any_corrupt_states_have_a_transition_that_names_its_rule(u in corrupt_state(), v in corrupt_state(), k in 1..4_usize) {
        let before = [u, v];
        let (rule, after) = meet(&stabilising(k, Timed::BlueAndElecting), before.clone());
        prop_assert_eq!(rule.is_some_and(|rule| SelfStabilising::RULES.contains(&rule)), after != before);
        if let [State::Localising { agent: u, .. }, State::Localising { agent: v, .. }] = before {
            let (rule, after) = meet(&Greenish { dimension: k }, [u.clone(), v.clone()]);
            prop_assert_eq!(rule.is_some(), after != [u, v]);
        }
    }

    #[test]
    fn a_transition_depends_on_labels_and_not_on_how_they_are_written(squares in prop::collection::vec(-3..=3_i64, 4), square in 0..30_i64) {
        let written = |write: &dyn Fn(&[i64]) -> Label| {
            let blue = leader::State::Blue(vec![contact(write(&squares[..2]), square)].into());
            meet(&Leader { dimension: 2 }, [leader::State::Green(write(&squares[2..])), blue])
        };
        prop_assert_eq!(written(&label), written(&|x| roots(&[x[0] * x[0].abs(), x[1] * x[1].abs(), 0])));
    }
}
