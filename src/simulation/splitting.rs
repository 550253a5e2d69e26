//! A weighted ensemble (Huber and Kim, 1996): many copies of a run, whose weights add up to the chance that a run is
//! not over yet. `docs/tails.md` has the method and its error rates.
//!
//! Between two legs the copies are sorted into bins, and each bin is resampled and keeps its weight. A light bin gets
//! nearly as many copies as a heavy one. That leaves the mean of the total as it is, whatever the bins are, and keeps copies in the rare
//! slow states from which the late runs come.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::sync::Arc;

use spatial_pp_checks::engine::Watch;
use spatial_pp_checks::engine::any::{AnyList, AnyProblem};
use spatial_pp_checks::{Cut, Random, Until, World};

use super::scheduler::Options;
use super::{Erased, Handover, Stop, Target};

/// A bin is so wide in the logarithm of done over not done, and in that of the number of changes.
const PROGRESS_WIDTH: f64 = 1.0;
const CHANGES_WIDTH: f64 = 0.25;
/// This share of the copies goes to the bins by weight, which is best where the bins mean nothing. The rest goes to all alike.
const BY_WEIGHT: f64 = 0.4;

/// Supports are ignored while they are so many that each would have fewer copies than this.
const COPIES_PER_SUPPORT: usize = 20;

#[derive(Clone)]
struct Copy {
    states: AnyList,
    /// It has the goal of the copy's start.
    world: Arc<World>,
    weight: f64,
    /// A run that has changed little has been slow, even if the problem's measure of progress does not show it yet.
    changes: u64,
}

impl Copy {
    /// The states that some agent is in, as a digest that ignores their order.
    fn support(&self, problem: &dyn AnyProblem) -> u64 {
        let mut states = HashSet::new();
        problem.for_each_run(self.states.snapshot(&self.world), &mut |state, _| states.extend([state]));
        let hasher = BuildHasherDefault::<DefaultHasher>::default();
        states.iter().fold(0, |digest, state| digest ^ hasher.hash_one(state))
    }

    fn bin(&self, problem: &dyn AnyProblem) -> [i32; 2] {
        let n = self.world.size() as f64;
        let done = (problem.progress(self.states.snapshot(&self.world)) as f64).min(n);
        let scales =
            [((done + 0.5) / (n - done + 0.5), PROGRESS_WIDTH), (self.changes as f64 + 1.0, CHANGES_WIDTH)];
        scales.map(|(value, width)| (libm::log(value) / width).floor() as i32)
    }
}

pub struct Ensemble<'a> {
    protocol: &'a Erased,
    until: Until,
    options: Options,
    size: usize,
    copies: Vec<Copy>,
    /// The weight of the copies that fell silent without meeting their target, and so never will.
    stuck: f64,
    pub clock: u64,
    /// The least chance that the coins of a meeting have had.
    pub rarest: f64,
    random: Random,
}

impl<'a> Ensemble<'a> {
    pub fn new(
        protocol: &'a Erased,
        world: &World,
        starts: Vec<AnyList>,
        (until, options): (Until, Options),
        random: Random,
    ) -> Self {
        let (problem, size) = (&*protocol.problem, starts.len());
        let copy = |states: AnyList| {
            let world = Arc::new(problem.aimed(states.snapshot(world)));
            Copy { states, world, weight: 1.0 / size as f64, changes: 0 }
        };
        let mut copies = Vec::from_iter(starts.into_iter().map(copy));
        copies.retain(|copy| !Target { problem, until }.is_met(copy.states.snapshot(&copy.world)));
        // The guards would cost more than the runs. Each trial's own run has them.
        let options = Options { skips_guards: true, ..options };
        Self { protocol, until, options, size, copies, stuck: 0.0, clock: 0, rarest: 1.0, random }
    }

    /// Whether bins also tell which states occur. One agent in a rare state can then be followed, whatever the progress.
    pub fn follows_states(&self) -> bool {
        self.protocol.problem.agents_are_alike()
    }

    /// The estimate of the chance that a run needs more interactions than the clock shows.
    pub fn weight(&self) -> f64 {
        self.copies.iter().fold(self.stuck, |sum, copy| sum + copy.weight)
    }

    #[cfg(feature = "cli")]
    pub fn is_empty(&self) -> bool {
        self.copies.is_empty()
    }

    /// Resamples the copies, and lets each run on until the clock shows this.
    pub fn advance(&mut self, clock: u64, watch: &Watch) -> Result<(), Cut> {
        if self.clock > 0 {
            self.resample();
        }
        let target = Target { problem: &*self.protocol.problem, until: self.until };
        for Copy { states, world, weight, changes } in std::mem::take(&mut self.copies) {
            watch.poll("trials", 0)?;
            let parts = Handover {
                states,
                random: Random::new(self.random.below(u64::MAX), &[]),
                resets: Vec::new(),
            };
            let mut run = self.protocol.launcher.launch(&world, parts, None, self.options, watch)?;
            let stop = run.advance(clock - self.clock, target, None)?;
            self.rarest = self.rarest.min(run.rarest_coins());
            match stop {
                Stop::Observed => {}
                Stop::Paused if !run.is_silent_now()? => {
                    let (changes, states) = (changes + run.changes(), run.into_parts().states);
                    self.copies.push(Copy { states, world, weight, changes });
                }
                _ if self.until == Until::Silent => {}
                _ => self.stuck += weight,
            }
        }
        self.clock = clock;
        Ok(())
    }

    fn resample(&mut self) {
        let mut bins = BTreeMap::<_, Vec<_>>::new();
        let (problem, mut places) = (&*self.protocol.problem, HashMap::new());
        // Supports are numbered as they come, so that the order of the bins does not depend on the hash function.
        let mut place_of = |copy: &Copy| {
            let next = places.len();
            *places.entry(if self.follows_states() { copy.support(problem) } else { 0 }).or_insert(next)
        };
        let supports = Vec::from_iter(self.copies.iter().map(&mut place_of));
        let are_few = places.len() * COPIES_PER_SUPPORT <= self.size;
        for (copy, support) in std::mem::take(&mut self.copies).into_iter().zip(supports) {
            bins.entry((copy.bin(problem), if are_few { support } else { 0 })).or_default().push(copy);
        }
        let (count, whole) =
            (bins.len() as f64, bins.values().flatten().map(|copy| copy.weight).sum::<f64>());
        for mut bin in bins.into_values() {
            bin.sort_by_key(|copy| copy.changes);
            let held = bin.iter().map(|copy| copy.weight).sum::<f64>();
            let each =
                (self.size as f64 * (BY_WEIGHT * held / whole + (1.0 - BY_WEIGHT) / count)).ceil() as usize;
            // Systematic resampling: the new copies lie at equal distances along the bin's weight, from a random offset.
            let (weight, offset) = (held / each as f64, self.random.fraction());
            let (mut passed, mut made) = (0.0, 0);
            for copy in bin {
                passed += copy.weight;
                let due = ((passed / weight + offset) as usize).min(each);
                self.copies.extend(std::iter::repeat_n(Copy { weight, ..copy }, due - made));
                made = due;
            }
        }
    }
}
