use std::borrow::Cow;

use spatial_pp_spec::{Contact, Label, Protocol, Rational, Rule};

use crate::{Fault, Goal, Property, Random, Shortcuts, Snapshot, Start, StartSet, World};

/// [`Problem::class`] returns a number below this.
pub const MAX_CLASSES: usize = 8;

/// A named way for a run to end, whose probability `expect` and `time` report.
pub type Event<P> = (&'static str, fn(&P, Snapshot<'_, <P as Protocol>::State>) -> bool);

/// How an agent is drawn. The first five are the paper's colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Colour {
    /// It has its result, such as a label.
    Green,
    /// It is at one of two known places.
    Greenish,
    /// It is still collecting what it needs.
    Blue,
    /// It spreads a reset.
    Red,
    /// It waits for a reset to finish.
    White,
    /// None of these.
    Grey,
}

/// What a protocol is for: where it starts, and what counts as correct. These methods are an
/// observer's. Unlike the rules, they may see every state and every true position.
///
/// **Write the first two methods and stop.** That is all that `check`, `run`, `time` and `expect` need:
///
/// ```
/// # use spatial_pp_checks::{Problem, Snapshot, World};
/// # use spatial_pp_spec::{NoQueries, Protocol, Query, Rule};
/// # struct Rumour;
/// # impl Protocol for Rumour {
/// #     type State = bool;
/// #     type Queries = NoQueries;
/// #     const NAME: &'static str = "rumour";
/// #     const RULES: &'static [Rule] = &["learn"];
/// #     fn interact(&self, u: &mut bool, v: &mut bool, _: Query<NoQueries>) -> Option<Rule> {
/// #         (*v && !std::mem::replace(u, true)).then_some("learn")
/// #     }
/// # }
/// impl Problem for Rumour {
///     fn initial_states(&self, world: &World, agent: usize) -> Vec<bool> {
///         vec![agent == world.leader()]
///     }
///
///     fn is_correct(&self, configuration: Snapshot<bool>) -> bool {
///         configuration.states().all(|&knows| knows)
///     }
/// }
/// ```
///
/// The other methods have defaults. They fall into four groups, which do not depend on each other:
///
/// | when you want | write |
/// |---|---|
/// | to check or measure more | [`goal`](Self::goal), [`needs_silence`](Self::needs_silence), [`accuracy`](Self::accuracy), [`properties`](Self::properties), [`is_consistent`](Self::is_consistent), [`events`](Self::events), [`measures`](Self::measures), [`required_dimension`](Self::required_dimension), [`rule_names`](Self::rule_names) |
/// | other starts | [`starts`](Self::starts) in place of `initial_states`, [`admits`](Self::admits), and [`corrupt_states`](Self::corrupt_states) |
/// | larger checks and faster runs | [`agents_are_alike`](Self::agents_are_alike), [`class`](Self::class), [`is_idle`](Self::is_idle), [`keeps_output`](Self::keeps_output), [`shortcuts`](Self::shortcuts) |
/// | better words and pictures | [`fault`](Self::fault), [`describe`](Self::describe), [`describe_rule`](Self::describe_rule), [`colour`](Self::colour), [`is_leader`](Self::is_leader), [`label`](Self::label), [`contacts`](Self::contacts), [`progress`](Self::progress), [`begins_reset`](Self::begins_reset) |
#[allow(unused_variables)]
pub trait Problem: Protocol + Sized {
    /// The states in which `agent` may start; there must be at least one. A check tries every
    /// combination, and a run picks one state uniformly for each agent.
    ///
    /// This is short for a single [`Start::each`]. Write either this or [`starts`](Self::starts); if there are
    /// both, this one is ignored. By default it gives the states of the first start, or none if that is drawn.
    fn initial_states(&self, world: &World, agent: usize) -> Vec<Self::State> {
        Start::chosen(self.starts(), None).map_or(Vec::new(), |start| start.choices(world, agent))
    }

    /// Whether this configuration solves the problem. Runs call it often, so it should take linear time.
    fn is_correct(&self, configuration: Snapshot<'_, Self::State>) -> bool;

    // What is checked and measured.

    /// What this start must lead to, such as the value of a predicate on its inputs. [`is_correct`](Self::is_correct) and
    /// the properties read it with [`Snapshot::goal`]. A fault in mid-run does not change it.
    ///
    /// A check searches the starts of each goal by themselves, so there should be few goals.
    /// `examples/flock.rs` is a whole protocol with one.
    fn goal(&self, start: Snapshot<'_, Self::State>) -> Goal {
        Goal::None
    }

    /// Return false if states may go on changing for ever, as in a token ring or a clock. A check then leaves out the
    /// property `silent`, and `expect` times runs until they are correct for good. So do `run` and `time` if you add
    /// the [shortcut](Shortcuts::correct_for_good) for that; otherwise they stop at the first correct configuration.
    fn needs_silence(&self) -> bool {
        true
    }

    /// For a protocol whose [labels](Self::label) are never exact: the error that they may have in this world, unless the
    /// user chooses another. Correct then means [accurate](crate::judge::accurate_labels), and a run is judged once in each
    /// unit of time and stops when it first is.
    fn accuracy(&self, world: &World) -> Option<Rational> {
        None
    }

    /// Properties to check besides `stabilises`, `silent` and `declarations`. Unless one of them is
    /// called `consistent`, a check adds "every silent configuration is correct" under that name.
    fn properties(&self) -> Vec<Property<Self>> {
        Vec::new()
    }

    /// Whether every output so far is right, though some agents may have none yet. A run that falls
    /// silent without being correct is called stuck if this is true, and otherwise wrong.
    /// `is_correct` is the answer of [`is_correct`](Self::is_correct) for the same configuration.
    fn is_consistent(&self, configuration: Snapshot<'_, Self::State>, is_correct: bool) -> bool {
        is_correct
    }

    /// Named tests of a run's last configuration. `expect` gives the exact probability of each, and
    /// `time` estimates it.
    fn events(&self) -> Vec<Event<Self>> {
        Vec::new()
    }

    /// Named numbers that `run` reports of its last configuration, and that `time` averages.
    fn measures(&self, configuration: Snapshot<'_, Self::State>) -> Vec<(&'static str, Rational)> {
        Vec::new()
    }

    /// The dimension that this value was made for, if it works in only one. Other positions are then refused.
    fn required_dimension(&self) -> Option<usize> {
        None
    }

    /// Takes the place of [`Protocol::RULES`] for a protocol whose rules are made at run time. A check finds a schedule for
    /// each name, and a run looks each up in the list, so let rules share names where there are more than a few hundred.
    fn rule_names(&self) -> &[Rule] {
        Self::RULES
    }

    // Starts.

    /// The ways in which runs begin. The first is the default, and `--start` chooses another by its name.
    /// If there are any, the harness takes its starts from these alone.
    fn starts(&self) -> Vec<Start<'_, Self::State>> {
        Vec::new()
    }

    /// Return false for a start that is not to be considered, such as a tie. A check leaves it out, and a run draws
    /// again. Like [`goal`](Self::goal), it must not tell apart agents that are declared alike.
    fn admits(&self, start: Snapshot<'_, Self::State>) -> bool {
        true
    }

    /// One state for each of `agents`, in which a fault leaves it. By default they start again, as in the default start.
    fn corrupt_states(&self, world: &World, agents: &[usize], random: &mut Random) -> Vec<Self::State> {
        start_of(self, None).draw_some(world, &mut agents.iter().copied(), random)
    }

    // Speed.

    /// Return true if the other methods and the properties tell agents apart by their states alone:
    /// not by number, by position, or by which one is the world's leader. The starts may still differ
    /// from agent to agent.
    ///
    /// For a protocol with `NoQueries` and no range or graph, the harness then works on counts of agents. A
    /// check takes up to 1,000 agents, and a run up to four billion. It tests the declaration on
    /// rearranged configurations, and one that it sees broken is an error. A run on counts takes
    /// about a million states. It does not call [`begins_reset`](Self::begins_reset) or [`fault`](Self::fault).
    fn agents_are_alike(&self) -> bool {
        false
    }

    /// Sorts the states into classes for [`is_idle`](Self::is_idle). A class is a number below 8.
    fn class(&self, state: &Self::State) -> u8 {
        0
    }

    /// Return true if no meeting of these classes changes a state. When `when_correct` is true, that
    /// need hold only in correct configurations.
    ///
    /// The scheduler skips such meetings, so a false declaration would give wrong times. The property
    /// `declarations` checks it, and a run that sees it broken ends with an error.
    fn is_idle(&self, initiator: u8, responder: u8, when_correct: bool) -> bool {
        false
    }

    /// Return true if this rule changes no agent's output, so that it does not count towards the time
    /// until correct. The property `declarations` checks that the rule never changes correctness.
    fn keeps_output(&self, rule: Rule) -> bool {
        false
    }

    /// Further promises that spare work: a symmetry of the positions, and ways to a faster run.
    fn shortcuts(&self) -> Shortcuts<'_, Self::State> {
        Shortcuts::none()
    }

    // Words and pictures. None of these changes a verdict, but for a label that is held to an accuracy.

    /// Why a configuration is not correct, and which agents are to blame.
    fn fault(&self, configuration: Snapshot<'_, Self::State>) -> Fault {
        Fault::new("the configuration is not correct", [])
    }

    /// A few words for each part of a state. A trace shows only the parts that a step has changed.
    fn describe(&self, state: &Self::State) -> Vec<String> {
        vec![format!("{state:?}")]
    }

    /// A sentence on when this rule fires and what it does, which the viewer shows beside its name.
    fn describe_rule(&self, rule: Rule) -> Option<String> {
        None
    }

    /// The colour in which pictures draw an agent in this state.
    fn colour(&self, state: &Self::State) -> Colour {
        Colour::Grey
    }

    /// Whether pictures mark an agent in this state as a leader.
    fn is_leader(&self, state: &Self::State) -> bool {
        false
    }

    /// Where the agent believes that it is. Pictures draw it there, `--labels` writes it, and an [accuracy](Self::accuracy) concerns it.
    fn label<'a>(&self, state: &'a Self::State) -> Option<Cow<'a, Label>> {
        None
    }

    /// The distances that the agent remembers, which pictures draw as circles.
    fn contacts<'a>(&self, state: &'a Self::State) -> &'a [Contact] {
        &[]
    }

    /// How many agents are done, for the plot of progress over time. By default they are the green ones.
    fn progress(&self, configuration: Snapshot<'_, Self::State>) -> usize {
        configuration.count(|state| self.colour(state) == Colour::Green)
    }

    /// Whether `rule`, which has just led to this configuration, began a reset. A run lists its resets.
    fn begins_reset(&self, rule: Rule, configuration: Snapshot<'_, Self::State>) -> bool {
        false
    }

    // The older way to describe starts, in parts that must agree. Write `starts` instead, from which these follow.

    /// The names that `--start` accepts, if [`starts`](Self::starts) is not written.
    fn start_names(&self) -> &'static [&'static str] {
        &[]
    }

    /// The starts that a check covers under this name. You may call it, but write [`starts`](Self::starts) instead.
    fn start_set(&self, name: Option<&str>, world: &World, random: &mut Random) -> StartSet<Self::State> {
        start_of(self, name).list(world, random)
    }

    /// The start of one run, with a state for each agent. You may call it, but write [`starts`](Self::starts) instead.
    fn random_start(&self, name: Option<&str>, world: &World, random: &mut Random) -> Vec<Self::State> {
        random.has_drawn_default_start = true;
        start_of(self, name).draw(world, random)
    }

    /// How many agents start in each state, if [`initial_states`](Self::initial_states) gives every agent just one.
    /// Write [`Start::counted`] instead.
    fn initial_counts(&self, world: &World) -> Option<Vec<(Self::State, usize)>> {
        start_of(self, None).counts(world)
    }
}

/// The declared start of this name, or else the one for which `initial_states` is short.
pub(crate) fn start_of<'a, P: Problem>(problem: &'a P, name: Option<&str>) -> Start<'a, P::State> {
    Start::chosen(problem.starts(), name)
        .unwrap_or_else(|| Start::each("", |world, agent| problem.initial_states(world, agent)))
}
