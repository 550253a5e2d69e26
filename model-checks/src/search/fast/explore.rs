//! Builds the graph, in rounds. First all threads expand batches of nodes and look their successors up,
//! which changes nothing. Then one thread adds what is new, in order, so the graph is the same with any
//! number of threads.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use spatial_pp_spec::Rational;

use super::expansion::Expansion;
use super::graph::{ABSENT, Node, StateGraph};
use super::index::{self, Index, Slots, Tag, are_equal};
use super::system::{Configuration, System};
use crate::any::AnyInstance;
use crate::groups::ClassSizes;
use crate::search::{Cut, Watch};

/// A batch has about so many ordered pairs of agents, and a round so many batches for each thread.
const BATCH_PAIRS: usize = 1 << 15;
const ROUND_BATCHES: usize = 12;
/// So many lookups wait for memory at the same time.
const OVERLAP: usize = 64;

/// Which moves become edges.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Edges {
    OnePerMove,
    /// A pair that does the same in both roles has one edge.
    Distinct,
    /// The same, unless no agent can come back to a state. Then every component is a single node, and the bottom ones
    /// are the silent ones. The first edge of each node is enough to show that, and the others would take most of the memory.
    FirstIfAcyclic,
}

/// What is kept of an [`Expansion`].
#[derive(Clone, Copy)]
pub(crate) struct Summary {
    pub violated: u32,
    pub moves: usize,
    /// How many edges, and how many different successors, the batch has up to this node and with it.
    ends: [usize; 2],
}

pub(crate) struct Explored {
    pub graph: StateGraph,
    /// The number of configurations, of which a node may stand for many.
    pub configurations: Rational,
    /// How many of them are starts.
    pub starts: Rational,
    /// For each of the system's effects, the first node that has it.
    pub first_with: Vec<Node>,
    /// If the search is cut, the graph is partial.
    pub outcome: Result<(), Cut>,
}

/// Calls `visit` on each node in order. Any `listed` starts take the place of the instance's, and become the first nodes.
pub(crate) fn explore(
    system: &mut System,
    listed: Option<&[Configuration]>,
    edges: Edges,
    watch: &Watch,
    mut visit: impl FnMut(Node, Summary),
) -> Explored {
    let instance = system.instance.clone();
    let graph = StateGraph::new(instance.world.size());
    let mut builder = Builder {
        instance: &instance,
        graph,
        index: Index::default(),
        sizes: ClassSizes::new(),
        first_with: Vec::new(),
        edges,
        watch,
    };
    let (begun, starts) = (builder.begin(system, listed), builder.configurations());
    let (outcome, configurations) =
        (begun.and_then(|()| builder.fill(system, &mut visit)), builder.configurations());
    let Builder { graph, first_with, .. } = builder;
    let outcome = outcome
        .and_then(|()| system.audit(watch))
        .and_then(|()| super::likeness::audit(system, &graph, watch));
    Explored { graph, configurations, starts, first_with, outcome: outcome.map_err(|cut| watch.stop(cut)) }
}

/// The expansions of some consecutive nodes.
#[derive(Default)]
struct Batch {
    nodes: Range<Node>,
    /// `None` for a node with a meeting that is not remembered yet.
    summaries: Vec<Option<Summary>>,
    /// The successors, each once: its configuration, its tag, and its node if it had one when the round began.
    /// Neighbouring nodes share most of theirs, so this spares most lookups in the large index.
    successors: Vec<u16>,
    tags: Vec<Tag>,
    targets: Vec<Node>,
    /// Both hold places in those lists.
    edges: Vec<Node>,
    seen: Slots,
    expansion: Expansion,
}

struct Builder<'a> {
    instance: &'a AnyInstance,
    graph: StateGraph,
    index: Index,
    sizes: ClassSizes,
    first_with: Vec<Node>,
    edges: Edges,
    watch: &'a Watch,
}

impl Builder<'_> {
    fn configurations(&self) -> Rational {
        if self.instance.groups.are_alike {
            self.sizes.total.clone()
        } else {
            Rational::integer(self.graph.len() as i128)
        }
    }

    fn begin(&mut self, system: &mut System, listed: Option<&[Configuration]>) -> Result<(), Cut> {
        let watch = self.watch;
        let mut add = |start: &[u16]| self.add(start, index::tag(start), self.graph.len() as Node).map(drop);
        match listed {
            Some(starts) => starts.iter().try_for_each(|start| add(start)),
            None => system.for_each_start(watch, add),
        }
    }

    fn fill(&mut self, system: &mut System, visit: &mut impl FnMut(Node, Summary)) -> Result<(), Cut> {
        let threads = if self.watch.allows_threads() { self.instance.threads } else { 1 };
        let length = (BATCH_PAIRS / self.instance.world.size().pow(2)).clamp(1, 512);
        let (mut batches, mut spare, mut done) = (Vec::new(), Batch::default(), 0);
        // How many nodes have been visited, and how many effects were known at the last look for a cycle.
        let (mut visited, mut effects) = (0, 0);
        let visit = &mut |node, summary| {
            if node == visited {
                visited += 1;
                visit(node, summary);
            }
        };
        while done < self.graph.len() {
            let end = self.graph.len().min(done + length * ROUND_BATCHES * threads);
            batches.resize_with((end - done).div_ceil(length), Batch::default);
            for (batch, first) in batches.iter_mut().zip((done..).step_by(length)) {
                batch.nodes = first as Node..end.min(first + length) as Node;
            }
            let helpers = (batches.len() * 2 / ROUND_BATCHES).clamp(1, threads) - 1;
            self.prepare_all(system, &mut batches, helpers);
            self.watch.cut().cloned().map_or(Ok(()), Err)?;
            for batch in &mut batches {
                self.merge(system, batch, &mut spare, visit)?;
            }
            done = end;
            let is_due = system.effects.len() > if done == self.graph.len() { effects } else { 2 * effects };
            if self.edges == Edges::FirstIfAcyclic && is_due {
                effects = system.effects.len();
                if system.can_undo() {
                    (self.edges, done) = (Edges::Distinct, 0);
                    self.graph.restart_edges();
                }
            }
        }
        Ok(())
    }

    fn prepare_all(&self, system: &System, batches: &mut [Batch], helpers: usize) {
        let queue = Mutex::new(batches.iter_mut());
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let work = || std::iter::from_fn(next).try_for_each(|batch| self.prepare(system, batch)).is_ok();
        std::thread::scope(|scope| {
            // If the system refuses a thread, the others do its share.
            let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
            let helpers: Vec<_> = (0..helpers).filter_map(spawn).collect();
            work();
            for helper in helpers {
                helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            }
        });
    }

    fn prepare(&self, system: &System, batch: &mut Batch) -> Result<(), Cut> {
        let Batch { nodes, summaries, successors, tags, targets, edges, seen, expansion } = batch;
        let (graph, n) = (&self.graph, self.instance.world.size());
        summaries.clear();
        successors.clear();
        tags.clear();
        edges.clear();
        seen.clear();
        for node in nodes.clone() {
            self.watch.tick("graph", node as usize)?;
            let configuration = graph.configuration(node);
            if system.expand_from_memory(configuration, expansion).is_err() {
                summaries.push(None);
                continue;
            }
            let (mut last, first_edge) = (None, edges.len());
            for &change in &expansion.moves {
                if self.edges != Edges::OnePerMove
                    && last.replace(change).is_some_and(|last| change.mirrors(last))
                {
                    continue;
                }
                let end = successors.len();
                successors.extend_from_slice(configuration);
                let (earlier, next) = successors.split_at_mut(end);
                change.apply_to_class(&self.instance.groups, next);
                let tag = index::tag(next);
                let mut place = seen.find(tag, |place| are_equal(&earlier[place as usize * n..][..n], next));
                if place == ABSENT {
                    place = tags.len() as Node;
                    seen.insert(tag, place);
                    tags.push(tag);
                } else {
                    successors.truncate(end);
                }
                edges.push(place);
            }
            if self.edges == Edges::FirstIfAcyclic {
                edges.truncate(first_edge + 1);
            }
            let Expansion { violated, ref moves } = *expansion;
            summaries.push(Some(Summary { violated, moves: moves.len(), ends: [edges.len(), tags.len()] }));
        }

        targets.clear();
        for (tags, successors) in tags.chunks(OVERLAP).zip(successors.chunks(OVERLAP * n)) {
            // Each pass loads what the next one reads. A match of the tag is only a candidate, until the last pass.
            let first = targets.len();
            self.index.touch(tags.iter().copied());
            targets.extend(tags.iter().map(|&tag| self.index.find(tag, |_| true)));
            let candidates = targets[first..].iter().filter(|&&node| node != ABSENT);
            std::hint::black_box(candidates.fold(0, |sum, &node| sum ^ graph.configuration(node)[0]));
            for (target, successor) in targets[first..].iter_mut().zip(successors.chunks_exact(n)) {
                if *target != ABSENT && !are_equal(graph.configuration(*target), successor) {
                    *target = ABSENT;
                }
            }
        }
        Ok(())
    }

    fn merge(
        &mut self,
        system: &mut System,
        batch: &mut Batch,
        spare: &mut Batch,
        visit: &mut impl FnMut(Node, Summary),
    ) -> Result<(), Cut> {
        let Batch { nodes, summaries, successors, tags, targets, edges, .. } = batch;
        let (n, mut done) = (self.instance.world.size(), [0; 2]);
        self.index.touch(
            tags.iter().zip(targets.iter()).map(|(&tag, &target)| if target == ABSENT { tag } else { 0 }),
        );
        for (node, summary) in nodes.clone().zip(summaries.iter()) {
            let Some(summary) = *summary else {
                system.expand(self.graph.configuration(node), &mut spare.expansion)?;
                self.first_with.resize(system.effects.len(), node);
                spare.nodes = node..node + 1;
                self.prepare(system, spare)?;
                self.merge(system, spare, &mut Batch::default(), visit)?;
                continue;
            };
            visit(node, summary);
            for place in done[1]..summary.ends[1] {
                if targets[place] == ABSENT {
                    targets[place] = self.find_or_add(&successors[place * n..][..n], tags[place], node)?;
                }
            }
            self.graph.add_edges(
                node,
                edges[done[0]..summary.ends[0]].iter().map(|&place| targets[place as usize]),
            );
            done = summary.ends;
        }
        Ok(())
    }

    #[inline]
    fn find_or_add(&mut self, configuration: &[u16], tag: Tag, parent: Node) -> Result<Node, Cut> {
        match self.index.find(tag, |node| are_equal(self.graph.configuration(node), configuration)) {
            ABSENT => self.add(configuration, tag, parent),
            node => Ok(node),
        }
    }

    #[inline]
    fn add(&mut self, configuration: &[u16], tag: Tag, parent: Node) -> Result<Node, Cut> {
        self.watch.admit(self.graph.len())?;
        let node = self.graph.add_node(configuration, parent);
        self.index.insert(tag, node);
        if self.instance.groups.are_alike {
            self.sizes.add(&self.instance.groups, configuration);
        }
        Ok(node)
    }
}
