//! The theorems, each as the lemmas from which `docs/proofs.md` derives it.

mod labels;
mod localisation;
mod make;
mod printed;
mod self_stabilising;
#[cfg(test)]
mod tests;
mod vector;

use crate::proof::{Lemma, LemmaReport, Verdict};
use crate::protocols::greenish::Greenish;
use crate::protocols::leader::Leader;
use crate::protocols::printed_leader::PrintedLeader;
use crate::protocols::vector::VectorProtocol;

pub struct Theorem {
    pub id: String,
    pub statement: String,
    /// What this release expects. The computed verdict is compared with it, and never replaced by it.
    pub expected: Verdict,
    pub lemmas: Vec<Lemma>,
}

impl Theorem {
    pub fn verdict(&self, lemmas: &[LemmaReport]) -> Verdict {
        match lemmas.iter().map(|lemma| lemma.verdict).max() {
            // The lemmas of such a theorem only look for a counterexample, in a few short runs.
            Some(Verdict::Proved) if self.expected == Verdict::Refuted => Verdict::Unknown,
            worst => worst.unwrap_or(Verdict::Unknown),
        }
    }
}

fn theorem(protocol: &str, k: usize, statement: &str, lemmas: Vec<Lemma>) -> Theorem {
    let place = ["on the line", "in the plane", "in space"][k - 1];
    let statement = format!("For every n ≥ 2 and all positions {place}, {statement}");
    Theorem { id: format!("{protocol}-k{k}"), statement, expected: Verdict::Proved, lemmas }
}

pub fn all() -> Vec<Theorem> {
    const LOCALISES: &str = "labels are right and final, and until all agents are green some meeting lowers a rank. So it stabilises silently";
    let vector = (1..=3).map(|k| {
        theorem(
            "vector",
            k,
            "Facts 1 to 4 hold. So it self-stabilises silently from any labels",
            vector::lemmas(k, || VectorProtocol),
        )
    });
    let leader = (1..=3).map(|k| {
        theorem("leader", k, LOCALISES, localisation::of_leader(k, move || Leader { dimension: k }))
    });
    let greenish = (1..=2).map(|k| {
        theorem("greenish", k, LOCALISES, localisation::of_greenish(k, move || Greenish { dimension: k }))
    });
    let self_stabilising = (1..=2).map(|k| {
        let statement = "a localised population is silent, no other is, and from any states with at most k coordinates in a label and at most k contacts, a bounded schedule localises it. So it \
            self-stabilises silently, for any log n ≥ 1, any buffer with from 1 to 2^31 − 1 red states, and any deadline ≥ log n + 2";
        theorem("self-stabilising", k, statement, self_stabilising::lemmas(k, |protocol| protocol))
    });
    let printed = (1..=2).map(|k| {
        let lemmas = vec![printed::three_meetings(k, move || PrintedLeader { dimension: k })];
        let statement = "if they are in general position, Algorithm 1 as printed gives labels that are as far apart as their agents";
        Theorem { expected: Verdict::Refuted, ..theorem("printed-leader", k, statement, lemmas) }
    });
    vector.chain(leader).chain(greenish).chain(self_stabilising).chain(printed).collect()
}
