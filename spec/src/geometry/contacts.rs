use std::ops::Deref;

use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::Label;
use crate::Rational;

/// What a blue agent learns from a green one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Contact {
    /// The square of the distance that was measured to the green agent.
    pub squared_distance: Rational,
    /// The green agent's label.
    pub label: Label,
}

/// A set of contacts: the order in which they were made is no part of a state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "Vec<Contact>")]
pub struct Contacts(SmallVec<[Contact; 2]>);

impl Contacts {
    /// Whether the contact was new.
    pub fn insert(&mut self, contact: Contact) -> bool {
        let place = self.0.binary_search(&contact).err();
        place.map(|place| self.0.insert(place, contact)).is_some()
    }
}

impl Deref for Contacts {
    type Target = [Contact];

    #[inline]
    fn deref(&self) -> &[Contact] {
        &self.0
    }
}

impl From<Vec<Contact>> for Contacts {
    fn from(mut contacts: Vec<Contact>) -> Self {
        contacts.sort();
        contacts.dedup();
        Self(contacts.into())
    }
}
