//! Checks and runs on counts, and runs in integer units.

use crate::support::Desk;

#[test]
fn a_check_on_counts_gives_classes_and_every_digit_of_the_configurations() {
    let desk = Desk::new();
    let (reduced, ordered) =
        (desk.json(0, "check election -n 4"), desk.json(0, "check election -n 4 --no-symmetry"));
    assert_eq!(reduced["configurations"], ordered["configurations"]);
    assert!(
        reduced["classes"].as_u64() < reduced["configurations"].as_u64() && ordered.get("classes").is_none()
    );
    assert_eq!(
        desk.json(0, "expect election -n 4")["interactions"],
        desk.json(0, "expect election -n 4 --no-symmetry")["interactions"]
    );
    desk.refuses("check election -n 65 --no-symmetry", "at most 64 agents");
    desk.refuses("check election -n 1001", "at most 1000 agents");

    // With 4 states and an even number of weak votes, a little under half of 4^41 configurations are reached.
    let majority = Desk::for_example("majority");
    let text = majority.run(0, "check -n 41 --json").out;
    let digits = text.split("\"configurations\": ").nth(1).unwrap().split(',').next().unwrap();
    assert!((1 << 80..=1 << 81).contains(&digits.parse::<u128>().unwrap()), "{digits}");
    majority.run(1, "check -n 70 --trace tie.json");
    majority.run(0, "trace replay tie.json");
}

#[test]
fn counts_are_written_and_drawn_for_every_kind_of_run() {
    let desk = Desk::new();
    for (run, n, column) in [
        ("election -n 3e5", 300_000, "follower coin heads"),
        ("buffer -n 50", 50, "fresh"),
        ("leader -n 50", 50, "green"),
        ("vector -n 50", 50, "done"),
    ] {
        let ran = desk.json(0, &format!("run {run} --counts counts.csv --plot counts.svg"));
        assert_eq!(ran["on_counts"], n > 100_000);
        let table = desk.read("counts.csv");
        let rows: Vec<Vec<_>> = table.lines().map(|line| line.split(',').collect()).collect();
        assert!(rows[0][0] == "time" && rows[0].contains(&column) && rows.len() > 20, "{run}: {:?}", rows[0]);
        assert!(
            rows[1..].iter().all(|row| row[1..]
                .iter()
                .map(|count| count.parse::<usize>().unwrap())
                .sum::<usize>()
                == n)
        );
        assert_eq!(rows[rows.len() - 1][0].parse().ok(), ran["parallel_time"].as_f64());
        assert!(desk.read("counts.svg").contains(column));
        assert_eq!(
            desk.json(0, &format!("run {run}"))["interactions"],
            ran["interactions"],
            "sampling alters no run"
        );
    }
    desk.refuses("run leader -n 50 --scheduler batch", "whose agents are alike");
    desk.refuses("run leader -n 1e9", "only a run on counts takes more");
}

/// A run with a trace stays in the user's units, so it shows what the other must give.
#[test]
fn a_run_in_integer_units_is_the_same_run() {
    let desk = Desk::new();
    let points = "--points '0.125,7.3 1/3,-2.05 4.001,0 -3.5,1e-3 2,2.75 0.125,7.3'";
    let mut endings = std::collections::BTreeSet::new();
    for protocol in
        ["leader", "leader --variant printed", "leader --range 7.1", "greenish", "self-stabilising", "vector"]
    {
        for seed in 1..4 {
            let [fast, plain] = ["", "--trace t.json"].map(|trace| {
                let outcome = desk
                    .attempt(&format!("run {protocol} {points} --seed {seed} --labels l.csv --json {trace}"));
                (outcome.code, outcome.out, desk.read("l.csv"))
            });
            assert_eq!(fast, plain, "{protocol}");
            endings.insert(fast.0);
        }
    }
    assert_eq!(endings, [0, 1].into());
}

#[test]
fn a_long_run_that_could_be_traced_is_the_same_with_a_trace() {
    let desk = Desk::with_rule_files();
    let [alone, traced] = ["", "--trace t.json"].map(|trace| {
        let ran = desk.attempt(&format!("run voter.rules -n 1500 --max-time 200 --json {trace}"));
        serde_json::from_str::<serde_json::Value>(&ran.out).unwrap()
    });
    assert!(alone == traced && alone["on_counts"] == false && alone["parallel_time"].as_f64() > Some(100.0));
}

#[test]
fn a_run_that_leaves_counts_still_plots_them() {
    let (desk, states) = (Desk::new(), Vec::from_iter((0..300).map(|state| format!("q{state}"))));
    let rules = states.windows(2).map(|two| format!("{0}, {0} -> {0}, {1}\n", two[0], two[1]));
    let moves = states.iter().skip(1).flat_map(|high| {
        states[..60]
            .iter()
            .filter(move |low| *low != high)
            .map(move |low| format!("{low}, {high} -> {high}, {low}\n"))
    });
    desk.write(
        "many.rules",
        format!("start: {}\ncorrect: n < 0\n{}", states.join(" "), String::from_iter(rules.chain(moves))),
    );
    let run = "run many.rules -n 100001 --max-time 1";
    let [bare, plotted] = ["", "--plot counts.svg"].map(|plot| desk.run(3, &format!("{run} {plot}")).out);
    assert!(
        bare.contains("run partly on counts") && bare.lines().take(4).eq(plotted.lines().take(4)),
        "{bare}"
    );
    assert!(desk.read("counts.svg").contains("Agents in each kind of state"));
}
