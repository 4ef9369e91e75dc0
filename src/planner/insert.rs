//! Algorithm 3: Insert, with the budgets that stand for the paper's Terminate.

use super::draws::Draws;
use super::marching::Marching;
use super::{Event, Reason, Tree};
use crate::scene::options::DEFAULT_MAX_DRAWS;
use crate::space::{NodeId, Space};
use crate::world::World;

/// A tree this small is read whole, which is quicker than a search among all the samples.
const SMALL_TREE: usize = 128;
/// Above this, finding the k nearest reads most of the samples, and costs more than testing a small tree's edges.
const MOST_INDEXED_AXES: usize = 6;

impl<S: Space, W: World> Marching<S, W> {
    /// Draws until a sample connects to `tree`, whose wavefront is empty.
    pub fn insert(&mut self, tree: Tree, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        let mut state = vec![0.0; self.samples.space().width()];
        let mut rejected = 0;
        let (cost, parent) = loop {
            self.check_budgets(rejected)?;
            if !self.draws.next(self.samples.space(), &mut state) {
                return Err(Reason::SampleFileEnded);
            }
            match self.cheapest_free_parent(tree, &state) {
                Some(found) => break found,
                None => rejected += 1,
            }
        };
        let node = self.samples.add(&state);
        self.trees.iter_mut().for_each(|tree| tree.grow());
        self.trees[tree as usize].join(node, &state, Some(parent), cost);
        self.open(tree, node);
        self.counts.inserted += 1;
        emit(Event::Insert { tree, node, parent, cost, rejected });
        Ok(())
    }

    /// A sample file is its own budget.
    #[inline]
    fn check_budgets(&self, rejected: u64) -> Result<(), Reason> {
        if matches!(self.draws, Draws::Random(_)) {
            let batch = self.tree(Tree::Forward).node_count() - 2 - self.counts.inserted;
            if self.counts.inserted >= self.options.insert_budget(batch) {
                return Err(Reason::MaxInserts);
            }
            if rejected >= self.options.max_draws.unwrap_or(DEFAULT_MAX_DRAWS) {
                return Err(Reason::MaxDraws);
            }
        }
        if rejected.is_multiple_of(64) && self.stop.is_due() { Err(Reason::TimeLimit) } else { Ok(()) }
    }

    /// Lines 3 to 10: unlike Expand, Insert tries every neighbour, from the cheapest up.
    fn cheapest_free_parent(&mut self, tree: Tree, state: &[f64]) -> Option<(f64, NodeId)> {
        let tree = &self.trees[tree as usize];
        let gap = self.samples.space().distance_to_region(state, tree.region());
        if self.reaches.neighborhood.radius().is_some_and(|radius| gap > radius) || !self.world.state_is_free(state) {
            return None;
        }
        // A walled-in tree turns down nearly every draw, so the quick ways of seeing that come first.
        let is_small = tree.members().len() <= SMALL_TREE;
        let sees = |&member: &NodeId| self.world.motion_is_free(self.samples.state(member), state);
        let needs_search =
            self.reaches.neighborhood.k().is_some() && self.samples.space().dimension() > MOST_INDEXED_AXES;
        if self.world.hides(state, tree.region()) || (is_small && needs_search && !tree.members().iter().any(sees)) {
            return None;
        }
        let reach = self.reaches.of_state(&self.samples, state, None);
        let nodes = if is_small {
            tree.members()
        } else {
            self.samples.candidates(state, reach.distance, &mut self.candidates);
            &self.candidates
        };
        let members = nodes.iter().copied().filter(|&node| tree.contains(node));
        let mut offers: Vec<(f64, NodeId)> = self
            .samples
            .within(state, reach, members)
            .map(|near| (tree.cost(near.node) + near.distance, near.node))
            .collect();
        offers.sort_unstable_by_key(|&(cost, node)| (cost.to_bits(), node));
        offers.into_iter().find(|&(_, parent)| self.world.motion_is_free(self.samples.state(parent), state))
    }
}
