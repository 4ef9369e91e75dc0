//! One marching tree: who is unvisited, open or closed, and at what cost.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::space::{Bounds, NodeId};

const NOBODY: NodeId = NodeId::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Unvisited,
    /// Joined in the current step, and so not yet a possible parent.
    Joined,
    Open,
    Closed,
}

pub struct MarchingTree {
    status: Vec<Status>,
    cost: Vec<f64>,
    /// A member's parent. For an unvisited node, the parent whose edge was last found blocked.
    link: Vec<NodeId>,
    /// Open nodes by priority, then number. The bits of floats from 0 up sort as the floats do.
    wavefront: BinaryHeap<Reverse<(u64, NodeId)>>,
    members: Vec<NodeId>,
    region: Bounds,
}

impl MarchingTree {
    pub fn new(nodes: usize, width: usize) -> Self {
        Self {
            status: vec![Status::Unvisited; nodes],
            cost: vec![0.0; nodes],
            link: vec![NOBODY; nodes],
            wavefront: BinaryHeap::new(),
            members: Vec::new(),
            region: Bounds::around::<&[f64]>(width, []),
        }
    }

    /// Makes room for one more sample, unvisited.
    pub fn grow(&mut self) {
        self.status.push(Status::Unvisited);
        self.cost.push(0.0);
        self.link.push(NOBODY);
    }

    /// Members or not.
    pub fn node_count(&self) -> usize {
        self.status.len()
    }

    #[inline]
    pub fn status(&self, node: NodeId) -> Status {
        self.status[node as usize]
    }

    #[inline]
    pub fn contains(&self, node: NodeId) -> bool {
        self.status(node) != Status::Unvisited
    }

    /// A member's cost from the root.
    #[inline]
    pub fn cost(&self, node: NodeId) -> f64 {
        self.cost[node as usize]
    }

    /// In the order in which they joined.
    pub fn members(&self) -> &[NodeId] {
        &self.members
    }

    /// The box around the members.
    pub fn region(&self) -> &Bounds {
        &self.region
    }

    pub fn join(&mut self, node: NodeId, state: &[f64], parent: Option<NodeId>, cost: f64) {
        self.status[node as usize] = Status::Joined;
        self.cost[node as usize] = cost;
        self.link[node as usize] = parent.unwrap_or(NOBODY);
        self.members.push(node);
        self.region.include(state);
    }

    pub fn open(&mut self, node: NodeId, priority: f64) {
        self.status[node as usize] = Status::Open;
        self.wavefront.push(Reverse((priority.to_bits(), node)));
    }

    /// The open node to expand next.
    pub fn next(&self) -> Option<NodeId> {
        self.wavefront.peek().map(|Reverse((_, node))| *node)
    }

    pub fn close_next(&mut self) {
        if let Some(Reverse((_, node))) = self.wavefront.pop() {
            self.status[node as usize] = Status::Closed;
        }
    }

    /// In no particular order.
    pub fn open_nodes(&self) -> impl ExactSizeIterator<Item = NodeId> {
        self.wavefront.iter().map(|Reverse((_, node))| *node)
    }

    pub fn is_known_blocked(&self, unvisited: NodeId, parent: NodeId) -> bool {
        self.link[unvisited as usize] == parent
    }

    pub fn remember_blocked(&mut self, unvisited: NodeId, parent: NodeId) {
        self.link[unvisited as usize] = parent;
    }

    /// From a member back to the root.
    pub fn branch(&self, member: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(member), |&node| Some(self.link[node as usize]).filter(|&parent| parent != NOBODY))
    }
}
