//! A roadmap of every free edge between neighbours, and the search for its shortest path.
//!
//! A step either connects one sample or, once all are connected, settles one node of the search.

pub mod lines;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::batch::Batch;
use super::data::PlannerData;
use super::step_planner::{NodePath, StepPlanner};
use super::termination::TerminationCondition;
use super::{Event, GOAL, Neighborhood, Problem, RadiusCache, Reason, START, Tree};
use crate::space::Direction::Outward;
use crate::space::{BitSet, Neighbor, NeighborBound, NodeId, Samples, Slot, Space};
use crate::words::{counted, grouped};
use crate::world::CollisionChecker;

/// Four gigabytes of roadmap. A radius far too large would fill any memory.
const MAX_EDGES: u64 = 500_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// A sample's neighbours are among all the others, and the search is Dijkstra's.
    Star,
    /// They are its k nearest of the samples before it, and the search is A*.
    Classic,
}

pub struct Roadmap<S, C> {
    kind: Kind,
    samples: Samples<S>,
    slots: Vec<Slot>,
    checker: C,
    termination: TerminationCondition,
    radii: RadiusCache,
    data: PlannerData,
    candidates: Vec<Slot>,
    /// By node, for the nodes that have been connected: the other end of each free edge.
    roadmap: Vec<Vec<NodeId>>,
    connected: NodeId,
    /// The slots of those nodes, for the classic kind.
    earlier: BitSet,
    /// The most edges that it may test.
    max_edges: u64,
    /// By node: the least cost found, and the parent that gives it.
    best: Vec<(f64, NodeId)>,
    is_settled: Vec<bool>,
    queue: BinaryHeap<Reverse<(u64, NodeId)>>,
}

impl<S: Space, C: CollisionChecker> Roadmap<S, C> {
    pub fn new(mut problem: Problem<S, C>, kind: Kind) -> crate::error::Result<Self> {
        let Batch { data, neighborhood, samples, slots } = problem.sample_free()?;
        let Problem { checker, termination, .. } = problem;
        let mut best = vec![(f64::INFINITY, START); slots.len()];
        best[START as usize].0 = 0.0;
        Ok(Self {
            kind,
            roadmap: vec![Vec::new(); slots.len()],
            is_settled: vec![false; slots.len()],
            queue: BinaryHeap::from([Reverse((0, START))]),
            radii: RadiusCache::new(neighborhood),
            candidates: Vec::new(),
            connected: 0,
            earlier: BitSet::new(slots.len(), false),
            max_edges: MAX_EDGES,
            samples,
            slots,
            checker,
            termination,
            data,
            best,
        })
    }

    /// Leaves in `candidates` each neighbour whose own step has not tested their edge. Returns the neighbourhood's radius.
    fn find_untried(&mut self, node: NodeId) -> f64 {
        let samples = &self.samples;
        let slot = self.slots[node as usize];
        let bound = self.radii.of_node(samples, slot, Outward);
        let state = samples.state(slot);
        samples.candidates(state, bound.distance, &mut self.candidates);
        let is_mutual = self.radii.neighborhood.radius().is_some();
        self.candidates.retain(|&other_slot| {
            let other = samples.number(other_slot);
            if other == node || (other < node && (is_mutual || self.termination.is_met())) {
                return false;
            }
            let near = samples.neighbor_within(state, Outward, other_slot, bound.distance);
            bound.includes(near)
                && (other > node
                    || !self.radii.of_node(samples, other_slot, Outward).includes(Neighbor { node, ..near }))
        });
        self.candidates.sort_unstable_by_key(|&other| samples.number(other));
        bound.distance
    }

    /// Leaves in `candidates` the k nearest of the nodes before it, nearest first. Returns the distance to the last.
    fn find_earlier(&mut self, node: NodeId) -> f64 {
        let samples = &self.samples;
        let slot = self.slots[node as usize];
        let state = samples.state(slot);
        let k = self.radii.neighborhood.k().unwrap_or(0).min(node as usize);
        let mut radius = Neighborhood::Nearest(k).typical_radius(samples.space(), node as usize);
        let mut near: Vec<Neighbor> = Vec::with_capacity(4 * k);
        while near.len() < k {
            samples.candidates_among(Some(&self.earlier), state, radius, &mut self.candidates);
            near.clear();
            near.extend(samples.within(state, Outward, NeighborBound::radius(radius), self.candidates.iter().copied()));
            radius *= libm::pow(2.0, 1.0 / samples.space().dimension() as f64);
        }
        near.sort_unstable_by(Neighbor::order);
        near.truncate(k);
        self.candidates.clear();
        self.candidates.extend(near.iter().map(|near| self.slots[near.node as usize]));
        self.earlier.set(slot, true);
        near.last().map_or(0.0, |last| last.distance)
    }

    fn connect(&mut self, node: NodeId, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        let radius = match self.kind {
            Kind::Star => self.find_untried(node),
            Kind::Classic => self.find_earlier(node),
        };
        emit(Event::Expand { tree: Tree::Forward, node, cost: 0.0, radius });
        let state = self.samples.state(self.slots[node as usize]);
        for &other_slot in &self.candidates {
            let other = self.samples.number(other_slot);
            self.termination.check()?;
            if self.data.counts.motion_is_free(&self.checker, state, self.samples.state(other_slot)) {
                self.roadmap[node as usize].push(other);
                self.roadmap[other as usize].push(node);
                emit(Event::Link { node, other });
            } else {
                self.data.counts.blocked += 1;
                emit(Event::Blocked { tree: Tree::Forward, node: other, parent: node });
            }
        }
        if self.data.counts.checks > self.max_edges { Err(Reason::RoadmapTooLarge) } else { Ok(()) }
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
            let total = cost + self.samples.space().distance(self.data.state(node), self.data.state(other));
            if total < self.best[other as usize].0 {
                self.best[other as usize] = (total, node);
                let to_go = match self.kind {
                    Kind::Star => 0.0,
                    Kind::Classic => self.samples.space().least_cost(self.data.state(other), self.data.state(GOAL)),
                };
                self.queue.push(Reverse(((total + to_go).to_bits(), other)));
            }
        }
        while self.queue.peek().is_some_and(|Reverse((_, next))| self.is_settled[*next as usize]) {
            self.queue.pop();
        }
        if self.queue.is_empty() { Err(Reason::WavefrontsEmpty) } else { Ok(()) }
    }
}

impl<S: Space, C: CollisionChecker> StepPlanner for Roadmap<S, C> {
    fn step(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        self.termination.check()?;
        self.termination.report(|| {
            let [connected, all] = [self.connected as usize, self.slots.len()].map(grouped);
            format!("Connected {connected} of {all} nodes, with {} tested", counted(self.data.counts.checks, "edge"))
        });
        self.data.counts.expansions += 1;
        if (self.connected as usize) < self.slots.len() {
            let node = self.connected;
            self.connected += 1;
            return self.connect(node, emit);
        }
        let Reverse((_, node)) = self.queue.pop().ok_or(Reason::WavefrontsEmpty)?;
        self.settle(node, emit)
    }

    fn data(&self) -> &PlannerData {
        &self.data
    }

    fn path(&self) -> Option<NodePath> {
        let branch = std::iter::successors(Some(GOAL), |&node| (node != START).then(|| self.best[node as usize].1));
        self.is_settled[GOAL as usize].then(|| NodePath {
            nodes: NodePath::join_branches(branch, std::iter::empty()),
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::testing::{empty_scene, problem};

    #[test]
    fn a_roadmap_that_outgrows_its_limit_ends_the_run_within_a_step() {
        let mut scene = empty_scene(2);
        scene.options.samples = Some(98);
        scene.options.radius = Some(2.0);
        let mut planner = Roadmap::new(problem(&scene, scene.space(), scene.checker()), Kind::Star).unwrap();
        planner.max_edges = 200;
        assert_eq!(planner.run_to_end(), Reason::RoadmapTooLarge);
        assert_eq!(planner.stats().checks, 99 + 98 + 97);
        assert!(planner.path().is_none());
    }
}
