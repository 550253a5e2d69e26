//! `check --grid` and `check --engine`.

use serde_json::json;

use crate::support::{Desk, PRINTED, property};

#[test]
fn a_grid_that_holds() {
    let desk = Desk::new();
    insta::assert_snapshot!(desk.run(0, "check leader -n 4 -k 2 --grid 3").out);
    let report = desk.json(0, "check leader -n 3 -k 2 --grid 3");
    assert_eq!((&report["placements"], report.get("points")), (&json!(729), None));
    assert_eq!(report, desk.json(0, "check leader -n 3 -k 2 --grid 3 --threads 1"));
}

#[test]
fn a_failing_placement_is_reproduced_by_points() {
    let desk = Desk::new();
    let grid = desk.json(1, "check leader --variant printed -n 4 -k 2 --grid 3 --trace failure.json");
    let alone = desk
        .json(1, &format!("check leader --variant printed --points '{}'", grid["points"].as_str().unwrap()));
    assert!(property(&grid, "finishes")["schedule"].is_array());
    assert_eq!(property(&grid, "finishes"), property(&alone, "finishes"));
    desk.run(0, "trace replay failure.json");
}

#[test]
fn a_grid_that_is_cut_or_impossible_does_not_hold() {
    let desk = Desk::new();
    assert_eq!(desk.json(3, "check leader -n 5 -k 3 --grid 9 --timeout 0.2")["verdict"], "inconclusive");
    desk.refuses("check leader --grid 3", "--grid needs the number of agents");
    desk.refuses("check leader --grid 3 --points '0 1'", "cannot be used with");
    desk.refuses("check leader -n 3 --grid 0", "at least 1");
}

#[test]
fn each_engine_can_be_chosen_and_is_named() {
    let desk = Desk::new();
    let choices = [
        ("stateright", json!(["stateright"])),
        ("graph", json!(["graph"])),
        ("both", json!(["stateright", "graph"])),
    ];
    for (choice, engines) in choices {
        let report = desk.json(1, &format!("check {PRINTED} --engine {choice}"));
        assert_eq!(report["engines"], engines);
        assert_eq!(property(&report, "consistent")["schedule"], json!([[0, 1], [0, 2], [0, 2]]));
    }
}

#[test]
fn disconnected_placements_are_counted_on_the_whole_grid() {
    // Three agents on {0, 1, 2} are disconnected if they use both ends and not the middle: 2³ − 2 ways.
    for protocol in ["election", "vector"] {
        let report = Desk::new().attempt(&format!("check {protocol} -n 3 -k 1 --grid 3 --range 1 --json"));
        let report: serde_json::Value = serde_json::from_str(&report.out).unwrap();
        assert_eq!([&report["placements_disconnected"], &report["placements"]], [6, 27], "{protocol}");
    }
}
