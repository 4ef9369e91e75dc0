//! SBL, after Sánchez and Latombe (2001): single-query, bidirectional, and lazy in checking edges.
//!
//! Milestones are tested when they are drawn, but edges only once a bridge between the trees puts them on a
//! path. A blocked edge is dropped, and the milestones that it cuts off pass to the other tree.

use super::{Search, read_from_search};
use crate::planner::run::Machine;
use crate::planner::stop::Stop;
use crate::planner::{Event, Reason, Tree};
use crate::scene::Scene;
use crate::space::{NodeId, Random, Space};
use crate::world::World;

/// Density is counted on a grid of this many cells a side, over two axes.
const GRID: usize = 10;
/// The axes are chosen again after this many milestones, or an eighth of those there are.
const MILESTONES_PER_GRID: usize = 50;
/// Draws about one milestone, each nearer than the last.
const TRIES: u32 = 8;

pub struct Sbl<S, W> {
    search: Search<S, W>,
    random: Random,
    axes: [usize; 2],
    next_grid: usize,
    /// By tree and cell.
    cells: [Vec<Vec<NodeId>>; 2],
    /// By node: whether the edge to its parent has been found free.
    is_safe: Vec<bool>,
}

impl<S: Space, W: World> Sbl<S, W> {
    pub fn new(space: S, world: W, scene: &Scene, stop: Stop) -> Self {
        Self {
            search: Search::new(space, world, scene, stop),
            random: Random::new(scene.options.seed.unwrap_or(0)),
            axes: [0, 1],
            next_grid: 0,
            cells: Tree::BOTH.map(|_| vec![Vec::new(); GRID * GRID]),
            is_safe: vec![false; 2],
        }
    }

    fn cell_of(&self, node: NodeId) -> usize {
        let (bounds, state) = (self.search.space.positions(), self.search.ledger.state(node));
        let along = |axis: usize| {
            (((state[axis] - bounds.min[axis]) / (bounds.max[axis] - bounds.min[axis]) * GRID as f64) as usize)
                .min(GRID - 1)
        };
        along(self.axes[0]) * GRID + along(self.axes[1])
    }

    fn file(&mut self, tree: Tree, node: NodeId) {
        let cell = self.cell_of(node);
        self.cells[tree as usize][cell].push(node);
    }

    fn lay_grid(&mut self) {
        let (axes, count) = (self.search.space.positions().dimension(), self.search.ledger.node_count());
        let first = self.random.below(axes);
        self.axes = [first, (first + 1 + self.random.below(axes - 1)) % axes];
        self.next_grid = count + MILESTONES_PER_GRID.max(count / 8);
        self.cells.iter_mut().flatten().for_each(Vec::clear);
        for node in 0..count as NodeId {
            self.file(if self.search.trees[0].contains(node) { Tree::Forward } else { Tree::Backward }, node);
        }
    }

    /// Any occupied cell, and then any milestone in it, which favours those in sparse places.
    fn pick(&mut self, tree: Tree) -> NodeId {
        let occupied = || self.cells[tree as usize].iter().filter(|cell| !cell.is_empty());
        let cell = occupied().nth(self.random.below(occupied().count())).expect("a tree has its root");
        cell[self.random.below(cell.len())]
    }

    fn expand(&mut self, tree: Tree, from: NodeId, emit: &mut impl FnMut(Event)) -> Option<NodeId> {
        let Search { space, world, ledger, state, range, .. } = &mut self.search;
        (1..=TRIES).find(|&attempt| {
            let reach = *range / f64::from(attempt);
            space.draw_near(&mut self.random, ledger.state(from), reach, state);
            // A draw in a corner of the box is pulled in, so that no edge is longer than the range.
            let distance = space.distance(ledger.state(from), state);
            if distance > reach {
                space.interpolate(ledger.state(from), &state.clone(), reach / distance, state);
            }
            ledger.counts.state_is_free(world, state)
        })?;
        let node = ledger.add(state);
        self.search.join(tree, node, from, emit);
        self.is_safe.push(false);
        self.file(tree, node);
        Some(node)
    }

    /// The other tree's nearest milestone in the same cell or, failing that, any one, if it is within range.
    fn find_partner(&mut self, tree: Tree, new: NodeId) -> Option<NodeId> {
        let (any, search) = (self.pick(tree.other()), &self.search);
        let in_cell = self.cells[tree.other() as usize][self.cell_of(new)].iter();
        let nearest = in_cell.map(|&node| (search.distance(new, node).to_bits(), node)).min();
        nearest.map(|(_, node)| node).into_iter().chain([any]).find(|&node| search.distance(new, node) < search.range)
    }

    /// Tests the path over the bridge from `new` to `partner`, longest edge first, as the likeliest to be blocked.
    fn test_path(&mut self, tree: Tree, new: NodeId, partner: NodeId, emit: &mut impl FnMut(Event)) {
        // Each edge is known by its tree, its child and its parent.
        let mut edges = vec![(self.search.distance(new, partner), None)];
        for (side, end) in [(tree, new), (tree.other(), partner)] {
            let branches = &self.search.trees[side as usize];
            let untested = branches.branch(end).filter(|&node| !self.is_safe[node as usize]);
            edges.extend(
                untested.filter_map(|node| Some((branches.length(node), Some((side, node, branches.parent(node)?))))),
            );
        }
        edges.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut bridge_is_safe = false;
        for (_, edge) in edges {
            let (side, node, parent) = edge.unwrap_or((tree, partner, new));
            match (self.search.test(side, parent, node, emit), edge) {
                (true, Some(_)) => self.is_safe[node as usize] = true,
                (true, None) => bridge_is_safe = true,
                (false, Some(_)) => {
                    let bridge = if side == tree { [new, partner] } else { [partner, new] };
                    return self.transfer(side, node, bridge, bridge_is_safe, emit);
                }
                (false, None) => return,
            }
        }
        self.search.join(tree, partner, new, emit);
    }

    /// Moves all that hangs from `top` out of `from`. It then hangs from the bridge, whose `near` end is part of it.
    fn transfer(
        &mut self,
        from: Tree,
        top: NodeId,
        [near, far]: [NodeId; 2],
        is_safe: bool,
        emit: &mut impl FnMut(Event),
    ) {
        let (old, mut moves) = (&self.search.trees[from as usize], vec![(near, far, is_safe)]);
        let mut done = 0;
        while let Some(&(node, new_parent, _)) = moves.get(done) {
            let upward = old.parent(node).filter(|_| node != top).map(|parent| (parent, self.is_safe[node as usize]));
            let downward = old.children(node).map(|child| (child, self.is_safe[child as usize]));
            let onward = upward.into_iter().chain(downward).filter(|&(next, _)| next != new_parent);
            moves.extend(onward.map(|(next, is_safe)| (next, node, is_safe)));
            done += 1;
        }
        self.search.trees[from as usize].remove(top);
        let (tree, mut touched) = (from.other(), [false; GRID * GRID]);
        for (node, parent, is_safe) in moves {
            let length = self.search.edge_cost(parent, node);
            let cost = self.search.trees[tree as usize].attach(node, parent, length);
            (self.is_safe[node as usize], touched[self.cell_of(node)]) = (is_safe, true);
            self.file(tree, node);
            emit(Event::Transfer { tree, node, parent, cost });
        }
        for (cell, _) in self.cells[from as usize].iter_mut().zip(touched).filter(|(_, is_touched)| *is_touched) {
            cell.retain(|&node| self.search.trees[from as usize].contains(node));
        }
    }
}

impl<S: Space, W: World> Machine for Sbl<S, W> {
    fn iterate(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        if self.search.ledger.node_count() >= self.next_grid {
            self.lay_grid();
        }
        let tree = Tree::BOTH[self.random.below(2)];
        let from = self.pick(tree);
        self.search.begin_step(tree, from, self.search.range, emit);
        if let Some(new) = self.expand(tree, from, emit)
            && let Some(partner) = self.find_partner(tree, new)
        {
            self.test_path(tree, new, partner, emit);
        }
        self.search.end_step()
    }

    read_from_search!();
}
