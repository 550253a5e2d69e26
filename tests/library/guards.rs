//! Rare or roundabout breaches of the contract, each of which only one guard can see.

use std::sync::atomic::{AtomicU64, Ordering};

use spatial_pp::{
    Error, Goal, NoQueries, Population, Problem, Protocol, Query, Rational, Rule, Snapshot, Start, Starts,
    Until, Verdict, World, check, expect,
};

/// An initiator in state 0 or 1 that meets another state goes to 2, but for the flaw that is named.
struct Flawed(&'static str, AtomicU64);

impl Flawed {
    /// Whether it has this flaw, and the flaw shows at this call.
    fn shows(&self, flaw: &str, when: impl Fn(u64) -> bool) -> bool {
        self.0 == flaw && when(self.1.fetch_add(1, Ordering::Relaxed))
    }
}

impl Protocol for Flawed {
    type State = u8;
    type Queries = NoQueries;
    const NAME: &'static str = "flawed";
    const RULES: &'static [Rule] = &["step"];

    fn interact(&self, u: &mut u8, v: &mut u8, query: Query<NoQueries>) -> Option<Rule> {
        let chance = Rational::fraction(1, 2 + i128::from(self.shows("chance", |call| call % 1000 == 999)));
        let acts = *u < 2
            && u != v
            && (self.0 != "partial measure" || *v < 2)
            && (!["chance", "trap"].contains(&self.0) || query.coin(chance));
        acts.then(|| *u = if self.0 == "trap" && *v == 1 { 3 } else { 2 }).map(|()| "step")
    }
}

impl Problem for Flawed {
    fn starts(&self) -> Vec<Start<'_, u8>> {
        let states = |world: &World, agent| match self.0 {
            "start" => vec![u8::from(self.shows("start", |call| call / world.size() as u64 % 12 == 11))],
            "trap" => vec![agent as u8],
            _ => vec![0, 1],
        };
        vec![Start::each("", states)]
    }

    fn goal(&self, start: Snapshot<u8>) -> Goal {
        match self.0 {
            "partial goal" => Goal::Answer(*start.state(0) == 1),
            "fickle goal" => Goal::Answer(self.shows("fickle goal", |call| call == 2)),
            _ => Goal::None,
        }
    }

    fn admits(&self, start: Snapshot<u8>) -> bool {
        self.0 != "partial admission" || *start.state(0) == 0
    }

    fn is_correct(&self, agents: Snapshot<u8>) -> bool {
        self.0 != "trap" || agents.count(|&state| state == 2) == 2
    }

    fn measures(&self, agents: Snapshot<u8>) -> Vec<(&'static str, Rational)> {
        Vec::from_iter((self.0 == "partial measure").then(|| ("first", i64::from(*agents.state(0)).into())))
    }

    fn agents_are_alike(&self) -> bool {
        self.0.starts_with("partial")
    }
}

fn flawed(flaw: &'static str) -> Flawed {
    Flawed(flaw, AtomicU64::new(0))
}

#[test]
fn each_is_refused_by_a_check() {
    for (flaw, reason) in [
        ("chance", "coin"),
        ("start", "different starts"),
        ("partial goal", "`goal` tells them apart"),
        ("partial admission", "`admits` tells them apart"),
        ("partial measure", "`first` tells them apart"),
        ("fickle goal", "one start two goals"),
    ] {
        let error = check(flawed(flaw)).on(Population::generic(3, 1)).err();
        assert!(matches!(&error, Some(Error::Contract(why)) if why.contains(reason)), "{flaw}: {error:?}");
    }
}

/// Whoever acts first decides the run: after agent 1 it becomes correct, and after agent 0 never. Each acts in a quarter of
/// the interactions, so 9 runs of 64 are correct after three.
#[test]
fn a_run_that_cannot_become_correct_counts_in_the_tail_and_against_recovery() -> Result<(), Error> {
    let two = || Population::generic(2, 1);
    let tail = expect(flawed("trap")).starts(Starts::Mean).until(Until::Correct).tail(1.5).on(two())?.tail();
    assert_eq!(tail, Some(55.0 / 64.0));
    assert_eq!(check(flawed("trap")).only("recovers").on(two())?.verdict(), Verdict::Violated);
    Ok(())
}
