//! The exact figures of a run whose start is drawn. Each goal has a chain of its own.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use spatial_pp_spec::Rational;

use super::{AnyChain, Expectation};
use crate::any::{AnyInstance, AnySnapshot, AnyState};
use crate::search::Watch;
use crate::{Cut, StartSet, Until};

#[allow(missing_docs)]
pub struct Solved {
    pub expectation: Expectation,
    /// How many configurations the chains stand for, and in how many classes if they are lumped.
    pub configurations: Rational,
    pub classes: Option<usize>,
}

/// The least set that has all these starts, of which there are some.
pub fn hull(law: &[(Vec<AnyState>, Rational)]) -> StartSet<AnyState> {
    let states = |agent: usize| IndexSet::<_>::from_iter(law.iter().map(|(start, _)| &start[agent]));
    StartSet::new((0..law[0].0.len()).map(|agent| states(agent).into_iter().cloned().collect()).collect(), "")
}

/// `law` has each start with its chance, and the instance has their [`hull`].
pub fn solve(
    instance: &AnyInstance,
    law: Vec<(Vec<AnyState>, Rational)>,
    until: Until,
    watch: &Arc<Watch>,
) -> Result<Solved, Cut> {
    let mut by_goal = IndexMap::<_, Vec<_>>::new();
    for (start, chance) in law {
        by_goal
            .entry(instance.problem.goal(AnySnapshot::new(&instance.world, &start)))
            .or_default()
            .push((start, chance));
    }
    let (goals, mut whole) = (by_goal.len(), None::<Solved>);
    for (goal, law) in by_goal {
        let part = instance.for_goal(goal, Arc::default(), goals);
        let chain = AnyChain::beginning(&part, Some(law), Arc::clone(watch))?;
        let (mut expectation, (mut configurations, mut classes)) =
            (chain.expectation(until)?, chain.census());
        if let Some(earlier) = whole {
            configurations += earlier.configurations;
            classes = classes.zip(earlier.classes).map(|(own, others)| own + others);
            let Expectation { interactions, probabilities } = earlier.expectation;
            expectation.interactions =
                expectation.interactions.zip(interactions).map(|(own, others)| own + others);
            expectation
                .probabilities
                .iter_mut()
                .zip(probabilities)
                .for_each(|((_, own), (_, others))| *own += others);
        }
        whole = Some(Solved { expectation, configurations, classes });
    }
    Ok(whole.expect("there is a start"))
}
