//! z3, as a program that reads SMT-LIB. Each query has a process of its own, so none depends on another.

mod script;

use std::collections::HashMap;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::Command;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use anyhow::{Context, Result, ensure};

pub use script::Script;

use crate::algebra::Exact;

/// So many times, a variable with an awkward value is tried with others.
const MAX_PINNINGS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Sat,
    Unsat,
    /// This includes a timeout, a crash, and any reply that is not exactly one of the other two.
    Unknown,
}

/// A variable's value in a model.
#[derive(Clone)]
pub enum Number {
    Rational(Exact),
    /// An irrational root of a polynomial, to some decimal places.
    About(Exact),
}

pub type Model = Vec<(String, Number)>;

/// A query's number, and its answer once the thread that asked first has it.
type Asked = (usize, Arc<OnceLock<Answer>>);

pub struct Solver {
    /// Seconds for each query.
    timeout: u32,
    emit: Option<PathBuf>,
    answers: Mutex<HashMap<String, Asked>>,
}

impl Solver {
    pub fn new(timeout: u32, emit: Option<PathBuf>) -> Self {
        Self { timeout, emit, answers: Mutex::default() }
    }

    pub fn version() -> Result<String> {
        let output = Command::new("z3").arg("--version").output();
        let output = output
            .context("cannot run z3; install it (on Debian, `apt install z3`) and put it on the PATH")?;
        ensure!(output.status.success(), "`z3 --version` fails, so the z3 on the PATH does not work");
        Ok(String::from_utf8_lossy(&output.stdout).trim().into())
    }

    /// The number of distinct queries so far.
    pub fn queries(&self) -> usize {
        self.answers.lock().unwrap_or_else(PoisonError::into_inner).len()
    }

    fn run(&self, text: &str) -> Result<String> {
        let mut file = tempfile::tempfile().context("cannot make a temporary file for a query")?;
        file.write_all(text.as_bytes())?;
        file.rewind()?;
        let output = Command::new("z3").args(["-in", &format!("-T:{}", self.timeout)]).stdin(file).output();
        Ok(String::from_utf8_lossy(&output.context("cannot run z3")?.stdout).into())
    }

    /// Whether the script's assertions can all be true. `purpose` is a comment for the emitted file.
    pub fn check(&self, script: &Script, purpose: &str) -> Result<Answer> {
        let text = format!("{}(check-sat)\n", script.text);
        let mut answers = self.answers.lock().unwrap_or_else(PoisonError::into_inner);
        let next = answers.len() + 1;
        let (number, slot) = answers.entry(text.clone()).or_insert_with(|| (next, Arc::default())).clone();
        drop(answers);
        let mut failure = Ok(());
        let answer = *slot.get_or_init(|| {
            let asked = self.run(&text).and_then(|reply| {
                let answer = match reply.trim() {
                    "sat" => Answer::Sat,
                    "unsat" => Answer::Unsat,
                    _ => Answer::Unknown,
                };
                self.write(number, purpose, answer, &text).map(|()| answer)
            });
            asked.unwrap_or_else(|error| {
                failure = Err(error);
                Answer::Unknown
            })
        });
        failure.map(|()| answer)
    }

    fn write(&self, number: usize, purpose: &str, answer: Answer, text: &str) -> Result<()> {
        let Some(folder) = &self.emit else { return Ok(()) };
        let answer = format!("{answer:?}").to_lowercase();
        let write = || {
            let create = |path: &std::path::Path| std::fs::File::create_new(path);
            let mut draft = tempfile::Builder::new().make_in(folder, create)?;
            write!(draft, "; {}\n; z3 answers: {answer}\n{text}", purpose.replace(char::is_control, " "))?;
            draft.persist(folder.join(format!("{number:05}.smt2"))).map(drop).map_err(|failure| failure.error)
        };
        write().with_context(|| format!("cannot write a query into {}", folder.display()))
    }

    /// Values of the inputs that satisfy the script. They are rational if a short search finds such ones, and
    /// the units are 1 if they can be.
    pub fn model(&self, script: &Script) -> Result<Option<Model>> {
        let Some(mut best) = self.values(script)? else { return Ok(None) };
        let plain =
            script.units.iter().fold(script.clone(), |script, unit| script.pinning(unit, &Exact::ONE));
        for mut script in [plain, script.clone()] {
            let Some(mut model) = self.values(&script)? else { continue };
            for _ in 0..MAX_PINNINGS {
                let is_awkward = |(name, value): &&(String, Number)| match value {
                    Number::Rational(value) => {
                        script.counts.contains(name) && value.denominator() != Exact::ONE
                    }
                    Number::About(_) => true,
                };
                let Some((name, Number::Rational(near) | Number::About(near))) =
                    model.iter().find(is_awkward).cloned()
                else {
                    return Ok(Some(model));
                };
                let floor = Exact::from(near.to_big().floor());
                let candidates = [Exact::ZERO, &floor + Exact::ONE, floor, Exact::ONE, near];
                let mut pinned = candidates.iter().map(|value| script.clone().pinning(&name, value));
                let found =
                    pinned.find_map(|script| self.values(&script).transpose().map(|model| (script, model)));
                let Some((narrower, next)) = found else { break };
                (script, model) = (narrower, next?);
            }
            best = model;
        }
        Ok(Some(best))
    }

    fn values(&self, script: &Script) -> Result<Option<Model>> {
        if self.check(script, "a search for the numbers of a counterexample")? != Answer::Sat {
            return Ok(None);
        }
        let ask = |name: &String| {
            format!(
                "(echo \"@\")(set-option :pp.decimal false)(eval {name} :completion true)(echo \"#\")(set-option :pp.decimal true)(eval {name} :completion true)\n"
            )
        };
        let reply = self.run(&format!(
            "{}(check-sat)\n{}",
            script.text,
            script.inputs.iter().map(ask).collect::<String>()
        ))?;
        let value = |reply: &str| match reply.split_once('#')? {
            (exact, decimal) if exact.contains("root-obj") => number(decimal).map(Number::About),
            (exact, _) => number(exact).map(Number::Rational),
        };
        let values: Vec<_> = reply.split('@').skip(1).filter_map(value).collect();
        Ok((values.len() == script.inputs.len()).then(|| script.inputs.iter().cloned().zip(values).collect()))
    }
}

/// Reads `2.0`, `1.41?`, `(/ 1.0 3.0)` and their negations, and nothing else.
fn number(text: &str) -> Option<Exact> {
    let text = text.trim();
    let applied = |operator: &str| text.strip_prefix(operator)?.strip_suffix(')');
    if let Some(magnitude) = applied("(- ").or(text.strip_prefix('-')) {
        return number(magnitude).map(|magnitude| -magnitude);
    }
    let parts: Vec<_> = match applied("(/ ") {
        Some(quotient) => quotient.split_whitespace().collect(),
        None => vec![text.trim_end_matches('?')],
    };
    parts.join("/").parse().ok()
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_a_number_is_read_as_one() {
        let read = |text| super::number(text).map_or("none".into(), |number| number.to_string());
        let numbers = ["\n2.0\n", "(- 1.5?)", "-1.5?", "(/ 1.0 3.0)", "(- (/ 1.0\n   3.0))"];
        assert_eq!(numbers.map(read), ["2", "-3/2", "-3/2", "1/3", "-1/3"]);
        let others = ["(error \"line 5 column 64: unknown constant\")", "x1", "(+ 1.0 2.0)", "timeout", ""];
        assert_eq!(others.map(read), ["none"; 5]);
    }
}
