//! `run`, with its position files and environments.

use insta::assert_snapshot;
use serde_json::json;

use crate::support::{Desk, PRINTED, source};

/// The label file's rows without the header, and what was said on standard error.
fn localise(table: &str) -> (Vec<Vec<String>>, String) {
    let desk = Desk::new();
    desk.write("in.txt", table.replace(" / ", "\n"));
    let said = desk.run(0, "run leader --positions in.txt --labels out.csv --seed 1").err;
    (
        desk.read("out.csv")
            .lines()
            .skip(1)
            .map(|line| line.split(',').map(String::from).collect())
            .collect(),
        said,
    )
}

#[test]
fn a_run_in_words_and_as_json() {
    let desk = Desk::new();
    assert_snapshot!(desk.run(0, "run self-stabilising -n 20 -k 2 --start two-frames --seed 1").out);
    let run = desk.json(0, "run greenish -n 50 -k 3 --seed 7");
    let fixed = ["n", "k", "seed", "stabilised", "consistent"].map(|key| &run[key]);
    assert_eq!(json!(fixed), json!([50, 3, 7, true, true]));
    assert_eq!(run["parallel_time"].as_f64(), run["interactions"].as_f64().map(|count| count / 50.0));
}

#[test]
fn a_chosen_seed_is_printed_and_repeats() {
    let desk = Desk::unseeded();
    let first = desk.json(0, "run leader -n 30");
    assert_eq!(desk.json(0, &format!("run leader -n 30 --seed {}", first["seed"])), first);
}

#[test]
fn labels_keep_the_distances_of_the_file() {
    let (desk, hall) = (Desk::new(), source("examples/hall.csv"));
    desk.write("hall.csv", &hall);
    let distances = |table: &str| {
        let point = |line: &str| line.split(',').skip(1).take(2).map(|x| x.parse().unwrap()).collect();
        let points: Vec<Vec<f64>> = table.lines().skip(1).map(point).collect();
        points
            .iter()
            .flat_map(|p| points.iter().map(|q| (p[0] - q[0]).hypot(p[1] - q[1])))
            .collect::<Vec<_>>()
    };
    for protocol in ["leader", "greenish", "vector", "self-stabilising"] {
        let said = desk.run(0, &format!("run {protocol} --positions hall.csv --labels out.csv --seed 1")).err;
        assert!(said.contains("n = 10, k = 2; coordinates from columns x, y"));
        let (labelled, truth) = (distances(&desk.read("out.csv")), distances(&hall));
        assert!(labelled.len() == 100 && labelled.iter().zip(truth).all(|(a, b)| (a - b).abs() < 1e-12));
    }
    desk.run(0, "run leader --positions hall.csv -n 4 --leader stairs --labels out.csv --seed 1");
    assert_snapshot!(desk.read("out.csv"));
}

#[test]
fn positions_that_trip_floating_point() {
    assert_eq!(localise("x y / 0 0 / 0.7 0 / 0.2 0 / 0.3 0.5").0.len(), 4);

    let (rows, _) =
        localise("x y / 500000.125 5400000.25 / 500000.128 5400000.254 / 500010 5400000 / 500000 5400010");
    let square = |exact: &str| {
        let (top, bottom) = exact.split_once('/').unwrap_or((exact, "1"));
        let (outside, inside) = top.split_once('√').unwrap_or((top, "1"));
        let number = |text: &str| text.trim_start_matches('-').parse().unwrap_or(spatial_pp::Rational::ONE);
        (number(outside) / number(bottom)).squared() * number(inside)
    };
    assert_eq!(rows[0][3..], ["0", "0"]);
    assert_eq!(square(&rows[1][3]) + square(&rows[1][4]), "0.000025".parse().unwrap());

    let (rows, _) = localise("x y / 5 5 / 5 5 / 9 5 / 5 8");
    assert_eq!(rows[0][1..], rows[1][1..]);
    let (rows, said) = localise("x y z / 0 0 50 / 8 0 50 / 8 6 50 / 0 6 50 / 3 2 50");
    assert!(rows.len() == 5 && said.contains("span only 2 dimensions"));
}

#[test]
fn an_id_stays_text_in_a_spreadsheet() {
    let (rows, _) = localise("id,x / =1+1,0 / @a,1 / -7,2");
    assert_eq!([0, 1, 2].map(|row| rows[row][0].as_str()), ["'=1+1", "'@a", "-7"]);
}

#[test]
fn fewer_agents_than_a_frame_needs_are_localised_all_the_same() {
    assert_eq!(Desk::new().json(0, "run leader -n 3 -k 6")["consistent"], true);
}

#[test]
fn a_schedule_by_hand() {
    assert_snapshot!(Desk::new().run(1, &format!("run {PRINTED} --schedule '0-1 0-2 0-2'")).out);
}

#[test]
fn a_run_that_is_stopped_has_not_stabilised() {
    let run = Desk::new().json(3, "run leader -n 1000 --max-time 2");
    assert_eq!(json!([run["stabilised"], run["interactions"]]), json!([false, 2000]));
}

#[test]
fn self_stabilising_recovers_from_every_named_start() {
    let desk = Desk::new();
    desk.write("hall.csv", source("examples/hall.csv"));
    for start in ["arbitrary", "fresh", "two-frames", "no-leader", "one-wrong-label", "mirrored-half"] {
        let times = desk.json(
            0,
            &format!("time self-stabilising --positions hall.csv --start {start} --trials 20 --seed 1"),
        );
        assert!(times["rows"][0]["rounds"].as_f64().unwrap() >= if start == "fresh" { 1.0 } else { 1.5 });
    }
}

#[test]
fn a_range_can_leave_agents_cut_off_or_stuck() {
    let desk = Desk::new();
    desk.run(0, "run vector --points '0 3 7' --range 4");
    let apart = desk.json(1, "run vector --points '0 3 7' --range 3");
    assert_eq!(json!([apart["ending"], apart["left"]]), json!(["disconnected", ["2"]]));
    assert!(desk.run(1, "run leader --points '0 3 7' --range 4").out.contains("Stuck"));
}

#[test]
fn faults_are_recovered_from_only_by_self_stabilising_protocols() {
    let desk = Desk::new();
    for protocol in ["vector", "self-stabilising --start localised"] {
        for fault in ["--corrupt 5", "--move 2"] {
            let run = desk.json(0, &format!("run {protocol} -n 40 --fault-at 200 {fault} --seed 1"));
            assert!(run["recovery_time"].as_f64().unwrap() > 0.0);
        }
    }
    assert_eq!(desk.json(1, "run leader -n 40 --fault-at 200 --move 2 --seed 1")["consistent"], false);
}

#[test]
fn noise_makes_labels_drift_unless_small_corrections_are_ignored() {
    let desk = Desk::new();
    let offset_at = |time: u32| {
        let run = desk.json(3, &format!("run vector -n 30 -k 1 --noise 2 --max-time {time} --seed 1"));
        run["measures"]["largest_offset"].as_f64().unwrap()
    };
    assert!(offset_at(200) - offset_at(100) > 50.0);
    let tolerant = desk.json(0, "run vector -n 30 -k 1 --noise 2 --tolerance 40 --seed 1");
    assert!(tolerant["measures"]["label_error"].as_f64().unwrap() <= 38.0);
}
