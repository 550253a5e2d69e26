//! A check of every placement on a grid.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Result, anyhow};
use serde_json::Value;
use spatial_pp_checks::{Limits, Report, Verdict, Watch, World};
use spatial_pp_spec::Vector;

use super::Check;
use crate::base::parallel;
use crate::populations::{Grid, points_text};
use crate::subject::{Purpose, Request, Subject};

/// So many placements are searched in parallel, and then their results are joined in order.
const BATCH: usize = 1024;
/// The searches share the time for a second opinion. Beyond so many, each share is too small to matter.
const MAX_COUNTED: usize = 1 << 17;

/// What the check of a grid covered.
pub struct Sweep {
    pub grid: Grid,
    /// All placements, symmetric ones included.
    pub placements: u64,
    pub searched: u64,
    /// For each rule, the placement on which its witness fires it.
    pub witness_points: Vec<Option<String>>,
}

type Search = (Arc<Subject>, Report<Value>);

/// The last placement that was searched, and the report on the whole grid.
pub(super) fn search(
    check: &Check,
    grid: Grid,
    limits: &Limits,
) -> Result<(Arc<Subject>, Report<Value>, Sweep)> {
    let mut sweep = Sweep { grid, placements: grid.count()?, searched: 0, witness_points: Vec::new() };
    let subject = |points: Vec<Vector>| {
        check.setup.subject(World::new(points).map_err(anyhow::Error::msg)?, Purpose::SearchAllStarts)
    };
    let origin = Vector::from_integers(&vec![0; grid.dimension]);
    let symmetry = subject(vec![origin; grid.agents])?.protocol.symmetry();
    let siblings = grid.placements(symmetry).take(MAX_COUNTED).flatten().count();
    let request = Request { siblings, ..check.request.clone() };

    // Progress is told in placements, whichever stage a single search is in.
    let (done, mut limits) = (Arc::new(AtomicUsize::new(0)), limits.clone());
    if let Some(progress) = limits.progress.take() {
        let done = Arc::clone(&done);
        limits.progress = Some(Arc::new(move |_, _| progress("placements", done.load(Ordering::Relaxed))));
    }
    let search_one = |points: &Vec<Vector>| {
        let subject = subject(points.clone())?;
        let report = subject.protocol.check(&subject, check.seed, &request, &limits)?;
        done.fetch_add(1, Ordering::Relaxed);
        anyhow::Ok((subject, report))
    };

    let (watch, mut placements, mut whole) =
        (Watch::new(&limits), grid.placements(symmetry).peekable(), None);
    while placements.peek().is_some() {
        let batch: Vec<_> = placements.by_ref().take(BATCH).flatten().enumerate().collect();
        let first_failure = AtomicUsize::new(usize::MAX);
        let outcomes = parallel::map(&batch, check.threads, |(place, points)| {
            let outcome = (*place < first_failure.load(Ordering::Relaxed)).then(|| search_one(points));
            if outcome.as_ref().is_some_and(|outcome| !outcome.as_ref().is_ok_and(holds)) {
                first_failure.fetch_min(*place, Ordering::Relaxed);
            }
            Ok(outcome)
        })?;
        for outcome in outcomes.into_iter().flatten() {
            let joined = sweep.join(whole.take(), outcome?);
            if !holds(&joined) {
                return Ok(stopped(joined, sweep));
            }
            whole = Some(joined);
        }
        if let Err(cut) = watch.poll("placements", 0)
            && placements.peek().is_some()
            && let Some((subject, mut report)) = whole
        {
            (report.cut, report.engines) = (Some(cut), Vec::new());
            return Ok(stopped((subject, report), sweep));
        }
    }
    let (subject, report) = whole.ok_or_else(|| anyhow!("the grid has no placements"))?;
    Ok((subject, report, sweep))
}

fn holds((_, report): &Search) -> bool {
    report.verdict() == Verdict::Holds
}

/// Placements are left, so what has held until now is not known to hold on the grid.
fn stopped((subject, mut report): Search, sweep: Sweep) -> (Arc<Subject>, Report<Value>, Sweep) {
    for property in &mut report.properties {
        (property.verdict, property.is_vacuous) = (property.verdict.max(Verdict::Inconclusive), false);
    }
    (subject, report, sweep)
}

impl Sweep {
    /// Adds the next placement to the earlier ones, on all of which everything holds.
    fn join(&mut self, earlier: Option<Search>, (subject, mut report): Search) -> Search {
        self.searched += 1;
        self.witness_points.resize(report.rules.len(), None);
        for (rule, points) in report.rules.iter().zip(&mut self.witness_points) {
            if points.is_none() && rule.witness.is_some() {
                *points = Some(points_text(subject.world.positions()));
            }
        }
        if let Some((_, earlier)) = earlier {
            report.configurations += earlier.configurations;
            report.starts = report.starts.saturating_add(earlier.starts);
            report.engines.retain(|engine| earlier.engines.contains(engine));
            for (property, before) in report.properties.iter_mut().zip(earlier.properties) {
                property.is_vacuous &= before.is_vacuous;
            }
            for (rule, before) in report.rules.iter_mut().zip(earlier.rules) {
                rule.witness = before.witness.or(rule.witness.take());
            }
        }
        (subject, report)
    }
}
