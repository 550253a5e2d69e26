//! The reachable configurations, numbered breadth-first: a lower number is never further from a
//! start, so the first violation found has a shortest schedule.

pub(crate) type Node = u32;

/// The nodes of a block. One list of all would be copied whole as it grew.
const BLOCK: usize = 4096;

#[derive(Default)]
struct Block {
    configurations: Vec<u16>,
    /// A start is its own parent.
    parents: Vec<Node>,
    edges: Vec<Node>,
    /// Where each node's edges end.
    edge_ends: Vec<u32>,
}

pub(crate) struct StateGraph {
    agents: usize,
    blocks: Vec<Block>,
    len: usize,
    /// The edges of the block that is being given them, which then gets a copy of the right size.
    open_edges: Vec<Node>,
}

impl StateGraph {
    pub(super) fn new(agents: usize) -> Self {
        Self { agents, blocks: Vec::new(), len: 0, open_edges: Vec::new() }
    }

    #[inline]
    pub(super) fn add_node(&mut self, configuration: &[u16], parent: Node) -> Node {
        if self.len.is_multiple_of(BLOCK) {
            // The first block grows by steps, since a grid has thousands of tiny searches.
            let nodes = self.len.min(BLOCK);
            self.blocks.push(Block {
                configurations: Vec::with_capacity(nodes * self.agents),
                parents: Vec::with_capacity(nodes),
                edges: Vec::new(),
                edge_ends: Vec::with_capacity(nodes),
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
        let (next, block) = (node as usize + 1, &mut self.blocks[node as usize / BLOCK]);
        self.open_edges.extend(targets);
        block.edge_ends.push(self.open_edges.len() as u32);
        if next.is_multiple_of(BLOCK) || next == self.len {
            block.edges = self.open_edges.clone();
            self.open_edges.clear();
        }
    }

    /// The nodes can then be given their edges anew.
    pub(super) fn forget_edges(&mut self) {
        self.open_edges.clear();
        self.blocks.iter_mut().for_each(|block| block.edge_ends.clear());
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
