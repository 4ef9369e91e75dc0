//! One Expand on two threads, with the very result of one. None of this is in the paper.
//!
//! The wavefront does not change within an Expand, so lines 5 to 7 for one x depend on no other x. Two threads work them
//! out beforehand, and Expand then takes their answers in its own order.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Marching;
use super::ranked::Ranked;
use crate::space::{NeighborBound, Slot, Space};
use crate::words::{counted, grouped};
use crate::world::CollisionChecker;

/// Lines 5 to 7 for one x.
#[derive(Clone, Copy)]
pub struct Answer {
    pub bound: NeighborBound,
    pub x_min: Option<Ranked>,
    /// `None` if the edge needs no test.
    pub is_free: Option<bool>,
}

/// What is already known of a tree's next Expand.
#[derive(Default)]
pub struct Prepared {
    pub z_near: Option<Vec<Slot>>,
    /// By place in Z_near. Any of them may be missing.
    pub answers: Vec<Option<Answer>>,
}

impl<S: Space, C: CollisionChecker> Marching<S, C> {
    /// Line 3 of the next Expand. Returns the size of Z_near.
    pub(super) fn prepare_z_near(&mut self) -> usize {
        let tree = &mut self.trees[self.turn as usize];
        let Some(z) = tree.next() else { return 0 };
        let bound = tree.radii.of_node(&self.context.samples, z, tree.side.to_children());
        let z_near = tree.unvisited_near(&self.context.samples, z, bound);
        tree.prepared.z_near.insert(z_near).len()
    }

    /// Takes places in Z_near from `next`, until there are none left or the run must end.
    pub(super) fn answer_some(&self, next: &AtomicUsize) -> Vec<(usize, Answer)> {
        let tree = self.tree(self.turn);
        let samples = &self.context.samples;
        let z_near = tree.prepared.z_near.as_deref().unwrap_or_default();
        let mut answers = Vec::with_capacity(z_near.len());
        let mut candidates = Vec::with_capacity(256);
        while let place = next.fetch_add(1, Ordering::Relaxed)
            && let Some(&x) = z_near.get(place)
            && !self.context.termination.is_met()
        {
            self.context
                .termination
                .report(|| format!("An Expand has tried {} of {}", grouped(place), counted(z_near.len(), "node")));
            let bound = tree.radii.find(samples, x, tree.side.to_parents());
            let x_min = tree.cheapest_open_parent(samples, x, bound, &mut candidates);
            let untested = x_min.map(Ranked::slot).filter(|&parent| !tree.is_known_blocked(parent, x));
            let is_free = untested.map(|parent| {
                let (from, to) = tree.side.motion(parent, x);
                self.context.checker.motion_is_free(samples.state(from), samples.state(to))
            });
            answers.push((place, Answer { bound, x_min, is_free }));
        }
        answers
    }

    pub(super) fn keep_answers(&mut self, count: usize, answers: impl Iterator<Item = (usize, Answer)>) {
        let kept = &mut self.trees[self.turn as usize].prepared.answers;
        kept.resize(count, None);
        for (place, answer) in answers {
            kept[place] = Some(answer);
        }
    }
}
