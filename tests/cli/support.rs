use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub const PRINTED: &str = "leader --variant printed --points '0 3 -5' --seed 1";

/// An empty folder in which a program is run.
pub struct Desk {
    folder: tempfile::TempDir,
    program: PathBuf,
    /// For commands that name none.
    seed: Option<&'static str>,
    /// The mistake that `tests/programs/flawed.rs` is to make.
    pub flaw: &'static str,
}

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

/// A file of the repository.
pub fn source(path: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap()
}

impl Desk {
    pub fn new() -> Self {
        Self {
            folder: tempfile::tempdir().unwrap(),
            program: env!("CARGO_BIN_EXE_spp").into(),
            seed: Some("--seed=1"),
            flaw: "",
        }
    }

    pub fn unseeded() -> Self {
        Self { seed: None, ..Self::new() }
    }

    pub fn for_example(name: &str) -> Self {
        let desk = Self::new();
        let program = desk
            .program
            .with_file_name("examples")
            .join(name)
            .with_extension(std::env::consts::EXE_EXTENSION);
        assert!(program.exists(), "plain `cargo test` builds the examples");
        Self { program, ..desk }
    }

    /// With a copy of every rule file among the examples.
    pub fn with_rule_files() -> Self {
        let desk = Self::new();
        for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/rules").read_dir().unwrap() {
            let entry = entry.unwrap();
            std::fs::copy(entry.path(), desk.folder.path().join(entry.file_name())).unwrap();
        }
        desk
    }

    pub fn with_flaw(flaw: &'static str) -> Self {
        Self { flaw, ..Self::for_example("test-flawed") }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// Arguments are split at spaces, except between single quotes.
    pub fn command(&self, arguments: &str) -> Command {
        let parts = arguments.split('\'').enumerate();
        let words = parts
            .flat_map(|(i, part)| if i % 2 == 1 { vec![part] } else { part.split_whitespace().collect() });
        let mut command = Command::new(&self.program);
        command.args(words).current_dir(self.folder.path()).env_remove("CLICOLOR_FORCE");
        command.env("FLAW", self.flaw).env_remove("RUST_BACKTRACE");
        command.args(self.seed.filter(|_| !arguments.contains("--seed")));
        command
    }

    pub fn attempt(&self, arguments: &str) -> Outcome {
        let output = self.command(arguments).output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        // A command to paste is quoted for the system's shell, and the snapshots have the quotes of Unix.
        let as_on_unix = |line: &str| {
            if cfg!(windows) && line.starts_with("  spp ") { line.replace('"', "'") } else { line.into() }
        };
        Outcome {
            code: output.status.code().unwrap(),
            out: out.split_inclusive('\n').map(as_on_unix).collect(),
            err,
        }
    }

    #[track_caller]
    pub fn run(&self, code: i32, arguments: &str) -> Outcome {
        let outcome = self.attempt(arguments);
        assert_eq!(outcome.code, code, "{arguments}\n{}{}", outcome.out, outcome.err);
        outcome
    }

    #[track_caller]
    pub fn json(&self, code: i32, arguments: &str) -> Value {
        serde_json::from_str(&self.run(code, &format!("{arguments} --json")).out).unwrap()
    }

    #[track_caller]
    pub fn refuses(&self, arguments: &str, reason: &str) {
        let Outcome { out, err, .. } = self.run(2, arguments);
        assert!(out.is_empty() && err.contains(reason), "{arguments}: {err}");
    }
}

/// The property of this name in the JSON of `check`.
pub fn property<'a>(report: &'a Value, name: &str) -> &'a Value {
    report["properties"].as_array().unwrap().iter().find(|property| property["name"] == name).unwrap()
}

/// An exact number in the JSON of `expect`.
pub fn fraction(value: &Value) -> spatial_pp::Rational {
    serde_json::from_value(value.clone()).unwrap()
}
