//! Localisation with vector queries (Section 4, Algorithms 2 and 3).
//!
//! A label less the true position is the agent's *offset*. In each coordinate the initiator takes
//! over the responder's offset if that is larger, so the largest spreads as a one-way epidemic.

use crate::{Protocol, Query, Rational, Rule, Vector, VectorQueries};

/// The initiator raises its label along at least one axis.
pub const RAISE: Rule = "raise";

/// `x_i[j] ← max{x_i[j], x_r[j] − v_ir[j]}`, where `is_larger` decides the maximum.
#[inline(always)]
fn raise(
    initiator: &mut Vector,
    responder: &Vector,
    query: Query<'_, VectorQueries>,
    is_larger: impl Fn(&Rational, &Rational) -> bool,
) -> Option<Rule> {
    let mut rule = None;
    for (axis, (own, other)) in initiator.iter_mut().zip(responder.iter()).enumerate().take(query.dimension())
    {
        let proposed = other - query.component(axis);
        if is_larger(&proposed, own) {
            *own = proposed;
            rule = Some(RAISE);
        }
    }
    rule
}

/// Algorithms 2 and 3. A state is a label, and any labels will do as a start.
#[derive(Clone, Copy, Debug)]
pub struct VectorProtocol;

impl Protocol for VectorProtocol {
    type State = Vector;
    type Queries = VectorQueries;
    const NAME: &'static str = "vector";
    const RULES: &'static [Rule] = &[RAISE];

    #[inline(always)]
    fn interact(&self, u: &mut Vector, v: &mut Vector, query: Query<'_, VectorQueries>) -> Option<Rule> {
        raise(u, v, query, |proposed, own| proposed > own)
    }
}

/// Not in the paper: a variant for noisy queries that ignores corrections up to `tolerance`.
#[derive(Clone, Debug)]
pub struct TolerantVector {
    /// The largest correction along an axis that is ignored.
    pub tolerance: Rational,
}

impl Protocol for TolerantVector {
    type State = Vector;
    type Queries = VectorQueries;
    const NAME: &'static str = "vector";
    const RULES: &'static [Rule] = &[RAISE];

    fn interact(&self, u: &mut Vector, v: &mut Vector, query: Query<'_, VectorQueries>) -> Option<Rule> {
        raise(u, v, query, |proposed, own| proposed - own > self.tolerance)
    }
}
