//! The one Stateright model, generic over the protocol.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use stateright::{Checker, Model, Property};

use crate::instance::{MAX_PROPERTIES, MAX_RULES};
use crate::property::Kind;
use crate::search::Watch;
use crate::search::fast::system::{Configuration, Expansion, Move, System};
use crate::{Instance, Problem};

pub(super) struct PopulationModel<P: Problem> {
    instance: Arc<Instance<P>>,
    watch: Arc<Watch>,
    is_replaying: AtomicBool,
    memory: Mutex<Memory<P>>,
}

/// Stateright asks about one configuration once for each property; it is expanded only once.
struct Memory<P: Problem> {
    system: System<P>,
    configuration: Configuration,
    expansion: Expansion,
    expanded: usize,
}

/// What Stateright found, in the form of [`Expansion`]'s bits.
#[derive(Debug, PartialEq)]
pub(super) struct Tally {
    pub configurations: usize,
    pub violated: u32,
    pub fired: u32,
}

impl<P: Problem> PopulationModel<P> {
    pub fn new(instance: &Arc<Instance<P>>, watch: &Arc<Watch>) -> Self {
        let memory = Memory {
            system: System::new(instance),
            configuration: Configuration::new(),
            expansion: Expansion::default(),
            expanded: 0,
        };
        Self {
            instance: Arc::clone(instance),
            watch: Arc::clone(watch),
            is_replaying: AtomicBool::new(false),
            memory: Mutex::new(memory),
        }
    }

    /// `None` after a cut: Stateright itself would report a search that was cut as done.
    pub fn search(self) -> Option<Tally> {
        let (instance, watch) = (Arc::clone(&self.instance), Arc::clone(&self.watch));
        let checker = self.checker().spawn_bfs().join();
        if watch.cut().is_some() {
            return None;
        }
        // Stateright replays each discovery, and panics if a cut stops it half way.
        checker.model().is_replaying.store(true, Ordering::Relaxed);
        let discoveries = checker.discoveries();
        let bits = |names: &mut dyn Iterator<Item = &str>| {
            names.enumerate().map(|(bit, name)| u32::from(discoveries.contains_key(name)) << bit).sum()
        };
        Some(Tally {
            configurations: checker.unique_state_count(),
            violated: bits(&mut instance.properties.iter().map(|property| property.name)),
            fired: bits(&mut P::RULES.iter().copied()),
        })
    }

    pub fn is_cut(&self) -> bool {
        self.watch.cut().is_some() && !self.is_replaying.load(Ordering::Relaxed)
    }

    pub fn states(&self, configuration: &Configuration) -> Vec<P::State> {
        self.memory().system.states(configuration)
    }

    fn memory(&self) -> MutexGuard<'_, Memory<P>> {
        self.memory.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn at(&self, configuration: &Configuration) -> MutexGuard<'_, Memory<P>> {
        let mut guard = self.memory();
        let memory = &mut *guard;
        if memory.configuration != *configuration {
            memory.configuration.clone_from(configuration);
            memory.expanded += 1;
            if let Err(cut) = memory.system.expand(configuration, &mut memory.expansion) {
                self.watch.stop(cut);
            }
            // A cut is recorded in the watch, where `actions` finds it.
            self.watch.tick("Stateright", memory.expanded).ok();
        }
        guard
    }
}

/// Lets a wrapper of the model share its properties.
pub(super) trait Expands: Model {
    fn bits(&self, state: &Self::State) -> (u32, u32);
}

impl<P: Problem> Expands for PopulationModel<P> {
    fn bits(&self, state: &Configuration) -> (u32, u32) {
        // After a cut, the configurations still queued should cost as little as possible.
        if self.is_cut() {
            return (0, 0);
        }
        let memory = self.at(state);
        (memory.expansion.violated, memory.expansion.fired)
    }
}

impl<P: Problem> Model for PopulationModel<P> {
    type State = Configuration;
    type Action = Move;

    fn init_states(&self) -> Vec<Configuration> {
        let (mut starts, mut memory) = (Vec::new(), self.memory());
        let unlimited = Watch::new(&crate::Limits::default());
        let watch = if self.is_replaying.load(Ordering::Relaxed) { &unlimited } else { &self.watch };
        let listed = memory.system.for_each_start(watch, |start| {
            watch.admit(starts.len())?;
            watch.tick("starts", starts.len())?;
            starts.push(Configuration::from_slice(start));
            Ok(())
        });
        // The graph meets the same limit, and cuts the search at a place that no race decides.
        listed.map(|()| starts).unwrap_or_default()
    }

    fn actions(&self, state: &Configuration, actions: &mut Vec<Move>) {
        if !self.is_cut() {
            actions.extend(self.at(state).expansion.distinct_moves());
        }
    }

    fn next_state(&self, state: &Configuration, action: Move) -> Option<Configuration> {
        Some(action.applied_to(state))
    }

    fn properties(&self) -> Vec<Property<Self>> {
        let mut properties = stateright_properties(&self.instance, |kind| {
            !matches!(kind, Kind::FallsSilent | Kind::Reaches { .. } | Kind::Within { .. })
        });
        // Stateright stops once every property has a discovery. This one never has.
        properties.push(Property::always("", |_, _| true));
        properties
    }
}

/// The instance's properties of the chosen kinds as `always`, and each rule as `sometimes`.
pub(super) fn stateright_properties<P: Problem, M: Expands>(
    instance: &Instance<P>,
    is_chosen: fn(&Kind<P>) -> bool,
) -> Vec<Property<M>> {
    // Stateright's conditions cannot capture, so each bit has a function of its own.
    type Condition<M> = fn(&M, &<M as Model>::State) -> bool;
    macro_rules! for_bits {
        ($($bit:literal)*) => {(
            [$((|model, state| model.bits(state).0 & (1 << $bit) == 0) as Condition<M>),*],
            [$((|model, state| model.bits(state).1 & (1 << $bit) != 0) as Condition<M>),*],
        )};
    }
    let (holds, fires): ([_; MAX_PROPERTIES], [_; MAX_RULES]) =
        for_bits!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);
    let chosen = instance.properties.iter().zip(holds).filter(|(property, _)| is_chosen(&property.kind));
    let always = chosen.map(|(property, holds)| Property::always(property.name, holds));
    always.chain(P::RULES.iter().zip(fires).map(|(rule, fires)| Property::sometimes(rule, fires))).collect()
}
