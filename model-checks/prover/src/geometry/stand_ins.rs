//! What the rules get for `Contacts` and for `Projection`. Each can do all that the real type can, and more.

use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use super::{Contact, Label, Misfit};
use crate::path;

/// The contract of the real `Contacts`, which the lemma `contacts` proves: `insert` adds the contact somewhere,
/// unless it finds an equal one. Comparing labels would multiply the paths, so each place is tried.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Contacts(pub Vec<Contact>);

impl Contacts {
    pub fn insert(&mut self, contact: Contact) -> bool {
        if path::is_concrete() {
            let mut real = super::contacts::Contacts::from(std::mem::take(&mut self.0));
            let is_new = real.insert(contact);
            self.0 = real.to_vec();
            return is_new;
        }
        let may_be_held =
            is_hidden() || self.iter().any(|held| super::space::are_equal(&held.label, &contact.label));
        let is_found = may_be_held && path::either();
        if !is_found {
            let place = (0..self.len()).find(|_| path::either()).unwrap_or(self.len());
            self.0.insert(place, contact);
        }
        !is_found
    }
}

impl Deref for Contacts {
    type Target = [Contact];

    fn deref(&self) -> &[Contact] {
        &self.0
    }
}

impl fmt::Debug for Contacts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The real projection, unless the lemma has called [`hide_geometry`].
pub enum Projection<'a> {
    Real(Box<super::Projection<'a>>),
    Hidden { dimension: usize, contacts: usize },
}

/// Lets every projection on this path give any answer, whatever its contacts are.
pub fn hide_geometry() {
    path::with(|context| context.path.hides_geometry = true);
}

fn is_hidden() -> bool {
    path::with(|context| context.path.hides_geometry)
}

fn any_answer() -> bool {
    path::choose([false, true])
}

impl<'a> Projection<'a> {
    pub fn new(
        contacts: impl Iterator<Item = &'a Contact> + Clone,
        dimension: usize,
    ) -> Result<Self, Misfit> {
        match is_hidden() {
            true if any_answer() => Ok(Self::Hidden { dimension, contacts: contacts.count() }),
            true => Err(Misfit),
            false => super::Projection::new(contacts, dimension).map(|real| Self::Real(Box::new(real))),
        }
    }

    pub fn position(&self) -> Option<Label> {
        match self {
            Self::Real(real) => real.position(),
            Self::Hidden { dimension, .. } => any_answer().then(|| super::any_label("found", *dimension).0),
        }
    }

    pub fn spans(&self, axes: usize) -> bool {
        match self {
            Self::Real(real) => real.spans(axes),
            Self::Hidden { .. } => any_answer(),
        }
    }

    pub fn independent_contacts(&self) -> usize {
        match self {
            Self::Real(real) => real.independent_contacts(),
            Self::Hidden { contacts, .. } => path::choose(0..=*contacts),
        }
    }

    pub fn on_next_axis(&self) -> Label {
        match self {
            Self::Real(real) => real.on_next_axis(),
            Self::Hidden { dimension, .. } => super::any_label("opened", *dimension).0,
        }
    }
}

impl<'a> Deref for Projection<'a> {
    type Target = super::Projection<'a>;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Real(real) => real,
            Self::Hidden { .. } => path::unsupported("this use of a hidden projection"),
        }
    }
}
