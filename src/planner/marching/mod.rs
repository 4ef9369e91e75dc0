//! Algorithm 1: BFMT*'s main loop. FMT* is the same loop with the backward tree left out.

mod expand;
mod insert;
mod parallel;
mod tree;

use expand::{Lookout, Meeting};
use tree::MarchingTree;

use super::draws::{Batch, Draws};
use super::ledger::{Counts, Ledger};
use super::run::{Machine, Route};
use super::stop::Stop;
use super::{Event, GOAL, Reason, START, Tree};
use crate::error::Result;
use crate::scene::{Expansion, Options, Scene, Termination};
use crate::space::{Random, Samples, Slot, Space};
use crate::world::World;

/// What both trees read, and no Expand changes.
pub struct Ground<S, W> {
    pub samples: Samples<S>,
    pub world: W,
    pub stop: Stop,
    /// By tree.
    pub roots: [Slot; 2],
    pub has_heuristic: bool,
}

pub struct Marching<S, W> {
    ground: Ground<S, W>,
    options: Options,
    draws: Draws,
    /// For Insert near the wavefront, if that is on.
    insert_random: Option<Random>,
    /// Its counts are those of sampling and Insert; each tree keeps its own.
    ledger: Ledger,
    /// Indexed by `Tree as usize`.
    trees: [MarchingTree; 2],
    meeting: Option<Meeting>,
    /// The tree that expands next.
    turn: Tree,
}

impl<S: Space, W: World> Marching<S, W> {
    /// Lines 1 to 4.
    pub fn new(space: S, world: W, scene: &Scene, stop: Stop) -> Result<Self> {
        let mut draws = Draws::new(scene);
        let Batch { ledger, neighborhood, samples, slots } = draws.batch(space, &world, scene, &stop)?;
        let (roots, has_heuristic) = ([slots[0], slots[1]], scene.options.heuristic == Some(true));
        let mut run = Self {
            trees: Tree::BOTH.map(|side| MarchingTree::new(side, &samples, neighborhood)),
            ground: Ground { samples, world, stop, roots, has_heuristic },
            options: scene.options.clone(),
            insert_random: (scene.options.insert_near == Some(true) && !draws.is_file())
                .then(|| Random::new(!scene.options.seed.unwrap_or(0))),
            draws,
            ledger,
            meeting: None,
            turn: Tree::Forward,
        };
        let planted = 1 + usize::from(run.is_bidirectional());
        for (tree, root) in run.trees.iter_mut().zip(roots).take(planted) {
            tree.join(root, None, 0.0);
            tree.open(&run.ground, root);
        }
        Ok(run)
    }

    fn is_bidirectional(&self) -> bool {
        self.options.algorithm().has_two_trees()
    }

    #[inline]
    fn tree(&self, side: Tree) -> &MarchingTree {
        &self.trees[side as usize]
    }

    fn check_trivial(&mut self, emit: &mut impl FnMut(Event)) -> std::result::Result<(), Reason> {
        let [start, goal] = self.ground.roots;
        if self.ground.samples.neighbor(self.ledger.state(START), goal).distance > 0.0 {
            return self.ground.stop.check();
        }
        let [forward, backward] = &mut self.trees;
        forward.join(goal, Some(start), 0.0);
        emit(Event::Join { tree: Tree::Forward, node: GOAL, parent: START, cost: 0.0 });
        Lookout { other: backward, meeting: &mut self.meeting }.notice(goal, GOAL, 0.0, emit);
        Err(Reason::StartIsGoal)
    }

    /// Line 7.
    #[inline]
    fn check_goal(&self, side: Tree, z: Slot) -> std::result::Result<(), Reason> {
        let (done, reason) = match self.options.termination.unwrap_or_default() {
            _ if !self.is_bidirectional() => {
                (self.tree(side).next() == Some(self.ground.roots[1]), Reason::GoalReached)
            }
            Termination::FirstPath => (self.meeting.is_some(), Reason::FirstPath),
            Termination::BestPath => (self.tree(side.other()).is_closed(z), Reason::BestPath),
        };
        if done { Err(reason) } else { Ok(()) }
    }

    /// Lines 12 and 13. A tree with an empty wavefront is skipped.
    #[inline]
    fn choose_tree(&self, last: Tree) -> Option<Tree> {
        match (self.trees.each_ref().map(MarchingTree::next), self.options.expansion.unwrap_or_default()) {
            ([None, None], _) => None,
            ([Some(_), None], _) => Some(Tree::Forward),
            ([None, Some(_)], _) => Some(Tree::Backward),
            (_, Expansion::Alternating) => Some(last.other()),
            (_, Expansion::Balanced) => Some(if self.trees[0].next_cost() <= self.trees[1].next_cost() {
                Tree::Forward
            } else {
                Tree::Backward
            }),
        }
    }
}

impl<S: Space, W: World> Machine for Marching<S, W> {
    /// One turn of the loop on lines 5 to 13.
    fn iterate(&mut self, emit: &mut impl FnMut(Event)) -> std::result::Result<(), Reason> {
        if self.trees[0].counts.expansions == 0 {
            self.check_trivial(emit)?;
        }
        let (side, [forward, backward]) = (self.turn, &mut self.trees);
        let (tree, other) = if side == Tree::Forward { (forward, backward) } else { (backward, forward) };
        let z = tree.next().ok_or(Reason::WavefrontsEmpty)?;
        tree.expand(&self.ground, z, Some(Lookout { other, meeting: &mut self.meeting }), emit)?;
        self.check_goal(side, z)?;
        self.ground.stop.check()?;
        let companion = if self.is_bidirectional() { side.other() } else { side };
        if self.tree(companion).next().is_none() && self.meeting.is_none() && self.options.no_insert != Some(true) {
            self.insert(companion, emit)?;
        }
        self.turn = self.choose_tree(side).ok_or(Reason::WavefrontsEmpty)?;
        Ok(())
    }

    fn hurry(&mut self) -> Reason {
        let is_large = self.ledger.samples >= parallel::LARGE_BATCH;
        self.finish_on_two_threads(if is_large { Default::default() } else { parallel::HEAD_START })
    }

    fn ledger(&self) -> &Ledger {
        &self.ledger
    }

    fn counts(&self) -> Counts {
        self.ledger.counts + self.trees[0].counts + self.trees[1].counts
    }

    /// Line 8.
    fn route(&self) -> Option<Route> {
        let (forward, goal) = (self.tree(Tree::Forward), self.ground.roots[1]);
        let reached_goal = || forward.contains(goal).then(|| Meeting { slot: goal, cost: forward.cost(goal) });
        let (Meeting { slot, cost }, number) =
            (self.meeting.or_else(reached_goal)?, |slot| self.ground.samples.number(slot));
        let nodes = Route::along(forward.branch(slot).map(number), self.tree(Tree::Backward).branch(slot).map(number));
        Some(Route { nodes, cost, meet: self.meeting.map(|meeting| number(meeting.slot)) })
    }

    #[cfg(test)]
    fn members(&self) -> super::testing::Members {
        let number = |slot| self.ground.samples.number(slot);
        let all = self.trees.iter().flat_map(|tree| tree.members().iter().map(move |&slot| (tree, slot)));
        all.map(|(tree, slot)| {
            let parent = number(tree.branch(slot).nth(1).unwrap_or(slot));
            ((tree.side as usize, number(slot)), (parent, tree.cost(slot), !tree.is_closed(slot)))
        })
        .collect()
    }
}
