//! Reads a formula, by recursive descent. It also takes the signs of Peregrine, and those that a paper prints.

use super::condition::{Condition, MAX_COEFFICIENT, Term};
use super::reader::{LineReader, RESERVED};
use crate::base::Result;

const MAX_DEPTH: usize = 64;
const MINUS: [&str; 3] = ["-", "−", "–"];
const COMPARISONS: [&str; 11] = ["%=_", "<=", "≤", ">=", "≥", "!=", "≠", "==", "=", "<", ">"];
const TOO_LARGE: &str = "a number in a formula can be at most 10^15 in size";

/// Gives the place of the state with this name, which stands where the reader is.
pub type Naming<'a> = &'a mut dyn FnMut(&str, LineReader<'_>) -> Result<usize>;

/// A bracket may hold either.
enum Expression {
    Number(Term),
    Truth(Condition),
}

struct FormulaParser<'a, 'b> {
    reader: LineReader<'a>,
    state: Naming<'b>,
    depth: usize,
    /// The numbers that have been read, and how many counts, of which n is one.
    numbers: Vec<LineReader<'a>>,
    counts: usize,
    lone_numbers: Vec<LineReader<'a>>,
}

/// The formula that fills the rest of the line, and the places of the numbers that it compares with numbers alone.
pub fn parse<'a>(reader: LineReader<'a>, state: Naming<'_>) -> Result<(Condition, Vec<LineReader<'a>>)> {
    let mut parser =
        FormulaParser { reader, state, depth: 0, numbers: Vec::new(), counts: 0, lone_numbers: Vec::new() };
    let parsed = parser.disjunction()?;
    let condition = parser.truth(parsed)?;
    parser.reader.end("`and`, `or` or ").map(|()| (condition, parser.lone_numbers))
}

type Level<'a, 'b> = fn(&mut FormulaParser<'a, 'b>) -> Result<Expression>;

impl<'a, 'b> FormulaParser<'a, 'b> {
    /// For what has just been read.
    fn truth(&self, parsed: Expression) -> Result<Condition> {
        match parsed {
            Expression::Truth(condition) => Ok(condition),
            Expression::Number(_) => Err(self.reader.expected("an operator such as `+`, `*`, `==` or `>=`")),
        }
    }

    /// For what began at `start`.
    fn number(parsed: Expression, start: LineReader<'_>) -> Result<Term> {
        match parsed {
            Expression::Number(term) => Ok(term),
            Expression::Truth(_) => Err(start.error("expected a number, but this is true or false")),
        }
    }

    fn operand(&mut self, level: Level<'a, 'b>) -> Result<Term> {
        let start = self.reader;
        Self::number(level(self)?, start)
    }

    fn nested(&mut self, level: Level<'a, 'b>) -> Result<Expression> {
        let depth = self.depth;
        self.descend()?;
        level(self).inspect(|_| self.depth = depth)
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            Err(self.reader.error("a formula can be nested at most 64 deep"))
        } else {
            Ok(())
        }
    }

    fn joined(
        &mut self,
        (word, signs): (&str, &[&str]),
        level: Level<'a, 'b>,
        join: fn(Vec<Condition>) -> Condition,
    ) -> Result<Expression> {
        let (mut last, mut parts) = (level(self)?, Vec::new());
        loop {
            let mut ahead = self.reader;
            let goes_on = ahead.keyword(word) || ahead.sign(signs).is_some();
            if !goes_on && parts.is_empty() {
                return Ok(last);
            }
            parts.push(self.truth(last)?);
            if !goes_on {
                return Ok(Expression::Truth(join(parts)));
            }
            self.reader = ahead;
            last = level(self)?;
        }
    }

    fn disjunction(&mut self) -> Result<Expression> {
        self.joined(("or", &["||", "∨"]), Self::conjunction, Condition::Any)
    }

    fn conjunction(&mut self) -> Result<Expression> {
        self.joined(("and", &["&&", "∧"]), Self::negation, Condition::All)
    }

    fn negation(&mut self) -> Result<Expression> {
        if !self.reader.keyword("not") && self.reader.sign(&["!", "¬"]).is_none() {
            return self.comparison();
        }
        let inner = self.nested(Self::negation)?;
        Ok(Expression::Truth(self.truth(inner)?.negated()))
    }

    fn comparison(&mut self) -> Result<Expression> {
        let (numbers, counts) = (self.numbers.len(), self.counts);
        let (start, left) = (self.reader, self.sum()?);
        let Some(sign) = self.reader.sign(&COMPARISONS) else { return Ok(left) };
        let modulus = (sign == "%=_").then(|| self.modulus(Self::atom)).transpose()?;
        let (left, right) = (Self::number(left, start)?, self.operand(Self::sum)?);
        if self.counts == counts {
            self.lone_numbers.extend(self.numbers.drain(numbers..));
        }
        let [low, high] = if matches!(sign, ">" | "<=" | "≤") { [right, left] } else { [left, right] };
        let difference = low.plus(-1, high).ok_or_else(|| start.error(TOO_LARGE))?;
        Ok(Expression::Truth(match sign {
            "<" | ">" => Condition::IsNegative(difference),
            "<=" | "≤" | ">=" | "≥" => Condition::IsNegative(difference).negated(),
            "!=" | "≠" => Condition::IsZero(difference).negated(),
            _ => Condition::IsZero(modulus.into_iter().fold(difference, Term::modulo)),
        }))
    }

    fn sum(&mut self) -> Result<Expression> {
        let (start, mut sum) = (self.reader, self.product()?);
        while let Some(sign) = self.reader.sign(&["+"]).or_else(|| self.reader.sign(&MINUS)) {
            let total = Self::number(sum, start)?
                .plus(if sign == "+" { 1 } else { -1 }, self.operand(Self::product)?);
            sum = Expression::Number(total.ok_or_else(|| start.error(TOO_LARGE))?);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Expression> {
        let (start, depth, mut product) = (self.reader, self.depth, self.atom()?);
        while !self.reader.rest.starts_with("%=_")
            && let Some(sign) = self.reader.sign(&["*", "·", "×", "%"])
        {
            let left = Self::number(product, start)?;
            product = Expression::Number(if sign == "%" {
                self.descend()?;
                left.modulo(self.modulus(Self::atom)?)
            } else {
                let (place, right) = (self.reader, self.operand(Self::atom)?);
                let (factor, term) = match (left.as_constant(), right.as_constant()) {
                    (Some(factor), _) => (factor, right),
                    (_, Some(factor)) => (factor, left),
                    _ => return Err(place.expected("a constant, since a formula must be linear")),
                };
                Term::default().plus(factor, term).ok_or_else(|| start.error(TOO_LARGE))?
            });
        }
        self.depth = depth;
        Ok(product)
    }

    fn modulus(&mut self, level: Level<'a, 'b>) -> Result<i64> {
        let start = self.reader;
        self.operand(level)?
            .as_constant()
            .filter(|&modulus| modulus > 0)
            .ok_or_else(|| start.expected("a constant above 0"))
    }

    fn atom(&mut self) -> Result<Expression> {
        let start = self.reader;
        if self.reader.sign(&MINUS).is_some() {
            let negative = Term::default().plus(-1, Self::number(self.nested(Self::atom)?, start)?);
            return negative.map(Expression::Number).ok_or_else(|| start.error(TOO_LARGE));
        }
        if self.reader.sign(&["("]).is_some() {
            let inner = self.nested(Self::disjunction)?;
            return self.reader.sign(&[")"]).map(|_| inner).ok_or_else(|| self.reader.expected("`)`"));
        }
        let name = match self.reader.word() {
            Some("C") if self.reader.sign(&["["]).is_some() => self.bracketed()?,
            Some("n") => {
                self.counts += 1;
                return Ok(Expression::Number(Term { agents: 1, ..Term::default() }));
            }
            Some(digits) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                self.numbers.push(start);
                let constant = digits.parse().ok().filter(|&constant| constant <= MAX_COEFFICIENT);
                return Ok(Expression::Number(Term {
                    constant: constant.ok_or_else(|| start.error(TOO_LARGE))?,
                    ..Term::default()
                }));
            }
            Some(name) if !name.starts_with(char::is_alphabetic) => {
                return Err(start.error(&format!("expected a number or a name; write C[{name:.30}] for a state that begins with no letter, or use `*` for a product")));
            }
            Some(name) if !RESERVED.contains(&name) => name,
            _ => return Err(start.expected("a number, a state, `n` or `(`")),
        };
        self.counts += 1;
        Ok(Expression::Number(Term { counts: [((self.state)(name, start)?, 1)].into(), ..Term::default() }))
    }

    /// The name after `C[`. In JSON it may have brackets of its own.
    fn bracketed(&mut self) -> Result<&'a str> {
        let mut open = 1;
        let closes = |character| {
            open += i32::from(character == '[') - i32::from(character == ']');
            open == 0
        };
        let length = self.reader.rest.find(closes).filter(|&length| length > 0);
        let length = length.ok_or_else(|| self.reader.expected("a state and `]`"))?;
        let name = self.reader.take(length).trim_end();
        self.reader.take(1);
        Ok(name)
    }
}
