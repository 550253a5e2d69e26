//! The guard against a false declaration that agents are alike. A run on counts shows the problem its agents in an
//! order of its own, so other orders must give the same answers.

use std::panic::{AssertUnwindSafe, catch_unwind};

use spatial_pp_checks::engine::any::{AnyCounts, AnyProblem, AnySnapshot, AnyState};
use spatial_pp_checks::engine::contract::{false_likeness, first_difference, shown};
use spatial_pp_checks::engine::starts::ChosenStart;
use spatial_pp_checks::{Cut, World};

use crate::simulation::short_run::ShortRun;

const SIZES: [usize; 4] = [3, 4, 9, 32];
/// In parallel time.
const LENGTH: usize = 64;

/// Shuffles the configurations of some short runs of a few agents.
pub fn probe(problem: &dyn AnyProblem, start: Option<&str>, whole: &World) -> Result<(), Cut> {
    let short_run = |n: usize| {
        let mut run = ShortRun::new(ChosenStart { problem, name: start }, &whole.sample(n)?).ok()?;
        let (world, start) = (run.world.clone(), run.states.clone());
        let refuse = |who: &str, one: &Vec<AnyState>, other: &Vec<AnyState>| {
            false_likeness(problem.name(), who, &format!("the states {}", shown(one)), &shown(other))
        };
        let mut other_start = start.clone();
        (0..LENGTH * n).find_map(|clock| {
            run.step();
            let ShortRun { states, random, .. } = &mut run;
            let mut shuffled = states.clone();
            random.shuffle(&mut shuffled);
            let of = |states: &[AnyState]| problem.answers(AnySnapshot::new(&world, states), clock % n == 0);
            random.shuffle(&mut other_start);
            if world.goal() != Some(&problem.goal(AnySnapshot::new(&world, &other_start))) {
                return Some(refuse("`goal`", &start, &other_start));
            }
            Some(refuse(&first_difference(&of(states), &of(&shuffled))?, states, &shuffled))
        })
    };
    // A protocol need not work for fewer agents than it was asked about.
    SIZES.into_iter().find_map(|n| catch_unwind(AssertUnwindSafe(|| short_run(n))).ok()?).map_or(Ok(()), Err)
}

/// Reverses a configuration of the run itself.
pub(super) fn reverse(problem: &dyn AnyProblem, world: &World, counts: &AnyCounts) -> Result<(), Cut> {
    if counts.listed.len() == 1 {
        return Ok(());
    }
    let reversed = AnyCounts::new(problem, counts.listed.iter().rev().cloned().collect());
    let of = |counts: &AnyCounts| problem.answers(counts.snapshot(world), true);
    first_difference(&of(counts), &of(&reversed)).map_or(Ok(()), |who| {
        Err(false_likeness(
            problem.name(),
            &who,
            &format!("the states and counts {}", shown(&counts.listed)),
            "the reverse order",
        ))
    })
}
