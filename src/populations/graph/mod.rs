//! The graph on which agents meet.

mod edge_list;
mod family;

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use spatial_pp_checks::{Pair, World};
use spatial_pp_spec::Rational;

use self::edge_list::EdgeList;
pub use self::family::Family;
use super::Population;
use crate::base::words::printable;
use crate::base::{Error, InContext, Result, ensure};

/// Who can meet whom. Give it to [`Setup::graph`](crate::Setup::graph). Each interaction picks an ordered pair of
/// neighbours, in proportion to the weight of their edge. Parallel time is still interactions divided by n.
///
/// A graph that is not possible, such as one with a loop, gives an error when it is used.
///
/// ```
/// use spatial_pp::{Graph, Population, expect, paper};
///
/// let three = Population::generic(3, 1);
/// let mean = |graph| expect(paper::epidemic(1).graph(graph)).on(three.clone());
/// assert_eq!(mean(Graph::path())?.interactions(), Some(&4.into()));
/// assert_eq!(mean(Graph::weighted([([0, 1], 3), ([1, 2], 1)]))?.interactions().unwrap().to_string(), "16/3");
/// # Ok::<(), spatial_pp::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Graph {
    stored: StoredGraph,
    source: EdgeSource,
}

/// What results, traces and shards say of a graph in their settings.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum StoredGraph {
    Family(Family),
    Listed { name: String, edges: usize, directed: bool, digest: String },
}

#[derive(Clone)]
enum EdgeSource {
    /// A family needs none, and a list that was read from settings has none.
    None,
    List(Arc<EdgeList>),
    BySize(Arc<dyn Fn(usize) -> Graph + Send + Sync>),
}

impl Graph {
    /// Each agent meets the next, and the last meets the first.
    pub fn ring() -> Self {
        Self::of(Family::Ring)
    }

    /// The same, but each agent initiates only with the next.
    pub fn directed_ring() -> Self {
        Self::of(Family::DirectedRing)
    }

    /// Each agent meets the next.
    pub fn path() -> Self {
        Self::of(Family::Path)
    }

    /// The first agent meets all others.
    pub fn star() -> Self {
        Self::of(Family::Star)
    }

    /// A square grid, filled row by row, whose rows and columns are rings. The number of agents must be a square.
    pub fn torus() -> Self {
        Self::of(Family::Torus)
    }

    /// Edges that go both ways, between agents with these ids. Unless a file gives them ids, those are their numbers from 0.
    pub fn edges(edges: impl IntoIterator<Item = Pair>) -> Self {
        Self::weighted(edges.into_iter().map(|edge| (edge, 1)))
    }

    /// The same, each with a weight above 0.
    pub fn weighted(edges: impl IntoIterator<Item = (Pair, impl Into<Rational>)>) -> Self {
        let numbered = edges.into_iter().zip(1..);
        let edges = numbered
            .map(|((ends, weight), number)| (number, ends.map(|agent| agent.to_string()), weight.into()));
        Self::listed("from a list", EdgeList::new("edge", edges))
    }

    /// A family of your own. `make` is given n, and results call the graph by `name`.
    pub fn family(name: &str, make: impl Fn(usize) -> Self + Send + Sync + 'static) -> Self {
        let stored =
            StoredGraph::Listed { name: name.into(), edges: 0, directed: false, digest: String::new() };
        Self { stored, source: EdgeSource::BySize(Arc::new(make)) }
    }

    /// An edge list as `--graph` reads it: `u v` or `u v weight` on each line. An error names the line.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Ok(Self::listed("from a list", EdgeList::parse(text)?))
    }

    /// The same from a file.
    #[cfg(feature = "positions")]
    pub fn read(path: impl AsRef<std::path::Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let list =
            EdgeList::parse(&crate::positions::read_text(path, "graph files")?).context(path.display())?;
        Ok(Self::listed(&path.file_name().unwrap_or_default().to_string_lossy(), list))
    }

    /// Lets only the first agent of each listed edge initiate. A ring becomes the directed one, and a path, a star and
    /// a torus stay as they are.
    pub fn directed(mut self) -> Self {
        match &mut self.stored {
            StoredGraph::Listed { directed, .. } => *directed = true,
            StoredGraph::Family(family @ Family::Ring) => *family = Family::DirectedRing,
            StoredGraph::Family(_) => {}
        }
        self
    }

    /// The agents of a list of edges, in the order in which their ids first appear, at generated positions. A family has none.
    pub fn population(&self, dimension: usize) -> Option<Population> {
        let EdgeSource::List(list) = &self.source else { return None };
        Some(Population::with_ids(&list.ids, dimension))
    }

    pub(crate) fn of(family: Family) -> Self {
        Self { stored: StoredGraph::Family(family), source: EdgeSource::None }
    }

    fn listed(name: &str, list: EdgeList) -> Self {
        let stored = StoredGraph::Listed {
            name: name.into(),
            edges: list.len(),
            directed: false,
            digest: list.digest(),
        };
        Self { stored, source: EdgeSource::List(Arc::new(list)) }
    }

    /// Whether its name is all that it takes to build it for any n.
    pub(crate) fn is_built_in(&self) -> bool {
        matches!(self.stored, StoredGraph::Family(_))
    }

    /// The same settings with the edges that a trace has kept, between the agents of this world.
    pub(crate) fn with_edges(self, world: &World, edges: Vec<(Pair, Rational)>) -> Self {
        let numbered = edges.into_iter().zip(1..);
        let edges =
            numbered.map(|((ends, weight), number)| (number, ends.map(|agent| world.id(agent)), weight));
        Self { source: EdgeSource::List(Arc::new(EdgeList::new("edge", edges))), ..self }
    }

    /// Lays the graph over this world. A family of the user's becomes its member of that size.
    pub(crate) fn connect(&mut self, world: World) -> Result<World> {
        if let (EdgeSource::BySize(make), StoredGraph::Listed { name, directed, .. }) =
            (&self.source, &self.stored)
        {
            let mut member = if *directed { make(world.size()).directed() } else { make(world.size()) };
            if let StoredGraph::Listed { name: own, .. } = &mut member.stored {
                own.clone_from(name);
            }
            ensure!(
                !matches!(member.source, EdgeSource::BySize(_)),
                "the graph {self} gives a family, and no edges"
            );
            *self = member;
        }
        let network = match (&self.stored, &self.source) {
            (StoredGraph::Family(family), _) => family.network(world.size())?,
            (StoredGraph::Listed { directed, .. }, EdgeSource::List(list)) => {
                list.network(&world, *directed).with_context(|| format!("the graph {self}"))?
            }
            _ => return Err(Error::Input(format!("the edges of the graph {self} are missing"))),
        };
        Ok(world.with_network(network))
    }
}

/// Its name, as titles have it.
impl fmt::Display for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.stored {
            StoredGraph::Family(family) => f.write_str(family.name()),
            StoredGraph::Listed { name, directed, .. } => {
                write!(f, "{}{}", printable(name), if *directed { " (directed)" } else { "" })
            }
        }
    }
}

/// A graph as part of a setup's settings, which are compared and stored without its edges.
#[derive(Clone)]
pub struct GraphSetting(pub Graph);

impl PartialEq for GraphSetting {
    fn eq(&self, other: &Self) -> bool {
        self.0.stored == other.0.stored
    }
}

impl Serialize for GraphSetting {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.stored.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for GraphSetting {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        StoredGraph::deserialize(deserializer).map(|stored| Self(Graph { stored, source: EdgeSource::None }))
    }
}
