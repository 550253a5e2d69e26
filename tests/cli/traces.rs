//! `trace`, and the files that it reads.

use insta::assert_snapshot;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::support::{Desk, PRINTED, source};

fn with_counterexample() -> Desk {
    let desk = Desk::new();
    desk.run(1, &format!("check {PRINTED} --trace t.json"));
    desk
}

fn edit(desk: &Desk, change: impl FnOnce(&mut Value)) {
    let mut trace = serde_json::from_str(&desk.read("t.json")).unwrap();
    change(&mut trace);
    desk.write("edited.json", trace.to_string());
}

#[test]
fn a_counterexample_is_shown_replayed_and_tried_on_the_repair() {
    let desk = Desk::new();
    desk.run(1, "check leader --variant printed --points '0,0 1,2 3,3' --trace t.json");
    assert_snapshot!("shown", desk.run(0, "trace show t.json").out);
    assert_eq!(desk.json(0, "trace replay t.json")["replays"], true);
    assert_snapshot!("repaired", desk.run(0, "trace replay t.json --variant repaired").out);
}

#[test]
fn variants_can_part_at_a_meeting_that_the_trace_leaves_out() {
    let desk = Desk::new();
    let run = "run leader -n 10 -k 2 --seed 4 --scheduler plain";
    desk.run(1, &format!("{run} --variant printed --trace printed.json"));
    desk.run(0, &format!("{run} --trace t.json"));
    let replayed = desk.json(1, "trace replay t.json --variant printed");
    assert!(replayed["first_difference"].is_u64() && replayed["unknown_meetings"] == 0, "{replayed}");
    // The steps that act are those of the printed variant's own run from that seed.
    let acting = |shown: &Value| -> Vec<_> {
        shown["steps"].as_array().unwrap().iter().filter(|step| step["rule"].is_string()).cloned().collect()
    };
    assert!(acting(&desk.json(0, "trace show printed.json")).starts_with(&acting(&replayed)));
    desk.run(0, "trace html t.json --variant printed --out t.html");
    assert!(desk.read("t.html").contains("They first differ at"));

    // These part between the last step and the moment at which the run was stopped.
    desk.run(3, "run leader -n 4 -k 2 --max-time 1.5 --seed 31 --scheduler plain --trace t.json");
    assert!(desk.run(0, "trace replay t.json --variant printed").out.contains("might differ"));

    desk.run(0, "run leader -n 100 -k 2 --trace t.json");
    desk.run(0, "trace html t.json --variant printed --out t.html");
    for said in [desk.attempt("trace replay t.json --variant printed").out, desk.read("t.html")] {
        assert!(
            said.contains("idle meetings, at which the variants might differ")
                && !said.contains("do not differ")
        );
    }
}

#[test]
fn an_edited_trace_differs_at_the_right_step() {
    let desk = with_counterexample();
    let step_after = |change: &dyn Fn(&mut Value)| {
        edit(&desk, change);
        desk.json(1, "trace replay edited.json")["step"].clone()
    };
    assert_eq!(step_after(&|trace| trace["states"][2]["rule"] = json!("approve")), 2);
    assert_eq!(step_after(&|trace| trace["states"][1]["pair"][1] = json!({ "#bigint": "2" })), 1);
    let move_from = |first: usize| {
        step_after(&|trace| {
            (first..4).for_each(|state| trace["states"][state]["positions"]["#map"][2][1] = json!(["-6"]))
        })
    };
    assert_eq!([0, 1].map(move_from), [2, 1]);
    // An agent that takes no part in a step must stay as it is.
    assert_eq!(
        step_after(
            &|trace| trace["states"][2]["states"]["#map"][1][1] = json!({ "tag": "Blue", "value": [] })
        ),
        2
    );
    assert_eq!(step_after(&|trace| trace["#meta"]["violates"] = json!("final")), 3);
    assert_eq!(step_after(&|trace| drop(trace["states"].as_array_mut().unwrap().pop())), 2);
}

#[test]
fn a_counterexample_must_begin_in_a_start() {
    let desk = with_counterexample();
    let skip_to_the_end = |trace: &mut Value| {
        let mut states = trace["states"].as_array().unwrap().clone();
        for change in states.split_off(1).iter().flat_map(|step| step["states"]["#map"].as_array().unwrap()) {
            let agent: usize = change[0]["#bigint"].as_str().unwrap().parse().unwrap();
            states[0]["states"]["#map"][agent] = change.clone();
        }
        trace["states"] = json!(states);
    };
    edit(&desk, skip_to_the_end);
    assert!(desk.run(1, "trace replay edited.json").out.contains("must begin in a start"));
    edit(&desk, |trace| {
        skip_to_the_end(trace);
        trace["states"][0]["interaction"] = json!({ "#bigint": "3" });
    });
    assert_eq!(desk.json(1, "trace replay edited.json")["step"], 0);

    desk.run(1, &format!("run {PRINTED} --schedule '0-1 0-2 0-2' --trace t.json"));
    edit(&desk, skip_to_the_end);
    assert!(desk.run(1, "trace replay edited.json").out.contains("not the protocol's start"));
}

#[test]
fn a_window_that_opens_in_mid_run_says_what_is_taken_on_trust() {
    let desk = Desk::new();
    for (window, is_on_trust) in [(5, true), (10_000, false)] {
        desk.run(0, &format!("run vector -n 70 --trace t.json --trace-window {window}"));
        assert_eq!(
            desk.run(0, "trace replay t.json").out.contains("first state is taken on trust"),
            is_on_trust
        );
        assert_eq!(desk.json(0, "trace replay t.json")["start_on_trust"], is_on_trust);
    }
}

#[test]
fn a_damaged_trace_is_refused_with_the_reason() {
    let desk = with_counterexample();
    desk.write("cut.json", &desk.read("t.json")[..500]);
    desk.refuses("trace replay cut.json", "truncated");
    edit(&desk, |trace| trace["#meta"]["spp-trace-version"] = json!("6"));
    desk.refuses("trace show edited.json", "format version 6");
    edit(&desk, |trace| trace["states"][1]["pair"][1] = json!({ "#bigint": "3" }));
    desk.refuses("trace replay edited.json", "there is no agent 3");
}

#[test]
fn runs_replay_whatever_their_environment_and_the_itf_crate_reads_them() {
    let desk = Desk::new();
    let runs = [
        (0, "self-stabilising -n 6 --fault-at 30 --corrupt 2 --move 1"),
        (0, "self-stabilising -n 6 --fault-at 3 --move 1 --trace-window 5"),
        (3, "vector -n 4 --noise 0.5 --max-time 9"),
        (1, "leader --points '0 3 7' --range 4"),
        (0, "epidemic -n 9"),
        (0, "election -n 5"),
        (0, "buffer -n 4"),
    ];
    for (code, arguments) in runs {
        desk.run(code, &format!("run {arguments} --seed 1 --trace t.json"));
        let steps = desk.json(0, "trace replay t.json")["steps"].clone();
        let parsed: itf::Trace<itf::Value> = itf::trace_from_str(&desk.read("t.json")).unwrap();
        assert_eq!(steps, parsed.states.len() - 1);
        desk.run(0, "trace html t.json --out t.html");
    }
}

#[test]
fn a_cycle_is_a_lasso() {
    let desk = Desk::new();
    desk.run(
        1,
        "check self-stabilising --points '0 3' --deadline 1 --start fresh --property silent --trace t.json",
    );
    let parsed: itf::Trace<itf::Value> = itf::trace_from_str(&desk.read("t.json")).unwrap();
    assert_eq!(parsed.loop_index, Some(0));
    assert!(desk.run(0, "trace show t.json").out.contains("then repeat"));
    edit(&desk, |trace| trace["loop"] = json!(1));
    assert!(desk.run(1, "trace replay edited.json").out.contains("does not return"));
}

#[test]
fn traces_of_format_1_open_whole() {
    let desk = Desk::new();
    for name in ["counterexample", "lasso", "fault", "noise"] {
        desk.write("t.json", source(&format!("tests/data/trace-v1-{name}.itf.json")));
        desk.run(0, "trace replay t.json");
        assert_snapshot!(format!("v1-{name}"), desk.run(0, "trace show t.json").out);
    }
}

#[test]
fn traces_of_later_formats_open_whole() {
    let desk = Desk::new();
    for name in ["v2-onwards", "v2-compact", "v3-lasso", "v4-graph"] {
        desk.write("t.json", source(&format!("tests/data/trace-{name}.itf.json")));
        desk.run(0, "trace replay t.json");
        assert_snapshot!(name, desk.run(0, "trace show t.json").out);
    }
}

#[test]
fn another_reader_finds_every_agent_in_every_state_unless_the_trace_says_that_it_is_compact() {
    #[derive(serde::Deserialize)]
    #[serde(tag = "tag", content = "value")]
    enum Agent {
        Leader(serde::de::IgnoredAny),
        Green(serde::de::IgnoredAny),
        Blue(serde::de::IgnoredAny),
    }
    #[derive(serde::Deserialize)]
    struct State {
        states: std::collections::BTreeMap<u32, Agent>,
        positions: std::collections::BTreeMap<u32, Vec<String>>,
    }
    let desk = Desk::new();
    for (n, listing) in [(20, "complete"), (200, "compact")] {
        desk.run(0, &format!("run leader -n {n} --trace t.json"));
        let trace: itf::Trace<State> = itf::trace_from_str(&desk.read("t.json")).unwrap();
        assert_eq!(trace.meta.other["spp-states"], listing);
        assert!(trace.vars.iter().all(|name| trace.meta.var_types.contains_key(name)));
        assert!(trace.meta.var_types["states"].contains("Leader({ axes: Int })"));
        let is_complete = trace
            .states
            .iter()
            .all(|state| state.value.states.len() == n && state.value.positions.len() == n);
        assert_eq!(is_complete, listing == "complete");
        assert!(
            !trace.states.last().unwrap().value.states.values().any(|agent| matches!(agent, Agent::Blue(_)))
        );
    }
}

#[test]
fn an_enum_is_a_variant_even_where_all_its_values_have_one_shape() {
    let desk = Desk::new();
    desk.run(3, "run self-stabilising -n 3 --start fresh --max-time 0 --trace t.json");
    let trace: Value = serde_json::from_str(&desk.read("t.json")).unwrap();
    assert!(trace["states"][0]["states"]["#map"][0][1]["tag"].is_string(), "{trace}");
}

#[test]
fn an_id_stays_text_in_pages_and_pictures() {
    let desk = Desk::new();
    desk.write("in.csv", "id,x\n<script>alert(1)</script>,0\nb,3\n\"\"\"><b>\",-5\n");
    desk.run(0, "run leader --positions in.csv --trace t.json --plot run.svg");
    desk.run(0, "trace html t.json --out t.html");
    for page in ["run.svg", "t.html"].map(|name| desk.read(name)) {
        assert!(page.contains("&lt;script&gt;") && !page.contains("<script>alert") && !page.contains("><b>"));
    }
}

/// Puts `value` in the place of the JSON's node with this number.
fn replace_node(json: &mut Value, number: &mut usize, value: &Value) {
    *number = number.wrapping_sub(1);
    match json {
        _ if *number == 0 => *json = value.clone(),
        Value::Array(items) => items.iter_mut().for_each(|item| replace_node(item, number, value)),
        Value::Object(fields) => fields.values_mut().for_each(|field| replace_node(field, number, value)),
        _ => {}
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 300, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_edit_of_a_stored_file_causes_a_crash(
        (file, command) in prop::sample::select(vec![
            ("trace-v1-counterexample.itf.json", "trace html edited.json --out out"),
            ("trace-v2-onwards.itf.json", "check --from-trace edited.json --step 1"),
            ("trace-v1-fault.itf.json", "trace replay edited.json"),
            ("trace-v1-noise.itf.json", "trace show edited.json"),
("trace-v4-graph.itf.json", "trace replay edited.json"),
            ("shard-v1-1.json", "merge edited.json other.json --plot out"),
        ]),
        mut node in 1..160_usize,
        value in prop::sample::select(vec![json!(null), json!(0), json!(u64::MAX), json!("0"), json!("-1"), json!("4294967295"), json!([]), json!({})]),
    ) {
        let desk = Desk::new();
        desk.write("t.json", source(&format!("tests/data/{file}")));
        desk.write("other.json", source("tests/data/shard-v1-2.json"));
        edit(&desk, |json| replace_node(json, &mut node, &value));
        let outcome = desk.attempt(command);
        prop_assert!(outcome.code <= 3, "{}", outcome.err);
    }
}
