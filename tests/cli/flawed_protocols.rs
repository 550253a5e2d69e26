//! Natural mistakes in a user's protocol give no false pass, no wrong figure and no panic.

use serde_json::{Value, json};

use crate::support::Desk;

#[test]
fn a_search_refuses_a_coin_and_a_run_accepts_it() {
    for flaw in ["coin", "rare-coin"] {
        for command in ["check -n 3", "expect -n 3", "export -n 3 --format dot"] {
            Desk::with_flaw(flaw).refuses(command, "`interact` must depend on its arguments alone");
        }
    }
    let desk = Desk::with_flaw("coin");
    // A meeting that does nothing by chance must not be taken for silence.
    let times = desk.json(0, "time -n 2,3,20 --trials 200 --threads 1");
    assert!(times["caveats"][0].as_str().unwrap().contains("toss hidden coins"));
    assert!(desk.run(0, "run -n 100").out.contains("likely but not certain"));
}

#[test]
fn a_run_shows_the_meeting_whose_rule_is_misnamed() {
    let flaws = [
        (
            "unnamed",
            "in state 0 meets responder 0 in state 2: the states become 1 and 2, but `interact` returns None",
        ),
        ("unlisted", "the rule \"hear\", which `RULES` lacks"),
        ("busy", "but changes nothing"),
    ];
    for (flaw, reason) in flaws {
        for command in ["run -n 500", "time -n 5", "run -n 3 --schedule '1-0 2-0 1-2'"] {
            Desk::with_flaw(flaw).refuses(command, reason);
        }
        assert!(Desk::with_flaw(flaw).run(1, "check -n 3").out.contains("violated  declarations"));
    }
}

#[test]
fn a_stale_declaration_of_idleness_never_passes() {
    let line: Vec<_> = (0..100).map(|x| x.to_string()).collect();
    for scheduler in ["skip", "plain"] {
        for n in [2, 65, 3000] {
            let command = format!("run -n {n} --scheduler {scheduler}");
            Desk::with_flaw("stale").refuses(&command, "`is_idle` declares classes 1 and 1 idle");
        }
        // Here a single pair of 9,900 acts.
        let command = format!("time --points '{}' --trials 1 --scheduler {scheduler}", line.join(" "));
        Desk::with_flaw("stale-far").refuses(&command, "meets responder 99");
    }
    let trusting = Desk::with_flaw("stale-far").json(0, "run -n 100 --trust-idle");
    assert!(trusting["caveats"][0].as_str().unwrap().contains("rests on that declaration"));
}

#[test]
fn other_breaches_and_panics_are_errors() {
    Desk::with_flaw("class").refuses("run -n 9", "`class` returns 9 for the state 1");
    for command in ["run -n 9", "time -n 9", "check -n 3", "expect -n 3"] {
        Desk::with_flaw("no-start").refuses(command, "agent 1 has none");
        Desk::with_flaw("panic")
            .refuses(command, "`interact` panics: out of ideas (at tests/programs/flawed.rs");
        Desk::with_flaw("judge-panics").refuses(command, "panics: cannot judge");
    }
}

#[test]
fn no_start_is_used_under_the_name_of_another() {
    let desk = Desk::with_flaw("");
    desk.run(0, "check -n 3");
    assert_eq!(desk.json(1, "check -n 3 --start nobody --trace t.json")["configurations"], 1);
    desk.run(0, "trace replay t.json");
    desk.refuses("check -n 3 --start anybody", "`start_set` ignores that name");
    assert_eq!(desk.json(1, "run -n 3 --start searched-only")["ending"], "wrong");
    assert_eq!(desk.json(0, "expect -n 9 --start anybody")["random_start"], true);
}

#[test]
fn a_check_does_not_pass_off_its_starts_as_those_of_a_run() {
    let desk = Desk::with_flaw("dirty");
    desk.refuses("check -n 3 --start anybody", "`start_set` ignores that name");
    assert!(desk.run(0, "check -n 3").out.contains("not all the starts of a run"));
    assert!(!Desk::with_flaw("").run(0, "check -n 3").out.contains("not all the starts"));

    let desk = Desk::with_flaw("lottery");
    for command in ["check -n 3", "expect -n 3"] {
        desk.refuses(command, "different starts when it is asked again");
    }
    desk.run(0, "time -n 9 --trials 5");
}

#[test]
fn a_harmless_fault_leaves_the_time_until_correct_alone() {
    for (desk, command) in [(Desk::new(), "run election -n 10"), (Desk::with_flaw(""), "run -n 10")] {
        let until_correct = |fault| desk.json(0, &format!("{command} {fault}"))["time_until_correct"].clone();
        assert_eq!(until_correct("--fault-at 500 --move 1"), until_correct(""));
    }
}

#[test]
fn measures_and_events_overwrite_nothing_and_are_averaged_over_their_own_values() {
    let desk = Desk::with_flaw("names");
    let row = &desk.json(0, "time -n 30 --trials 40 --start anybody")["rows"][0];
    assert!(row["mean"].as_f64().unwrap() > 0.0 && row["max"].as_f64().unwrap() > 1.0);
    assert_eq!(json!([row["measure_mean"], row["event_max"], row["sometimes"]]), json!([-7.0, 1.0, 5.0]));
    let chances = &desk.json(0, "expect -n 3")["probabilities"];
    assert_eq!(json!([chances["correct"], chances["event_correct"]]), json!(["1", "0"]));

    // In pairs, some trials begin and end with agent 0 ignorant.
    let row = &desk.json(1, "time -n 2 --trials 40 --start anybody")["rows"][0];
    assert!(row["sometimes"] == 5.0 && (20..40).contains(&row["sometimes_trials"].as_u64().unwrap()));
}

#[test]
fn until_correct_ignores_a_token_that_walks_for_ever() {
    let desk = Desk::with_flaw("token");
    let run = desk.json(3, "run -n 30 --max-time 30000 --trace t.json --trace-window 100000");
    let trace = desk.json(0, "trace show t.json");
    let last_to_learn =
        trace["steps"].as_array().unwrap().iter().rfind(|step| step["rule"] == "learn").unwrap();
    assert_eq!(
        run["time_until_correct"].as_f64(),
        last_to_learn["interaction"].as_f64().map(|count| count / 30.0)
    );
    let row = &desk.json(3, "time -n 30 --trials 5 --max-time 500")["rows"][0];
    assert!(row["mean_until_correct"].as_f64().unwrap() < 20.0);
    assert_eq!(desk.json(3, "run -n 2 --schedule '1-0 0-1 1-0'")["time_until_correct"], 0.5);
}

#[test]
fn silence_is_established_without_any_declaration() {
    for n in [5000, 100_000] {
        let run = Desk::with_flaw("").json(0, &format!("run -n {n} --max-time 300"));
        assert!(run["parallel_time"].as_f64().unwrap() < 50.0);
    }
}

#[test]
fn trials_from_before_and_after_an_edit_are_not_mixed() {
    let (mut desk, time) = (Desk::with_flaw(""), "time -n 50 --trials 4 --seed 1");
    desk.run(0, &format!("{time} --shard 1/2 --out 1.json"));
    let mut half: Value = serde_json::from_str(&desk.read("1.json")).unwrap();
    half["trials"].as_array_mut().unwrap().pop();
    desk.write("half.json", half.to_string());

    desk.flaw = "edited";
    desk.run(0, &format!("{time} --shard 2/2 --out 2.json"));
    desk.refuses("merge 1.json 2.json", "the protocol's behaviour");
    desk.refuses(&format!("{time} --shard 1/2 --out half.json"), "the protocol's behaviour");
    desk.flaw = "";
    desk.run(0, &format!("{time} --shard 1/2 --out half.json"));

    let desk = Desk::with_flaw("coin");
    (1..=2).for_each(|i| drop(desk.run(0, &format!("{time} --shard {i}/2 --out {i}.json"))));
    assert!(desk.run(0, "merge 1.json 2.json").err.contains("no fingerprint"));
}

#[test]
fn a_replay_tests_a_shortcut_or_names_it() {
    let desk = Desk::with_flaw("hushed");
    for n in [20, 400] {
        assert!(
            desk.run(0, &format!("run -n {n} --trace {n}.json")).out.contains("tested on a sample: silence")
        );
    }
    desk.refuses("trace replay 20.json", "declares a false shortcut");
    assert!(
        desk.run(0, "trace replay 400.json")
            .out
            .contains("rests on shortcuts that the protocol declares: silence")
    );
    let versus = Desk::new().run(0, "time leader -k 1 -n 20 --trials 3 --versus vector").out;
    assert!(versus.contains("finality"), "{versus}");
}

#[test]
fn a_scan_that_costs_more_than_the_run_says_what_to_declare() {
    let (desk, offer) = (Desk::with_flaw("measuring"), "declare which pairs are idle and pass --trust-idle");
    let [small, large] = [100, 4200].map(|n| desk.run(0, &format!("run -n {n}")));
    assert!(!small.out.contains(offer) && !small.err.contains(offer));
    assert!(large.out.contains(offer) && large.err.contains(offer), "{}", large.out);
    // Every pair would take hours.
    assert!(!desk.run(0, "run -n 2e5 --trust-idle").out.contains(offer));
    let endings =
        [100, 20_000].map(|n| desk.json(0, &format!("run -n {n} --until correct"))["ending"].clone());
    assert_eq!(endings, ["stabilised", "reached"]);
}
