//! BIT*, after Gammell, Srinivasa and Barfoot (2015): A* over ever more samples from the informed set, with one tree.
//!
//! A step is one turn of its main loop, which takes the best edge from the queue, or else the drawing of a batch.
//! An edge's estimate ĉ is its true cost if it is free. So a vertex has its last cost of the batch by the time that it is
//! expanded, and no queued edge changes its value. An edge that has been found blocked is never queued again.

mod spec;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub use spec::SPEC;

use super::batch::Batch;
use super::data::PlannerData;
use super::known_edges::KnownEdges;
use super::sample_pool::{SamplePool, Sampling};
use super::sample_source::SampleSource;
use super::search_tree::SearchTree;
use super::step_planner::{NodePath, StepPlanner};
use super::termination::TerminationCondition;
use super::{Event, GOAL, Problem, RadiusCache, Reason, START, Tree};
use crate::space::Direction::Outward;
use crate::space::{BitSet, InformedSet, NodeId, Samples, Slot, Space};
use crate::words::counted;
use crate::world::CollisionChecker;

const TREE: Tree = Tree::Forward;
/// The paper's m.
const BATCH_SIZE: usize = 100;
/// Every batch expands the whole tree again, so a batch is at least one part in this many of the samples before it.
const SAMPLES_PER_NEW_SAMPLE: usize = 32;
const VERTICES_PER_CLOCK_READING: usize = 16;

/// Its fields are in the order of the queue. The costs are their bits, which from 0 up sort as the numbers do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct QueuedEdge {
    /// g(v) + ĉ(v, x) + ĥ(x).
    value: u64,
    parent: NodeId,
    node: NodeId,
    length: u64,
}

#[derive(Clone, Copy)]
struct NodeRecord {
    /// ĥ.
    cost_to_go: f64,
    slot: Slot,
    /// The batch in which it last joined the tree, and the one in which it was last expanded.
    joined: u32,
    expanded: u32,
}

pub struct BitStar<S, C> {
    checker: C,
    termination: TerminationCondition,
    source: SampleSource,
    data: PlannerData,
    pool: SamplePool,
    /// The samples of all the batches, and the count of batches if that is fixed.
    budget: usize,
    batch_count: Option<usize>,
    /// The samples that the batches so far were meant to have.
    spent: usize,
    /// The vertices and the samples, and by slot those that are not in the tree.
    samples: Samples<S>,
    unconnected: BitSet,
    radii: RadiusCache,
    /// By node.
    records: Vec<NodeRecord>,
    tree: SearchTree,
    /// Q_V, by g(v) + ĥ(v), and Q_E.
    vertex_queue: BinaryHeap<Reverse<(u64, NodeId)>>,
    edge_queue: BinaryHeap<Reverse<QueuedEdge>>,
    known_edges: KnownEdges,
    /// The edges that this step has queued, and a buffer for neighbour searches.
    just_queued: Vec<QueuedEdge>,
    near: Vec<Slot>,
}

/// The size of batch `number`, from 1, after `spent` of the samples. It is 0 once there are no more batches.
fn batch_size(number: usize, spent: usize, budget: usize, batch_count: Option<usize>) -> usize {
    let left = budget - spent;
    match batch_count {
        Some(count) => left.div_ceil((count + 1).saturating_sub(number).max(1)),
        None => BATCH_SIZE.max(spent / SAMPLES_PER_NEW_SAMPLE).min(left),
    }
}

impl<S: Space, C: CollisionChecker> BitStar<S, C> {
    pub fn new(mut problem: Problem<S, C>) -> crate::error::Result<Self> {
        let budget = problem.options.sample_budget();
        let batch_count = problem.options.batches;
        let spent = batch_size(1, 0, budget, batch_count);
        problem.options.samples = None;
        problem.options.first_samples = Some(spent);
        let Batch { mut data, neighborhood, samples, slots } = problem.sample_free()?;
        if !problem.options.runs_until_time_limit() {
            data.samples = budget;
        }
        data.batches = Some(1);
        let mut planner = Self {
            known_edges: KnownEdges::new(problem.space.is_symmetric()),
            checker: problem.checker,
            termination: problem.termination,
            source: problem.source,
            pool: SamplePool::new(&data, problem.connection),
            data,
            budget,
            batch_count,
            spent,
            unconnected: BitSet::new(0, false),
            samples,
            radii: RadiusCache::new(neighborhood),
            records: Vec::new(),
            tree: SearchTree::rooted_at(START),
            vertex_queue: BinaryHeap::new(),
            edge_queue: BinaryHeap::new(),
            just_queued: Vec::new(),
            near: Vec::new(),
        };
        planner.begin_batch(&slots);
        Ok(planner)
    }

    /// The cost of the best path, which is infinite while there is none.
    fn best_cost(&self) -> f64 {
        self.tree.cost(GOAL)
    }

    /// Takes in the new samples, and puts every vertex in the queue. `slots` are those of the pool's nodes.
    fn begin_batch(&mut self, slots: &[Slot]) {
        for node in self.records.len()..self.data.node_count() {
            let cost_to_go = self.samples.space().least_cost(self.data.state(node as NodeId), self.data.state(GOAL));
            self.records.push(NodeRecord { cost_to_go, slot: 0, joined: 1, expanded: 0 });
        }
        self.unconnected = BitSet::new(slots.len(), false);
        self.vertex_queue.clear();
        self.edge_queue.clear();
        for (index, &slot) in slots.iter().enumerate() {
            let node = self.pool.nodes[index];
            self.records[node as usize].slot = slot;
            if self.tree.contains(node) {
                self.queue_vertex(node);
            } else {
                self.unconnected.set(slot, true);
            }
        }
    }

    fn queue_vertex(&mut self, vertex: NodeId) {
        let value = self.tree.cost(vertex) + self.records[vertex as usize].cost_to_go;
        if value < self.best_cost() {
            self.vertex_queue.push(Reverse((value.to_bits(), vertex)));
        }
    }

    /// The value of the best edge. It first drops those that no longer make their ends cheaper.
    fn best_edge_value(&mut self) -> f64 {
        while let Some(&Reverse(edge)) = self.edge_queue.peek() {
            if self.tree.cost(edge.parent) + f64::from_bits(edge.length) < self.tree.cost(edge.node) {
                return f64::from_bits(edge.value);
            }
            self.edge_queue.pop();
        }
        f64::INFINITY
    }

    /// Expands vertices while one could give a better edge than the best, and takes that edge if it could improve the path.
    fn next_edge(&mut self) -> Result<Option<QueuedEdge>, Reason> {
        self.just_queued.clear();
        for turn in 1usize.. {
            let to_beat = self.best_edge_value().min(self.best_cost());
            let Some(&Reverse((value, vertex))) = self.vertex_queue.peek() else { break };
            if f64::from_bits(value) > to_beat {
                break;
            }
            if turn.is_multiple_of(VERTICES_PER_CLOCK_READING) {
                self.termination.check()?;
            }
            self.vertex_queue.pop();
            self.expand_vertex(vertex);
        }
        let is_useful = self.best_edge_value() < self.best_cost();
        Ok(self.edge_queue.pop().filter(|_| is_useful).map(|Reverse(edge)| edge))
    }

    /// Queues the edges to the samples near `vertex` and, if it is new in this batch, to the other vertices.
    fn expand_vertex(&mut self, vertex: NodeId) {
        let record = self.records[vertex as usize];
        if record.expanded == self.pool.batch {
            return;
        }
        self.records[vertex as usize].expanded = self.pool.batch;
        let state = self.data.state(vertex);
        let cost = self.tree.cost(vertex);
        let best_cost = self.best_cost();
        let bound = self.radii.of_node(&self.samples, record.slot, Outward);
        let among = (record.joined < self.pool.batch).then_some(&self.unconnected);
        self.samples.candidates_among(among, state, bound.distance, &mut self.near);
        self.near.sort_unstable_by_key(|&slot| self.samples.number(slot));
        for &slot in &self.near {
            let node = self.samples.number(slot);
            let cost_to_go = self.records[node as usize].cost_to_go;
            if cost >= self.tree.cost(node) || cost + cost_to_go >= best_cost {
                continue;
            }
            let edge = self.samples.neighbor_within(state, Outward, slot, bound.distance);
            let through = cost + edge.distance;
            let value = through + cost_to_go;
            let is_useful = bound.includes(edge) && through < self.tree.cost(node) && value < best_cost;
            if is_useful && !self.known_edges.is_blocked(vertex, node) {
                let edge = QueuedEdge { value: value.to_bits(), parent: vertex, node, length: edge.distance.to_bits() };
                self.edge_queue.push(Reverse(edge));
                self.just_queued.push(edge);
            }
        }
    }

    fn try_edge(&mut self, edge: QueuedEdge, emit: &mut impl FnMut(Event)) {
        let QueuedEdge { parent, node, .. } = edge;
        let radius = self.radii.of_node(&self.samples, self.records[parent as usize].slot, Outward).distance;
        self.data.counts.expansions += 1;
        emit(Event::Expand { tree: TREE, node: parent, cost: self.tree.cost(parent), radius });
        for queued in &self.just_queued {
            emit(Event::Queue { node: queued.node, parent: queued.parent });
        }

        let test = || {
            self.data.counts.checks += 1;
            self.checker.motion_is_free(self.data.state(parent), self.data.state(node))
        };
        if !self.known_edges.is_free(parent, node, test) {
            self.data.counts.blocked += 1;
            return emit(Event::Blocked { tree: TREE, node, parent });
        }

        let cost_before = self.best_cost();
        let is_vertex = self.tree.contains(node);
        let cost = self.tree.attach(node, parent, f64::from_bits(edge.length));
        if is_vertex {
            emit(Event::Rewire { tree: TREE, node, parent, cost });
            // Their places in the vertex queue have moved up.
            for vertex in self.subtree(node) {
                self.queue_vertex(vertex);
            }
        } else {
            emit(Event::Join { tree: TREE, node, parent, cost });
            let record = &mut self.records[node as usize];
            record.joined = self.pool.batch;
            self.unconnected.set(record.slot, false);
            self.queue_vertex(node);
        }
        if self.best_cost() < cost_before {
            emit(Event::Improve { cost: self.best_cost() });
        }
    }

    /// Each node comes after its parent.
    fn subtree(&self, top: NodeId) -> Vec<NodeId> {
        let mut nodes = vec![top];
        let mut next = 0;
        while let Some(&node) = nodes.get(next) {
            nodes.extend(self.tree.children(node));
            next += 1;
        }
        nodes
    }

    fn draw_batch(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        let size = batch_size(self.pool.batch as usize + 1, self.spent, self.budget, self.batch_count);
        if size == 0 {
            return Err(Reason::BatchesSpent);
        }
        let cost = self.best_cost();
        let Self { checker, termination, source, data, .. } = self;
        let space = self.samples.space();
        let set = cost.is_finite().then(|| InformedSet::new(space, data.state(START), data.state(GOAL), cost));
        let sampling = Sampling { space, checker, source, termination, set: set.as_ref() };
        let batch = self.pool.next_batch(sampling, data, |_| size)?;
        self.spent += size;
        data.samples = data.samples.max(self.spent);
        data.batches = Some(self.pool.batch as usize);
        emit(batch.event(false));

        // What hangs from a pruned vertex leaves the tree too, and is a sample again if it is not pruned itself.
        for node in batch.pruned {
            if self.tree.contains(node) {
                for node in self.subtree(node).into_iter().rev() {
                    emit(Event::Cut { tree: TREE, node });
                }
                self.tree.remove(node);
            }
            emit(Event::Prune { node });
        }
        self.samples = batch.samples;
        self.radii = RadiusCache::new(batch.neighborhood);
        self.begin_batch(&batch.slots);
        Ok(())
    }
}

impl<S: Space, C: CollisionChecker> StepPlanner for BitStar<S, C> {
    fn step(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        self.termination.check()?;
        self.termination
            .report(|| format!("Batch {}, after {}", self.pool.batch, counted(self.data.counts.checks, "edge test")));
        match self.next_edge()? {
            Some(edge) => self.try_edge(edge, emit),
            None => self.draw_batch(emit)?,
        }
        Ok(())
    }

    fn data(&self) -> &PlannerData {
        &self.data
    }

    fn path(&self) -> Option<NodePath> {
        let nodes = || NodePath::join_branches(self.tree.branch(GOAL), std::iter::empty());
        self.tree.contains(GOAL).then(|| NodePath { nodes: nodes(), cost: self.best_cost(), meet: None })
    }

    #[cfg(test)]
    fn members(&self) -> super::testing::Members {
        let vertices = (0..self.data.node_count() as NodeId).filter(|&node| self.tree.contains(node));
        vertices
            .map(|node| ((0, node), (self.tree.parent(node).unwrap_or(node), self.tree.cost(node), false)))
            .collect()
    }
}
