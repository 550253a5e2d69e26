//! What the rules get for `Contacts` and for `Projection`. Each can do all that the real type can, and more.

use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use super::{Contact, Label, Misfit};
use crate::path;

/// The contract of the real `Contacts`, which the lemma `contacts` proves: `insert` adds the contact somewhere,
/// unless it finds an equal one. Sorting would multiply the paths, and no lemma depends on the order.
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
        let is_found =
            self.iter().any(|held| super::space::are_equal(&held.label, &contact.label)) && path::either();
        self.0.extend((!is_found).then_some(contact));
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
pub struct Projection<'a>(Option<super::Projection<'a>>);

/// Lets every projection on this path give every answer. A lemma that survives this holds for any contacts
/// whatever, however many and from whichever frames.
pub fn hide_geometry() {
    path::with(|context| context.path.hides_geometry = true);
}

fn any_answer() -> bool {
    path::choose([false, true])
}

impl<'a> Projection<'a> {
    pub fn new(
        contacts: impl Iterator<Item = &'a Contact> + Clone,
        dimension: usize,
    ) -> Result<Self, Misfit> {
        match path::with(|context| context.path.hides_geometry) {
            true if any_answer() => Ok(Self(None)),
            true => Err(Misfit),
            false => super::Projection::new(contacts, dimension).map(|real| Self(Some(real))),
        }
    }

    pub fn position(&self) -> Option<Label> {
        self.0
            .as_ref()
            .map_or_else(|| any_answer().then(|| super::any_label("found", 1).0), |real| real.position())
    }

    pub fn spans(&self, axes: usize) -> bool {
        self.0.as_ref().map_or_else(any_answer, |real| real.spans(axes))
    }

    pub fn independent_contacts(&self) -> usize {
        self.0.as_ref().map_or_else(|| path::choose([0, usize::MAX]), |real| real.independent_contacts())
    }

    pub fn on_next_axis(&self) -> Label {
        self.0.as_ref().map_or_else(|| super::any_label("opened", 1).0, |real| real.on_next_axis())
    }
}

impl<'a> Deref for Projection<'a> {
    type Target = super::Projection<'a>;

    fn deref(&self) -> &Self::Target {
        self.0.as_ref().unwrap_or_else(|| path::unsupported("this use of a hidden projection"))
    }
}
