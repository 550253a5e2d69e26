//! Starts that a problem declares once, for every entry.

use spatial_pp::{
    Error, Grid, NoQueries, Population, Problem, Protocol, Query, Random, Rational, Rule, Setup, Snapshot,
    Start, StartSet, Starts, Until, Verdict, World, check, expect, run,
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
            Start::drawn("mostly-one", |_, random| vec![true, random.below(4) == 0]),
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

#[test]
fn the_mean_over_a_drawn_start_weighs_each_by_its_chance() -> Result<(), Error> {
    // If one of two agents knows, the other learns after 2 interactions on average.
    let mean = expect(from("mostly-one")).starts(Starts::Mean).on(agents(2))?;
    assert_eq!(mean.interactions(), Some(&Rational::fraction(3, 2)));
    let refusal = expect(from("rare")).starts(Starts::Mean).on(agents(2)).unwrap_err();
    assert!(refusal.to_string().contains("four million ways"), "{refusal}");
    // Nobody knows in one start of four, and one agent does in two.
    let late = expect(from("anybody")).starts(Starts::Mean).until(Until::Correct).tail(1.0).on(agents(2))?;
    assert!((late.tail().unwrap() - (0.25 + 0.5 * 0.25)).abs() < 1e-12, "{:?}", late.tail());
    Ok(())
}

/// The same rumour, whose starts are described in the older way. Each method knows the name, or does not.
struct Older {
    listed: Option<[bool; 2]>,
    drawn: Option<[bool; 2]>,
}

impl Protocol for Older {
    type State = bool;
    type Queries = NoQueries;
    const NAME: &'static str = "older";
    const RULES: &'static [Rule] = Rumour::RULES;

    fn interact(&self, u: &mut bool, v: &mut bool, query: Query<NoQueries>) -> Option<Rule> {
        Rumour.interact(u, v, query)
    }
}

impl Problem for Older {
    fn initial_states(&self, _: &World, agent: usize) -> Vec<bool> {
        vec![agent == 0]
    }

    fn start_names(&self) -> &'static [&'static str] {
        &["named"]
    }

    fn start_set(&self, name: Option<&str>, _: &World, _: &mut Random) -> StartSet<bool> {
        StartSet::single(name.and(self.listed).unwrap_or([true, false]).into())
    }

    fn random_start(&self, name: Option<&str>, _: &World, random: &mut Random) -> Vec<bool> {
        // This stands for a start in which the second agent is drawn.
        let drawn = self
            .drawn
            .map(|start| if start == [false, true] { [false, random.below(2) == 0] } else { start });
        name.and(drawn).unwrap_or([true, false]).into()
    }

    fn is_correct(&self, agents: Snapshot<bool>) -> bool {
        Rumour.is_correct(agents)
    }
}

#[test]
fn an_older_start_is_never_used_under_the_name_of_another() -> Result<(), Error> {
    let (nobody, everybody) = (Some([false; 2]), Some([true; 2]));
    let named = |listed, drawn| Setup::from(Older { listed, drawn }).start("named");
    for (listed, drawn) in [(nobody, nobody), (nobody, None), (None, nobody)] {
        let checked = check(named(listed, drawn)).on(agents(2))?;
        assert_eq!((checked.verdict(), checked.start_description()), (Verdict::Violated, ""));
        assert_eq!(run(named(listed, drawn)).on(agents(2))?.states::<bool>()?, [false; 2]);
    }
    assert_eq!(run(named(everybody, nobody)).on(agents(2))?.states::<bool>()?, [false; 2]);
    let wider = check(named(everybody, Some([false, true]))).on(agents(2))?;
    assert!(wider.start_description().contains("not all the starts of a run"), "{wider}");
    let refusal = check(named(everybody, nobody)).on(agents(2)).unwrap_err();
    assert!(refusal.to_string().contains("give different starts for the name"), "{refusal}");
    Ok(())
}
