//! The step from the lemmas to all n, as Coq checks it. The files are in `model-checks/coq`.

use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempDir;

use crate::language::{LEMMAS, print};

macro_rules! files {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../coq/", $name, ".v")))),*] };
}

/// Each file needs only those before it.
const FILES: &[(&str, &str)] = &files![
    "Lemmas",
    "Statements",
    "Basics",
    "Schedules",
    "Chances",
    "Spread",
    "Offsets",
    "Epidemic",
    "Hulls",
    "Labels",
    "Invariant",
    "Leader",
    "SelfStabilising",
    "Multilateration",
    "Models"
];

/// All that a theorem may assume: classical logic with choice, and what the standard library's reals rest on.
const AXIOMS: [&str; 5] = [
    "ClassicalEpsilon.constructive_indefinite_description",
    "Classical_Prop.classic",
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "FunctionalExtensionality.functional_extensionality_dep",
];

/// What Coq is to confirm of one theorem.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Step {
    pub record: String,
    /// It is confirmed for each k from 1 to this.
    pub largest: usize,
    pub statement: &'static str,
}

impl Step {
    /// The goal is put together here, so that no file can give a theorem a hypothesis beyond the record that the prover
    /// checks. It also asks for a model of the record, since contradictory lemmas would prove anything.
    fn audit(&self) -> String {
        let (record, statement) = (self.record.replace('-', "_"), self.statement);
        let largest = self.largest;
        let files = FILES.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(" ");
        format!(
            "From SPP Require {files}.
Require Lia.
Definition claim := forall k most, 1 <= k <= {largest} ->
  (forall code, @Lemmas.k code = k -> @Lemmas.{record} code -> @Statements.{statement} code) /\\
  (exists code, @Lemmas.k code = k /\\ @Lemmas.most code = most /\\ @Lemmas.{record} code).
Module Inside.
Import Lia {files}.
Lemma audited : Audit.claim.
Proof. split; [intros; apply {statement}_by_{record}; assumption || lia|apply model_of_{record}; lia]. Qed.
End Inside.
Print Assumptions Inside.audited.
"
        )
    }
}

/// A referee reads the file in the checkout, so it must be the one that is checked.
pub fn require_fresh_lemmas() -> Result<()> {
    ensure!(
        FILES[0].1 == print::coq(&LEMMAS),
        "model-checks/coq/Lemmas.v is stale; `cargo test --package spatial-pp-prover` writes it again"
    );
    Ok(())
}

/// `None` if there is no Coq on the PATH.
pub fn version() -> Result<Option<String>> {
    let output = match Command::new("coqc").arg("--version").output() {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
        other => other.context("cannot run coqc")?,
    };
    ensure!(output.status.success(), "`coqc --version` fails, so the Coq on the PATH does not work");
    Ok(Some(String::from_utf8_lossy(&output.stdout).lines().next().unwrap_or_default().into()))
}

/// The files, compiled afresh in a folder of their own.
pub struct Library(TempDir);

impl Library {
    pub fn compile() -> Result<Self> {
        let library = Self(tempfile::tempdir().context("cannot make a temporary folder for Coq")?);
        FILES.iter().try_for_each(|(name, text)| library.add(name, text).map(drop))?;
        Ok(library)
    }

    /// Compiles one more file, and gives what Coq prints.
    fn add(&self, name: &str, text: &str) -> Result<String> {
        let (folder, file) = (self.0.path(), format!("{name}.v"));
        std::fs::write(folder.join(&file), text).context("cannot write a temporary file for Coq")?;
        let output = Command::new("coqc").args(["-q", "-Q", ".", "SPP", &file]).current_dir(folder).output();
        let output = output.context("cannot run coqc")?;
        ensure!(
            output.status.success(),
            "Coq rejects {file}: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        );
        Ok(String::from_utf8_lossy(&output.stdout).into())
    }

    pub fn confirm(&self, step: &Step) -> Result<()> {
        check_assumptions(&self.add("Audit", &step.audit())?)
    }
}

/// Coq begins a line with each axiom, admitted lemma or unchecked definition, and indents all else.
fn check_assumptions(printed: &str) -> Result<()> {
    let Some(list) = printed.strip_prefix("Axioms:\n") else {
        bail!("Coq does not list the theorem's assumptions")
    };
    let names = list.lines().filter(|line| !line.starts_with(' ')).filter_map(|line| line.split(' ').next());
    let others: Vec<_> = names.filter(|name| !AXIOMS.contains(name)).collect();
    ensure!(
        others.is_empty(),
        "The proof assumes what is not among the allowed axioms: {}",
        others.join(", ")
    );
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::{FILES, Library, Step, check_assumptions};

    #[test]
    fn every_file_in_the_folder_is_checked() {
        let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../coq")).unwrap();
        for name in folder.map(|entry| entry.unwrap().file_name().into_string().unwrap()) {
            assert!(
                name.strip_suffix(".v").is_none_or(|stem| FILES.iter().any(|(own, _)| *own == stem)),
                "{name}"
            );
        }
    }

    #[test]
    #[ignore = "needs Coq"]
    fn coq_confirms_every_step_and_nothing_else() {
        let library = Library::compile().unwrap();
        let steps: std::collections::HashSet<_> =
            crate::theorems::all().into_iter().filter_map(|each| each.step).collect();
        steps.iter().for_each(|step| library.confirm(step).unwrap());
        assert_eq!(steps.len(), 8);

        // The first has no proof. The second has one, but in space its lemmas contradict each other.
        for (record, largest, statement) in [
            ("vector-lemmas", 1, "leader_time"),
            ("self-stabilising-lemmas", 3, "self_stabilising_stabilises"),
        ] {
            let refusal = library.confirm(&Step { record: record.into(), largest, statement }).unwrap_err();
            assert!(refusal.to_string().contains("Coq rejects Audit.v"), "{refusal}");
        }
        for cheat in [
            "Axiom cheat : False.",
            "Lemma cheat : False. Admitted.",
            "Unset Guard Checking. Fixpoint endless (n : nat) : False := endless n. Definition cheat := endless 0.",
        ] {
            let printed = library.add("Cheat", &format!("{cheat} Print Assumptions cheat.")).unwrap();
            assert!(
                check_assumptions(&printed).unwrap_err().to_string().contains("not among the allowed"),
                "{printed}"
            );
        }
    }
}
