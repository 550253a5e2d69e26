//! Rule files, in every command that needs no solver.

use insta::assert_snapshot;
use serde_json::json;

use crate::support::{Desk, property, source};

const HEAD: &str = "start: A B\ncorrect: A == 0\n";

#[test]
fn a_rule_file_gives_what_the_same_protocol_in_rust_gives() {
    let (desk, rust) = (Desk::with_rule_files(), Desk::for_example("majority"));
    let (own, theirs) = (desk.json(0, "check majority-draft.rules -n 7"), rust.json(0, "check -n 7"));
    assert_eq!(own["starts"], theirs["starts"]);
    assert_eq!(desk.json(0, "expect election.rules -n 9")["interactions"], "64");
    // With m informed, a meeting informs another with the chance m (n - m) / (3 n (n - 1)).
    assert_eq!(desk.json(0, "expect rumour.rules -n 3")["interactions"], "18");
    let rust = Desk::for_example("approximate_majority");
    let [own, theirs] =
        [desk.json(0, "expect approximate-majority.rules --start Yes=4,No=2"), rust.json(0, "expect -n 6")];
    assert_eq!(
        [&own["interactions"], &own["configurations"]],
        [&theirs["interactions"], &theirs["configurations"]]
    );
}

#[test]
fn traces_and_shards_need_no_file() {
    let desk = Desk::with_rule_files();
    desk.run(1, "check majority-draft.rules -n 4 --trace t.json");
    let ran = desk.json(1, "run majority-draft.rules --start A=20,B=20 --trace long.json");
    assert_eq!(ran["shrunk"]["n"], 2);
    for shard in 1..=2 {
        desk.run(0, &format!("time majority.rules -n 10,20 --start A=70%,B=rest --trials 6 --shard {shard}/2 --out {shard}.json"));
        // Neither comments nor the ends of lines make it another protocol.
        desk.write(
            "majority.rules",
            desk.read("majority.rules").replace('\n', " # again\r\n").replace(" + ", "+"),
        );
    }
    desk.write("majority.rules", desk.read("majority-draft.rules"));
    desk.refuses(
        "time majority.rules -n 10,20 --start A=70%,B=rest --trials 6 --shard 1/2 --out 1.json",
        "another experiment",
    );
    desk.refuses("check flock.rules --from-trace t.json", "is a trace of majority-draft");
    for name in ["majority.rules", "majority-draft.rules"] {
        std::fs::remove_file(desk.path(name)).unwrap();
    }
    for command in [
        "trace replay t.json",
        "trace html t.json --out t.html",
        "trace shrink long.json",
        "merge 1.json 2.json --plot t.svg",
    ] {
        desk.run(0, command);
    }
    desk.run(1, "check --from-trace t.json --step 1");
    assert!(desk.read("1.json").contains("a + b -> b + b"));
    desk.write("edited.json", desk.read("t.json").replace("A + B -> a + b\\n", "A + B -> b + b\\n"));
    desk.refuses("trace replay edited.json", "rules have been altered");
}

#[test]
fn a_start_has_counts_shares_or_the_rest() {
    let desk = Desk::with_rule_files();
    let first_row = |start: &str| {
        desk.run(0, &format!("run {start} --counts c.csv"));
        let text = desk.read("c.csv");
        let [names, counts] = [0, 1].map(|row| text.lines().nth(row).unwrap().split(',').skip(1));
        let mut present = Vec::from_iter(
            names
                .zip(counts)
                .filter(|(_, count)| *count != "0")
                .map(|(name, count)| format!("{name}={count}")),
        );
        present.sort();
        present.join(",")
    };
    assert_eq!(first_row("majority.rules --start 'A=7, B=5'"), "A=7,B=5");
    assert_eq!(first_row("majority.rules -n 7 --start A=60%,B=40%"), "A=4,B=3");
    assert_eq!(first_row("approximate-majority.rules -n 2e5 --start No=rest,Yes=1e3"), "No=199000,Yes=1000");
    assert_eq!(first_row("rumour.rules --start Ignorant=4"), "Ignorant=4,Informed=1");
    assert_eq!(first_row("rumour.rules -n 2e5"), "Ignorant=199999,Informed=1");
    for (start, reason) in [
        ("majority.rules -n 9 --start A=7,B=5", "make 12 agents, and n is 9"),
        ("majority.rules -n 10 --start A=110%,B=rest", "make 11 agents"),
        ("majority.rules -n 9 --start a=9", "do not start in \"a\""),
        ("majority.rules -n 9 --start A=1,A=8", "A is there twice"),
        ("majority.rules -n 9 --start fresh", "write counts such as"),
        ("majority.rules --start A=60%,B=rest", "choose a population"),
        ("majority.rules -n 9 --set c=1", "neither parameters nor variants"),
        ("walking-tokens.rules --start Empty=4", "do not satisfy `given: Token >= 1`"),
    ] {
        desk.refuses(&format!("run {start}"), reason);
    }
}

#[test]
fn given_leaves_starts_out_of_every_command() {
    let desk = Desk::with_rule_files();
    desk.write("untied.rules", desk.read("majority-draft.rules") + "given: A != B\n");
    for engine in ["both", "stateright"] {
        assert_eq!(desk.json(0, &format!("check untied.rules -n 4 --engine {engine}"))["starts"], 16 - 6);
    }
    for scheduler in ["plain", "batch"] {
        desk.run(0, &format!("time untied.rules -n 4 --scheduler {scheduler}"));
    }
    assert_eq!(desk.json(0, "expect untied.rules -n 4 --starts mean")["probabilities"]["correct"], "1");
    assert_eq!(
        desk.json(1, "expect majority-draft.rules -n 4 --starts mean")["probabilities"]["correct"],
        "5/8"
    );
    desk.write("none.rules", desk.read("majority.rules") + "given: n > 4\n");
    desk.refuses("check none.rules -n 4", "no start of 4 agents is admitted");
    assert!(desk.run(0, "check none.rules -n 3,4,5").out.ends_with("holds for n = 5\n"));
    desk.refuses("run none.rules -n 4", "random starts is admitted");
}

#[test]
fn the_chances_of_one_pair_are_exact_however_many_rules_share_it() {
    let desk = Desk::new();
    let arrows = (1..=100).map(|k| format!("A, A -> q{k}, q{k} with {k}/10000\n"));
    desk.write("die.rules", format!("start: A\ncorrect: q37 == 2\n{}", arrows.collect::<String>()));
    let solved = desk.json(1, "expect die.rules -n 2");
    assert_eq!([&solved["interactions"], &solved["probabilities"]["correct"]], ["200/101", "37/5050"]);
    let checked = desk.json(1, "check die.rules -n 2 --engine both");
    assert_eq!(
        checked["rules"].as_array().unwrap().iter().filter(|rule| rule["witness"] == json!([[0, 1]])).count(),
        100
    );
    assert_eq!(property(&checked, "declarations")["verdict"], "holds");
}

#[test]
fn files_are_read_as_people_save_them() {
    let (desk, plain) = (Desk::new(), source("examples/rules/majority.rules"));
    let utf16 = "\u{feff}".encode_utf16().chain(plain.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let texts = [
        plain.clone(),
        format!("\u{feff}{}", plain.replace('\n', "\r\n")),
        plain.replace('\n', "\r"),
        plain.replace("->", "→").replace(">=", "≥").replace(' ', "\u{a0}\t"),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16]) {
        desk.write("m.RULES", bytes);
        let outcome = desk.run(0, "expect m.RULES --start A=1,B=1");
        assert!(
            outcome.err.is_empty() && outcome.out.contains("silence: 2\n"),
            "{}{}",
            outcome.out,
            outcome.err
        );
    }
}

#[test]
fn a_file_of_format_1_and_one_of_peregrine_open() {
    let desk = Desk::new();
    for name in ["v1.rules", "peregrine.json"] {
        desk.write(name, source(&format!("tests/data/rules/{name}")));
        desk.run(0, &format!("check {name} -n 2,3,4"));
    }
    assert_eq!(desk.json(0, "expect v1.rules --start B=1")["interactions"], "8");
    // Of the two transitions for this pair, one needs a further meeting.
    assert_eq!(desk.json(0, "expect peregrine.json --start 'L(0)=1,L(1)=1'")["interactions"], "3/2");
    desk.write("bad.json", desk.read("peregrine.json").replace("C[L(1)] %", "C[L(2)] %"));
    desk.refuses("check bad.json -n 2", "predicate: column 1: expected one of the protocol's `states`");
    desk.write("bad.json", desk.read("peregrine.json").replace("[\"L(1)\", 0], \"post", "[0], \"post"));
    desk.refuses("check bad.json -n 2", "at line 10 column");
    desk.write("bad.json", desk.read("peregrine.json").replace("precondition", "precondtion"));
    desk.refuses("check bad.json -n 2", "did you mean \"precondition\"");
}

#[test]
fn a_mistake_is_shown_with_its_place_and_what_was_expected() {
    let desk = Desk::new();
    let deep = format!("given: {}A > 0", "(".repeat(99));
    let lines = [
        "A + B => B + B",
        "A B -> B B",
        "A + B -> B, B",
        "A + B -> B + B + B",
        "A + B -> B + B with 3/2",
        "A + B -> B + B\nB, A -> A, A",
        "leader A",
        "leder: A",
        "start: A",
        "silent: never",
        "format: 2",
        "yes: A",
        "given: A",
        "given: A * B > 1",
        "given: 2A > 1",
        "given: A % 0 == 1",
        "given: 0 < A < 3",
        "given: (A > 1) + 1 > 0",
        "given: (A > 1",
        "given: C[A > 1",
        "given: 99999999 * 99999999 * A > 0",
        &deep,
    ];
    let said = lines.map(|line| {
        desk.write("bad.rules", format!("{HEAD}{line}\n"));
        desk.run(2, "check bad.rules -n 2").err
    });
    assert_snapshot!(said.concat());
    for (text, reason) in [
        ("", "`start: A B`"),
        ("start: A", "what is correct"),
        ("yes: 1\ncomputes: 1 > 0\nstart: 0 1", "line 2, column 11: expected a count"),
    ] {
        desk.write("bad.rules", text);
        desk.refuses("check bad.rules -n 2", reason);
    }
}

#[test]
fn slips_get_a_warning_and_the_examples_get_none() {
    let desk = Desk::with_rule_files();
    for entry in desk.path(".").read_dir().unwrap() {
        assert_eq!(desk.attempt(&format!("check {} -n 3", entry.unwrap().file_name().display())).err, "");
    }
    desk.write("slips.rules", "leader: Chief\nstart: Young\nyes: Adult\ncomputes: Adult > 0\nYoung + Young -> Adult + Adutl\nYuong + Adult -> Adult + Adult\nChief + Chief -> Young + Young\nChief + Young -> Chief + Adult with 0\n");
    assert_snapshot!(desk.attempt("check slips.rules -n 3").err);
}

#[test]
fn a_rule_file_is_neither_overwritten_nor_taken_for_a_protocol_of_its_name() {
    let desk = Desk::with_rule_files();
    assert!(desk.json(0, "time election.rules -n 8,16 --versus walking-tokens.rules --until correct")["prediction"].is_null());
    desk.write("leader.rules", desk.read("election.rules"));
    assert!(desk.json(0, "time leader.rules -n 8,16,32 --graph complete")["fit"]["predicted"].is_null());
    desk.run(2, "run voter.rules -n 4 --trace voter.rules");
    desk.run(1, "check election.rules -n 3 --graph path");
    desk.run(0, "export flock.rules --start 0=1,1=2 --format dot");
}

#[test]
fn without_z3_prove_says_how_to_get_it() {
    let desk = Desk::with_rule_files();
    let output = desk.command("prove majority-draft.rules").env("PATH", desk.path(".")).output().unwrap();
    assert!(
        output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains("apt install z3")
    );
}

#[cfg(unix)]
#[test]
fn a_solver_that_gives_no_clear_answer_proves_nothing() {
    use std::os::unix::fs::PermissionsExt;

    let desk = Desk::with_rule_files();
    for reply in ["unknown", "timeout", "(error)\\nunsat", "unsat\\n(error)", ""] {
        desk.write("z3", format!("#!/bin/sh\nprintf '{reply}\\n'\n"));
        std::fs::set_permissions(desk.path("z3"), std::fs::Permissions::from_mode(0o755)).unwrap();
        let mut command = desk.command("prove election.rules --max-configurations 5");
        assert_eq!(command.env("PATH", desk.path(".")).output().unwrap().status.code(), Some(3), "{reply}");
    }
}

#[test]
fn a_time_until_correct_that_may_have_missed_an_error_says_so() {
    let desk = Desk::with_rule_files();
    // The one configuration that is not correct lies too far back for a large run to go through every change.
    desk.write("blip.rules", "start: S\nleader: I\ncorrect: I != 7\nI, S -> I, I\n");
    for command in ["run", "time --trials 2"] {
        let caveats =
            |n: usize| desk.json(0, &format!("{command} blip.rules -n {n} --seed 1"))["caveats"].to_string();
        assert_eq!(
            [100, 20_000, 200_000].map(|n| caveats(n).contains("later than shown")),
            [false, true, true]
        );
    }
    let table = desk.run(0, "time blip.rules -n 100,3000 --trials 2 --csv rows.csv").out;
    let rows = desk.read("rows.csv");
    assert!(
        table.matches('≈').count() == 1 && rows.contains(",sampled\n") && rows.ends_with(",2\n"),
        "{table}{rows}"
    );
}

#[test]
fn a_mean_with_trials_that_never_become_correct_is_a_lower_bound_wherever_it_stands() {
    let desk = Desk::with_rule_files();
    desk.write("stuck.rules", format!("{HEAD}A + A -> B + B\n"));
    let command = "time stuck.rules -n 9,21 --until correct --versus stuck.rules --plot p.svg";
    assert_eq!(desk.run(1, command).out.matches('≥').count(), 4);
    assert!(desk.read("p.svg").contains("mean (a lower bound)"));
}
