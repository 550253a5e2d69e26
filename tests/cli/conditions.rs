//! Noise, movement, meetings by distance and accuracy; and the two protocols that cope with them.

use serde_json::{Value, json};

use crate::support::{Desk, source};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

fn in_the_hall() -> Desk {
    let desk = Desk::new();
    desk.write("hall.csv", source("examples/hall.csv"));
    desk
}

/// The second and third column of each row.
fn points(csv: &str) -> Vec<[f64; 2]> {
    let point = |row: &str| [1, 2].map(|column| row.split(',').nth(column).unwrap().parse().unwrap());
    csv.lines().skip(1).map(point).collect()
}

fn error_of_distances(labels: &[[f64; 2]], positions: &[[f64; 2]]) -> f64 {
    let apart = |all: &[[f64; 2]], u: usize, v: usize| (all[u][0] - all[v][0]).hypot(all[u][1] - all[v][1]);
    let pairs = (0..labels.len()).flat_map(|u| (0..u).map(move |v| (u, v)));
    let squares = Vec::from_iter(pairs.map(|(u, v)| (apart(labels, u, v) - apart(positions, u, v)).powi(2)));
    (squares.iter().sum::<f64>() / squares.len() as f64).sqrt()
}

#[test]
fn springs_gives_labels_within_the_noise_and_reports_their_true_error() {
    let desk = in_the_hall();
    let command = "run springs --positions hall.csv --noise 0.1 --seed 1";
    let run = desk
        .json(0, &format!("{command} --max-time 600 --labels out.csv --errors errors.csv --plot error.svg"));
    let error = error_of_distances(&points(&desk.read("out.csv")), &points(&desk.read("hall.csv")));
    assert!(error < 0.1 && (error - number(&run["measures"]["rms_error"])).abs() < 1e-9, "{error} {run}");
    assert_eq!(
        (&run["ending"], &run["stabilised"], number(&run["parallel_time"])),
        (&json!("reached"), &json!(false), 600.0)
    );
    assert!(desk.read("error.svg").contains("root mean square error"));

    // Without a time to go on to, the same run stops at the first row of the table that is accurate.
    let rows = points(&desk.read("errors.csv"));
    let first = rows.iter().position(|&[_, error]| error <= 0.1).unwrap();
    assert_eq!((rows.len(), number(&desk.json(0, command)["parallel_time"])), (601, first as f64));
    let strict = desk.json(3, &format!("{command} --accuracy 0.01 --max-time 600"));
    assert!(strict["reason"].as_str().unwrap().contains("more than the accuracy 0.01"));
}

#[test]
fn beyond_a_sample_of_pairs_accurate_labels_are_so_over_all_pairs() {
    let desk = Desk::new();
    let rows: String = (0..400).map(|agent| format!("a{agent},{},{}\n", agent % 20, agent / 20)).collect();
    desk.write("field.csv", format!("id,x,y\n{rows}"));
    let run = desk.json(0, "run springs --positions field.csv --accuracy 0.5 --labels out.csv --seed 1");
    let error = error_of_distances(&points(&desk.read("out.csv")), &points(&desk.read("field.csv")));
    assert!(
        error <= 0.5 && (error / number(&run["measures"]["rms_error"]) - 1.0).abs() < 0.02,
        "{error} {run}"
    );
}

#[test]
fn the_error_of_vectors_is_that_of_their_differences() {
    // All labels begin at the origin, so the errors are the distances 3, 4 and 5.
    let run = Desk::new().json(3, "run averaging --points '0,0 3,0 0,4' --max-time 0");
    assert!((number(&run["measures"]["rms_error"]) - (50.0_f64 / 3.0).sqrt()).abs() < 1e-12);
}

#[test]
fn an_accuracy_takes_the_place_of_an_exact_test_in_runs_and_in_searches() {
    let desk = Desk::new();
    for (code, accuracy) in [(1, ""), (1, "--accuracy 0.0001"), (0, "--accuracy 0.2")] {
        let setting = format!("leader --points '0,0 1,1' --noise 0.1 {accuracy}");
        desk.run(code, &format!("run {setting} --seed 1"));
        let out = desk.run(code, &format!("check {setting} --only stabilises")).out;
        assert_eq!(out.contains("only for errors that are 0 or extreme"), code == 0);
    }
    desk.refuses("run epidemic -n 5 --accuracy 1", "gives no labels");
    desk.refuses("run leader -n 5 --accuracy 0", "above 0");
}

#[test]
fn a_search_finds_what_noise_does_to_leader_and_its_schedule_repeats_that() {
    let desk = Desk::new();
    let out = desk.run(1, "check leader --points '0 3 -4' --noise 1 --trace t.json").out;
    assert!(out.contains("0-1:TT  distance 2, not 3"), "{out}");
    assert!(desk.run(0, "trace replay t.json").out.contains("their labels are 2 apart"));
    let run = |coins: &str, code| {
        desk.attempt(&format!("run leader --points '0 3' --noise 1 --schedule 0-1:{coins}")).code == code
    };
    assert!(run("H", 0) && run("TH", 1) && run("TT", 1));
    // Drifting labels have no end of configurations, so the search stops by itself.
    assert_eq!(desk.json(1, "check vector -n 2 -k 1 --noise 1")["verdict"], "violated");
}

#[test]
fn near_agents_meet_with_their_exact_weights_in_searches_and_in_runs() {
    let desk = Desk::new();
    // The weights are 1/4, 1/25 and 1/100.
    desk.write("weights.txt", "0 1 25\n1 2 4\n0 2 1\n");
    let near = "epidemic -k 1 --points '0 1 3' --near 1";
    let exact = desk.json(0, &format!("expect {near}"));
    assert_eq!(
        exact["interactions"],
        desk.json(0, "expect epidemic -k 1 --graph weights.txt")["interactions"]
    );
    let mean = number(&desk.json(0, &format!("time {near} --trials 4000 --seed 1"))["rows"][0]["mean"]);
    assert!((mean / number(&exact["parallel_time"]) - 1.0).abs() < 0.05, "{mean}");
    desk.refuses("run epidemic -n 5 --near 1 --graph ring", "--near and --graph");
}

#[test]
fn movement_carries_a_rumour_over_a_gap_in_the_range() {
    let (desk, apart) = (Desk::new(), "run epidemic -k 1 --points '0 1 9' --range 2 --seed 1");
    assert_eq!(desk.json(1, apart)["ending"], "disconnected");
    assert_eq!(desk.json(0, &format!("{apart} --speed 2"))["ending"], "reached");
    assert_eq!(desk.json(3, &format!("{apart} --speed 0.001"))["parallel_time"], 1000.0);
    desk.refuses("run epidemic -n 5 --speed 1", "only with --range or --near");
    desk.refuses("check leader -n 3 --speed 1", "stay where they are");
    desk.refuses("time springs -n 9 --tail 5", "cannot be estimated");
}

#[test]
fn exact_labels_go_stale_when_agents_move_and_springs_follows_them() {
    let desk = in_the_hall();
    let error = |code, protocol| {
        let run = desk.json(
            code,
            &format!(
                "run {protocol} --positions hall.csv --speed 0.05 --accuracy 0.2 --max-time 900 --seed 1"
            ),
        );
        assert_eq!(run["silent"], false);
        number(run["measures"].as_object().unwrap().values().next().unwrap())
    };
    assert!(error(3, "leader") > 5.0 * error(0, "springs"));
}

const RESTLESS: &str = "run springs --points '0,0 4,0 1,3' --relative-noise 0.1 --normal-noise --outliers 0.2 --speed 0.5 \
                        --range 5 --near 3 --accuracy 0.001 --max-time 4 --seed 1";

#[test]
fn a_trace_keeps_errors_and_movements_and_replay_holds_them_to_their_bounds() {
    let desk = Desk::new();
    assert_eq!(desk.json(3, RESTLESS), desk.json(3, &format!("{RESTLESS} --trace t.json")));
    assert!(!desk.run(0, "trace replay t.json").out.contains("on trust"));
    let trace = desk.read("t.json");
    for (from, to, why) in [
        (r#"speed\":\"1/2"#, r#"speed\":\"1/20"#, "speed allows"),
        (r#"noise\":\"1/10"#, r#"noise\":\"1/11"#, "noise makes"),
    ] {
        desk.write("edited.json", trace.replace(from, to));
        let replay = desk.attempt("trace replay edited.json");
        assert!(replay.code == 1 && replay.out.contains(why), "{}", replay.out);
    }
    desk.run(3, &format!("{RESTLESS} --trace t.json --trace-window 5"));
    desk.run(0, "trace replay t.json");
}

#[test]
fn traces_of_format_5_open_whole() {
    let desk = Desk::new();
    desk.write("t.json", source("tests/data/trace-v5-restless.itf.json"));
    desk.run(0, "trace replay t.json");
    insta::assert_snapshot!(desk.run(0, "trace show t.json").out);
}

#[test]
fn shards_keep_their_conditions_apart() {
    let (desk, time) = (Desk::new(), "time averaging -n 20 --noise 5 --speed 1 --trials 4 --seed 1");
    (1..=2).for_each(|i| drop(desk.run(0, &format!("{time} --shard {i}/2 --out {i}.json"))));
    assert_eq!(desk.json(0, "merge 1.json 2.json"), desk.json(0, time));
    desk.refuses(&format!("{time} --normal-noise --shard 1/2 --out 1.json"), "another experiment");
}

#[test]
fn the_last_look_at_moving_agents_is_no_kinder_than_the_others() {
    let run = "run averaging -n 300 -k 2 --speed 1000 --accuracy 1250 --max-time";
    let [whole, later] = ["60", "60.9"].map(|time| Desk::new().json(3, &format!("{run} {time}")));
    assert_eq!(whole, later);
}

#[test]
fn an_accuracy_that_says_nothing_or_cannot_be_judged_gives_no_success() {
    let desk = in_the_hall();
    for command in
        ["run springs --positions hall.csv --speed 5", "check springs --points '0,0 3,0 0,4' --start line"]
    {
        desk.refuses(command, "give --accuracy");
    }
    let far =
        "run averaging --points '1e18 1000000000000000010 1000000000000000020' --accuracy 0.01 --max-time 0";
    assert!(number(&desk.json(3, far)["measures"]["rms_error"]) > 10.0);
    let fine = "run springs --points '0,0 1e9,0 0,1e9 1e9,1e9' --set grid=1e-15 --accuracy 1e-12";
    assert!(desk.json(1, fine)["reason"].as_str().unwrap().contains("too coarse"));
}

#[test]
fn the_error_of_a_few_labels_does_not_pass_for_that_of_all() {
    let measures = &in_the_hall().json(1, "run leader --positions hall.csv --noise 0.1")["measures"];
    assert!(measures.get("rms_error").is_none() && measures["rms_error_of_those_with_a_label"].is_number());
}

#[test]
fn a_time_that_rests_on_looks_at_an_accuracy_says_so() {
    let desk = Desk::new();
    let caveats = |command: &str| {
        desk.json(0, &format!("{command} vector -n 100 --noise 0.1 --accuracy 0.3 --seed 1"))["caveats"]
            .to_string()
    };
    assert_eq!([caveats("run"), caveats("time --trials 3")], ["[]"; 2]);
    assert!(caveats("run --max-time 50").contains("later than shown"));
    assert!(caveats("time --trials 3 --holding").contains("lost sooner"));
    assert!(caveats("time --trials 3 --holding --set tolerance=0.001,0.002").contains("lost sooner"));
}
