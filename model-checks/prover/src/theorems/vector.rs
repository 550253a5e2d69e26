//! Algorithms 2 and 3. An agent's *offset* is its label less its true position.

use super::make::Make;
use crate::path::{Domain, assume, input, mark, note, require};
use crate::proof::{Case, Lemma};
use crate::{Protocol, Query, Vector, VectorQueries};

pub(super) fn lemmas<P: Protocol<State = Vector, Queries = VectorQueries>>(
    k: usize,
    protocol: impl Make<P>,
) -> Vec<Lemma> {
    vec![Lemma {
        name: "offsets",
        statement: "along each axis, the initiator takes the larger of the two offsets; Facts 1 to 4 follow for one meeting",
        cases: vec![Case::new("any two labels and positions", move || offsets(k, &protocol()))],
        reaches: [P::RULES, &["idle"]].concat(),
    }]
}

fn offsets(k: usize, protocol: &impl Protocol<State = Vector, Queries = VectorQueries>) {
    let any = |name: &str| {
        (0..k).map(|axis| input(&format!("{name}_{axis}"), Domain::Rational)).collect::<Vector>()
    };
    let (positions, before) =
        ([any("initiator_at"), any("responder_at")], [any("initiator_label"), any("responder_label")]);
    let offsets = |labels: &[Vector; 2], axis: usize| {
        [0, 1].map(|agent| &labels[agent][axis] - &positions[agent][axis])
    };
    // The paper's M: no agent, in this meeting or not, has a larger offset.
    let largest = any("largest_offset");
    (0..k).for_each(|axis| assume(offsets(&before, axis).iter().all(|offset| *offset <= largest[axis])));

    let [mut u, mut v] = before.clone();
    let rule = protocol.interact(&mut u, &mut v, Query::between(&positions[0], &positions[1], None));
    let after = [u, v];
    mark(rule.unwrap_or("idle"));
    note(|| {
        format!(
            "agents at {} and {} have the labels {} and {}",
            positions[0], positions[1], before[0], before[1]
        )
    });
    note(|| format!("after their meeting, the labels are {} and {}", after[0], after[1]));

    require(after.iter().all(|label| label.len() == k), "a label keeps its dimension");
    for (axis, largest) in largest.iter().enumerate() {
        let (old, new) = (offsets(&before, axis), offsets(&after, axis));
        require((0..2).all(|agent| new[agent] >= old[agent]), "no label decreases (Fact 1)");
        require(new.iter().all(|offset| offset <= largest), "no offset rises above M (Fact 2)");
        require(
            (0..2).all(|agent| old[agent] != *largest || new[agent] == *largest),
            "an agent with offset M keeps it (Fact 3)",
        );
        require(old[1] != *largest || new[0] == *largest, "the initiator takes over offset M (Fact 4)");
        require(
            new == [old[0].clone().max(old[1].clone()), old[1].clone()],
            "the initiator takes the larger offset, and the responder keeps its own",
        );
    }
    require(rule.is_some() == (after != before), "a rule is named exactly if a state changes");
}
