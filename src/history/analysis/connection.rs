//! How long an edge it would take to join what a run left apart.
//!
//! Both searches double their radius, so they are quick when the answer is near the run's own.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::history::{History, Outcome};
use crate::planner::{GOAL, START, Tree};
use crate::platform::threads::CancelToken;
use crate::space::{Direction, NeighborBound, NodeId, Space};
use crate::world::CollisionChecker;

/// Pairs of samples that a search looks at before it gives up: some seconds' work.
const MAX_PAIRS: usize = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Connection<T> {
    Found(T),
    /// Every pair was tried.
    Impossible,
    /// There is none shorter than this, and the search went no further.
    NoneBelow(f64),
}

/// An edge from the forward tree to the goal's side: the backward tree, the goal's part of a roadmap, or else the goal.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Gap {
    pub from: NodeId,
    pub to: NodeId,
    pub length: f64,
}

struct Budget<'a> {
    pairs: usize,
    cancel: &'a CancelToken,
}

/// The budget ran out, or the search was cancelled.
struct Exhausted;

impl Budget<'_> {
    fn spend(&mut self, pairs: usize) -> Result<(), Exhausted> {
        self.pairs += pairs;
        if self.pairs > MAX_PAIRS || self.cancel.is_cancelled() { Err(Exhausted) } else { Ok(()) }
    }
}

impl History {
    fn search_with_doubling_radius<T>(
        &self,
        nodes: usize,
        cancel: &CancelToken,
        mut search: impl FnMut(f64, &mut Budget<'_>) -> Result<Option<T>, Exhausted>,
    ) -> Connection<T> {
        let space = self.scene.space();
        let mut budget = Budget { pairs: 0, cancel };
        let mut cleared = 0.0;
        let mut radius = space.radius_holding(2.0 / nodes.max(2) as f64);
        while cleared <= space.extent() {
            match search(radius, &mut budget) {
                Ok(Some(found)) => return Connection::Found(found),
                Ok(None) => {
                    cleared = radius;
                    radius *= 2.0;
                }
                Err(Exhausted) => return Connection::NoneBelow(cleared),
            }
        }
        Connection::Impossible
    }

    /// The nodes on the start's side and on the goal's, as the run ended. None is on both.
    pub(super) fn sides(&self) -> [Vec<NodeId>; 2] {
        let end = self.end();
        let nodes = || 0..self.node_count() as NodeId;
        let members = |tree: Tree| nodes().filter(move |&node| node == tree.root() || end.contains(tree, node));
        if !self.planner.has_roadmap {
            return Tree::BOTH.map(|tree| members(tree).collect());
        }
        // The search may have stopped short of the roadmap's end, or not have begun.
        let mut linked = vec![Vec::new(); self.node_count()];
        for link in self.attempts.iter().filter(|attempt| attempt.outcome == Outcome::Linked) {
            linked[link.node as usize].push(link.parent);
            linked[link.parent as usize].push(link.node);
        }
        let mut sides = vec![None; self.node_count()];
        let mut pending = vec![(GOAL, Tree::Backward), (START, Tree::Forward)];
        for &(root, tree) in &pending {
            sides[root as usize] = Some(tree);
        }
        while let Some((node, tree)) = pending.pop() {
            for &next in &linked[node as usize] {
                if sides[next as usize].is_none() {
                    sides[next as usize] = Some(tree);
                    pending.push((next, tree));
                }
            }
        }
        Tree::BOTH.map(|tree| nodes().filter(|&node| sides[node as usize] == Some(tree)).collect())
    }

    /// The shortest free edge between those sides.
    pub fn closest_gap(&self, cancel: &CancelToken) -> Connection<Gap> {
        let checker = self.scene.checker();
        self.shortest_edge(cancel, &|from, to| checker.motion_is_free(from, to))
    }

    /// The shortest edge between them, free or not.
    pub fn closest_approach(&self, cancel: &CancelToken) -> Connection<Gap> {
        self.shortest_edge(cancel, &|_, _| true)
    }

    fn shortest_edge(&self, cancel: &CancelToken, is_allowed: &dyn Fn(&[f64], &[f64]) -> bool) -> Connection<Gap> {
        let [forward, backward] = self.sides();
        let targets = self.index(backward.iter().copied());
        let mut near = Vec::new();
        self.search_with_doubling_radius(self.node_count(), cancel, |radius, budget| {
            let mut best: Option<Gap> = None;
            for &from in &forward {
                let state = self.state(from);
                let radius = best.map_or(radius, |gap| gap.length);
                targets.candidates(state, radius, &mut near);
                budget.spend(near.len())?;
                for edge in
                    targets.within(state, Direction::Outward, NeighborBound::radius(radius), near.iter().copied())
                {
                    if best.is_none_or(|gap| edge.distance < gap.length) && is_allowed(state, targets.state(edge.node))
                    {
                        best = Some(Gap { from, to: backward[edge.node as usize], length: edge.distance });
                    }
                }
            }
            Ok(best)
        })
    }

    /// The radius just above which the start reaches the goal in the fully checked graph: the least,
    /// over all paths, of the longest edge. Inserted samples are left out, as another radius would insert others.
    pub fn connecting_radius(&self, cancel: &CancelToken) -> Connection<f64> {
        let checker = self.scene.checker();
        let mut near = Vec::new();
        let mut reached = vec![START];
        let mut unreached: Vec<NodeId> = (GOAL..self.batch_size() as NodeId).collect();
        unreached.extend(self.batches.later.iter().flat_map(|batch| batch.drawn.clone()));
        self.search_with_doubling_radius(self.batch_size(), cancel, |radius, budget| {
            // What a smaller radius reached needs only edges shorter than the answer, so it starts at 0.
            let targets = self.index(unreached.iter().copied());
            let mut longest = vec![f64::INFINITY; unreached.len()];
            let mut queue: BinaryHeap<Reverse<(u64, NodeId)>> =
                reached.iter().map(|&node| Reverse((0, node))).collect();
            while let Some(Reverse((so_far, from))) = queue.pop() {
                let so_far = f64::from_bits(so_far);
                let state = self.state(from);
                if from == GOAL {
                    return Ok(Some(so_far));
                }
                if unreached.binary_search(&from).is_ok_and(|index| longest[index] < so_far) {
                    continue;
                }
                targets.candidates(state, radius, &mut near);
                budget.spend(near.len())?;
                for edge in
                    targets.within(state, Direction::Outward, NeighborBound::radius(radius), near.iter().copied())
                {
                    let index = edge.node as usize;
                    let needed = so_far.max(edge.separation);
                    if needed < longest[index] && checker.motion_is_free(state, targets.state(edge.node)) {
                        longest[index] = needed;
                        queue.push(Reverse((needed.to_bits(), unreached[index])));
                    }
                }
            }
            for (node, length) in std::mem::take(&mut unreached).into_iter().zip(longest) {
                if length.is_finite() {
                    reached.push(node);
                } else {
                    unreached.push(node);
                }
            }
            Ok(None)
        })
    }
}
