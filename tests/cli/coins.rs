//! Coins in schedules and traces, and a coin that almost never shows heads.

use serde_json::json;

use crate::support::{Desk, property, source};

#[test]
fn a_rule_with_a_tiny_chance_is_neither_missed_nor_taken_for_silence() {
    let (desk, rare) = (Desk::for_example("torus"), "--graph path --set chance=1e-9");
    desk.run(0, &format!("check -n 2,3,4 {rare} --engine both"));
    // Each of the three steps needs one edge of three, and heads.
    assert_eq!(desk.json(0, &format!("expect -n 4 {rare}"))["interactions"], "9000000000");
    for scheduler in ["plain", "skip"] {
        let ran = desk.json(3, &format!("run -n 4 {rare} --scheduler {scheduler}"));
        assert_eq!(ran["ending"], "unfinished");
        let row = &desk.json(3, &format!("time -n 4 {rare} --trials 5 --scheduler {scheduler}"))["rows"][0];
        assert_eq!((&row["unfinished"], &row["failed"]), (&json!(5), &json!(0)));
    }
    desk.run(1, "check -n 4 --set chance=0");
    assert_eq!(desk.json(1, "run -n 4 --set chance=0")["ending"], "wrong");
}

#[test]
fn a_run_repeats_from_its_seed_and_its_trace_has_its_coins() {
    let desk = Desk::for_example("levels");
    let run =
        |seed| (desk.run(0, &format!("run -n 9 --seed {seed} --trace t.json")).out, desk.read("t.json"));
    assert!(run(2) != run(3) && run(3) == run(3));
    desk.run(0, "trace replay t.json");
    desk.run(0, "check --from-trace t.json --step 12");

    desk.run(0, "run -n 2 --set top=3 --schedule '0-1:HHT 1-0:T 1-0' --trace t.json");
    let story = desk.run(0, "trace show t.json").out;
    assert!(story.contains("Candidate(2)") && story.contains("Follower(2)"), "{story}");
    desk.write("edited.json", desk.read("t.json").replace("\"HHT\"", "\"HT\""));
    desk.run(1, "trace replay edited.json");
    desk.refuses("run -n 2 --schedule 0-1:X", "letters H and T");
    desk.refuses("run -n 2 --schedule 0-1:TH", "coin");
}

#[test]
fn a_counterexample_says_how_its_coins_fall_and_a_failed_run_shrinks() {
    let desk = Desk::for_example("levels");
    // Two candidates who are no neighbours never duel.
    let checked = desk.json(1, "check -n 3 --graph path --trace t.json");
    let example = property(&checked, "stabilises");
    assert_eq!(example["coins"].as_array().unwrap().len(), example["schedule"].as_array().unwrap().len());
    desk.run(0, "trace replay t.json");
    desk.run(0, "trace html t.json --out t.html");
    let ran = desk.json(1, "run -n 30 --graph path --set top=1 --shrink --trace small.json");
    assert!(ran["shrunk"]["n"].as_u64().unwrap() < 10, "{ran}");
    desk.run(0, "trace replay small.json");
}

#[test]
fn a_stored_trace_with_coins_and_one_with_a_goal_open_whole() {
    for (example, name, part) in [("levels", "coins", "0-1:HT"), ("flock", "goal", "goal: false")] {
        let desk = Desk::for_example(example);
        desk.write("t.json", source(&format!("tests/data/trace-v4-{name}.itf.json")));
        desk.run(0, "trace replay t.json");
        assert!(desk.run(0, "trace show t.json").out.contains(part));
    }
}
