use std::borrow::Borrow;
use std::marker::PhantomData;
use std::panic::RefUnwindSafe;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Rational, Vector};

/// What an interaction reveals.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum QueryKind {
    /// The agents measure nothing.
    Nothing,
    /// Both agents learn how far apart they are.
    Distance,
    /// The agents learn the vector from the initiator to the responder.
    Vector,
}

/// One of [`NoQueries`], [`DistanceQueries`] and [`VectorQueries`].
pub trait QueryModel: Copy {
    /// The same as a value, for code that does not know the type.
    const KIND: QueryKind;
}

/// Classic population protocols.
#[derive(Clone, Copy)]
pub enum NoQueries {}

/// The distance query model: both agents learn how far apart they are.
#[derive(Clone, Copy)]
pub enum DistanceQueries {}

/// The vector query model. It presumes that all agents share the directions of their axes.
#[derive(Clone, Copy)]
pub enum VectorQueries {}

impl QueryModel for NoQueries {
    const KIND: QueryKind = QueryKind::Nothing;
}

impl QueryModel for DistanceQueries {
    const KIND: QueryKind = QueryKind::Distance;
}

impl QueryModel for VectorQueries {
    const KIND: QueryKind = QueryKind::Vector;
}

/// Answers a coin, given its chance of heads.
type Toss<'a> = dyn Fn(&Rational) -> bool + Sync + RefUnwindSafe + 'a;

/// The measurement of one interaction, worked out only if a rule asks for it, and the interaction's [coins](Self::coin).
/// It answers the query of its model and no other:
///
/// ```compile_fail
/// use spatial_pp_spec::{DistanceQueries, Query};
/// fn cheat(query: Query<'_, DistanceQueries>) { query.vector(); }
/// ```
#[derive(Clone, Copy)]
pub struct Query<'a, M> {
    initiator: &'a Vector,
    responder: &'a Vector,
    error: Option<&'a Vector>,
    was_read: Option<&'a AtomicBool>,
    toss: Option<&'a Toss<'a>>,
    model: PhantomData<M>,
}

impl<'a, M> Query<'a, M> {
    /// The query between two true positions. An `error` is added to its answer: to the vector, or as a single
    /// number to the square of the distance.
    pub fn between(initiator: &'a Vector, responder: &'a Vector, error: Option<&'a Vector>) -> Self {
        Self { initiator, responder, error, was_read: None, toss: None, model: PhantomData }
    }

    /// The same query, whose coins are answered by `toss`. That is given the chance of heads, which is above 0 and
    /// below 1. You need this only to call a rule by hand.
    #[inline(always)]
    pub fn with_coins(self, toss: &'a (dyn Fn(&Rational) -> bool + Sync + RefUnwindSafe + 'a)) -> Self {
        Self { toss: Some(toss), ..self }
    }

    /// Tosses a coin that both agents see. It shows heads, which is true, with exactly this chance. A search follows
    /// both answers, `expect` weighs them, and a run draws one from its seed.
    ///
    /// One meeting may toss up to 64 coins. A chance of 0 or 1 tosses none.
    ///
    /// ```
    /// use spatial_pp_spec::{NoQueries, Query, Rational, Rule};
    ///
    /// fn lossy_rumour(knows: &mut bool, other_knows: &mut bool, query: Query<NoQueries>) -> Option<Rule> {
    ///     let learns = *other_knows && !*knows && query.coin(Rational::fraction(1, 3));
    ///     *knows |= learns;
    ///     learns.then_some("learn")
    /// }
    /// ```
    ///
    /// # Panics
    /// If the chance is not from 0 to 1, or if the query was made by hand and not [given coins](Self::with_coins).
    #[track_caller]
    pub fn coin(&self, chance: impl Borrow<Rational>) -> bool {
        let chance = chance.borrow();
        assert!(
            !chance.is_negative() && *chance <= Rational::ONE,
            "the chance of a coin must be from 0 to 1, not {chance}"
        );
        if chance.is_zero() || *chance == Rational::ONE {
            return !chance.is_zero();
        }
        self.toss.expect("the rule tosses a coin, and this query has none; see `Query::with_coins`")(chance)
    }

    /// A number that is uniform on `0..count`. It is made of about log₂ `count` [coins](Self::coin).
    ///
    /// # Panics
    /// If `count` is 0, and where `coin` does.
    #[track_caller]
    pub fn uniform(&self, count: u64) -> u64 {
        assert!(count > 0, "a uniform choice needs at least one number to choose from");
        let (mut least, mut left) = (0, count);
        while left > 1 {
            let lower = left / 2;
            if self.coin(Rational::fraction(lower.into(), left.into())) {
                left = lower;
            } else {
                (least, left) = (least + lower, left - lower);
            }
        }
        least
    }

    /// The same query, which sets `was_read` if the rule asks for its answer.
    #[doc(hidden)]
    pub fn watched(self, was_read: &'a AtomicBool) -> Self {
        Self { was_read: Some(was_read), ..self }
    }

    #[inline(always)]
    fn note_reading(&self) {
        if let Some(was_read) = self.was_read {
            was_read.store(true, Ordering::Relaxed);
        }
    }
}

impl Query<'_, DistanceQueries> {
    /// The square of the distance between the two agents. Unlike the distance, it is rational.
    pub fn squared_distance(self) -> Rational {
        self.note_reading();
        let exact = self.initiator.squared_distance(self.responder);
        match self.error.and_then(|error| error.first()) {
            None => exact,
            Some(error) => exact + error,
        }
    }
}

impl Query<'_, VectorQueries> {
    /// From the initiator to the responder.
    pub fn vector(self) -> Vector {
        (0..self.dimension()).map(|axis| self.component(axis)).collect()
    }

    /// The number of coordinates that the vector has.
    #[inline(always)]
    pub fn dimension(self) -> usize {
        self.initiator.len().min(self.responder.len())
    }

    /// One coordinate of [`vector`](Self::vector).
    ///
    /// # Panics
    /// If `axis` is not below the dimension.
    #[inline(always)]
    pub fn component(self, axis: usize) -> Rational {
        self.note_reading();
        let (to, from) = (&self.responder[axis], &self.initiator[axis]);
        match self.error.and_then(|error| error.get(axis)) {
            None => to - from,
            Some(error) => to - from + error,
        }
    }
}
