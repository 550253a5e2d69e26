//! Wrong edits to the source of `spec/` are not proved. A copy of the prover is compiled once with all of them, each
//! behind a switch, and then run with one switch on at a time.

mod table;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use table::EDITS;

pub struct Edit {
    what: &'static str,
    /// The file in `spec/src`, and the text in it before which the new text goes. There, `PLANTED` is the switch.
    file: &'static str,
    before: &'static str,
    new: &'static str,
    theorem: &'static str,
    /// The lemma that must be refuted or unknown.
    lemma: &'static str,
}

fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        from.read_dir().unwrap().flatten().for_each(|entry| copy(&entry.path(), &to.join(entry.file_name())));
    } else {
        fs::create_dir_all(to.parent().unwrap()).unwrap();
        fs::copy(from, to).unwrap();
    }
}

fn rewrite(file: &Path, change: impl FnOnce(String) -> String) {
    fs::write(file, change(fs::read_to_string(file).unwrap())).unwrap();
}

fn planted(number: usize) -> String {
    format!("crate::is_planted({number})")
}

/// It shares this build's folder, so that only the prover itself is compiled again.
fn edited_prover() -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let own = folder.path();
    for part in [
        "Cargo.toml",
        "Cargo.lock",
        "spec/src",
        "src/proofs/z3.rs",
        "model-checks/coq",
        "model-checks/prover",
    ] {
        copy(&root.join(part), &own.join(part));
    }
    rewrite(&own.join("Cargo.toml"), |text| {
        let section = |from: &str, to: &str| &text[text.find(from).unwrap()..text.rfind(to).unwrap()];
        let shared = section("[workspace.package]", "[package]")
            .replace("\"spec\"", &format!("{:?}", root.join("spec")));
        format!(
            "[workspace]\nmembers = [\"model-checks/prover\"]\nresolver = \"3\"\n{shared}{}",
            section("[profile.dev]", "\n")
        )
    });
    rewrite(&own.join("model-checks/prover/Cargo.toml"), |text| {
        text.replace("spatial-pp-prover", "edited-prover")
    });
    rewrite(&own.join("model-checks/prover/src/main.rs"), |text| {
        text + "fn is_planted(number: usize) -> bool {
            static ON: std::sync::LazyLock<usize> = std::sync::LazyLock::new(|| std::env::var(\"PLANTED\").unwrap().parse().unwrap());
            *ON == number
        }"
    });
    for (number, edit) in EDITS.iter().enumerate() {
        rewrite(&own.join("spec/src").join(edit.file), |text| {
            assert_eq!(text.matches(edit.before).count(), 1, "{}", edit.what);
            text.replace(
                edit.before,
                &format!("{}\n{}", edit.new.replace("PLANTED", &planted(number)), edit.before),
            )
        });
    }
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let mut build = Command::new(env!("CARGO"));
    let built = build
        .args(["build", "--offline", "--quiet", "--target-dir"])
        .arg(target)
        .current_dir(own)
        .output()
        .unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    target.join("debug/edited-prover")
}

/// The lemmas that are not proved with this switch on, each with the reasons why it is unknown.
fn failures(prover: &Path, theorem: &str, number: usize) -> Vec<(String, String)> {
    let output =
        Command::new(prover).args([theorem, "--json"]).env("PLANTED", number.to_string()).output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let lemmas = report["theorems"][0]["lemmas"].as_array().unwrap().iter();
    let failure = |lemma: &Value| (lemma["name"].as_str().unwrap().into(), lemma["obstacles"].to_string());
    lemmas.filter(|lemma| lemma["verdict"] != "proved").map(failure).collect()
}

#[test]
#[ignore = "needs z3"]
fn no_wrong_edit_is_proved() {
    let (prover, mut controlled, mut missed) = (edited_prover(), Vec::new(), Vec::new());
    for (number, edit) in EDITS.iter().enumerate() {
        // The lemma `values-only` reads the source, so it fails whichever switch is on. No other may fail with none.
        if !controlled.contains(&edit.theorem) {
            let found = failures(&prover, edit.theorem, EDITS.len());
            assert!(found.iter().all(|(lemma, _)| lemma == "values-only"), "{found:?}");
            controlled.push(edit.theorem);
        }
        let found = failures(&prover, edit.theorem, number);
        let is_due = |(lemma, obstacles): &(String, String)| {
            lemma == edit.lemma && (lemma != "values-only" || obstacles.contains(&planted(number)))
        };
        missed.extend((!found.iter().any(is_due)).then_some((edit.what, found)));
    }
    assert!(missed.is_empty(), "{missed:#?}");
}
