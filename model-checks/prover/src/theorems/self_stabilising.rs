//! Self-stabilising localisation: the meetings from which `docs/proofs.md` builds its strategy. The parameters and
//! the counters are symbolic.

use super::localisation;
use crate::geometry::stand_ins::hide_geometry;
use crate::geometry::{any_label, any_label_beside, width};
use crate::number::count::Count;
use crate::path::{Domain, assume, choose, input, mark, note, require};
use crate::proof::{Case, Lemma};
use crate::protocols::buffer::{self, Buffer};
use crate::protocols::election::{self, Coin, Election, Pairing};
use crate::protocols::leader::{self, Leader};
use crate::protocols::self_stabilising::{
    CONTACTS_MISFIT, COUNT, DEADLINE, LABELS_DISAGREE, SelfStabilising, State, Timed,
};
use crate::{Contact, Contacts, DistanceQueries, Protocol, Query, Rational, Rule, Vector};

/// Changes the protocol, so that a test can plant a fault.
pub(super) type Alteration = fn(SelfStabilising) -> SelfStabilising;

const COINS: [Coin; 3] = [Coin::Neutral, Coin::Heads, Coin::Tails];
/// These are written out, and not taken from the specification, since they are part of what is claimed.
const ZERO: Count = Count::Constant(0);
const ONE: Count = Count::Constant(1);
const FRESH: State = State::Electing { coin: Coin::Neutral, toss: ONE, waited: ZERO };
const RESET: State = State::Buffering(ONE);

pub(super) fn lemmas(k: usize, alter: Alteration) -> Vec<Lemma> {
    let protocol = move || alter(repaired(k));
    let lemma = |name, statement, reaches: &[Rule], cases| Lemma {
        name,
        statement,
        cases,
        reaches: reaches.to_vec(),
    };
    let pairs = |firsts: &[Phase], seconds: &[Phase], body: fn(&SelfStabilising, [Phase; 2])| {
        let all = firsts.iter().flat_map(|&first| seconds.iter().map(move |&second| [first, second]));
        all.map(|phases| Case::new(format!("{phases:?}"), move || body(&protocol(), phases)))
            .collect::<Vec<_>>()
    };
    use Phase::{Blue, Buffering, Electing, Green, Leading};
    let steps =
        [("pairing", pairing as fn(&SelfStabilising)), ("tossing", tossing), ("following", following)];
    vec![
        lemma(
            "buffer",
            "on the line both go one past the earlier stage, or leave from the last; red resets an outsider, and white follows it out",
            &[buffer::PROGRESS, buffer::DEPART_TOGETHER, buffer::SPREAD_RESET, buffer::FOLLOW_OUT],
            pairs(&[Buffering], &[Buffering, Electing, Blue, Green, Leading], through_the_buffer),
        ),
        lemma(
            "waiting",
            "whatever the contacts, both agents reset, or each one that is not green moves on a phase or counts towards the deadline",
            &[
                COUNT,
                DEADLINE,
                CONTACTS_MISFIT,
                election::PAIR_COINS,
                election::BECOME_FOLLOWER,
                leader::MULTILATERATE,
            ],
            pairs(&[Electing, Blue], &[Electing, Blue, Green, Leading], waiting),
        ),
        lemma(
            "comparing",
            "two green agents with any labels both reset, unless the exact test passes; if it passes, the labels are as far apart as the agents",
            &[LABELS_DISAGREE, "idle"],
            pairs(&[Green, Leading], &[Green, Leading], comparing),
        ),
        lemma(
            "electing",
            "from fresh states, the strategy's meetings elect one leader before any deadline",
            &[election::PAIR_COINS, election::TOSS_HEADS, election::BECOME_LEADER, election::BECOME_FOLLOWER],
            steps.map(|(name, step)| Case::new(name, move || step(&protocol()))).into(),
        ),
        localisation::blue_meets_green(k, move || AfterElection(protocol())),
        localisation::greens_meet(k, move || AfterElection(protocol())),
        lemma(
            "any-contacts",
            "with up to k contacts in any frames, the real geometry neither panics nor leaves the states that the theorem covers",
            &[leader::KEEP_CONTACT, leader::MULTILATERATE, leader::OPEN_AXIS],
            (0..=k)
                .flat_map(|held| localisation::widths(held + 1, k))
                .map(|widths| {
                    Case::new(format!("labels of widths {widths:?}"), move || {
                        any_contacts(&protocol().localisation, k, &widths)
                    })
                })
                .collect(),
        ),
        super::labels::contacts(k),
        super::labels::meaning(k),
    ]
}

/// The repaired protocol, with any parameters that the theorem allows.
fn repaired(dimension: usize) -> SelfStabilising {
    let [log_n, half, deadline] = ["log_n", "red_states", "deadline"].map(Count::input);
    assume(log_n.value() >= Rational::ONE && deadline.value() >= log_n.value() + Rational::integer(2));
    assume(half.value() >= Rational::ONE && half.value() <= Rational::integer((u32::MAX / 2).into()));
    let (election, localisation) = (Election { log_n, pairing: Pairing::WhileTossing }, Leader { dimension });
    SelfStabilising {
        election,
        localisation,
        buffer: Buffer { half },
        deadline,
        timed: Timed::BlueAndElecting,
    }
}

#[derive(Clone, Copy, Debug)]
enum Phase {
    Buffering,
    Electing,
    Blue,
    Green,
    Leading,
}

/// Any state of a phase, and for a green one its label in plain lengths.
fn any_state(phase: Phase, name: &str, k: usize) -> (State, Vec<Rational>) {
    let count = |part: &str| Count::input(&format!("{name}_{part}"));
    let (agent, point) = match phase {
        Phase::Buffering => return (State::Buffering(count("stage")), Vec::new()),
        Phase::Electing => {
            return (
                State::Electing { coin: choose(COINS), toss: count("toss"), waited: count("waited") },
                Vec::new(),
            );
        }
        // The lemmas on blue states hide the projection, so the contacts' own numbers do not matter to them.
        Phase::Blue => {
            let contacts = (0..choose(0..=k)).map(|number| any_contact(name, number, k));
            (leader::State::Blue(Contacts(contacts.collect())), Vec::new())
        }
        Phase::Leading => (leader::State::Leader { axes: choose(0..=k + 1) }, Vec::new()),
        Phase::Green => {
            let (label, point) = any_label(name, choose(0..=k));
            (leader::State::Green(label), point)
        }
    };
    (localising(name, agent), point)
}

fn localising(name: &str, agent: leader::State) -> State {
    State::Localising { coin: choose(COINS), waited: Count::input(&format!("{name}_waited")), agent }
}

fn any_contact(name: &str, number: usize, width: usize) -> Contact {
    let name = format!("{name}_contact{number}");
    Contact {
        label: any_label(&name, width).0,
        squared_distance: input(&format!("{name}_distance"), Domain::Rational),
    }
}

/// The first width is that of the green agent's label.
fn any_contacts(protocol: &Leader, k: usize, widths: &[usize]) {
    let contacts = widths[1..].iter().enumerate().map(|(number, &width)| any_contact("blue", number, width));
    let mut blue = leader::State::Blue(Contacts(contacts.collect()));
    let leaders = (0..=k + 1).filter(|_| widths[0] == 0).map(|axes| leader::State::Leader { axes });
    let mut green = choose(leaders.chain([leader::State::Green(any_label("green", widths[0]).0)]));
    let (positions, _) = any_positions();
    note(|| format!("{blue:?} meets {green:?}"));
    mark(
        protocol
            .interact(&mut blue, &mut green, Query::between(&positions[0], &positions[1], None))
            .unwrap_or("idle"),
    );
    note(|| format!("their states become {blue:?} and {green:?}"));
    for state in [blue, green] {
        let contacts: &[Contact] = if let leader::State::Blue(contacts) = &state { contacts } else { &[] };
        let mut labels = state.label().into_iter().chain(contacts.iter().map(|contact| &contact.label));
        require(labels.all(|label| width(label) <= k), "no label has more than k coordinates");
        require(contacts.len() <= k, "no agent has more than k contacts");
    }
}

/// Any two true positions, with the square of their distance.
fn any_positions() -> ([Vector; 2], Rational) {
    let distance = input("distance", Domain::Real);
    ([Rational::ZERO, distance.clone()].map(|x| [x].into_iter().collect()), distance.squared())
}

fn step(
    protocol: &SelfStabilising,
    before: &[State; 2],
    positions: &[Vector; 2],
) -> (Option<Rule>, [State; 2]) {
    let [mut u, mut v] = before.clone();
    let rule = protocol.interact(&mut u, &mut v, Query::between(&positions[0], &positions[1], None));
    note(|| format!("initiator {:?} meets responder {:?}", before[0], before[1]));
    note(|| format!("by {}, their states become {u:?} and {v:?}", rule.unwrap_or("no rule")));
    mark(rule.unwrap_or("idle"));
    (rule, [u, v])
}

/// Any states of these phases meet, with either as the initiator. Gives the states before, the rule and the states after.
fn any_meeting(protocol: &SelfStabilising, phases: [Phase; 2]) -> ([State; 2], Option<Rule>, [State; 2]) {
    hide_geometry();
    let k = protocol.localisation.dimension;
    let (mut before, is_swapped) =
        ([any_state(phases[0], "first", k).0, any_state(phases[1], "second", k).0], choose([false, true]));
    before.rotate_left(is_swapped.into());
    let (rule, mut after) = step(protocol, &before, &any_positions().0);
    [&mut before, &mut after].into_iter().for_each(|states| states.rotate_left(is_swapped.into()));
    (before, rule, after)
}

fn through_the_buffer(protocol: &SelfStabilising, phases: [Phase; 2]) {
    let ((before, rule, after), half) = (any_meeting(protocol, phases), protocol.buffer.half.value());
    let due = match before {
        [State::Buffering(i), State::Buffering(j)] => match i.min(j) {
            earlier if earlier.value() >= &half + &half => [FRESH, FRESH],
            earlier => [(); 2].map(|()| State::Buffering(earlier + 1)),
        },
        [State::Buffering(stage), _] if stage <= protocol.buffer.half => [RESET, RESET],
        [_, outsider] => [FRESH, outsider],
    };
    require(after == due && rule.is_some(), "the buffer's rule applies");
    require(protocol.buffer.half >= ONE, "the first stage is red");
}

/// How far an agent is in a round, and if it is not green, how long it has waited.
fn standing(state: &State) -> Option<(u8, Option<Count>)> {
    match state {
        State::Buffering(_) => None,
        State::Electing { waited, .. } => Some((0, Some(*waited))),
        State::Localising { agent: leader::State::Blue(_), waited, .. } => Some((1, Some(*waited))),
        State::Localising { .. } => Some((2, None)),
    }
}

fn waiting(protocol: &SelfStabilising, phases: [Phase; 2]) {
    let (before, rule, after) = any_meeting(protocol, phases);
    require(rule.is_some(), "a rule is named");
    let [Some(u), Some(v)] = after.each_ref().map(standing) else {
        return require(
            after == [RESET, RESET],
            "an agent enters the buffer only at its first stage, and with the other",
        );
    };
    for ((phase, waited), (new_phase, new_waited)) in before.iter().filter_map(standing).zip([u, v]) {
        require(new_phase >= phase, "no agent goes back a phase");
        if let (true, Some(waited), Some(new_waited)) = (new_phase == phase, waited, new_waited) {
            require(
                new_waited.value() == waited.value() + Rational::ONE,
                "a waiting agent counts the meeting",
            );
            require(new_waited < protocol.deadline, "an agent that reaches the deadline resets");
        }
    }
}

fn comparing(protocol: &SelfStabilising, phases: [Phase; 2]) {
    let k = protocol.localisation.dimension;
    let (u, x) = any_state(phases[0], "first", k);
    // Code can tell whether two labels share their frame, or all their memory, so each of those is a case.
    let (v, y) = match (phases[1], u.label(), choose(0..3)) {
        (Phase::Green, Some(label), sharing @ 1..) => {
            let (label, point) = if sharing == 1 {
                any_label_beside(label, "first", "second")
            } else {
                (label.clone(), x.clone())
            };
            (localising("second", leader::State::Green(label)), point)
        }
        (phase, _, sharing) => {
            assume(sharing == 0);
            any_state(phase, "second", k)
        }
    };
    let ((positions, squared_distance), before) = (any_positions(), [u, v]);
    let (rule, after) = step(protocol, &before, &positions);
    let [Some(first), Some(second)] = before.each_ref().map(State::label) else {
        return require(false, "a green agent has a label");
    };
    if first.is_at(&squared_distance, second) {
        let at = |point: &[Rational], axis| point.get(axis).cloned().unwrap_or(Rational::ZERO);
        let apart: Rational = (0..k).map(|axis| (at(&x, axis) - at(&y, axis)).squared()).sum();
        require(apart == squared_distance, "labels that pass the test are as far apart as their agents");
        require(rule.is_none() && after == before, "agents whose labels pass the test change nothing");
    } else {
        require(rule.is_some() && after == [RESET, RESET], "agents whose labels fail the test both reset");
    }
}

fn electing(coin: Coin, toss: Count, waited: Count) -> State {
    State::Electing { coin, toss, waited }
}

fn leads() -> State {
    State::Localising { coin: Coin::Tails, waited: ZERO, agent: leader::State::Leader { axes: 0 } }
}

fn pairing(protocol: &SelfStabilising) {
    let (_, after) = step(protocol, &[FRESH, FRESH], &any_positions().0);
    require(
        after == [Coin::Heads, Coin::Tails].map(|coin| electing(coin, ONE, ONE)),
        "two fresh agents get a head and a tail",
    );
}

fn tossing(protocol: &SelfStabilising) {
    let (toss, log_n) = (Count::input("toss"), protocol.election.log_n);
    assume(ONE <= toss && toss <= log_n);
    let (_, after) = step(
        protocol,
        &[electing(Coin::Tails, toss, toss), electing(Coin::Heads, ONE, toss)],
        &any_positions().0,
    );
    let candidate = if toss < log_n { electing(Coin::Tails, toss + 1, toss + 1) } else { leads() };
    require(
        after == [candidate, electing(Coin::Heads, ONE, toss + 1)],
        "the candidate reads a head, and leads after log n of them",
    );
}

fn following(protocol: &SelfStabilising) {
    let coin = choose(COINS);
    let (_, after) = step(
        protocol,
        &[electing(coin, Count::input("toss"), Count::input("waited")), leads()],
        &any_positions().0,
    );
    let follows = State::Localising { coin, waited: ZERO, agent: leader::State::Blue(Contacts::default()) };
    require(after == [follows, leads()], "an agent that reads the leader's tail follows");
}

/// The protocol as it acts on the states of `leader`, once all have decided and while no deadline is near. It lets the
/// lemmas on `leader` run through the self-stabilising rules.
struct AfterElection(SelfStabilising);

impl Protocol for AfterElection {
    type State = leader::State;
    type Queries = DistanceQueries;
    const NAME: &'static str = SelfStabilising::NAME;
    const RULES: &'static [Rule] = Leader::RULES;

    fn interact(
        &self,
        u: &mut leader::State,
        v: &mut leader::State,
        query: Query<'_, DistanceQueries>,
    ) -> Option<Rule> {
        let waits = ["initiator_waited", "responder_waited"].map(Count::input);
        let wrap = |agent: &leader::State, waited| State::Localising {
            coin: choose(COINS),
            waited,
            agent: agent.clone(),
        };
        let before = [wrap(u, waits[0]), wrap(v, waits[1])];
        let [mut first, mut second] = before.clone();
        // A blue agent that stays blue must have time for one more count. One that turns green needs none.
        let (mut plain_u, mut plain_v) = (u.clone(), v.clone());
        self.0.localisation.interact(&mut plain_u, &mut plain_v, query);
        for (agent, waited) in [plain_u, plain_v].iter().zip(waits) {
            assume(!agent.is_blue() || waited.value() + Rational::integer(2) <= self.0.deadline.value());
        }
        let rule = self.0.interact(&mut first, &mut second, query);
        for ((own, old), new) in [u, v].into_iter().zip(before).zip([first, second]) {
            let (
                State::Localising { coin, waited, .. },
                State::Localising { coin: new_coin, waited: new_waited, agent },
            ) = (old, new)
            else {
                require(false, "no anomaly is raised in a clean round");
                continue;
            };
            require(new_coin == coin, "the coins stay as they are");
            require(
                !agent.is_blue() || new_waited == waited + 1,
                "an agent that stays blue counts the meeting",
            );
            *own = agent;
        }
        rule.filter(|&rule| rule != COUNT)
    }
}
