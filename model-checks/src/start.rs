use crate::{Random, StartSet, World};

const ONE_DRAW: &str = "the one that this seed draws, which need not be all the starts of a run";

/// One way in which runs of a problem begin. It serves `check`, `run`, `time` and `expect` alike.
/// [`Problem::starts`](crate::Problem::starts) lists them, and `--start` chooses one by its `name`.
///
/// ```
/// use spatial_pp_checks::Start;
///
/// let starts: [Start<'_, bool>; 4] = [
///     Start::each("one-source", |world, agent| vec![agent == world.leader()]),
///     Start::each("anybody", |_, _| vec![false, true]),
///     Start::counted("half", |n| vec![(true, n / 2), (false, n - n / 2)]),
///     Start::drawn("rare", |world, random| (0..world.size()).map(|_| random.below(100) == 0).collect()),
/// ];
/// ```
///
/// The functions must depend on their arguments alone. A search refuses one that it sees give two answers.
pub struct Start<'a, S> {
    pub(crate) name: &'static str,
    agents: Assigning<'a, S>,
    listing: Option<Box<Listing<'a, S>>>,
    /// All agents but the leader have the same choices, so only one of them need be asked.
    pub(crate) has_alike_followers: bool,
}

enum Assigning<'a, S> {
    Each(Box<Choosing<'a, S>>),
    Counted(Box<Counting<'a, S>>),
    Drawn(Box<Drawing<'a, S>>),
}

/// What can be said of a start without its states.
#[derive(Clone, Copy)]
pub struct Outline {
    pub name: &'static str,
    pub is_drawn: bool,
    pub has_own_set: bool,
}

type Choosing<'a, S> = dyn Fn(&World, usize) -> Vec<S> + 'a;
type Counting<'a, S> = dyn Fn(usize) -> Vec<(S, usize)> + 'a;
type Drawing<'a, S> = dyn Fn(&World, &mut Random) -> Vec<S> + 'a;
type Listing<'a, S> = dyn Fn(&World) -> StartSet<S> + 'a;

impl<'a, S: Clone> Start<'a, S> {
    /// `states` gives the states in which an agent may start; there must be at least one. A check tries every
    /// combination, and a run picks one uniformly for each agent.
    pub fn each(name: &'static str, states: impl Fn(&World, usize) -> Vec<S> + 'a) -> Self {
        Self { name, agents: Assigning::Each(Box::new(states)), listing: None, has_alike_followers: false }
    }

    /// A single start. `counts` is given n, and says how many agents are in each state; the numbers must add up to n.
    /// The agents take these states in order, beginning with the leader. A run on counts then begins at once, where
    /// [`each`](Self::each) takes seconds to ask a billion agents.
    pub fn counted(name: &'static str, counts: impl Fn(usize) -> Vec<(S, usize)> + 'a) -> Self {
        Self { name, agents: Assigning::Counted(Box::new(counts)), listing: None, has_alike_followers: false }
    }

    /// `draw` gives a state for each agent, for starts in which the agents depend on each other or the chances are
    /// unequal. Draw only from the generator that it is given, or a run will not repeat from its seed.
    ///
    /// A check cannot list such starts. It covers the one that its seed draws, and says so,
    /// unless you add [`searched_as`](Self::searched_as).
    pub fn drawn(name: &'static str, draw: impl Fn(&World, &mut Random) -> Vec<S> + 'a) -> Self {
        Self { name, agents: Assigning::Drawn(Box::new(draw)), listing: None, has_alike_followers: false }
    }

    /// Lets a check cover this set, while runs begin as before. That suits a finite set which stands for an infinite
    /// one. Give the set a description that says what it covers, since that is printed with the verdict. A
    /// check adds a warning if it sees that runs draw other starts too.
    pub fn searched_as(self, set: impl Fn(&World) -> StartSet<S> + 'a) -> Self {
        Self { listing: Some(Box::new(set)), ..self }
    }

    /// The start of this name, or else the first.
    pub(crate) fn chosen(mut all: Vec<Self>, name: Option<&str>) -> Option<Self> {
        let place = all.iter().position(|start| Some(start.name) == name).unwrap_or(0);
        (!all.is_empty()).then(|| all.swap_remove(place))
    }

    pub(crate) fn outline(&self) -> Outline {
        Outline {
            name: self.name,
            is_drawn: matches!(self.agents, Assigning::Drawn(_)),
            has_own_set: self.listing.is_some(),
        }
    }

    pub(crate) fn counts(&self, world: &World) -> Option<Vec<(S, usize)>> {
        if let Assigning::Counted(counts) = &self.agents { Some(counts(world.size())) } else { None }
    }

    /// The states in which this agent may start. A drawn start has none, since one draw must not pass for all.
    pub(crate) fn choices(&self, world: &World, agent: usize) -> Vec<S> {
        match &self.agents {
            Assigning::Each(states) => states(world, agent),
            Assigning::Counted(counts) => {
                Vec::from_iter(counted_state(&with_ends(counts(world.size())), world, agent).cloned())
            }
            Assigning::Drawn(_) => Vec::new(),
        }
    }

    pub(crate) fn list(&self, world: &World, random: &mut Random) -> StartSet<S> {
        match (&self.listing, &self.agents) {
            (Some(set), _) => set(world),
            (None, Assigning::Drawn(draw)) => StartSet::single(draw(world, random)).noting(ONE_DRAW),
            (None, _) => {
                StartSet::new((0..world.size()).map(|agent| self.choices(world, agent)).collect(), "")
            }
        }
    }

    pub(crate) fn draw(&self, world: &World, random: &mut Random) -> Vec<S> {
        match &self.agents {
            Assigning::Drawn(draw) => draw(world, random),
            _ => self.draw_some(world, &mut (0..world.size()), random),
        }
    }

    /// An agent without a state is left out, and the caller then finds one missing.
    pub(crate) fn draw_some(
        &self,
        world: &World,
        agents: &mut dyn Iterator<Item = usize>,
        random: &mut Random,
    ) -> Vec<S> {
        if let Assigning::Drawn(draw) = &self.agents {
            let all = draw(world, random);
            return agents.filter_map(|agent| all.get(agent).cloned()).collect();
        }
        // Counts are asked for once, since there may be thousands.
        let counted = self.counts(world).map(with_ends);
        let pick = |agent| {
            let mut states = match &counted {
                Some(counted) => Vec::from_iter(counted_state(counted, world, agent).cloned()),
                None => self.choices(world, agent),
            };
            (!states.is_empty()).then(|| states.swap_remove(random.index(states.len())))
        };
        agents.filter_map(pick).collect()
    }
}

/// The leader has its own state, if there is one, and every other agent has any of `states`.
pub fn led<'a, S: Clone>(leader: Option<&'a S>, states: &'a [S]) -> Start<'a, S> {
    let choices = move |world: &World, agent| {
        leader.filter(|_| agent == world.leader()).map_or(states, std::slice::from_ref).to_vec()
    };
    Start { has_alike_followers: true, ..Start::each("", choices) }
}

/// Each state with the number of agents that have it or one before it.
fn with_ends<S>(mut counts: Vec<(S, usize)>) -> Vec<(S, usize)> {
    (1..counts.len()).for_each(|place| counts[place].1 = counts[place].1.saturating_add(counts[place - 1].1));
    counts
}

fn counted_state<'a, S>(ends: &'a [(S, usize)], world: &World, agent: usize) -> Option<&'a S> {
    let ahead = (agent + world.size() - world.leader()) % world.size();
    ends.get(ends.partition_point(|(_, end)| *end <= ahead)).map(|(state, _)| state)
}
