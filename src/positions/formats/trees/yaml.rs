//! YAML, built from the parser's events, so that scalars stay text and aliases can be counted.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use saphyr_parser::{Event, Parser};

use super::node::{Content, MAX_DEPTH, Node, Unparsed};

/// Written out, the aliases may take so many times the file's size, and so many bytes more.
const ALIAS_FACTOR: usize = 10;
const ALIAS_ALLOWANCE: usize = 1 << 20;
/// Mending adds at most about so many spaces to a line.
const MAX_MARGIN: usize = 24;

/// A node with its depth, and about the bytes that it would take with all aliases written out.
#[derive(Clone)]
struct Weighed {
    node: Node,
    depth: usize,
    bytes: usize,
}

/// A list or a map whose end is still to come.
struct Unfinished {
    line: usize,
    anchor: usize,
    is_map: bool,
    children: Vec<Node>,
    depth: usize,
    bytes: usize,
}

pub(super) fn parse(text: &str) -> Result<Node, Unparsed> {
    parse_strictly(text).or_else(|unparsed| match unparsed {
        Unparsed::Syntax(_) => parse_strictly(&mended(text)).map_err(|_| unparsed),
        limit => Err(limit),
    })
}

/// Without two things that the standard forbids and common programs take: OpenCV's first line, and lines within
/// brackets that stand no deeper than their key.
fn mended(text: &str) -> String {
    let (mut mended, mut open, mut margin) = (String::new(), 0_usize, 0);
    for line in text.lines() {
        if open == 0 {
            margin = line.chars().take(MAX_MARGIN).take_while(|c| " -".contains(*c)).count() + 1;
        }
        let line = if line.starts_with("%YAML:") { "" } else { line };
        mended.extend([&" ".repeat(if open > 0 { margin } else { 0 }), line, "\n"]);
        let unquoted = line.split(['"', '\'']).step_by(2).flat_map(str::chars).take_while(|&c| c != '#');
        open = unquoted.fold(open, |open, c| {
            (open + usize::from("[{".contains(c))).saturating_sub(usize::from("]}".contains(c)))
        });
    }
    mended
}

fn parse_strictly(text: &str) -> Result<Node, Unparsed> {
    let (mut open, mut anchors, mut documents) =
        (Vec::<Unfinished>::new(), HashMap::<usize, Weighed>::new(), Vec::new());
    let mut allowance = ALIAS_FACTOR * text.len() + ALIAS_ALLOWANCE;
    for event in Parser::new_from_str(text) {
        let (event, span) = event.map_err(|error| {
            Unparsed::Syntax(format!(
                "{} at line {} column {}",
                error.info(),
                error.marker().line(),
                error.marker().col() + 1
            ))
        })?;
        let line = span.start.line();
        let (done, anchor) = match event {
            Event::SequenceStart(anchor, _) | Event::MappingStart(anchor, _) => {
                if open.len() == MAX_DEPTH {
                    return Err(Unparsed::too_deep(line));
                }
                let is_map = matches!(event, Event::MappingStart(..));
                open.push(Unfinished { line, anchor, is_map, children: Vec::new(), depth: 1, bytes: 2 });
                continue;
            }
            Event::SequenceEnd | Event::MappingEnd => {
                let Some(Unfinished { line, anchor, is_map, children, depth, bytes }) = open.pop() else {
                    continue;
                };
                let content = if is_map { map(&children)? } else { Content::List(children.into()) };
                (Weighed { node: Node { line, content }, depth, bytes }, anchor)
            }
            Event::Scalar(text, _, anchor, _) => {
                let bytes = text.len() + 2;
                (
                    Weighed { node: Node { line, content: Content::Text(text.into()) }, depth: 0, bytes },
                    anchor,
                )
            }
            Event::Alias(anchor) => {
                let target = anchors.get(&anchor).ok_or_else(|| {
                    Unparsed::Limit(format!("line {line}: an alias stands inside its own anchor"))
                })?;
                allowance = allowance.checked_sub(target.bytes).ok_or_else(|| {
                    Unparsed::Limit(format!("line {line}: written out, the aliases would be more than {ALIAS_FACTOR} times the file and 1 MiB, which is the limit"))
                })?;
                if open.len() + target.depth > MAX_DEPTH {
                    return Err(Unparsed::too_deep(line));
                }
                (Weighed { node: Node { line, ..target.node.clone() }, ..*target }, 0)
            }
            _ => continue,
        };
        // The parser numbers anchors from 1.
        if anchor > 0 {
            anchors.insert(anchor, done.clone());
        }
        match open.last_mut() {
            Some(parent) => {
                (parent.depth, parent.bytes) = (parent.depth.max(done.depth + 1), parent.bytes + done.bytes);
                parent.children.push(done.node);
            }
            None => documents.extend((!done.node.is_blank()).then_some(done.node)),
        }
    }
    Ok(Node::of_documents(documents))
}

/// Keys and values take turns. `<<` adds the entries of other maps that this one lacks.
fn map(children: &[Node]) -> Result<Content, Unparsed> {
    let (mut entries, mut merged) = (Vec::<(Rc<str>, Node)>::new(), Vec::new());
    for pair in children.chunks_exact(2) {
        match &pair[0].content {
            Content::Text(key) if &**key == "<<" => {
                merged.extend(pair[1].items().iter().chain([&pair[1]]).flat_map(Node::entries))
            }
            Content::Text(key) => entries.push((Rc::clone(key), pair[1].clone())),
            _ => {
                return Err(Unparsed::Syntax(format!("the key at line {} is a list or a map", pair[0].line)));
            }
        }
    }
    if !merged.is_empty() {
        let mut keys: HashSet<_> = entries.iter().map(|(key, _)| Rc::clone(key)).collect();
        entries.extend(merged.into_iter().filter(|(key, _)| keys.insert(Rc::clone(key))).cloned());
    }
    Ok(Content::Map(entries.into()))
}
