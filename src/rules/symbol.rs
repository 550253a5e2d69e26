//! Names that are read at run time. Each is kept once, for as long as the process lives.

use std::fmt;
use std::sync::{LazyLock, PoisonError, RwLock};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

type Interner = LazyLock<RwLock<IndexSet<&'static str, FxBuildHasher>>>;

/// States have a list of their own, so that their numbers stay small.
static STATES: Interner = LazyLock::new(RwLock::default);
static OTHERS: Interner = LazyLock::new(RwLock::default);

fn intern(interner: &Interner, name: &str) -> (usize, &'static str) {
    let mut names = interner.write().unwrap_or_else(PoisonError::into_inner);
    let place = names.get_index_of(name).unwrap_or_else(|| names.insert_full(Box::leak(name.into())).0);
    (place, names[place])
}

/// The name of a rule or of a protocol.
pub fn lasting(name: &str) -> &'static str {
    intern(&OTHERS, name).1
}

/// A state. It is as cheap as a number, and is printed and stored as its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Symbol(u32);

impl Symbol {
    pub fn new(name: &str) -> Self {
        Self(intern(&STATES, name).0 as u32)
    }

    pub fn number(self) -> usize {
        self.0 as usize
    }

    pub fn name(self) -> &'static str {
        STATES.read().unwrap_or_else(PoisonError::into_inner)[self.number()]
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl Serialize for Symbol {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for Symbol {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|name| Self::new(&crate::base::words::printable(&name)))
    }
}
