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

/// What the steps have been like.
#[derive(Default)]
pub struct Tally {
    /// The nodes that their Expands tried to join.
    pub tried: usize,
    pub inserts: usize,
}

impl<S: Space, C: CollisionChecker> Marching<S, C> {
    pub(super) fn take_shared_steps(&mut self, steps: usize) -> Result<Tally, Reason> {
        let planner = RwLock::new(self);
        let write = || planner.write().unwrap_or_else(PoisonError::into_inner);
        let next_place = AtomicUsize::new(0);
        let cursor = DrawCursor::default();
        let help = |insert: Option<(Tree, Bounds)>| {
            let planner = planner.read().unwrap_or_else(PoisonError::into_inner);
            let answers = planner.answer_some(&next_place);
            (answers, insert.map_or(Vec::new(), |(side, region)| planner.try_draws(side, region, &cursor)))
        };
        threads::with_worker(help, |worker| {
            let mut tally = Tally::default();
            for _ in 0..steps {
                let count = write().prepare_z_near();
                let insert = write().coming_insert(&cursor);
                let has_insert = insert.is_some();
                tally.tried += count;
                tally.inserts += usize::from(has_insert);
                if count >= MIN_SHARED || has_insert {
                    next_place.store(0, Ordering::Relaxed);
                    let ((answers, draws), other) = worker.join(insert.clone(), || help(insert));
                    let (other_answers, other_draws) = other.unwrap_or_default();
                    write().keep_answers(count, answers.into_iter().chain(other_answers));
                    if has_insert {
                        write().keep_draws(&cursor, draws.into_iter().chain(other_draws));
                    }
                }
                let outcome = write().step(&mut |_| {});
                // The Expand may have met the other tree, so that there was no Insert.
                write().prepared_draws = Default::default();
                outcome?;
            }
            Ok(tally)
        })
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
