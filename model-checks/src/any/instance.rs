use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use indexmap::IndexSet;

use super::{AnyProblem, AnyProperty, AnySnapshot, AnyState, Kind, Scope, built_in, false_declaration};
use crate::groups::Groups;
use crate::refusal::Refusal;
use crate::schedule::Action;
use crate::{Fault, Finding, Meeting, Pair, StartSet, World, spelling};
use crate::{Goal, contract};

/// The largest population that a search accepts, unless [its agents are alike](crate::Problem::agents_are_alike).
/// Few protocols can be searched near it.
pub const MAX_AGENTS: usize = 64;
const MAX_ALIKE_AGENTS: usize = 1000;
/// The most properties that a protocol can have. Stateright is told of so many of its rules.
pub(crate) const MAX_LISTED: usize = 32;

/// Asking the system costs more than a small search.
static CORES: LazyLock<usize> = LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

/// What an [`Instance`](crate::Instance) holds, and the direct judgement of one configuration or one step.
#[derive(Clone)]
pub struct AnyInstance {
    pub problem: Arc<dyn AnyProblem>,
    pub world: Arc<World>,
    pub starts: Arc<StartSet<AnyState>>,
    pub properties: Vec<AnyProperty>,
    /// How many searches like this one make up the check. They share the time for a second opinion.
    pub siblings: usize,
    pub(crate) groups: Groups,
    /// If this search covers only the starts with its world's goal: the goals that the searches of its check have met.
    pub(crate) goals: Option<Arc<Mutex<IndexSet<Goal>>>>,
    pub threads: usize,
}

impl AnyInstance {
    pub fn new(
        problem: Arc<dyn AnyProblem>,
        world: Arc<World>,
        starts: StartSet<AnyState>,
        requested: &[String],
    ) -> Result<Self, Refusal> {
        let allows_counts = problem.allows_counts(&world);
        Self::admit(&world, allows_counts)?;
        starts.validate(&world).map_err(Refusal::breach)?;
        let groups =
            if allows_counts { Groups::by_starts(&starts, &world) } else { Groups::apart(world.size()) };
        if groups.members.len() > MAX_AGENTS {
            return Err(Refusal::Request(format!(
                "a search takes at most {MAX_AGENTS} agents with different starts, and this population has {}",
                groups.members.len()
            )));
        }
        let mut properties = built_in::all_properties(&problem, &world);
        let names: Vec<_> = properties.iter().map(|property| property.name).collect();
        let find = |name: &String| {
            spelling::find(name, &names).ok_or_else(|| {
                let near = spelling::suggestion(name, &names);
                format!("{} has no property {name:?}{near}; it has {}", problem.name(), names.join(", "))
            })
        };
        let requested =
            requested.iter().map(find).collect::<Result<Vec<_>, _>>().map_err(Refusal::Request)?;
        properties.retain(|property| !property.on_request || requested.contains(&property.name));
        if properties.len() > MAX_LISTED {
            return Err(Refusal::breach(format!("a protocol can have at most {MAX_LISTED} properties")));
        }
        // Stateright files its discoveries by name.
        let names = properties.iter().map(|property| property.name).chain(problem.rules().iter().copied());
        contract::require_distinct("rules and properties", names).map_err(Refusal::breach)?;
        contract::require_distinct("events", problem.event_names().into_iter()).map_err(Refusal::breach)?;
        let (starts, threads) = (Arc::new(starts.without_repeats()), *CORES);
        Ok(Self { problem, world, starts, properties, siblings: 1, groups, goals: None, threads })
    }

    /// Whether a search can be made in this world at all.
    pub fn admit(world: &World, are_alike: bool) -> Result<(), Refusal> {
        let most = if are_alike { MAX_ALIKE_AGENTS } else { MAX_AGENTS };
        if world.size() > most {
            return Err(Refusal::Request(format!(
                "a search takes at most {most} agents, and this population has {}; choose fewer with -n, or shrink a trace first",
                world.size()
            )));
        }
        if world.speed().is_some() {
            return Err(Refusal::Request(
                "a search needs agents that stay where they are; use run or time with --speed".into(),
            ));
        }
        Ok(())
    }

    /// Leaves out all other properties. The names must have been requested.
    pub fn only(mut self, wanted: &[String]) -> Self {
        let names = Vec::from_iter(self.properties.iter().map(|property| property.name));
        let is_wanted = |own| wanted.iter().any(|name| spelling::find(name, &names) == Some(own));
        // No verdict may hide that a network is in pieces.
        self.properties.retain(|property| is_wanted(property.name) || property.name == "network-connected");
        self
    }

    pub fn without_symmetry(self) -> Result<Self, Refusal> {
        Self::admit(&self.world, false)?;
        Ok(Self { groups: Groups::apart(self.world.size()), ..self })
    }

    pub fn continuing(mut self, mut states: Vec<AnyState>, schedule: &[Action]) -> Result<Self, Refusal> {
        let mut are_open = vec![false; self.properties.len()];
        for action in [None].into_iter().chain(schedule.iter().map(Some)) {
            if let Some(&action) = action {
                states = self.after(&states, action);
            }
            let here = AnySnapshot::new(&self.world, &states);
            for (property, is_open) in self.properties.iter().zip(&mut are_open) {
                if let Kind::Within(Scope { from, inside, .. }) = &property.kind {
                    *is_open = inside(here) && (*is_open || from(here));
                }
            }
        }
        for (property, is_open) in self.properties.iter_mut().zip(&are_open) {
            if let (Kind::Within(scope), true) = (&mut property.kind, is_open) {
                let (from, problem) = (Arc::clone(&scope.from), Arc::clone(&self.problem));
                let start = runs(&*problem, AnySnapshot::new(&self.world, &states));
                scope.from = Arc::new(move |here| from(here) || runs(&*problem, here) == start);
            }
        }
        // A scope that opens in one given configuration tells the agents apart.
        if are_open.contains(&true) { self.without_symmetry() } else { Ok(self) }
    }

    /// The same from one start, and with the named property even if it is checked only on request.
    pub fn restarted(&self, start: Vec<AnyState>, property: &str) -> Result<Self, Refusal> {
        Self::new(
            Arc::clone(&self.problem),
            Arc::clone(&self.world),
            StartSet::single(start),
            &[property.into()],
        )
    }

    /// The same with the goal of this start, unless it has one.
    pub(crate) fn aimed_at(&self, start: &[AnyState]) -> Self {
        Self { world: Arc::new(self.problem.aimed(AnySnapshot::new(&self.world, start))), ..self.clone() }
    }

    /// One instance for each goal. A search finds the other goals as it goes through the starts, so ask for the next
    /// only after that. An instance that has its goal already is the only one.
    pub(crate) fn by_goal(&self) -> impl Iterator<Item = Arc<Self>> {
        let first = self.starts.all(&self.world).next().expect("every agent has a start");
        let first = self.aimed_at(&first).world.goal().cloned();
        let goals = Arc::new(Mutex::new(IndexSet::from_iter(first)));
        (0..).map_while(move |place| {
            let known = goals.lock().unwrap_or_else(PoisonError::into_inner);
            Some(Arc::new(self.for_goal(known.get_index(place)?.clone(), Arc::clone(&goals), known.len())))
        })
    }

    /// One of so many `parts` of this search.
    pub(crate) fn for_goal(&self, goal: Goal, goals: Arc<Mutex<IndexSet<Goal>>>, parts: usize) -> Self {
        Self {
            world: Arc::new(World::clone(&self.world).with_goal(goal)),
            goals: self.world.goal().is_none().then_some(goals),
            siblings: self.siblings.saturating_mul(parts),
            ..self.clone()
        }
    }

    /// Whether this start is admitted, and has the goal of this search. If it has another, that is noted.
    pub(crate) fn takes(&self, start: AnySnapshot<'_>) -> bool {
        let Some(goals) = &self.goals else { return true };
        if !self.problem.admits(start) {
            return false;
        }
        let goal = self.problem.goal(start);
        let is_own = self.world.goal() == Some(&goal);
        if !is_own {
            goals.lock().unwrap_or_else(PoisonError::into_inner).insert(goal);
        }
        is_own
    }

    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        let n = self.world.size();
        (0..n).flat_map(move |u| (0..n).map(move |v| [u, v])).filter(|&pair| self.world.can_meet(pair))
    }

    pub fn meeting<'a>(&'a self, states: &'a [AnyState], action: Action) -> Meeting<'a, AnyState> {
        self.problem.meet(&self.world, action, action.pair.map(|agent| &states[agent]))
    }

    /// Every interaction that can come next, once for each way in which its coins can fall.
    pub fn meetings<'a>(&'a self, states: &'a [AnyState]) -> impl Iterator<Item = Meeting<'a, AnyState>> {
        self.pairs()
            .flat_map(|pair| self.problem.outcomes(&self.world, pair, pair.map(|agent| &states[agent])))
    }

    pub fn is_silent(&self, states: &[AnyState]) -> bool {
        self.meetings(states).all(|meeting| !meeting.changes_anything())
    }

    /// Judges one configuration directly, with nothing remembered. For a property of the whole
    /// graph, this presumes that the configuration lies where the search found it.
    pub fn judge_configuration(&self, property: &AnyProperty, states: &[AnyState]) -> Finding {
        let snapshot = AnySnapshot::new(&self.world, states);
        let prefixed = |prefix: &str, finding: Finding| {
            finding.map_err(|fault| Fault::new(format!("{prefix}, and {}", fault.message), fault.agents))
        };
        match &property.kind {
            Kind::Always(test) | Kind::Within(Scope { test, .. }) => test(snapshot),
            Kind::EveryPair(test) => (0..states.len())
                .flat_map(|v| (0..v).map(move |u| [u, v]))
                .try_for_each(|pair| test(&self.world, pair, pair.map(|agent| &states[agent]))),
            Kind::AtSilence(test) | Kind::InTheEnd(test) if self.is_silent(states) => {
                prefixed("no interaction changes anything any more", test(snapshot))
            }
            Kind::InTheEnd(test) => prefixed("the population returns here for ever", test(snapshot)),
            Kind::FallsSilent if !self.is_silent(states) => {
                Err(Fault::new("the population goes round for ever, with no way out", []))
            }
            Kind::Reaches { .. } => Err(Fault::new(
                "from this configuration, no schedule leads to one that the property asks for",
                [],
            )),
            _ => Ok(()),
        }
    }

    /// Judges one interaction directly, with nothing remembered.
    pub fn judge_step(
        &self,
        property: &AnyProperty,
        states: &[AnyState],
        meeting: &Meeting<'_, AnyState>,
    ) -> Finding {
        let before = AnySnapshot::new(&self.world, states);
        match &property.kind {
            Kind::EveryMeeting(test) => test(meeting),
            Kind::EveryStep { from, test } if from(before) => {
                test(before, meeting.pair, AnySnapshot::new(&self.world, &meeting.applied_to(states)))
            }
            Kind::Within(scope) => {
                let forbidden = meeting.rule.filter(|rule| scope.forbidden.contains(rule));
                forbidden.map_or(Ok(()), |rule| meeting.require(false, &format!("{rule} fires")))
            }
            Kind::Declarations => false_declaration(&*self.problem, states, meeting)
                .map_or(Ok(()), |what| meeting.require(false, &what)),
            _ => Ok(()),
        }
    }

    /// The first step out of this configuration that breaks the property.
    pub fn failing_step(&self, property: &AnyProperty, states: &[AnyState]) -> Option<(Action, Fault)> {
        let speaks_of_steps = match &property.kind {
            Kind::EveryStep { from, .. } => from(AnySnapshot::new(&self.world, states)),
            kind => matches!(kind, Kind::EveryMeeting(_) | Kind::Within(_) | Kind::Declarations),
        };
        let mut meetings = speaks_of_steps.then(|| self.meetings(states))?;
        meetings
            .find_map(|meeting| Some((meeting.action(), self.judge_step(property, states, &meeting).err()?)))
    }

    /// The configuration after one interaction.
    pub fn after(&self, states: &[AnyState], action: Action) -> Vec<AnyState> {
        self.meeting(states, action).applied_to(states)
    }
}

fn runs(problem: &dyn AnyProblem, configuration: AnySnapshot<'_>) -> Vec<(AnyState, usize)> {
    let mut runs = Vec::new();
    problem.for_each_run(configuration, &mut |state, count| runs.push((state, count)));
    runs
}
