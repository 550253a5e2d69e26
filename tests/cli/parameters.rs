//! Parameters that a protocol declares, and programs with several protocols.

use serde_json::json;

use crate::support::Desk;

#[test]
fn a_parameter_has_help_a_default_for_each_size_and_a_range() {
    let desk = Desk::for_example("duels");
    assert!(
        desk.run(0, "run --help").out.contains("ranks: the highest rank; from 1 to 64 [default: 6 for n")
    );
    let ranks = |options: &str| {
        desk.json(0, &format!("run ranked {options}"))["settings"]["parameters"]["ranks"].clone()
    };
    assert_eq!(["-n 8", "-n 40", "-n 40 --set ranks=2"].map(ranks), ["3", "5", "2"]);
    // With one rank it is the duel, which takes (n − 1)² interactions.
    assert_eq!(desk.json(0, "expect ranked -n 4 --set ranks=1")["interactions"], "9");
    for (arguments, reason) in [
        ("ranked --set ranks=65", "the parameter ranks must be from 1 to 64, not 65"),
        ("ranked --set ranks=1.5", "a whole number"),
        ("ranked --set rank=2", "it has ranks"),
        ("ranked --set ranks=2 --set ranks=3", "has set that already"),
        ("ranked --set ranks=2,3", "only `time` takes a list"),
        ("ranked --set ranks", "NAME=VALUE"),
        ("duel --set ranks=2", "duel has no parameters"),
        ("", "name a protocol: duel, ranked"),
    ] {
        desk.refuses(&format!("run -n 4 {arguments}"), reason);
    }
}

#[test]
fn traces_and_shards_keep_the_value() {
    let desk = Desk::for_example("duels");
    desk.run(0, "run ranked -n 30 --set ranks=2 --trace t.json");
    assert!(desk.run(0, "trace replay t.json").out.contains("ranks 2"));
    desk.write("edited.json", desk.read("t.json").replace(r#"ranks\":\"2"#, r#"ranks\":\"9"#));
    desk.run(1, "trace replay edited.json");

    for (shard, ranks) in [(1, 2), (2, 3)] {
        desk.run(0, &format!("time ranked -n 9 --set ranks={ranks} --shard {shard}/2 --out {shard}.json"));
    }
    desk.refuses("merge 1.json 2.json", "different experiments");
}

#[test]
fn the_papers_flags_are_parameters_too() {
    let (desk, run) = (Desk::new(), "run self-stabilising -n 9");
    let flags = desk.json(0, &format!("{run} --buffer-factor 3 --deadline-factor 5"));
    assert_eq!(desk.json(0, &format!("{run} --set buffer-factor=3 --set deadline-factor=5")), flags);
    assert_eq!(flags["settings"]["buffer_factor"], json!(3));
    desk.refuses(&format!("{run} --deadline 9 --set deadline-factor=5"), "has set that already");
    desk.refuses(&format!("{run} --set log-n=65"), "--log-n must be from 1 to 64");
}

#[test]
fn two_protocols_of_one_program_are_compared() {
    let versus = &Desk::for_example("duels").json(0, "time ranked -n 200 --versus duel")["versus"];
    assert!(
        versus["protocol"] == "duel" && versus["ratios"][0]["interval"][1].as_f64().unwrap() < 0.9,
        "{versus}"
    );
}

#[test]
fn a_sweep_has_the_rows_that_each_value_has_by_itself() {
    for (desk, runs, name) in [
        (Desk::for_example("duels"), "time ranked -n 9,20", "ranks"),
        (Desk::new(), "time buffer -n 9,20", "buffer-factor"),
    ] {
        let sweep = desk.json(
            0,
            &format!("{runs} --set {name}=1,3 --csv rows.csv --trials-csv trials.csv --plot sweep.svg"),
        );
        for (place, value) in [(0, 1), (2, 3)] {
            let alone = desk.json(0, &format!("{runs} --set {name}={value}"));
            let row = &sweep["rows"][place + 1];
            assert_eq!(
                [&row["n"], &row[name], &row["mean"]],
                [&json!(20), &json!(value), &alone["rows"][1]["mean"]]
            );
        }
        assert_ne!(sweep["rows"][1]["mean"], sweep["rows"][3]["mean"]);
        for (file, rows) in [("rows.csv", 4), ("trials.csv", 400)] {
            let text = desk.read(file);
            assert!(
                text.lines().count() == rows + 1
                    && text.contains(&format!(",{name}\n"))
                    && text.ends_with(",3\n"),
                "{text}"
            );
        }
        assert!(desk.read("sweep.svg").contains(&format!(">{name}<")));
        desk.refuses(&format!("{runs} --set {name}=1,3 --out all.json"), "one value at a time");
        desk.refuses(&format!("{runs} --set {name}=1,0"), "must be from 1");
    }
}
