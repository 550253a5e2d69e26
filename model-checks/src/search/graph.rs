//! The reachable configurations, numbered breadth-first: a lower number is never further from a
//! start, so the first violation found has a shortest schedule.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::system::{Expansion, Move, System};
use super::{Cut, Watch};
use crate::Problem;

pub(crate) type Node = u32;

/// Whether several moves between the same two configurations are one edge or several.
#[derive(Clone, Copy)]
pub(crate) enum Edges {
    Distinct,
    OnePerMove,
}

pub(crate) struct Graph {
    agents: usize,
    configurations: Vec<u16>,
    /// A start is its own parent.
    parents: Vec<Node>,
    edge_bounds: Vec<usize>,
    edges: Vec<Node>,
}

impl Graph {
    /// Calls `visit` on each node in order. If the search is cut, the graph is partial.
    pub fn explore<P: Problem>(
        system: &mut System<P>,
        edges: Edges,
        watch: &Watch,
        visit: impl FnMut(Node, &Expansion),
    ) -> (Self, Result<(), Cut>) {
        let agents = system.instance.world.size();
        let mut graph = Self {
            agents,
            configurations: Vec::new(),
            parents: Vec::new(),
            edge_bounds: vec![0],
            edges: Vec::new(),
        };
        let outcome = graph.fill(system, edges, watch, visit).map_err(|cut| watch.stop(cut));
        (graph, outcome)
    }

    fn fill<P: Problem>(
        &mut self,
        system: &mut System<P>,
        edges: Edges,
        watch: &Watch,
        mut visit: impl FnMut(Node, &Expansion),
    ) -> Result<(), Cut> {
        let mut index = HashTable::new();
        system.for_each_start(|start| {
            watch.tick("starts", self.len())?;
            self.find_or_add(&mut index, start, self.len() as Node, watch).map(drop)
        })?;
        let (mut expansion, mut node) = (Expansion::default(), 0);
        while (node as usize) < self.len() {
            watch.tick("graph", node as usize)?;
            system.expand(self.configuration(node), &mut expansion)?;
            visit(node, &expansion);
            match edges {
                Edges::Distinct => self.link(&mut index, node, expansion.distinct_moves(), watch)?,
                Edges::OnePerMove => self.link(&mut index, node, expansion.moves.iter().copied(), watch)?,
            }
            self.edge_bounds.push(self.edges.len());
            node += 1;
        }
        Ok(())
    }

    fn link(
        &mut self,
        index: &mut HashTable<Node>,
        node: Node,
        moves: impl Iterator<Item = Move>,
        watch: &Watch,
    ) -> Result<(), Cut> {
        for change in moves {
            let target =
                self.find_or_add(index, &change.applied_to(self.configuration(node)), node, watch)?;
            self.edges.push(target);
        }
        Ok(())
    }

    #[inline]
    fn find_or_add(
        &mut self,
        index: &mut HashTable<Node>,
        configuration: &[u16],
        parent: Node,
        watch: &Watch,
    ) -> Result<Node, Cut> {
        let hash = FxBuildHasher.hash_one(configuration);
        if let Some(&node) = index.find(hash, |&node| self.configuration(node) == configuration) {
            return Ok(node);
        }
        watch.admit(self.len())?;
        let node = self.len() as Node;
        self.configurations.extend_from_slice(configuration);
        self.parents.push(parent);
        index.insert_unique(hash, node, |&node| FxBuildHasher.hash_one(self.configuration(node)));
        Ok(node)
    }

    pub fn len(&self) -> usize {
        self.parents.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        0..self.len() as Node
    }

    #[inline]
    pub fn configuration(&self, node: Node) -> &[u16] {
        &self.configurations[node as usize * self.agents..][..self.agents]
    }

    /// Idle interactions are left out, so a silent configuration has none.
    #[inline]
    pub fn successors(&self, node: Node) -> &[Node] {
        &self.edges[self.edge_bounds[node as usize]..self.edge_bounds[node as usize + 1]]
    }

    /// A shortest path from a start to `node`, both included.
    pub fn path_to(&self, node: Node) -> Vec<Node> {
        path_from_root(node, |child| self.parents[child as usize])
    }
}

/// The path to `last` in a tree whose root is its own parent.
pub(super) fn path_from_root(last: Node, parent_of: impl Fn(Node) -> Node) -> Vec<Node> {
    let parent = |&child: &Node| Some(parent_of(child)).filter(|&parent| parent != child);
    let mut path: Vec<_> = std::iter::successors(Some(last), parent).collect();
    path.reverse();
    path
}
