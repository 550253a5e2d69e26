//! The examples from the literature have their known results.

use serde_json::{Value, json};
use spatial_pp::Rational;

use crate::support::{Desk, fraction, property};

/// Whether the sampled mean of the first row is within four standard errors of the exact one.
fn has_mean(sampled: &Value, exact: &Value) -> bool {
    let number = |value: &Value| value.as_f64().unwrap();
    let row = &sampled["rows"][0];
    (number(&row["mean"]) - number(&exact["parallel_time"])).abs() < 4.0 * number(&row["standard_error"])
}

#[test]
fn random_levels_elect_one_leader_and_tie_as_often_as_they_should() {
    let desk = Desk::for_example("levels");
    desk.run(0, "check -n 2,3,4 --engine both");
    // One agent has level 1 or 2, each with chance 1/4, and the other two are below it.
    let untied = Rational::fraction(3, 4) * (Rational::fraction(1, 4) + Rational::fraction(9, 16));
    assert_eq!(fraction(&desk.json(0, "expect -n 3")["probabilities"]["untied"]), untied);
    for scheduler in ["skip", "batch"] {
        let row = &desk.json(0, &format!("time -n 40 --trials 1000 --scheduler {scheduler}"))["rows"][0];
        assert!((row["untied"].as_f64().unwrap() - 0.5 / 2_f64.ln()).abs() < 0.05, "{row}");
    }
}

#[test]
fn dijkstras_ring_ends_with_one_token_that_never_rests() {
    let desk = Desk::for_example("token_ring");
    let checked = desk.json(0, "check -n 2,3,4");
    assert_eq!(
        (&checked["configurations"], &property(&checked, "stays-correct")["verdict"]),
        (&json!(256), &json!("holds"))
    );
    desk.run(0, "check -n 6 --set values=2");
    desk.run(1, "check -n 3 --only silent");
    desk.run(1, "check -n 4 --graph ring");
    // Its shortcut is true only of a directed ring, and must not be tested on another graph.
    desk.write("ring.edges", "0 1\n1 2\n2 3\n3 0\n");
    desk.run(0, "time --graph ring.edges --directed --csv times.csv");
    assert!(desk.read("times.csv").trim_end().ends_with(",stable"));
    // Of three machines with two values, only 010 and 101 have three tokens, and each move leaves one.
    assert_eq!(desk.json(0, "expect -n 3 --set values=2 --starts mean")["interactions"], "1/4");
    let (sampled, exact) =
        (desk.json(0, "time -n 4 --trials 4000"), desk.json(0, "expect -n 4 --starts mean"));
    assert!(sampled["until"] == "stable" && has_mean(&sampled, &exact), "{sampled}{exact}");
    assert_eq!(desk.json(0, "run -n 50")["stabilised"], true);
}

#[test]
fn the_flock_computes_its_predicate_and_a_hasty_one_does_not() {
    let desk = Desk::for_example("flock");
    desk.run(0, "check -n 2,3,4,5,6,12");
    let hasty = desk.json(1, "check -n 2,3,4 --set alarm=3 --trace t.json");
    assert_eq!(
        Vec::from_iter(hasty["sizes"].as_array().unwrap().iter().map(|size| &size["verdict"])),
        ["holds", "violated"]
    );
    assert_eq!((&hasty["n"], &property(&hasty, "stabilises")["goal"]), (&json!(3), &json!(false)));
    desk.run(0, "trace replay t.json");
    desk.run(1, "check --from-trace t.json --step 1");
    desk.run(1, "check -n 5 --set alarm=6 --no-symmetry");
    let exact = desk.json(0, "expect -n 8 --start five");
    for scheduler in ["plain", "batch"] {
        assert!(has_mean(
            &desk.json(0, &format!("time -n 8 --start five --trials 1000 --scheduler {scheduler}")),
            &exact
        ));
    }
    assert_eq!(desk.json(0, "run -n 2e5")["on_counts"], true);
}

#[test]
fn ranking_stabilises_from_every_start_in_quadratic_time() {
    let desk = Desk::for_example("ranking");
    assert!(desk.run(0, "check -n 2,3,4,5").out.ends_with("verdict: holds for n = 2, 3, 4, 5\n"));
    assert_eq!(desk.json(0, "expect -n 6 --start chain")["interactions"], (6 * 25 / 2).to_string());
    desk.run(1, "check -n 4 --graph path");
    let sampled = desk.json(0, "time -n 30 --trials 100 --start chain");
    assert!(has_mean(&sampled, &json!({ "parallel_time": 29.0 * 29.0 / 2.0 })), "{sampled}");
}

#[test]
fn the_loose_election_converges_quickly_and_holds_for_long() {
    let desk = Desk::for_example("loose_election");
    desk.run(1, "check -n 3");
    assert_eq!(desk.json(0, "check -n 4 --only recovers")["only"], json!(["recovers"]));
    // With A, B and C for the followers' timers 11, 10 and 00: A = 3 + C, B = 3/2 + (A + C)/2, and C = 1 + 2B/3.
    assert_eq!(desk.json(0, "expect -n 3 --set s=1 --start settled --holding")["interactions"], "12");
    let holding = |s| {
        fraction(&desk.json(0, &format!("expect -n 3 --set s={s} --start settled --holding"))["interactions"])
    };
    assert!([4, 8].iter().all(|s| holding(s + 1) > holding(*s) * Rational::integer(2)));

    for (time, scheduler) in [("--until correct", "plain"), ("--holding", "plain"), ("--holding", "batch")] {
        let exact = desk.json(0, &format!("expect -n 4 --set s=2 --starts mean {time}"));
        let sampled =
            desk.json(0, &format!("time -n 4 --set s=2 --trials 3000 --scheduler {scheduler} {time}"));
        assert!(has_mean(&sampled, &exact), "{time}: {sampled}{exact}");
    }
    // No column may pass the last loss of the leader off as the time to converge.
    let endless = desk.json(3, "time -n 8 --set s=3 --until silent --max-time 200 --trials 20");
    assert!(endless["rows"][0]["mean_until_correct"].is_null());
    desk.refuses("time -n 8 --until stable", "lacks the shortcut `correct_for_good`");
}

#[test]
fn the_epidemic_on_a_torus_takes_the_root_of_n() {
    let desk = Desk::for_example("torus");
    desk.run(0, "time -n 64,400,2500 --trials 60 --at-most sqrt(n) --out times.json");
    desk.run(1, "merge times.json --at-most log(n)");
    desk.run(0, "time -n 64,400,2500 --trials 60 --graph complete --at-most log(n)");
}
