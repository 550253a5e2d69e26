//! Each shortcut gives the plain result when it is true, is named, and is refused when it is false.

use std::sync::atomic::{AtomicUsize, Ordering};

use spatial_pp::{
    Ending, Error, Grid, Population, Problem, Protocol, Query, Rational, Rule, Setup, Shortcuts, Snapshot,
    Start, Symmetry, Vector, VectorQueries, Verdict, World, check, run, time,
};

/// Each agent learns how far east of it the easternmost agent is. It declares the shortcuts that are named here.
#[derive(Clone, Copy)]
struct Eastmost(&'static str);

static TOSSES: AtomicUsize = AtomicUsize::new(0);

impl Protocol for Eastmost {
    type State = Rational;
    type Queries = VectorQueries;
    const NAME: &'static str = "eastmost";
    const RULES: &'static [Rule] = &["learn", "hear"];

    fn interact(&self, u: &mut Rational, v: &mut Rational, query: Query<VectorQueries>) -> Option<Rule> {
        let heard = &*v + query.component(0);
        let is_deaf = self.0 == "coin" && TOSSES.fetch_add(1, Ordering::Relaxed).is_multiple_of(2);
        // These three know a unit of length.
        let is_special = is_round(&heard);
        let is_deaf =
            is_deaf || self.0 == "chance" && !query.coin(Rational::fraction(1, 2 + i128::from(is_special)));
        let rule = if self.0 == "name" && is_special { "hear" } else { "learn" };
        let heard = if self.0 == "result" && heard > *u { heard.min(&*u + Rational::ONE) } else { heard };
        (heard > *u && !is_deaf).then(|| *u = heard).map(|()| rule)
    }
}

/// Few lengths are, until the test of `rescaling` has multiplied them by 1000/3.
fn is_round(length: &Rational) -> bool {
    !length.is_zero() && (length * Rational::fraction(3, 125)).denominator() == Rational::ONE
}

fn east(world: &World) -> Rational {
    world.positions().iter().map(|place| place[0].clone()).max().unwrap()
}

fn all_know(agents: Snapshot<Rational>) -> bool {
    let east = east(agents.world());
    agents.states().zip(agents.world().positions()).all(|(state, place)| state + &place[0] == east)
}

impl Problem for Eastmost {
    fn starts(&self) -> Vec<Start<'_, Rational>> {
        let at_least = |least: usize| move |n: usize| vec![(Rational::ZERO, n.max(least))];
        vec![
            Start::counted("any", at_least(0)),
            Start::counted("ten", at_least(10)),
            Start::counted("many", at_least(600)),
        ]
    }

    fn is_correct(&self, agents: Snapshot<Rational>) -> bool {
        let has_round_state = || agents.states().any(is_round);
        (all_know(agents) || self.0 == "stable at first")
            && self.0 != "lost"
            && !(self.0 == "judge" && has_round_state())
    }

    fn is_idle(&self, _: u8, _: u8, _: bool) -> bool {
        self.0 == "idle"
    }

    fn measures(&self, agents: Snapshot<Rational>) -> Vec<(&'static str, Rational)> {
        vec![("width", agents.states().max().unwrap().clone())]
    }

    fn shortcuts(&self) -> Shortcuts<'_, Rational> {
        let none = Shortcuts::none();
        match self.0 {
            "shifts" => none.symmetry(Symmetry::Translations),
            "turns" => none.symmetry(Symmetry::Isometries),
            "unguarded" | "coin" | "idle" => none.unguarded(),
            "rescaling" | "chance" | "name" | "result" | "judge" => {
                none.rescaling(|length, factor| length * factor)
            }
            "no lengths" => none.rescaling(|length, _| length.clone()),
            "finality" => none.finality(|start| {
                let east = east(start.world());
                Some(move |place: &Vector, state: &Rational| state + &place[0] == east)
            }),
            "hasty" => none.finality(|_| Some(|_: &Vector, state: &Rational| !state.is_zero())),
            "silence" => none.silence(|agents| Some(all_know(agents))),
            "always silent" => none.silence(|_| Some(true)),
            "silent if many" => none.silence(|agents| Some(agents.world().size() > 8 || all_know(agents))),
            "lost" | "gloomy" => none.beyond_repair(|_| true),
            "always stable" => none.correct_for_good(|_| true),
            // Every configuration is correct here, so only the second half of the promise is false.
            "stable at first" => none.correct_for_good(|agents| agents.states().all(Rational::is_zero)),
            _ => none,
        }
    }
}

fn with_decimals(n: i128) -> Population {
    (0..n).map(|agent| Vector::from_iter([Rational::fraction(agent * 37 % n, 8)])).collect()
}

#[test]
fn a_true_shortcut_changes_no_result_and_is_named() -> Result<(), Error> {
    let plain = run(Eastmost("")).on(with_decimals(200))?;
    assert!(!plain.assert_stabilised().to_string().contains("shortcuts"));
    for name in ["unguarded", "rescaling", "finality", "silence"] {
        let ran = run(Eastmost(name)).on(with_decimals(200))?;
        assert_eq!(ran.assert_stabilised().states::<Rational>()?, plain.states::<Rational>()?);
        let (named, timing) =
            (format!("tested on a sample: {name}"), time(Eastmost(name)).sizes([9]).trials(2).run()?);
        assert!(ran.to_string().contains("width = 24.875") && ran.to_string().contains(&named), "{ran}");
        assert!(timing.to_string().contains(&named));
    }
    let lost = run(Eastmost("lost")).on(with_decimals(200))?;
    assert!(lost.ending() == Ending::Wrong && lost.interactions() < plain.interactions());
    Ok(())
}

#[test]
fn a_false_shortcut_is_refused() {
    for (name, reason) in [
        ("coin", "tosses a coin"),
        ("idle", "`is_idle` declares"),
        ("no lengths", "`rescaling` changes"),
        ("hasty", "`finality` says"),
        ("always silent", "`silence` answers true"),
        ("gloomy", "`beyond_repair` has said"),
        ("chance", "`rescaling` changes what a meeting does"),
        ("name", "`rescaling` changes what a meeting does"),
        ("result", "`rescaling` changes what a meeting does"),
        ("judge", "`rescaling` changes the answer"),
        ("always stable", "a run has passed `correct_for_good`"),
        ("stable at first", "a run has passed `correct_for_good`"),
    ] {
        for error in
            [run(Eastmost(name)).on(with_decimals(200)).err(), time(Eastmost(name)).sizes([20]).run().err()]
        {
            assert!(
                matches!(&error, Some(Error::Contract(why)) if why.contains(reason)),
                "{name}: {error:?}"
            );
        }
    }
    let four = || Population::generic(4, 1);
    check(Eastmost("idle")).on(four()).unwrap().assert_violates("declarations");
    for name in ["always stable", "stable at first"] {
        check(Eastmost(name)).on(four()).unwrap().assert_violates("stays-correct");
    }
    assert!(matches!(check(Eastmost("coin")).on(four()), Err(Error::Contract(_))));
}

#[test]
fn a_symmetry_spares_searches_and_is_tested() -> Result<(), Error> {
    let grid = Grid::new(3, 2, 3);
    let [all, fewer] = [check(Eastmost("")).on(grid)?, check(Eastmost("shifts")).on(grid)?];
    assert!(fewer.assert_holds().configurations() < all.assert_holds().configurations());
    assert!(
        fewer.to_string().contains("tested on a sample: symmetry") && !all.to_string().contains("symmetry")
    );
    assert!(
        matches!(check(Eastmost("turns")).on(grid), Err(Error::Contract(why)) if why.contains("false symmetry"))
    );
    let without = check(Eastmost("turns")).without_symmetry().on(grid)?;
    assert_eq!((without.verdict(), without.configurations()), (Verdict::Holds, all.configurations()));
    Ok(())
}

#[test]
fn no_shortcut_passes_for_want_of_a_test() {
    let refusal = |name, start, n| {
        run(Setup::from(Eastmost(name)).start(start)).on(with_decimals(n)).unwrap_err().to_string()
    };
    assert!(refusal("always silent", "ten", 200).contains("in a test run of 64 agents"));
    assert!(refusal("unguarded", "many", 600).contains("cannot be tested"));
    // Each size has a protocol of its own, and those of the test declare nothing false.
    let sized = Setup::sized(|n, _| Eastmost(if n == 200 { "always silent" } else { "silence" }));
    assert_eq!(run(sized).on(with_decimals(200)).unwrap().shortcuts(), ["silence"]);
}

#[test]
fn trials_that_took_a_shortcut_go_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let stored =
        |name| time(Eastmost(name)).sizes([20]).trials(2).stored_in(folder.path().join("trials.json")).run();
    assert_eq!(stored("silent if many").unwrap().shortcuts(), ["silence"]);
    assert!(stored("").unwrap_err().to_string().contains("no longer declares"));
}
