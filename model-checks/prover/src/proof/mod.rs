//! From lemmas to verdicts.

mod case;
#[cfg(test)]
pub mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use anyhow::Result;
use serde::Serialize;

pub use case::{Case, Refutation};

use self::case::Examination;
use crate::solver::Solver;

/// After so many cases that stay open, a lemma is given up.
const MAX_OPEN_CASES: usize = 4;

/// A statement about one meeting, or about one function of the geometry.
pub struct Lemma {
    pub name: &'static str,
    pub k: usize,
    pub statement: &'static str,
    pub cases: Vec<Case>,
    /// Marks that some possible path must have, so that the lemma is not vacuous.
    pub reaches: Vec<&'static str>,
}

/// The verdicts are ordered from best to worst, so that the verdict on several things is their maximum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Proved,
    Unknown,
    Refuted,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

#[derive(Clone, Debug, Serialize)]
pub struct LemmaReport {
    pub name: &'static str,
    pub k: usize,
    pub statement: &'static str,
    pub verdict: Verdict,
    /// The cases that were examined, and among them those whose assumptions no inputs meet.
    pub cases: usize,
    pub empty_cases: usize,
    pub paths: usize,
    /// The paths that fail a requirement, and that the solver shows to be impossible.
    pub closed_by_solver: usize,
    pub reached: BTreeSet<&'static str>,
    /// Why the verdict is unknown.
    pub obstacles: Vec<String>,
    pub counterexample: Option<Refutation>,
}

impl Lemma {
    /// Examines the cases on so many threads, up to the first that is refuted. `tick` is called after each.
    pub fn prove(
        &self,
        theorem: &str,
        solver: &Solver,
        threads: usize,
        tick: &(dyn Fn() + Sync),
    ) -> Result<LemmaReport> {
        let (next, end, open) =
            (AtomicUsize::new(0), AtomicUsize::new(self.cases.len()), AtomicUsize::new(0));
        let results = Mutex::new(BTreeMap::new());
        let work = || {
            while let place = next.fetch_add(1, Ordering::Relaxed)
                && place < end.load(Ordering::Relaxed)
            {
                let result = self.cases[place].examine(
                    &format!("{theorem}, lemma {}", self.name),
                    &self.reaches,
                    solver,
                );
                let is_last = |found: &Examination| {
                    found.refutation.is_some()
                        || !found.obstacles.is_empty()
                            && open.fetch_add(1, Ordering::Relaxed) + 1 >= MAX_OPEN_CASES
                };
                if result.as_ref().map_or(true, is_last) {
                    end.fetch_min(place + 1, Ordering::Relaxed);
                }
                results.lock().unwrap_or_else(PoisonError::into_inner).insert(place, result);
                tick();
            }
        };
        std::thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(work))));
        let results = results.into_inner().unwrap_or_else(PoisonError::into_inner).into_values();
        Ok(self.report(results.take(end.into_inner()).collect::<Result<_>>()?))
    }

    fn report(&self, examined: Vec<Examination>) -> LemmaReport {
        let reached: BTreeSet<_> = examined.iter().flat_map(|case| case.reached.iter().copied()).collect();
        let mut obstacles: Vec<_> = examined.iter().flat_map(|case| case.obstacles.iter().cloned()).collect();
        let counterexample = examined.iter().find_map(|case| case.refutation.clone());
        if obstacles.is_empty() && counterexample.is_none() {
            let missing = self.reaches.iter().filter(|mark| !reached.contains(*mark));
            obstacles.extend(
                missing.map(|mark| {
                    format!("no possible path reaches {mark}, so the lemma says nothing about it")
                }),
            );
            obstacles.extend(
                examined
                    .iter()
                    .all(|case| case.is_empty)
                    .then(|| "no inputs meet the lemma's assumptions".into()),
            );
        }
        let is_complete = obstacles.is_empty() && examined.len() == self.cases.len();
        LemmaReport {
            name: self.name,
            k: self.k,
            statement: self.statement,
            verdict: match counterexample {
                Some(_) => Verdict::Refuted,
                None if is_complete => Verdict::Proved,
                None => Verdict::Unknown,
            },
            cases: examined.len(),
            empty_cases: examined.iter().filter(|case| case.is_empty).count(),
            paths: examined.iter().map(|case| case.paths).sum(),
            closed_by_solver: examined.iter().map(|case| case.closed_by_solver).sum(),
            reached,
            obstacles,
            counterexample,
        }
    }
}
