//! What each `given` of the lemmas is in the code of `spec/`.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::encoding::{Encoded, get};
use crate::language::evaluate::Givens;
use crate::language::value::Value;
use crate::number::count;
use crate::path::{mark, note, require, unsupported};
use crate::protocols::buffer::Buffer;
use crate::protocols::election::{Election, Pairing};
use crate::protocols::epidemic;
use crate::protocols::leader::{self, Leader};
use crate::protocols::self_stabilising::{self, SelfStabilising, Timed};
use crate::{DistanceQueries, Label, NoQueries, Protocol, Query, Rational, Vector, VectorQueries, query};

/// Makes a protocol inside a case, where symbolic parameters can live.
pub(super) trait Make<P>: Fn() -> P + Copy + Send + Sync + 'static {}

impl<P, F: Fn() -> P + Copy + Send + Sync + 'static> Make<P> for F {}

/// What a query answers. The engines also give it coins, and watch it, and neither may change that.
fn answer<M: Copy, T: PartialEq>(
    initiator: &Vector,
    responder: &Vector,
    ask: impl Fn(query::Query<'_, M>) -> T,
) -> T {
    let (plain, was_read, toss) =
        (query::Query::between(initiator, responder, None), AtomicBool::new(false), |_: &Rational| true);
    let (answer, watched) = (ask(plain), plain.watched(&was_read));
    let others = [plain.with_coins(&toss), watched, watched.with_coins(&toss)];
    require(
        others.into_iter().all(|other| ask(other) == answer),
        "a query has one answer, however it is made",
    );
    answer
}

pub(super) fn measure(initiator: &Vector, responder: &Vector) -> Rational {
    answer(initiator, responder, |query: query::Query<'_, DistanceQueries>| query.squared_distance())
}

/// The givens that all protocols share, and those that `own` knows.
fn givens(k: usize, own: impl Fn(&str, &[Value]) -> Option<Value> + Send + Sync + 'static) -> Givens {
    Arc::new(move |name, arguments| match (name, arguments) {
        ("k", []) => k.encode(),
        ("most", []) => count::MAX.encode(),
        ("measure", [p, q]) => measure(&get(p), &get(q)).encode(),
        _ => own(name, arguments).unwrap_or_else(|| unsupported(&format!("{name}, for this protocol,"))),
    })
}

fn meet<P: Protocol<State: Encoded>>(
    protocol: &P,
    before: [&Value; 2],
    query: Query<'_, P::Queries>,
) -> Value {
    let [mut u, mut v]: [P::State; 2] = before.map(get);
    note(|| format!("the initiator is in the state {u:?}, and the responder in {v:?}"));
    let rule = protocol.interact(&mut u, &mut v, query);
    note(|| format!("by {}, their states become {u:?} and {v:?}", rule.unwrap_or("no rule")));
    mark(rule.unwrap_or("idle"));
    // The theorems speak of states, but the engines tell silence by the rule's name.
    let after = Value::node("Pair", [u.encode(), v.encode()]);
    let is_unchanged = after.equals(&Value::node("Pair", before.map(Value::clone)), false);
    require(rule.is_none() == is_unchanged, "a rule is named exactly if a state changes");
    after
}

fn meet_apart<P>(protocol: &P, squared_distance: &Value, before: [&Value; 2]) -> Value
where
    P: Protocol<State: Encoded, Queries = DistanceQueries>,
{
    let squared_distance: Rational = get(squared_distance);
    note(|| format!("the square of the distance between the two agents is {squared_distance}"));
    meet(protocol, before, Query::apart(&squared_distance))
}

/// The coordinates that a user is shown.
fn output(state: &impl std::fmt::Debug, label: Option<&Label>, k: usize) -> Value {
    note(|| format!("the state {state:?} shows the label {label:?}"));
    let squares =
        |label: &Label| (0..k.max(label.axes())).map(|axis| label.coordinate(axis).signed_square()).collect();
    label.map::<Vec<_>, _>(squares).encode()
}

pub(super) fn vector<P: Protocol<State = Vector, Queries = VectorQueries>>(
    k: usize,
    protocol: impl Make<P>,
) -> Givens {
    givens(k, move |name, arguments| {
        let ("vector-meet", [p, q, u, v]) = (name, arguments) else { return None };
        let [p, q]: [Vector; 2] = [p, q].map(get);
        note(|| format!("the initiator is at {p}, and the responder at {q}"));
        let answer = answer(&p, &q, |query: query::Query<'_, VectorQueries>| {
            let components = Vec::from_iter((0..query.dimension()).map(|axis| query.component(axis)));
            require(*query.vector() == components, "a vector is made of its components");
            components
        });
        Some(meet(&protocol(), [u, v], Query::along(&answer)))
    })
}

pub(super) fn epidemic<P: Protocol<State = epidemic::State, Queries = NoQueries>>(
    k: usize,
    protocol: impl Make<P>,
) -> Givens {
    givens(k, move |name, arguments| {
        let ("epidemic-meet", [u, v]) = (name, arguments) else { return None };
        Some(meet(&protocol(), [u, v], Query::NOTHING))
    })
}

pub(super) fn localiser<P: Protocol<State = leader::State, Queries = DistanceQueries>>(
    k: usize,
    protocol: impl Make<P>,
) -> Givens {
    givens(k, move |name, arguments| {
        Some(match (name, arguments) {
            ("localiser-meet", [d, u, v]) => meet_apart(&protocol(), d, [u, v]),
            ("localiser-output", [state]) => {
                let state: leader::State = get(state);
                output(&state, state.label(), k)
            }
            ("new-leader", []) => leader::State::NEW_LEADER.encode(),
            ("new-follower", []) => leader::State::new_follower().encode(),
            _ => return None,
        })
    })
}

/// The repaired protocol. A test can `alter` it.
pub(super) fn self_stabilising(k: usize, alter: fn(SelfStabilising) -> SelfStabilising) -> Givens {
    givens(k, move |name, arguments| {
        Some(match (name, arguments) {
            ("agent-meet", [log_n, red, deadline, d, u, v]) => {
                let protocol = SelfStabilising {
                    election: Election { log_n: get(log_n), pairing: Pairing::WhileTossing },
                    localisation: Leader { dimension: k },
                    buffer: Buffer { half: get(red) },
                    deadline: get(deadline),
                    timed: Timed::BlueAndElecting,
                };
                meet_apart(&alter(protocol), d, [u, v])
            }
            ("agent-output", [state]) => {
                let state: self_stabilising::State = get(state);
                output(&state, state.label(), k)
            }
            _ => return None,
        })
    })
}
