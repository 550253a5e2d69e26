//! From text to [`Program`]. Every name is resolved here, so that the prover and Coq cannot take it for different things.

use anyhow::{Context, Result, bail, ensure};

use super::syntax::{
    CONSTRUCTORS, Declaration, Name, PRIMITIVES, Pattern, Program, Statement, Term, Type, Variable,
};

const KEYWORDS: [Name; 8] = ["match", "let", "fun", "and", "or", "=>", "if", "that"];

#[derive(Debug)]
enum Tree {
    Word(Name),
    Text(&'static str),
    List(Vec<Tree>),
}
use Tree::{List, Text, Word};

/// The trees up to the next closing bracket or the end, and the text from there on.
fn trees(mut text: &'static str) -> Result<(Vec<Tree>, &'static str)> {
    let mut found = Vec::new();
    loop {
        text = text.trim_start();
        text = match text.chars().next() {
            None | Some(')') => return Ok((found, text)),
            Some(';') => text.split_once('\n').map_or("", |(_, rest)| rest),
            Some('(') => {
                let (inner, rest) = trees(&text[1..])?;
                found.push(List(inner));
                rest.strip_prefix(')').context("a bracket is not closed")?
            }
            Some('"') => {
                let (inner, rest) = text[1..].split_once('"').context("a text is not closed")?;
                // A text becomes a comment in Coq, which a star could end.
                ensure!(!inner.contains('*'), "the text {inner:?} has a star");
                found.push(Text(inner));
                rest
            }
            Some(_) => {
                let end = text.find(|c: char| c.is_whitespace() || "()\";".contains(c)).unwrap_or(text.len());
                found.push(Word(&text[..end]));
                &text[end..]
            }
        };
    }
}

pub fn program(files: &[&'static str]) -> Result<Program> {
    let mut parser = Parser::default();
    for file in files {
        let (declarations, rest) = trees(file)?;
        ensure!(rest.is_empty(), "a bracket is closed that was not opened");
        for tree in &declarations {
            let [Word(kind), Word(name), rest @ ..] = items(tree)? else {
                bail!("{tree:?} declares nothing")
            };
            ensure!(parser.place(checked(name)?).is_none(), "{name} is declared twice");
            let declaration = parser.declaration(kind, name, rest).with_context(|| format!("in {name}"))?;
            parser.program.0.push((name, declaration));
        }
    }
    Ok(parser.program)
}

fn items(tree: &Tree) -> Result<&[Tree]> {
    if let List(items) = tree { Ok(items) } else { bail!("{tree:?} is no list") }
}

/// A word, or a list that begins with one.
fn headed(tree: &Tree) -> Option<(Name, &[Tree])> {
    match tree {
        Word(name) => Some((name, &[])),
        List(items) => match items.as_slice() {
            [Word(name), rest @ ..] if !rest.is_empty() => Some((name, rest)),
            _ => None,
        },
        Text(_) => None,
    }
}

/// A name for a variable or a declaration. It must not hide a word that a primitive is printed with, nor be one of
/// Coq's constructors, which a pattern would match.
fn checked(name: Name) -> Result<Name> {
    let is_plain = name.starts_with(|c: char| c.is_ascii_lowercase())
        && name.chars().all(|c| c.is_ascii_lowercase() || c == '-');
    let is_taken = KEYWORDS.contains(&name)
        || CONSTRUCTORS.iter().any(|(_, coq, _)| *coq == name)
        || PRIMITIVES.iter().any(|(_, own, coq)| {
            *own == name || coq.split([' ', '(']).any(|word| word == name.replace('-', "_"))
        });
    ensure!(is_plain && !is_taken, "{name} cannot be a name");
    Ok(name)
}

#[derive(Default)]
struct Parser {
    program: Program,
    scope: Vec<Name>,
    /// The definition that is being read, and whether it has named itself.
    current: Option<(Name, bool)>,
}

impl Parser {
    fn place(&self, name: &str) -> Option<usize> {
        self.program.0.iter().position(|(own, _)| *own == name)
    }

    /// The number of fields of a constructor.
    fn fields(&self, name: &str) -> Option<usize> {
        let declared = self.program.0.iter().flat_map(|(_, declaration)| match declaration {
            Declaration::Data(constructors) => constructors.as_slice(),
            _ => &[],
        });
        let builtin = CONSTRUCTORS.iter().map(|&(own, _, fields)| (own, fields));
        let mut all = builtin.chain(declared.map(|(own, fields)| (*own, fields.len())));
        all.find(|(own, _)| *own == name).map(|(_, fields)| fields)
    }

    fn declaration(&mut self, kind: &str, name: Name, rest: &[Tree]) -> Result<Declaration> {
        self.scope.clear();
        self.current = (kind == "define").then_some((name, false));
        Ok(match (kind, rest) {
            ("data", [_, ..]) => {
                let constructor = |tree| {
                    let (name, fields) = headed(tree).context("a constructor has no name")?;
                    let is_plain = name.len() > 1 && name.starts_with(|c: char| c.is_ascii_uppercase());
                    let is_new = self.fields(name).is_none() && !["True", "False"].contains(&name);
                    ensure!(is_plain && is_new, "{name} cannot be a new constructor");
                    Ok((name, self.types(fields)?))
                };
                Declaration::Data(rest.iter().map(constructor).collect::<Result<_>>()?)
            }
            ("given", [kind, Text(text)]) => Declaration::Given(self.kind(kind)?, text),
            ("define", [parameters, result, body]) => Declaration::Definition {
                parameters: self.variables(parameters)?,
                result: self.kind(result)?,
                body: self.term(body)?,
                is_recursive: self.current == Some((name, true)),
            },
            ("lemma", [Text(text), variables, premises, conclusion]) => Declaration::Lemma(Statement {
                text,
                variables: self.variables(variables)?,
                premises: self.terms(items(premises)?)?,
                conclusion: self.term(conclusion)?,
            }),
            ("record", [_, ..]) => {
                let lemma = |tree: &Tree| {
                    let place = if let Word(name) = tree { self.place(name) } else { None };
                    let is_lemma = |&place: &usize| matches!(self.program.0[place].1, Declaration::Lemma(_));
                    place.filter(is_lemma).with_context(|| format!("{tree:?} is no lemma"))
                };
                Declaration::Record(rest.iter().map(lemma).collect::<Result<_>>()?)
            }
            _ => bail!("this is no form of {kind}"),
        })
    }

    fn types(&self, trees: &[Tree]) -> Result<Vec<Type>> {
        trees.iter().map(|tree| self.kind(tree)).collect()
    }

    fn kind(&self, tree: &Tree) -> Result<Type> {
        let (name, parts) = headed(tree).with_context(|| format!("{tree:?} is no type"))?;
        match (name, parts.len(), self.place(name)) {
            (_, 0, Some(place)) if matches!(self.program.0[place].1, Declaration::Data(_)) => {
                Ok(Type::Declared(name, place))
            }
            ("nat" | "rational" | "real" | "prop" | "point" | "any", 0, None)
            | ("list" | "option", 1, None)
            | ("pair", 2, None)
            | ("->", 2.., None) => Ok(Type::Builtin(name, self.types(parts)?)),
            _ => bail!("{tree:?} is no type"),
        }
    }

    /// Reads a variable with its type, and brings it into scope.
    fn variable(&mut self, tree: &Tree) -> Result<Variable> {
        let [Word(name), kind] = items(tree)? else { bail!("{tree:?} is no variable with a type") };
        self.scope.push(checked(name)?);
        Ok((name, self.kind(kind)?))
    }

    fn variables(&mut self, tree: &Tree) -> Result<Vec<Variable>> {
        items(tree)?.iter().map(|item| self.variable(item)).collect()
    }

    fn pattern(&mut self, tree: &Tree) -> Result<Pattern> {
        match headed(tree) {
            Some((name, parts)) if self.fields(name) == Some(parts.len()) => Ok(Pattern::Construct(
                name,
                parts.iter().map(|part| self.pattern(part)).collect::<Result<_>>()?,
            )),
            Some((name, [])) => {
                self.scope.push(if name == "_" { "" } else { checked(name)? });
                Ok(Pattern::Variable(name))
            }
            _ => bail!("{tree:?} is no pattern"),
        }
    }

    fn arm(&mut self, pattern: &Tree, body: &Tree) -> Result<(Pattern, Term)> {
        let outer = self.scope.len();
        let arm = (self.pattern(pattern)?, self.term(body)?);
        self.scope.truncate(outer);
        Ok(arm)
    }

    fn terms(&mut self, trees: &[Tree]) -> Result<Vec<Term>> {
        trees.iter().map(|tree| self.term(tree)).collect()
    }

    fn term(&mut self, tree: &Tree) -> Result<Term> {
        let (head, rest) = headed(tree).with_context(|| format!("{tree:?} is no term"))?;
        let primitive =
            PRIMITIVES.iter().find(|(_, own, coq)| *own == head && coq.matches('$').count() == rest.len());
        Ok(match (head, rest) {
            ("True", []) => Term::All(Vec::new()),
            ("False", []) => Term::Any(Vec::new()),
            ("and", [_, ..]) => Term::All(self.terms(rest)?),
            ("or", [_, ..]) => Term::Any(self.terms(rest)?),
            ("=>", [p, q]) => Term::If([self.term(p)?, self.term(q)?, Term::All(Vec::new())].into()),
            ("if", [p, q, r]) => Term::If([self.term(p)?, self.term(q)?, self.term(r)?].into()),
            ("that", [Text(text), p]) => Term::Worded(text, self.term(p)?.into()),
            ("let", [name @ Word(_), value, body]) => {
                Term::Match(self.term(value)?.into(), vec![self.arm(name, body)?])
            }
            ("match", [value, arms @ ..]) => {
                let value = self.term(value)?;
                let arm = |tree| match items(tree)? {
                    [pattern, body] => self.arm(pattern, body),
                    _ => bail!("{tree:?} is no pattern with a term"),
                };
                Term::Match(value.into(), arms.iter().map(arm).collect::<Result<_>>()?)
            }
            ("fun", [variable, body]) => {
                let function = Term::Function(self.variable(variable)?, self.term(body)?.into());
                self.scope.pop();
                function
            }
            _ if self.fields(head) == Some(rest.len()) => Term::Construct(head, self.terms(rest)?),
            (_, []) => self.word(head)?,
            _ => match primitive {
                Some(&(primitive, ..)) => Term::Primitive(primitive, self.terms(rest)?),
                None => Term::Apply(self.word(head)?.into(), self.terms(rest)?),
            },
        })
    }

    fn word(&mut self, word: Name) -> Result<Term> {
        if let Some(place) = self.scope.iter().rposition(|own| *own == word) {
            return Ok(Term::Local(word, place));
        }
        if let Some((_, is_recursive)) = self.current.as_mut().filter(|(own, _)| *own == word) {
            *is_recursive = true;
            return Ok(Term::Global(word, self.program.0.len()));
        }
        let number = match word.strip_suffix(".0") {
            Some(digits) => digits.parse().map(Term::Real),
            None => word.parse().map(Term::Natural),
        };
        let global = self.place(word).map(|place| Term::Global(word, place));
        global.or(number.ok()).with_context(|| format!("{word} is not declared, or has other arguments"))
    }
}
