//! Protocols whose agents are alike, as users write them.

use std::hash::{DefaultHasher, Hasher};
use std::sync::atomic::{AtomicU64, Ordering};

use spatial_pp::{
    Ending, Error, Event, NoQueries, Population, Problem, Protocol, Query, Random, Rule, Snapshot, Varied,
    World, check, expect, run, time,
};

/// The one-way epidemic.
#[derive(Clone, Copy, PartialEq)]
enum Rumour {
    Plain,
    /// It is correct once agent 1 knows.
    Partial,
    /// Nobody knows at first.
    Untold,
    /// Its counts have two agents that know.
    Miscounted,
    /// Its counts are right.
    Counted,
    /// Like `Partial`, but only in a large population.
    PartialIfLarge,
    /// It has the event that 20 know and agents 0 and 1 agree. Only a shuffle late in a short run shows that to be unfair.
    Neighbourly,
}

impl Protocol for Rumour {
    type State = bool;
    type Queries = NoQueries;
    const NAME: &'static str = "rumour";
    const RULES: &'static [Rule] = &["learn"];

    fn interact(&self, u: &mut bool, v: &mut bool, _: Query<NoQueries>) -> Option<Rule> {
        (*v && !std::mem::replace(u, true)).then_some("learn")
    }
}

impl Problem for Rumour {
    fn initial_states(&self, world: &World, agent: usize) -> Vec<bool> {
        vec![agent == world.leader() && *self != Self::Untold]
    }

    fn initial_counts(&self, world: &World) -> Option<Vec<(bool, usize)>> {
        let knowing = 1 + usize::from(*self == Self::Miscounted);
        matches!(self, Self::Miscounted | Self::Counted)
            .then(|| vec![(true, knowing), (false, world.size() - knowing)])
    }

    fn is_correct(&self, knows: Snapshot<bool>) -> bool {
        if *self == Self::Partial || *self == Self::PartialIfLarge && knows.world().size() > 1000 {
            *knows.state(1)
        } else {
            knows.count(|&knows| !knows) == 0
        }
    }

    fn events(&self) -> Vec<Event<Self>> {
        let agree: Event<Self> =
            ("agree", |_, knows| knows.count(|&knows| knows) >= 20 && knows.state(0) == knows.state(1));
        Vec::from_iter((*self == Self::Neighbourly).then_some(agree))
    }

    fn agents_are_alike(&self) -> bool {
        true
    }
}

/// The same with a start of its own, which differs from the default only in a large population.
struct Seeded;

impl Protocol for Seeded {
    type State = bool;
    type Queries = NoQueries;
    const NAME: &'static str = "seeded";
    const RULES: &'static [Rule] = &[];

    fn interact(&self, _: &mut bool, _: &mut bool, _: Query<NoQueries>) -> Option<Rule> {
        None
    }
}

impl Problem for Seeded {
    fn initial_states(&self, _: &World, _: usize) -> Vec<bool> {
        vec![false]
    }

    fn random_start(&self, _: Option<&str>, world: &World, _: &mut Random) -> Vec<bool> {
        (0..world.size()).map(|agent| agent >= 150_000).collect()
    }

    fn is_correct(&self, knows: Snapshot<bool>) -> bool {
        knows.count(|&knows| knows) == 50_000
    }

    fn agents_are_alike(&self) -> bool {
        true
    }
}

fn agents(n: usize) -> Population {
    Population::generic(n, 1)
}

#[test]
fn the_epidemic_has_its_closed_form_at_every_scale() -> Result<(), Error> {
    let exact = |n: usize| 2.0 * (n - 1) as f64 / n as f64 * (1..n).map(|i| 1.0 / i as f64).sum::<f64>();
    let expected = expect(Rumour::Plain).on(agents(100))?;
    assert_eq!(
        (expected.classes(), expected.exact_configurations().to_string()),
        (Some(100), (1_u128 << 99).to_string())
    );
    let harmonic: spatial_pp::Rational = (1..100).map(|i| spatial_pp::Rational::fraction(198, i)).sum();
    assert_eq!(expected.interactions(), Some(&harmonic));
    let mean = time(Rumour::Plain).sizes([150_000]).trials(200).run()?.sizes()[0].mean();
    assert!((mean.low..mean.high).contains(&exact(150_000)), "{mean}");
    Ok(())
}

#[test]
fn a_false_declaration_is_an_error_in_every_entry() {
    let errors = [
        check(Rumour::Partial).on(agents(30)).err(),
        expect(Rumour::Partial).on(agents(30)).err(),
        run(Rumour::Partial).on(agents(200_000)).err(),
        run(Rumour::PartialIfLarge).max_time(2.0).on(agents(200_000)).err(),
    ];
    for error in errors {
        assert!(
            matches!(&error, Some(Error::Contract(why)) if why.contains("`is_correct` tells them apart")),
            "{error:?}"
        );
    }
    let error = run(Rumour::Neighbourly).on(agents(200_000)).err();
    assert!(matches!(&error, Some(Error::Contract(why)) if why.contains("`agree` tells")), "{error:?}");
    check(Rumour::Partial).without_symmetry().on(agents(4)).unwrap().assert_holds();
}

#[test]
fn a_failed_run_says_how_many_agents_are_in_each_state() -> Result<(), Error> {
    let ran = run(Rumour::Untold).on(agents(200_000))?;
    assert_eq!((ran.ending(), ran.interactions()), (Ending::Wrong, 0));
    assert!(ran.fault().unwrap().message.ends_with("200,000 × false"));
    let stopped = run(Rumour::Plain).max_time(2.5).on(agents(200_000))?;
    assert_eq!((stopped.ending(), stopped.interactions()), (Ending::Unfinished, 500_000));
    Ok(())
}

#[test]
fn a_start_of_the_problems_own_is_kept() -> Result<(), Error> {
    assert!(
        matches!(run(Rumour::Miscounted).on(agents(200_000)), Err(Error::Contract(why)) if why.contains("different starts"))
    );
    run(Rumour::Counted).on(agents(200_000))?.assert_stabilised();
    assert_eq!(run(Seeded).on(agents(200_000))?.ending(), Ending::Stabilised);
    Ok(())
}

#[test]
fn rules_that_toss_coins_need_the_plain_scheduler() -> Result<(), Error> {
    let tosses = AtomicU64::new(0);
    let hesitant = Varied::new(Rumour::Plain, move |rumour, u, v, query| {
        let mut coin = DefaultHasher::new();
        coin.write_u64(tosses.fetch_add(1, Ordering::Relaxed));
        (!coin.finish().is_multiple_of(3)).then(|| rumour.interact(u, v, query))?
    });
    let entry = run(hesitant);
    assert!(matches!(entry.on(agents(100_001)), Err(Error::Contract(why)) if why.contains("toss coins")));
    entry.plain_scheduler().on(agents(100_001))?.assert_stabilised();
    Ok(())
}

/// A rumour that is not passed on at these calls of its rule that could pass it on.
fn failing_at(is_failure: fn(u64) -> bool) -> Varied<Rumour> {
    let calls = AtomicU64::new(0);
    Varied::new(Rumour::Plain, move |rumour, u, v, query| {
        let fails = *v && !*u && is_failure(calls.fetch_add(1, Ordering::Relaxed));
        if fails { None } else { rumour.interact(u, v, query) }
    })
}

#[test]
fn a_rare_hidden_coin_is_found_on_counts_and_keeps_trials_off_them() -> Result<(), Error> {
    let rare = run(failing_at(|call| call % 5000 == 4999)).on(agents(100_001));
    assert!(matches!(rare, Err(Error::Contract(why)) if why.contains("toss coins")));
    // These trials are long enough to go over to counts, which would refuse them.
    let timing = time(failing_at(|call| call % 3 == 2)).sizes([20_000]).trials(2).threads(1).run()?;
    assert!(timing.sizes()[0].mean().value > 20.0);
    Ok(())
}
