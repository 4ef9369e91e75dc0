//! Each tree on its own thread, with the very result of one thread.
//!
//! Until the trees meet or a wavefront empties, neither tree's steps depend on the other's. So each takes
//! a round of steps alone. If either of those things happened in the round, it is taken back and run in turn.

use std::sync::mpsc::{Receiver, TryRecvError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::tree::MarchingTree;
use super::{Ground, Marching};
use crate::planner::run::Machine;
use crate::planner::{Reason, Tree};
use crate::scene::Expansion;
use crate::space::Space;
use crate::world::World;

/// A run that is over by then would gain less from a second thread than starting one can cost.
pub const HEAD_START: Duration = Duration::from_millis(15);
/// With so many samples, a run is all but sure to last longer.
pub const LARGE_BATCH: usize = 200_000;
/// A round is this many times shorter than the run so far, which bounds the work that is taken back.
const ROUNDS_SO_FAR: usize = 24;
const LONGEST_ROUND: usize = 4096;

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

/// Waits without sleeping, since waking a core can take longer than a round. `None` once the sender has gone.
fn receive<T>(receiver: &Receiver<T>) -> Option<T> {
    loop {
        match receiver.try_recv() {
            Err(TryRecvError::Empty) => std::thread::yield_now(),
            outcome => return outcome.ok(),
        }
    }
}

/// For each tree, in a run that has taken so many.
fn round_length(expansions: usize) -> usize {
    (expansions / (2 * ROUNDS_SO_FAR)).clamp(1, LONGEST_ROUND)
}

/// The least cost on either wavefront, and the steps taken.
fn progress(trees: [&MarchingTree; 2]) -> (f64, usize) {
    let least = trees.iter().filter_map(|tree| tree.next_cost()).fold(f64::INFINITY, f64::min);
    (least, trees[0].counts.expansions + trees[1].counts.expansions)
}

impl<S: Space, W: World> Marching<S, W> {
    pub(super) fn finish_on_two_threads(&mut self, head_start: Duration) -> Reason {
        // Each try that gets nowhere doubles the wait for the next, since Inserts come in crowds.
        let (began, mut patience) = (Instant::now(), 1);
        loop {
            let before = self.counts().expansions;
            let are_apart = self.is_bidirectional() && self.meeting.is_none() && before > 0;
            if are_apart && began.elapsed() >= head_start && self.ground.stop.allows_two_threads() {
                self.take_rounds();
                patience = if self.counts().expansions > before { 1 } else { (2 * patience).min(64) };
            }
            let steps = (2 * round_length(self.counts().expansions) * patience).max(4);
            if let Err(reason) = (0..steps).try_for_each(|_| self.iterate(&mut |_| {})) {
                return reason;
            }
        }
    }

    /// Takes rounds until one has to be taken back.
    fn take_rounds(&mut self) {
        let is_balanced = self.options.expansion == Some(Expansion::Balanced);
        let (ground, [forward, backward]) = (&self.ground, &mut self.trees);
        let shared = Mutex::new(backward);
        let backward = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        std::thread::scope(|scope| {
            let ((orders, inbox), (outbox, reports)) = (channel(), channel());
            scope.spawn(move || {
                while let Some(goal) = receive(&inbox) {
                    let is_whole = march(&mut backward(), ground, goal);
                    let _ = outbox.send(is_whole);
                }
            });
            let mut earlier = (0.0, 0);
            while !ground.stop.is_due() {
                let now = progress([forward, &backward()]);
                let (steps, cost_per_step) = (round_length(now.1), (now.0 - earlier.0) / (now.1 - earlier.1) as f64);
                let cost = Goal::Cost(now.0 + (2.0 * steps as f64 * cost_per_step).max(0.0));
                let goal = if is_balanced { cost } else { Goal::Steps(steps) };
                let are_whole =
                    orders.send(goal).is_ok() & march(forward, ground, goal) & (receive(&reports) == Some(true));
                let mut other = backward();
                let trees = [&mut *forward, &mut **other];
                let meets =
                    |one: usize| trees[one].tentative_members().iter().any(|&slot| trees[1 - one].contains(slot));
                if !are_whole || meets(0) || meets(1) {
                    return trees.into_iter().for_each(MarchingTree::take_back);
                }
                trees.into_iter().for_each(MarchingTree::keep);
                earlier = now;
            }
        });
        if is_balanced {
            self.turn = self.choose_tree(self.turn).unwrap_or(Tree::Forward);
        }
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
            scene.options.insert_near = Some(seed % 4 == 0);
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
