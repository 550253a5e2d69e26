//! Going on from a step of a trace, and shrinking a run that failed.

use insta::assert_snapshot;
use serde_json::json;

use crate::support::{Desk, PRINTED, property};

fn with_counterexample() -> Desk {
    let desk = Desk::new();
    desk.run(1, &format!("check {PRINTED} --trace t.json"));
    desk
}

#[test]
fn a_check_goes_on_from_any_step_and_its_trace_replays_from_the_start() {
    let desk = with_counterexample();
    let report = desk.json(1, "check --from-trace t.json --step 2 --trace new.json");
    assert_eq!(
        (&property(&report, "consistent")["schedule"], &report["from_step"]),
        (&json!([[0, 2]]), &json!(2))
    );
    let replayed = desk.json(0, "trace replay new.json");
    assert_eq!((&replayed["steps"], &replayed["start_on_trust"]), (&json!(3), &json!(false)));
    assert_eq!(property(&desk.json(1, "check --from-trace t.json"), "consistent")["schedule"], json!([]));
    desk.run(0, "check --from-trace t.json --step 2 --variant repaired");
}

#[test]
fn another_schedule_from_step_2_avoids_the_fault() {
    let desk = with_counterexample();
    assert_snapshot!(desk.run(0, "run --from-trace t.json --step 2 --schedule 1-2 --trace good.json").out);
    assert_eq!(desk.json(0, "trace replay good.json")["steps"], 3);
    desk.run(0, "check --from-trace good.json");
}

#[test]
fn a_random_start_and_an_injected_fault_stay_in_the_new_trace() {
    let desk = Desk::new();
    desk.run(0, "run vector -n 4 --fault-at 20 --move 1 --trace t.json");
    let steps = desk.json(0, "trace show t.json")["steps"].as_array().unwrap().clone();
    let fault = 1 + steps.iter().position(|step| step["pair"].is_null()).unwrap();
    let ran = desk.json(0, &format!("run --from-trace t.json --step {fault} --seed 2 --trace new.json"));
    assert!(ran["interactions"].as_u64() > Some(0));
    // A protocol with one variant counts as repaired.
    desk.run(0, "run --from-trace t.json --variant repaired");
    desk.run(2, "run --from-trace t.json --variant printed");
    assert_eq!(desk.json(0, "trace replay new.json")["start_on_trust"], false);
    assert_eq!(desk.json(0, "trace show new.json")["steps"].as_array().unwrap()[..fault], steps[..fault]);
}

#[test]
fn a_verdict_from_a_step_does_not_forget_what_came_before() {
    let desk = Desk::new();
    desk.run(0, "run self-stabilising -n 2 -k 1 --log-n 1 --deadline 3 --start fresh --trace round.json");
    assert_eq!(
        property(&desk.json(0, "check --from-trace round.json --step 3"), "no-false-alarm")["vacuous"],
        false
    );

    desk.run(
        1,
        "check self-stabilising --variant printed -n 2 -k 1 --property localised-is-silent --trace t.json",
    );
    assert!(
        desk.run(0, "check --from-trace t.json")
            .out
            .contains("though the trace has violated localised-is-silent")
    );
}

#[test]
fn what_the_trace_decides_or_does_not_have_is_refused() {
    let desk = with_counterexample();
    desk.refuses("check --from-trace t.json --step 4", "past the trace's 3 steps");
    desk.refuses("check --from-trace t.json -n 4", "cannot be used with");
    desk.refuses("run vector --from-trace t.json", "a trace of leader");
    desk.refuses("run leader -n 3 --step 1", "--step needs --from-trace");
    desk.refuses("run --from-trace t.json --trace t.json", "already reads");
    desk.write("edited.json", desk.read("t.json").replace("keep-contact", "approve"));
    desk.refuses("check --from-trace edited.json", "does not replay; at step 2");
}

#[test]
fn a_failing_run_of_100_agents_shrinks_to_3() {
    let (desk, failing) = (Desk::new(), "run leader --variant printed -n 100 -k 2 --seed 1");
    assert_snapshot!(desk.run(1, failing).out);
    let small = desk.json(1, &format!("{failing} --trace long.json"))["shrunk"].clone();
    assert_eq!(desk.json(0, "trace shrink long.json --out short.json"), small);
    assert_eq!(desk.json(0, "trace replay short.json")["steps"], 3);
    let again = format!(
        "run leader --variant printed --points '{}' --schedule {}",
        small["points"].as_str().unwrap(),
        small["schedule"]
    );
    assert_eq!(desk.json(1, &again)["consistent"], false);

    let moved = desk.run(1, "run leader -n 20 --fault-at 50 --move 1 --shrink --trace whole.json");
    assert!(moved.err.contains("kept whole") && desk.path("whole.json").exists());

    desk.run(0, "run leader -n 9 --trace good.json");
    desk.refuses("trace shrink good.json", "stuck or wrong");
}

#[test]
fn the_last_line_of_a_failure_draws_it() {
    let desk = Desk::new();
    let commands = [
        (format!("check {PRINTED}"), 1, "counterexample.html"),
        (format!("check {PRINTED} --trace 'a b.itf.json'"), 0, "a b.html"),
        ("run leader --variant printed -n 100 -k 2".into(), 1, "failure.html"),
    ];
    for (command, code, page) in commands {
        let out = desk.run(1, &command).out.replace('"', "'");
        desk.run(code, out.lines().last().unwrap().trim().strip_prefix("spp ").unwrap());
        assert!(desk.read(page).contains(" at step 3</a>"), "{command}");
    }
}
