//! From theorems to verdicts. What several theorems share is checked once.

use std::collections::HashMap;
use std::time::Duration;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::coq::{Library, Step};
use crate::proof::{LemmaReport, Verdict};
use crate::solver::Solver;
use crate::theorems::{Subject, Theorem};

pub struct Outcome {
    pub verdict: Verdict,
    pub lemmas: Vec<LemmaReport>,
    /// The lemmas are proved, and Coq has derived the theorem from them.
    pub is_kernel_checked: bool,
    /// What stands between lemmas that are proved and the theorem.
    pub not_checked: Option<String>,
}

pub struct Session<'a> {
    solver: &'a Solver,
    threads: usize,
    has_coq: bool,
    library: Option<Result<Library, String>>,
    steps: HashMap<Step, Result<(), String>>,
    reports: HashMap<(Subject, usize), Vec<LemmaReport>>,
}

impl<'a> Session<'a> {
    pub fn new(solver: &'a Solver, threads: usize, has_coq: bool) -> Self {
        Self { solver, threads, has_coq, library: None, steps: HashMap::new(), reports: HashMap::new() }
    }

    /// Progress is a bar on a terminal, and elsewhere a line for each theorem.
    pub fn prove(&mut self, theorem: &Theorem, title: &str) -> Result<Outcome> {
        let bar = ProgressBar::new(0).with_finish(ProgressFinish::AndClear);
        bar.set_style(ProgressStyle::with_template("{bar:30} {pos}/{len} cases, {msg}, {elapsed}")?);
        if bar.is_hidden() {
            eprintln!("{title}");
        } else {
            bar.enable_steady_tick(Duration::from_millis(200));
        }
        let mut lemmas = Vec::new();
        for k in theorem.dimensions.clone() {
            if !self.reports.contains_key(&(theorem.subject, k)) {
                self.reports.insert((theorem.subject, k), self.examine(theorem, k, title, &bar)?);
            }
            lemmas.extend_from_slice(&self.reports[&(theorem.subject, k)]);
        }
        bar.set_message(format!("{title}, in Coq"));

        let mut outcome = Outcome {
            verdict: theorem.verdict(&lemmas),
            lemmas,
            is_kernel_checked: false,
            not_checked: None,
        };
        if outcome.lemmas.iter().any(|lemma| lemma.verdict != Verdict::Proved) {
            return Ok(outcome);
        }
        outcome.not_checked = match &theorem.step {
            None => Some("all but a few short runs, in which no counterexample was found".into()),
            Some(_) if !self.has_coq => Some("the step from the lemmas to all n, which needs Coq".into()),
            Some(step) => {
                self.confirm(step).err().map(|why| format!("the step from the lemmas to all n. {why}"))
            }
        };
        outcome.is_kernel_checked = outcome.not_checked.is_none();
        if !outcome.is_kernel_checked && (self.has_coq || theorem.is_time_bound()) {
            outcome.verdict = Verdict::Unknown;
        }
        Ok(outcome)
    }

    /// The lemmas up to the first that is refuted.
    fn examine(
        &self,
        theorem: &Theorem,
        k: usize,
        title: &str,
        bar: &ProgressBar,
    ) -> Result<Vec<LemmaReport>> {
        let (lemmas, mut reports) = (theorem.subject.lemmas(k), Vec::<LemmaReport>::new());
        bar.inc_length(lemmas.iter().map(|lemma| lemma.cases.len() as u64).sum());
        for lemma in &lemmas {
            if reports.iter().all(|report| report.verdict != Verdict::Refuted) {
                bar.set_message(format!("{title}, lemma {}", lemma.name));
                reports.push(lemma.prove(&theorem.id, self.solver, self.threads, &|| bar.inc(1))?);
            }
        }
        Ok(reports)
    }

    fn confirm(&mut self, step: &Step) -> Result<(), String> {
        let worded = |error: anyhow::Error| format!("{error:#}");
        let library = self.library.get_or_insert_with(|| Library::compile().map_err(worded));
        self.steps
            .entry(step.clone())
            .or_insert_with(|| library.as_ref()?.confirm(step).map_err(worded))
            .clone()
    }
}
