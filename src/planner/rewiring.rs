//! What RRT* and the planners built on it have in common: a shrinking neighbourhood, the choice of a parent, and rewiring.
//!
//! An edge is tested only if it would be taken, which gives the tree of the published pseudocode with far fewer tests.

use super::incremental::IncrementalSearch;
use super::neighborhood::{ConnectionRule, RadiusRule};
use super::sample_source::SampleSource;
use super::steering_lines::add_node;
use super::{Ball, Edge, Event, Neighborhood, Outcome, StepSummary, Tree, Verdict, Walk};
use crate::space::{Direction, Neighbor, NeighborBound, NodeId, Samples, Slot, Space};
use crate::words::{counted, grouped, rounded};
use crate::world::CollisionChecker;

pub const RADIUS_RULE: RadiusRule =
    RadiusRule { in_ball: |d, two_to_the_d| 2.0 * (d + 1.0) / two_to_the_d, nearest: |d, _| 2.0 * (d + 1.0) };

/// The neighbourhood is worked out again each time that the tree has grown by one part in this many.
const GROWTH_PER_UPDATE: usize = 16;

/// The neighbourhood of a tree as it grows. A radius never exceeds the range.
struct ShrinkingNeighborhood {
    connection: ConnectionRule,
    range: f64,
    current: Neighborhood,
    /// The size of the tree at which `current` is next worked out.
    next_update: usize,
}

impl ShrinkingNeighborhood {
    fn new(connection: ConnectionRule, range: f64) -> Self {
        Self { connection, range, current: Neighborhood::Radius(range), next_update: 1 }
    }

    fn grow_to(&mut self, size: usize, space: &impl Space, source: &SampleSource) {
        while self.next_update <= size {
            let count = self.next_update;
            self.current = match self.connection.neighborhood(space, count + 1, 1.0 / source.least_density()) {
                Neighborhood::Radius(radius) => Neighborhood::Radius(radius.min(self.range)),
                nearest => nearest,
            };
            self.next_update = count + 1 + count / GROWTH_PER_UPDATE;
        }
    }

    fn radius(&self) -> f64 {
        self.current.radius().unwrap_or(self.range)
    }

    /// Cuts the nodes within [`Self::radius`] down to the k nearest, if there is a k.
    fn keep_nearest(&self, near: &mut Vec<Neighbor>) {
        if let Some(k) = self.current.k().filter(|&k| k < near.len()) {
            near.select_nth_unstable_by(k, Neighbor::order);
            near.truncate(k);
        }
    }
}

/// The neighbour search over one tree of an [`IncrementalSearch`], and the steps that use it.
pub struct RewiredTree<S> {
    tree: Tree,
    index: Samples<S>,
    neighborhood: ShrinkingNeighborhood,
    scratch: Vec<Slot>,
    /// What [`Self::find_near`] found, each with the cost of its edge.
    pub near: Vec<Neighbor>,
}

impl<S: Space> RewiredTree<S> {
    pub fn new(search: &IncrementalSearch<S, impl CollisionChecker>, tree: Tree, connection: ConnectionRule) -> Self {
        let neighborhood = ShrinkingNeighborhood::new(connection, search.range);
        Self { tree, index: search.index_for(tree), neighborhood, scratch: Vec::new(), near: Vec::new() }
    }

    /// The member from which the way to `state` is shortest.
    pub fn nearest(&mut self, state: &[f64]) -> Neighbor {
        self.index.nearest(state, self.tree.to_parents(), &mut self.scratch).expect("a tree has its root")
    }

    /// Makes a new member one that searches find.
    pub fn index(&mut self, state: &[f64], node: NodeId) {
        self.index.add(state, node);
    }

    /// Fits the neighbourhood to the tree's size.
    pub fn update_neighborhood(&mut self, search: &mut IncrementalSearch<S, impl CollisionChecker>) {
        self.neighborhood.grow_to(self.index.count(), &search.space, &search.source);
        search.data.neighborhood = Some(self.neighborhood.current);
    }

    /// Replaces `near` with the indexed nodes near `new`.
    pub fn find_near(
        &mut self,
        search: &IncrementalSearch<S, impl CollisionChecker>,
        new: NodeId,
        direction: Direction,
    ) {
        let state = search.data.state(new);
        let radius = self.neighborhood.radius();
        self.index.candidates(state, radius, &mut self.scratch);
        self.near.clear();
        let slots = self.scratch.iter().copied();
        self.near.extend(self.index.within(state, direction, NeighborBound::radius(radius), slots));
        self.neighborhood.keep_nearest(&mut self.near);
        if search.has_cost_field() {
            for near in &mut self.near {
                let (from, to) = direction.order(new, near.node);
                near.distance = search.edge_cost(Tree::Forward, from, to);
            }
        }
    }

    /// The one of `near` whose free edge gives `new` the least cost, if any gives it less than `to_beat`.
    pub fn cheapest_parent(
        &self,
        search: &mut IncrementalSearch<S, impl CollisionChecker>,
        new: NodeId,
        to_beat: f64,
        emit: &mut impl FnMut(Event),
    ) -> Option<NodeId> {
        let members = search.tree(self.tree);
        let through = |near: &Neighbor| Neighbor::new(near.node, members.cost(near.node) + near.distance);
        let mut cheaper: Vec<Neighbor> =
            self.near.iter().map(through).filter(|candidate| candidate.distance < to_beat).collect();
        let first = cheaper.iter().copied().min_by(Neighbor::order)?.node;
        if search.edge_is_free(self.tree, first, new, emit) {
            return Some(first);
        }
        // The first is nearly always free, so the rest are sorted only now.
        cheaper.sort_unstable_by(Neighbor::order);
        cheaper[1..].iter().map(|next| next.node).find(|&parent| search.edge_is_free(self.tree, parent, new, emit))
    }

    /// Joins `new` by its cheapest free edge, and leaves its possible parents in `near`. The edge from `nearest` is
    /// known to be free.
    pub fn join_cheapest(
        &mut self,
        search: &mut IncrementalSearch<S, impl CollisionChecker>,
        new: NodeId,
        nearest: NodeId,
        emit: &mut impl FnMut(Event),
    ) {
        self.find_near(search, new, self.tree.to_parents());
        let to_beat = search.tree(self.tree).cost(nearest) + search.edge_cost(self.tree, nearest, new);
        let parent = self.cheapest_parent(search, new, to_beat, emit);
        search.join(self.tree, new, parent.unwrap_or(nearest), emit);
    }

    /// After [`Self::join_cheapest`], makes `new` the parent of each neighbour that it makes cheaper, and indexes it.
    pub fn rewire(
        &mut self,
        search: &mut IncrementalSearch<S, impl CollisionChecker>,
        new: NodeId,
        nearest: NodeId,
        emit: &mut impl FnMut(Event),
    ) {
        let tree = self.tree;
        if !search.space.is_symmetric() {
            self.find_near(search, new, tree.to_children());
        }
        let new_cost = search.tree(tree).cost(new);
        self.near.retain(|near| new_cost + near.distance < search.tree(tree).cost(near.node));
        self.near.sort_unstable_by_key(|near| near.node);
        for near in &self.near {
            // An earlier rewiring may have made this node cheaper already.
            let is_improved = new_cost + near.distance < search.tree(tree).cost(near.node);
            let is_known_free = near.node == nearest && search.space.is_symmetric();
            if is_improved && (is_known_free || search.edge_is_free(tree, new, near.node, emit)) {
                let cost = search.trees[tree as usize].attach(near.node, new, near.distance);
                emit(Event::Rewire { tree, node: near.node, parent: new, cost });
            }
        }
        self.index(search.data.state(new), new);
    }
}

/// Marks the members of `tree` that are near `x`, as the planner finds them, and returns words for them.
pub fn mark_near(walk: &mut Walk<'_>, step: &StepSummary, tree: Tree, x: NodeId, direction: Direction) -> String {
    let run = walk.run;
    let space = run.space().without_cost_field();
    let members: Vec<NodeId> = walk.members(tree).filter(|&node| node != x).collect();
    let mut neighborhood = ShrinkingNeighborhood::new(ConnectionRule::new(run.scene()), step.radius);
    neighborhood.grow_to(members.len(), &space, &SampleSource::new(run.scene()));
    let mut radius = neighborhood.radius();
    let neighbor = |node: NodeId| {
        let (from, to) = direction.order(x, node);
        Neighbor::new(node, space.distance_within(run.state(from), run.state(to), radius))
    };
    let mut near: Vec<Neighbor> = members.into_iter().map(neighbor).filter(|near| near.distance < radius).collect();
    neighborhood.keep_nearest(&mut near);
    if neighborhood.current.k() == Some(near.len()) {
        radius = near.iter().map(|near| near.distance).fold(0.0, f64::max);
    }
    walk.marks.clear();
    walk.marks.name(x, "x");
    walk.marks.ring("near x", near.iter().map(|near| near.node));
    walk.marks.ball = Some(Ball { center: x, direction, radius, is_cost: false });
    format!("{} within {}", counted(near.len(), "node"), rounded(radius))
}

/// Offers `x` an edge from each ringed node, and writes the costs of those nodes, the best offer first.
pub fn mark_offers(walk: &mut Walk<'_>, tree: Tree, x: NodeId) {
    let mut offers: Vec<Edge> = walk.marks.set.iter().map(|&parent| Edge { tree, parent, node: x }).collect();
    offers.sort_by_cached_key(|&edge| (walk.cost(tree, edge.parent) + walk.edge_cost(edge)).to_bits());
    walk.marks.numbers = offers.iter().map(|edge| (tree, edge.parent, walk.cost(tree, edge.parent))).collect();
    walk.marks.offers = offers;
}

/// Lines 7 to 10: find the nodes near x, try those that beat z, and add x. `steered` is the free edge from z.
pub fn walk_join(walk: &mut Walk<'_>, step: &StepSummary, steered: Edge) {
    let Edge { tree, node: x, parent: z } = steered;
    let near = mark_near(walk, step, tree, x, tree.to_parents());
    mark_offers(walk, tree, x);
    walk.line(7, format!("The tree has {near} of x; the best are marked with their own costs."));
    let through_z = rounded(walk.cost(tree, z) + walk.edge_cost(steered));
    while let Some(edge) = walk.peek().map(Edge::from) {
        if edge.parent == z {
            walk.marks.hold(edge, Verdict::Free);
            walk.line(8, format!("No neighbour is left that would make x cheaper than the {through_z} that z gives."));
            break;
        }
        walk.marks.name(edge.parent, "y");
        walk.marks.hold(edge, Verdict::Untested);
        let sum = walk.sum_words(edge);
        walk.line(8, format!("Through y = node {}, x would cost {sum}, against {through_z} through z.", edge.parent));
        if walk.test_edge(9, edge) {
            break;
        }
    }
    walk.marks.offers.clear();
    walk.marks.numbers.clear();
    add_node(walk, 10);
}

/// Three lines from `first`: name the node that the next attempt would make cheaper, test its edge, and move it.
pub fn walk_rewire(walk: &mut Walk<'_>, first: u8, edge: Edge) {
    let Edge { tree, parent, node } = edge;
    let before = walk.cost(tree, node);
    walk.marks.name(node, "y");
    walk.marks.numbers = vec![(tree, node, before), (tree, parent, walk.cost(tree, parent))];
    walk.marks.hold(edge, Verdict::Untested);
    let sum = walk.sum_words(edge);
    walk.line(first, format!("y = node {node} costs {}, and through node {parent} would cost {sum}.", rounded(before)));
    if walk.test_edge(first + 1, edge) && walk.take().is_some() {
        let after = walk.cost(tree, node);
        walk.marks.numbers[0].2 = after;
        let saving = rounded(before - after);
        walk.line(first + 2, format!("Node {parent} is now y's parent, which saves y and all below it {saving}."));
    }
}

/// Lines 11 to 13: the neighbours that x makes cheaper.
pub fn walk_rewires(walk: &mut Walk<'_>, step: &StepSummary, x: NodeId) {
    let tree = step.tree;
    mark_near(walk, step, tree, x, tree.to_children());
    let next = |walk: &Walk<'_>| walk.peek().filter(|next| next.tree == tree && next.outcome != Outcome::Joined);
    if next(walk).is_none() {
        walk.line(11, format!("x makes none of the {} near it cheaper.", grouped(walk.marks.set.len())));
    }
    while let Some(attempt) = next(walk) {
        walk_rewire(walk, 11, attempt.into());
    }
}
