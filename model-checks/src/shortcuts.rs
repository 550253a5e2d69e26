use spatial_pp_spec::{Rational, Vector};

use crate::Snapshot;

/// The changes of the positions under which a search stays the same: it reaches as many configurations, and gives the
/// same verdicts. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Symmetry {
    /// None is known. The starts and the properties may read any coordinate, whatever the rules can measure.
    None,
    /// Shifting all agents by one vector.
    Translations,
    /// Every map that keeps distances.
    Isometries,
    /// Those, and exchanging the positions of agents other than the leader.
    IsometriesAndFollowers,
}

/// Given an agent's position and state, whether it changes nothing as an initiator.
pub type Finality<S> = Box<dyn Fn(&Vector, &S) -> bool>;

type OfConfiguration<'a, S, T> = Option<Box<dyn Fn(Snapshot<'_, S>) -> T + 'a>>;
type Rescaling<'a, S> = Option<Box<dyn Fn(&S, &Rational) -> S + 'a>>;

/// What a problem promises about itself, so that checks and runs can do less work. [`Problem::shortcuts`](crate::Problem::shortcuts)
/// gives it.
///
/// **A false promise can give a wrong result.** So each is tested on a sample, and one that is seen to be false is an
/// error. The sample for a run is a few short runs of up to 8 agents, so a promise must hold at those sizes too. If the
/// protocol knows n, let its `Setup` make it for each size. Every result names the shortcuts that it rests on.
///
/// ```
/// use spatial_pp_checks::{Shortcuts, Symmetry};
/// use spatial_pp_spec::Rational;
///
/// // Each agent remembers the square of the longest distance that it has heard of.
/// let shortcuts = Shortcuts::<Rational>::none()
///     .symmetry(Symmetry::IsometriesAndFollowers)
///     .rescaling(|square, factor| square * factor * factor)
///     .unguarded();
/// ```
#[must_use]
pub struct Shortcuts<'a, S> {
    pub(crate) symmetry: Symmetry,
    pub(crate) is_unguarded: bool,
    pub(crate) is_table: bool,
    pub(crate) rescaling: Rescaling<'a, S>,
    pub(crate) finality: OfConfiguration<'a, S, Option<Finality<S>>>,
    pub(crate) silence: OfConfiguration<'a, S, Option<bool>>,
    pub(crate) beyond_repair: OfConfiguration<'a, S, bool>,
    pub(crate) correct_for_good: OfConfiguration<'a, S, bool>,
}

impl<'a, S> Shortcuts<'a, S> {
    /// Promises nothing.
    pub fn none() -> Self {
        Self {
            symmetry: Symmetry::None,
            is_unguarded: false,
            is_table: false,
            rescaling: None,
            finality: None,
            silence: None,
            beyond_repair: None,
            correct_for_good: None,
        }
    }

    /// Lets the check of a grid search one of each set of placements that these maps turn into each other. As a test,
    /// it also searches a random image of each.
    pub fn symmetry(self, symmetry: Symmetry) -> Self {
        Self { symmetry, ..self }
    }

    /// Promises that the protocol keeps its contract: `interact` tosses no hidden coin, does not panic and names its rules, and
    /// `is_idle`, `keeps_output` and `agents_are_alike` are true. Add it once your checks pass without it.
    ///
    /// A run then no longer watches each meeting, and establishes silence without trying the idle pairs. That makes it
    /// several times faster, and spares n² meetings where all states differ. A search still checks `declarations` in
    /// full, but takes far smaller samples for its other tests.
    pub fn unguarded(self) -> Self {
        Self { is_unguarded: true, ..self }
    }

    /// Promises that the problem knows no unit of length. `rescaled` gives a state with all its lengths multiplied by a
    /// positive factor. A run on positions with decimals then works in integers, which is several times faster.
    pub fn rescaling(self, rescaled: impl Fn(&S, &Rational) -> S + 'a) -> Self {
        Self { rescaling: Some(Box::new(rescaled)), ..self }
    }

    /// For a run from the given start, `test` may give a function of an agent's position and state. If that returns true,
    /// no meeting which the agent initiates in that state changes anything, and the scheduler skips those meetings.
    /// It is not used if `is_idle` depends on the classes.
    pub fn finality<F: Fn(&Vector, &S) -> bool + 'static>(
        self,
        test: impl Fn(Snapshot<'_, S>) -> Option<F> + 'a,
    ) -> Self {
        Self { finality: Some(Box::new(move |start| Some(Box::new(test(start)?)))), ..self }
    }

    /// `is_silent` says whether no meeting changes this configuration, or returns `None` to have its pairs tried.
    pub fn silence(self, is_silent: impl Fn(Snapshot<'_, S>) -> Option<bool> + 'a) -> Self {
        Self { silence: Some(Box::new(is_silent)), ..self }
    }

    /// If `is_lost` returns true, no schedule leads from this configuration to a correct one. A large run then ends
    /// as wrong, without waiting for silence.
    pub fn beyond_repair(self, is_lost: impl Fn(Snapshot<'_, S>) -> bool + 'a) -> Self {
        Self { beyond_repair: Some(Box::new(is_lost)), ..self }
    }

    /// A reachable configuration that passes `is_stable` is correct, and so is every one that can follow it, which
    /// passes too. A run can then be timed [until it is correct for good](crate::Until::Stable), without silence. If the
    /// test misses some such configurations, that time is too long. A check has the promise as the property `stays-correct`.
    pub fn correct_for_good(self, is_stable: impl Fn(Snapshot<'_, S>) -> bool + 'a) -> Self {
        Self { correct_for_good: Some(Box::new(is_stable)), ..self }
    }

    /// Those that a run may take.
    pub(crate) fn names(&self) -> Vec<&'static str> {
        let all = [
            ("unguarded", self.is_unguarded),
            ("rescaling", self.rescaling.is_some()),
            ("finality", self.finality.is_some()),
            ("silence", self.silence.is_some()),
            ("beyond_repair", self.beyond_repair.is_some()),
            ("correct_for_good", self.correct_for_good.is_some()),
        ];
        all.into_iter().filter(|(_, is_declared)| *is_declared).map(|(name, _)| name).collect()
    }
}
