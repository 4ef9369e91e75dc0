//! PRM*, after Karaman and Frazzoli (2011): a roadmap of every free edge between neighbours, and its shortest path.
//!
//! A step either connects one sample or, once all are connected, settles one node of Dijkstra's search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::draws::{Batch, Draws};
use super::ledger::Ledger;
use super::run::{Machine, Route};
use super::stop::Stop;
use super::{Event, GOAL, Reaches, Reason, START, Tree};
use crate::scene::Scene;
use crate::space::{Neighbor, NodeId, Samples, Slot, Space};
use crate::world::World;

/// Four gigabytes of roadmap. A radius far too large would fill any memory.
const MOST_EDGES: u64 = 500_000_000;

pub struct Prm<S, W> {
    samples: Samples<S>,
    slots: Vec<Slot>,
    world: W,
    stop: Stop,
    reaches: Reaches,
    ledger: Ledger,
    candidates: Vec<Slot>,
    /// By node, for the nodes that have been connected: the other end of each free edge.
    roadmap: Vec<Vec<NodeId>>,
    connected: NodeId,
    /// By node: the least cost found, and the parent that gives it.
    best: Vec<(f64, NodeId)>,
    is_settled: Vec<bool>,
    queue: BinaryHeap<Reverse<(u64, NodeId)>>,
}

impl<S: Space, W: World> Prm<S, W> {
    pub fn new(space: S, world: W, scene: &Scene, stop: Stop) -> crate::error::Result<Self> {
        let Batch { ledger, neighborhood, samples, slots } = Draws::new(scene).batch(space, &world, scene, &stop)?;
        let mut best = vec![(f64::INFINITY, START); slots.len()];
        best[START as usize].0 = 0.0;
        Ok(Self {
            roadmap: vec![Vec::new(); slots.len()],
            is_settled: vec![false; slots.len()],
            queue: BinaryHeap::from([Reverse((0, START))]),
            reaches: Reaches::new(neighborhood),
            candidates: Vec::new(),
            connected: 0,
            samples,
            slots,
            world,
            stop,
            ledger,
            best,
        })
    }

    /// Tests the edge to each neighbour, unless that neighbour's own step has tested it.
    fn connect(&mut self, node: NodeId, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        let (samples, slot) = (&self.samples, self.slots[node as usize]);
        let (reach, state) = (self.reaches.of_node(samples, slot), samples.state(slot));
        emit(Event::Expand { tree: Tree::Forward, node, cost: 0.0, radius: reach.distance });
        samples.candidates(state, reach.distance, &mut self.candidates);
        let is_symmetric = self.reaches.neighborhood.radius().is_some();
        self.candidates.retain(|&other| samples.number(other) > node || (!is_symmetric && other != slot));
        self.candidates.sort_unstable_by_key(|&other| samples.number(other));
        for &other_slot in &self.candidates {
            let near = samples.neighbor(state, other_slot);
            let other = near.node;
            if !reach.includes(near)
                || (other < node && self.reaches.of_node(samples, other_slot).includes(Neighbor { node, ..near }))
            {
                continue;
            }
            self.stop.check()?;
            if self.ledger.counts.motion_is_free(&self.world, state, samples.state(other_slot)) {
                self.roadmap[node as usize].push(other);
                self.roadmap[other as usize].push(node);
                emit(Event::Link { node, other });
            } else {
                self.ledger.counts.blocked += 1;
                emit(Event::Blocked { tree: Tree::Forward, node: other, parent: node });
            }
        }
        if self.ledger.counts.checks > MOST_EDGES { Err(Reason::RoadmapTooLarge) } else { Ok(()) }
    }

    fn settle(&mut self, node: NodeId, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        let (cost, parent) = self.best[node as usize];
        self.is_settled[node as usize] = true;
        emit(Event::Expand { tree: Tree::Forward, node, cost, radius: 0.0 });
        if node != START {
            emit(Event::Join { tree: Tree::Forward, node, parent, cost });
        }
        if node == GOAL {
            return Err(Reason::GoalReached);
        }
        for &other in self.roadmap[node as usize].iter().filter(|&&other| !self.is_settled[other as usize]) {
            let total = cost + self.samples.space().distance(self.ledger.state(node), self.ledger.state(other));
            if total < self.best[other as usize].0 {
                self.best[other as usize] = (total, node);
                self.queue.push(Reverse((total.to_bits(), other)));
            }
        }
        while self.queue.peek().is_some_and(|Reverse((_, next))| self.is_settled[*next as usize]) {
            self.queue.pop();
        }
        if self.queue.is_empty() { Err(Reason::WavefrontsEmpty) } else { Ok(()) }
    }
}

impl<S: Space, W: World> Machine for Prm<S, W> {
    fn iterate(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        self.stop.check()?;
        self.ledger.counts.expansions += 1;
        if (self.connected as usize) < self.slots.len() {
            self.connected += 1;
            return self.connect(self.connected - 1, emit);
        }
        let Reverse((_, node)) = self.queue.pop().ok_or(Reason::WavefrontsEmpty)?;
        self.settle(node, emit)
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn route(&self) -> Option<Route> {
        let branch = std::iter::successors(Some(GOAL), |&node| (node != START).then(|| self.best[node as usize].1));
        self.is_settled[GOAL as usize].then(|| Route {
            nodes: Route::along(branch, std::iter::empty()),
            cost: self.best[GOAL as usize].0,
            meet: None,
        })
    }

    #[cfg(test)]
    fn members(&self) -> super::testing::Members {
        let settled = (0..).zip(&self.best).filter(|(node, _)| *node == START || self.is_settled[*node as usize]);
        settled.map(|(node, &(cost, parent))| ((0, node), (parent, cost, false))).collect()
    }
}
