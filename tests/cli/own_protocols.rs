//! The examples and the tutorial, which use nothing but the public API.

use serde_json::json;

use crate::support::{Desk, property, source};

#[test]
fn majority_holds_but_for_a_tie() {
    let desk = Desk::for_example("majority");
    desk.run(0, "check -n 5");
    assert_eq!(
        property(&desk.json(1, "check -n 4 --trace tie.json"), "stabilises")["schedule"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
    desk.run(0, "trace replay tie.json");
    desk.run(0, "trace html tie.json --out tie.html");
    assert_eq!(desk.json(0, "time -n 11,21 --trials 10")["rows"][1]["unfinished"], 0);
    desk.refuses("check leader -n 3", "this program has the protocol majority");
}

#[test]
fn diameter_holds_unless_the_farthest_two_cannot_meet() {
    let desk = Desk::for_example("diameter");
    desk.run(0, "check -n 4 -k 2");
    assert!(desk.run(1, "check --points '0 3 7' --range 4").out.contains("unaware that the width is 7"));
    // The ends meet after 3 interactions on average, and one of them tells the third after 3/2 more.
    assert_eq!(desk.json(0, "expect --points '0 3 7'")["interactions"], "9/2");
}

#[test]
fn the_tutorial_is_what_it_says() {
    let (tutorial, draft) = (source("docs/tutorial.md"), source("examples/tutorial/draft.rs"));
    let blocks = |language: &str| {
        tutorial
            .split("```")
            .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
            .collect::<Vec<_>>()
    };
    let [first, fix] = blocks("rust")[..] else { panic!("the tutorial has a draft and a fix") };
    assert_eq!(first, draft);
    assert_eq!(source("examples/tutorial/fixed.rs").replace(fix, ""), draft);

    let [draft, fixed] = ["tutorial-draft", "tutorial-fixed"].map(Desk::for_example);
    let tie = "check --points '0,0 0,3 4,1' --seed 1";
    draft.run(0, "check -n 5 -k 1 --seed 1");
    assert_eq!(property(&draft.json(1, tie), "stabilises")["schedule"], json!([[0, 1], [1, 0], [0, 2]]));
    let shown = [draft.run(1, tie), fixed.run(0, "time -k 1 -n 100,200,400 --trials 200 --seed 1")];
    for (block, outcome) in blocks("text").iter().zip(&shown) {
        assert!(outcome.out.contains(block), "{}", outcome.out);
    }
    fixed.run(0, tie);
}
