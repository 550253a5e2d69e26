//! Algorithm 1 as printed. An invariant that is not kept would refute only our proof, so this lemma follows whole
//! runs from the start.

use super::code::{Make, measure};
use crate::path::{Domain, assume, choose, input, mark, note, require};
use crate::proof::{Case, Lemma};
use crate::protocols::{leader, printed_leader};
use crate::{Contacts, DistanceQueries, Label, Protocol, Query, Rational, Vector};

/// The states of a protocol in which a leader localises the others.
pub(super) trait Led: Clone {
    const LEADER: Self;
    fn follower() -> Self;
    fn green_label(&self) -> Option<&Label>;
}

impl Led for printed_leader::State {
    const LEADER: Self = Self::Leader { registered: 0 };

    fn follower() -> Self {
        Self::Blue(Contacts::default())
    }

    fn green_label(&self) -> Option<&Label> {
        self.label()
    }
}

impl Led for leader::State {
    const LEADER: Self = Self::NEW_LEADER;

    fn follower() -> Self {
        Self::new_follower()
    }

    fn green_label(&self) -> Option<&Label> {
        self.label()
    }
}

pub(super) fn three_meetings<P: Protocol<State: Led, Queries = DistanceQueries>>(
    k: usize,
    protocol: impl Make<P>,
) -> Lemma {
    Lemma {
        name: "three-meetings",
        k,
        statement: "if three meetings give labels to two followers in general position, those are as far apart as the agents",
        cases: vec![Case::new("three agents", move || run(k, &protocol()))],
        reaches: vec!["all green"],
    }
}

fn run<P: Protocol<State: Led, Queries = DistanceQueries>>(k: usize, protocol: &P) {
    let any = |name: &str| {
        (0..k).map(|axis| input(&format!("{name}_{axis}"), Domain::Rational)).collect::<Vector>()
    };
    let positions = [(0..k).map(|_| Rational::ZERO).collect(), any("agent1"), any("agent2")];
    let [_, p, q] = &positions;
    assume(if k == 1 {
        !p[0].is_zero() && !q[0].is_zero() && p != q
    } else {
        &p[0] * &q[1] != &p[1] * &q[0]
    });

    let (mut states, mut schedule) =
        ([P::State::LEADER, P::State::follower(), P::State::follower()], Vec::new());
    for _ in 0..3 {
        let [u, v] = choose([[0, 1], [0, 2], [1, 2], [1, 0], [2, 0], [2, 1]]);
        let [initiator, responder] = states.get_disjoint_mut([u, v]).expect("a pair is two agents");
        protocol.interact(initiator, responder, Query::apart(&measure(&positions[u], &positions[v])));
        schedule.push(format!("{u}-{v}"));
    }
    let [_, Some(x), Some(y)] = states.each_ref().map(Led::green_label) else { return };
    mark("all green");
    note(|| {
        format!(
            "agents 1 and 2 are at {p} and {q}, and get the labels {} and {}",
            x.in_dimension(k),
            y.in_dimension(k)
        )
    });
    note(|| {
        let point = |point: &Vector| point.iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
        let points = positions.each_ref().map(point).join(" ");
        format!("spp run leader --variant printed --points '{points}' --schedule '{}'", schedule.join(" "))
    });
    require(
        x.is_at(&p.squared_distance(q), y),
        "the labels of agents 1 and 2 are as far apart as the agents",
    );
}
