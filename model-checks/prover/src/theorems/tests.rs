//! Faults that are planted in the rules are refuted. Most of these need z3, and run only with `--include-ignored`.

use super::{Subject, code, printed, purity};
use crate::number::count::{Count, ZERO};
use crate::proof::tests::examined;
use crate::proof::{Lemma, Refutation, Verdict};
use crate::protocols::election::Pairing;
use crate::protocols::epidemic::{self, Epidemic};
use crate::protocols::greenish::{Greenish, RESOLVE_MIRRORS};
use crate::protocols::leader::{Leader, MULTILATERATE, State};
use crate::protocols::self_stabilising::{SelfStabilising, Timed};
use crate::protocols::vector::{TolerantVector, VectorProtocol};
use crate::{Contacts, Label, Protocol, Query, Rational, Rule};

type Rules<P> = fn(
    &P,
    &mut <P as Protocol>::State,
    &mut <P as Protocol>::State,
    Query<'_, <P as Protocol>::Queries>,
) -> Option<Rule>;

struct Faulty<P: Protocol>(P, Rules<P>);

impl<P: Protocol> Protocol for Faulty<P> {
    type State = P::State;
    type Queries = P::Queries;
    const NAME: &'static str = P::NAME;
    const RULES: &'static [Rule] = P::RULES;

    fn interact(&self, u: &mut P::State, v: &mut P::State, query: Query<'_, P::Queries>) -> Option<Rule> {
        self.1(&self.0, u, v, query)
    }
}

/// The first refutation, which must be of this lemma, and must fail again on the real arithmetic.
#[track_caller]
fn refuted(lemmas: Vec<Lemma>, name: &str) -> Refutation {
    let report = lemmas
        .iter()
        .map(examined)
        .find(|report| report.verdict != Verdict::Proved)
        .expect("the fault is proved right");
    assert!(
        report.name == name && report.counterexample.as_ref().is_some_and(|example| example.replayed),
        "{report:?}"
    );
    report.counterexample.unwrap()
}

fn faulty_leader(k: usize, rules: Rules<Leader>) -> Vec<Lemma> {
    Subject::Leader.lemmas_of(k, &code::localiser(k, move || Faulty(Leader { dimension: k }, rules)))
}

/// A distance that no search would meet.
fn rare() -> Rational {
    Rational::fraction(1_234_567, 89)
}

#[test]
#[ignore = "needs z3"]
fn a_wrong_label_at_one_distance() {
    let rules: Rules<Leader> = |leader, u, v, query| {
        let (was_blue, rule) = (u.is_blue(), leader.interact(u, v, query));
        if was_blue && rule == Some(MULTILATERATE) && query.squared_distance() == rare().squared() {
            *u = State::Green(Label::origin().clone());
        }
        rule
    };
    let example = refuted(faulty_leader(1, rules), "blue-meets-green");
    assert_eq!(example.requirement, "the new label is the agent's true position");
    assert!(example.story[0].contains("/7921"), "{example:?}");
}

#[test]
#[ignore = "needs z3"]
fn a_meeting_that_is_ignored_at_one_distance() {
    let rules: Rules<Leader> = |leader, u, v, query| {
        (query.squared_distance() != rare().squared()).then(|| leader.interact(u, v, query))?
    };
    assert!(
        refuted(faulty_leader(2, rules), "blue-meets-green")
            .requirement
            .contains("exactly if it is independent")
    );
}

#[test]
#[ignore = "needs z3"]
fn agents_of_one_colour_that_act_on_each_other() {
    let greens: Rules<Leader> = |leader, u, v, query| match (&*u, &*v) {
        (State::Green(_), State::Green(label)) if query.squared_distance() == rare().squared() => {
            *u = State::Green(label.clone());
            Some(MULTILATERATE)
        }
        _ => leader.interact(u, v, query),
    };
    refuted(faulty_leader(1, greens), "greens-meet");
    let blues: Rules<Leader> = |leader, u, v, query| {
        if u.is_blue() && v.is_blue() {
            let forgotten = std::mem::replace(v, State::Blue(Contacts::default()));
            return (forgotten != *v).then_some(MULTILATERATE);
        }
        leader.interact(u, v, query)
    };
    refuted(faulty_leader(1, blues), "blues-meet");
}

#[test]
#[ignore = "needs z3"]
fn greenish_agents_that_exchange_their_labels() {
    let rules: Rules<Greenish> = |greenish, u, v, query| {
        greenish.interact(u, v, query).inspect(|&rule| {
            if rule == RESOLVE_MIRRORS {
                std::mem::swap(u, v);
            }
        })
    };
    refuted(
        Subject::Greenish.lemmas_of(1, &code::localiser(1, move || Faulty(Greenish { dimension: 1 }, rules))),
        "greenish-meet",
    );
}

#[test]
#[ignore = "needs z3"]
fn vector_with_a_tiny_tolerance_or_one_wrong_answer() {
    let tolerant = refuted(
        Subject::Vector
            .lemmas_of(1, &code::vector(1, || TolerantVector { tolerance: Rational::fraction(1, 1 << 80) })),
        "offsets",
    );
    assert!(tolerant.requirement.contains("takes"), "{tolerant:?}");
    let rules: Rules<VectorProtocol> = |vector, u, v, query| {
        if query.component(2) == rare() {
            u[0] += -Rational::ONE;
        }
        vector.interact(u, v, query)
    };
    refuted(Subject::Vector.lemmas_of(3, &code::vector(3, move || Faulty(VectorProtocol, rules))), "offsets");
}

#[test]
#[ignore = "needs z3"]
fn an_epidemic_that_needs_another_number_of_contacts_or_ignores_one_token() {
    let lemmas = |contacts, rules: Rules<Epidemic>| {
        Subject::Epidemic.lemmas_of(3, &code::epidemic(3, move || Faulty(Epidemic { contacts }, rules)))
    };
    for contacts in [2, 4] {
        refuted(lemmas(contacts, |epidemic, u, v, query| epidemic.interact(u, v, query)), "infection");
    }
    let deaf: Rules<Epidemic> = |epidemic, u, v, query| {
        (*u != epidemic::State::Green(epidemic::Token(Count::Constant(1_000_003))))
            .then(|| epidemic.interact(u, v, query))?
    };
    assert!(refuted(lemmas(3, deaf), "infection").story[0].contains("1000003"));
}

#[test]
fn code_that_sees_more_than_values_is_found() {
    for line in [
        "if label.address() == other.address() {",
        "static CALLS: AtomicU32 = AtomicU32::new(0);",
        "use std::cell::Cell;",
        "use std::{fmt, time};",
        "use std::sync::Mutex;",
        "if Arc::strong_count(&self.0) > 9 {",
        "if cfg!(debug_assertions) {",
        "let place = label as *const Label;",
        "pub mod helper;",
    ] {
        assert_eq!(purity::impurities(line), [line]);
    }
    assert!(
        purity::impurities("// A static address.\npub mod leader;\nconst NAME: &'static str = \"\";")
            .is_empty()
    );
}

#[test]
#[ignore = "needs z3"]
fn self_stabilising_without_a_repair_or_with_parameters_that_are_too_small() {
    let only = |name: &str, alter: fn(SelfStabilising) -> SelfStabilising| {
        refuted(
            Subject::SelfStabilising
                .lemmas_of(1, &code::self_stabilising(1, alter))
                .into_iter()
                .filter(|lemma| lemma.name == name)
                .collect(),
            name,
        )
    };
    only("waiting", |mut protocol| {
        protocol.timed = Timed::Blue;
        protocol
    });
    only("comparing", |mut protocol| {
        protocol.election.pairing = Pairing::Always;
        protocol
    });
    only("electing", |mut protocol| {
        protocol.deadline = protocol.election.log_n + 1;
        protocol
    });
    only("buffer", |mut protocol| {
        protocol.buffer.half = ZERO;
        protocol
    });
    only("localising", |mut protocol| {
        if protocol.deadline == Count::Constant(1_000_003) {
            protocol.localisation.dimension = 0;
        }
        protocol
    });
}

#[test]
#[ignore = "needs z3"]
fn the_lemma_that_refutes_the_printed_algorithm_holds_for_the_repaired_one() {
    let report = examined(&printed::three_meetings(1, || Leader { dimension: 1 }));
    assert_eq!(report.verdict, Verdict::Proved);
    // Three agents say nothing of all n.
    assert_eq!(super::all().last().unwrap().verdict(&[report]), Verdict::Unknown);
}

#[test]
fn the_manual_names_each_theorem_and_the_report_quotes_it() {
    let (theorems, manual) = (super::all(), include_str!("../../../../docs/proofs.md"));
    for theorem in &theorems {
        assert!(manual.contains(&format!("`{}`", theorem.id.split("-k").next().unwrap())), "{}", theorem.id);
    }
    let row = |theorem: &super::Theorem| {
        format!("{}\t{}\t{}", theorem.id, format!("{:?}", theorem.expected).to_lowercase(), theorem.statement)
    };
    let (rows, quoted) =
        (Vec::from_iter(theorems.iter().map(row)), include_str!("../../../../src/audit/theorems.tsv"));
    assert!(quoted.lines().eq(&rows), "src/audit/theorems.tsv must be:\n{}", rows.join("\n"));
}
