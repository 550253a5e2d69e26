//! The examples, which use nothing but the public API.

use crate::support::{Desk, property};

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
