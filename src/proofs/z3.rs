//! z3, as a program on the PATH that reads SMT-LIB. Each query has a process of its own, so none depends on another.
//!
//! `cargo prove` compiles this file too, so it uses nothing else of this crate.

use std::io::{Error, Result, Seek, Write};
use std::path::Path;
use std::process::Command;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Satisfiability {
    Sat,
    Unsat,
    /// This includes a timeout, a crash, and any reply that is not exactly one of the other two.
    Unknown,
}

impl Satisfiability {
    pub fn of(reply: &str) -> Self {
        match reply.trim() {
            "sat" => Self::Sat,
            "unsat" => Self::Unsat,
            _ => Self::Unknown,
        }
    }
}

fn while_trying(what: impl std::fmt::Display) -> impl FnOnce(Error) -> Error {
    move |cause| Error::other(format!("cannot {what}: {cause}"))
}

pub fn version() -> Result<String> {
    let output = Command::new("z3").arg("--version").output();
    let output = output
        .map_err(while_trying("run z3; install it (on Debian, `apt install z3`) and put it on the PATH"))?;
    if !output.status.success() {
        return Err(Error::other("`z3 --version` fails, so the z3 on the PATH does not work"));
    }
    Ok(String::from_utf8_lossy(&output.stdout).trim().into())
}

/// All that z3 prints within so many seconds.
pub fn run(text: &str, seconds: u32) -> Result<String> {
    let mut file = tempfile::tempfile().map_err(while_trying("make a temporary file for a query"))?;
    file.write_all(text.as_bytes())?;
    file.rewind()?;
    let output = Command::new("z3").args(["-in", &format!("-T:{seconds}")]).stdin(file).output();
    Ok(String::from_utf8_lossy(&output.map_err(while_trying("run z3"))?.stdout).into())
}

/// Makes the folder for [`emit`]. It must be empty, so that the queries of two proofs are never mixed.
pub fn prepare(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(while_trying(format!("make the folder {}", folder.display())))?;
    match folder.read_dir()?.next() {
        None => Ok(()),
        Some(_) => Err(Error::other(format!("{} is not empty; give --emit a new folder", folder.display()))),
    }
}

/// Writes a query as a file, with its purpose and its answer as comments.
pub fn emit(folder: &Path, number: usize, purpose: &str, answer: Satisfiability, text: &str) -> Result<()> {
    let answer = format!("{answer:?}").to_lowercase();
    let write = || {
        let create = |path: &Path| std::fs::File::create_new(path);
        let mut draft = tempfile::Builder::new().make_in(folder, create)?;
        write!(draft, "; {}\n; z3 answers: {answer}\n{text}", purpose.replace(char::is_control, " "))?;
        draft.persist(folder.join(format!("{number:05}.smt2"))).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(while_trying(format!("write a query into {}", folder.display())))
}
