//! Protocols in Rust, written out as rules and proved.

use spatial_pp::{
    Error, NoQueries, Population, Problem, ProofVerdict, Protocol, Query, Rational, Rule, Rules, Snapshot,
    World, expect, prove,
};

/// The leader counts the others modulo `modulus`, and is sometimes distracted.
struct Counter {
    modulus: i32,
}

const UNSEEN: i32 = -1;
const SEEN: i32 = -2;

impl Protocol for Counter {
    type State = i32;
    type Queries = NoQueries;
    const NAME: &'static str = "counter";
    const RULES: &'static [Rule] = &["count"];

    fn interact(&self, u: &mut i32, v: &mut i32, query: Query<NoQueries>) -> Option<Rule> {
        assert!(*u < 0 || *v < 0, "there is only one leader");
        (*u >= 0 && *v == UNSEEN && query.coin(Rational::fraction(2, 3))).then(|| {
            (*u, *v) = ((*u + 1) % self.modulus, SEEN);
            "count"
        })
    }
}

impl Problem for Counter {
    fn initial_states(&self, world: &World, agent: usize) -> Vec<i32> {
        vec![if agent == world.leader() { 1 } else { UNSEEN }]
    }

    fn is_correct(&self, agents: Snapshot<i32>) -> bool {
        *agents.state(0) == agents.world().size() as i32 % self.modulus
    }
}

fn rules(modulus: i32) -> Result<Rules, Error> {
    let specification = "correct: zero == 1 and n % 7 == 0 or zero == 0 and n % 7 != 0";
    Rules::of(Counter { modulus }, &[("zero", &|&state| state == 0)], specification)
}

#[test]
fn the_rules_of_a_protocol_do_what_it_does() -> Result<(), Error> {
    let agents = Population::generic(5, 1);
    let [own, listed] = [expect(Counter { modulus: 7 }).on(agents.clone())?, expect(rules(7)?).on(agents)?];
    assert_eq!(
        (own.interactions(), own.configurations()),
        (listed.assert_stabilised().interactions(), listed.configurations())
    );
    let slip = Rules::of(Counter { modulus: 7 }, &[("zero", &|&state| state == 0)], "correct: zeros <= 1");
    assert!(slip.unwrap_err().to_string().contains("\"zeros\", which is no group"));
    assert!(rules(i32::MAX).unwrap_err().to_string().contains("more than 2,000 states"));
    Ok(())
}

#[test]
#[ignore = "needs z3"]
fn a_protocol_in_rust_is_proved_or_refuted() -> Result<(), Error> {
    prove(rules(7)?).run()?.assert_proved();
    let refuted = prove(rules(8)?).run()?;
    assert_eq!(
        (refuted.verdict(), refuted.counterexample().map(|checked| checked.positions().len())),
        (ProofVerdict::Refuted, Some(7))
    );
    assert!(crate::failure(|| refuted.assert_proved()).contains("refuted at n = 7"));
    Ok(())
}
