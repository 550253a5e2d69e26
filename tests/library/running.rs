//! `run`, `time` and `stage`.

use spatial_pp::protocols::election::{Election, Pairing};
use spatial_pp::protocols::epidemic::Epidemic;
use spatial_pp::{
    Cut, Ending, Error, Limits, Population, Problem, Setup, Timing, Trial, paper, run, stage, time,
};

use crate::failure;

#[test]
fn a_failed_run_shows_its_seed_and_a_small_run_or_its_last_steps() -> Result<(), Error> {
    let printed = |seed| run(paper::leader().printed()).seed(seed).on(Population::generic(30, 2)).unwrap();
    let (seed, ran) =
        (1..50).map(|seed| (seed, printed(seed))).find(|(_, ran)| ran.ending() == Ending::Wrong).unwrap();
    let message = failure(|| ran.assert_stabilised());
    assert!(
        message.contains("3 agents and 3 steps") && message.contains(&format!(".seed({seed})")),
        "{message}"
    );
    let stopped = run(paper::vector()).max_time(2.0).on(Population::generic(30, 2))?;
    assert!(failure(|| stopped.assert_stabilised()).contains("20 (#"));
    assert!(matches!(ran.save_trace("unwritten.json"), Err(Error::Input(_))));
    run(paper::leader()).seed(seed).on(Population::generic(30, 2))?.assert_stabilised();
    Ok(())
}

#[test]
fn a_protocol_can_take_its_parameters_from_the_population() -> Result<(), Error> {
    let own = Setup::sized(|n, _| Election { log_n: n.ilog2(), pairing: Pairing::WhileTossing });
    let means =
        |setup| time(setup).sizes([8, 64]).trials(10).run().map(|timing| timing.sizes()[1].mean().value);
    assert_eq!(means(own)?, means(paper::election())?);
    Ok(())
}

#[test]
fn a_bound_passes_only_if_the_data_support_it() -> Result<(), Error> {
    let timing = time(paper::epidemic(2)).sizes([64, 256, 4096]).trials(100).run()?;
    timing.assert_at_most("sqrt(n)")?.assert_at_least("n^(1/3)")?;
    assert!(
        failure(|| timing.assert_at_most("n^(1/5)"))
            .contains("O(n^(1/5)) on the mean time of epidemic, k = 2 is contradicted")
    );
    assert!(failure(|| timing.assert_at_least("n")).contains("is contradicted"));
    for (bound, reason) in [("n^", "needs n, a number"), ("64 - n", "not a positive number at n = 64")] {
        assert!(timing.assert_at_most(bound).unwrap_err().to_string().contains(reason));
    }

    let few = time(paper::epidemic(2)).sizes([64, 80]).trials(5).run()?;
    assert!(failure(|| few.assert_at_most("sqrt(n)")).contains("add a size such as 1,024"));
    let stopped = time(paper::epidemic(2)).sizes([64, 4096]).max_time(2.0).run()?;
    assert!(failure(|| stopped.assert_at_most("n")).contains("trial 0 at n = 64 ended as Unfinished"));
    Ok(())
}

#[test]
fn a_sample_can_be_extended() -> Result<(), Error> {
    let times = |timing: Timing| timing.sizes()[0].trials().iter().map(Trial::time).collect::<Vec<_>>();
    let runs = time(paper::vector()).population(Population::read("examples/hall.csv")?).trials(6);
    assert_eq!(times(runs.run()?)[4..], times(runs.first_trial(4).threads(1).run()?));
    Ok(())
}

#[test]
fn limits_and_mistakes_are_errors() {
    let mut limits = Limits::default();
    limits.time = Some(std::time::Duration::ZERO);
    let runs = time(paper::leader());
    assert!(matches!(runs.clone().sizes([9]).limits(limits).run(), Err(Error::Inconclusive(Cut::Time(_)))));
    for mistaken in [runs.clone(), runs.clone().sizes([9]).trials(0), runs.sizes([9]).max_time(f64::NAN)] {
        assert!(matches!(mistaken.run(), Err(Error::Input(_))));
    }
}

#[test]
fn a_stage_ends_at_its_goal_or_at_silence() -> Result<(), Error> {
    let until = |goal: usize| {
        let stage = stage(Epidemic { contacts: 1 }, move |epidemic, world, random| {
            let mut changes = 0;
            (epidemic.random_start(None, world, random), move |_, _: &[_]| {
                changes += 1;
                changes == goal
            })
        });
        stage.trials(1).on(Population::generic(10, 1)).map(|passages| passages[0])
    };
    let [early, last, never] = [until(3)?, until(9)?, until(10)?];
    assert!(early.is_reached && last.is_reached && early.interactions < last.interactions);
    assert!(never.is_silent && !never.is_reached && never.interactions == last.interactions);
    Ok(())
}

#[test]
fn stored_trials_are_resumed_and_not_run_again() -> Result<(), spatial_pp::Error> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trials.json");
    let runs = || time(paper::leader()).sizes([10, 20]).trials(30);
    let whole = runs().stored_in(&path).run()?.to_string();
    assert_eq!(whole, runs().run()?.to_string());

    // A stored trial that is changed shows in the result, so it was not run again.
    let mut shard: serde_json::Value =
        serde_json::from_str(&std::fs::read_to_string(&path).unwrap()).unwrap();
    shard["trials"].as_array_mut().unwrap().truncate(7);
    shard["trials"][0]["interactions"] = 5000.into();
    std::fs::write(&path, shard.to_string()).unwrap();
    let resumed = runs().stored_in(&path).run()?;
    assert_eq!((resumed.sizes()[0].quantile(1.0), resumed.sizes()[1].trials().len()), (500.0, 30));
    assert!(runs().seed(2).stored_in(&path).run().unwrap_err().to_string().contains("another experiment"));
    Ok(())
}

#[test]
fn a_failed_assertion_on_a_timing_can_be_caught_without_a_wrapper() {
    let timing = time(paper::epidemic(3)).sizes([50]).trials(2).max_time(1.0).run().unwrap();
    assert!(std::panic::catch_unwind(|| _ = timing.assert_stabilised()).is_err());
    assert!(std::panic::catch_unwind(move || _ = timing.assert_stabilised()).is_err());
}
