use std::sync::{Arc, LazyLock};

use spatial_pp_spec::{Protocol, Query, Rule};

use crate::contract::{self, class_of, misnaming};
use crate::groups::Groups;
use crate::property::{Kind, Scope};
use crate::{Fault, Finding, Meeting, Pair, Problem, Property, Snapshot, StartSet, World, spelling};

/// The largest population that a search accepts, unless [its agents are alike](Problem::agents_are_alike).
/// Few protocols can be searched near it.
pub const MAX_AGENTS: usize = 64;
const MAX_ALIKE_AGENTS: usize = 1000;
/// The most rules that a protocol can have, and the most properties.
pub(crate) const MAX_LISTED: usize = 32;

/// Asking the system costs more than a small search.
static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

type States<P> = <P as Protocol>::State;
type Alteration<P> = dyn Fn(&P, &mut States<P>, &mut States<P>, Query<'_, <P as Protocol>::Queries>) -> Option<Rule>
    + Send
    + Sync;

/// The protocol's transition function, or a deliberately broken one in its place.
pub(crate) struct Transition<P: Protocol> {
    protocol: Arc<P>,
    alteration: Option<Arc<Alteration<P>>>,
}

impl<P: Protocol> Protocol for Transition<P> {
    type State = P::State;
    type Queries = P::Queries;
    const NAME: &'static str = P::NAME;
    const RULES: &'static [Rule] = P::RULES;

    fn interact(&self, u: &mut P::State, v: &mut P::State, query: Query<'_, P::Queries>) -> Option<Rule> {
        match &self.alteration {
            None => self.protocol.interact(u, v, query),
            Some(alteration) => alteration(&self.protocol, u, v, query),
        }
    }
}

/// What a search covers: a problem in a world, from a set of starts, with the properties to check.
pub struct Instance<P: Problem> {
    pub(crate) problem: Arc<P>,
    pub(crate) transition: Transition<P>,
    pub(crate) world: Arc<World>,
    pub(crate) starts: StartSet<P::State>,
    pub(crate) properties: Vec<Property<P>>,
    /// How many searches like this one make up the check. They share the time for a second opinion.
    pub(crate) siblings: usize,
    pub(crate) groups: Groups,
    pub(crate) threads: usize,
}

impl<P: Problem> Instance<P> {
    /// `requested` turns on properties that are checked only on request. An error says why no
    /// search can be made, such as too many agents or an agent without a start.
    pub fn new(
        problem: Arc<P>,
        world: Arc<World>,
        starts: StartSet<P::State>,
        requested: &[String],
    ) -> Result<Self, String> {
        Self::admit_for(&problem, &world)?;
        starts.validate(&world)?;
        let groups = if contract::allows_counts(&*problem, &world) {
            Groups::by_starts(&starts, &world)
        } else {
            Groups::apart(world.size())
        };
        if groups.members.len() > MAX_AGENTS {
            return Err(format!(
                "a search takes at most {MAX_AGENTS} agents with different starts, and this population has {}",
                groups.members.len()
            ));
        }
        let mut properties = all_properties(&*problem, &world);
        let names: Vec<_> = properties.iter().map(|property| property.name).collect();
        let find = |name: &String| {
            spelling::find(name, &names).ok_or_else(|| {
                let near = spelling::suggestion(name, &names);
                format!("{} has no property {name:?}{near}; it has {}", P::NAME, names.join(", "))
            })
        };
        let requested = requested.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        properties.retain(|property| !property.on_request || requested.contains(&property.name));
        if properties.len().max(P::RULES.len()) > MAX_LISTED {
            return Err(format!(
                "a protocol can have at most {MAX_LISTED} rules and {MAX_LISTED} properties"
            ));
        }
        // Stateright files its discoveries by name.
        let names = properties.iter().map(|property| property.name).chain(P::RULES.iter().copied());
        contract::require_distinct("rules and properties", names)?;
        contract::require_distinct("events", problem.events().iter().map(|event| event.0))?;
        let transition = Transition { protocol: Arc::clone(&problem), alteration: None };
        let (starts, threads) = (starts.without_repeats(), *CORES);
        Ok(Self { problem, transition, world, starts, properties, siblings: 1, groups, threads })
    }

    /// Keeps every agent apart, even if the problem declares that they are alike. It is an error if
    /// they are too many for that.
    #[doc(hidden)]
    pub fn without_symmetry(self) -> Result<Self, String> {
        Self::admit(&self.world)?;
        Ok(Self { groups: Groups::apart(self.world.size()), ..self })
    }

    /// Says that the one start was reached from `states` by `schedule`. A scope that opened on the way is still open.
    #[doc(hidden)]
    pub fn continuing(mut self, mut states: Vec<P::State>, schedule: &[Pair]) -> Result<Self, String> {
        let mut are_open = vec![false; self.properties.len()];
        for pair in [None].into_iter().chain(schedule.iter().map(Some)) {
            if let Some(&pair) = pair {
                self.world.step(&self.transition, &mut states, pair, None);
            }
            let (problem, here) = (&*self.problem, Snapshot::new(&self.world, &states));
            for (property, is_open) in self.properties.iter().zip(&mut are_open) {
                if let Kind::Within(Scope { from, inside, .. }) = &property.kind {
                    *is_open = inside(problem, here) && (*is_open || from(problem, here));
                }
            }
        }
        for (property, is_open) in self.properties.iter_mut().zip(&are_open) {
            if let (Kind::Within(scope), true) = (&mut property.kind, is_open) {
                let (from, start) = (Arc::clone(&scope.from), states.clone());
                scope.from = Arc::new(move |problem, here| from(problem, here) || here.states().eq(&start));
            }
        }
        // A scope that opens in one given configuration tells the agents apart.
        if are_open.contains(&true) { self.without_symmetry() } else { Ok(self) }
    }

    /// Lets the graph use so many threads, which changes no result.
    #[doc(hidden)]
    pub fn on_threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Says that this is one of so many searches, as in a check of every placement on a grid.
    #[doc(hidden)]
    pub fn among(self, siblings: usize) -> Self {
        Self { siblings: siblings.max(1), ..self }
    }

    /// Puts another transition function under the same properties, to show that they can fail.
    pub fn altered(
        mut self,
        alteration: impl Fn(&P, &mut P::State, &mut P::State, Query<'_, P::Queries>) -> Option<Rule>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        self.transition.alteration = Some(Arc::new(alteration));
        self
    }

    /// The same from one start, and with the named property even if it is checked only on request.
    pub(crate) fn restarted(&self, start: Vec<P::State>, property: &str) -> Result<Self, String> {
        let mut instance = Self::new(
            Arc::clone(&self.problem),
            Arc::clone(&self.world),
            StartSet::single(start),
            &[property.into()],
        )?;
        instance.transition.alteration.clone_from(&self.transition.alteration);
        Ok(instance)
    }

    /// Whether a search that keeps every agent apart can be made in this world at all.
    pub fn admit(world: &World) -> Result<(), String> {
        Self::admit_up_to(MAX_AGENTS, world)
    }

    /// The same for a search that uses counts if it can.
    #[doc(hidden)]
    pub fn admit_for(problem: &P, world: &World) -> Result<(), String> {
        Self::admit_up_to(
            if contract::allows_counts(problem, world) { MAX_ALIKE_AGENTS } else { MAX_AGENTS },
            world,
        )
    }

    fn admit_up_to(most: usize, world: &World) -> Result<(), String> {
        if world.size() > most {
            return Err(format!(
                "a search takes at most {most} agents, and this population has {}; choose fewer with -n, or shrink a trace first",
                world.size()
            ));
        }
        if world.noise().is_some() {
            return Err(
                "noisy queries make labels drift without bound, so no search would end; use run or time"
                    .into(),
            );
        }
        Ok(())
    }

    /// Whether the transition function is one that needs no watching.
    pub(crate) fn is_vetted(&self) -> bool {
        contract::is_vetted(&*self.problem) && self.transition.alteration.is_none()
    }

    pub(crate) fn pairs(&self) -> impl Iterator<Item = Pair> {
        let n = self.world.size();
        (0..n).flat_map(move |u| (0..n).map(move |v| [u, v])).filter(|&pair| self.world.can_meet(pair))
    }

    pub(crate) fn meeting<'a>(&'a self, states: &'a [P::State], pair: Pair) -> Meeting<'a, P::State> {
        Meeting::new(&self.transition, &self.world, pair, pair.map(|agent| &states[agent]))
    }

    pub(crate) fn is_silent(&self, states: &[P::State]) -> bool {
        self.pairs().all(|pair| !self.meeting(states, pair).changes_anything())
    }

    /// Judges one configuration directly, with nothing remembered. For a property of the whole
    /// graph, this presumes that the configuration lies where the search found it.
    pub(crate) fn judge_configuration(&self, property: &Property<P>, states: &[P::State]) -> Finding {
        let (problem, snapshot) = (&*self.problem, Snapshot::new(&self.world, states));
        let prefixed = |prefix: &str, finding: Finding| {
            finding.map_err(|fault| Fault::new(format!("{prefix}, and {}", fault.message), fault.agents))
        };
        match &property.kind {
            Kind::Always(test) | Kind::Within(Scope { test, .. }) => test(problem, snapshot),
            Kind::EveryPair(test) => (0..states.len())
                .flat_map(|v| (0..v).map(move |u| [u, v]))
                .try_for_each(|pair| test(problem, &self.world, pair, pair.map(|agent| &states[agent]))),
            Kind::AtSilence(test) | Kind::InTheEnd(test) if self.is_silent(states) => {
                prefixed("no interaction changes anything any more", test(problem, snapshot))
            }
            Kind::InTheEnd(test) => prefixed("the population returns here for ever", test(problem, snapshot)),
            Kind::FallsSilent if !self.is_silent(states) => {
                Err(Fault::new("the population goes round for ever, with no way out", []))
            }
            Kind::Reaches { .. } => Err(Fault::new("no schedule leads there from this configuration", [])),
            _ => Ok(()),
        }
    }

    /// Judges one interaction directly, with nothing remembered.
    pub(crate) fn judge_step(&self, property: &Property<P>, states: &[P::State], pair: Pair) -> Finding {
        let (problem, before) = (&*self.problem, Snapshot::new(&self.world, states));
        match &property.kind {
            Kind::EveryMeeting(test) => test(problem, &self.meeting(states, pair)),
            Kind::EveryStep { from, test } if from(problem, before) => {
                test(problem, before, pair, Snapshot::new(&self.world, &self.after(states, pair)))
            }
            Kind::Within(scope) => {
                let meeting = self.meeting(states, pair);
                let forbidden = meeting.rule.filter(|rule| scope.forbidden.contains(rule));
                forbidden.map_or(Ok(()), |rule| meeting.require(false, &format!("{rule} fires")))
            }
            Kind::Declarations => self.judge_declarations(states, pair),
            _ => Ok(()),
        }
    }

    fn judge_declarations(&self, states: &[P::State], pair: Pair) -> Finding {
        let (problem, meeting) = (&*self.problem, self.meeting(states, pair));
        untruth(problem, &meeting).map_or(Ok(()), |untruth| meeting.require(false, &untruth))?;
        let Some(rule) = meeting.rule else { return Ok(()) };
        let (next, classes) = (self.after(states, pair), meeting.before.map(|state| problem.class(state)));
        let (before, after) = (Snapshot::new(&self.world, states), Snapshot::new(&self.world, &next));
        if declarations_hold(problem, rule, classes, before, after) {
            return Ok(());
        }
        let broken = if problem.keeps_output(rule) && problem.is_correct(before) != problem.is_correct(after)
        {
            format!("the rule {rule:?} changes correctness, though `keeps_output` says that it does not")
        } else {
            format!(
                "the rule {rule:?} fires, though `is_idle` declares classes {} and {} idle",
                classes[0], classes[1]
            )
        };
        meeting.require(false, &broken)
    }

    /// The configuration after one interaction.
    pub(crate) fn after(&self, states: &[P::State], pair: Pair) -> Vec<P::State> {
        let mut after = states.to_vec();
        self.world.step(&self.transition, &mut after, pair, None);
        after
    }
}

/// What is wrong with the rule or the classes that the protocol names for a meeting, if anything.
pub(crate) fn untruth<P: Problem>(problem: &P, meeting: &Meeting<'_, P::State>) -> Option<String> {
    misnaming::<P>(meeting.before, meeting.after.each_ref(), meeting.rule)
        .or_else(|| meeting.before.iter().find_map(|state| class_of(problem, state).err()))
}

/// What the scheduler relies on, for an interaction that changed something.
fn declarations_hold<P: Problem>(
    problem: &P,
    rule: Rule,
    [initiator, responder]: [u8; 2],
    before: Snapshot<'_, P::State>,
    after: Snapshot<'_, P::State>,
) -> bool {
    let is_idle = problem.is_idle(initiator, responder, false)
        || problem.is_idle(initiator, responder, true) && problem.is_correct(before);
    !is_idle && (!problem.keeps_output(rule) || problem.is_correct(before) == problem.is_correct(after))
}

pub(crate) fn correctness<P: Problem>(problem: &P, configuration: Snapshot<'_, P::State>) -> Finding {
    if problem.is_correct(configuration) { Ok(()) } else { Err(problem.fault(configuration)) }
}

fn all_properties<P: Problem>(problem: &P, world: &World) -> Vec<Property<P>> {
    let mut properties = problem.properties();
    if properties.iter().all(|property| property.name != "consistent") {
        properties.insert(
            0,
            Property::at_silence("consistent", "every silent configuration is correct", correctness),
        );
    }
    properties.extend([
        Property::in_the_end("stabilises", "with probability 1 it becomes correct and stays so", correctness),
        Property::new("silent", "with probability 1 all states stop changing", Kind::FallsSilent),
        Property::new("declarations", "pairs that the scheduler skips as idle never act", Kind::Declarations),
    ]);
    // A run in such a world fails whatever the protocol does, and a check must agree with it.
    properties.extend(world.disconnection().map(|_| {
        Property::<P>::always(
            "network-connected",
            "a chain of meetings links any two agents",
            |_, configuration| configuration.world().disconnection().map_or(Ok(()), Err),
        )
    }));
    properties
}
