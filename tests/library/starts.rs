//! Starts that a problem declares once, for every entry.

use spatial_pp::{
    Error, Grid, NoQueries, Population, Problem, Protocol, Query, Random, Rational, Rule, Setup, Snapshot,
    Start, StartSet, Verdict, World, check, expect, run,
};

struct Rumour;

impl Protocol for Rumour {
    type State = bool;
    type Queries = NoQueries;
    const NAME: &'static str = "rumour";
    const RULES: &'static [Rule] = &["learn"];

    fn interact(&self, u: &mut bool, v: &mut bool, _: Query<NoQueries>) -> Option<Rule> {
        (*v && !std::mem::replace(u, true)).then_some("learn")
    }
}

fn somebody(world: &World, random: &mut Random) -> Vec<bool> {
    let source = random.index(world.size());
    (0..world.size()).map(|agent| agent == source).collect()
}

impl Problem for Rumour {
    fn starts(&self) -> Vec<Start<'_, bool>> {
        vec![
            Start::counted("one", |n| vec![(true, 1), (false, n - 1)]),
            Start::counted("all-but-one", |n| vec![(false, 1), (true, n - 1)]),
            Start::each("anybody", |_, _| vec![false, true]),
            Start::drawn("somebody", somebody),
            Start::drawn("stand-in", somebody)
                .searched_as(|_| StartSet::new(vec![vec![true, false], vec![true]], "two")),
            Start::drawn("rare", |_, random| vec![random.below(1 << 40) > 0; 2]),
            Start::drawn("when-apart", |world, _| vec![world.squared_distance([0, 1]).is_zero(); 2])
                .searched_as(|_| StartSet::single(vec![true; 2])),
            Start::counted("miscounted", |n| vec![(true, n + 1)]),
            Start::drawn("short", |_, _| vec![true]),
        ]
    }

    fn is_correct(&self, agents: Snapshot<bool>) -> bool {
        agents.count(|&knows| !knows) == 0
    }

    fn agents_are_alike(&self) -> bool {
        true
    }
}

fn from(name: &str) -> Setup {
    Setup::from(Rumour).start(name)
}

fn agents(n: usize) -> Population {
    Population::generic(n, 1)
}

#[test]
fn one_start_serves_check_run_and_expect() -> Result<(), Error> {
    // The last agent learns as soon as it initiates, which takes n interactions on average.
    assert_eq!(expect(from("all-but-one")).on(agents(5))?.interactions(), Some(&Rational::integer(5)));
    assert_eq!(check(from("all-but-one")).on(agents(5))?.assert_holds().configurations(), 2);
    let start = run(from("all-but-one")).schedule([]).on(agents(3).led_by("1"))?.states::<bool>()?;
    assert_eq!(start, [true, false, true]);
    assert_eq!(expect(Rumour).on(agents(3))?.interactions(), Some(&Rational::integer(6)));

    let all = check(from("anybody")).on(agents(4))?;
    assert_eq!((all.verdict(), all.starts()), (Verdict::Violated, 16));
    // A list of so many states would not fit into memory.
    assert!(run(from("all-but-one")).on(agents(4_000_000_000))?.assert_stabilised().parallel_time() < 20.0);
    let half_known = run(from("anybody")).max_time(0.0).on(agents(200_000))?.states::<bool>()?;
    assert!(half_known.iter().filter(|&&knows| knows).count().abs_diff(100_000) < 1000);
    Ok(())
}

#[test]
fn a_check_says_what_it_covers_of_a_drawn_start() -> Result<(), Error> {
    let drawn = check(from("somebody")).on(agents(4))?;
    assert!(drawn.starts() == 1 && drawn.start_description().contains("need not be all the starts of a run"));
    assert!(expect(from("somebody")).on(agents(4))?.has_random_start());
    assert!(check(Rumour).on(agents(4))?.start_description().is_empty());
    let listed = check(from("stand-in")).on(agents(2))?;
    assert!(
        listed.starts() == 2 && listed.to_string().contains("starts: two; a run also draws starts outside")
    );
    // No sample would show that this start is random, and only the first placements of the grid have the other.
    assert!(!check(from("rare")).on(agents(2))?.start_description().is_empty());
    assert!(
        check(from("when-apart")).on(Grid::new(2, 1, 2))?.start_description().contains("outside this set")
    );
    Ok(())
}

#[test]
fn a_start_for_another_number_of_agents_is_refused() {
    for name in ["miscounted", "short"] {
        let errors = [
            check(from(name)).on(agents(3)).err(),
            expect(from(name)).on(agents(3)).err(),
            run(from(name)).on(agents(3)).err(),
            run(from(name)).on(agents(200_000)).err(),
        ];
        assert!(errors.iter().all(|error| matches!(error, Some(Error::Contract(_)))), "{name}: {errors:?}");
    }
}
