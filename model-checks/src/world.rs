use std::sync::{Arc, LazyLock, OnceLock};

use spatial_pp_spec::{Protocol, Query, QueryKind, QueryModel, Rational, Rule, Vector};

use crate::coins::Coins;
use crate::network::{Network, Pair};
use crate::noise::Noise;
use crate::{Goal, Random, generate_positions};

/// The most agents that are kept one by one.
pub const MAX_PLACED: usize = 100_000_000;

/// The environment, which no agent sees: true positions, who can meet whom, and measuring errors. A clone shares
/// the positions.
#[derive(Clone, Debug)]
pub struct World {
    size: usize,
    dimension: usize,
    /// Empty if they are `deferred`. A shared slice would need a copy of them.
    positions: Arc<Vec<Vector>>,
    /// The seed of positions that are generated only if somebody asks for them, and those positions.
    deferred: (u64, Arc<OnceLock<Vec<Vector>>>),
    ids: Option<Arc<[String]>>,
    leader: usize,
    /// `None` if everybody meets everybody.
    network: Option<Arc<Network>>,
    /// The radius, if the network follows from one.
    range: Option<Rational>,
    /// The length on which meetings become rarer, if they do.
    near: Option<Rational>,
    speed: Option<Rational>,
    accuracy: Option<Rational>,
    /// The errors, and a bound on them as a length.
    noise: Option<(Noise, Rational)>,
    /// `None` until a start has been chosen.
    goal: Option<Goal>,
}

impl World {
    /// Agents at these positions. Everybody can meet everybody, queries are exact, and the first agent leads.
    pub fn new(positions: Vec<Vector>) -> Result<Self, String> {
        let [first, _, ..] = positions.as_slice() else {
            return Err(format!(
                "a population needs at least 2 agents to interact, and this has {}",
                positions.len()
            ));
        };
        if first.is_empty() || positions.iter().any(|position| position.len() != first.len()) {
            return Err("all positions need the same number of coordinates, at least one".into());
        }
        let unplaced = Self::unplaced(positions.len(), first.len(), 0);
        Ok(Self { positions: positions.into(), ..unplaced })
    }

    /// The same world with another agent as its leader.
    pub fn with_leader(self, leader: usize) -> Result<Self, String> {
        if leader >= self.size() {
            return Err(format!("there is no agent {leader} to lead"));
        }
        Ok(Self { leader, ..self })
    }

    /// The same world, in which only agents at most `radius` apart meet.
    pub fn with_range(self, radius: Rational) -> Result<Self, String> {
        let network = Some(Arc::new(Network::within(self.positions(), &radius)?));
        Ok(Self { network, range: Some(radius), ..self })
    }

    /// The number of agents, n.
    #[inline]
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of coordinates of a position, k.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The true positions, in the order of the agents' numbers.
    #[inline]
    pub fn positions(&self) -> &[Vector] {
        if self.positions.is_empty() { self.place() } else { &self.positions }
    }

    #[cold]
    fn place(&self) -> &[Vector] {
        assert!(
            self.size <= MAX_PLACED,
            "the problem asks for the positions of {} agents, and a run on counts has none",
            self.size
        );
        self.deferred.1.get_or_init(|| generate_positions(self.size, self.dimension, self.deferred.0))
    }

    /// The agent that leads, in protocols that start with a leader.
    pub fn leader(&self) -> usize {
        self.leader
    }

    /// The agent's id in the position file, or else its number.
    pub fn id(&self, agent: usize) -> String {
        self.ids.as_ref().and_then(|ids| ids.get(agent).cloned()).unwrap_or_else(|| agent.to_string())
    }

    /// The agent's number in schedules, and its id if that is something else.
    pub fn name(&self, agent: usize) -> String {
        match self.id(agent) {
            id if id == agent.to_string() => id,
            id => format!("{agent} (id {id})"),
        }
    }

    /// The first few of `agents` by name.
    pub fn names(&self, agents: &[usize]) -> String {
        const SHOWN: usize = 12;
        let names: Vec<_> = agents.iter().take(SHOWN).map(|&agent| self.name(agent)).collect();
        match agents.len().saturating_sub(SHOWN) {
            0 => names.join(", "),
            more => format!("{} and {more} more", names.join(", ")),
        }
    }

    /// Whether the first of these agents can initiate a meeting with the second.
    pub fn can_meet(&self, [u, v]: Pair) -> bool {
        u != v
            && u.max(v) < self.size()
            && self.network().is_none_or(|network| network.weight([u, v]).is_some())
    }

    /// Every ordered pair that can meet. On a graph, this takes time in proportion to the edges.
    pub fn pairs(&self) -> impl Iterator<Item = Pair> {
        let others = self.size() - 1;
        (0..self.pair_count() as usize).map(move |number| match self.network() {
            Some(network) => network.pair(number),
            None => [number / others, number % others + usize::from(number % others >= number / others)],
        })
    }

    /// The square of the true distance between two agents.
    #[inline]
    pub fn squared_distance(&self, [u, v]: Pair) -> Rational {
        self.positions()[u].squared_distance(&self.positions()[v])
    }

    /// The smallest and the largest coordinate of the true positions, along each axis.
    pub fn bounding_box(&self) -> [Vector; 2] {
        let (mut low, mut high) = (self.positions()[0].clone(), self.positions()[0].clone());
        for position in self.positions() {
            for (axis, x) in position.iter().enumerate() {
                if *x < low[axis] {
                    low[axis] = x.clone();
                } else if *x > high[axis] {
                    high[axis] = x.clone();
                }
            }
        }
        [low, high]
    }

    /// The most by which a distance, or a coordinate of a vector, is off; `None` if queries are exact. For relative
    /// noise it is that share of the [bounding box](Self::bounding_box)'s diagonal, which no query need reach.
    pub fn noise(&self) -> Option<&Rational> {
        self.noise.as_ref().map(|(_, bound)| bound)
    }

    /// The most by which an agent moves in a unit of parallel time; `None` if agents stay where they are.
    pub fn speed(&self) -> Option<&Rational> {
        self.speed.as_ref()
    }

    /// The [error](crate::judge::label_error) up to which labels count as correct; `None` if the problem's own test decides.
    pub fn accuracy(&self) -> Option<&Rational> {
        self.accuracy.as_ref()
    }
}

/// For the engines alone.
#[doc(hidden)]
impl World {
    /// A world with generated positions, which take no memory until they are asked for.
    pub fn unplaced(size: usize, dimension: usize, seed: u64) -> Self {
        let (positions, deferred) = (Arc::default(), (seed, Arc::default()));
        Self {
            size,
            dimension,
            positions,
            deferred,
            ids: None,
            leader: 0,
            network: None,
            range: None,
            near: None,
            speed: None,
            accuracy: None,
            noise: None,
            goal: None,
        }
    }

    /// A world of so many of these agents, or of as many like them, who can all meet, and with no noise.
    pub fn sample(&self, agents: usize) -> Option<Self> {
        if self.positions.is_empty() {
            return Some(Self::unplaced(agents, self.dimension, self.deferred.0));
        }
        Self::new(self.positions.get(..agents)?.to_vec()).ok()
    }

    /// The same world with all lengths multiplied by `factor`, which is above 0. It must be [ideal](Self::is_ideal).
    pub fn rescaled(&self, factor: &Rational) -> Self {
        Self {
            positions: Arc::new(
                self.positions().iter().map(|point| point.iter().map(|x| x * factor).collect()).collect(),
            ),
            ids: self.ids.clone(),
            leader: self.leader,
            network: self.network.clone(),
            range: self.range.as_ref().map(|radius| radius * factor),
            goal: self.goal.clone(),
            ..Self::unplaced(self.size, self.dimension, 0)
        }
    }

    pub fn with_ids(self, ids: Vec<String>) -> Self {
        Self { ids: Some(ids.into()), ..self }
    }

    pub fn goal(&self) -> Option<&Goal> {
        self.goal.as_ref()
    }

    pub fn with_goal(self, goal: Goal) -> Self {
        Self { goal: Some(goal), ..self }
    }

    /// The network must be one of these agents.
    pub fn with_network(self, network: Network) -> Self {
        Self { network: Some(Arc::new(network)), range: None, ..self }
    }

    /// Agents meet more often the nearer they are. The world must have no graph, and its range if it is to have one.
    pub fn with_near(self, scale: Rational) -> Result<Self, String> {
        let in_range = self.range.as_ref().and(self.network());
        let network = Some(Arc::new(Network::by_distance(self.positions(), in_range, &scale)?));
        Ok(Self { network, near: Some(scale), ..self })
    }

    pub fn with_speed(self, speed: Option<Rational>) -> Self {
        Self { speed: speed.filter(|speed| !speed.is_zero()), ..self }
    }

    pub fn with_accuracy(self, accuracy: Option<Rational>) -> Self {
        Self { accuracy, ..self }
    }

    pub fn with_noise(self, noise: Option<Noise>) -> Self {
        let noise = noise.filter(|noise| !noise.size.is_zero()).map(|noise| {
            let bound = noise.largest() * if noise.is_relative { self.diagonal() } else { Rational::ONE };
            (noise, bound)
        });
        Self { noise, ..self }
    }

    /// The length of the bounding box's diagonal, rounded up to a thousandth of its longest side.
    fn diagonal(&self) -> Rational {
        let [low, high] = self.bounding_box();
        let longest = (&high - &low).iter().max().cloned().filter(|side| !side.is_zero());
        let step = longest.unwrap_or(Rational::ONE) / Rational::integer(1000);
        ((low.squared_distance(&high) / step.squared()).truncated_sqrt() + Rational::ONE) * step
    }

    pub fn errors(&self) -> Option<&Noise> {
        self.noise.as_ref().map(|(noise, _)| noise)
    }

    /// Whether it is as the model has it, so that what a problem declares of its correct configurations applies.
    pub fn is_ideal(&self) -> bool {
        self.noise.is_none() && self.speed.is_none() && self.accuracy.is_none()
    }

    pub fn ends(&self, pair: Pair) -> [&Vector; 2] {
        pair.map(|agent| &self.positions()[agent])
    }

    /// The error of one query in a run, if queries have errors.
    #[inline]
    pub fn draw_error(&self, pair: Pair, random: &mut Random) -> Option<Vector> {
        self.errors().map(|noise| noise.draw(self.ends(pair), random))
    }

    /// How many different errors a query can have; 1 for exact queries.
    pub fn error_count(&self) -> u64 {
        self.errors().map_or(1, |noise| noise.count(self.dimension))
    }

    /// Everything that [`draw_error`](Self::draw_error) can return.
    pub fn all_errors(&self, pair: Pair) -> impl Iterator<Item = Option<Vector>> {
        (0..self.error_count())
            .map(move |number| self.errors().map(|noise| noise.numbered(self.ends(pair), number)))
    }

    /// The error of a meeting: the given one, or else the one that its first coins choose, as they do in a search.
    pub fn error(&self, pair: Pair, given: Option<&Vector>, coins: &Coins) -> Option<Vector> {
        let tossed = |noise: &Noise| noise.chosen(self.ends(pair), |count| coins.uniform(count));
        given.cloned().or_else(|| self.errors().map(tossed))
    }

    /// The same world after some agents have moved.
    pub fn with_moved(mut self, moves: &[(usize, Vector)]) -> Result<Self, String> {
        let mut positions = self.positions().to_vec();
        for (agent, position) in moves {
            if *agent >= self.size() || position.len() != self.dimension() {
                return Err(format!("agent {agent} cannot move to {position}"));
            }
            positions[*agent] = position.clone();
        }
        self.positions = positions.into();
        if let Some(radius) = self.range.take() {
            self = self.with_range(radius)?;
        }
        match self.near.take() {
            Some(scale) => self.with_near(scale),
            None => Ok(self),
        }
    }

    /// `None` if everybody meets everybody.
    #[inline]
    pub fn network(&self) -> Option<&Network> {
        self.network.as_deref()
    }

    /// How many ordered pairs the scheduler chooses from.
    pub fn pair_count(&self) -> u64 {
        let n = self.size() as u64;
        self.network().map_or(n * (n - 1), |network| network.pair_count() as u64)
    }

    /// The plain scheduler's next pair. There must be one.
    #[inline]
    pub fn draw_pair(&self, random: &mut Random) -> Pair {
        match self.network() {
            Some(network) => network.draw(random),
            None => random.distinct_pair(self.size() as u32).map(|agent| agent as usize),
        }
    }

    /// What these two agents can measure.
    #[inline(always)]
    pub fn query<'a, M: QueryModel>(&'a self, [u, v]: Pair, error: Option<&'a Vector>) -> Query<'a, M> {
        static NOWHERE: LazyLock<Vector> = LazyLock::new(Vector::default);
        // Positions that nobody measures need never be generated.
        if M::KIND == QueryKind::Nothing {
            return Query::between(&NOWHERE, &NOWHERE, error);
        }
        let positions = self.positions();
        Query::between(&positions[u], &positions[v], error)
    }

    /// One interaction within a whole configuration.
    ///
    /// # Panics
    /// If `pair` is not two different agents.
    #[inline(always)]
    pub fn step<P: Protocol>(
        &self,
        protocol: &P,
        states: &mut [P::State],
        pair: Pair,
        error: Option<&Vector>,
        coins: &Coins,
    ) -> Option<Rule> {
        let both = states.get_disjoint_mut(pair).expect("a pair is two different agents");
        coins.interact(protocol, both, self.query(pair, error))
    }
}
