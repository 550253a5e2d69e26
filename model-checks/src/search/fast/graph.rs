//! The reachable configurations, numbered breadth-first: a lower number is never further from a
//! start, so the first violation found has a shortest schedule.

pub(crate) type Node = u32;

/// Stands for no node.
pub(super) const ABSENT: Node = Node::MAX;

/// The nodes of a block. One list of all would be copied whole as it grew.
const BLOCK: usize = 4096;

#[derive(Default)]
struct Block {
    configurations: Vec<u16>,
    /// A start is its own parent.
    parents: Vec<Node>,
    edges: Vec<Node>,
    /// Where each node's edges end. It is empty if none has more than one: `edges` then has that, or [`ABSENT`].
    edge_ends: Vec<u32>,
}

pub(crate) struct StateGraph {
    agents: usize,
    blocks: Vec<Block>,
    len: usize,
    /// The edges of the block that is being given them, and their ends. It then gets copies of the right size.
    open_edges: Vec<Node>,
    open_ends: Vec<u32>,
}

impl StateGraph {
    pub(super) fn new(agents: usize) -> Self {
        Self { agents, blocks: Vec::new(), len: 0, open_edges: Vec::new(), open_ends: Vec::new() }
    }

    #[inline]
    pub(super) fn add_node(&mut self, configuration: &[u16], parent: Node) -> Node {
        if self.len.is_multiple_of(BLOCK) {
            // The first block grows by steps, since a grid has thousands of tiny searches.
            let nodes = self.len.min(BLOCK);
            self.blocks.push(Block {
                configurations: Vec::with_capacity(nodes * self.agents),
                parents: Vec::with_capacity(nodes),
                ..Block::default()
            });
        }
        let block = &mut self.blocks[self.len / BLOCK];
        block.configurations.extend_from_slice(configuration);
        block.parents.push(parent);
        self.len += 1;
        self.len as Node - 1
    }

    /// The nodes get their edges in order, each after the nodes that those lead to have been added.
    #[inline]
    pub(super) fn add_edges(&mut self, node: Node, targets: impl Iterator<Item = Node>) {
        self.open_edges.extend(targets);
        self.open_ends.push(self.open_edges.len() as u32);
        let next = node as usize + 1;
        if next.is_multiple_of(BLOCK) || next == self.len {
            self.close_block(node as usize / BLOCK);
        }
    }

    fn close_block(&mut self, number: usize) {
        let (block, edges, ends) = (&mut self.blocks[number], &self.open_edges, &self.open_ends);
        let lists = || {
            [&0].into_iter().chain(ends).zip(ends).map(|(&first, &end)| &edges[first as usize..end as usize])
        };
        (block.edges, block.edge_ends) = if lists().all(|list| list.len() <= 1) {
            (lists().map(|list| list.first().copied().unwrap_or(ABSENT)).collect(), Vec::new())
        } else {
            (edges.clone(), ends.clone())
        };
        self.restart_edges();
    }

    /// The next node to be given its edges is then the first of a block, such as node 0.
    pub(super) fn restart_edges(&mut self) {
        self.open_edges.clear();
        self.open_ends.clear();
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        0..self.len() as Node
    }

    #[inline]
    fn locate(&self, node: Node) -> (&Block, usize) {
        (&self.blocks[node as usize / BLOCK], node as usize % BLOCK)
    }

    #[inline]
    pub fn configuration(&self, node: Node) -> &[u16] {
        let (block, place) = self.locate(node);
        &block.configurations[place * self.agents..][..self.agents]
    }

    /// Idle interactions are left out, so a silent configuration has none. A class is its own successor
    /// if a move only exchanges states.
    #[inline]
    pub fn successors(&self, node: Node) -> &[Node] {
        let (block, place) = self.locate(node);
        if block.edge_ends.is_empty() {
            return &block.edges[place..][..usize::from(block.edges[place] != ABSENT)];
        }
        let first = place.checked_sub(1).map_or(0, |before| block.edge_ends[before]);
        &block.edges[first as usize..block.edge_ends[place] as usize]
    }

    pub fn is_start(&self, node: Node) -> bool {
        let (block, place) = self.locate(node);
        block.parents[place] == node
    }

    /// A shortest path from a start to `node`, both included.
    pub fn path_to(&self, node: Node) -> Vec<Node> {
        path_from_root(node, |child| {
            let (block, place) = self.locate(child);
            block.parents[place]
        })
    }
}

/// The path to `last` in a tree whose root is its own parent.
pub(super) fn path_from_root(last: Node, parent_of: impl Fn(Node) -> Node) -> Vec<Node> {
    let parent = |&child: &Node| Some(parent_of(child)).filter(|&parent| parent != child);
    let mut path: Vec<_> = std::iter::successors(Some(last), parent).collect();
    path.reverse();
    path
}

#[cfg(test)]
mod tests {
    use super::{Node, StateGraph};

    #[test]
    fn each_node_keeps_its_edges_however_many_the_others_have() {
        let cases: [[&[Node]; 3]; 3] = [[&[1], &[], &[0]], [&[1, 2], &[], &[0]], [&[1, 2], &[2, 0], &[0, 1]]];
        for lists in cases {
            let mut graph = StateGraph::new(1);
            (0..3).for_each(|state| _ = graph.add_node(&[state], 0));
            (0..).zip(lists).for_each(|(node, list)| graph.add_edges(node, list.iter().copied()));
            assert_eq!([0, 1, 2].map(|node| graph.successors(node)), lists);
        }
    }
}
