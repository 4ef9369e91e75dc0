//! Steps in their turn, each with the help of a second thread. It suits steps that are few and long.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{PoisonError, RwLock};

use super::Marching;
use super::shared_insert::DrawCursor;
use crate::planner::step_planner::StepPlanner;
use crate::planner::{Reason, Tree};
use crate::platform::threads;
use crate::space::{Bounds, Space};
use crate::world::CollisionChecker;

/// A smaller Z_near is done before the other thread could take its part.
const MIN_SHARED: usize = 3;
/// Expands with a smaller Z_near are done for both trees at once, so that the threads wait for each other half as often.
const SHORT_EXPAND: usize = 128;

/// What the steps have been like.
#[derive(Default)]
pub struct Tally {
    /// The nodes that their Expands tried to join.
    pub tried: usize,
    pub inserts: usize,
}

/// What the two threads are to work out.
#[derive(Clone)]
struct Job {
    /// By tree: whether its next Expand is part of it.
    expands: [bool; 2],
    /// The tree of the next Insert, and the box around it.
    insert: Option<(Tree, Bounds)>,
}

impl<S: Space, C: CollisionChecker> Marching<S, C> {
    pub(super) fn take_shared_steps(&mut self, steps: usize) -> Result<Tally, Reason> {
        let planner = RwLock::new(self);
        let write = || planner.write().unwrap_or_else(PoisonError::into_inner);
        let next_places = [const { AtomicUsize::new(0) }; 2];
        let cursor = DrawCursor::default();
        let help = |job: Job| {
            let planner = planner.read().unwrap_or_else(PoisonError::into_inner);
            let mut answers = Vec::with_capacity(SHORT_EXPAND);
            for side in Tree::BOTH.into_iter().filter(|&side| job.expands[side as usize]) {
                planner.answer_some(side, &next_places[side as usize], &mut answers);
            }
            (answers, job.insert.map(|(side, region)| planner.try_draws(side, region, &cursor)))
        };
        threads::with_worker(help, |worker| {
            let mut tally = Tally::default();
            for _ in 0..steps {
                let job = write().next_job(&cursor, &mut tally);
                if let Some(job) = job {
                    for next in &next_places {
                        next.store(0, Ordering::Relaxed);
                    }
                    let ((answers, draws), other) = worker.join(job.clone(), || help(job));
                    let (other_answers, other_draws) = other.unwrap_or_default();
                    write().keep_answers(answers.into_iter().chain(other_answers));
                    if let Some((draws, other_draws)) = draws.zip(other_draws) {
                        write().keep_draws(&cursor, draws.into_iter().chain(other_draws));
                    }
                }
                let mut planner = write();
                let outcome = planner.step(&mut |_| {});
                // The Expand may have met the other tree, so that there was no Insert.
                planner.prepared_draws = Default::default();
                outcome?;
            }
            Ok(tally)
        })
    }

    /// `None` if there is too little to share.
    fn next_job(&mut self, cursor: &DrawCursor, tally: &mut Tally) -> Option<Job> {
        let side = self.turn;
        let mut count = self.prepare_z_near(side);
        let mut job = Job { expands: [false; 2], insert: self.coming_insert(cursor) };
        tally.tried += count;
        tally.inserts += usize::from(job.insert.is_some());
        let is_answered = |planner: &Self, side| !planner.tree(side).prepared.answers.is_empty();
        if is_answered(self, side) {
            return job.insert.is_some().then_some(job);
        }
        job.expands[side as usize] = true;
        if count < SHORT_EXPAND
            && !is_answered(self, side.other())
            && let others @ ..SHORT_EXPAND = self.prepare_z_near(side.other())
        {
            job.expands[side.other() as usize] = true;
            count += others;
        }
        (count >= MIN_SHARED || job.insert.is_some()).then_some(job)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::planner::testing::{problem, random_car_scene, random_rigid_scene, random_scene};

    #[test]
    fn shared_steps_leave_the_same_trees_counts_and_rejected_draws_as_plain_ones() {
        let mut shared_inserts = 0;
        for seed in 0..60 {
            let scene =
                [random_rigid_scene, random_scene, random_rigid_scene, random_car_scene][seed as usize / 2 % 4](seed);
            let start = || Marching::new(problem(&scene, scene.space(), scene.checker())).unwrap();
            let mut alone = start();
            let mut shared = start();
            loop {
                let plain = (0..8).try_for_each(|_| alone.step(&mut |_| {}));
                let outcome = shared.take_shared_steps(8).map(|tally| shared_inserts += tally.inserts);
                assert_eq!((outcome, shared.stats()), (plain, alone.stats()), "seed {seed}");
                assert_eq!(shared.data.rejected, alone.data.rejected, "seed {seed}");
                if plain.is_err() {
                    break;
                }
            }
            assert_eq!((shared.members(), &shared.data.states), (alone.members(), &alone.data.states), "seed {seed}");
        }
        assert!(shared_inserts > 30, "only {shared_inserts} Inserts were shared");
    }
}
