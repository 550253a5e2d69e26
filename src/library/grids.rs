//! A check of every placement on a grid.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value;
use spatial_pp_checks::engine::{Watch, spelling};
use spatial_pp_checks::{Engine, Limits, Random, Report, Symmetry, Verdict, World};
use spatial_pp_spec::Vector;

use crate::base::parallel;
use crate::base::{Error, InContext, Result};
use crate::populations::{Grid, points_text};
use crate::subject::{Purpose, Request, Setup, Subject};

/// So many placements are searched in parallel, and then their results are joined in order.
pub(super) const BATCH: usize = 1024;
/// The symmetry of an unguarded problem is tested on one in so many of the placements that are searched.
const UNGUARDED_STRIDE: usize = 32;

/// What the check of a grid covered.
pub struct Coverage {
    pub grid: Grid,
    pub symmetry: Symmetry,
    /// All placements, symmetric ones included.
    pub placements: u64,
    pub searched: u64,
    /// Those of them that a range leaves disconnected. No protocol can succeed there, so they are left out.
    pub disconnected: u64,
    /// For each rule, the placement on which its witness fires it.
    pub witness_points: Vec<Option<String>>,
}

type Search = (Arc<Subject>, Report<Value>);

/// The symmetry by which placements are skipped.
pub(super) fn symmetry(setup: &Setup, request: &Request, any: &Subject) -> Symmetry {
    let symmetry = if request.keeps_agents_apart { Symmetry::None } else { any.protocol.problem.symmetry() };
    // A graph tells the followers apart.
    if setup.settings.graph.is_some() { symmetry.min(Symmetry::Isometries) } else { symmetry }
}

/// No protocol can succeed where a range leaves the population in pieces.
pub(super) fn is_left_out(placed: &Subject) -> bool {
    placed.settings.range.is_some() && placed.world.disconnection().is_some()
}

/// The last placement that was searched, and the report on the whole grid.
pub(super) fn search(
    (setup, request): (&Setup, &Request),
    (seed, threads): (u64, usize),
    grid: Grid,
    limits: &Limits,
) -> Result<(Arc<Subject>, Report<Value>, Coverage)> {
    let placements = grid.count()?;
    let of = |points: Vec<Vector>| {
        setup.subject(World::new(points).map_err(Error::Input)?, Purpose::SearchAllStarts)
    };
    let first = of(grid.all_in_one_place())?;
    let problem = &first.protocol.problem;
    let symmetry = symmetry(setup, request, &first);
    let mut coverage =
        Coverage { grid, symmetry, placements, searched: 0, disconnected: 0, witness_points: Vec::new() };
    let request = Request { siblings: grid.roughly_searched(symmetry), ..request.clone() };
    let threads = if limits.single_thread { 1 } else { threads };
    let compared_every = if problem.is_unguarded() { UNGUARDED_STRIDE } else { 1 };

    // Progress is told in placements, whichever stage a single search is in.
    let (done, mut limits) = (Arc::new(AtomicUsize::new(0)), limits.clone());
    if let Some(progress) = limits.progress.take() {
        let done = Arc::clone(&done);
        limits.progress = Some(Arc::new(move |_, _| progress("placements", done.load(Ordering::Relaxed))));
    }
    let search_one = |number: usize, points: &Vec<Vector>| {
        let subject = of(points.clone())?;
        if is_left_out(&subject) {
            return Ok(None);
        }
        let report = subject.protocol.check(&subject, seed, &request, &limits)?;
        if symmetry != Symmetry::None
            && number.is_multiple_of(compared_every)
            && report.verdict() == Verdict::Holds
        {
            let image = of(grid.some_image(points, symmetry, &mut Random::new(0, &[number as u64])))?;
            let request = Request { engines: vec![Engine::Graph], ..request.clone() };
            require_alike(
                (&subject, &report),
                (&image, &image.protocol.check(&image, seed, &request, &limits)?),
            )?;
        }
        done.fetch_add(1, Ordering::Relaxed);
        Ok::<_, Error>(Some((subject, report)))
    };
    // If properties were asked for by name, the search goes on until one of those fails.
    let is_wanted = |name| {
        request.properties.is_empty()
            || request.properties.iter().any(|wanted| spelling::is_same(wanted, name))
    };
    let is_last = |(_, report): &Search| {
        report.cut.is_some()
            || report.properties.iter().any(|each| each.verdict != Verdict::Holds && is_wanted(each.name))
    };

    let (watch, mut placements, mut whole) =
        (Watch::new(&limits), grid.placements(symmetry).peekable(), None);
    while placements.peek().is_some() {
        let batch: Vec<_> = placements.by_ref().take(BATCH).flatten().enumerate().collect();
        let end = AtomicUsize::new(usize::MAX);
        let outcomes = parallel::map(&batch, threads, |(place, (points, _))| {
            let outcome = (*place < end.load(Ordering::Relaxed))
                .then(|| search_one(coverage.searched as usize + place, points));
            if outcome.as_ref().is_some_and(|outcome| {
                outcome.as_ref().map_or(true, |search| search.as_ref().is_some_and(is_last))
            }) {
                end.fetch_min(*place, Ordering::Relaxed);
            }
            Ok(outcome)
        })?;
        for (outcome, (_, (_, class_size))) in outcomes.into_iter().map_while(|outcome| outcome).zip(&batch) {
            let Some(search) = outcome? else {
                coverage.disconnected += class_size;
                continue;
            };
            let is_last = is_last(&search);
            let joined = coverage.join(whole.take(), search, is_last);
            if is_last {
                return Ok(stopped(joined, coverage));
            }
            whole = Some(joined);
        }
        if let Err(cut) = watch.poll("placements", 0)
            && placements.peek().is_some()
        {
            // If no search has finished, one that the same limit cuts at once gives the list of properties.
            let nothing = || {
                first
                    .protocol
                    .check(&first, seed, &request, &limits)
                    .map(|report| (Arc::clone(&first), report))
            };
            let (subject, mut report) = whole.map_or_else(nothing, Ok)?;
            (report.cut, report.engines) = (Some(cut), Vec::new());
            return Ok(stopped((subject, report), coverage));
        }
    }
    let (subject, report) = whole.context("the grid has no placements")?;
    Ok((subject, report, coverage))
}

/// Fails if the search of an image of a placement, on which everything holds, shows that the two are not alike.
fn require_alike(
    (subject, report): (&Subject, &Report<Value>),
    (image, other): (&Subject, &Report<Value>),
) -> Result<()> {
    let difference = match other.verdict() {
        Verdict::Violated => "a property is violated".into(),
        Verdict::Holds if other.exact_configurations != report.exact_configurations => {
            format!(
                "there are {} and not {} configurations",
                other.exact_configurations, report.exact_configurations
            )
        }
        _ => return Ok(()),
    };
    let [first, second] = [subject, image].map(|subject| points_text(subject.world.positions()));
    Err(Error::Contract(format!(
        "{} declares a false symmetry: everything holds on the points '{first}', but on their image '{second}' {difference}; \
         --no-symmetry searches every placement",
        subject.settings.name()
    )))
}

/// Placements are left, so what has held until now is not known to hold on the grid.
fn stopped((subject, mut report): Search, coverage: Coverage) -> (Arc<Subject>, Report<Value>, Coverage) {
    for property in &mut report.properties {
        (property.verdict, property.is_vacuous) = (property.verdict.max(Verdict::Inconclusive), false);
    }
    (subject, report, coverage)
}

impl Coverage {
    /// Adds the next placement to the earlier ones. The result has the counterexamples of one placement only: the
    /// last if it ends the search with some, and otherwise the first that has any.
    fn join(&mut self, earlier: Option<Search>, (mut subject, mut report): Search, is_last: bool) -> Search {
        self.searched += 1;
        self.witness_points.resize(report.rules.len(), None);
        for (rule, points) in report.rules.iter().zip(&mut self.witness_points) {
            if points.is_none() && rule.witness.is_some() {
                *points = Some(points_text(subject.world.positions()));
            }
        }
        let Some((earlier_subject, mut earlier)) = earlier else { return (subject, report) };
        report.configurations = report.configurations.saturating_add(earlier.configurations);
        report.exact_configurations = &report.exact_configurations + &earlier.exact_configurations;
        report.classes = report.classes.zip(earlier.classes).map(|(own, others)| own + others);
        report.starts = report.starts.saturating_add(earlier.starts);
        // A caveat only ever lengthens the description, and one that any placement has concerns the whole grid.
        if earlier.start_description.len() > report.start_description.len() {
            report.start_description = std::mem::take(&mut earlier.start_description);
        }
        report.engines.retain(|engine| earlier.engines.contains(engine));
        if earlier.verdict() == Verdict::Violated && !(is_last && report.verdict() == Verdict::Violated) {
            subject = earlier_subject;
            std::mem::swap(&mut report.properties, &mut earlier.properties);
        }
        for (property, elsewhere) in report.properties.iter_mut().zip(earlier.properties) {
            property.verdict = property.verdict.max(elsewhere.verdict.min(Verdict::Inconclusive));
            property.is_vacuous &= elsewhere.is_vacuous;
        }
        for (rule, before) in report.rules.iter_mut().zip(earlier.rules) {
            rule.witness = before.witness.or(rule.witness.take());
        }
        (subject, report)
    }
}
