//! Limits bind in every phase of every command. Without them, none of these commands would end.

use serde_json::json;

use crate::support::Desk;

#[test]
fn a_limit_binds_while_the_starts_are_built() {
    let report = Desk::new().json(3, "check vector -n 60 -k 30 --max-memory 100");
    assert!(report["cut"].as_str().unwrap().contains("memory limit"), "{report}");
}

#[test]
fn a_run_that_times_out_is_unfinished() {
    let run = Desk::new().json(3, "run vector -n 50 --noise 1 --max-time 1e15 --timeout 0.2");
    assert_eq!(
        json!([run["ending"], run["cut"]]),
        json!(["unfinished", "the time limit of 0.2 s was reached"])
    );
}

#[test]
fn a_timeout_keeps_the_finished_trials_and_shows_only_complete_sizes() {
    let desk = Desk::new();
    let time = "time vector -k 1 -n 2,300 --noise 1 --tolerance 2 --max-time 1e15 --trials 3 --threads 1";
    let times = desk.json(3, &format!("{time} --timeout 3"));
    assert_eq!(json!([times["rows"].as_array().unwrap().len(), times["rows"][0]["trials"]]), json!([1, 3]));
    assert!(desk.run(3, &format!("{time} --timeout 2")).err.contains("going on from 3 finished trials"));
}

#[test]
fn a_timeout_binds_inside_the_users_code() {
    let desk = Desk::with_flaw("judge-hangs");
    for command in ["check", "run", "time", "expect", "export --format dot --out graph.dot"] {
        desk.run(3, &format!("{command} -n 3 --timeout 0.1"));
    }
    assert_eq!(std::fs::read_dir(desk.path(".")).unwrap().count(), 0);
}

#[test]
fn a_timeout_binds_a_statistical_test() {
    assert_eq!(Desk::new().json(3, "verify leader-time --timeout 0")["claims"][0]["verdict"], "inconclusive");
}

#[cfg(unix)]
#[test]
fn an_interrupted_export_leaves_no_draft() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let desk = Desk::new();
    let mut command = desk.command("export leader -n 40 --format dot --out graph.dot");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let files = || std::fs::read_dir(desk.path(".")).unwrap().count();
    // The title comes after the trial of the output, and the draft after the handler is in place.
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    lines.next();
    while files() == 0 {
        assert!(child.try_wait().unwrap().is_none());
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!((child.wait().unwrap().code(), files()), (Some(3), 0));
}

#[test]
fn a_large_run_ends_soon_after_it_has_a_label_that_is_wrong_for_good() {
    let desk = Desk::new();
    let run = desk.json(1, "run leader --variant printed -n 400 -k 3 --seed 2 --trace t.json --max-time 700");
    assert_eq!(json!([run["ending"], run["silent"], run["cut"]]), json!(["wrong", false, null]));
    assert!(run["parallel_time"].as_f64() < Some(200.0) && run["shrunk"]["n"].as_u64() < Some(9), "{run}");
    assert!(desk.run(0, "trace replay t.json").out.contains("Wrong for good"));
    let times = desk.json(3, "time leader --variant printed -n 400 -k 3 --trials 2 --max-time 100");
    assert_eq!(times["rows"][0]["unfinished"], 2);
}
