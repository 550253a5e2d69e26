use std::borrow::Cow;

use spatial_pp_spec::{Contact, Label, Protocol, Rational, Rule};

use crate::{Fault, Property, Random, Snapshot, StartSet, World};

/// [`Problem::class`] returns a number below this.
pub const MAX_CLASSES: usize = 8;

/// A named way for a run to end, whose probability `expect` and `time` report.
pub type Event<P> = (&'static str, fn(&P, Snapshot<'_, <P as Protocol>::State>) -> bool);

/// How an agent is drawn. The first five are the paper's colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colour {
    Green,
    Greenish,
    Blue,
    Red,
    White,
    Grey,
}

/// No other crate can name this type, and so none can override the methods that take it.
pub struct Seal;

/// What a protocol is for: where it starts, and what counts as correct. Unlike the protocol, these
/// methods are the observer's and may see everything.
///
/// Only the first two are required. The others add properties, speed or a better picture.
#[allow(unused_variables)]
pub trait Problem: Protocol + Sized {
    /// The states in which `agent` may start. A check tries every combination; a run picks one
    /// uniformly for each agent.
    fn initial_states(&self, world: &World, agent: usize) -> Vec<Self::State>;

    /// Whether this configuration solves the problem. It should take linear time.
    fn is_correct(&self, configuration: Snapshot<'_, Self::State>) -> bool;

    /// Why a configuration is not correct.
    fn fault(&self, configuration: Snapshot<'_, Self::State>) -> Fault {
        Fault::new("the configuration is not correct", [])
    }

    /// Whether all that the agents have output so far is right, though some may have no output.
    fn is_consistent(&self, configuration: Snapshot<'_, Self::State>, is_correct: bool) -> bool {
        is_correct
    }

    /// Checked besides `stabilises`, `silent` and `declarations`. Unless one is called
    /// `consistent`, that name stands for "every silent configuration is correct".
    fn properties(&self) -> Vec<Property<Self>> {
        Vec::new()
    }

    fn events(&self) -> Vec<Event<Self>> {
        Vec::new()
    }

    /// Numbers that `run` reports of its last configuration, and `time` averages.
    fn measures(&self, configuration: Snapshot<'_, Self::State>) -> Vec<(&'static str, Rational)> {
        Vec::new()
    }

    /// The names that `--start` accepts.
    fn start_names(&self) -> &'static [&'static str] {
        &[]
    }

    /// The starts of a check.
    fn start_set(&self, name: Option<&str>, world: &World, random: &mut Random) -> StartSet<Self::State> {
        StartSet::new((0..world.size()).map(|agent| self.initial_states(world, agent)).collect(), "")
    }

    /// The start of a run.
    fn random_start(&self, name: Option<&str>, world: &World, random: &mut Random) -> Vec<Self::State> {
        (0..world.size()).filter_map(|agent| any_initial_state(self, world, agent, random)).collect()
    }

    /// States that a fault might leave these agents in. By default they start again.
    fn corrupt_states(&self, world: &World, agents: &[usize], random: &mut Random) -> Vec<Self::State> {
        agents.iter().filter_map(|&agent| any_initial_state(self, world, agent, random)).collect()
    }

    /// Sorts states into fewer than [`MAX_CLASSES`] classes, for [`is_idle`](Self::is_idle).
    fn class(&self, state: &Self::State) -> u8 {
        0
    }

    /// Declares that agents of these classes never act on each other, in configurations that are
    /// correct or in any. The scheduler skips such pairs; the property `declarations` checks it.
    fn is_idle(&self, initiator: u8, responder: u8, when_correct: bool) -> bool {
        false
    }

    /// Declares that a rule changes no agent's output, and so does not count towards the time
    /// until correct. The property `declarations` checks that it never changes correctness.
    fn keeps_output(&self, rule: Rule) -> bool {
        false
    }

    /// Whether `rule`, which has just led to this configuration, began a reset. Runs list those.
    fn begins_reset(&self, rule: Rule, configuration: Snapshot<'_, Self::State>) -> bool {
        false
    }

    /// How many agents are done, for the plot of progress over time.
    fn progress(&self, configuration: Snapshot<'_, Self::State>) -> usize {
        configuration.count(|state| self.colour(state) == Colour::Green)
    }

    /// A state in a few words for each of its parts. Traces show the parts that changed.
    fn describe(&self, state: &Self::State) -> Vec<String> {
        vec![format!("{state:?}")]
    }

    fn colour(&self, state: &Self::State) -> Colour {
        Colour::Grey
    }

    fn is_leader(&self, state: &Self::State) -> bool {
        false
    }

    /// Where the agent believes that it is.
    fn label<'a>(&self, state: &'a Self::State) -> Option<Cow<'a, Label>> {
        None
    }

    /// The distances that the agent remembers, drawn as circles.
    fn contacts<'a>(&self, state: &'a Self::State) -> &'a [Contact] {
        &[]
    }

    #[doc(hidden)]
    fn is_vetted(&self, _: Seal) -> bool {
        false
    }

    #[doc(hidden)]
    fn known_silence(&self, configuration: Snapshot<'_, Self::State>, _: Seal) -> Option<bool> {
        None
    }
}

/// `None` if the agent has none. The caller of the trait's method then finds a state missing.
fn any_initial_state<P: Problem>(
    problem: &P,
    world: &World,
    agent: usize,
    random: &mut Random,
) -> Option<P::State> {
    let mut states = problem.initial_states(world, agent);
    (!states.is_empty()).then(|| states.swap_remove(random.index(states.len())))
}
