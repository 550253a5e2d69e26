//! The exact figures of a run, over its starts. Each goal has a chain of its own.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use spatial_pp_spec::Rational;

use super::rounding::Rounding;
use super::survival::{Horizon, Survival};
use super::{AnyChain, Expectation};
use crate::any::{AnyInstance, AnySnapshot, AnyState};
use crate::search::Watch;
use crate::search::fast::system::System;
use crate::{Cut, StartSet, Until};

/// Starts, each with its chance.
type Law = Vec<(Vec<AnyState>, Rational)>;

#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct ExactInquiry {
    pub until: Until,
    /// Solve in floating point.
    pub is_approximate: bool,
    /// Give the distribution of the time too.
    pub horizon: Option<Horizon>,
}

#[allow(missing_docs)]
pub struct Solved {
    pub expectation: Expectation,
    /// How many configurations the chains stand for, and in how many classes if they are lumped.
    pub configurations: Rational,
    pub classes: Option<usize>,
    /// A bound for every figure of the expectation, if those are not exact.
    pub relative_error: Option<f64>,
    pub worst_start: Option<Vec<AnyState>>,
    /// For t = 0, 1, … as far as was asked, the chance that a run needs more than t interactions.
    pub survival: Vec<f64>,
}

/// The least set that has all these starts, of which there are some.
pub fn hull(law: &[(Vec<AnyState>, Rational)]) -> StartSet<AnyState> {
    let states = |agent: usize| IndexSet::<_>::from_iter(law.iter().map(|(start, _)| &start[agent]));
    StartSet::new((0..law[0].0.len()).map(|agent| states(agent).into_iter().cloned().collect()).collect(), "")
}

/// With a `law`, this gives the mean over its starts, and the instance has their [`hull`]. Without, it gives the
/// worst of the instance's starts, or `None` if it admits none.
pub fn solve(
    instance: &AnyInstance,
    law: Option<Law>,
    inquiry: ExactInquiry,
    watch: &Arc<Watch>,
) -> Result<Option<Solved>, Cut> {
    let (ExactInquiry { until, is_approximate, horizon }, is_worst) = (inquiry, law.is_none());
    let mut by_goal = IndexMap::<_, Law>::new();
    for (start, chance) in law.map_or_else(|| every_start(instance, watch), Ok)? {
        by_goal
            .entry(instance.problem.goal(AnySnapshot::new(&instance.world, &start)))
            .or_default()
            .push((start, chance));
    }
    let (goals, rounding) = (by_goal.len(), is_approximate.then(Rounding::default));
    let (mut whole, mut survival) = (None::<Solved>, Survival::default());
    for (goal, law) in by_goal {
        let (chain, starts) =
            AnyChain::beginning(&instance.for_goal(goal, Arc::default(), goals), law, Arc::clone(watch))?;
        let (figures, (configurations, classes)) = (chain.figures(until, rounding.as_ref())?, chain.census());
        if horizon.is_some() {
            survival.add(&chain, until)?;
        }
        for (node, (start, chance)) in starts.into_iter().zip(&chain.starts).enumerate() {
            let own = if is_worst { figures.of(node) } else { figures.of(node).times(chance) };
            match &mut whole {
                None => {
                    whole = Some(Solved {
                        expectation: own,
                        configurations: Rational::ZERO,
                        classes: Some(0),
                        relative_error: None,
                        worst_start: is_worst.then_some(start),
                        survival: Vec::new(),
                    });
                }
                Some(whole) if !is_worst => whole.expectation.add(own),
                Some(whole) => {
                    if whole.expectation.keep_worse(own, until) {
                        whole.worst_start = Some(start);
                    }
                }
            }
        }
        let whole = whole.as_mut().expect("a goal has a start");
        whole.configurations += configurations;
        whole.classes = whole.classes.zip(classes).map(|(earlier, own)| earlier + own);
    }
    let Some(whole) = whole else { return Ok(None) };
    let survival = horizon.map_or(Ok(Vec::new()), |horizon| survival.follow(horizon, is_worst, watch))?;
    Ok(Some(Solved { relative_error: rounding.map(|rounding| rounding.relative_error()), survival, ..whole }))
}

/// One start of each class that a check covers. Their chances mean nothing.
fn every_start(instance: &AnyInstance, watch: &Watch) -> Result<Law, Cut> {
    let mut law = Vec::new();
    for part in instance.by_goal() {
        let (mut system, mut classes) = (System::new(&part), Vec::new());
        system.for_each_start(watch, |start| {
            watch.admit(classes.len()).map(|()| classes.push(start.to_vec()))
        })?;
        law.extend(classes.iter().map(|class| (system.states(class), Rational::ONE)));
    }
    Ok(law)
}
