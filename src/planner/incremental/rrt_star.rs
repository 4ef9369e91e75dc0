//! RRT*, after Karaman and Frazzoli (2011), with a bias towards the goal.
//!
//! An edge is tested only if it would be taken, which gives the tree of the published pseudocode with far fewer tests.

use super::{Search, read_from_search};
use crate::planner::run::Machine;
use crate::planner::stop::Stop;
use crate::planner::{Event, GOAL, Neighborhood, Reason, Tree};
use crate::scene::Scene;
use crate::scene::options::DEFAULT_GOAL_BIAS;
use crate::space::{Neighbor, NodeId, Random, Reach, Samples, Slot, Space};
use crate::world::World;

const TREE: Tree = Tree::Forward;
/// The neighbourhood is worked out again each time that the tree has grown by this share of itself.
const GROWTH_PER_UPDATE: usize = 16;

pub struct RrtStar<S, W> {
    search: Search<S, W>,
    scene: Scene,
    has_terrain: bool,
    index: Samples<S>,
    /// Decides which draws are the goal.
    random: Random,
    neighborhood: Neighborhood,
    next_update: usize,
    scratch: Vec<Slot>,
    near: Vec<Neighbor>,
}

impl<S: Space, W: World> RrtStar<S, W> {
    pub fn new(space: S, world: W, scene: &Scene, stop: Stop) -> Self {
        let search = Search::new(space, world, scene, stop);
        Self {
            index: search.index_for(TREE),
            random: Random::new(!scene.options.seed.unwrap_or(0)),
            neighborhood: Neighborhood::Radius(search.range),
            next_update: 0,
            scratch: Vec::new(),
            near: Vec::new(),
            has_terrain: scene.terrain().is_some(),
            scene: scene.clone(),
            search,
        }
    }

    fn update_neighborhood(&mut self) {
        let count = self.index.count();
        if count >= self.next_update {
            self.neighborhood =
                match Neighborhood::new(&self.search.space, &self.scene, count + 1, 1.0 / self.search.draws.floor()) {
                    Neighborhood::Radius(radius) => Neighborhood::Radius(radius.min(self.search.range)),
                    nearest => nearest,
                };
            self.search.ledger.neighborhood = Some(self.neighborhood);
            self.next_update = count + 1 + count / GROWTH_PER_UPDATE;
        }
    }

    /// The tree's nodes near a new one, and never beyond the range, each with the cost of its edge.
    fn find_near(&mut self, new: NodeId) -> Vec<Neighbor> {
        let (state, mut near) = (self.search.ledger.state(new), std::mem::take(&mut self.near));
        let radius = self.neighborhood.radius().unwrap_or(self.search.range);
        self.index.candidates(state, radius, &mut self.scratch);
        near.clear();
        near.extend(self.index.within(state, Reach::radius(radius), self.scratch.iter().copied()));
        if let Some(k) = self.neighborhood.k().filter(|&k| k < near.len()) {
            near.select_nth_unstable_by(k, Neighbor::order);
            near.truncate(k);
        }
        if self.has_terrain {
            near.iter_mut().for_each(|near| near.distance = self.search.edge_cost(near.node, new));
        }
        near
    }

    /// Joins `new` by its cheapest free edge, and then offers it to its neighbours as a parent.
    fn add(&mut self, new: NodeId, nearest: NodeId, emit: &mut impl FnMut(Event)) {
        let mut near = self.find_near(new);
        let search = &mut self.search;
        let through = |near: &Neighbor| search.trees[0].cost(near.node) + near.distance;
        let to_beat = through(&Neighbor { node: nearest, distance: search.edge_cost(nearest, new) });
        let mut offers: Vec<(u64, NodeId)> = near
            .iter()
            .filter(|near| through(near) < to_beat)
            .map(|near| (through(near).to_bits(), near.node))
            .collect();
        offers.sort_unstable();
        let parent = offers.into_iter().map(|(_, parent)| parent).find(|&parent| search.test(TREE, parent, new, emit));
        search.join(TREE, new, parent.unwrap_or(nearest), emit);
        self.index.add(search.ledger.state(new), new);

        let own_cost = search.trees[0].cost(new);
        let gains = |tree: &super::Branches, near: &Neighbor| own_cost + near.distance < tree.cost(near.node);
        near.retain(|near| gains(&search.trees[0], near));
        near.sort_unstable_by_key(|near| near.node);
        for near in &near {
            if gains(&search.trees[0], near) && (near.node == nearest || search.test(TREE, new, near.node, emit)) {
                let cost = search.trees[0].attach(near.node, new, near.distance);
                emit(Event::Rewire { tree: TREE, node: near.node, parent: new, cost });
            }
        }
        self.near = near;
    }
}

impl<S: Space, W: World> Machine for RrtStar<S, W> {
    fn iterate(&mut self, emit: &mut impl FnMut(Event)) -> Result<(), Reason> {
        let best = self.search.trees[0].cost(GOAL);
        let aims_at_goal =
            best.is_infinite() && self.random.unit() < self.scene.options.goal_bias.unwrap_or(DEFAULT_GOAL_BIAS);
        let target = if aims_at_goal { GOAL } else { self.search.draw()? };
        let nearest =
            self.index.nearest(self.search.ledger.state(target), &mut self.scratch).expect("a tree has its root");
        self.update_neighborhood();
        self.search.begin_step(TREE, nearest.node, self.search.range, emit);
        emit(Event::Draw { node: target });
        if let Some(new) = self.search.steer(TREE, nearest, target, emit) {
            self.add(new, nearest.node, emit);
        }
        if self.search.trees[0].cost(GOAL) < best {
            emit(Event::Improve { cost: self.search.trees[0].cost(GOAL) });
        }
        self.search.end_step()
    }

    read_from_search!();
}
