//! `cargo prove` as its users run it.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

/// The exit code, standard output and standard error. `path` takes the place of the PATH.
fn prove(arguments: &[&str], path: Option<&Path>) -> (i32, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_spatial-pp-prover"));
    let output = command.args(arguments).envs(path.map(|path| ("PATH", path))).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

#[test]
fn without_a_solver_it_lists_but_does_not_prove() {
    let empty = tempfile::tempdir().unwrap();
    let (code, out, err) = prove(&["vector"], Some(empty.path()));
    assert!(code == 2 && out.is_empty() && err.contains("cannot run z3"), "{err}");
    let (code, out, _) = prove(&["leader", "--list", "--json"], Some(empty.path()));
    assert_eq!(
        (code, serde_json::from_str::<Value>(&out).unwrap()["theorems"][2]["id"].as_str()),
        (0, Some("leader-k3"))
    );
    assert!(prove(&["leader-k4"], None).2.contains("there is no theorem"));
}

#[cfg(unix)]
#[test]
fn a_solver_that_gives_no_real_answer_proves_nothing() {
    use std::os::unix::fs::PermissionsExt;
    for reply in ["unknown", "timeout", "", "unsat", "sat", "(error 1) unsat"] {
        let folder = tempfile::tempdir().unwrap();
        let mock = folder.path().join("z3");
        std::fs::write(&mock, format!("#!/bin/sh\necho '{reply}'\n")).unwrap();
        std::fs::set_permissions(&mock, PermissionsExt::from_mode(0o755)).unwrap();
        let (code, out, err) = prove(&["leader-k1"], Some(folder.path()));
        assert!(code == 3 && out.starts_with("leader-k1: unknown"), "{reply}: {out}{err}");
    }
}

#[test]
#[ignore = "needs z3"]
fn it_proves_refutes_and_emits() {
    let folder = tempfile::tempdir().unwrap();
    let arguments = ["leader-k1", "printed-leader-k1", "--json", "--emit", folder.path().to_str().unwrap()];
    let (code, out, _) = prove(&arguments, None);
    let report: Value = serde_json::from_str(&out).unwrap();
    let [proved, refuted] = [0, 1].map(|place| &report["theorems"][place]);
    assert_eq!(
        (code, proved["verdict"].as_str(), refuted["verdict"].as_str()),
        (0, Some("proved"), Some("refuted"))
    );
    assert_eq!(refuted["lemmas"][0]["counterexample"]["replayed"], true);

    let files: Vec<_> = folder.path().read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert_eq!(report["queries"], files.len());
    for file in files {
        let answer = String::from_utf8(Command::new("z3").arg(&file).output().unwrap().stdout).unwrap();
        assert!(std::fs::read_to_string(file).unwrap().contains(&format!("; z3 answers: {answer}")));
    }
    assert!(prove(&arguments, None).2.contains("is not empty"));
}
