//! The reachable configurations, numbered breadth-first: a lower number is never further from a
//! start, so the first violation found has a shortest schedule.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::system::{Expansion, Move, System};
use crate::Problem;
use crate::search::{Cut, Watch};

pub(crate) type Node = u32;

const BLOCK: usize = 1024;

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
    /// The edges of each [`BLOCK`] nodes. One list of all would be copied whole as it grew.
    blocks: Vec<Box<[Node]>>,
    /// Where each node's edges end in its block.
    edge_ends: Vec<u32>,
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
            blocks: Vec::new(),
            edge_ends: Vec::new(),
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
        system.for_each_start(watch, |start| {
            watch.tick("starts", self.len())?;
            self.find_or_add(&mut index, start, self.len() as Node, watch).map(drop)
        })?;
        let (mut expansion, mut block, mut node) = (Expansion::default(), Vec::new(), 0);
        while (node as usize) < self.len() {
            watch.tick("graph", node as usize)?;
            system.expand(self.configuration(node), &mut expansion)?;
            visit(node, &expansion);
            let link = |change: Move| {
                let next = change.applied_to(self.configuration(node));
                self.find_or_add(&mut index, &next, node, watch).map(|target| block.push(target))
            };
            match edges {
                Edges::Distinct => expansion.distinct_moves().try_for_each(link)?,
                Edges::OnePerMove => expansion.moves.iter().copied().try_for_each(link)?,
            }
            self.edge_ends.push(block.len() as u32);
            node += 1;
            if (node as usize).is_multiple_of(BLOCK) || node as usize == self.len() {
                self.blocks.push(block.drain(..).collect());
            }
        }
        system.audit(watch)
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
        let node = node as usize;
        let first = if node.is_multiple_of(BLOCK) { 0 } else { self.edge_ends[node - 1] };
        &self.blocks[node / BLOCK][first as usize..self.edge_ends[node] as usize]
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
