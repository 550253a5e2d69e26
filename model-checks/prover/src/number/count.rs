//! Symbolic counters, so that one proof covers every deadline, buffer and value of log n.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Add;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Rational;
use crate::path;

pub const ZERO: Count = Count::Constant(super::real_count::ZERO);
pub const ONE: Count = Count::Constant(super::real_count::ONE);

pub const MAX: Rational = Rational::integer(u32::MAX as i128);

/// A `u32`. It must be `Copy`, so a symbolic one is a place in the path's list of counts.
#[derive(Clone, Copy)]
pub enum Count {
    Constant(u32),
    Symbolic(usize),
}

/// For integers, a < b means a + 1 ≤ b. The solver works with reals, so it is told that.
pub fn is_less(a: &Rational, b: &Rational) -> bool {
    let is_less = a < b;
    path::assume(!is_less || a + Rational::ONE <= *b);
    is_less
}

impl Count {
    /// A natural number as a counter. A lemma's premises must see to it that it fits.
    pub fn holding(value: Rational) -> Self {
        path::require(!is_less(&MAX, &value), "the lemma's counters fit 32 bits");
        Self::of(value)
    }

    fn of(value: Rational) -> Self {
        path::with(|context| {
            context.path.counts.push(value);
            Self::Symbolic(context.path.counts.len() - 1)
        })
    }

    pub fn value(self) -> Rational {
        match self {
            Self::Constant(value) => i64::from(value).into(),
            Self::Symbolic(place) => path::with(|context| context.path.counts[place].clone()),
        }
    }

    fn saturated(value: Rational) -> Self {
        Self::of(if is_less(&MAX, &value) { MAX } else { value })
    }

    pub fn saturating_add(self, other: u32) -> Self {
        Self::saturated(self.value() + Self::Constant(other).value())
    }

    pub fn saturating_mul(self, other: u32) -> Self {
        Self::saturated(self.value() * Self::Constant(other).value())
    }
}

/// An overflow would panic or wrap, depending on the build. A path on which one happens must be impossible.
impl Add<u32> for Count {
    type Output = Self;

    fn add(self, other: u32) -> Self {
        let sum = self.value() + Self::Constant(other).value();
        assert!(!is_less(&MAX, &sum), "a counter overflows");
        Self::of(sum)
    }
}

impl PartialEq for Count {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Count {}

impl Ord for Count {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.value(), other.value()) {
            (a, b) if is_less(&a, &b) => Ordering::Less,
            (a, b) if is_less(&b, &a) => Ordering::Greater,
            _ => Ordering::Equal,
        }
    }
}

/// Each operator splits a path in two, where `cmp` would split it in three.
impl PartialOrd for Count {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    fn lt(&self, other: &Self) -> bool {
        is_less(&self.value(), &other.value())
    }

    fn gt(&self, other: &Self) -> bool {
        other.lt(self)
    }

    fn le(&self, other: &Self) -> bool {
        !other.lt(self)
    }

    fn ge(&self, other: &Self) -> bool {
        !self.lt(other)
    }
}

impl Hash for Count {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.value().hash(state);
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.value().fmt(f)
    }
}

impl Serialize for Count {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.value().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        u32::deserialize(deserializer).map(Self::Constant)
    }
}
