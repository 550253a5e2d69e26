//! JSON and JSON Lines. serde_json hands over each value as raw text, so no number passes through a float.

use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use super::node::{Content, MAX_DEPTH, Node, Unparsed};

pub(super) fn parse(text: &str) -> Result<Node, Unparsed> {
    let values = serde_json::Deserializer::from_str(text).into_iter::<&RawValue>();
    let values: Vec<_> = values.collect::<Result<_, _>>().map_err(syntax)?;
    let mut reader = Descent { text, offset: 0, line: 1 };
    let documents: Vec<_> =
        values.into_iter().map(|value| reader.node(value, 0)).collect::<Result<_, _>>()?;
    match documents.windows(2).find(|pair| pair[0].line == pair[1].line || pair[1].text().is_some()) {
        Some(pair) => {
            Err(Unparsed::Syntax(format!("line {} goes on after the end of a value", pair[1].line)))
        }
        None => Ok(Node::of_documents(documents)),
    }
}

fn syntax(error: serde_json::Error) -> Unparsed {
    Unparsed::Syntax(error.to_string())
}

/// Visits the values in the order of the text, and counts the lines on the way.
struct Descent<'a> {
    text: &'a str,
    offset: usize,
    line: usize,
}

impl<'a> Descent<'a> {
    fn node(&mut self, value: &'a RawValue, depth: usize) -> Result<Node, Unparsed> {
        let raw = value.get();
        let offset = raw.as_ptr().addr() - self.text.as_ptr().addr();
        self.line += self.text[self.offset..offset].matches('\n').count();
        self.offset = offset;
        let line = self.line;
        let content = match raw.as_bytes().first() {
            Some(b'[' | b'{') if depth == MAX_DEPTH => return Err(Unparsed::too_deep(line)),
            Some(b'[') => {
                let items: Vec<&RawValue> = serde_json::from_str(raw).map_err(syntax)?;
                Content::List(
                    items.into_iter().map(|item| self.node(item, depth + 1)).collect::<Result<_, _>>()?,
                )
            }
            Some(b'{') => {
                let entries =
                    serde_json::Deserializer::from_str(raw).deserialize_map(AllEntries).map_err(syntax)?;
                let entry = |(key, value): (String, _)| Ok((key.into(), self.node(value, depth + 1)?));
                Content::Map(entries.into_iter().map(entry).collect::<Result<_, _>>()?)
            }
            Some(b'"') => Content::Text(serde_json::from_str::<String>(raw).map_err(syntax)?.into()),
            _ => Content::Text(raw.into()),
        };
        Ok(Node { line, content })
    }
}

/// Keeps a key that stands twice, where a map would lose an agent.
struct AllEntries;

impl<'a> Visitor<'a> for AllEntries {
    type Value = Vec<(String, &'a RawValue)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

/// Finds too deep a nesting in one pass, before any parser has spent time or memory on it.
pub(super) fn is_balanced(text: &str) -> Result<bool, Unparsed> {
    scan(text, |_| {}).map(|depth| depth == 0)
}

/// What Python prints, or JSON with `//` comments, as YAML can read it.
pub(super) fn loosened(text: &str) -> Result<String, Unparsed> {
    let mut loose = String::with_capacity(text.len());
    scan(text, |c| loose.push(c)).map(|_| loose)
}

/// Hands over the text without its comments and with square brackets for round ones, and gives the depth at its end.
fn scan(text: &str, mut keep: impl FnMut(char)) -> Result<usize, Unparsed> {
    let mut depth = 0_usize;
    for (line, number) in text.lines().zip(1..) {
        let (mut quote, mut last, mut characters) = (None, ' ', line.chars().peekable());
        while let Some(c) = characters.next() {
            match (c, quote) {
                ('\\', Some(_)) => [c].into_iter().chain(characters.next()).for_each(&mut keep),
                (_, Some(open)) => {
                    quote = (c != open).then_some(open);
                    keep(c);
                }
                ('"' | '\'', None) => {
                    quote = Some(c);
                    keep(c);
                }
                ('/', None) if characters.peek() == Some(&'/') => break,
                ('#', None) if last.is_whitespace() => break,
                ('[' | '{' | '(', None) if depth == MAX_DEPTH => return Err(Unparsed::too_deep(number)),
                ('[' | '{' | '(', None) => {
                    depth += 1;
                    keep(if c == '(' { '[' } else { c });
                }
                (']' | '}' | ')', None) => {
                    depth = depth.saturating_sub(1);
                    keep(if c == ')' { ']' } else { c });
                }
                _ => keep(if c == '\t' { ' ' } else { c }),
            }
            last = c;
        }
        keep('\n');
    }
    Ok(depth)
}
