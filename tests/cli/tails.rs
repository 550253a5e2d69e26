//! Tails and worst cases: exactly, by splitting and by search.

use serde_json::{Value, json};
use spatial_pp::judge::approximate;

use crate::support::{Desk, fraction, source};

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap_or_else(|| panic!("{value} is no number"))
}

#[track_caller]
fn assert_close(found: f64, due: f64, share: f64) {
    assert!((found / due - 1.0).abs() <= share, "{found} is not {due}");
}

/// The only meeting that matters has chance `p`, so two agents need a geometric number of interactions.
fn with_one_toss(p: &str) -> Desk {
    let desk = Desk::new();
    desk.write("toss.rules", format!("start: A\ncorrect: A == 0\nA, A -> B, B with {p}\n"));
    desk
}

#[test]
fn an_exact_tail_has_its_reference_value_and_keeps_its_precision_far_out() {
    let solved = Desk::new().json(0, "expect epidemic -k 2 -n 6 --tail 5");
    assert_close(number(&solved["tail"]["probability"]), 5.632797e-2, 1e-7);

    let desk = with_one_toss("1/2");
    let solved =
        desk.json(0, "expect toss.rules -n 2 --tail 400.2 --quantiles 0.5,0.75,0.76 --plot time.svg");
    assert_close(number(&solved["tail"]["probability"]), 0.5_f64.powi(800), 1e-12);
    let times = Vec::from_iter(
        solved["quantiles"].as_array().unwrap().iter().map(|each| number(&each["parallel_time"])),
    );
    assert_eq!(times, [0.5, 1.0, 1.5]);
    assert!(desk.read("time.svg").contains("density"));
    assert_eq!(desk.json(0, "expect toss.rules -n 2 --tail 1e12")["tail"]["probability"], 0.0);
    desk.refuses("expect toss.rules -n 2 --quantiles 1", "above 0 and below 1");
    desk.refuses("expect toss.rules -n 2 --tail 3 --holding", "holding time");
}

#[test]
fn runs_that_never_end_stay_in_the_tail() {
    let desk = Desk::new();
    let rules = "start: A\ncorrect: B == 2\nA, A -> B, B with 3/4\nA, A -> C, D with 1/4\nC + D -> D + C\n";
    desk.write("lost.rules", rules);
    let solved = desk.json(1, "expect lost.rules -n 2 --tail 1e9 --quantiles 0.5,0.9");
    assert_eq!((&solved["interactions"], number(&solved["tail"]["probability"])), (&json!("infinity"), 0.25));
    assert_eq!([0, 1].map(|place| solved["quantiles"][place]["parallel_time"].as_f64()), [Some(0.5), None]);
}

#[test]
fn the_worst_start_is_the_slowest_of_those_solved_one_by_one() {
    let worst = Desk::for_example("ranking").json(0, "expect -n 4 --starts worst");
    assert_eq!((&worst["interactions"], worst["start"].as_array().unwrap().len()), (&json!("22"), 4));

    let desk = Desk::with_rule_files();
    let each = Vec::from_iter(
        (0..=5).map(|a| desk.json(0, &format!("expect majority.rules --start A={a},B={} --tail 9", 5 - a))),
    );
    let worst = desk.json(0, "expect majority.rules -n 5 --starts worst --tail 9");
    assert_eq!(
        Some(fraction(&worst["interactions"])),
        each.iter().map(|one| fraction(&one["interactions"])).max()
    );
    let largest = each.iter().map(|one| number(&one["tail"]["probability"])).fold(0.0, f64::max);
    assert_close(number(&worst["tail"]["probability"]), largest, 1e-12);
    // Its tie fails, though that is not its slowest start.
    assert_eq!(
        desk.json(1, "expect majority-draft.rules -n 6 --starts worst")["probabilities"]["correct"],
        "0"
    );
}

#[test]
fn a_grid_gives_a_placement_that_is_as_slow_by_itself() {
    let desk = Desk::new();
    let worst = desk.json(0, "expect greenish -n 4 -k 1 --grid 4");
    let again = desk.json(0, &format!("expect greenish --points '{}'", worst["points"].as_str().unwrap()));
    let unskipped = desk.json(0, "expect greenish -n 4 -k 1 --grid 4 --no-symmetry");
    assert!(
        worst["interactions"] == again["interactions"] && worst["interactions"] == unskipped["interactions"]
    );
    desk.refuses("expect epidemic -n 4 --grid 3", "no slowest placement");
    let generic = desk.json(0, "expect greenish -n 4 -k 1");
    assert!(fraction(&worst["interactions"]) > fraction(&generic["interactions"]));
}

#[test]
fn a_decimal_lies_within_its_bound_of_the_fraction() {
    let desk = Desk::for_example("approximate_majority");
    let [exact, rounded] = ["", "--approximate"].map(|flag| desk.json(0, &format!("expect -n 30 {flag}")));
    assert_eq!((&exact["classes"], &rounded["probabilities"]["correct"]), (&json!(495), &json!("1")));
    let (decimal, error) =
        (rounded["interactions"].as_str().unwrap().parse().unwrap(), number(&rounded["relative_error"]));
    assert!(error < 1e-9);
    assert_close(decimal, approximate(&fraction(&exact["interactions"])), error);

    // A failure that is too rare for floating point to see is still one.
    let desk = Desk::new();
    let rare = "1/100000000000000000000000";
    desk.write(
        "rare.rules",
        format!("start: A\ncorrect: B == 2\nA, A -> B, B with 1/2\nA, A -> C, C with {rare}\n"),
    );
    desk.run(1, "expect rare.rules -n 2 --approximate");
}

#[test]
fn a_weight_that_the_first_prime_divides_is_solved_with_the_next() {
    let desk = Desk::new();
    let chance = format!("{}/{}", (1_u64 << 61) - 1, 1_u64 << 62);
    desk.write("cycle.rules", format!("start: A\ncorrect: C == 2\nA, A -> B, B with {chance}\nB, B -> A, A with 1/2\nB, B -> C, C with 1/2\n"));
    // Each of two rounds, in the mean, takes 1/chance interactions and one more.
    let due =
        (fraction(&json!("1")) / fraction(&json!(chance)) + fraction(&json!("1"))) * fraction(&json!("2"));
    assert_eq!(fraction(&desk.json(0, "expect cycle.rules -n 2")["interactions"]), due);
}

#[test]
fn the_chain_can_be_exported_on_counts() {
    let out = Desk::for_example("ranking").run(0, "export -n 8 --format drn --counts").out;
    assert!(out.contains("on counts") && out.matches("\nstate ").count() <= 128 + 1);
    let desk = Desk::with_rule_files();
    assert!(
        desk.run(0, "export majority.rules --start A=2,B=1 --format dot --counts").out.contains("A=2\\lB=1")
    );
    Desk::new().refuses("export leader -n 3 --format drn --counts", "agents are alike");
}

#[test]
fn splitting_finds_a_reference_value() {
    let whole = Desk::new().json(0, "time epidemic -k 1 -n 100 --tail 16 --trials 60 --copies 400");
    let tail = &whole["rows"][0]["tail"];
    let [low, high] = ["low", "high"].map(|end| number(&tail[end]));
    assert!(low < 2.043107e-9 && 2.043107e-9 < high && high < 4.0 * low, "{tail}");
}

#[test]
fn shards_change_no_tail() {
    let (desk, split) = (Desk::new(), "time epidemic -k 1 -n 20 --tail 8 --trials 60 --copies 100");
    (1..=2).for_each(|i| drop(desk.attempt(&format!("{split} --threads {i} --shard {i}/2 --out {i}.json"))));
    assert_eq!(desk.json(0, "merge 1.json 2.json --csv rows.csv"), desk.json(0, split));
    assert!(desk.read("rows.csv").contains("tail_probability"));
    desk.refuses(&format!("{} --shard 1/2 --out 1.json", split.replace('8', "9")), "splitting");
}

#[test]
fn splitting_that_cannot_steer_is_inconclusive() {
    let is_open = |desk: &Desk, command: &str, why: &str| {
        assert!(desk.json(3, command)["rows"][0]["tail"]["probability"].is_null());
        assert!(desk.run(3, command).out.contains(why), "{command}");
    };
    is_open(&Desk::new(), "time epidemic -k 3 -n 60 --tail 50 --trials 40 --copies 30", "disagree");
    is_open(&Desk::new(), "time epidemic -k 1 -n 10 --tail 1e6 --trials 40 --copies 10", "no copy was late");
    // One run in ten million takes a detour, and those are nearly all that are late. No copy sees one.
    let desk = Desk::new();
    let rules = "A, A -> B, B with 1/2\nA, A -> C, C with 1/10000000\nC, C -> B, B with 1/100\n";
    desk.write("detour.rules", format!("start: A\ncorrect: B == 2\n{rules}"));
    is_open(&desk, "time detour.rules -n 2 --tail 16 --trials 40 --copies 200", "may never see");
    desk.refuses("time election -n 1e6 --tail 9", "on counts");
    desk.refuses("time leader -n 9 --tail 9 --holding", "holding time");
}

#[test]
fn shards_of_format_4_open_whole() {
    let desk = Desk::new();
    desk.write("whole.json", source("tests/data/shard-v4.json"));
    insta::assert_snapshot!(desk.run(0, "merge whole.json").out);
}

#[test]
fn a_search_comes_near_the_exact_worst_start_and_its_command_repeats_it() {
    let desk = Desk::for_example("ranking");
    let [worst, mean] = ["worst", "mean"]
        .map(|starts| number(&desk.json(0, &format!("expect -n 6 --starts {starts}"))["parallel_time"]));
    let found = desk.json(0, "slowest -n 6 --rounds 8 --trials 400 --trace slow.itf.json");
    assert!(1.2 * mean < number(&found["lower_bound"]) && number(&found["lower_bound"]) < worst, "{found}");
    let (_, arguments) = found["command"].as_str().unwrap().split_once(" time ").unwrap();
    let again = desk.json(0, &format!("time {}", arguments.split(" --seed").next().unwrap()));
    assert_eq!(again["rows"], found["slowest"]["rows"]);
}

#[test]
fn a_search_finds_slow_positions_unless_it_is_to_keep_them_and_reports_a_failure() {
    let desk = Desk::new();
    let mean = |found: &Value, which: &str| number(&found[which]["rows"][0]["mean"]);
    let found = desk.json(0, "slowest leader -n 40 -k 2 --rounds 2 --trials 50");
    assert!(mean(&found, "slowest") > 2.0 * mean(&found, "usual") && found["points"].is_string());
    let kept = desk.json(0, "slowest leader -n 40 -k 2 --rounds 2 --trials 50 --keep-positions");
    assert!(mean(&kept, "slowest") < 1.2 * mean(&kept, "usual") && kept["points"].is_null());
    assert!(desk.run(1, "slowest leader --variant printed -n 20 -k 2").out.contains("can fail"));
}

#[test]
fn a_search_varies_the_starts_of_a_rule_file() {
    let desk = Desk::with_rule_files();
    let worst = number(&desk.json(0, "expect majority.rules -n 7 --starts worst")["parallel_time"]);
    let found = number(&desk.json(0, "slowest majority.rules -n 7 --rounds 4 --trials 400")["lower_bound"]);
    assert!(0.7 * worst < found && found < worst, "{found} {worst}");
}

#[test]
fn splitting_does_not_miss_a_slow_state_behind_several_early_tosses() {
    let desk = Desk::new();
    let toss =
        |[from, to]: [&str; 2]| format!("{from}, S -> {to}, S with 1/100\n{from}, S -> F, S with 99/100\n");
    let tosses = [["L", "A"], ["A", "B"], ["B", "C"], ["C", "W"]].map(toss).concat();
    let ends = "F, S -> D, S with 1/10\nW, S -> D, S with 1/1000\n";
    desk.write("chain.rules", format!("start: S\nleader: L\ncorrect: D == 1\n{tosses}{ends}"));
    let exact = number(&desk.json(0, "expect chain.rules -n 10 --tail 140")["tail"]["probability"]);
    let out = desk.attempt("time chain.rules -n 10 --tail 140 --trials 40 --copies 400 --json").out;
    let tail = &serde_json::from_str::<Value>(&out).unwrap()["rows"][0]["tail"];
    // So few copies may well be inconclusive. Without the slow state they would agree on a chance 10,000 times smaller.
    assert!(tail.is_object() && tail["high"].as_f64().is_none_or(|high| high > exact / 4.0), "{tail}");
}
