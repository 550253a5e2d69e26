//! The theorems: for each, the lemmas that the code must meet, and the statement that Coq derives from them.

mod code;
mod encoding;
mod printed;
mod purity;
mod stand_ins;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;
use std::sync::Arc;

use crate::coq::Step;
use crate::geometry::outline::outline_in;
use crate::language::LEMMAS;
use crate::language::evaluate::{self, Givens};
use crate::proof::{Lemma, LemmaReport, Verdict};
use crate::protocols::epidemic::{self, Epidemic};
use crate::protocols::greenish::{Greenish, RESOLVE_MIRRORS};
use crate::protocols::leader::{KEEP_CONTACT, Leader, MULTILATERATE, OPEN_AXIS};
use crate::protocols::printed_leader::PrintedLeader;
use crate::protocols::vector::{RAISE, VectorProtocol};
use crate::protocols::{buffer, election, self_stabilising};

/// The code that a theorem is about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Subject {
    Vector,
    Epidemic,
    Leader,
    Greenish,
    SelfStabilising,
    PrintedLeader,
}

impl Subject {
    fn name(self) -> &'static str {
        match self {
            Self::Vector => "vector",
            Self::Epidemic => "epidemic",
            Self::Leader => "leader",
            Self::Greenish => "greenish",
            Self::SelfStabilising => "self-stabilising",
            Self::PrintedLeader => "printed-leader",
        }
    }

    /// Each agent of the epidemic needs a token of its own, which has 32 bits.
    fn sizes(self) -> &'static str {
        if self == Self::Epidemic { "every n from 2 to 2^32" } else { "every n ≥ 2" }
    }

    fn record(self) -> String {
        format!("{}-lemmas", self.name())
    }

    pub fn lemmas(self, k: usize) -> Vec<Lemma> {
        let givens = match self {
            Self::Vector => code::vector(k, || VectorProtocol),
            Self::Epidemic => code::epidemic(k, move || Epidemic { contacts: k }),
            Self::Leader => code::localiser(k, move || Leader { dimension: k }),
            Self::Greenish => code::localiser(k, move || Greenish { dimension: k }),
            Self::SelfStabilising => code::self_stabilising(k, |protocol| protocol),
            Self::PrintedLeader => {
                return vec![printed::three_meetings(k, move || PrintedLeader { dimension: k })];
            }
        };
        self.lemmas_of(k, &givens)
    }

    /// The lemmas of the record, with those without which a symbolic run would not stand for a real one.
    fn lemmas_of(self, k: usize, givens: &Givens) -> Vec<Lemma> {
        let mut lemmas = vec![purity::lemma(k)];
        lemmas.extend((!matches!(self, Self::Vector | Self::Epidemic)).then(|| stand_ins::contacts(k)));
        for (name, lemma) in LEMMAS.record(&self.record()) {
            let mut givens = givens.clone();
            if name == "waiting" {
                lemmas.push(stand_ins::projection(k));
                givens = Arc::new(move |name, arguments| {
                    outline_in(k);
                    givens(name, arguments)
                });
            }
            let cases = evaluate::cases(&LEMMAS, lemma, &givens);
            lemmas.push(Lemma { name, k, statement: lemma.text, cases, reaches: rules_in(name).to_vec() });
        }
        lemmas
    }
}

/// The rules that a lemma is about. It is not taken as proved unless each of them can fire under its premises.
fn rules_in(lemma: &str) -> &'static [&'static str] {
    use self_stabilising::{CONTACTS_MISFIT, COUNT, DEADLINE, LABELS_DISAGREE};
    match lemma {
        "offsets" => &[RAISE, "idle"],
        "infection" => &[epidemic::TURN_GREEN],
        "blue-meets-green" => &[KEEP_CONTACT, MULTILATERATE, OPEN_AXIS, "idle"],
        "localising" => &[KEEP_CONTACT, MULTILATERATE, OPEN_AXIS],
        "greenish-meet" => &[RESOLVE_MIRRORS, "idle"],
        "buffer" => &[buffer::PROGRESS, buffer::DEPART_TOGETHER, buffer::SPREAD_RESET, buffer::FOLLOW_OUT],
        "waiting" => &[COUNT, DEADLINE, CONTACTS_MISFIT, election::BECOME_FOLLOWER, MULTILATERATE, OPEN_AXIS],
        "comparing" => &[LABELS_DISAGREE, "idle"],
        "electing" => &[election::TOSS_HEADS, election::BECOME_LEADER],
        "one-colour" | "greens-meet" | "blues-meet" | "agreeing" => &["idle"],
        "pairing" => &[election::PAIR_COINS],
        "following" => &[election::BECOME_FOLLOWER],
        "query" | "start" | "labels" | "outputs" => &[],
        _ => unreachable!("the lemma {lemma} must say here which rules it is about"),
    }
}

pub struct Theorem {
    pub id: String,
    pub statement: String,
    /// What this release expects. The computed verdict is compared with it, and never replaced by it.
    pub expected: Verdict,
    pub subject: Subject,
    pub dimensions: RangeInclusive<usize>,
    /// A theorem without this can be refuted, but never proved.
    pub step: Option<Step>,
}

impl Theorem {
    pub fn is_time_bound(&self) -> bool {
        self.id.starts_with("time-")
    }

    /// The verdict that the lemmas give, before Coq has its say.
    pub fn verdict(&self, lemmas: &[LemmaReport]) -> Verdict {
        match lemmas.iter().map(|lemma| lemma.verdict).max() {
            Some(Verdict::Proved) if self.step.is_none() => Verdict::Unknown,
            worst => worst.unwrap_or(Verdict::Unknown),
        }
    }
}

/// One theorem for each k up to `largest`. `in_coq` is their name in `Statements.v`.
fn for_each_k(
    subject: Subject,
    largest: usize,
    in_coq: Option<&'static str>,
    statement: &str,
) -> Vec<Theorem> {
    let theorem = |k: usize| {
        let scope = match subject {
            Subject::Epidemic => format!("k = {k}"),
            _ => format!("all positions {}", ["on the line", "in the plane", "in space"][k - 1]),
        };
        Theorem {
            id: format!("{}-k{k}", subject.name()),
            statement: format!("For {} and {scope}, {statement}", subject.sizes()),
            expected: if in_coq.is_some() { Verdict::Proved } else { Verdict::Refuted },
            subject,
            dimensions: k..=k,
            step: in_coq.map(|statement| Step { record: subject.record(), largest, statement }),
        }
    };
    (1..=largest).map(theorem).collect()
}

fn time_bound(subject: Subject, largest: usize, in_coq: &'static str, statement: &str) -> Vec<Theorem> {
    vec![Theorem {
        id: format!("time-{}", subject.name()),
        statement: format!("For {} and k from 1 to {largest}, {statement}", subject.sizes()),
        expected: Verdict::Proved,
        subject,
        dimensions: 1..=largest,
        step: Some(Step { record: subject.record(), largest, statement: in_coq }),
    }]
}

pub fn all() -> Vec<Theorem> {
    const LOCALISES: &str =
        "labels are right and final, and with probability 1 the population becomes correct and silent";
    let groups = [
        for_each_k(
            Subject::Vector,
            3,
            Some("vector_stabilises"),
            "Facts 1 to 4 hold of every meeting, and from any labels, with probability 1 the population becomes correct and silent",
        ),
        for_each_k(
            Subject::Epidemic,
            4,
            Some("epidemic_stabilises"),
            "from k or more green agents and blue ones that have met nobody, with probability 1 all turn green and the population is silent",
        ),
        for_each_k(Subject::Leader, 3, Some("leader_stabilises"), LOCALISES),
        for_each_k(Subject::Greenish, 2, Some("leader_stabilises"), LOCALISES),
        for_each_k(
            Subject::SelfStabilising,
            2,
            Some("self_stabilising_stabilises"),
            "with probability 1 the repaired protocol becomes correct and silent, from any states with at most k coordinates in a \
            label, k contacts and k + 1 open axes; for any log n ≥ 1, any buffer with from 1 to 2^31 − 1 red states, and any deadline ≥ log n + 2",
        ),
        time_bound(
            Subject::Vector,
            3,
            "vector_time",
            "from any labels, the mean parallel time is at most 2k·H(n − 1)·(n − 1)/n, and the time exceeds \
            2·((η + 2)·ln n + ln k) with probability at most n^−η (Theorems 14 and 15)",
        ),
        time_bound(
            Subject::Epidemic,
            4,
            "epidemic_time",
            "let B = (3k + 11)·k·2^k·n·(ln n / n)^(1/k). The mean parallel time is at most 2B, and the time exceeds η·B with \
            probability at most n^−η, for every whole η (Theorem 3)",
        ),
        time_bound(
            Subject::Leader,
            3,
            "leader_time",
            "let K = k + 1 and B = (3K + 11)·K·2^K·n·(ln n / n)^(1/K). In general position, the mean parallel time of the repaired `leader` is \
            at most 2B, and the time exceeds η·B with probability at most n^−η, for every whole η (Theorem 4)",
        ),
        for_each_k(
            Subject::PrintedLeader,
            2,
            None,
            "if they are in general position, Algorithm 1 as printed gives labels that are as far apart as their agents",
        ),
    ];
    groups.into_iter().flatten().collect()
}
