//! What JSON and YAML both give. A number stays the text that spells it.

use std::rc::Rc;

use crate::positions::decimals::is_blank;

pub(super) const MAX_DEPTH: usize = 64;

/// A clone shares the content, so an alias of YAML costs nothing until it is read.
#[derive(Clone)]
pub(super) struct Node {
    pub line: usize,
    pub content: Content,
}

#[derive(Clone)]
pub(super) enum Content {
    Text(Rc<str>),
    List(Rc<[Node]>),
    Map(Rc<[(Rc<str>, Node)]>),
}

/// Why a text gives no tree.
pub(super) enum Unparsed {
    /// It may be in another format.
    Syntax(String),
    Limit(String),
}

impl Unparsed {
    pub fn too_deep(line: usize) -> Self {
        Self::Limit(format!(
            "line {line}: lists and maps are nested more than {MAX_DEPTH} deep, which is the limit"
        ))
    }
}

impl Node {
    /// One document as it is, and several as a list.
    pub fn of_documents(mut documents: Vec<Self>) -> Self {
        if documents.len() == 1 {
            documents.remove(0)
        } else {
            Self { line: 1, content: Content::List(documents.into()) }
        }
    }

    pub fn text(&self) -> Option<&str> {
        if let Content::Text(text) = &self.content { Some(text.trim()) } else { None }
    }

    pub fn is_map(&self) -> bool {
        matches!(self.content, Content::Map(_))
    }

    /// Empty unless it is a list.
    pub fn items(&self) -> &[Self] {
        if let Content::List(items) = &self.content { items } else { &[] }
    }

    /// Empty unless it is a map.
    pub fn entries(&self) -> &[(Rc<str>, Self)] {
        if let Content::Map(entries) = &self.content { entries } else { &[] }
    }

    /// The items of a list, or the values of a map.
    pub fn children(&self) -> impl Iterator<Item = &Self> + Clone {
        self.items().iter().chain(self.entries().iter().map(|(_, value)| value))
    }

    pub fn len(&self) -> usize {
        self.items().len() + self.entries().len()
    }

    pub fn is_blank(&self) -> bool {
        self.len() == 0 && self.text().is_none_or(is_blank)
    }

    /// Whether it is a list or a map of nothing but text.
    pub fn is_flat(&self) -> bool {
        self.len() > 0 && self.children().all(|child| child.text().is_some())
    }
}
