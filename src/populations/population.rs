use std::fmt;
use std::sync::Arc;

use spatial_pp_checks::engine::MAX_PLACED;
use spatial_pp_checks::{World, generate_positions, judge};
use spatial_pp_spec::Vector;

use crate::base::values::MAX_K;
use crate::base::words::{counted, grouped, rounded};
use crate::base::{Error, InContext, Result, bail, ensure, machine, values};

/// The number of ordered pairs must fit 64 bits.
const MAX_AGENTS: usize = 4_000_000_000;

/// The true positions of some agents, and which of them leads. A clone shares the positions.
///
/// A population that is not possible, such as one of a single agent, gives an error when it is used.
///
/// ```
/// use spatial_pp::Population;
///
/// let generated = Population::generic(5, 2);
/// let square = Population::points([[0, 0], [4, 0], [4, 4], [0, 4]]).led_by("2");
/// let exact = Population::parse("0,0 1/3,0.25 1e3,7")?;
/// assert_eq!((exact.size(), exact.dimension()), (3, 2));
/// # Ok::<(), spatial_pp::Error>(())
/// ```
#[derive(Clone)]
pub struct Population {
    size: usize,
    dimension: usize,
    /// `None` if the positions are generated from the seed.
    given: Option<Arc<Given>>,
    /// `None` if the agents are known by their numbers.
    ids: Option<Arc<[String]>>,
    leader: Option<String>,
}

pub(super) struct Given {
    pub points: Vec<Vector>,
    pub reading: Option<String>,
}

impl Population {
    /// `n` integer points in `dimension` dimensions, generated from the seed of the check or run.
    ///
    /// Up to 12 points are verified to be in general position, with no distance repeated. So they
    /// say nothing about ties or collinear points, which a [`Grid`](super::Grid) covers.
    pub fn generic(n: usize, dimension: usize) -> Self {
        Self { size: n, dimension, given: None, ids: None, leader: None }
    }

    /// Agents at these integer points.
    pub fn points<const K: usize>(points: impl IntoIterator<Item = [i64; K]>) -> Self {
        points.into_iter().map(|point| Vector::from_integers(&point)).collect()
    }

    /// Points written as `--points` takes them: `0,0 3,0`, or in brackets, as in `(0, 0) (3, 0)` and
    /// `[[0, 0], [3, 0]]`. Decimals and fractions are read exactly.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let coordinate = |text: &str| match text {
            "" => Err(Error::Input(
                "a coordinate is missing at a comma; write points as 0,0 3,0 or as (0, 0) (3, 0)".into(),
            )),
            _ => values::number(text).map_err(|error| Error::Input(format!("{text:?} {error}"))),
        };
        let point = |point: Vec<&str>| point.into_iter().map(coordinate).collect::<Result<Vector, _>>();
        values::groups(&text.replace('−', "-")).map_err(Error::Input)?.into_iter().map(point).collect()
    }

    pub(super) fn of(given: Given, ids: Option<Vec<String>>) -> Self {
        let (size, dimension) = (given.points.len(), given.points.first().map_or(2, |point| point.len()));
        Self { size, dimension, given: Some(Arc::new(given)), ids: ids.map(Arc::from), leader: None }
    }

    pub(super) fn with_ids(ids: &[String], dimension: usize) -> Self {
        Self { ids: Some(ids.into()), ..Self::generic(ids.len(), dimension) }
    }

    /// Only the first `n` of the given points. If the points are generated, `n` of them.
    pub fn first(self, n: usize) -> Self {
        Self { size: n, ..self }
    }

    /// Lets the agent with this id lead, in place of the first. Unless a file gives them ids, the
    /// agents are called "0", "1" and so on.
    pub fn led_by(self, id: impl Into<String>) -> Self {
        Self { leader: Some(id.into()), ..self }
    }

    /// The number of agents, n.
    pub fn size(&self) -> usize {
        self.size
    }

    /// The number of coordinates, k.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// A sentence on how the position file was understood, if the positions come from one.
    pub fn reading(&self) -> Option<&str> {
        self.given.as_ref()?.reading.as_deref()
    }

    /// All the points that were given, or `None` if they are generated.
    pub(crate) fn given_points(&self) -> Option<&[Vector]> {
        self.given.as_ref().map(|given| given.points.as_slice())
    }

    /// A remark for the user if the first `n` points lie in a subspace, as with a constant column.
    pub(crate) fn flatness(&self, n: usize) -> Option<String> {
        let spanned =
            judge::affine_basis(self.given_points()?.iter().take(n).enumerate()).len().checked_sub(1)?;
        (spanned < self.dimension).then(|| {
            let span = counted(spanned, "dimension");
            format!(
                "note: the {n} points span only {span}, though they have {}",
                counted(self.dimension, "coordinate")
            )
        })
    }

    /// A sentence on which of the given points these sizes take, unless each takes all.
    pub(crate) fn selection(&self, sizes: &[usize]) -> Option<String> {
        let points = self.given_points().filter(|points| sizes.iter().any(|&n| n < points.len()))?;
        let extent = |n: usize| {
            let side = |axis: usize| {
                let values = points[..n].iter().map(|point| &point[axis]);
                Some(rounded(judge::approximate(&(values.clone().max()? - values.min()?)), 4))
            };
            (0..self.dimension).filter_map(side).collect::<Vec<_>>().join(" × ")
        };
        let boxes: Vec<_> = sizes.iter().map(|&n| format!("{} at n = {}", extent(n), grouped(n))).collect();
        Some(format!(
            "Each size takes the first n of the {} given points, so the shape may change with n. They span {}.",
            grouped(points.len()),
            boxes.join("; ")
        ))
    }

    /// Refuses sizes that are not possible.
    pub(crate) fn admit(&self, sizes: &[usize]) -> Result<()> {
        let dimension = self.dimension;
        ensure!(dimension <= MAX_K, "the positions have {dimension} coordinates, and the limit is {MAX_K}");
        let mut points = self.given_points().unwrap_or_default().iter();
        ensure!(
            dimension > 0 && points.clone().all(|point| point.len() == dimension),
            "all positions need the same number of coordinates, at least one"
        );
        points.try_for_each(values::check_point)?;
        for (place, &n) in sizes.iter().enumerate() {
            if let Some(points) = self.given_points().filter(|points| n > points.len()) {
                bail!("-n {n} asks for more than the {} given", counted(points.len(), "position"));
            }
            if let Some(ids) = self.ids.as_ref().filter(|ids| self.given.is_none() && n != ids.len()) {
                bail!("the graph has {} agents, and not {n}; leave out -n", grouped(ids.len()));
            }
            ensure!(n >= 2, "a population needs at least 2 agents to interact, and this has {n}");
            ensure!(n <= MAX_AGENTS, "-n {n} is above the limit of {} agents", grouped(MAX_AGENTS));
            ensure!(!sizes[..place].contains(&n), "-n lists {n} twice");
        }
        Ok(())
    }

    /// Refuses sizes whose agents could not be kept one by one, with so many runs going on at once.
    pub(crate) fn make_room(&self, sizes: &[usize], runs: usize) -> Result<()> {
        let (largest, all) = (sizes.iter().max().unwrap_or(&0), sizes.iter().sum::<usize>());
        ensure!(
            *largest <= MAX_PLACED,
            "-n {largest} is above the limit of {} agents; only a run on counts takes more",
            grouped(MAX_PLACED)
        );
        let per_position = 64 + if self.dimension > 2 { 48 * self.dimension } else { 0 };
        let needed = (largest * (140 + per_position)).saturating_mul(runs).saturating_add(all * per_position);
        let available = machine::memory();
        let advice = if runs > 1 { "fewer agents or --threads" } else { "fewer agents" };
        ensure!(
            needed <= available,
            "{} agents need about {} MiB, and {} MiB are available; use {advice}",
            grouped(largest),
            needed >> 20,
            available >> 20
        );
        Ok(())
    }

    pub(crate) fn world(&self, seed: u64) -> Result<World> {
        let n = self.size;
        self.admit(&[n])?;
        self.make_room(&[n], 1)?;
        let points = self
            .given_points()
            .map_or_else(|| generate_positions(n, self.dimension, seed), |points| points[..n].to_vec());
        let mut world = World::new(points).map_err(Error::Input)?;
        if let Some(ids) = &self.ids {
            world = world.with_ids(ids[..n].to_vec());
        }
        self.led(world)
    }

    /// The same world with no position generated until one is asked for; `None` if the positions are given.
    pub(crate) fn unplaced_world(&self, seed: u64) -> Result<Option<World>> {
        self.admit(&[self.size])?;
        self.given.is_none().then(|| self.led(World::unplaced(self.size, self.dimension, seed))).transpose()
    }

    fn led(&self, world: World) -> Result<World> {
        let Some(id) = &self.leader else { return Ok(world) };
        let listed = if self.ids.is_some() { 0..world.size() } else { 0..0 };
        let leader = listed.chain(id.parse()).find(|&agent| agent < world.size() && world.id(agent) == *id);
        let leader = leader.with_context(|| {
            format!("--leader: no agent has the id {id:?}; the first has {:?}", world.id(0))
        })?;
        world.with_leader(leader).map_err(Error::Input)
    }
}

/// Agents at these exact points.
impl FromIterator<Vector> for Population {
    fn from_iter<I: IntoIterator<Item = Vector>>(points: I) -> Self {
        Self::of(Given { points: points.into_iter().collect(), reading: None }, None)
    }
}

/// Code that makes the same positions, so that a failure from proptest can be pasted into a test.
impl fmt::Debug for Population {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.given_points() {
            Some(points) => {
                write!(f, "Population::parse({:?})?", points_text(&points[..self.size.min(points.len())]))?
            }
            None => write!(f, "Population::generic({}, {})", self.size, self.dimension)?,
        }
        self.leader.iter().try_for_each(|id| write!(f, ".led_by({id:?})"))
    }
}

/// The points as `--points` takes them.
pub fn points_text(points: &[Vector]) -> String {
    let point = |point: &Vector| point.iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
    points.iter().map(point).collect::<Vec<_>>().join(" ")
}
