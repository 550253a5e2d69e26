//! `time` keeps its finished trials, however it ends.

use std::process::{Child, Stdio};

use crate::support::Desk;

/// The trials of two agents end at once, and the others never do.
const ENDLESS: &str =
    "time vector -k 1 -n 2,300 --noise 1 --tolerance 2 --max-time 1e15 --trials 3 --threads 1";

/// Starts a command, and waits until it has saved trials in `kept.json`.
fn once_it_has_saved(desk: &Desk, arguments: &str) -> Child {
    let mut command = desk.command(&format!("{arguments} --out kept.json --timeout 60"));
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while !desk.path("kept.json").exists() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    assert!(child.try_wait().unwrap().is_none());
    child
}

#[test]
fn short_trials_are_saved_during_a_long_one_and_no_other_command_takes_the_file() {
    let desk = Desk::new();
    let mut child = once_it_has_saved(&desk, ENDLESS);
    let rival = desk.attempt("time leader -n 9 --out kept.json");
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(rival.code == 2 && rival.err.contains("another command is writing it"), "{}", rival.err);
    let resumed = desk.run(3, &format!("{ENDLESS} --out kept.json --timeout 3"));
    assert!(resumed.err.contains("going on from 3 finished trials"), "{}", resumed.err);
    assert_eq!(std::fs::read_dir(desk.path(".")).unwrap().count(), 1);
}

#[test]
fn a_comparison_goes_on_from_the_trials_of_both_protocols() {
    let desk = Desk::new();
    // The printed protocol would take hours at the larger size.
    let command = "time vector -k 3 -n 4,3000 --trials 3 --threads 1 --versus leader:printed --timeout 3";
    desk.run(3, command);
    let resumed = desk.run(3, command).err;
    assert!(resumed.contains("from 6 finished trials") && resumed.contains("from 3 finished"), "{resumed}");
}

#[test]
fn a_slow_fingerprint_holds_up_neither_the_trials_nor_a_limit() {
    let desk = Desk::with_flaw("pairs-hang");
    desk.run(0, "time -n 5 --trials 4 --timeout 2 --out kept.json");
    let again = desk.run(0, "time -n 5 --trials 4 --timeout 0.1 --out kept.json").err;
    assert!(again.contains("going on from 4") && again.contains("no fingerprint"), "{again}");
}

#[cfg(target_os = "linux")]
#[test]
fn trials_outlive_an_output_that_fails() {
    let desk = Desk::new();
    desk.run(2, "time leader -n 9 --csv /dev/full");
    assert!(desk.run(0, "time leader -n 9 --csv times.csv").err.contains("going on from 100"));
    assert_eq!(std::fs::read_dir(desk.path(".")).unwrap().count(), 1);
    let said = desk.run(2, "time leader -n 9 --out /dev/full").err;
    desk.run(0, &format!("merge {}", said.split(' ').find(|word| word.ends_with(".json")).unwrap()));
}

#[test]
fn a_command_that_cannot_confirm_the_fingerprint_in_time_leaves_the_file_alone() {
    let mut desk = Desk::with_flaw("");
    desk.run(0, "time -n 5 --trials 4 --out kept.json");
    let kept = desk.read("kept.json");
    desk.flaw = "pairs-hang";
    assert!(desk.run(3, "time -n 5 --trials 4 --out kept.json --timeout 1").err.contains("needs more time"));
    assert_eq!(desk.read("kept.json"), kept);
}

#[cfg(unix)]
#[test]
fn a_second_interrupt_ends_a_command_that_is_blocked() {
    use std::process::Command;

    let desk = Desk::new();
    // Nobody reads this pipe, so writing to it never ends.
    Command::new("mkfifo").arg(desk.path("pipe")).status().unwrap();
    let mut child = once_it_has_saved(&desk, "time leader -n 9 --csv pipe");
    for _ in 0..100 {
        if child.try_wait().unwrap().is_none() {
            Command::new("sh")
                .args(["-c", &format!("kill -INT {}; sleep 0.2", child.id())])
                .status()
                .unwrap();
        }
    }
    child.kill().ok();
    assert_eq!(child.wait().unwrap().code(), Some(3));
}
