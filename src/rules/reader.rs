//! A place in one line of a rule file, and the errors that point at it.

use crate::base::words::printable;
use crate::base::{Error, Result};

/// An error shows so many characters on either side of its place.
const CONTEXT: usize = 60;

/// In a formula, these words never stand for a state.
pub const RESERVED: [&str; 4] = ["n", "and", "or", "not"];

#[derive(Clone, Copy)]
pub struct LineReader<'a> {
    line: &'a str,
    /// From 1. A formula in JSON has 0, since its line is not known.
    pub number: usize,
    /// What is left of the line. It begins with no white space.
    pub rest: &'a str,
}

pub fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl<'a> LineReader<'a> {
    pub fn new(line: &'a str, number: usize) -> Self {
        let line = line.trim_end();
        Self { line, number, rest: line.trim_start() }
    }

    /// Takes so many bytes.
    pub fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start();
        taken
    }

    /// Takes the first of these signs that comes next.
    pub fn sign(&mut self, signs: &[&str]) -> Option<&'a str> {
        signs.iter().find(|sign| self.rest.starts_with(**sign)).map(|sign| self.take(sign.len()))
    }

    pub fn word(&mut self) -> Option<&'a str> {
        let length = self.rest.find(|character| !is_in_name(character)).unwrap_or(self.rest.len());
        (length > 0).then(|| self.take(length))
    }

    /// Takes this word if it comes next.
    pub fn keyword(&mut self, keyword: &str) -> bool {
        let mut ahead = *self;
        let is_next = ahead.word() == Some(keyword);
        if is_next {
            *self = ahead;
        }
        is_next
    }

    /// `others` lists what could have come in place of the end.
    pub fn end(&self, others: &str) -> Result<()> {
        if self.rest.is_empty() {
            Ok(())
        } else {
            Err(self.expected(&format!("{others}the end of the line")))
        }
    }

    pub fn expected(&self, what: &str) -> Error {
        let found = self.rest.split_whitespace().next().map(|word| format!("`{word:.30}`"));
        self.error(&format!(
            "expected {what}, but found {}",
            found.as_deref().unwrap_or("the end of the line")
        ))
    }

    pub fn error(&self, message: &str) -> Error {
        let before = Vec::from_iter(self.line[..self.line.len() - self.rest.len()].chars());
        let shown = String::from_iter(&before[before.len().saturating_sub(CONTEXT)..]);
        let line = if self.number == 0 { String::new() } else { format!("line {}, ", self.number) };
        Error::Input(format!(
            "{line}column {}: {}\n  {}\n  {}^",
            before.len() + 1,
            printable(message),
            printable(&format!("{shown}{:.CONTEXT$}", self.rest)),
            " ".repeat(shown.chars().count())
        ))
    }
}
