//! Proofs for every n that a table does what it claims. `docs/rules.md` has the argument.
//!
//! A proof is first found, and then [checked](check) from scratch. Only that check is trusted, with `net`, `invariant`,
//! `stage` and `smt`, which it uses.

mod invariant;
mod net;
mod refinement;
mod smt;
mod solver;
mod stage;
mod strategy;
#[cfg(test)]
mod tests;
mod weights;
pub mod z3;

pub use self::invariant::Invariant;
use self::net::Net;
pub use self::net::{StateSet, pair};
use self::refinement::Refinement;
pub use self::solver::Solver;
use self::stage::Knowledge;
pub use self::stage::{Assumption, Danger, ProofStep, StatePairs};
pub use self::strategy::Obstacle;
use self::z3::Satisfiability;
use crate::base::{Result, ensure};
use crate::rules::RuleTable;

/// Some queries grow as the product of the states and the transitions.
const MAX_SIZE: usize = 20_000_000;

pub enum Argument {
    /// These steps have been checked.
    Complete(Vec<ProofStep>),
    Stuck(Obstacle),
    /// For this reason.
    Abandoned(String),
}

/// A limit is no error.
pub fn attempt(table: &RuleTable, solver: &Solver<'_>) -> Result<Argument> {
    find_and_check(&Net::of(table), solver)
        .or_else(|error| Ok(Argument::Abandoned(error.into_cut()?.to_string())))
}

fn find_and_check(net: &Net<'_>, solver: &Solver<'_>) -> Result<Argument> {
    if net.states * net.transitions.len() > MAX_SIZE {
        return Ok(Argument::Abandoned(
            "the number of states times that of rules is above 20 million".into(),
        ));
    }
    if let Some(given) = &net.table.given {
        let answer = solver.ask("whether there is any start", &smt::starts(net), "", solver::NEEDED)?.answer;
        ensure!(
            answer != Satisfiability::Unsat,
            "no start of any size satisfies `given: {:.200}`, so there is nothing to prove",
            given.text
        );
    }
    let mut refinement = Refinement::new(net, solver, weights::conserved(net, solver)?);
    Ok(match strategy::argue(&mut refinement, Knowledge::at_first(net))? {
        Ok(steps) if check(net, Knowledge::at_first(net), &steps, solver)? => Argument::Complete(steps),
        Ok(_) => Argument::Abandoned("a proof was found, but its check did not confirm it".into()),
        Err(obstacle) => Argument::Stuck(obstacle),
    })
}

/// Whether these steps finish the proof from what is known.
fn check(net: &Net<'_>, mut known: Knowledge, steps: &[ProofStep], solver: &Solver<'_>) -> Result<bool> {
    for step in steps {
        let is_sound = known.allows(step, net)
            && match step {
                ProofStep::Falls { .. } => true,
                ProofStep::Excludes { danger, invariants } => {
                    let script = smt::question(net, &known, danger, invariants, false);
                    solver.ask("a step on which the proof rests", &script, "", solver::NEEDED)?.answer
                        == Satisfiability::Unsat
                }
                ProofStep::Case { assumption, steps } => {
                    check(net, known.assuming(assumption, true), steps, solver)?
                }
            };
        if !is_sound {
            return Ok(false);
        }
        known.take(step);
    }
    Ok(known.is_finished(net))
}
