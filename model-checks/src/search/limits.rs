use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

/// Told the stage of a search and how many configurations it has dealt with.
pub type Progress = Arc<dyn Fn(&'static str, usize) + Send + Sync>;

/// Bounds on a search. Reaching one makes it inconclusive.
#[derive(Clone, Default)]
#[non_exhaustive]
pub struct Limits {
    pub configurations: Option<usize>,
    pub time: Option<Duration>,
    /// Resident memory of the whole process, in bytes.
    pub memory: Option<usize>,
    /// Run Stateright after the graph search instead of beside it.
    pub single_thread: bool,
    pub progress: Option<Progress>,
    /// When the clock of `time` started, if that was before the search.
    pub since: Option<Instant>,
    /// The work stops soon after another thread sets this flag.
    pub cancel: Option<Arc<AtomicBool>>,
}

/// Why a search is incomplete.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cut {
    Configurations(usize),
    Time(Duration),
    Memory(usize),
    AgentStates,
    /// Stateright and the graph differ: a hash collision, or a transition that is not a function.
    Disagreement(String),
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
            Self::Disagreement(what) => write!(f, "Stateright and the state graph disagree on {what}"),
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
}

impl Watch {
    const POLL_EVERY: usize = 1024;

    pub fn new(limits: &Limits) -> Arc<Self> {
        Arc::new(Self {
            limits: limits.clone(),
            started: limits.since.unwrap_or_else(Instant::now),
            cut: OnceLock::new(),
        })
    }

    pub fn stop(&self, cut: Cut) -> Cut {
        self.cut.get_or_init(|| cut).clone()
    }

    pub fn cut(&self) -> Option<&Cut> {
        self.cut.get()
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
