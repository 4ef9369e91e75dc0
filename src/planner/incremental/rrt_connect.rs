//! RRT-Connect, after Kuffner and LaValle (2000).
//!
//! One tree extends towards a draw. If it gets anywhere, the other heads straight for the new node
//! until it arrives or is blocked. Then they swap.

use super::{Search, read_from_search};
use crate::planner::run::Machine;
use crate::planner::stop::Stop;
use crate::planner::{Event, Reason, Tree};
use crate::scene::Scene;
use crate::space::{Neighbor, NodeId, Samples, Slot, Space};
use crate::world::World;

pub struct RrtConnect<S, W> {
    search: Search<S, W>,
    /// By tree.
    indexes: [Samples<S>; 2],
    scratch: Vec<Slot>,
    turn: Tree,
}

impl<S: Space, W: World> RrtConnect<S, W> {
    pub fn new(space: S, world: W, scene: &Scene, stop: Stop) -> Self {
        let search = Search::new(space, world, scene, stop);
        Self {
            indexes: Tree::BOTH.map(|tree| search.index_for(tree)),
            search,
            scratch: Vec::new(),
            turn: Tree::Forward,
        }
    }

    fn nearest(&mut self, tree: Tree, target: NodeId) -> Neighbor {
        let found = self.indexes[tree as usize].nearest(self.search.ledger.state(target), &mut self.scratch);
        found.expect("a tree has its root")
    }

    fn extend(&mut self, tree: Tree, from: Neighbor, target: NodeId, emit: &mut impl FnMut(Event)) -> Option<NodeId> {
        let node = self.search.steer(tree, from, target, emit)?;
        self.search.join(tree, node, from.node, emit);
        self.indexes[tree as usize].add(self.search.ledger.state(node), node);
        Some(node)
    }
}

impl<S: Space, W: World> Machine for RrtConnect<S, W> {
    fn iterate(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        let (tree, target) = (self.turn, self.search.draw()?);
        let nearest = self.nearest(tree, target);
        self.search.begin_step(tree, nearest.node, self.search.range, emit);
        emit(Event::Draw { node: target });
        if let Some(new) = self.extend(tree, nearest, target, emit) {
            // Each node on the way is the nearest to `new` yet, so only the first is searched for.
            let mut from = self.nearest(tree.other(), new);
            while let Some(node) = self.extend(tree.other(), from, new, emit).filter(|&node| node != new) {
                from = Neighbor { node, distance: self.search.distance(node, new) };
                self.search.stop.check()?;
            }
        }
        self.turn = tree.other();
        self.search.end_step()
    }

    read_from_search!();
}
