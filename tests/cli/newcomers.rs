//! What people type before they have read the manual.

use serde_json::json;

use crate::support::{Desk, PRINTED};

#[test]
fn american_spellings_are_accepted_and_a_near_miss_gets_a_suggestion() {
    let desk = Desk::new();
    let report = desk.json(0, "check Self_Stabilizing -n 2 -k 1 --start localized --property stabilizes");
    assert_eq!(
        (&report["settings"]["protocol"], &report["settings"]["start"]),
        (&json!("self-stabilising"), &json!("localised"))
    );
    assert_eq!(
        desk.json(0, "verify self-stabilizing-time --list")["claims"][0]["id"],
        "self-stabilising-time"
    );
    desk.refuses("check leder -n 3", "did you mean \"leader\"?");
    desk.refuses("check leader -n 3 --property consistant", "did you mean \"consistent\"?");
    desk.refuses("run self-stabilising -n 3 --start two-frame", "did you mean \"two-frames\"?");
    desk.refuses("verify vector-corect", "did you mean \"vector-correct\"?");
    assert!(!desk.run(2, "check gossip -n 3").err.contains("did you mean"));
}

#[test]
fn points_are_read_as_we_print_them() {
    let desk = Desk::new();
    for points in [
        "(0, 0) (3, 0) (0, −4)",
        "(0,0),(3,0),(0,-4)",
        "[[0, 0], [3, 0], [0, -4]]",
        "0, 0; 3, 0; 0, -4",
        "0,0 3,0 0,-4",
    ] {
        let report = desk.json(0, &format!("check leader --points '{points}'"));
        assert_eq!(report["positions"], json!([["0", "0"], ["3", "0"], ["0", "-4"]]), "{points}");
    }
    desk.refuses("check leader --points '(0, 0) (3, 0'", "at \"(3, 0\", a pair of brackets");
    desk.refuses("check leader --points '(0, 0) 3, 0'", "a pair of brackets");
}

#[test]
fn a_picture_has_the_format_that_its_name_says() {
    let desk = Desk::new();
    for (code, command) in
        [(0, "run leader -n 5"), (0, "time leader -n 9 --trials 5"), (1, &format!("check {PRINTED}"))]
    {
        for (name, opening) in
            [("x.PNG", &b"\x89PNG"[..]), ("x.svg", b"<svg"), ("x.html", b"<!DOCTYPE html"), ("x", b"<svg")]
        {
            desk.run(code, &format!("{command} --plot {name}"));
            assert!(std::fs::read(desk.path(name)).unwrap().starts_with(opening), "{command} {name}");
        }
        desk.refuses(&format!("{command} --plot x.eps"), ".svg, .png, .pdf or .html");
    }
    assert!(desk.run(0, "run leader -n 5 --labels x.xlsx").err.contains("is written as CSV"));
}

#[test]
fn a_message_has_the_digits_that_tell_two_distances_apart() {
    let reason = |points| {
        let command = format!("run leader --variant printed --points '{points}' --schedule '0-1 0-2 0-2'");
        Desk::new().json(1, &command)["reason"].as_str().unwrap().to_owned()
    };
    assert!(reason("0,0 1,0 0,2").ends_with("are ≈2.23607 (√5) apart, but their labels are 1 apart"));
    assert!(
        reason("0,0 1,0 1000.3,0.3").ends_with("are ≈999.30005 apart, but their labels are ≈999.30004 apart"),
        "{}",
        reason("0,0 1,0 1000.3,0.3")
    );
}
