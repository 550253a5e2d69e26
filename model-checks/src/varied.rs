use std::borrow::Cow;
use std::sync::Arc;

use spatial_pp_spec::{Contact, Label, Protocol, Query, Rational, Rule};

use crate::{Colour, Event, Fault, Goal, Problem, Property, Random, Snapshot, Start, StartSet, World};

type Rules<P> = dyn Fn(
        &P,
        &mut <P as Protocol>::State,
        &mut <P as Protocol>::State,
        Query<'_, <P as Protocol>::Queries>,
    ) -> Option<Rule>
    + Send
    + Sync;

/// The test of an event.
type EventTest<P> = fn(&P, Snapshot<'_, <P as Protocol>::State>) -> bool;

/// A problem with other rules. It keeps the starts, the properties, the measures and the pictures of
/// the original, so that the two can be compared. Results and traces call it "varied".
///
/// It keeps no declaration of idle pairs and no shortcut, since the new rules may break those. Of the events it keeps
/// the first 32. For new states or new rule names, implement [`Problem`] for a type of your own.
///
/// ```
/// use spatial_pp_checks::Varied;
/// use spatial_pp_spec::{Protocol, protocols::leader::Leader};
///
/// // Only a blue initiator learns anything.
/// let one_way = Varied::new(Leader { dimension: 2 }, |leader, u, v, query| {
///     if u.is_blue() { leader.interact(u, v, query) } else { None }
/// });
/// ```
pub struct Varied<P: Protocol> {
    original: Arc<P>,
    rules: Box<Rules<P>>,
}

impl<P: Problem> Varied<P> {
    /// `rules` takes the place of [`Protocol::interact`], and is given the original to call. It may name
    /// only the original's rules.
    pub fn new(
        original: P,
        rules: impl Fn(&P, &mut P::State, &mut P::State, Query<'_, P::Queries>) -> Option<Rule>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        Self { original: Arc::new(original), rules: Box::new(rules) }
    }
}

impl<P: Problem> Protocol for Varied<P> {
    type State = P::State;
    type Queries = P::Queries;
    // With the original's name, its results and traces would pass for the original's.
    const NAME: &'static str = "varied";
    const RULES: &'static [Rule] = P::RULES;

    fn interact(&self, u: &mut P::State, v: &mut P::State, query: Query<'_, P::Queries>) -> Option<Rule> {
        (self.rules)(&self.original, u, v, query)
    }
}

macro_rules! as_in_the_original {
    ($(fn $name:ident$(<$life:lifetime>)?($($argument:ident: $type:ty),*) -> $result:ty;)*) => {
        $(fn $name$(<$life>)?(&self, $($argument: $type),*) -> $result {
            self.original.$name($($argument),*)
        })*
    };
}

impl<P: Problem> Problem for Varied<P> {
    fn properties(&self) -> Vec<Property<Self>> {
        let lifted = |property: Property<P>| property.lifted(|varied: &Self| &varied.original);
        self.original.properties().into_iter().map(lifted).collect()
    }

    fn events(&self) -> Vec<Event<Self>> {
        // An event's test is a plain function, which cannot capture its place in the list.
        macro_rules! by_place {
            ($($place:literal)*) => {
                [$(|varied: &Self, end: Snapshot<'_, P::State>| varied.original.events()[$place].1(&varied.original, end)),*]
            };
        }
        let tests: [EventTest<Self>; 32] =
            by_place!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31);
        self.original.events().into_iter().map(|(name, _)| name).zip(tests).collect()
    }

    as_in_the_original! {
        fn initial_states(world: &World, agent: usize) -> Vec<P::State>;
        fn is_correct(configuration: Snapshot<'_, P::State>) -> bool;
        fn goal(start: Snapshot<'_, P::State>) -> Goal;
        fn admits(start: Snapshot<'_, P::State>) -> bool;
        fn needs_silence() -> bool;
        fn accuracy(world: &World) -> Option<Rational>;
        fn is_consistent(configuration: Snapshot<'_, P::State>, is_correct: bool) -> bool;
        fn measures(configuration: Snapshot<'_, P::State>) -> Vec<(&'static str, Rational)>;
        fn agents_are_alike() -> bool;
        fn initial_counts(world: &World) -> Option<Vec<(P::State, usize)>>;
        fn starts() -> Vec<Start<'_, P::State>>;
        fn start_names() -> &'static [&'static str];
        fn start_set(name: Option<&str>, world: &World, random: &mut Random) -> StartSet<P::State>;
        fn random_start(name: Option<&str>, world: &World, random: &mut Random) -> Vec<P::State>;
        fn corrupt_states(world: &World, agents: &[usize], random: &mut Random) -> Vec<P::State>;
        fn rule_names() -> &[Rule];
        fn required_dimension() -> Option<usize>;
        fn fault(configuration: Snapshot<'_, P::State>) -> Fault;
        fn describe(state: &P::State) -> Vec<String>;
        fn colour(state: &P::State) -> Colour;
        fn is_leader(state: &P::State) -> bool;
        fn label<'a>(state: &'a P::State) -> Option<Cow<'a, Label>>;
        fn contacts<'a>(state: &'a P::State) -> &'a [Contact];
        fn progress(configuration: Snapshot<'_, P::State>) -> usize;
        fn begins_reset(rule: Rule, configuration: Snapshot<'_, P::State>) -> bool;
    }
}
