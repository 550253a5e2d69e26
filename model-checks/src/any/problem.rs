use std::any::Any;
use std::ops::Range;
use std::sync::Arc;

use spatial_pp_spec::{Protocol, Query, QueryKind, QueryModel, Rational, Rule, Vector};

use super::{AnyList, AnyProperty, AnySnapshot, AnyState};
use crate::accuracy::{LabelledAgents, accurate_labels};
use crate::coins::{Coins, each_outcome};
use crate::numerics::approximate;
use crate::problem::start_of;
use crate::schedule::Action;
use crate::shortcuts::Finality;
use crate::start::Outline;
use crate::{
    Colour, Fault, Finding, Goal, Meeting, Pair, Problem, Random, Shortcuts, Snapshot, Start, StartSet,
    Symmetry, Tosses, World,
};

/// What the engines ask of a [`Problem`]. The methods without a comment are its own.
pub trait AnyProblem: Send + Sync {
    fn name(&self) -> &'static str;
    fn rules(&self) -> &[Rule];
    fn queries(&self) -> QueryKind;
    /// Calls the transition function afresh.
    fn interact(
        &self,
        world: &World,
        pair: Pair,
        before: [&AnyState; 2],
        error: Option<&Vector>,
        coins: &Coins,
    ) -> (Option<Rule>, [AnyState; 2]);
    /// Repeats a meeting so many times with the same coins, and gives the states after the first repeat that goes
    /// otherwise, if only in the coins that it asks for.
    fn other_outcome(&self, usual: &Meeting<'_, AnyState>, times: usize) -> Option<[AnyState; 2]>;

    /// The names of its `starts`. If there are any, the next six
    /// methods answer from those, whatever the problem's methods of the same names would say.
    fn declared_starts(&self) -> Vec<&'static str>;
    fn outline(&self, name: Option<&str>) -> Option<Outline>;
    fn initial_states(&self, name: Option<&str>, world: &World, agent: usize) -> Vec<AnyState>;
    /// The first of these agents whose initial states are not those of the first.
    fn first_unlike(&self, name: Option<&str>, world: &World, agents: Range<usize>) -> Option<usize>;
    fn initial_counts(&self, name: Option<&str>, world: &World) -> Option<Vec<(AnyState, usize)>>;
    fn start_set(&self, name: Option<&str>, world: &World, random: &mut Random) -> StartSet<AnyState>;
    fn random_start(&self, name: Option<&str>, world: &World, random: &mut Random) -> AnyList;
    fn start_names(&self) -> &'static [&'static str];
    fn corrupt_states(&self, world: &World, agents: &[usize], random: &mut Random) -> AnyList;

    fn goal(&self, start: AnySnapshot<'_>) -> Goal;
    fn admits(&self, start: AnySnapshot<'_>) -> bool;
    fn needs_silence(&self) -> bool;
    fn properties(&self) -> Vec<AnyProperty>;
    fn accuracy(&self, world: &World) -> Option<Rational>;
    /// How many agents have a label, and the error of those.
    fn label_error(&self, configuration: AnySnapshot<'_>) -> (usize, Option<f64>);
    /// In a world with an accuracy, this and the next two methods speak of that, and not of the problem's own test.
    fn is_correct(&self, configuration: AnySnapshot<'_>) -> bool;
    fn is_consistent(&self, configuration: AnySnapshot<'_>, is_correct: bool) -> bool;
    fn fault(&self, configuration: AnySnapshot<'_>) -> Fault;
    fn event_names(&self) -> Vec<&'static str>;
    /// Whether the event at this place in that list has happened.
    fn has_happened(&self, event: usize, configuration: AnySnapshot<'_>) -> bool;
    fn measures(&self, configuration: AnySnapshot<'_>) -> Vec<(&'static str, Rational)>;
    fn progress(&self, configuration: AnySnapshot<'_>) -> usize;
    fn begins_reset(&self, rule: Rule, configuration: AnySnapshot<'_>) -> bool;

    fn agents_are_alike(&self) -> bool;
    fn class(&self, state: &AnyState) -> u8;
    fn is_idle(&self, classes: [u8; 2], when_correct: bool) -> bool;
    fn keeps_output(&self, rule: Rule) -> bool;
    fn describe(&self, state: &AnyState) -> Vec<String>;
    fn describe_rule(&self, rule: Rule) -> Option<String>;
    fn required_dimension(&self) -> Option<usize>;

    /// The names of the [`Shortcuts`](crate::Shortcuts) for runs. The next methods are those shortcuts.
    fn shortcuts(&self) -> Vec<&'static str>;
    fn is_unguarded(&self) -> bool;
    fn symmetry(&self) -> Symmetry;
    fn rescaled(&self, state: &AnyState, factor: &Rational) -> Option<AnyState>;
    fn finality(&self, start: AnySnapshot<'_>) -> Option<Finality<AnyState>>;
    fn known_silence(&self, configuration: AnySnapshot<'_>) -> Option<bool>;
    fn is_beyond_repair(&self, configuration: AnySnapshot<'_>) -> bool;
    fn knows_stability(&self) -> bool;
    fn is_correct_for_good(&self, configuration: AnySnapshot<'_>) -> bool;

    /// The bytes of one state in a list.
    fn state_size(&self) -> usize;
    /// These states with their own type.
    fn list(&self, states: &[AnyState]) -> AnyList;
    fn list_of(&self, configuration: AnySnapshot<'_>) -> AnyList;
    fn typed_counts(&self, counts: &[(AnyState, usize)]) -> Box<dyn Any + Send + Sync>;
    /// Visits the states in order, each with the number of agents in a row that have it.
    fn for_each_run(&self, configuration: AnySnapshot<'_>, visit: &mut dyn FnMut(AnyState, usize));
    /// The same for their colours, though equal ones need not be joined.
    fn for_each_colour(&self, configuration: AnySnapshot<'_>, visit: &mut dyn FnMut(Colour, usize));
}

impl dyn AnyProblem + '_ {
    /// One interaction with coins that begin as given. Under noise, the first of them choose its error.
    pub fn meet<'a>(
        &self,
        world: &'a World,
        action: Action,
        before: [&'a AnyState; 2],
    ) -> Meeting<'a, AnyState> {
        let (pair, mut coins) = (action.pair, Coins::given(action.coins));
        let (rule, after) = self.interact(world, pair, before, None, &coins);
        Meeting { world, pair, before, after, rule, coins: coins.tossed(), chance: coins.into_chance() }
    }

    /// The same for each way in which its coins can fall.
    pub fn outcomes<'a>(
        &self,
        world: &'a World,
        pair: Pair,
        before: [&'a AnyState; 2],
    ) -> impl Iterator<Item = Meeting<'a, AnyState>> {
        each_outcome(move |coins| {
            let meeting = self.meet(world, Action { pair, coins }, before);
            (meeting.coins, meeting)
        })
    }

    /// One interaction within a whole configuration.
    pub fn step(
        &self,
        world: &World,
        states: &mut [AnyState],
        [u, v]: Pair,
        error: Option<&Vector>,
        coins: &mut Coins,
    ) -> Option<Rule> {
        let coins = coins.begin(Tosses::default());
        let rule;
        (rule, [states[u], states[v]]) = self.interact(world, [u, v], [&states[u], &states[v]], error, coins);
        rule
    }

    /// The world of this start, with its goal. A world that has a goal keeps it, since the run then began earlier.
    pub fn aimed(&self, start: AnySnapshot<'_>) -> World {
        let goal = start.world.goal().cloned().unwrap_or_else(|| self.goal(start));
        start.world.clone().with_goal(goal)
    }

    pub fn correctness(&self, configuration: AnySnapshot<'_>) -> Finding {
        if self.is_correct(configuration) { Ok(()) } else { Err(self.fault(configuration)) }
    }

    /// Each event's name, and whether it has happened.
    pub fn events(&self, configuration: AnySnapshot<'_>) -> Vec<(&'static str, bool)> {
        let names = self.event_names().into_iter().enumerate();
        names.map(|(place, name)| (name, self.has_happened(place, configuration))).collect()
    }

    /// Whether a configuration in this world may be taken for the counts of its states.
    pub fn allows_counts(&self, world: &World) -> bool {
        self.queries() == QueryKind::Nothing && world.network().is_none() && self.agents_are_alike()
    }

    /// What the problem's own methods say of a configuration, each answer with the name of its source.
    /// Most of them are only ever asked at the end of a run.
    pub fn answers(&self, configuration: AnySnapshot<'_>, is_at_end: bool) -> Vec<(&'static str, Rational)> {
        let is_correct = self.is_correct(configuration);
        let always =
            [("is_correct", is_correct), ("correct_for_good", self.is_correct_for_good(configuration))];
        if !is_at_end {
            return always.map(|(name, holds)| (name, i64::from(holds).into())).into();
        }
        let tests =
            always.into_iter().chain([("is_consistent", self.is_consistent(configuration, is_correct))]);
        let tests = tests.chain(self.events(configuration));
        tests
            .map(|(name, holds)| (name, i64::from(holds).into()))
            .chain(self.measures(configuration))
            .collect()
    }
}

pub fn hide<P: Problem>(problem: Arc<P>) -> Arc<dyn AnyProblem> {
    Arc::new(Hiding { problem, alteration: None })
}

type StateOf<P> = <P as Protocol>::State;
type Alteration<P> = dyn Fn(&P, &mut StateOf<P>, &mut StateOf<P>, Query<'_, <P as Protocol>::Queries>) -> Option<Rule>
    + Send
    + Sync;

/// A problem, with its own transition function or with a deliberately broken one.
pub(crate) struct Hiding<P: Problem> {
    pub problem: Arc<P>,
    pub alteration: Option<Arc<Alteration<P>>>,
}

impl<P: Problem> Hiding<P> {
    /// The problem has promised nothing for other rules than its own.
    fn promised(&self) -> Shortcuts<'_, P::State> {
        if self.alteration.is_some() { Shortcuts::none() } else { self.problem.shortcuts() }
    }

    /// `None` if the world has no accuracy.
    fn is_accurate(&self, here: AnySnapshot<'_>) -> Option<Finding> {
        Some(accurate_labels(&*self.problem, Snapshot::of(here), here.world.accuracy()?))
    }

    fn declared(&self, name: Option<&str>) -> Option<Start<'_, P::State>> {
        Start::chosen(self.problem.starts(), name)
    }
}

impl<P: Problem> Protocol for Hiding<P> {
    type State = P::State;
    type Queries = P::Queries;
    const NAME: &'static str = P::NAME;
    const RULES: &'static [Rule] = P::RULES;

    fn interact(&self, u: &mut P::State, v: &mut P::State, query: Query<'_, P::Queries>) -> Option<Rule> {
        match &self.alteration {
            None => self.problem.interact(u, v, query),
            Some(alteration) => alteration(&self.problem, u, v, query),
        }
    }
}

/// Methods that only pass the question on, with any configuration and any state given their type again.
macro_rules! as_in_the_problem {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty = ($($passed:expr),*);)*) => {
        $(fn $name(&self, $($argument: $type),*) -> $result {
            self.problem.$name($($passed),*)
        })*
    };
}

impl<P: Problem> AnyProblem for Hiding<P> {
    as_in_the_problem! {
        fn start_names() -> &'static [&'static str] = ();
        fn accuracy(world: &World) -> Option<Rational> = (world);
        fn goal(start: AnySnapshot<'_>) -> Goal = (Snapshot::of(start));
        fn measures(here: AnySnapshot<'_>) -> Vec<(&'static str, Rational)> = (Snapshot::of(here));
        fn progress(here: AnySnapshot<'_>) -> usize = (Snapshot::of(here));
        fn begins_reset(rule: Rule, here: AnySnapshot<'_>) -> bool = (rule, Snapshot::of(here));
        fn admits(start: AnySnapshot<'_>) -> bool = (Snapshot::of(start));
        fn needs_silence() -> bool = ();
        fn agents_are_alike() -> bool = ();
        fn class(state: &AnyState) -> u8 = (state.typed());
        fn is_idle(classes: [u8; 2], when_correct: bool) -> bool = (classes[0], classes[1], when_correct);
        fn keeps_output(rule: Rule) -> bool = (rule);
        fn describe(state: &AnyState) -> Vec<String> = (state.typed());
        fn describe_rule(rule: Rule) -> Option<String> = (rule);
        fn required_dimension() -> Option<usize> = ();
    }

    fn label_error(&self, configuration: AnySnapshot<'_>) -> (usize, Option<f64>) {
        let labelled = LabelledAgents::of(&*self.problem, Snapshot::of(configuration));
        (labelled.count(), labelled.error())
    }

    fn is_correct(&self, here: AnySnapshot<'_>) -> bool {
        self.is_accurate(here)
            .map_or_else(|| self.problem.is_correct(Snapshot::of(here)), |finding| finding.is_ok())
    }

    fn is_consistent(&self, here: AnySnapshot<'_>, is_correct: bool) -> bool {
        match here.world.accuracy() {
            Some(accuracy) => {
                is_correct || {
                    let (labelled, error) = self.label_error(here);
                    labelled < here.world.size() && error <= Some(approximate(accuracy))
                }
            }
            None => self.problem.is_consistent(Snapshot::of(here), is_correct),
        }
    }

    fn fault(&self, here: AnySnapshot<'_>) -> Fault {
        let own = || self.problem.fault(Snapshot::of(here)).with_goal_of(here.world);
        self.is_accurate(here).and_then(Result::err).unwrap_or_else(own)
    }

    fn name(&self) -> &'static str {
        P::NAME
    }

    fn rules(&self) -> &[Rule] {
        self.problem.rule_names()
    }

    fn queries(&self) -> QueryKind {
        P::Queries::KIND
    }

    fn interact(
        &self,
        world: &World,
        pair: Pair,
        before: [&AnyState; 2],
        error: Option<&Vector>,
        coins: &Coins,
    ) -> (Option<Rule>, [AnyState; 2]) {
        let [mut u, mut v] = [before[0].typed::<P::State>().clone(), before[1].typed::<P::State>().clone()];
        let error = world.error(pair, error, coins);
        let rule = coins.interact(self, [&mut u, &mut v], world.query(pair, error.as_ref()));
        let hidden = |state, old: &AnyState| {
            if state == *old.typed::<P::State>() { old.clone() } else { AnyState::new(state) }
        };
        (rule, [hidden(u, before[0]), hidden(v, before[1])])
    }

    fn other_outcome(&self, usual: &Meeting<'_, AnyState>, times: usize) -> Option<[AnyState; 2]> {
        let [before, after] =
            [usual.before, usual.after.each_ref()].map(|states| states.map(AnyState::typed::<P::State>));
        for _ in 0..times {
            let (mut u, mut v, mut coins) = (before[0].clone(), before[1].clone(), Coins::given(usual.coins));
            let error = usual.world.error(usual.pair, None, &coins);
            coins.interact(self, [&mut u, &mut v], usual.world.query(usual.pair, error.as_ref()));
            if [&u, &v] != after || coins.tossed() != usual.coins || coins.into_chance() != usual.chance {
                return Some([AnyState::new(u), AnyState::new(v)]);
            }
        }
        None
    }

    fn declared_starts(&self) -> Vec<&'static str> {
        self.problem.starts().iter().map(|start| start.outline().name).collect()
    }

    fn outline(&self, name: Option<&str>) -> Option<Outline> {
        self.declared(name).as_ref().map(Start::outline)
    }

    fn initial_states(&self, name: Option<&str>, world: &World, agent: usize) -> Vec<AnyState> {
        AnyState::all(start_of(&*self.problem, name).choices(world, agent))
    }

    fn first_unlike(&self, name: Option<&str>, world: &World, mut agents: Range<usize>) -> Option<usize> {
        // This loop may ask a billion agents, so `initial_states` is called where it can be inlined.
        let start = self.declared(name);
        let choices = |agent| match &start {
            Some(start) => start.choices(world, agent),
            None => self.problem.initial_states(world, agent),
        };
        let first = choices(agents.next()?);
        if start.as_ref().is_some_and(|start| start.has_alike_followers) {
            return [agents.start, world.leader()]
                .into_iter()
                .find(|agent| agents.contains(agent) && choices(*agent) != first);
        }
        agents.find(|&agent| choices(agent) != first)
    }

    fn initial_counts(&self, name: Option<&str>, world: &World) -> Option<Vec<(AnyState, usize)>> {
        let counts = self
            .declared(name)
            .map_or_else(|| self.problem.initial_counts(world), |start| start.counts(world))?;
        Some(counts.into_iter().map(|(state, count)| (AnyState::new(state), count)).collect())
    }

    fn start_set(&self, name: Option<&str>, world: &World, random: &mut Random) -> StartSet<AnyState> {
        match self.declared(name) {
            Some(start) => start.list(world, random),
            None => self.problem.start_set(name, world, random),
        }
        .hidden()
    }

    fn random_start(&self, name: Option<&str>, world: &World, random: &mut Random) -> AnyList {
        AnyList::new(match self.declared(name) {
            Some(start) => start.draw(world, random),
            None => self.problem.random_start(name, world, random),
        })
    }

    fn corrupt_states(&self, world: &World, agents: &[usize], random: &mut Random) -> AnyList {
        AnyList::new(self.problem.corrupt_states(world, agents, random))
    }

    fn properties(&self) -> Vec<AnyProperty> {
        self.problem.properties().iter().map(|property| property.of(&self.problem)).collect()
    }

    fn event_names(&self) -> Vec<&'static str> {
        self.problem.events().iter().map(|(name, _)| *name).collect()
    }

    fn has_happened(&self, event: usize, configuration: AnySnapshot<'_>) -> bool {
        self.problem.events()[event].1(&self.problem, Snapshot::of(configuration))
    }

    fn shortcuts(&self) -> Vec<&'static str> {
        self.promised().names()
    }

    fn is_unguarded(&self) -> bool {
        self.promised().is_unguarded
    }

    fn symmetry(&self) -> Symmetry {
        self.promised().symmetry
    }

    fn rescaled(&self, state: &AnyState, factor: &Rational) -> Option<AnyState> {
        Some(AnyState::new(self.promised().rescaling?(state.typed(), factor)))
    }

    fn finality(&self, start: AnySnapshot<'_>) -> Option<Finality<AnyState>> {
        let is_final = self.promised().finality?(Snapshot::of(start))?;
        Some(Box::new(move |position, state| is_final(position, state.typed())))
    }

    fn known_silence(&self, configuration: AnySnapshot<'_>) -> Option<bool> {
        self.promised().silence?(Snapshot::of(configuration))
    }

    fn is_beyond_repair(&self, configuration: AnySnapshot<'_>) -> bool {
        configuration.world.accuracy().or(configuration.world.speed()).is_none()
            && self.promised().beyond_repair.is_some_and(|is_lost| is_lost(Snapshot::of(configuration)))
    }

    fn knows_stability(&self) -> bool {
        self.promised().correct_for_good.is_some()
    }

    fn is_correct_for_good(&self, configuration: AnySnapshot<'_>) -> bool {
        configuration.world.is_ideal()
            && self
                .promised()
                .correct_for_good
                .is_some_and(|is_stable| is_stable(Snapshot::of(configuration)))
    }

    fn state_size(&self) -> usize {
        size_of::<P::State>()
    }

    fn list(&self, states: &[AnyState]) -> AnyList {
        AnyList::new(states.iter().map(|state| state.typed::<P::State>().clone()).collect())
    }

    fn list_of(&self, configuration: AnySnapshot<'_>) -> AnyList {
        AnyList::new(Snapshot::<P::State>::of(configuration).states().cloned().collect())
    }

    fn typed_counts(&self, counts: &[(AnyState, usize)]) -> Box<dyn Any + Send + Sync> {
        Box::new(
            counts
                .iter()
                .map(|(state, count)| (state.typed::<P::State>().clone(), *count))
                .collect::<Vec<_>>(),
        )
    }

    fn for_each_run(&self, configuration: AnySnapshot<'_>, visit: &mut dyn FnMut(AnyState, usize)) {
        let mut runs = Snapshot::<P::State>::of(configuration).runs().peekable();
        while let Some((state, mut count)) = runs.next() {
            while let Some((_, more)) = runs.next_if(|(next, _)| *next == state) {
                count += more;
            }
            visit(AnyState::new(state.clone()), count);
        }
    }

    fn for_each_colour(&self, configuration: AnySnapshot<'_>, visit: &mut dyn FnMut(Colour, usize)) {
        for (state, count) in Snapshot::of(configuration).runs() {
            visit(self.problem.colour(state), count);
        }
    }
}
