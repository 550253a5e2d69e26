use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Called now and then with the name of the present stage, and with how many configurations,
/// interactions or trials that stage has dealt with. Several threads may call it.
pub type Progress = Arc<dyn Fn(&'static str, usize) + Send + Sync>;

/// Bounds on a piece of work, and the means to watch and to cancel it. Work that reaches a bound is
/// inconclusive. The default has no bounds. Set the fields that you need, or use the methods.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Limits {
    /// The most configurations that a search may hold. Where agents are alike, it holds one of each class.
    pub configurations: Option<usize>,
    /// The most real time that the work may take.
    pub time: Option<Duration>,
    /// Resident memory of the whole process, in bytes.
    pub memory: Option<usize>,
    /// Keeps a search on one thread. That changes no result.
    pub single_thread: bool,
    /// Told how far the work has come.
    pub progress: Option<Progress>,
    /// When the clock of `time` started, if that was before the search.
    pub since: Option<Instant>,
    /// The work stops soon after another thread sets this flag.
    pub cancel: Option<Arc<AtomicBool>>,
}

impl Limits {
    /// The same limits, with this one on real time.
    pub fn timeout(self, time: Duration) -> Self {
        Self { time: Some(time), ..self }
    }

    /// The same limits, with this one on the configurations of a search.
    pub fn max_configurations(self, configurations: usize) -> Self {
        Self { configurations: Some(configurations), ..self }
    }

    /// The same limits, with this one on the resident memory of the whole process, in bytes.
    pub fn max_memory(self, bytes: usize) -> Self {
        Self { memory: Some(bytes), ..self }
    }
}

/// Why a search is incomplete.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cut {
    /// There are more configurations than this limit.
    Configurations(usize),
    /// This much real time has passed.
    Time(Duration),
    /// The process uses more than so many bytes.
    Memory(usize),
    /// One agent has more different states than the graph can number.
    AgentStates,
    /// The engines differ on the thing described. One of them has a defect, or the problem's
    /// functions do not depend on their arguments alone.
    Disagreement(String),
    /// Stateright, which tells configurations apart by their hashes, has taken two for one.
    WeakHash,
    /// [`Limits::cancel`] was set.
    Cancelled,
    /// The protocol breaks the contract of `Protocol` or `Problem`, in the way described.
    Breach(String),
}

impl fmt::Display for Cut {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Configurations(limit) => {
                write!(f, "the search reached its limit of {limit} configurations")
            }
            Self::Time(limit) => write!(f, "the time limit of {} s was reached", limit.as_secs_f64()),
            Self::Memory(limit) => write!(f, "the search reached its memory limit of {} MiB", limit >> 20),
            Self::AgentStates => write!(f, "one agent has more than {} different states", u16::MAX),
            Self::Disagreement(what) => write!(f, "Stateright and the graph disagree on {what}"),
            Self::WeakHash => write!(
                f,
                "Stateright cannot tell two configurations apart, since their hashes are equal; derive `Hash` for the state"
            ),
            Self::Cancelled => write!(f, "the work was cancelled"),
            Self::Breach(what) => f.write_str(what),
        }
    }
}

impl std::error::Error for Cut {}

/// Watches the limits for all threads of one search. The first cut stops them all.
pub struct Watch {
    limits: Limits,
    started: Instant,
    cut: OnceLock<Cut>,
    counted: AtomicUsize,
}

impl Watch {
    const POLL_EVERY: usize = 1024;

    /// Starts the clock, unless the limits say that it started earlier.
    pub fn new(limits: &Limits) -> Arc<Self> {
        Arc::new(Self {
            limits: limits.clone(),
            started: limits.since.unwrap_or_else(Instant::now),
            cut: OnceLock::new(),
            counted: AtomicUsize::new(0),
        })
    }

    /// Records a reason to stop, and returns the first one that was recorded.
    pub fn stop(&self, cut: Cut) -> Cut {
        self.cut.get_or_init(|| cut).clone()
    }

    /// The reason to stop, if there is one yet.
    pub fn cut(&self) -> Option<&Cut> {
        self.cut.get()
    }

    pub(crate) fn allows_threads(&self) -> bool {
        !self.limits.single_thread
    }

    /// Whether one more configuration may join `count` others.
    pub fn admit(&self, count: usize) -> Result<(), Cut> {
        let limit = self.limits.configurations.unwrap_or(usize::MAX).min(u32::MAX as usize - 2);
        if count < limit { Ok(()) } else { Err(Cut::Configurations(limit)) }
    }

    /// For tight loops: polls at every so many values of `count`.
    #[inline]
    pub fn tick(&self, stage: &'static str, count: usize) -> Result<(), Cut> {
        if count.is_multiple_of(Self::POLL_EVERY) { self.poll(stage, count) } else { Ok(()) }
    }

    /// The same for a loop that keeps no count of its own.
    pub(crate) fn count(&self, stage: &'static str) -> Result<(), Cut> {
        self.tick(stage, self.counted.fetch_add(1, Ordering::Relaxed))
    }

    /// Reports progress, and fails if any limit has been reached.
    pub fn poll(&self, stage: &'static str, count: usize) -> Result<(), Cut> {
        if let Some(progress) = &self.limits.progress {
            progress(stage, count);
        }
        if let Some(limit) = self.limits.time.filter(|&limit| self.started.elapsed() >= limit) {
            self.stop(Cut::Time(limit));
        }
        if self.limits.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            self.stop(Cut::Cancelled);
        }
        let in_use = || memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem);
        if let Some(limit) = self.limits.memory.filter(|&limit| in_use() > limit) {
            self.stop(Cut::Memory(limit));
        }
        self.cut().cloned().map_or(Ok(()), Err)
    }
}
