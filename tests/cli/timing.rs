//! `time` and `merge`.

use insta::assert_snapshot;
use serde_json::{Value, json};

use crate::support::{Desk, source};

const TIME: &str = "time self-stabilising -k 1 -n 8,16,32 --trials 7 --seed 5";

fn with_shards() -> Desk {
    let desk = Desk::new();
    (1..=3).for_each(|i| drop(desk.run(0, &format!("{TIME} --shard {i}/3 --out {i}.json"))));
    desk
}

#[test]
fn means_agree_with_an_independent_simulation() {
    let (desk, table) = (Desk::new(), source("tests/data/timing.csv"));
    let rows = table.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let small: Vec<_> = rows.filter(|row| row[2] == "100").collect();
    assert_eq!(small.len(), 12);
    for row in small {
        let own =
            &desk.json(0, &format!("time {} -k {} -n 100 --trials 300 --seed 1", row[0], row[1]))["rows"][0];
        let [mean, error] = [row[4], row[5]].map(|cell| cell.parse::<f64>().unwrap());
        let combined = error.hypot(own["standard_error"].as_f64().unwrap());
        assert!((own["mean"].as_f64().unwrap() - mean).abs() < 4.0 * combined, "{row:?} {own}");
    }
}

#[test]
fn threads_and_shards_give_the_same_bytes() {
    let desk = with_shards();
    let outputs = |command: &str| {
        let text = desk.run(0, &format!("{command} --csv a.csv --trials-csv b.csv --plot c.svg")).out;
        [
            text,
            desk.run(0, &format!("{command} --json")).out,
            desk.read("a.csv"),
            desk.read("b.csv"),
            desk.read("c.svg"),
        ]
    };
    let alone = outputs(&format!("{TIME} --threads 1"));
    assert_eq!(outputs(&format!("{TIME} --threads 2")), alone);
    assert_eq!(outputs("merge 3.json 1.json 2.json"), alone);
    assert_snapshot!(alone[0]);
}

#[test]
fn merge_refuses_what_does_not_make_one_whole() {
    let desk = with_shards();
    desk.refuses("merge 1.json 3.json", "missing: 2");
    desk.refuses("merge 1.json 2.json 2.json 3.json", "2/3 is repeated");
    desk.run(0, &format!("{} --shard 3/3 --out other.json", TIME.replace("seed 5", "seed 6")));
    desk.refuses("merge 1.json 2.json other.json", "seed: 5 and 6");
    desk.refuses(&format!("{TIME} --shard 3/3 --out other.json"), "another experiment");

    let shard = desk.read("3.json");
    desk.write("3.json", &shard[..shard.len() / 2]);
    desk.refuses("merge 1.json 2.json 3.json", "truncated");
    desk.write("3.json", shard.replace("\"spp-shard-version\":4", "\"spp-shard-version\":5"));
    desk.refuses("merge 1.json 2.json 3.json", "format version 5");
}

#[test]
fn merge_refuses_a_trial_that_no_run_can_give() {
    let desk = Desk::new();
    desk.run(0, "time leader -n 8 --trials 2 --out whole.json");
    for (key, value, reason) in [
        ("correct_at", json!(9999), "correct after its last interaction"),
        ("stopped_correct", json!(true), "both stopped and finished"),
    ] {
        let mut shard: Value = serde_json::from_str(&desk.read("whole.json")).unwrap();
        shard["trials"][1][key] = value;
        desk.write("edited.json", shard.to_string());
        desk.refuses("merge edited.json", reason);
    }
}

#[test]
fn a_rerun_goes_on_from_the_finished_trials() {
    let desk = Desk::new();
    let whole = desk.run(0, &format!("{TIME} --out kept.json")).out;
    let mut kept: Value = serde_json::from_str(&desk.read("kept.json")).unwrap();
    kept["trials"].as_array_mut().unwrap().truncate(9);
    desk.write("kept.json", kept.to_string());
    desk.refuses("merge kept.json", "lacks 12 trials");
    let resumed = desk.run(0, &format!("{TIME} --out kept.json"));
    assert!(resumed.err.contains("going on from 9 finished trials") && resumed.out == whole);
}

#[cfg(target_os = "linux")]
#[test]
fn an_interrupt_keeps_the_finished_trials() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};

    let desk = Desk::new();
    let arguments = "time vector -n 2,4 --noise 1 --max-time 1e15 --trials 3 --seed 1 --threads 2";
    let mut child = desk.command(arguments).stderr(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    // These trials never end. The handler is in place once they run on threads of their own.
    while std::fs::read_dir(format!("/proc/{}/task", child.id())).is_ok_and(|threads| threads.count() < 4) {}
    Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    let said = lines.next().unwrap().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(3));
    let kept = said.split(' ').find(|word| word.ends_with(".json")).unwrap();
    desk.refuses(&format!("merge {kept}"), "lacks 6 trials");
}

#[test]
fn unfinished_trials_are_counted_and_shown() {
    let desk = Desk::new();
    let times = desk.json(3, "time leader -n 10,1000 --trials 5 --max-time 40 --seed 1");
    let counts = |row: &Value| json!([row["n"], row["trials"], row["unfinished"]]);
    assert_eq!([0, 1].map(|i| counts(&times["rows"][i])), [json!([10, 5, 0]), json!([1000, 5, 5])]);
    assert!(times["fit"].is_null());
}

#[test]
fn shards_of_format_1_open_whole() {
    let desk = Desk::new();
    for name in ["shard-v1-1.json", "shard-v1-2.json"] {
        desk.write(name, source(&format!("tests/data/{name}")));
    }
    let text = desk.run(0, "merge shard-v1-1.json shard-v1-2.json --trials-csv trials.csv").out;
    assert_snapshot!(text + &desk.read("trials.csv"));
}

#[test]
fn silence_under_noise_is_established_at_any_size() {
    let row = &Desk::new().json(0, "time vector -n 1500 -k 2 --noise 2 --tolerance 50 --trials 2")["rows"][0];
    let [silent, correct] = ["mean", "mean_until_correct"].map(|key| row[key].as_f64().unwrap());
    assert!(5.0 < correct && correct <= silent && silent < 900.0, "{row}");
}

#[test]
fn shards_of_format_2_open_whole_and_can_be_resumed() {
    let (desk, stored) = (Desk::new(), source("tests/data/shard-v2.json"));
    desk.write("whole.json", &stored);
    assert_snapshot!(desk.run(3, "merge whole.json").out);
    // This fails if the fingerprint of an unchanged protocol changes.
    let resumed = desk
        .run(3, "time vector -k 1 -n 4,8 --noise 1 --tolerance 2 --max-time 9 --trials 3 --out whole.json");
    assert!(resumed.err.contains("going on from 6 finished trials"));
}

#[test]
fn shards_of_format_3_open_whole() {
    let desk = Desk::new();
    desk.write("whole.json", source("tests/data/shard-v3.json"));
    assert_snapshot!(desk.run(0, "merge whole.json").out);
}

/// A command that an earlier release had to stop must find its trials again.
#[test]
fn the_name_of_the_store_stays_the_same() {
    let desk = Desk::new();
    desk.write("spp-time-b2c759fb85eeae83.json", "[]");
    desk.refuses("time leader -n 1e3,1e6 --seed 1", "spp-time-b2c759fb85eeae83.json: this is not a shard");
}

#[test]
fn a_bound_is_consistent_contradicted_or_undecided() {
    let (desk, runs) = (Desk::new(), "time epidemic -k 1 -n 1e2,1e3,1e4 --trials 200");
    assert_snapshot!(desk.run(0, &format!("{runs} --at-most 'log(n)' --at-least 'log n'")).out);
    let verdict =
        |code, arguments: &str| desk.json(code, arguments)["test"]["verdict"].as_str().unwrap().to_owned();
    assert_eq!(verdict(1, &format!("{runs} --at-most 'log(log(n))' --at-least 1")), "contradicted");
    for (lack, advice) in [
        ("-n 50,100", "add a size"),
        ("-n 10,1000", "two sizes"),
        ("-n 9,99,999 --trials 9", "30 trials"),
        ("-n 20,99,999 --max-time 7", "raise --max-time"),
        ("-n 2,4,32 --trials 4000", "lower-order terms rule"),
    ] {
        let said = desk.run(3, &format!("time epidemic -k 1 {lack} --at-most n")).out;
        assert!(said.contains("inconclusive") && said.contains(advice), "{said}");
    }
    desk.refuses("time leader -n 1e9 --at-most 'n^(1/2'", "closing bracket here:\n  n^(1/2\n        ^");
    desk.refuses("time leader -n 2,1e6 --at-least 'log(log(n))'", "not a positive number at n = 2");

    desk.run(0, &format!("{runs} --out all.json"));
    assert_eq!(verdict(0, "merge all.json --at-most 'log n'"), "consistent");
}

#[test]
fn two_protocols_are_compared() {
    let desk = Desk::new();
    // The one-way epidemic of `vector` takes exactly twice the time of the two-way one.
    let report = desk.json(0, "time vector -k 1 -n 50,200 --trials 300 --versus epidemic");
    for ratio in report["versus"]["ratios"].as_array().unwrap() {
        let [low, high] = [0, 1].map(|end| ratio["interval"][end].as_f64().unwrap());
        // A 95% interval misses one time in twenty, so this asks only that it comes within its own half-width.
        let half = (high - low) / 2.0;
        assert!(low - half < 2.0 && 2.0 < high + half && half < 0.1, "{ratio}");
    }
    assert!(
        desk.run(1, "time leader -n 30 --versus leader:printed").out.contains("unknown, since some trials")
    );
    desk.refuses("time leader -n 30 --versus leader:old", "there is no variant");
}

/// At these sizes the logarithmic term makes √n look like the cube root of n log n.
#[test]
fn lower_order_terms_neither_pass_a_false_bound_nor_contradict_a_true_one() {
    let bounds = "--at-most '(n*log(n))^(1/3)' --at-least 'sqrt(n)'";
    let report = Desk::new().json(3, &format!("time leader -k 1 -n 100,1000,10000 --trials 60 {bounds}"));
    let [upper, lower] = [0, 1].map(|place| &report["test"]["bounds"][place]["verdict"]);
    assert!(upper != "consistent" && lower != "contradicted", "{}", report["test"]);
}

#[test]
fn a_plot_calls_a_number_what_the_table_calls_it() {
    let desk = Desk::new();
    for (runs, name) in [("vector -n 50,500", "straight slope"), ("epidemic -n 50,500,5000", "exponent")] {
        let table = desk.run(0, &format!("time {runs} --plot growth.svg")).out;
        let number = &table.split_once(name).unwrap().1[..6];
        assert!(desk.read("growth.svg").contains(&format!("Growth: {name}{number}")), "{table}");
    }
}

#[test]
fn the_result_says_which_points_each_size_took() {
    let desk = Desk::new();
    desk.write("grid.csv", (0..64).map(|i| format!("{},{}\n", i % 8, i / 8)).collect::<String>());
    let runs = "time vector --positions grid.csv --range 1 --trials 2";
    let said = desk.run(0, &format!("{runs} -n 8,16,64 --out all.json --plot all.svg")).out;
    assert!(
        said.contains("first n of the 64") && said.contains("7 × 0 at n = 8; 7 × 1 at n = 16; 7 × 7"),
        "{said}"
    );
    assert!(desk.read("all.svg").contains("first n of the 64"));
    assert!(said.contains(desk.json(0, "merge all.json")["selection"].as_str().unwrap()));
    assert!(desk.json(0, runs)["selection"].is_null());
}
