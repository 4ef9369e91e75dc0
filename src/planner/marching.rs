//! Algorithm 1: BFMT*'s main loop. FMT* is the same loop with the backward tree left out.

use super::draws::Draws;
use super::neighborhood::Reaches;
use super::stop::Stop;
use super::tree::{MarchingTree, Status};
use super::{Event, GOAL, Neighborhood, Reason, Run, Solution, Tree};
use crate::error::Result;
use crate::scene::{Algorithm, Expansion, Options, Scene, Termination};
use crate::space::{NodeId, Samples, Space};
use crate::world::World;

#[derive(Clone, Copy, Debug)]
pub struct Meeting {
    pub node: NodeId,
    pub cost: f64,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub expansions: usize,
    pub inserted: usize,
    pub blocked: u64,
}

pub struct Marching<S, W> {
    pub samples: Samples<S>,
    pub world: W,
    pub options: Options,
    pub draws: Draws,
    pub reaches: Reaches,
    pub stop: Stop,
    /// Indexed by `Tree as usize`.
    pub trees: [MarchingTree; 2],
    pub meeting: Option<Meeting>,
    pub counts: Counts,
    /// Reused between neighbour searches.
    pub candidates: Vec<NodeId>,
    pub near_z: Vec<NodeId>,
    /// The tree that expands next.
    turn: Tree,
    reason: Option<Reason>,
}

impl<S: Space, W: World> Marching<S, W> {
    /// Lines 1 to 4.
    pub fn new(space: S, world: W, scene: &Scene, stop: Stop) -> Result<Self> {
        let mut draws = Draws::new(scene);
        let batch = draws.batch(&space, &world, scene, &stop)?;
        let mut run = Self {
            reaches: Reaches::new(Neighborhood::new(&space, scene, &batch)),
            trees: Tree::BOTH.map(|_| MarchingTree::new(batch.samples + 2, space.width())),
            samples: Samples::new(space, batch.states),
            options: scene.options.clone(),
            world,
            draws,
            stop,
            meeting: None,
            counts: Counts::default(),
            candidates: Vec::new(),
            near_z: Vec::new(),
            turn: Tree::Forward,
            reason: None,
        };
        for tree in Tree::BOTH {
            if tree == Tree::Forward || run.is_bidirectional() {
                run.trees[tree as usize].join(tree.root(), run.samples.state(tree.root()), None, 0.0);
                run.open(tree, tree.root());
            }
        }
        Ok(run)
    }

    fn is_bidirectional(&self) -> bool {
        self.options.planner.unwrap_or_default() == Algorithm::Bfmt
    }

    #[inline]
    pub fn tree(&self, tree: Tree) -> &MarchingTree {
        &self.trees[tree as usize]
    }

    /// Puts a member on the wavefront.
    pub fn open(&mut self, tree: Tree, node: NodeId) {
        let mut priority = self.tree(tree).cost(node);
        if self.options.heuristic == Some(true) {
            priority += self.samples.neighbor(self.samples.state(node), tree.other().root()).distance;
        }
        self.trees[tree as usize].open(node, priority);
    }

    fn advance(&mut self, emit: &mut impl FnMut(Event)) {
        if let Err(reason) = self.iterate(emit) {
            self.reason = Some(reason);
            emit(Event::End { reason });
        }
    }

    /// One turn of the loop on lines 5 to 13, or the reason why it is the last.
    fn iterate(&mut self, emit: &mut impl FnMut(Event)) -> std::result::Result<(), Reason> {
        if self.counts.expansions == 0 {
            self.check_trivial(emit)?;
        }
        let tree = self.turn;
        let z = self.tree(tree).next().ok_or(Reason::WavefrontsEmpty)?;
        self.expand(tree, z, emit)?;
        self.check_goal(tree, z)?;
        if self.stop.is_due() {
            return Err(Reason::TimeLimit);
        }
        let companion = if self.is_bidirectional() { tree.other() } else { tree };
        if self.tree(companion).next().is_none() && self.meeting.is_none() && self.options.no_insert != Some(true) {
            self.insert(companion, emit)?;
        }
        self.turn = self.choose_tree(tree).ok_or(Reason::WavefrontsEmpty)?;
        Ok(())
    }

    fn check_trivial(&mut self, emit: &mut impl FnMut(Event)) -> std::result::Result<(), Reason> {
        let start = self.samples.state(Tree::Forward.root());
        if self.samples.neighbor(start, GOAL).distance > 0.0 {
            return if self.stop.is_due() { Err(Reason::TimeLimit) } else { Ok(()) };
        }
        self.join(Tree::Forward, GOAL, Tree::Forward.root(), 0.0, emit);
        Err(Reason::StartIsGoal)
    }

    /// Line 7.
    fn check_goal(&self, tree: Tree, z: NodeId) -> std::result::Result<(), Reason> {
        let (done, reason) = match self.options.termination.unwrap_or_default() {
            _ if !self.is_bidirectional() => (self.tree(tree).next() == Some(GOAL), Reason::GoalReached),
            Termination::FirstPath => (self.meeting.is_some(), Reason::FirstPath),
            Termination::BestPath => (self.tree(tree.other()).status(z) == Status::Closed, Reason::BestPath),
        };
        if done { Err(reason) } else { Ok(()) }
    }

    /// Lines 12 and 13. A tree with an empty wavefront is skipped.
    fn choose_tree(&self, last: Tree) -> Option<Tree> {
        let next_cost = |tree: Tree| self.tree(tree).next().map(|node| self.tree(tree).cost(node));
        match (Tree::BOTH.map(next_cost), self.options.expansion.unwrap_or_default()) {
            ([None, None], _) => None,
            ([Some(_), None], _) => Some(Tree::Forward),
            ([None, Some(_)], _) => Some(Tree::Backward),
            (_, Expansion::Alternating) => Some(last.other()),
            ([forward, backward], Expansion::Balanced) => {
                Some(if forward <= backward { Tree::Forward } else { Tree::Backward })
            }
        }
    }

    /// Line 8: the nodes from start to goal, and their cost.
    fn path(&self) -> Option<(Vec<NodeId>, f64)> {
        let forward = self.tree(Tree::Forward);
        let reached_goal = || forward.contains(GOAL).then(|| Meeting { node: GOAL, cost: forward.cost(GOAL) });
        let Meeting { node, cost } = self.meeting.or_else(reached_goal)?;
        let mut nodes: Vec<NodeId> = forward.branch(node).collect();
        nodes.reverse();
        nodes.extend(self.tree(Tree::Backward).branch(node).skip(1));
        Some((nodes, cost))
    }
}

impl<S: Space, W: World> Run for Marching<S, W> {
    fn step(&mut self, mut observer: &mut dyn FnMut(Event)) {
        self.advance(&mut observer);
    }

    fn finish(&mut self) {
        while self.reason.is_none() {
            self.advance(&mut |_| {});
        }
    }

    fn reason(&self) -> Option<Reason> {
        self.reason
    }

    fn states(&self) -> &[f64] {
        self.samples.states()
    }

    fn neighborhood(&self) -> Neighborhood {
        self.reaches.neighborhood
    }

    #[cfg(test)]
    fn members(&self) -> super::testing::Members {
        let all = self
            .trees
            .iter()
            .enumerate()
            .flat_map(|(place, tree)| tree.members().iter().map(move |&node| (place, tree, node)));
        all.map(|(place, tree, node)| {
            (
                (place, node),
                (tree.branch(node).nth(1).unwrap_or(node), tree.cost(node), tree.status(node) == Status::Open),
            )
        })
        .collect()
    }

    fn solution(&self) -> Solution {
        let (nodes, cost) = self.path().unzip();
        let nodes = nodes.unwrap_or_default();
        Solution {
            solved: cost.is_some(),
            cost,
            path: nodes.iter().map(|&node| self.samples.state(node).to_vec()).collect(),
            nodes,
            meet: self.meeting.map(|meeting| meeting.node),
            expansions: self.counts.expansions,
            inserted: self.counts.inserted,
            blocked: self.counts.blocked,
            samples: self.samples.count() - 2 - self.counts.inserted,
            radius: self.neighborhood().radius(),
            k: self.neighborhood().k(),
            reason: self.reason.unwrap_or(Reason::TimeLimit),
            seconds: 0.0,
        }
    }
}
