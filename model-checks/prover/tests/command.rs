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

#[cfg(unix)]
#[test]
#[ignore = "needs z3"]
fn it_proves_refutes_and_emits() {
    let folder = tempfile::tempdir().unwrap();
    let arguments = ["leader-k1", "printed-leader-k1", "--json", "--emit", folder.path().to_str().unwrap()];
    let (code, out, _) = prove(&arguments, Some(z3_beside(None).path()));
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

/// A folder for the PATH that has the real z3, and a `coqc` that runs this script if there is one.
#[cfg(unix)]
fn z3_beside(coqc: Option<&str>) -> tempfile::TempDir {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (folder, path) = (tempfile::tempdir().unwrap(), std::env::var_os("PATH").unwrap());
    let z3 = std::env::split_paths(&path).map(|each| each.join("z3")).find(|file| file.exists());
    symlink(z3.unwrap(), folder.path().join("z3")).unwrap();
    if let Some(script) = coqc {
        let mock = folder.path().join("coqc");
        std::fs::write(&mock, format!("#!/bin/sh\n[ $1 = --version ] && exit\n{script}\n")).unwrap();
        std::fs::set_permissions(&mock, PermissionsExt::from_mode(0o755)).unwrap();
    }
    folder
}

#[cfg(unix)]
#[test]
#[ignore = "needs z3"]
fn without_coq_the_lemmas_are_proved_and_the_rest_is_said_to_be_unchecked() {
    let path = z3_beside(None);
    let (code, out, _) = prove(&["vector-k1"], Some(path.path()));
    assert!(
        code == 0
            && out.starts_with("vector-k1: proved as far as its lemmas go")
            && out.contains("NOT checked"),
        "{out}"
    );
    let (code, out, _) = prove(&["vector-k1", "time-vector", "--json"], Some(path.path()));
    let report: Value = serde_json::from_str(&out).unwrap();
    let found = [0, 1]
        .map(|place| &report["theorems"][place])
        .map(|each| (each["verdict"].as_str(), each["kernel_checked"].as_bool()));
    assert_eq!((code, found), (3, [(Some("proved"), Some(false)), (Some("unknown"), Some(false))]));
}

#[cfg(unix)]
#[test]
#[ignore = "needs z3"]
fn a_coq_that_fails_or_says_nothing_or_assumes_more_proves_nothing() {
    for script in ["exit 1", "exit 0", "echo 'Axioms:\nBasics.classic : False'"] {
        let (code, out, _) = prove(&["vector-k1"], Some(z3_beside(Some(script)).path()));
        assert!(
            code == 3 && out.starts_with("vector-k1: unknown") && out.contains("Not checked: the step"),
            "{out}"
        );
    }
}
