//! The error of the labels, as an observer sees it once in each unit of parallel time.

use spatial_pp_checks::engine::any::{AnyProblem, AnySnapshot};
use spatial_pp_checks::judge::approximate;

/// A sighting is kept if its time is so many times that of the last one, so a long run keeps only some thousands.
const THINNING: f64 = 1.001;

/// The labels at one moment of a run.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sighting {
    /// The parallel time.
    pub time: f64,
    /// How many agents have a label.
    pub labelled: usize,
    /// [Their error](spatial_pp_checks::judge::label_error), if they are at least two.
    pub error: Option<f64>,
}

#[derive(Default)]
pub(super) struct Sightings {
    pub kept: Vec<Sighting>,
    /// The interaction after which the next is due.
    pub due: u64,
    /// All sightings since this interaction were within the world's accuracy.
    pub accurate_since: Option<u64>,
}

impl Sightings {
    pub fn look(&mut self, problem: &dyn AnyProblem, here: AnySnapshot<'_>, clock: u64) {
        let ((labelled, error), n) = (problem.label_error(here), here.world.size());
        let is_accurate = labelled == n && error <= here.world.accuracy().map(approximate);
        self.accurate_since = is_accurate.then(|| self.accurate_since.unwrap_or(clock));
        self.due = (clock / n as u64 + 1) * n as u64;
        let time = clock as f64 / n as f64;
        if self.kept.last().is_none_or(|last| time > last.time * THINNING) {
            self.kept.push(Sighting { time, labelled, error });
        }
    }

    /// A run learns late that it has fallen silent, so it may have been looked at after its end.
    pub fn end_with(&mut self, problem: &dyn AnyProblem, here: AnySnapshot<'_>, clock: u64) {
        self.kept.retain(|sighting| sighting.time * THINNING < clock as f64 / here.world.size() as f64);
        self.accurate_since.take_if(|since| *since > clock);
        self.look(problem, here, clock);
    }
}
