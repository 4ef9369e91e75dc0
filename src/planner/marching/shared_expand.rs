//! One Expand on two threads, with the very result of one. None of this is in the paper.
//!
//! The wavefront does not change within an Expand, so lines 5 to 7 for one x depend on no other x. Two threads work them
//! out beforehand, and Expand then takes their answers in its own order.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::Marching;
use super::ranked::Ranked;
use crate::planner::Tree;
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

/// What is already known of a tree's next Expand. It stays true until then, since Insert adds a sample only while one
/// wavefront is empty and the other has just been expanded.
#[derive(Default)]
pub struct Prepared {
    pub z_near: Option<Vec<Slot>>,
    /// By place in Z_near. Any of them may be missing.
    pub answers: Vec<Option<Answer>>,
}

impl<S: Space, C: CollisionChecker> Marching<S, C> {
    /// Line 3 of a tree's next Expand. Returns the size of Z_near.
    pub(super) fn prepare_z_near(&mut self, side: Tree) -> usize {
        let tree = &mut self.trees[side as usize];
        if tree.prepared.z_near.is_none()
            && let Some(z) = tree.next()
        {
            let bound = tree.radii.of_node(&self.context.samples, z, side.to_children());
            tree.prepared.z_near = Some(tree.unvisited_near(&self.context.samples, z, bound));
        }
        tree.prepared.z_near.as_ref().map_or(0, Vec::len)
    }

    /// Takes places in a tree's Z_near from `next`, until there are none left or the run must end.
    pub(super) fn answer_some(&self, side: Tree, next: &AtomicUsize, answers: &mut Vec<(Tree, usize, Answer)>) {
        let tree = self.tree(side);
        let samples = &self.context.samples;
        let z_near = tree.prepared.z_near.as_deref().unwrap_or_default();
        let mut candidates = Vec::with_capacity(256);
        while let place = next.fetch_add(1, Ordering::Relaxed)
            && let Some(&x) = z_near.get(place)
            && !self.context.termination.is_met()
        {
            let status = || format!("An Expand has tried {} of {}", grouped(place), counted(z_near.len(), "node"));
            self.context.termination.report(status);
            let bound = tree.radii.find(samples, x, side.to_parents());
            let x_min = tree.cheapest_open_parent(samples, x, bound, &mut candidates);
            let untested = x_min.map(Ranked::slot).filter(|&parent| !tree.is_known_blocked(parent, x));
            let is_free = untested.map(|parent| {
                let (from, to) = side.motion(parent, x);
                self.context.checker.motion_is_free(samples.state(from), samples.state(to))
            });
            answers.push((side, place, Answer { bound, x_min, is_free }));
        }
    }

    pub(super) fn keep_answers(&mut self, answers: impl Iterator<Item = (Tree, usize, Answer)>) {
        for (side, place, answer) in answers {
            let Prepared { z_near, answers } = &mut self.trees[side as usize].prepared;
            answers.resize(z_near.as_ref().map_or(0, Vec::len), None);
            answers[place] = Some(answer);
        }
    }
}
