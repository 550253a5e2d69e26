//! `prove`, which needs z3.

use insta::assert_snapshot;

use crate::support::{Desk, source};

#[test]
#[ignore = "needs z3"]
fn every_example_gets_the_verdict_that_the_manual_gives_it() {
    let (desk, manual) = (Desk::with_rule_files(), source("docs/rules.md"));
    for entry in desk.path(".").read_dir().unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let (code, verdict) = if name == "majority-draft.rules" { (1, "refuted") } else { (0, "proved") };
        assert_eq!(desk.json(code, &format!("prove {name}"))["verdict"], verdict);
        assert!(
            manual
                .lines()
                .any(|row| row.contains(&format!("/{name})")) && row.ends_with(&format!("| {verdict} |"))),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs z3"]
fn a_proof_is_explained_and_its_queries_can_be_asked_again() {
    let desk = Desk::with_rule_files();
    let proof = desk.json(0, "prove flock-doubling.rules --emit queries");
    assert!(
        proof["explanation"].as_str().unwrap().contains("No rule changes `C[1] + 2*C[2] + 4*C[4] + 8*C[8]`")
    );
    let files = Vec::from_iter(desk.path("queries").read_dir().unwrap().map(|entry| entry.unwrap().path()));
    assert_eq!(proof["queries"], files.len());
    for file in files {
        let answer =
            String::from_utf8(std::process::Command::new("z3").arg(&file).output().unwrap().stdout).unwrap();
        assert!(std::fs::read_to_string(file).unwrap().contains(&format!("; z3 answers: {answer}")));
    }
    desk.refuses("prove flock.rules --emit queries", "is not empty");
    assert_snapshot!(desk.json(0, "prove election.rules")["explanation"].as_str().unwrap());
}

/// The tower with so many levels, which claims to count to `claimed`.
fn tower(levels: usize, claimed: usize) -> String {
    let climbing = (1..levels).map(|level| format!("{level} + {level} -> {level} + {}\n", level + 1));
    let alarm = (0..levels).map(|level| format!("{levels} + {level} -> {levels} + {levels}\n"));
    format!(
        "start: 0 1\nyes: {levels}\ncomputes: C[1] >= {claimed}\n{}",
        climbing.chain(alarm).collect::<String>()
    )
}

#[test]
#[ignore = "needs z3"]
fn a_failure_at_a_large_n_is_refuted_by_a_trace_or_else_unknown() {
    let desk = Desk::with_rule_files();
    for (levels, claimed, n) in [(12, 13, 12), (13, 12, 12), (60, 61, 60)] {
        desk.write("tower.rules", tower(levels, claimed));
        assert_eq!(
            desk.json(1, "prove tower.rules --trace t.json --max-configurations 20000")["counterexample"]["n"],
            n
        );
        assert_eq!(desk.json(0, "trace replay t.json")["start_on_trust"], false);
    }
    desk.write("late.rules", desk.read("election.rules").replace("L == 1", "L == 1 and F != 1000000"));
    let unknown = desk.json(3, "prove late.rules --max-configurations 8");
    assert!(
        unknown["obstacle"].as_str().unwrap().contains("from L=1000001") && unknown["searched"][0] == 2,
        "{unknown}"
    );
    desk.write("none.rules", desk.read("election.rules") + "given: L < 2");
    desk.refuses("prove none.rules", "nothing to prove");
}

#[test]
#[ignore = "needs z3"]
fn rules_that_die_only_by_an_invariant_or_in_one_case_are_covered() {
    let desk = Desk::new();
    // Two leaders would go round for ever, but there is only one.
    desk.write(
        "lone.rules",
        "leader: L\nstart: A\ncorrect: A == 0\nL + A -> L + B\nL + L -> M + M\nM + M -> L + L\n",
    );
    assert!(desk.run(0, "prove lone.rules").out.contains("no rule below ever has its pair"));
    desk.write("parity.json", source("tests/data/rules/peregrine.json"));
    desk.run(0, "prove parity.json");
}

#[test]
#[ignore = "needs z3"]
fn the_tutorial_finds_the_tie_and_proves_the_mended_protocol() {
    let (desk, page, mut file) = (Desk::new(), source("docs/tutorial.md"), String::new());
    for (language, block) in page.split("```").filter_map(|block| block.split_once('\n')) {
        if language == "rules" {
            file += block;
            desk.write("majority.rules", &file);
        }
        for command in
            block.lines().filter_map(|line| line.strip_prefix("spp ")).filter(|_| language == "shell")
        {
            desk.run(i32::from(command.ends_with("exits 1")), command.split('#').next().unwrap());
        }
    }
    assert!(desk.path("tie.html").exists() && desk.path("time.png").exists());
}

#[test]
#[ignore = "needs z3"]
fn a_proof_claims_no_search_without_a_start_and_says_if_its_claim_may_be_a_slip() {
    let desk = Desk::with_rule_files();
    desk.write("large.rules", desk.read("election.rules") + "given: n >= 50");
    assert_eq!(desk.json(0, "prove large.rules")["searched"], serde_json::json!([50, 51, 52, 53, 54]));
    desk.write("slip.rules", desk.read("election.rules").replace("L == 1", "Leaders <= 1"));
    assert!(
        desk.run(0, "prove slip.rules")
            .out
            .ends_with("but the claim counts Leaders, in which no agent ever is\n")
    );
}
