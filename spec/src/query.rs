use std::marker::PhantomData;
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

/// The measurement of one interaction, worked out only if a rule asks for it.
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
    model: PhantomData<M>,
}

impl<'a, M> Query<'a, M> {
    /// The query between two true positions. An `error` is added to a vector's answer.
    pub fn between(initiator: &'a Vector, responder: &'a Vector, error: Option<&'a Vector>) -> Self {
        Self { initiator, responder, error, was_read: None, model: PhantomData }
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
        self.initiator.squared_distance(self.responder)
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
