//! Position files on the command line. The readers have their own tests.

use serde_json::{Value, json};

use crate::support::{Desk, source};

#[test]
fn every_command_says_what_it_read() {
    let desk = Desk::new();
    desk.write("drones.yaml", source("tests/data/positions/records.yaml"));
    for command in ["check", "run", "time --trials 2", "expect", "export --format dot --out graph.dot"] {
        let input = &desk.json(0, &format!("{command} leader --positions drones.yaml"))["input"];
        assert_eq!(input["columns"], json!(["initialPosition.0", "initialPosition.1", "initialPosition.2"]));
        assert_eq!(
            [&input["n"], &input["records"], &input["unused"]],
            [&json!(4), &json!(["drones"]), &json!(["channel"])]
        );
    }
    assert_eq!(desk.json(0, "check leader -n 3").get("input"), None);
}

#[test]
fn standard_input_is_read_once_even_for_two_protocols() {
    let desk = Desk::new();
    desk.write("in", "a: [0, 0]\nb: [4, 0]\nroof:\nc: [0.1, 3]\n");
    let piped = |arguments: &str| {
        desk.command(arguments).stdin(std::fs::File::open(desk.path("in")).unwrap()).output().unwrap()
    };
    let refusal = String::from_utf8(piped("run leader --positions -").stderr).unwrap();
    assert!(
        refusal.contains("standard input: line 3, column 1: agent roof has a blank position"),
        "{refusal}"
    );
    let output = piped("time leader --versus greenish --trials 2 --positions - --skip-blank --json");
    let json: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!((output.status.code(), &json["input"]["left_out"]), (Some(0), &json!(["roof"])));
}

#[test]
fn awkward_files_are_read_or_get_advice_that_works() {
    let desk = Desk::new();
    for (name, advice, flags, ids) in [
        ("bracket-at-margin.yaml", None, "", "a b c"),
        ("opencv-header.yaml", None, "", "north east west"),
        ("dash-units.csv", None, "", "a b c"),
        ("layouts.json", Some("--records yard"), "--records barn", "1 2 3"),
        ("nodes-after-rooms.yaml", Some("it:\n  --records nodes"), "--records nodes", "a b c"),
        ("settings-beside-agents.yaml", Some("*.spawn"), "--records *.spawn", "bot1 bot2 bot3"),
        ("middle-columns.csv", Some("4: 0, 5: 0, 6: 25"), "--columns 4,5,6", "7 3 9"),
    ] {
        desk.write(name, source(&format!("tests/data/awkward/{name}")));
        let command = format!("run vector --positions {name}");
        advice.into_iter().for_each(|advice| desk.refuses(&command, advice));
        desk.run(0, &format!("{command} {flags} --labels labels.csv"));
        let labels = desk.read("labels.csv");
        let read: Vec<_> = labels.lines().skip(1).filter_map(|row| row.split(',').next()).collect();
        assert_eq!(read.join(" "), ids, "{name}");
    }
}
