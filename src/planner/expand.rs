//! Algorithm 2: Expand.

use super::marching::{Marching, Meeting};
use super::tree::Status;
use super::{Event, Reason, Tree};
use crate::space::{NodeId, Space};
use crate::world::World;

/// Reading the whole wavefront beats the index while it is at most this many times a neighbourhood.
const SCAN_FACTOR: usize = 4;

impl<S: Space, W: World> Marching<S, W> {
    /// `z` is the tree's next open node. Only the time limit can cut the step short.
    pub fn expand(&mut self, tree: Tree, z: NodeId, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        let reach = self.reaches.of_node(&self.samples, z);
        self.counts.expansions += 1;
        emit(Event::Expand { tree, node: z, cost: self.tree(tree).cost(z), radius: reach.distance });

        // Line 3.
        let mut near_z = std::mem::take(&mut self.near_z);
        let state = self.samples.state(z);
        self.samples.candidates(state, reach.distance, &mut near_z);
        let scan = self.tree(tree).open_nodes().len() <= SCAN_FACTOR * near_z.len();
        near_z.retain(|&x| !self.tree(tree).contains(x) && reach.includes(self.samples.neighbor(state, x)));
        near_z.sort_unstable();

        let members_before = self.tree(tree).members().len();
        let mut outcome = Ok(());
        for &x in &near_z {
            if self.stop.is_due() {
                outcome = Err(Reason::TimeLimit);
                break;
            }
            self.connect(tree, x, scan, emit);
        }
        self.near_z = near_z;

        // Line 11.
        self.trees[tree as usize].close_next();
        for place in members_before..self.tree(tree).members().len() {
            self.open(tree, self.tree(tree).members()[place]);
        }
        outcome
    }

    /// Lines 5 to 10. This is the lazy part: only the edge from the cheapest parent is tested.
    fn connect(&mut self, tree: Tree, x: NodeId, scan: bool, emit: &mut impl FnMut(Event)) {
        let Some((cost, parent)) = self.cheapest_open_parent(tree, x, scan) else {
            return emit(Event::Stranded { tree, node: x });
        };
        let known_blocked = self.tree(tree).is_known_blocked(x, parent);
        if known_blocked || !self.world.motion_is_free(self.samples.state(parent), self.samples.state(x)) {
            self.trees[tree as usize].remember_blocked(x, parent);
            self.counts.blocked += 1;
            return emit(Event::Blocked { tree, node: x, parent });
        }
        self.join(tree, x, parent, cost, emit);
    }

    /// Lines 5 and 6. The lower number wins a tie.
    fn cheapest_open_parent(&mut self, tree: Tree, x: NodeId, scan: bool) -> Option<(f64, NodeId)> {
        let reach = self.reaches.of_node(&self.samples, x);
        let (state, tree) = (self.samples.state(x), &self.trees[tree as usize]);
        let mut best = (f64::INFINITY, NodeId::MAX);
        let consider = |parent: NodeId| {
            if tree.cost(parent) <= best.0 {
                let neighbor = self.samples.neighbor(state, parent);
                let offer = (tree.cost(parent) + neighbor.distance, parent);
                if reach.includes(neighbor) && offer < best {
                    best = offer;
                }
            }
        };
        if scan {
            tree.open_nodes().for_each(consider);
        } else {
            self.samples.candidates(state, reach.distance, &mut self.candidates);
            self.candidates.iter().copied().filter(|&node| tree.status(node) == Status::Open).for_each(consider);
        }
        best.0.is_finite().then_some(best)
    }

    /// Lines 8 to 10.
    pub fn join(&mut self, tree: Tree, x: NodeId, parent: NodeId, cost: f64, emit: &mut impl FnMut(Event)) {
        self.trees[tree as usize].join(x, self.samples.state(x), Some(parent), cost);
        emit(Event::Join { tree, node: x, parent, cost });
        let other = self.tree(tree.other());
        if other.contains(x) {
            let total = cost + other.cost(x);
            if self.meeting.is_none_or(|best| total < best.cost) {
                self.meeting = Some(Meeting { node: x, cost: total });
                emit(Event::Meet { node: x, cost: total });
            }
        }
    }
}
