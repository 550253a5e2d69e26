//! The report of `verify`: each command that it prints must give the verdict beside it.

use std::collections::BTreeMap;

use crate::support::{Desk, source};

/// Each page of the report that these arguments make, by its name.
fn report(desk: &Desk, code: i32, arguments: &str) -> BTreeMap<String, String> {
    desk.run(code, &format!("verify {arguments} --report site"));
    let names = std::fs::read_dir(desk.path("site"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let pages = BTreeMap::from_iter(names.map(|name| (name.clone(), desk.read(&format!("site/{name}")))));
    // The viewer's script has addresses of its own.
    for (name, page) in pages.iter().filter(|(name, _)| name.ends_with(".html")) {
        for link in page.split("<script").next().unwrap().split("<a href=\"").skip(1) {
            let (file, anchor) = link
                .split('"')
                .next()
                .unwrap()
                .split_once('#')
                .unwrap_or((link.split('"').next().unwrap(), ""));
            let target = pages.get(if file.is_empty() { name.as_str() } else { file });
            assert!(
                target.is_some_and(|page| anchor.is_empty() || page.contains(&format!("id=\"{anchor}\""))),
                "{name}: {link:.60}"
            );
        }
    }
    pages
}

/// The text of each block of this class, with all that stands before it.
fn blocks<'a>(page: &'a str, class: &str) -> Vec<(&'a str, String)> {
    let opening = format!("<pre class=\"{class}\">");
    let block = |(place, _)| {
        let (before, rest): (&str, &str) = page.split_at(place);
        (before, rest[opening.len()..].split("</pre>").next().unwrap().replace("&#39;", "'"))
    };
    page.match_indices(&opening).map(block).collect()
}

/// Runs every command, and gives their number.
fn run_commands(desk: &Desk, pages: &BTreeMap<String, String>) -> usize {
    let mut commands = BTreeMap::new();
    for (before, command) in
        pages.iter().filter(|(name, _)| *name != "index.html").flat_map(|(_, page)| blocks(page, "command"))
    {
        let badge =
            before.rsplit("<span class=\"badge ").next().unwrap().split(['>', '<', ' ']).nth(1).unwrap();
        assert_eq!(*commands.entry(command).or_insert(badge), badge);
    }
    for (command, badge) in &commands {
        let verdict = match command.strip_prefix("spp ") {
            Some(arguments) => {
                let json: serde_json::Value =
                    serde_json::from_str(&desk.attempt(&format!("{arguments} --json")).out).expect(command);
                let own = json["claims"]
                    .as_array()
                    .into_iter()
                    .flatten()
                    .find(|claim| claim["id"] == arguments.split(' ').nth(1).unwrap());
                own.unwrap_or(&json)["verdict"]
                    .as_str()
                    .unwrap()
                    .replace("violated", "refuted")
                    .replace(" with", "")
            }
            // The prover's own tests hold this table to its verdicts.
            None => {
                let (table, ids) =
                    (source("src/audit/theorems.tsv"), command.strip_prefix("cargo prove ").unwrap());
                assert!(
                    ids.split(' ')
                        .all(|id| table.lines().any(|row| row.starts_with(&format!("{id}\t{badge}\t")))),
                    "{command}"
                );
                continue;
            }
        };
        assert_eq!(verdict, *badge, "{command}");
    }
    commands.len()
}

/// The command on the front page writes the same verdicts again.
fn assert_made_again(desk: &Desk, pages: &BTreeMap<String, String>) {
    desk.attempt(blocks(&pages["index.html"], "command")[0].1.strip_prefix("spp ").unwrap());
    assert_eq!(desk.read("DIR/claims.json"), pages["claims.json"]);
}

#[test]
fn a_partial_report_says_so_and_its_commands_and_traces_give_its_verdicts() {
    let desk = Desk::new();
    let pages = report(
        &desk,
        0,
        "leader-printed self-stabilising-printed-correct buffer-every-schedule detection-interactions",
    );
    assert!(run_commands(&desk, &pages) >= 18);
    assert_made_again(&desk, &pages);
    for words in
        ["This report is partial: it tests 5 of", "shown by a counterexample", "not tested in this report"]
    {
        assert!(pages["index.html"].contains(words), "{words}");
    }
    assert!(!pages["index.html"].contains("passes our tests"));
    for words in [
        "any deadline ≥ log n + 2",
        "Coq derives",
        "log n 1",
        "The starts: ",
        "No bound on its time is proved",
    ] {
        assert!(pages["part_4.html"].contains(words), "{words}");
    }
    let traces = Vec::from_iter(pages.keys().filter(|name| name.ends_with(".itf.json")));
    assert!(traces.len() >= 5);
    traces.iter().for_each(|trace| {
        assert!(desk.run(0, &format!("trace replay site/{trace}")).out.contains("Violates"))
    });
}

#[test]
fn an_inconclusive_report_concludes_nothing_and_its_commands_have_its_limits() {
    let desk = Desk::new();
    let pages = report(
        &desk,
        3,
        "leader-printed-labels leader-correct epidemic-finish --timeout 0 --max-configurations 1",
    );
    assert!(run_commands(&desk, &pages) >= 15);
    assert_made_again(&desk, &pages);
    assert!(
        pages["index.html"].contains("3 are not settled")
            && pages["index.html"].contains("not confirmed by this report")
    );
    assert!(pages["part_2.html"].contains("This report does not settle"));
}

#[test]
fn a_deep_report_has_the_tests_that_another_names() {
    let [(_, usual), (desk, deep)] = ["", "--deep"].map(|flag| {
        let desk = Desk::new();
        let pages = report(&desk, 0, &format!("epidemic-correct {flag}"));
        (desk, pages)
    });
    assert!(
        usual["epidemic-correct.html"].contains("<li>Every schedule of 8 agents")
            && !deep["epidemic-correct.html"].contains("this report lacks")
    );
    assert!(run_commands(&desk, &deep) >= 4 && deep["epidemic-correct.html"].contains("epidemic -n 8"));
    desk.refuses("verify epidemic-correct --test 2", "needs --deep");
    desk.refuses("verify epidemic-correct --test 3", "has only 2 tests");
    desk.refuses("verify epidemic --test 1", "whole id of one claim");
}

#[test]
#[ignore = "takes a quarter of an hour"]
fn every_command_of_the_whole_report_gives_the_verdict_beside_it() {
    let desk = Desk::new();
    let pages = report(&desk, 0, "");
    assert!(pages["index.html"].contains("passes our tests") && run_commands(&desk, &pages) > 200);
    for line in blocks(&pages["all_findings.html"], "shell").iter().flat_map(|(_, lines)| lines.lines()) {
        let (command, remark) = line.split_once('#').unwrap_or((line, ""));
        desk.run(remark.contains("exits 1").into(), command.strip_prefix("spp ").unwrap());
    }
}
