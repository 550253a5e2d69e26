//! What the rules get for `Contacts` and for `Query`.

use std::borrow::Borrow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use serde::{Deserialize, Serialize};

use super::contacts::Contacts as Real;
use super::{Contact, Vector};
use crate::{DistanceQueries, NoQueries, Rational, VectorQueries, path};

/// The real `Contacts` but for `insert`, since comparing labels would multiply the paths. It adds the contact at any
/// place, or may refuse one whose label is held. The lemma `contacts` proves that the real one does no more.
#[derive(Clone, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Contacts(Real);

impl Contacts {
    pub fn in_order(contacts: Vec<Contact>) -> Self {
        Self(Real::in_order(contacts))
    }

    pub fn insert(&mut self, contact: Contact) -> bool {
        if path::is_concrete() {
            return self.0.insert(contact);
        }
        let mut held = self.as_stored();
        let may_be_held = super::outline::outlined_dimension().is_some()
            || held.iter().any(|held| super::stored::are_equal(&held.label, &contact.label));
        let is_found = may_be_held && path::either();
        if !is_found {
            held.insert((0..held.len()).find(|_| path::either()).unwrap_or(held.len()), contact);
            *self = Self::in_order(held);
        }
        !is_found
    }
}

impl Deref for Contacts {
    type Target = Real;

    fn deref(&self) -> &Real {
        &self.0
    }
}

impl fmt::Debug for Contacts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_stored().fmt(f)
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
