//! Each tree on its own thread, with the very result of one thread.
//!
//! Until the trees meet or a wavefront empties, neither tree's steps depend on the other's. So each takes
//! a round of steps alone. If either of those things happened in the round, it is taken back and run in turn.

use std::time::{Duration, Instant};

use super::tree::MarchingTree;
use super::{Ground, Marching};
use crate::planner::run::Machine;
use crate::planner::stop::side_by_side;
use crate::planner::{Reason, Tree};
use crate::scene::Expansion;
use crate::space::Space;
use crate::world::World;

/// A round must outlast starting a thread many times over.
pub const SHORTEST_ROUND: Duration = Duration::from_micros(600);
/// A round is this many times shorter than the run so far, which bounds the work that is taken back.
const ROUNDS_SO_FAR: u32 = 24;
const LONGEST_ROUND: usize = 8192;

/// Where a tree ends its round.
#[derive(Clone, Copy)]
enum Goal {
    Steps(usize),
    /// Before its first node that costs more. Balanced trees take all such steps before any other.
    Cost(f64),
}

/// False if the round was cut short, or left the wavefront empty.
fn march(tree: &mut MarchingTree, ground: &Ground<impl Space, impl World>, goal: Goal) -> bool {
    let began = tree.counts.expansions;
    tree.place_bookmark();
    while let Some(z) = tree.next() {
        if match goal {
            Goal::Steps(steps) => tree.counts.expansions - began == steps,
            Goal::Cost(cost) => tree.cost(z) > cost,
        } {
            return true;
        }
        if tree.expand(ground, z, None, &mut |_| {}).is_err() {
            break;
        }
    }
    false
}

impl<S: Space, W: World> Marching<S, W> {
    pub(super) fn finish_on_two_threads(&mut self, shortest_round: Duration) -> Reason {
        let began = Instant::now();
        // Each round that is taken back doubles the wait for the next, since Inserts come in crowds.
        let (mut patience, mut cost_per_step) = (1, 0.0);
        loop {
            let steps = (self.counts().expansions / (2 * ROUNDS_SO_FAR as usize)).clamp(1, LONGEST_ROUND);
            let before = (self.least_open_cost(), self.counts().expansions);
            let is_apart = self.is_bidirectional() && self.meeting.is_none() && before.1 > 0;
            let is_tried =
                is_apart && began.elapsed() >= shortest_round * ROUNDS_SO_FAR && self.ground.stop.allows_two_threads();
            if is_tried && self.take_round(steps, cost_per_step) {
                patience = 1;
            } else {
                patience = if is_tried { (2 * patience).min(64) } else { 1 };
                if let Err(reason) = (0..steps * patience).try_for_each(|_| self.iterate(&mut |_| {})) {
                    return reason;
                }
            }
            cost_per_step = (self.least_open_cost() - before.0) / (self.counts().expansions - before.1) as f64;
        }
    }

    fn least_open_cost(&self) -> f64 {
        self.trees.iter().filter_map(MarchingTree::next_cost).fold(f64::INFINITY, f64::min)
    }

    /// Returns whether the round stands. If it does, it has taken at least one step.
    fn take_round(&mut self, steps: usize, cost_per_step: f64) -> bool {
        let is_balanced = self.options.expansion == Some(Expansion::Balanced);
        let cost = Goal::Cost(self.least_open_cost() + (2.0 * steps as f64 * cost_per_step).max(0.0));
        let (goal, ground, [forward, backward]) =
            (if is_balanced { cost } else { Goal::Steps(steps) }, &self.ground, &mut self.trees);
        let are_whole = side_by_side(|| march(forward, ground, goal), || march(backward, ground, goal));
        let meets = |tree: &MarchingTree, other: &MarchingTree| {
            tree.tentative_members().iter().any(|&slot| other.contains(slot))
        };
        let stands = are_whole == (true, true) && !meets(forward, backward) && !meets(backward, forward);
        self.trees.iter_mut().for_each(if stands { MarchingTree::keep } else { MarchingTree::take_back });
        if stands && is_balanced {
            self.turn = self.choose_tree(self.turn).unwrap_or(Tree::Forward);
        }
        stands && !self.ground.stop.is_due()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::stop::Stop;
    use crate::planner::testing::random_scene;

    #[test]
    fn two_threads_leave_the_same_trees_and_counts_as_one() {
        for seed in 0..120 {
            let mut scene = random_scene(seed);
            (scene.options.threads, scene.options.samples) = (Some(2), scene.options.samples.map(|count| 6 * count));
            let run = || {
                Marching::new(scene.space(), scene.world(), &scene, Stop::new(&scene.options, Default::default()))
                    .unwrap()
            };
            let (mut alone, mut shared) = (run(), run());
            let reason = std::iter::repeat_with(|| alone.iterate(&mut |_| {})).find_map(Result::err);
            assert_eq!(Some(shared.finish_on_two_threads(Duration::ZERO)), reason, "seed {seed}");
            assert_eq!((shared.members(), shared.counts()), (alone.members(), alone.counts()), "seed {seed}");
            assert_eq!(shared.route().map(|route| route.nodes), alone.route().map(|route| route.nodes));
        }
    }
}
