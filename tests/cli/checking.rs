//! `check`, `expect`, `export` and `verify`.

use insta::assert_snapshot;
use serde_json::json;

use crate::support::{Desk, PRINTED, property};

#[test]
fn a_check_that_holds() {
    let desk = Desk::new();
    assert_snapshot!(desk.run(0, "check leader -n 4 -k 2 --seed 1").out);
    let report = desk.json(0, "check epidemic -n 6 -k 3");
    assert_eq!((&report["verdict"], &report["configurations"]), (&json!("holds"), &json!(755)));
    for name in ["consistent", "stabilises", "silent"] {
        assert_eq!(property(&report, name)["verdict"], "holds");
    }
}

#[test]
fn a_check_that_fails() {
    let desk = Desk::new();
    assert_snapshot!(desk.run(1, &format!("check {PRINTED}")).out);
    let report = desk.json(1, &format!("check {PRINTED}"));
    assert_eq!(report["verdict"], "violated");
    assert_eq!(property(&report, "consistent")["schedule"], json!([[0, 1], [0, 2], [0, 2]]));
    let report = desk.json(1, "check self-stabilising --variant printed -n 2 -k 1");
    assert_eq!(property(&report, "stabilises")["verdict"], "violated");
}

#[test]
fn a_limit_is_never_a_pass() {
    let desk = Desk::new();
    for limit in ["--max-configurations 1000", "--timeout 0", "--max-memory 1", "--timeout 0 --threads 1"] {
        assert_eq!(desk.json(3, &format!("check leader -n 7 -k 2 {limit}"))["verdict"], "inconclusive");
    }
    assert!(desk.json(3, "expect leader -n 7 --max-configurations 9")["interactions"].is_null());
    desk.run(3, "export leader -n 7 --max-configurations 9 --format drn --out cut.drn");
    assert!(!desk.path("cut.drn").exists());
    assert_eq!(
        desk.json(3, "verify leader-correct --max-configurations 9")["claims"][0]["verdict"],
        "inconclusive"
    );
}

#[test]
fn on_a_path_self_stabilising_can_fall_silent_with_wrong_labels() {
    let report = Desk::new().json(1, "check self-stabilising --points '0 3 -4' --range 4 --start narrow");
    assert_eq!(property(&report, "consistent")["verdict"], "violated");
}

#[test]
fn exact_expectations() {
    let desk = Desk::new();
    assert_eq!(desk.json(0, "expect leader -n 4 -k 2")["interactions"], "329/18");
    assert_eq!(desk.json(0, "expect vector -n 5 -k 1")["interactions"], "50/3");
    assert_snapshot!(desk.run(0, "expect election -n 3 --seed 1").out);
    assert_ne!(desk.json(1, &format!("expect {PRINTED}"))["probabilities"]["correct"], "1");
}

#[test]
fn exported_graphs() {
    let desk = Desk::new();
    assert_snapshot!("drn", desk.run(0, "export epidemic -n 3 -k 1 --format drn").out);
    let endless = desk.run(0, "export self-stabilising -n 2 -k 1 --deadline 1 --format drn").out;
    let labelled: Vec<_> = endless.lines().filter(|line| line.contains("silent")).collect();
    assert!(labelled.len() == 1 && endless.rsplit("state ").next().unwrap().contains("silent"), "{endless}");
    desk.write("odd.csv", "id,x\n\"a\"\"];\\\",0\n&lt;,3\n");
    assert_snapshot!("dot", desk.run(0, "export leader --positions odd.csv --format dot").out);
}

#[test]
fn verify_shows_a_refuted_reading_beside_its_repair() {
    let desk = Desk::new();
    assert_snapshot!(desk.run(0, "verify leader-printed --seed 1").out);
    let claim = &desk.json(0, "verify epidemic-correct")["claims"][0];
    assert_eq!((&claim["id"], &claim["verdict"]), (&json!("epidemic-correct"), &json!("holds")));
    assert!(claim["statement"].is_string() && claim["evidence"].is_array());
}

/// A limit that stops every test at once gives the longest listing, since each claim is then named as not settled.
#[test]
fn verify_has_a_line_for_each_claim_and_says_that_nothing_stands_without_evidence() {
    let desk = Desk::new();
    let out = desk.run(3, "verify --timeout 0 --max-configurations 1").out;
    let claims = desk.json(0, "verify --list")["claims"].as_array().unwrap().len();
    assert_eq!(out.lines().filter(|line| line.starts_with("  inconclusive ")).count(), claims, "{out}");
    assert!(
        out.lines().count() <= claims + 25 && !out.contains("What stands") && !out.contains("needs repair"),
        "{out}"
    );
}

#[test]
fn a_property_whose_premise_is_never_met_is_marked() {
    let desk = Desk::new();
    let never_silent = "check self-stabilising --deadline 1 --start fresh --points '0 4'";
    assert!(desk.run(1, never_silent).out.contains("true distances (vacuously"));
    let vacuous = |code, arguments| {
        let report = desk.json(code, arguments);
        let marked = report["properties"].as_array().unwrap().iter().filter(|each| each["vacuous"] == true);
        marked.map(|each| each["name"].as_str().unwrap().to_owned()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(
        vacuous(1, never_silent),
        "consistent red-spreads stays-localised localised-is-silent silent-is-localised"
    );
    assert_eq!(vacuous(0, "check epidemic -n 2 -k 2"), "consistent");
    assert_eq!(vacuous(0, "check greenish -n 2 -k 1 --property two-exceptions"), "two-exceptions");
    assert_eq!(vacuous(1, "check leader --points '0 9' --range 1"), "consistent final");
    assert!(
        vacuous(0, "check self-stabilising -n 2 -k 1 --start localised")
            .starts_with("red-spreads leaves-clean")
    );
}

#[test]
fn every_command_fails_on_a_disconnected_network() {
    for command in ["check", "run", "expect", "time"] {
        let said = Desk::new().run(1, &format!("{command} buffer --range 2 --points '0 1 9'")).out;
        assert!(said.contains("the network is disconnected"), "{said}");
    }
}

#[test]
fn the_waiting_elector_deadlocks_two_agents_but_not_three() {
    for (n, verdict) in [(2, "violated"), (3, "holds")] {
        let report = Desk::new()
            .json(1, &format!("check self-stabilising --variant printed -n {n} -k 1 --start narrow"));
        assert_eq!(property(&report, "stabilises")["verdict"], verdict);
    }
}

#[test]
fn tolerated_errors_add_up_along_a_path() {
    let desk = Desk::new();
    assert_eq!(
        property(&desk.json(1, "check vector --points '0 1 2' --range 1 --tolerance 2"), "consistent")["verdict"],
        "violated"
    );
    desk.run(0, "check vector --points '0 1 2' --tolerance 2");
}

#[test]
fn claims_can_be_listed_and_have_rivals() {
    let desk = Desk::new();
    let listed = desk.json(0, "verify --list");
    assert!(
        listed["claims"]
            .as_array()
            .unwrap()
            .iter()
            .all(|claim| claim["statement"].is_string() && claim.get("verdict").is_none())
    );
    let rivals = &desk.json(0, "verify epidemic-doubling-one-contact")["claims"][0]["rivals"];
    assert_eq!(
        (&rivals[0]["rejected"], rivals[0]["statement"].as_str().unwrap().ends_with("O(log log n)")),
        (&json!(true), true)
    );
}
