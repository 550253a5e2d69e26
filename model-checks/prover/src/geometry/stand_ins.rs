//! What the rules get for `Contacts` and for `Query`.

use std::borrow::Borrow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use super::{Contact, Vector};
use crate::{DistanceQueries, NoQueries, Rational, VectorQueries, path};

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
        let may_be_held = super::outline::outlined_dimension().is_some()
            || self.iter().any(|held| super::stored::are_equal(&held.label, &contact.label));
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

/// The answer to a query, without the positions behind it. So what is proved of a rule cannot rest on them.
#[derive(Clone, Copy)]
pub struct Query<'a, M>(&'a [Rational], PhantomData<M>);

impl<M> Query<'_, M> {
    pub fn coin(&self, _: impl Borrow<Rational>) -> bool {
        path::unsupported("a coin")
    }
}

impl Query<'_, NoQueries> {
    pub const NOTHING: Self = Self(&[], PhantomData);
}

impl<'a> Query<'a, DistanceQueries> {
    pub fn apart(squared_distance: &'a Rational) -> Self {
        Self(std::slice::from_ref(squared_distance), PhantomData)
    }

    pub fn squared_distance(self) -> Rational {
        self.0[0].clone()
    }
}

impl<'a> Query<'a, VectorQueries> {
    pub fn along(vector: &'a [Rational]) -> Self {
        Self(vector, PhantomData)
    }

    pub fn vector(self) -> Vector {
        self.0.iter().cloned().collect()
    }

    pub fn dimension(self) -> usize {
        self.0.len()
    }

    pub fn component(self, axis: usize) -> Rational {
        self.0[axis].clone()
    }
}
