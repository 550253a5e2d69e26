//! The command line, and what it prints.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use clap::Parser;
use serde_json::json;

use crate::coq;
use crate::proof::{LemmaReport, Verdict};
use crate::session::{Outcome, Session};
use crate::solver::{Solver, z3};
use crate::theorems::{self, Theorem};

/// Prove the protocols for every n and all positions, from the code in spec/. Needs z3 on the PATH for the lemmas
/// about one meeting, and Coq for the step from those to all n
#[derive(Parser)]
#[command(
    name = "cargo prove",
    bin_name = "cargo prove",
    max_term_width = 110,
    after_help = "Examples:
  cargo prove
  cargo prove leader-k2 vector        the theorems whose ids begin so
  cargo prove leader --emit queries   also write each query, for another solver

Exit codes: 0 each theorem gets its expected verdict; 1 one gets the opposite; 2 bad usage or no solver; 3 one is unknown."
)]
struct Arguments {
    /// Ids, or their beginnings [default: all]
    #[arg(value_name = "THEOREM")]
    theorems: Vec<String>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    /// Write each query into this folder as SMT-LIB. The folder must be new or empty
    #[arg(long, value_name = "DIR")]
    emit: Option<PathBuf>,

    /// List the theorems, and prove nothing
    #[arg(long, conflicts_with = "emit")]
    list: bool,

    /// A query that takes longer counts as unknown
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    timeout: u32,

    /// [default: all cores]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

pub fn main() -> ExitCode {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !crate::path::is_running() {
            usual(panic);
        }
    }));
    ExitCode::from(execute(&Arguments::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        2
    }))
}

/// A reader that has gone away is no error.
fn print(text: &str) {
    writeln!(std::io::stdout(), "{text}").ok();
}

fn select(names: &[String]) -> Result<Vec<Theorem>> {
    let names: Vec<_> = names.iter().map(|name| name.replace("stabiliz", "stabilis")).collect();
    let mut all = theorems::all();
    if let Some(unknown) = names.iter().find(|name| !all.iter().any(|theorem| theorem.id.starts_with(*name)))
    {
        let ids: Vec<_> = all.iter().map(|theorem| theorem.id.as_str()).collect();
        bail!("there is no theorem {unknown:?}; there are {}", ids.join(", "));
    }
    all.retain(|theorem| names.is_empty() || names.iter().any(|name| theorem.id.starts_with(name)));
    Ok(all)
}

fn execute(arguments: &Arguments) -> Result<u8> {
    let mut selected = select(&arguments.theorems)?;
    if arguments.list {
        let entries: Vec<_> = selected
            .iter()
            .map(|each| json!({ "id": each.id, "statement": each.statement, "expected": each.expected }))
            .collect();
        let lines: Vec<_> = selected
            .iter()
            .map(|each| format!("{} (expected: {})\n  {}.", each.id, each.expected, each.statement))
            .collect();
        print(&if arguments.json {
            format!("{:#}", json!({ "theorems": entries }))
        } else {
            lines.join("\n")
        });
        return Ok(0);
    }
    coq::require_fresh_lemmas()?;
    let version = z3::version()?;
    arguments.emit.iter().try_for_each(|folder| z3::prepare(folder))?;
    let solver = Solver::new(arguments.timeout, arguments.emit.clone());
    let threads = arguments
        .threads
        .map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from);

    let coq = coq::version()?;
    // A bound on time is Coq's work alone, so without Coq it is tried only if it was asked for.
    let skips_time = coq.is_none() && arguments.theorems.is_empty();
    selected.retain(|theorem| !(skips_time && theorem.is_time_bound()));
    let mut session = Session::new(&solver, threads, coq.is_some());

    let (mut entries, mut unexpected, mut open) = (Vec::new(), Vec::new(), Vec::new());
    for (theorem, number) in selected.iter().zip(1..) {
        let began = Instant::now();
        let outcome =
            session.prove(theorem, &format!("theorem {number} of {}: {}", selected.len(), theorem.id))?;
        let verdict = outcome.verdict;
        match verdict {
            Verdict::Unknown => open.push(theorem.id.as_str()),
            _ if verdict != theorem.expected => unexpected.push(theorem.id.as_str()),
            _ => {}
        }
        if !arguments.json {
            print(&entry(theorem, &outcome, began.elapsed()));
        }
        entries.push(json!({ "id": theorem.id, "statement": theorem.statement, "verdict": verdict, "expected": theorem.expected,
            "kernel_checked": outcome.is_kernel_checked, "not_checked": outcome.not_checked, "lemmas": outcome.lemmas }));
    }
    let (code, conclusion) = match (unexpected.as_slice(), open.as_slice()) {
        ([], []) if coq.is_none() => {
            (0, "The lemmas of every theorem get the verdict that this release expects.".into())
        }
        ([], []) => (0, "Every theorem gets the verdict that this release expects.".into()),
        ([], _) => (3, format!("These are unknown, and so not proved: {}.", open.join(", "))),
        _ => {
            (1, format!("These do not get the verdict that this release expects: {}.", unexpected.join(", ")))
        }
    };
    let kernel = match &coq {
        Some(version) => {
            let confirmed = entries.iter().filter(|entry| entry["kernel_checked"] == true).count();
            format!(
                "The step from the lemmas to all n: confirmed for {confirmed} of these theorems by {version}."
            )
        }
        None => format!(
            "There is no Coq on the PATH (on Debian, `apt install coq`), so the step from the lemmas to all n was NOT checked{}.",
            if skips_time { ", nor any bound on time" } else { "" }
        ),
    };
    let queries = solver.queries();
    print(&match arguments.json {
        true => format!(
            "{:#}",
            json!({ "theorems": entries, "solver": version, "queries": queries, "kernel": coq })
        ),
        false => format!(
            "The lemmas: {queries} distinct queries to {version}.\n{kernel}\ndocs/proofs.md lists what is trusted.\n{conclusion}"
        ),
    });
    Ok(code)
}

fn entry(theorem: &Theorem, outcome: &Outcome, time: Duration) -> String {
    let &Outcome { verdict, ref lemmas, .. } = outcome;
    let remark = match theorem.expected {
        expected if expected != verdict => format!(" (EXPECTED: {expected})"),
        Verdict::Refuted => ", as expected".into(),
        _ if outcome.is_kernel_checked => ", by z3 and Coq".into(),
        _ => " as far as its lemmas go".into(),
    };
    let mut text = format!(
        "{}: {verdict}{remark} ({:.1} s)\n  {}.\n",
        theorem.id,
        time.as_secs_f64(),
        theorem.statement
    );
    text.extend(outcome.not_checked.iter().map(|what| format!("  Not checked: {what}.\n")));
    // The lemmas of a bound on time are those of other theorems, so they are shown only where they fail.
    for lemma in lemmas.iter().filter(|lemma| !theorem.is_time_bound() || lemma.verdict != Verdict::Proved) {
        let LemmaReport { name, verdict, statement, cases, empty_cases, paths, closed_by_solver, .. } = lemma;
        let dimension = if theorem.is_time_bound() { format!(" for k = {}", lemma.k) } else { String::new() };
        text += &format!("    {verdict}: lemma {name}{dimension}: {statement}\n");
        text += &format!(
            "        cases: {cases} ({empty_cases} impossible); paths: {paths} ({closed_by_solver} ruled out by the solver)\n"
        );
        text.extend(lemma.obstacles.iter().map(|obstacle| format!("        open: {obstacle}\n")));
        let Some(example) = &lemma.counterexample else { continue };
        let values: Vec<_> = example
            .values
            .iter()
            .map(|(name, value)| format!("{name} = {}", value.as_str().unwrap_or_default()))
            .collect();
        text += &format!(
            "        case: {}\n        it is false that {}\n        for {}\n",
            example.case,
            example.requirement,
            values.join(", ")
        );
        text.extend(example.story.iter().map(|line| format!("        {line}\n")));
        text += match example.replayed {
            true => "        These numbers were run again on the real arithmetic, and fail there too.\n",
            false => {
                "        Some of these numbers are irrational, so they could not be run on the real arithmetic.\n"
            }
        };
        if theorem.expected == Verdict::Proved {
            text += "        This refutes the lemma, and so the proof. It does not show that a run reaches these states.\n";
        }
    }
    text
}
