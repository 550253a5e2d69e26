//! Reads a rule file, line by line. `docs/rules.md` describes the format.

use std::collections::BTreeMap;

use spatial_pp_checks::engine::spelling;
use spatial_pp_spec::Rational;

use super::formula;
use super::reader::{LineReader, is_in_name};
use super::table::{Arrow, RuleTable, Specification, StateNames, Stated};
use crate::base::{InContext, Result, bail, values};

const VERSION: &str = "1";
const LEADER: &str = "leader";
const KEYS: [&str; 8] = ["start", LEADER, "correct", "yes", "computes", "given", "silent", "format"];
const ARROWS: [&str; 4] = ["->", "→", "⟶", "↦"];

/// The lines of a file without their comments, each with its number.
pub fn lines(text: &str) -> impl Iterator<Item = LineReader<'_>> {
    let lines = text.lines().flat_map(|line| line.split('\r')).zip(1..);
    lines
        .map(|(line, number)| LineReader::new(line.split('#').next().unwrap_or_default(), number))
        .filter(|reader| !reader.rest.is_empty())
}

/// What the lines so far have said.
#[derive(Default)]
struct RuleFile<'a> {
    states: StateNames,
    arrows: Vec<Arrow>,
    /// The beginning of the line with each key.
    keys: BTreeMap<&'static str, LineReader<'a>>,
    lists: BTreeMap<&'static str, Vec<usize>>,
    formulas: BTreeMap<&'static str, Stated>,
    /// Where a formula compares numbers alone. One that is a state's name was surely meant as its count.
    lone_numbers: Vec<LineReader<'a>>,
    may_go_on: bool,
}

pub fn parse(text: &str) -> Result<RuleTable> {
    let mut file = RuleFile::default();
    for line in lines(text) {
        let mut ahead = line;
        match ahead.word().filter(|_| ahead.sign(&[":"]).is_some()) {
            Some(key) => file.read_key(key, line, ahead)?,
            None => file.read_arrow(line)?,
        }
    }
    file.finish()
}

fn named(states: &mut StateNames, name: &str, place: LineReader<'_>) -> Result<usize> {
    if !name.chars().all(is_in_name) {
        return Err(
            place.error("expected the name of a state, which has only letters, digits and underscores")
        );
    }
    states.mention(name, place.number).map_err(|limit| place.error(&limit))
}

impl<'a> RuleFile<'a> {
    fn state(&mut self, reader: &mut LineReader<'_>) -> Result<usize> {
        let place = *reader;
        named(&mut self.states, reader.word().ok_or_else(|| place.expected("the name of a state"))?, place)
    }

    fn read_arrow(&mut self, mut reader: LineReader<'_>) -> Result<()> {
        let (is_key, a) = (KEYS.iter().any(|key| { reader }.keyword(key)), self.state(&mut reader)?);
        let sign = reader
            .sign(&["+", ","])
            .ok_or_else(|| reader.expected(if is_key { "`:`" } else { "`+` or `,` between two states" }))?;
        let b = self.state(&mut reader)?;
        reader.sign(&ARROWS).ok_or_else(|| reader.expected("`->` after two states"))?;
        let c = self.state(&mut reader)?;
        reader
            .sign(&[sign])
            .ok_or_else(|| reader.expected(&format!("`{sign}` and a second state, as before the arrow")))?;
        let d = self.state(&mut reader)?;
        let chance = if reader.keyword("with") {
            let chance = values::amount(reader.rest).ok().filter(|chance| *chance <= Rational::ONE);
            chance.ok_or_else(|| {
                reader.expected("a chance from 0 to 1, such as 1/3 or 0.25, and then nothing")
            })?
        } else {
            reader.end("`with` or ").map(|()| Rational::ONE)?
        };
        self.arrows.push(Arrow {
            before: [a, b],
            after: [c, d],
            is_symmetric: sign == "+",
            chance,
            line: reader.number,
        });
        Ok(())
    }

    /// `reader` is after the colon.
    fn read_key(&mut self, given: &str, line: LineReader<'a>, mut reader: LineReader<'a>) -> Result<()> {
        let unknown = || {
            line.error(&format!(
                "there is no key `{given:.30}`{}; expected one of {}",
                spelling::suggestion(given, &KEYS),
                KEYS.join(", ")
            ))
        };
        let key = spelling::find(given, &KEYS).ok_or_else(unknown)?;
        if let Some(earlier) = self.keys.insert(key, line) {
            return Err(line
                .error(&format!("expected `{key}:` only once, and line {} has it already", earlier.number)));
        }
        match key {
            "correct" | "computes" | "given" => {
                let (condition, lone_numbers) =
                    formula::parse(reader, &mut |name, place| named(&mut self.states, name, place))?;
                self.lone_numbers.extend(lone_numbers);
                self.formulas.insert(key, Stated { text: reader.rest.into(), condition });
            }
            "silent" if ["yes", "no"].contains(&reader.rest) => self.may_go_on = reader.rest == "no",
            "silent" => return Err(reader.expected("just `yes` or `no`")),
            "format" if reader.rest == VERSION => {}
            "format" => return Err(reader.expected("1, the only format that this release reads")),
            LEADER => {
                let state = self.state(&mut reader)?;
                self.lists.insert(key, reader.end("").map(|()| vec![state])?);
            }
            _ => {
                let mut list = indexmap::IndexSet::new();
                while !reader.rest.is_empty() || list.is_empty() && key == "start" {
                    list.insert(self.state(&mut reader)?);
                    reader.sign(&[","]);
                }
                self.lists.insert(key, list.into_iter().collect());
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<RuleTable> {
        for place in &self.lone_numbers {
            if let Some(name) = { *place }.word().filter(|name| self.states.0.contains_key(*name)) {
                return Err(place.error(&format!(
                    "expected a count in this comparison; for that of the state {name}, write C[{name}]"
                )));
            }
        }
        let starts = self
            .lists
            .remove("start")
            .context("expected a line such as `start: A B`, with the states in which agents start")?;
        let at = |key: &str, message: &str| self.keys[key].error(message);
        let specification = match (
            self.formulas.remove("correct"),
            self.formulas.remove("computes"),
            self.lists.remove("yes"),
        ) {
            (Some(formula), None, None) => Specification::Correct(formula),
            (None, Some(predicate), Some(yes)) => {
                let mut says_yes = vec![false; self.states.len()];
                yes.into_iter().for_each(|state| says_yes[state] = true);
                Specification::Computes { predicate, says_yes }
            }
            (Some(_), ..) => {
                return Err(at(
                    "correct",
                    "expected either `correct:`, or `yes:` with `computes:`, but the file has both",
                ));
            }
            (None, Some(_), None) => {
                return Err(at("computes", "expected a line `yes:` too, with the states that answer yes"));
            }
            (None, None, Some(_)) => {
                return Err(at("yes", "expected a line `computes:` too, with the predicate"));
            }
            (None, None, None) => bail!(
                "expected a line that says what is correct, such as `correct: L == 1`, or `yes:` with `computes:`"
            ),
        };
        Ok(RuleTable {
            states: self.states,
            arrows: self.arrows,
            starts,
            leader: self.lists.get(LEADER).map(|list| list[0]),
            specification,
            given: self.formulas.remove("given"),
            needs_silence: !self.may_go_on,
        })
    }
}
