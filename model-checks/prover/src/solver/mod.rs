//! The questions that the proofs put to z3. Each is asked once, however many threads want its answer.

mod script;
#[path = "../../../../src/proofs/z3.rs"]
pub mod z3;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use anyhow::Result;

pub use script::Script;
pub use z3::Satisfiability as Answer;

use crate::algebra::Exact;

/// So many times, a variable with an awkward value is tried with others.
const MAX_PINNINGS: usize = 12;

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

    /// The number of distinct queries so far.
    pub fn queries(&self) -> usize {
        self.answers.lock().unwrap_or_else(PoisonError::into_inner).len()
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
            let asked = z3::run(&text, self.timeout).and_then(|reply| {
                let answer = Answer::of(&reply);
                self.emit
                    .iter()
                    .try_for_each(|folder| z3::emit(folder, number, purpose, answer, &text))
                    .map(|()| answer)
            });
            asked.unwrap_or_else(|error| {
                failure = Err(error.into());
                Answer::Unknown
            })
        });
        failure.map(|()| answer)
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
        let reply = z3::run(
            &format!("{}(check-sat)\n{}", script.text, script.inputs.iter().map(ask).collect::<String>()),
            self.timeout,
        )?;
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
