//! Each tree on its own thread, with the very result of one thread. None of this is in the paper.
//!
//! Until the trees meet or a wavefront empties, neither tree's steps depend on the other's. So each takes
//! a round of steps alone. If either of those things happened in the round, it is rolled back and run in turn.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use super::shared_steps::Tally;
use super::tree::MarchingTree;
use super::{Marching, SearchContext};
use crate::options::Expansion;
use crate::planner::batch::MIN_PARALLEL_SLOW_BATCH;
use crate::planner::step_planner::StepPlanner;
use crate::planner::{Reason, Tree};
use crate::platform::clock::Instant;
use crate::platform::threads;
use crate::space::Space;
use crate::world::CollisionChecker;

/// A run that is over by then would gain less from a second thread than starting one can cost.
const HEAD_START: Duration = Duration::from_millis(15);
/// With so many samples, a run is all but sure to last longer.
const LARGE_BATCH: usize = 200_000;
/// A round is this many times shorter than the run so far, which bounds the work that is rolled back.
const ROUNDS_SO_FAR: usize = 24;
const LONGEST_ROUND: usize = 4096;
/// The most rounds' worth of steps between two tries at a round.
const MAX_BACKOFF: usize = 64;
/// Where tests are slow, and Expands try this many nodes each, it is better to share each Expand than to take rounds.
const LONG_EXPAND: usize = 12;
/// So many shared steps are worth starting a thread for.
const MIN_SHARED_STEPS: usize = 32;

pub struct Ending {
    pub reason: Reason,
    /// The steps that were taken side by side, and kept.
    #[cfg_attr(not(test), expect(dead_code, reason = "it shows the tests that the second thread does work"))]
    pub parallel_steps: usize,
}

/// Where a tree ends its round.
#[derive(Clone, Copy)]
enum RoundEnd {
    Steps(usize),
    /// Before its first node that costs more. Balanced trees take all such steps before any other.
    Cost(f64),
}

/// How far both trees together have got.
#[derive(Clone, Copy, Default)]
struct Progress {
    /// Of the next node on either wavefront.
    least_cost: f64,
    steps: usize,
}

impl Progress {
    fn of(trees: [&MarchingTree; 2]) -> Self {
        let next_costs = trees.iter().filter_map(|tree| Some(tree.cost(tree.next()?)));
        Self {
            least_cost: next_costs.fold(f64::INFINITY, f64::min),
            steps: trees[0].counts.expansions + trees[1].counts.expansions,
        }
    }

    /// The cost that the wavefronts will reach in one more round, at their pace since `earlier`.
    fn cost_after_round(self, earlier: Self) -> f64 {
        let cost_per_step = (self.least_cost - earlier.least_cost) / (self.steps - earlier.steps) as f64;
        self.least_cost + (2.0 * round_length(self.steps) as f64 * cost_per_step).max(0.0)
    }
}

/// The steps for each tree, in a run that has taken `steps`.
fn round_length(steps: usize) -> usize {
    (steps / (2 * ROUNDS_SO_FAR)).clamp(1, LONGEST_ROUND)
}

/// Takes one tree's round, tentatively. False if it was cut short, or left the wavefront empty.
fn take_round(
    tree: &mut MarchingTree,
    context: &SearchContext<impl Space, impl CollisionChecker>,
    end: RoundEnd,
) -> bool {
    let steps_before = tree.counts.expansions;
    tree.begin();
    while let Some(z) = tree.next() {
        let is_over = match end {
            RoundEnd::Steps(steps) => tree.counts.expansions - steps_before == steps,
            RoundEnd::Cost(cost) => tree.cost(z) > cost,
        };
        if is_over {
            return true;
        }
        if tree.expand(context, z, None, &mut |_| {}).is_err() {
            return false;
        }
    }
    false
}

fn has_met(tree: &MarchingTree, other: &MarchingTree) -> bool {
    tree.tentative_members().iter().any(|&slot| other.contains(slot))
}

impl<S: Space, C: CollisionChecker> Marching<S, C> {
    fn has_slow_steps(&self) -> bool {
        self.context.checker.is_slow() || self.context.samples.space().has_slow_distance()
    }

    /// How long the run goes on one thread.
    pub(super) fn head_start(&self) -> Duration {
        let large_batch = if self.context.checker.is_slow() { MIN_PARALLEL_SLOW_BATCH } else { LARGE_BATCH };
        if self.data.samples >= large_batch { Duration::ZERO } else { HEAD_START }
    }

    pub(super) fn run_to_end_on_two_threads(&mut self, head_start: Duration) -> Ending {
        let began = Instant::now();
        let mut parallel_steps = 0;
        // Each try that gets nowhere doubles the wait for the next, since one Insert tends to follow another.
        let mut backoff = 1;
        let mut are_steps_long = false;
        loop {
            let steps_before = self.stats().expansions;
            let has_second_thread = began.elapsed() >= head_start && self.context.termination.allows_two_threads();
            let are_apart = self.has_two_trees && self.meeting.is_none() && steps_before > 0;
            if has_second_thread && are_apart && !are_steps_long {
                self.take_rounds();
                let kept = self.stats().expansions - steps_before;
                parallel_steps += kept;
                backoff = if kept > 0 { 1 } else { (2 * backoff).min(MAX_BACKOFF) };
            }
            let steps_in_turn = (2 * round_length(self.stats().expansions) * backoff).max(4);
            let outcome = if has_second_thread && self.has_slow_steps() {
                let steps = steps_in_turn.max(MIN_SHARED_STEPS);
                let are_long = |tally: Tally| tally.inserts > 0 || tally.tried >= LONG_EXPAND * steps;
                self.take_shared_steps(steps).map(|tally| are_steps_long = are_long(tally))
            } else {
                (0..steps_in_turn).try_for_each(|_| self.step(&mut |_| {}))
            };
            if let Err(reason) = outcome {
                return Ending { reason, parallel_steps };
            }
        }
    }

    /// Takes rounds until one has to be rolled back.
    fn take_rounds(&mut self) {
        let is_balanced = self.options.expansion == Some(Expansion::Balanced);
        let context = &self.context;
        let [forward, backward] = &mut self.trees;
        let backward = Mutex::new(backward);
        let lock_backward = || backward.lock().unwrap_or_else(PoisonError::into_inner);
        let take_backward_round = |end| take_round(&mut lock_backward(), context, end);
        threads::with_worker(take_backward_round, |worker| {
            let mut earlier = Progress::default();
            while !context.termination.is_met() {
                let now = Progress::of([forward, &lock_backward()]);
                let end = if is_balanced {
                    RoundEnd::Cost(now.cost_after_round(earlier))
                } else {
                    RoundEnd::Steps(round_length(now.steps))
                };
                let are_whole = worker.join(end, || take_round(forward, context, end)) == (true, Some(true));
                let mut backward = lock_backward();
                if !are_whole || has_met(forward, &backward) || has_met(&backward, forward) {
                    forward.roll_back();
                    backward.roll_back();
                    return;
                }
                forward.commit();
                backward.commit();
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
    use crate::planner::testing::{problem, random_scene};

    #[test]
    fn two_threads_leave_the_same_trees_and_counts_as_one() {
        // By kind of expansion: the steps that two threads took, and all the steps of runs with two trees.
        let mut steps = [(0, 0); 2];
        for seed in 0..120 {
            let mut scene = random_scene(seed);
            scene.options.threads = Some(2);
            scene.options.samples = scene.options.samples.map(|count| 6 * count);
            scene.options.insert_near = Some(seed % 4 == 0);
            let start = || Marching::new(problem(&scene, scene.space(), scene.checker())).unwrap();
            let mut alone = start();
            let mut shared = start();
            let reason = std::iter::repeat_with(|| alone.step(&mut |_| {})).find_map(Result::err);
            let ending = shared.run_to_end_on_two_threads(Duration::ZERO);
            assert_eq!(Some(ending.reason), reason, "seed {seed}");
            assert_eq!((shared.members(), shared.stats()), (alone.members(), alone.stats()), "seed {seed}");
            assert_eq!(shared.path().map(|path| path.nodes), alone.path().map(|path| path.nodes));
            if shared.has_two_trees {
                let (parallel, all) = &mut steps[scene.options.expansion.unwrap() as usize];
                *parallel += ending.parallel_steps;
                *all += shared.stats().expansions;
            }
        }
        assert!(steps.iter().all(|(parallel, all)| 3 * parallel > *all), "too few rounds were kept: {steps:?}");
    }
}
