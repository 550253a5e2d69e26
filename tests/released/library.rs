//! A program that was written against the library of release b67b524. Its argument names the entry point to call, on a
//! protocol of its own and on the paper's, and it prints what does not depend on a seed.

use std::time::Duration;

use serde_json::{Value, json};
use spatial_pp::protocols::leader::{self, Leader};
use spatial_pp::{
    Cut, Ending, Engine, Error, Grid, Limits, NoQueries, Pair, Population, PositionFile, Problem, Protocol,
    Query, Rule, Setup, Snapshot, Support, Verdict, World, check, expect, paper, run, stage, time,
};

/// Of two candidates who meet, the responder gives up.
struct Duel;

impl Protocol for Duel {
    type State = bool;
    type Queries = NoQueries;
    const NAME: &'static str = "duel";
    const RULES: &'static [Rule] = &["give-up"];

    fn interact(&self, u: &mut bool, v: &mut bool, _: Query<NoQueries>) -> Option<Rule> {
        (*u && std::mem::take(v)).then_some("give-up")
    }
}

impl Problem for Duel {
    fn initial_states(&self, _: &World, _: usize) -> Vec<bool> {
        vec![true]
    }

    fn is_correct(&self, agents: Snapshot<bool>) -> bool {
        agents.states().filter(|&&is_candidate| is_candidate).count() == 1
    }

    fn agents_are_alike(&self) -> bool {
        true
    }
}

fn line() -> Population {
    Population::points([[0], [3], [-5]])
}

fn checks() -> Result<Value, Error> {
    let own = check(Duel)
        .seed(2)
        .threads(1)
        .engines([Engine::Stateright, Engine::Graph])
        .on(Population::generic(5, 2))?;
    let apart = check(Setup::sized(|_, _| Duel)).without_symmetry().on(Population::generic(4, 1))?;
    let printed = check(paper::leader().printed()).property("consistent").on(line())?;
    let example = printed.assert_violates("consistent");
    printed.save_trace("wrong.itf.json")?;
    let grid = check(paper::greenish()).on(Grid::new(3, 1, 3))?;
    let cut = check(paper::leader()).limits(Limits::default().max_configurations(3)).on(line())?;
    assert!(cut.verdict() == Verdict::Inconclusive && cut.cut() == Some(&Cut::Configurations(3)));
    Ok(json!({
        "own": [own.assert_holds().configurations(), own.classes(), own.starts(), own.rules()[0].name],
        "apart": [apart.configurations(), apart.exact_configurations().to_string()],
        "printed": [example.schedule, example.cycle_from, example.start.len(), example.fault.agents],
        "properties": printed.properties().iter().map(|report| (report.name, report.is_vacuous)).collect::<Vec<_>>(),
        "placements": grid.assert_holds().placements(),
    }))
}

fn runs() -> Result<Value, Error> {
    let own = run(Duel).seed(3).plain_scheduler().keep_counts().on(Population::generic(50, 2))?;
    own.assert_stabilised().save_counts("counts.csv")?;
    let wrong = run(paper::leader().printed()).schedule([[0, 1], [0, 2], [0, 2]]).on(line())?;
    std::fs::write("places.csv", "id,x,y\na,0,0\nb,3,0\nc,0,4\n").expect("the folder is writable");
    let read = PositionFile::new("places.csv").columns(["x"]).read()?.led_by("b");
    let localised = run(paper::leader()).keep_steps(100).on(read)?;
    localised.assert_stabilised().save_trace("run.itf.json")?;
    let mended =
        run(paper::vector()).fault_at(5.0).corrupt(1).relocate(1).on(Population::parse("0,0 1/3,2 4,4")?)?;
    let stopped = run(paper::self_stabilising().start("fresh")).max_time(0.5).on(line())?;
    Ok(json!({
        "candidates": own.states::<bool>()?.into_iter().filter(|&is_candidate| is_candidate).count(),
        "wrong": [wrong.ending() == Ending::Wrong, wrong.interactions(), wrong.fault().is_some()],
        "leader": [localised.label(1).map(|label| label.coordinate(0).to_string()), localised.world().size()],
        "endings": [mended.ending(), stopped.ending()],
        "alone": matches!(run(Duel).on(Population::generic(1, 2)), Err(Error::Input(_))),
    }))
}

fn timings() -> Result<Value, Error> {
    let own = time(Duel).sizes([25, 100, 400]).trials(200).seed(5).threads(2).run()?;
    own.assert_stabilised().assert_at_most("n")?.assert_at_least("n")?;
    let (row, exact) = (&own.sizes()[1], 99.0 * 99.0 / 100.0);
    let rumour = time(paper::epidemic(1)).dimension(1).sizes([25, 100]).first_trial(10).trials(40).run()?;
    let late =
        time(paper::leader()).population(line()).limits(Limits::default().timeout(Duration::ZERO)).run();
    Ok(json!({
        "row": [row.n(), row.trials().len(), row.count(Ending::Stabilised)],
        "near": (row.mean().value - exact).abs() < 3.0 * (row.mean().high - row.mean().low),
        "ordered": row.quantile(0.1) < row.quantile(0.9) && row.trials()[0].time_until_correct() == row.trials()[0].time(),
        "root": own.at_most("sqrt(n)")?.verdict == Support::Contradicted,
        "rumour": [rumour.sizes()[0].trials().len(), rumour.exponent().is_some()],
        "late": matches!(late, Err(Error::Inconclusive(Cut::Time(_)))),
    }))
}

fn expectations() -> Result<Value, Error> {
    let own = expect(Duel).on(Population::generic(6, 2))?;
    let election = expect(paper::election()).without_symmetry().on(Population::generic(3, 2))?;
    let printed = expect(paper::leader().printed()).on(line())?;
    Ok(json!({
        "own": [own.assert_stabilised().interactions().map(ToString::to_string), own.classes()],
        "time": own.parallel_time().map(|time| time.to_string()),
        "unique": election.chance_of("unique_leader").map(ToString::to_string),
        "printed": [printed.stabilises(), printed.chance_of_success().to_string(), printed.configurations()],
    }))
}

fn stages() -> Result<Value, Error> {
    let halved = stage(Duel, |_, world, _| {
        (vec![true; world.size()], |_: Pair, states: &[bool]| {
            states.iter().filter(|&&state| state).count() == 5
        })
    });
    let halved = halved.seed(5).trials(20).first_trial(5).on(Population::generic(10, 1))?;
    let never = stage(Leader { dimension: 1 }, |protocol, world, random| {
        (protocol.random_start(None, world, random), |_: Pair, _: &[leader::State]| false)
    });
    let never = never.threads(1).trials(3).on(line())?;
    Ok(json!({
        "halved": [halved.len(), halved.iter().all(|passage| passage.is_reached && passage.interactions >= 5)],
        "never": never.iter().map(|passage| [passage.is_reached, passage.is_silent]).collect::<Vec<_>>(),
    }))
}

fn main() -> Result<(), Error> {
    let answer = match std::env::args().nth(1).as_deref() {
        Some("check") => checks(),
        Some("run") => runs(),
        Some("time") => timings(),
        Some("expect") => expectations(),
        Some("stage") => stages(),
        _ => Err(Error::Input("name an entry point".into())),
    };
    answer.map(|answer| println!("{answer}"))
}
