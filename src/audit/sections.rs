//! The paper's theorems, under which the report gathers the claims.

use crate::claims::claim::Origin;
use crate::claims::{Section, Wording};

const TITLES: [&str; 6] =
    ["Theorem 3", "Theorem 4", "Theorem 9", "Theorem 13", "Theorems 14 and 15", "Beyond the paper"];

pub(super) fn title_for(claim: &Wording) -> &'static str {
    TITLES[match claim.id.split('-').next() {
        _ if claim.origin == Origin::Beyond => 5,
        Some("epidemic") => 0,
        Some("leader") => 1,
        Some("greenish") => 2,
        Some("vector") => 4,
        _ => 3,
    }]
}

pub(super) fn all() -> Vec<Section> {
    let parts: [(&str, &str, &[&str]); 6] = [
        (
            "In the k-contact epidemic, a blue agent turns green once it has met k different green ones. All are green after time \
             O(n^(1−1/k) (log n)^(1/k)) with high probability.",
            "It stabilises, and within the bound, for k up to 4 and n up to 2^32.",
            &[
                "More than four contacts.",
                "Lemmas 1 and 2 are only measured; the proof of the bound does not use them.",
            ],
        ),
        (
            "From one leader, agents that measure distances find their labels and fall silent in time O(n (log n / n)^(1/(k+1))) with high probability.",
            "The protocol of its prose stabilises on all positions, and within the bound in general position, for k up to 3. Algorithm 1 as printed is refuted.",
            &[
                "More than three dimensions.",
                "Lemma 6 is only measured; the proof of the bound does not use it.",
            ],
        ),
        (
            "On the line, agents that are at one of two places, called greenish, can help each other. That takes time O((n log n)^(1/3)) with high probability.",
            "It stabilises on all positions. No bound on its time is proved.",
            &["The bound on the time, with Lemmas 7 and 8, is only measured."],
        ),
        (
            "From any states, agents that measure distances elect a leader, find their labels, and reset on any anomaly. They fall silent in time \
             O(n (log n / n)^(1/(k+1)) log n) with high probability.",
            "The repaired protocol stabilises from any well-formed states, for k up to 2. No bound on its time is proved.",
            &[
                "The bound on the time, with Lemmas 10 to 12, is only measured, and not from every start.",
                "More than two dimensions.",
                "The searches have very few agents, tiny counters and a chosen family of starts.",
            ],
        ),
        (
            "From any labels, agents that measure vectors agree on one coordinate system in time Θ(log n) with high probability: on the line by \
             Algorithm 2, and in any fixed dimension by Algorithm 3.",
            "Facts 1 to 4, stabilisation and the upper bound, for k up to 3.",
            &["The lower bound is only measured.", "More than three dimensions."],
        ),
        (
            "Our own claims on the questions that the paper leaves open, and readings that ask more than it claims. A failure here is no fault of the paper.",
            "The repaired leader protocol needs no general position for k up to 3, and the faster protocol stabilises in the plane too.",
            &[
                "Nothing is proved of noise, movement or a limited range.",
                "The limit law, and the faster protocol's gain beyond the line, are conjectures.",
            ],
        ),
    ];
    let section = |(title, (statement, proved, open)): (&str, (_, _, &[&str]))| Section {
        title: title.into(),
        statement,
        proved: Some(proved),
        open: open.iter().map(|&question| question.into()).collect(),
    };
    TITLES.into_iter().zip(parts).map(section).collect()
}
