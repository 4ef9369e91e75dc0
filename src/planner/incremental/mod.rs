//! The planners that draw as they go: RRT*, RRT-Connect and SBL. A step is one iteration.

mod branches;
mod rrt_connect;
mod rrt_star;
mod sbl;

use branches::Branches;
pub use rrt_connect::RrtConnect;
pub use rrt_star::RrtStar;
pub use sbl::Sbl;

use super::draws::Draws;
use super::ledger::Ledger;
use super::run::Route;
use super::stop::Stop;
use super::{Event, GOAL, Reason, START, Tree};
use crate::scene::Scene;
use crate::scene::options::DEFAULT_RANGE;
use crate::space::{Neighbor, NodeId, Samples, Space};
use crate::world::World;

/// What the three have in common. Every state that one of them draws or steers to gets a number.
struct Search<S, W> {
    /// Steps and neighbourhoods are measured with no regard to the terrain, and edges are priced with it.
    space: S,
    priced: S,
    world: W,
    stop: Stop,
    draws: Draws,
    ledger: Ledger,
    range: f64,
    /// By tree.
    trees: [Branches; 2],
    meeting: Option<NodeId>,
    /// Room for one state.
    state: Vec<f64>,
}

impl<S: Space, W: World> Search<S, W> {
    fn new(priced: S, world: W, scene: &Scene, stop: Stop) -> Self {
        let space = priced.without_terrain();
        let range = scene.options.range.unwrap_or(DEFAULT_RANGE) * space.extent();
        let backward = scene.options.algorithm().has_two_trees().then(|| Branches::rooted_at(GOAL));
        Self {
            ledger: Ledger {
                states: [&scene.start[..], &scene.goal].concat(),
                width: space.width(),
                samples: scene.options.sample_count(),
                range: Some(range),
                ..Ledger::default()
            },
            draws: Draws::new(scene),
            trees: [Branches::rooted_at(START), backward.unwrap_or_default()],
            meeting: None,
            state: scene.start.clone(),
            space,
            priced,
            world,
            stop,
            range,
        }
    }

    /// A neighbour search that holds one tree's root.
    fn index_for(&self, tree: Tree) -> Samples<S> {
        let mut index = Samples::new(self.space.clone(), Vec::new());
        index.add(self.ledger.state(tree.root()), tree.root());
        index
    }

    fn distance(&self, a: NodeId, b: NodeId) -> f64 {
        self.space.distance(self.ledger.state(a), self.ledger.state(b))
    }

    fn edge_cost(&self, a: NodeId, b: NodeId) -> f64 {
        self.priced.distance(self.ledger.state(a), self.ledger.state(b))
    }

    fn draw(&mut self) -> Result<NodeId, Reason> {
        if !self.draws.next_sampled(&self.space, &self.world, &mut self.ledger.counts, &mut self.state) {
            return Err(Reason::SampleFileEnded);
        }
        Ok(self.ledger.add(&self.state))
    }

    fn begin_step(&mut self, tree: Tree, node: NodeId, radius: f64, emit: &mut impl FnMut(Event)) {
        self.ledger.counts.expansions += 1;
        emit(Event::Expand { tree, node, cost: self.trees[tree as usize].cost(node), radius });
    }

    fn end_step(&self) -> Result<(), Reason> {
        match self.meeting {
            Some(_) => Err(Reason::FirstPath),
            None if self.ledger.counts.expansions >= self.ledger.samples => Err(Reason::IterationsSpent),
            None => self.stop.check(),
        }
    }

    /// Goes from a tree's node towards `target`, no farther than the range. Returns where it ends, if the way is free.
    fn steer(&mut self, tree: Tree, from: Neighbor, target: NodeId, emit: &mut impl FnMut(Event)) -> Option<NodeId> {
        let mut node = target;
        if from.distance > self.range {
            let (start, end) = (self.ledger.state(from.node), self.ledger.state(target));
            self.space.interpolate(start, end, self.range / from.distance, &mut self.state);
            node = self.ledger.add(&self.state);
        }
        self.test(tree, from.node, node, emit).then_some(node)
    }

    /// Whether an edge is free.
    fn test(&mut self, tree: Tree, parent: NodeId, node: NodeId, emit: &mut impl FnMut(Event)) -> bool {
        let is_free = self.ledger.edge_is_free(&self.world, parent, node);
        if !is_free {
            self.ledger.counts.blocked += 1;
            emit(Event::Blocked { tree, node, parent });
        }
        is_free
    }

    fn join(&mut self, tree: Tree, node: NodeId, parent: NodeId, emit: &mut impl FnMut(Event)) {
        let length = self.edge_cost(parent, node);
        let cost = self.trees[tree as usize].attach(node, parent, length);
        emit(Event::Join { tree, node, parent, cost });
        if self.trees[tree.other() as usize].contains(node) {
            self.meeting = Some(node);
            emit(Event::Meet { node, cost: self.trees[0].cost(node) + self.trees[1].cost(node) });
        }
    }

    fn route(&self) -> Option<Route> {
        let ([forward, backward], node) = (&self.trees, self.meeting.unwrap_or(GOAL));
        forward.contains(node).then(|| Route {
            nodes: Route::along(forward.branch(node), backward.branch(node)),
            cost: forward.cost(node) + self.meeting.map_or(0.0, |node| backward.cost(node)),
            meet: self.meeting,
        })
    }

    #[cfg(test)]
    fn members(&self) -> super::testing::Members {
        let all = (0..2).flat_map(|tree| (0..self.ledger.node_count() as NodeId).map(move |node| (tree, node)));
        let member = |(place, node): (usize, NodeId)| {
            let tree = &self.trees[place];
            tree.contains(node).then(|| ((place, node), (tree.parent(node).unwrap_or(node), tree.cost(node), false)))
        };
        all.filter_map(member).collect()
    }
}

/// The part of a machine that its search answers.
macro_rules! read_from_search {
    () => {
        fn ledger(&self) -> &crate::planner::ledger::Ledger {
            &self.search.ledger
        }

        fn route(&self) -> Option<crate::planner::run::Route> {
            self.search.route()
        }

        #[cfg(test)]
        fn members(&self) -> crate::planner::testing::Members {
            self.search.members()
        }
    };
}
use read_from_search;
