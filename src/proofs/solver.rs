//! Puts queries to z3 within the limits of a proof, and reads its models.

use std::cell::Cell;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use spatial_pp_checks::Limits;
use spatial_pp_checks::engine::Watch;
use spatial_pp_spec::Rational;

use super::z3::{self, Satisfiability};
use crate::base::Result;

/// Seconds for a query that a proof needs, and for one that would only make it shorter.
pub const NEEDED: u32 = 60;
pub const OPTIONAL: u32 = 5;

pub struct Solver<'a> {
    watch: Arc<Watch>,
    end: Option<Instant>,
    emit: Option<&'a Path>,
    pub queries: Cell<usize>,
}

pub struct Reply {
    pub answer: Satisfiability,
    /// What follows the answer, without its brackets.
    pub words: Vec<String>,
}

impl<'a> Solver<'a> {
    pub fn new(limits: &Limits, emit: Option<&'a Path>) -> Self {
        let end = limits.time.and_then(|time| limits.since.unwrap_or_else(Instant::now).checked_add(time));
        Self { watch: Watch::new(limits), end, emit, queries: Cell::new(0) }
    }

    /// Asks whether the script can be satisfied, and then gives the command `further`. A limit is an error.
    pub fn ask(&self, purpose: &str, script: &str, further: &str, seconds: u32) -> Result<Reply> {
        self.watch.poll("queries", self.queries.get())?;
        self.queries.set(self.queries.get() + 1);
        let left =
            self.end.map_or(u64::MAX, |end| end.saturating_duration_since(Instant::now()).as_secs() + 1);
        let text = format!("{script}(check-sat)\n");
        let reply = z3::run(&format!("{text}{further}"), left.min(seconds.into()) as u32)?;
        let (answer, rest) = reply.split_once('\n').filter(|_| !further.is_empty()).unwrap_or((&reply, ""));
        let answer = Satisfiability::of(answer);
        self.emit
            .iter()
            .try_for_each(|folder| z3::emit(folder, self.queries.get(), purpose, answer, &text))?;
        if answer == Satisfiability::Unknown {
            self.watch.poll("queries", self.queries.get())?;
        }
        let words = rest.split(|character: char| character.is_whitespace() || "()".contains(character));
        Ok(Reply { answer, words: words.filter(|word| !word.is_empty()).map(String::from).collect() })
    }
}

/// The command that asks for these variables.
pub fn values_of(names: impl Iterator<Item = String>) -> String {
    format!("(get-value ({}))\n", Vec::from_iter(names).join(" "))
}

impl Reply {
    /// The values of the first so many variables with this letter, with 1 for true; `None` if there is no such model.
    pub fn values(&self, letter: char, count: usize) -> Option<Vec<Rational>> {
        let is_name = |word: &str| {
            word.starts_with(|character: char| character.is_ascii_alphabetic())
                && word != "true"
                && word != "false"
        };
        let entries =
            self.words.chunk_by(|_, next| !is_name(next)).filter(|_| self.answer == Satisfiability::Sat);
        let by_name: HashMap<_, _> = entries.map(|entry| (entry[0].as_str(), &entry[1..])).collect();
        let value = |words: &[String]| {
            let digits =
                Vec::from_iter(words.iter().map(String::as_str).filter(|word| !["-", "/"].contains(word)));
            let size: Rational = digits.join("/").replace("true", "1").replace("false", "0").parse().ok()?;
            Some(if words.iter().any(|word| word == "-") { -size } else { size })
        };
        (0..count).map(|place| value(by_name.get(format!("{letter}{place}").as_str())?)).collect()
    }
}
