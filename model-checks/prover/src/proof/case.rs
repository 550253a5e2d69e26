//! One case of a lemma: all its paths, and the solver's word on those that fail.

use std::collections::BTreeSet;

use anyhow::Result;
use serde::Serialize;

use crate::path::{self, Context, Stop};
use crate::solver::{Answer, Number, Script, Solver};

/// After so many paths that stay open, a case is given up.
const MAX_OPEN_PATHS: usize = 4;
/// A case with more paths than this is taken never to end.
const MAX_PATHS: usize = 1_000_000;

pub struct Case {
    name: String,
    body: Box<dyn Fn() + Send + Sync>,
    shape: Vec<bool>,
}

/// Inputs for which a requirement fails.
#[derive(Clone, Debug, Serialize)]
pub struct Refutation {
    pub case: String,
    pub requirement: String,
    pub values: serde_json::Map<String, serde_json::Value>,
    /// The values are rational, and the requirement fails again on the real arithmetic.
    pub replayed: bool,
    /// What happened in that concrete run.
    pub story: Vec<String>,
}

#[derive(Default)]
pub(super) struct Examination {
    pub paths: usize,
    pub closed_by_solver: usize,
    /// No path is possible, because the assumptions contradict each other.
    pub is_empty: bool,
    /// The solver could not say whether one of the paths to the end is possible.
    is_doubtful: bool,
    pub reached: BTreeSet<&'static str>,
    pub obstacles: Vec<String>,
    pub refutation: Option<Refutation>,
}

impl Case {
    pub fn new(name: impl Into<String>, body: impl Fn() + Send + Sync + 'static) -> Self {
        Self { name: name.into(), body: Box::new(body), shape: Vec::new() }
    }

    /// The part of the case that has this [shape](path::shapes).
    pub fn after(self, shape: Vec<bool>) -> Self {
        Self { shape, ..self }
    }

    pub(super) fn examine(
        &self,
        lemma: &str,
        wanted: &[&'static str],
        solver: &Solver,
    ) -> Result<Examination> {
        let (mut found, mut failure) = (Examination { is_empty: true, ..Examination::default() }, Ok(()));
        path::explore(&self.body, &self.shape, |context, outcome| {
            failure = self.visit(context, outcome, (lemma, wanted), solver, &mut found);
            if found.paths > MAX_PATHS {
                found.obstacles.push(format!("{}: there are more than {MAX_PATHS} paths", self.name));
            }
            failure.is_ok() && found.refutation.is_none() && found.obstacles.len() < MAX_OPEN_PATHS
        });
        if found.is_empty && found.is_doubtful {
            found.is_empty = false;
            found.obstacles.push(format!(
                "{}: the solver does not decide whether any inputs meet the assumptions",
                self.name
            ));
        }
        failure.map(|()| found)
    }

    fn visit(
        &self,
        context: &Context,
        outcome: Result<(), Stop>,
        (lemma, wanted): (&str, &[&'static str]),
        solver: &Solver,
        found: &mut Examination,
    ) -> Result<()> {
        if outcome == Err(Stop::Excluded) {
            return Ok(());
        }
        found.paths += 1;
        let script = || Script::new(&context.path.facts.all, &context.variables);
        // Counters and geometry share no variables. Asked apart, each question serves all paths that have it.
        let is_possible = |purpose: &str| -> Result<Answer> {
            let mut all = Answer::Sat;
            for part in context.path.facts.independent_parts(&context.variables) {
                let purpose = format!("{lemma}, {}: {purpose}", self.name);
                match solver.check(&Script::new(&part, &context.variables), &purpose)? {
                    Answer::Unsat => return Ok(Answer::Unsat),
                    Answer::Unknown => all = Answer::Unknown,
                    Answer::Sat => {}
                }
            }
            Ok(all)
        };
        let (Err(Stop::Failed(what) | Stop::Unsupported(what)), is_failure) =
            (&outcome, matches!(outcome, Err(Stop::Failed(_))))
        else {
            // Nothing can go wrong on this path. The solver is asked only to show that the case is not vacuous.
            let is_news =
                context.path.marks.iter().any(|mark| wanted.contains(mark) && !found.reached.contains(mark));
            match (found.is_empty || is_news)
                .then(|| is_possible("sat shows that a path to the end is possible"))
                .transpose()?
            {
                Some(Answer::Sat) => {
                    found.is_empty = false;
                    found.reached.extend(context.path.marks.iter().filter(|mark| wanted.contains(mark)));
                }
                Some(Answer::Unknown) => found.is_doubtful = true,
                _ => {}
            }
            return Ok(());
        };
        let obstacle = match is_possible(&format!("unsat rules out a path that fails at: {what}"))? {
            Answer::Unsat => {
                found.closed_by_solver += 1;
                return Ok(());
            }
            _ if !is_failure => what.clone(),
            Answer::Unknown => format!("the solver does not decide whether {what}"),
            Answer::Sat => {
                found.refutation = self.refute(context, what, &script(), solver)?;
                format!(
                    "a path on which it is false that {what} is not ruled out, but the numbers found for it are outside the lemma, or do not fail when they are run"
                )
            }
        };
        found.is_empty = false;
        found.obstacles.extend(found.refutation.is_none().then(|| format!("{}: {obstacle}", self.name)));
        Ok(())
    }

    /// `None` if the failing path may be one that only an abstraction has: the numbers pass when they are run, or
    /// one that the code would hold is irrational.
    fn refute(
        &self,
        context: &Context,
        requirement: &str,
        script: &Script,
        solver: &Solver,
    ) -> Result<Option<Refutation>> {
        let Some(model) = solver.model(script)? else { return Ok(None) };
        // An input that the path does not mention may be anything, and a concrete run takes 1.
        let shown = |name: &String| match model.iter().find(|(own, _)| own == name) {
            Some((_, Number::Rational(value))) => value.to_string(),
            Some((_, Number::About(value))) => {
                format!("about {}", spatial_pp_spec::Surd::from(value.clone()).decimal(6))
            }
            None => "1".into(),
        };
        let values = context.path.inputs.iter().map(|name| (name.clone(), shown(name).into())).collect();
        let refutation = Refutation {
            case: self.name.clone(),
            requirement: requirement.into(),
            values,
            replayed: false,
            story: Vec::new(),
        };
        let rational = model.iter().map(|(name, value)| match value {
            Number::Rational(value) => Some((name.clone(), value.clone())),
            Number::About(_) => None,
        });
        let Some(rational) = rational.collect() else {
            let is_outside = |(name, value): &(String, Number)| {
                matches!(value, Number::About(_)) && script.rationals.contains(name)
            };
            return Ok((!model.iter().any(is_outside)).then_some(refutation));
        };
        Ok(match path::replay(&self.body, &context.path, rational) {
            (Err(Stop::Failed(requirement)), story) => {
                Some(Refutation { requirement, replayed: true, story, ..refutation })
            }
            _ => None,
        })
    }
}
