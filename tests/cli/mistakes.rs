//! Bad usage gets exit code 2 and its cause, and costs no file.

use std::net::TcpListener;
use std::process::Stdio;

use crate::support::Desk;

#[test]
fn bad_usage_is_refused_with_its_cause() {
    let desk = Desk::unseeded();
    let refusals = [
        ("run leader", "choose a population"),
        ("run leeder -n 3", "there is no protocol \"leeder\""),
        ("run leader -n 0", "at least 2 agents"),
        ("check leader -n 1", "at least 2 agents"),
        ("run leader -n 1e12", "above the limit"),
        ("run leader -n 1e999999999", "beyond the limits"),
        ("run leader -n 2.5", "whole number"),
        ("run leader -n 3,4", "only `check` and `time` take a list"),
        ("run leader -n 3 -k 0", "-k must be from 1 to 32"),
        ("check leader -n 65", "at most 64 agents"),
        ("time leader -n 9 --trials 0", "at least 1"),
        ("time leader -n 9 --trials 1e9", "at most 2,000,000 trials"),
        ("time leader -n 9 --shard 0/3 --out a.json", "I from 1 to M"),
        ("time leader -n 9 --shard 1/3 --out a.json", "needs --seed"),
        ("run epidemic -n 9 --noise 1", "measures nothing"),
        ("run leader -n 9 --noise 1 --relative-noise 0.1", "give one of them"),
        ("run leader -n 9 --outliers 0.1", "need --noise"),
        ("run leader -n 9 --noise 1 --outliers 1", "must be below 1"),
        ("expect leader -n 3 --noise 1", "would not be that of the runs"),
        ("run vector -n 9 --variant printed", "no printed variant"),
        ("run leader -n 9 --deadline 5", "does not apply"),
        ("run self-stabilising -n 9 --start odd", "has no start \"odd\""),
        ("run vector -n 9 --fault-at 1 --move 10", "more than the 9 agents"),
        ("run leader -n 3 --schedule '0-1 1-1'", "not a pair of different agents"),
        ("run leader -n 3 --leader 3", "no agent has the id"),
        ("run leader --points '0,0 1'", "same number of coordinates"),
        ("run leader --positions nowhere.csv", "cannot read nowhere.csv"),
        ("verify nothing", "there is no claim"),
    ];
    refusals.iter().for_each(|(arguments, reason)| desk.refuses(arguments, reason));
}

#[test]
fn a_bad_file_is_named_with_its_line() {
    let desk = Desk::new();
    desk.write("in.txt", "x y\n0 0\n4 0\nNaN 1\n");
    desk.refuses("run leader --positions in.txt", "in.txt: line 4");
    std::fs::File::create(desk.path("huge")).unwrap().set_len(513 << 20).unwrap();
    for command in ["run leader --positions", "trace show", "merge"] {
        desk.refuses(&format!("{command} huge"), "huge is larger than");
    }
}

#[test]
fn an_output_is_refused_before_the_work_and_no_input_is_overwritten() {
    let desk = Desk::new();
    desk.refuses("run leader -n 1e6 --labels missing/out.csv", "there is no folder");
    desk.refuses("time leader -n 9 --csv .", "it is a folder");
    desk.refuses("run leader -n 3 --labels missing/", "it is a folder");
    desk.write("in.csv", "x\n0\n1\n");
    desk.refuses("run leader --positions in.csv --labels ./in.csv", "already reads or writes");
    desk.refuses("verify --report in.csv", "cannot make the folder");
    desk.refuses("run leeder -n 3 --labels in.csv", "no protocol");
    assert_eq!(desk.read("in.csv"), "x\n0\n1\n");
    assert_eq!(std::fs::read_dir(desk.path(".")).unwrap().count(), 1);
}

#[test]
fn a_busy_port() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = listener.local_addr().unwrap().port();
    Desk::new().refuses(&format!("explore leader -n 3 --port {port}"), "choose another with --port");
}

#[test]
fn a_closed_pipe_leaves_the_verdict_alone() {
    let desk = Desk::new();
    for (code, arguments) in
        [(0, "export leader -n 5 --format dot"), (1, "check leader --variant printed -n 3")]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = desk.command(arguments).stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert!(
            output.status.code() == Some(code) && !String::from_utf8_lossy(&output.stderr).contains("error")
        );
    }
}

#[test]
fn colour_completions_and_help() {
    let desk = Desk::new();
    let is_coloured = |variables: &[(&str, &str)]| {
        let mut command = desk.command("check leader -n 2");
        command
            .env_remove("NO_COLOR")
            .envs(variables.iter().copied())
            .output()
            .unwrap()
            .stdout
            .contains(&0x1b)
    };
    assert!(!is_coloured(&[]) && is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
    assert!(desk.run(0, "completions bash").out.contains("--max-configurations"));
    for command in
        ["", "verify", "check", "run", "time", "merge", "expect", "export", "trace html", "explore"]
    {
        assert!(desk.run(0, &format!("{command} --help")).out.contains("Example"));
    }
}

#[test]
fn two_names_of_one_new_file_are_refused() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("sub")).unwrap();
    desk.refuses("run leader -n 3 --labels out.csv --counts sub/../out.csv", "already reads or writes");
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_on_standard_input_is_not_overwritten() {
    let desk = Desk::new();
    desk.write("in.csv", "x\n0\n1\n");
    let input = std::fs::File::open(desk.path("in.csv")).unwrap();
    let output = desk.command("run leader --positions - --labels in.csv").stdin(input).output().unwrap();
    assert_eq!((output.status.code(), desk.read("in.csv").as_str()), (Some(2), "x\n0\n1\n"));
}

#[cfg(unix)]
#[test]
fn a_link_to_a_file_that_is_not_there_yet_stays_a_link() {
    let desk = Desk::new();
    std::os::unix::fs::symlink("labels.csv", desk.path("link.csv")).unwrap();
    desk.run(0, "run leader -n 3 --labels link.csv");
    assert!(desk.path("link.csv").is_symlink() && desk.read("labels.csv").starts_with("id,"));
}

#[cfg(unix)]
#[test]
fn a_replaced_file_stays_private() {
    use std::os::unix::fs::PermissionsExt;
    let desk = Desk::new();
    desk.write("out.csv", "old");
    std::fs::set_permissions(desk.path("out.csv"), std::fs::Permissions::from_mode(0o600)).unwrap();
    desk.run(0, "run leader -n 3 --labels out.csv");
    let mode = desk.path("out.csv").metadata().unwrap().permissions().mode();
    assert_eq!((mode & 0o777, &desk.read("out.csv")[..3]), (0o600, "id,"));
}
