//! One Insert on two threads, with the very result of one. None of this is in the paper.
//!
//! The tree does not change until a draw is accepted, so two threads try the coming draws beforehand. Insert then passes
//! over those that were rejected.

use std::sync::atomic::{AtomicU64, Ordering};

use super::Marching;
use super::connector::Connector;
use super::insert::REJECTIONS_KEPT;
use super::ranked::Ranked;
use crate::planner::Tree;
use crate::planner::data::Counts;
use crate::planner::sample_source::SampleSource;
use crate::space::{Bounds, Space};
use crate::world::CollisionChecker;

/// The draws that a thread takes at a time.
const BLOCK: u64 = 4;
/// The Expand that comes first may end the run, so no more draws than this are tried ahead of it.
const MAX_DRAWS_AHEAD: u64 = 50_000;

/// A draw that took a collision test.
pub struct TestedDraw {
    number: u64,
    counts: Counts,
    parent: Option<Ranked>,
}

/// How far two threads have got with the coming draws.
#[derive(Default)]
pub struct DrawCursor {
    next: AtomicU64,
    /// No draw from this one on needs trying.
    end: AtomicU64,
}

/// The first draws of the next Insert.
#[derive(Default)]
pub struct PreparedDraws {
    rejected: u64,
    /// That of the draw after those, if it is accepted.
    parent: Option<Ranked>,
    counts: Counts,
}

impl<S: Space, C: CollisionChecker> Marching<S, C> {
    /// If the next step's Insert can be shared, sets `cursor` for it, and returns its tree and that tree's box.
    pub(super) fn coming_insert(&mut self, cursor: &DrawCursor) -> Option<(Tree, Bounds)> {
        let side = self.turn.other();
        let is_due = self.has_two_trees && self.needs_insert(side) && self.check_budgets(0).is_ok();
        let are_draws_plain = matches!(self.source, SampleSource::Uniform(_)) && self.insert_random.is_none();
        if !is_due || !are_draws_plain {
            return None;
        }
        cursor.next.store(0, Ordering::Relaxed);
        cursor.end.store(self.max_draws().min(MAX_DRAWS_AHEAD), Ordering::Relaxed);
        Some((side, self.trees[side as usize].region(&self.context.samples)))
    }

    /// Takes draws from `cursor`, until one is accepted by either thread.
    pub(super) fn try_draws(&self, side: Tree, region: Bounds, cursor: &DrawCursor) -> Vec<TestedDraw> {
        let SampleSource::Uniform(random) = &self.source else { return Vec::new() };
        let space = self.context.samples.space();
        let mut random = random.clone();
        let mut connector = Connector::new(region);
        let mut state = vec![0.0; self.data.state_len];
        let mut tested = Vec::new();
        let mut drawn = 0;
        loop {
            let first = cursor.next.fetch_add(BLOCK, Ordering::Relaxed);
            random.skip((first - drawn) as usize * space.random_numbers_per_state());
            drawn = first + BLOCK;
            for number in first..drawn {
                if number >= cursor.end.load(Ordering::Relaxed) || self.context.termination.is_met() {
                    return tested;
                }
                space.draw(&mut random, &mut state);
                let parent = connector.parent_of(&self.context, self.tree(side), &state);
                if connector.counts != Counts::default() {
                    tested.push(TestedDraw { number, counts: std::mem::take(&mut connector.counts), parent });
                }
                if parent.is_some() {
                    cursor.end.fetch_min(number, Ordering::Relaxed);
                }
            }
        }
    }

    /// `tested` is what both threads have found.
    pub(super) fn keep_draws(&mut self, cursor: &DrawCursor, tested: impl Iterator<Item = TestedDraw>) {
        if self.context.termination.is_met() {
            return;
        }
        let mut prepared = PreparedDraws { rejected: cursor.end.load(Ordering::Relaxed), ..PreparedDraws::default() };
        for draw in tested.filter(|draw| draw.number <= cursor.end.load(Ordering::Relaxed)) {
            prepared.counts = prepared.counts + draw.counts;
            prepared.parent = prepared.parent.or(draw.parent);
        }
        self.prepared_draws = prepared;
    }

    /// Moves the stream past the draws that are known to be rejected, and returns their count and the parent of the next,
    /// if it has one. The tests of all of them are added to `counts`.
    pub(super) fn pass_prepared_draws(&mut self, counts: &mut Counts) -> (u64, Option<Ranked>) {
        let prepared = std::mem::take(&mut self.prepared_draws);
        if let SampleSource::Uniform(random) = &mut self.source {
            let space = self.context.samples.space();
            let kept = prepared.rejected.min(REJECTIONS_KEPT);
            self.data.rejected.resize(kept as usize * self.data.state_len, 0.0);
            space.draw_many(random, &mut self.data.rejected);
            random.skip((prepared.rejected - kept) as usize * space.random_numbers_per_state());
        }
        *counts = *counts + prepared.counts;
        (prepared.rejected, prepared.parent)
    }
}
